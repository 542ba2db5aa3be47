using DslOpt.Experiments;
using DslOpt.Local;
using DslOpt.Trials;

namespace DslOpt;

/// <summary>The verb of a <c>[Problem]</c> class with <see cref="MeasuredAttribute"/> members.</summary>
public static class ExperimentExtensions
{
    /// <summary>Ask and tell, on the instance as it is now.</summary>
    /// <param name="design">Gives the parameters. Its variables' values, if it has any, are the first trial.</param>
    /// <param name="journal">Holds the trials.</param>
    /// <exception cref="ArgumentException">Nothing is measured, or the class has something that trials cannot serve.</exception>
    public static Experiment<T> Experiment<T>(this T design, Journal journal)
        where T : class, IProblem => new(design.AsProblem(), journal);
}

/// <summary>
/// Optimises what is measured by hand: ask for designs, make and measure them, and tell what came out. All its state is in the journal,
/// which is open only during a call, so the next step may come days later and from another process.
/// </summary>
public sealed class Experiment<T>
    where T : class, IProblem
{
    /// <summary>More than two plates of 384 wells.</summary>
    internal const int MostAtOnce = 1000;

    private readonly Problem problem;
    private readonly Journal journal;

    internal Experiment(Problem problem, Journal journal)
    {
        ArgumentNullException.ThrowIfNull(journal);
        (this.problem, this.journal) = (problem, journal);
        Suitability.Require(problem);
        Space = new(problem.Model);
    }

    /// <summary>With the same trials, one seed gives the same designs.</summary>
    public int Seed { get; set; }

    internal TrialSpace Space { get; }

    internal IReadOnlyList<TrialRecord> Records
    {
        get
        {
            using var log = journal.OpenTrials(problem);
            return log.Trials;
        }
    }

    /// <summary>
    /// Proposes designs and stores them as out. They meet every constraint that is a formula, lie apart from each other and from those
    /// still out, and have few digits. There are fewer only if no more new ones are found.
    /// </summary>
    /// <param name="count">From 1 to 1,000.</param>
    /// <exception cref="InvalidOperationException">No design meets the formulas, or the class always throws.</exception>
    public IReadOnlyList<Trial<T>> Ask(int count)
    {
        Settings.Require(nameof(count), count, 1, MostAtOnce);
        using var log = journal.OpenTrials(problem);
        using var evidence = new Evidence(problem.Snapshot, Space, log.Trials);
        var designs = new Planner(evidence, log.Trials, Seed).Propose(count, FixedStarts.OwnValues(problem.Snapshot));
        var last = log.Trials.Count == 0 ? 0 : log.Trials[^1].Number;
        var round = log.Trials.Select(trial => trial.Round).DefaultIfEmpty().Max() + 1;
        List<TrialRecord> asked = [.. designs.Select((design, i) => new TrialRecord(last + i + 1, round, TrialState.Out, design))];
        log.Save(asked);
        return asked.ConvertAll(record => new Trial<T>(problem, record));
    }

    /// <summary>Stores trials whose <see cref="Trial{T}.Design"/> now holds what was made and measured: all of them, or none.</summary>
    /// <exception cref="ArgumentException">A value is not finite.</exception>
    public TellReport Tell(params IEnumerable<Trial<T>> trials) => Tell(RowsOf(trials, TrialState.Done), []);

    /// <summary>The same for any instances, such as earlier experiments. One that is close to a trial still out answers it.</summary>
    public TellReport Tell(params IEnumerable<T> designs) => Tell(RowsOf(designs, TrialState.Done), []);

    /// <summary>Stores trials that gave no values. Later ones keep away from them.</summary>
    public TellReport TellFailed(params IEnumerable<Trial<T>> trials) => Tell(RowsOf(trials, TrialState.Failed), []);

    /// <summary>The same for any instances.</summary>
    public TellReport TellFailed(params IEnumerable<T> designs) => Tell(RowsOf(designs, TrialState.Failed), []);

    /// <summary>Takes back trials that were told wrongly, or that will not be made. Telling the same values again adds nothing.</summary>
    /// <exception cref="ArgumentException">There is no trial of such a number.</exception>
    public TellReport Withdraw(params IEnumerable<int> numbers) => Tell([], [.. numbers]);

    /// <summary>The best so far, the predicted best, and what is still out.</summary>
    public ExperimentStatus<T> Status()
    {
        var trials = Records;
        using var evidence = new Evidence(problem.Snapshot, Space, trials);
        return new(problem, trials, evidence);
    }

    /// <summary>Writes a table to fill in: each trial's number and variables, and an empty column for each measured value.</summary>
    public void WriteCsv(TextWriter writer, IEnumerable<Trial<T>> trials)
    {
        ArgumentNullException.ThrowIfNull(writer);
        TrialText.WriteCsv(writer, Space, trials.Select(trial => trial.Record));
    }

    internal TellReport Tell(List<ToldRow> rows, int[] withdrawn)
    {
        using var log = journal.OpenTrials(problem);
        var telling = new Telling(Space, log.Trials);
        telling.Withdraw(withdrawn);
        telling.Add(rows);
        log.Save(telling.Changed);
        return telling.Report();
    }

    /// <summary>How many of the rows the journal lacks.</summary>
    internal int CountNew(List<ToldRow> rows)
    {
        var telling = new Telling(Space, Records);
        telling.Add(rows);
        return telling.Changed.Count;
    }

    private List<ToldRow> RowsOf(IEnumerable<Trial<T>> trials, TrialState state) =>
        [.. trials.Select(trial => new ToldRow($"Trial {trial.Number}", trial.Number, state, problem.Snapshot.DesignOf(trial.Design)))];

    private List<ToldRow> RowsOf(IEnumerable<T> designs, TrialState state) =>
        [.. designs.Select((design, i) => new ToldRow($"Design {i + 1}", null, state, problem.Snapshot.DesignOf(design)))];
}
