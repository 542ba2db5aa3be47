using System.Text;
using DslOpt.Studies;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Cli.Output;

/// <summary>The best design at each value of a parameter.</summary>
internal sealed class SweepReport(string parameter, string heading, List<(double Value, Result Result)> steps)
{
    private const int MostVariables = 20;
    private const int BarWidth = 36;

    private Result First => steps[0].Result;

    private string Objective => ResultPage.ObjectiveTitle(First);

    /// <summary>By name, since the parameter may decide an array's length.</summary>
    private List<VariableReport> Variables =>
        field ??= [.. steps.SelectMany(step => step.Result.Variables).DistinctBy(variable => variable.Name)];

    public override string ToString() => $"{TableText.Plain(Table())}{Bars()}".TrimEnd();

    /// <summary>Every cell is a number or made of C# identifiers, so none needs quotes and none starts like a formula.</summary>
    public void WriteCsv(TextWriter writer)
    {
        writer.WriteLine(string.Join(
            ',', [parameter, "objective", "feasible", "evaluations", .. Variables.Select(variable => variable.Name), "active"]));
        foreach (var (value, result) in steps)
        {
            writer.WriteLine(string.Join(',', [
                Settings.Show(value), Settings.Show(ObjectiveOf(result)), result.IsFeasible ? "true" : "false",
                Settings.Show(result.Evaluations),
                .. ValuesOf(result, variable => variable.Axis.NameOf(variable.Value) ?? Settings.Show(variable.Value)),
                string.Join(' ', Active(result))]));
        }
    }

    public string ToHtml()
    {
        var variables = Variables.Where(variable => !variable.Axis.IsChoice).Take(HtmlPage.MostCharts).Select(variable =>
            Chart(
                ResultPage.Titled(variable),
                result => result.Variables.FirstOrDefault(other => other.Name == variable.Name)?.Value ?? double.NaN,
                Charts.NarrowWidth));
        return new HtmlPage($"{First.Problem.Name} as {parameter} changes").Paragraph(First.Problem.Model.Description)
            .Note($"{First.Algorithm.Name}, seed {First.Seed}. Each value is solved by itself; "
                + "one with no best design is a gap in the charts.")
            .Figures([Chart(Objective, result => result.Objective, Charts.Width)]).Add(Table()).Heading("Variables")
            .Figures(variables, columns: 3).ToString();
    }

    private static bool HasBest(Result result) => result is { IsFeasible: true, IsUnbounded: false };

    private static double ObjectiveOf(Result result) =>
        result.IsUnbounded ? result.Problem.Model.SwapSign(double.NegativeInfinity) : result.Objective;

    private static IEnumerable<string> Active(Result result) =>
        result.Constraints.Where(constraint => constraint.IsActive)
            .Select(constraint => constraint.Family.Replace("[]", "", StringComparison.Ordinal)).Distinct();

    private IEnumerable<string> ValuesOf(Result result, Func<VariableReport, string> show)
    {
        var own = result.Variables.ToLookup(variable => variable.Name);
        return Variables.Select(variable => own[variable.Name].Select(show).FirstOrDefault(""));
    }

    private Figure Chart(string title, Func<Result, double> read, int width) => new(
        title,
        Charts.Lines(
            heading,
            "",
            [new Line(
                [.. steps.Select(step => (step.Value, HasBest(step.Result) ? read(step.Result) : double.NaN))]) { HasMarkers = true }],
            ySpacing: Spacing.Linear,
            width: width));

    private Table Table()
    {
        var table = new Table(
            $"{First.Problem.Name}: the best design as {parameter} changes",
            [Cell.Right(heading), Cell.Right(Objective), "State", .. Variables.Take(MostVariables)
                .Select(variable => Cell.Right(variable.Name)), "Active constraints"]);
        foreach (var (value, result) in steps)
        {
            table.Add([
                Cell.Number(value, "G7"), Cell.Number(ObjectiveOf(result), "G7"),
                result.IsUnbounded ? "UNBOUNDED" : result.IsFeasible ? "" : "NOT FEASIBLE",
                .. ValuesOf(result, variable => variable.Text).Take(MostVariables).Select(Cell.Right),
                result.IsFeasible ? string.Join(", ", Active(result)) : ""]);
        }

        table.Notes.AddRange(Variables.Count > MostVariables ? [$"{Variables.Count - MostVariables} more variables are in the CSV."] : []);
        return table;
    }

    private StringBuilder Bars()
    {
        var text = new StringBuilder();
        var objectives = steps.Where(step => HasBest(step.Result)).Select(step => step.Result.Objective).ToList();
        if (objectives.Count > 0)
        {
            var (low, high) = (objectives.Min(), objectives.Max());
            var chart = new TextTable(TextTable.Right + heading, $"{Objective}, from {Number(low)} to {Number(high)}");
            steps.ForEach(step => chart.Add(
                Number(step.Value),
                !HasBest(step.Result)
                    ? ""
                    : new(
                        '█',
                        1 + (high - low > 1e-9 * Math.Abs(high)
                            ? (int)Math.Round(BarWidth * (step.Result.Objective - low) / (high - low))
                            : 0))));
            chart.AppendTo(text);
        }

        return text;
    }
}
