using DslOpt.Surrogates;
using DslOpt.Trials;

namespace DslOpt.Experiments;

/// <summary>One trial as the user tells it.</summary>
/// <param name="Place">What messages call it, as in "done.csv, line 3".</param>
/// <param name="Number">The trial that it claims to be, if any.</param>
/// <param name="State">Done or failed.</param>
/// <param name="Values">One for each slot.</param>
internal sealed record ToldRow(string Place, int? Number, TrialState State, double[] Values);

/// <summary>
/// Works out what one tell changes. A row is known by its values, so its number only says which trial it answers, and a wrong one loses
/// nothing.
/// </summary>
internal sealed class Telling(TrialSpace space, IReadOnlyList<TrialRecord> trials)
{
    // How far a row may lie from a trial that it answers, as a share of the ranges: without its number, and with it.
    private const double Near = 0.05;
    private const double NearIfNamed = 0.25;

    private const int MostNotes = 20;

    private readonly Dictionary<int, TrialRecord> byNumber = trials.ToDictionary(trial => trial.Number);
    private readonly List<TrialRecord> open = [.. trials.Where(trial => trial.State == TrialState.Out)];
    private readonly List<string> notes = [];
    private int last = trials.Count == 0 ? 0 : trials[^1].Number;
    private int known;

    public List<TrialRecord> Changed { get; } = [];

    public TellReport Report()
    {
        int[] stored = [.. Changed.Where(trial => trial.State != TrialState.Withdrawn).Select(trial => trial.Number).Order()];
        List<string> shown = notes.Count > MostNotes ? [.. notes[..MostNotes], $"There are {notes.Count - MostNotes} more notes."] : notes;
        return new(stored, known, Changed.Count - stored.Length, shown);
    }

    public void Withdraw(int[] numbers)
    {
        foreach (var number in numbers)
        {
            var trial = byNumber.GetValueOrDefault(number)
                ?? throw new ArgumentException($"There is no trial {number} to withdraw; the journal has {trials.Count}.");
            if (trial.State != TrialState.Withdrawn)
            {
                open.Remove(trial);
                Changed.Add(byNumber[number] = trial with { State = TrialState.Withdrawn });
            }
        }
    }

    public void Add(List<ToldRow> rows)
    {
        // Each stored trial accounts for one row, so that equal rows in one table are repeats.
        var unclaimed = byNumber.Values.Where(trial => trial.State != TrialState.Out).GroupBy(trial => KeyOf(trial.Values))
            .ToDictionary(equals => equals.Key, equals => new Queue<TrialRecord>(equals.OrderBy(trial => trial.State)));
        var fresh = rows.ConvertAll(Checked).FindAll(row => !IsKnown(row, unclaimed));
        var absent = unclaimed.Values.SelectMany(equals => equals).Where(trial => trial.State == TrialState.Done)
            .ToLookup(trial => DesignKeyOf(trial.Values));
        var answered = new TrialRecord?[fresh.Count];
        foreach (var find in (Func<ToldRow, TrialRecord?>[])[Same, Named, Nearest])
        {
            for (var i = 0; i < fresh.Count && open.Count > 0; i++)
            {
                answered[i] ??= find(fresh[i]) is { } trial && open.Remove(trial) ? trial : null;
            }
        }

        foreach (var (row, asked) in fresh.Zip(answered))
        {
            Changed.Add(new(asked?.Number ?? ++last, asked?.Round ?? 0, row.State, row.Values));
            notes.AddRange(Remarks(row, asked, absent).Select(remark => $"{row.Place} {remark}."));
        }
    }

    private static string KeyOf(IEnumerable<double> values) => string.Join(' ', values.Select(Settings.Show));

    private string DesignKeyOf(double[] values) => KeyOf(space.VariableSlots.Select(slot => values[slot]));

    private ToldRow Checked(ToldRow row)
    {
        var values = space.Tidied(row.Values);
        foreach (var (slot, axis) in space.Axes.Index())
        {
            if (axis.Variable.IsMeasured && row.State == TrialState.Failed)
            {
                values[slot] = double.NaN;
            }
            else if (ObjectionTo(values[slot], axis) is { } objection)
            {
                throw new ArgumentException($"{row.Place}: {axis.Name} is {Settings.Show(values[slot])}; {objection}. Nothing was stored.");
            }
        }

        return row with { Values = values };
    }

    private static string? ObjectionTo(double value, Modelling.Axis axis) =>
        axis.IsChoice ? (axis.Allows(value) ? null : "it must be one of its choices")
        : !double.IsFinite(value) ? (axis.Variable.IsMeasured ? "set it, or tell the trial as failed" : "it must be finite")
        : axis.IsInteger && !double.IsInteger(value) ? "it must be a whole number"
        : null;

    private bool IsKnown(ToldRow row, Dictionary<string, Queue<TrialRecord>> unclaimed)
    {
        if (unclaimed.GetValueOrDefault(KeyOf(row.Values))?.TryDequeue(out var trial) != true)
        {
            return false;
        }

        known++;
        notes.AddRange(trial!.State == TrialState.Withdrawn ? [$"{row.Place} is trial {trial.Number}, which stays withdrawn."] : []);
        return true;
    }

    private TrialRecord? Same(ToldRow row) => open.Find(trial => space.AreSameDesign(trial.Values, row.Values));

    /// <summary>A table of earlier experiments may have numbers of its own, so the design must be alike too.</summary>
    private TrialRecord? Named(ToldRow row) => open.Find(trial => trial.Number == row.Number
        && (Distance(trial, row) <= NearIfNamed || space.Chosen.FreeSlots.Any(slot => trial.Values[slot] == row.Values[slot])));

    private TrialRecord? Nearest(ToldRow row) => open.MinBy(trial => Distance(trial, row)) is { } nearest
        && Distance(nearest, row) <= Near && !byNumber.ContainsKey(row.Number ?? 0) ? nearest : null;

    private double Distance(TrialRecord trial, ToldRow row) =>
        space.PlaceOf(trial.Values) is { } asked && space.PlaceOf(row.Values) is { } made ? UnitBox.Distance(asked, made) : double.MaxValue;

    private IEnumerable<string> Remarks(ToldRow row, TrialRecord? asked, ILookup<string, TrialRecord> absent)
    {
        if (asked is not null && !space.AreSameDesign(asked.Values, row.Values))
        {
            yield return $"answers trial {asked.Number}, made differently than asked";
        }

        var namesake = byNumber.GetValueOrDefault(row.Number ?? 0);
        var earlier = absent[DesignKeyOf(row.Values)].FirstOrDefault()
            ?? (namesake is not null && absent[DesignKeyOf(namesake.Values)].Contains(namesake) ? namesake : null);
        if (asked is null && earlier is not null)
        {
            yield return $"is now trial {last}, beside trial {earlier.Number} with other values. If it corrects that one, withdraw it";
        }

        if (space.VariableSlots.Where(slot => !space.Axes[slot].Allows(row.Values[slot])).ToList() is [var outside, ..])
        {
            var use = space.PlaceOf(row.Values) is null ? "no fit can use it" : "it teaches the fit, but cannot be the best";
            yield return $"has {space.Axes[outside].Name} = {Settings.Show(row.Values[outside])}, which is not allowed, so {use}";
        }
    }
}
