using System.Globalization;
using nietras.SeparatedValues;

namespace DslOpt.Studies;

internal static class RunsCsv
{
    private static readonly (string Name, Func<StudyRun, object?> Read)[] Columns =
    [
        ("algorithm", run => run.Algorithm),
        ("problem", run => run.Problem),
        ("run", run => run.Repeat),
        ("seed", run => run.Seed),
        ("objective", run => run.Objective),
        ("goal", run => run.Goal == Goal.Maximize ? "maximize" : "minimize"),
        ("error", run => run.Optimum is null ? null : run.Value),
        ("feasible", run => run.Counts ? "true" : "false"),
        ("violation", run => run.Violation),
        ("evaluations", run => run.Evaluations),
        ("evaluations_to_target", run => run.EvaluationsToTarget),
        ("exploration", run => run.ExplorationShare),
        ("seconds", run => run.Elapsed.TotalSeconds),
        ("failure", run => run.Failure),
    ];

    public static void Write(IEnumerable<StudyRun> runs, TextWriter writer)
    {
        using var csv = Sep.New(',').Writer(options => options with { Escape = true }).To(writer, leaveOpen: true);
        csv.Header.Add(Array.ConvertAll(Columns, column => column.Name));
        foreach (var run in runs)
        {
            using var row = csv.NewRow();
            foreach (var (name, read) in Columns)
            {
                var value = read(run);
                row[name].Set(
                    value is string text ? Modelling.CsvText.AsText(text) : Convert.ToString(value, CultureInfo.InvariantCulture));
            }
        }
    }
}
