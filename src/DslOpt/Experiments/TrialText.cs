using System.Text;
using DslOpt.Modelling;
using DslOpt.Trials;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Experiments;

/// <summary>Trials as text and as CSV, the same in every culture.</summary>
internal static class TrialText
{
    /// <summary>The heading of the trials' numbers, which gives way to a member of that name.</summary>
    public static string NumberHeading(TrialSpace space) =>
        Array.Exists(space.Axes, axis => axis.Name.Equals("Trial", StringComparison.OrdinalIgnoreCase)) ? "Trial number" : "Trial";

    public static void WriteCsv(TextWriter writer, TrialSpace space, IEnumerable<TrialRecord> trials)
    {
        int[] slots = [.. space.VariableSlots, .. space.MeasuredSlots];
        string Cell(Axis axis, double value) => axis.IsChoice ? CsvText.Cell(Exact(axis, value)) : Exact(axis, value);

        writer.WriteLine(string.Join(',', [NumberHeading(space), .. slots.Select(slot => CsvText.Cell(space.Axes[slot].Name))]));
        foreach (var trial in trials)
        {
            writer.WriteLine(string.Join(',', [Number(trial.Number), .. slots.Select(slot => Cell(space.Axes[slot], trial.Values[slot]))]));
        }
    }

    /// <summary>A row for each trial, with its measured values and its state if <paramref name="withResults"/>.</summary>
    public static string Table(TrialSpace space, IEnumerable<TrialRecord> trials, bool withResults)
    {
        int[] slots = [.. space.VariableSlots, .. withResults ? space.MeasuredSlots : []];
        var heads = slots.Select(slot => space.Axes[slot]).Select(axis =>
            (axis.IsChoice ? "" : TextTable.Right) + axis.Name + (axis.Variable.Label.Unit is { } unit ? $" ({unit})" : ""));
        var (table, text) = (new TextTable([TextTable.Right + NumberHeading(space), .. heads, "State"]), new StringBuilder());
        foreach (var trial in trials)
        {
            var state = withResults ? trial.State.ToString().ToLowerInvariant() : "";
            table.Add([Number(trial.Number), .. slots.Select(slot => Exact(space.Axes[slot], trial.Values[slot])), state]);
        }

        table.AppendTo(text);
        return text.ToString();
    }

    public static string Of<T>(ExperimentStatus<T> status)
        where T : class, IProblem
    {
        int Count(TrialState state) => status.Trials.Count(trial => trial.State == state);
        string Also(TrialState state, string word) => Count(state) > 0 ? $", {Count(state)} {word}" : "";

        var text = new StringBuilder($"{status.Problem.Name}: {Count(TrialState.Done)} done{Also(TrialState.Failed, "failed")}"
            + $"{Also(TrialState.Withdrawn, "withdrawn")}, {Count(TrialState.Out)} still out").AppendLine();
        Comparison(status).AppendTo(text);
        text.AppendLine();
        foreach (var remark in Remarks(status))
        {
            text.AppendFolded(remark);
        }

        if (status.Out.Count > 0)
        {
            var records = status.Out.Select(trial => trial.Record);
            text.AppendLine().Append("Still out:").Append(Table(status.Space, records, withResults: false));
        }

        return text.ToString().TrimEnd();
    }

    private static string Exact(Axis axis, double value) => axis.NameOf(value) ?? (double.IsNaN(value) ? "" : Number(value, "R"));

    private static IEnumerable<string> Remarks<T>(ExperimentStatus<T> status)
        where T : class, IProblem
    {
        yield return status.BestSoFar switch
        {
            null => "There is no best so far: no trial on allowed values is done.",
            { IsFeasible: true } => $"The best so far is trial {status.Best!.Number}, which is feasible.",
            var best => $"NOT FEASIBLE so far. Trial {status.Best!.Number} violates least: {string.Join(", ", best.Unmet)}.",
        };
        yield return status.Predicted switch
        {
            null => $"There is no predicted best yet. That takes {status.TrialsToPredict} unlike trials that are done.",
            { IsFeasible: true } => "The predicted best comes from a fit; ± is its uncertainty, as one standard error.",
            var predicted => $"No design near the best trials is predicted to meet {string.Join(", ", predicted.Unmet)}.",
        };
    }

    private static TextTable Comparison<T>(ExperimentStatus<T> status)
        where T : class, IProblem
    {
        var table = new TextTable("Member", ">Best so far", ">Predicted best", "Uncertainty", "Unit");
        var (best, predicted) = (Lines(status, status.BestSoFar), Lines(status, status.Predicted));
        foreach (var (i, line) in (best.Count > 0 ? best : predicted).Index())
        {
            var (measured, expected) = (best.ElementAtOrDefault(i), predicted.ElementAtOrDefault(i));
            var error = expected.Error > 0 ? $"± {Number(Rounded(expected.Error, 2))}" : "";
            table.Add(line.Name, measured.Value ?? "", expected.Value ?? "", error, line.Unit ?? "");
        }

        return table;
    }

    /// <summary>The variables, the measured members, the objective and the constraints, each name once.</summary>
    private static List<(string Name, string Value, double Error, string? Unit)> Lines<T>(ExperimentStatus<T> status, Assessment<T>? of)
        where T : class, IProblem
    {
        if (of is null)
        {
            return [];
        }

        var (space, model) = (status.Space, status.Problem.Model);
        var lines = new List<(string Name, string Value, double Error, string? Unit)>();
        foreach (var slot in space.VariableSlots.Concat(space.MeasuredSlots))
        {
            var (axis, value) = (space.Axes[slot], of.Values[slot]);
            var isPredicted = of.StandardErrors.TryGetValue(axis.Name, out var error);
            lines.Add((axis.Name, isPredicted ? Shown(value, error) : Exact(axis, value), error, axis.Variable.Label.Unit));
        }

        if (model.HasObjective)
        {
            var goal = model.SoleGoal?.Label;
            lines.Add((goal?.Name ?? "Weighted sum", Shown(of.Objective, of.StandardError), of.StandardError, goal?.Unit));
        }

        lines.AddRange(of.Limits.Select(limit => (limit.Label.Name, Shown(limit.Value, limit.Error), limit.Error, limit.Label.Unit)));
        return [.. lines.DistinctBy(line => line.Name)];
    }

    /// <summary>A value down to the second digit of its error.</summary>
    private static string Shown(double value, double error) =>
        Number(error > 0 ? TrialSpace.RoundedTo(value, (int)Math.Floor(Math.Log10(error)) - 1) : value);
}
