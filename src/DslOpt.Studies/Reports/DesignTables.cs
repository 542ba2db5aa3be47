using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>A design's objectives, its variables and its constraints, as a design check with the start beside it.</summary>
internal sealed class DesignTables
{
    // Nobody reads a longer list, so only some lines of it are shown, and the charts show the rest.
    private const int MostNamedLines = 300, MostNumberedLines = 40, MostLines = 1000;

    /// <summary>No more designs fit side by side on a page.</summary>
    private const int MostBeside = 5;

    /// <summary>A value with more digits than this is rounded for the page.</summary>
    private const int MostDigits = 7;

    private readonly DesignReport design;
    private readonly StartingDesign? start;

    private DesignTables(DesignReport design, StartingDesign? start) => (this.design, this.start) = (design, start);

    private Cell Outcome => Cell.Right(design is Result ? "Result" : "Value");

    public static IEnumerable<Table> Of(DesignReport design, StartingDesign? start = null)
    {
        var tables = new DesignTables(design, start);
        if (design.Objectives.Count > 0)
        {
            yield return tables.Objectives();
        }

        yield return tables.Variables();
        if (design.Constraints.Count > 0)
        {
            yield return tables.Limits();
        }
    }

    /// <summary>The best design and its alternatives, with the variables in which any of them differs.</summary>
    public static Table Beside(Result best, IReadOnlyList<Result> alternatives)
    {
        Result[] designs = [best, .. alternatives.Take(MostBeside)];
        var table = new Table("Alternatives", ["", .. designs.Select((_, k) => Cell.Right(k == 0 ? "Best" : Number(k))), "Unit"]);
        foreach (var row in AlternativesText.RowsOf(designs))
        {
            table.Add([.. row.Select(text => new Cell(text))]);
        }

        table.Notes.AddRange(alternatives.Count > MostBeside ? [$"{alternatives.Count - MostBeside} more are not shown."] : []);
        return table;
    }

    private static string Bound(Axis axis, double bound) => double.IsFinite(bound) ? Value(axis, bound) : "none";

    private static bool IsRounded(VariableReport variable) => variable.Axis is { IsChoice: false, IsInteger: false }
        && variable.Text.Split('e')[0].TrimStart('-', '0', '.').Count(char.IsDigit) > MostDigits;

    private static Cell[] RangeOf(VariableReport variable)
    {
        var axis = variable.Axis;
        if (axis.IsChoice)
        {
            return ["", "", ""];
        }

        var (low, high) = (axis.CoordinateOf(axis.Min), axis.CoordinateOf(axis.Max));
        var hasBar = !axis.IsFixed && !axis.IsOpen && variable.IsAllowed;
        var bar = new Cell("") { Position = hasBar ? (axis.CoordinateOf(variable.Value) - low) / (high - low) : null };
        return [Bound(axis, axis.Declared.Min), bar, Bound(axis, axis.Declared.Max)];
    }

    /// <summary>A line per member, with its description below its name. A long family shows its first lines and a summary.</summary>
    private static Table Listing<T>(
        string title, Cell[] heads, IReadOnlyList<T> members, Func<T, Cell[]> cellsOf, Func<List<T>, string>? summaryOf)
        where T : MemberReport
    {
        var table = new Table(title, heads);
        var hidden = new HashSet<T>();
        foreach (var family in ReportText.Families(members).Where(_ => summaryOf is not null))
        {
            var isNumbered = family.First().Name.Split('[')[^1].All(sign => char.IsDigit(sign) || sign is ',' or ']');
            if (family.Count() > (isNumbered ? MostNumberedLines : MostNamedLines))
            {
                hidden.UnionWith(family.Skip(ReportText.ElementsShown));
                var more = Number(family.Count() - ReportText.ElementsShown, "N0");
                table.Notes.Add($"{family.Key} has {more} more that are not shown: {summaryOf!([.. family])}.");
            }
        }

        var described = new HashSet<string>();
        foreach (var member in members.Where(member => !hidden.Contains(member)).Take(MostLines))
        {
            table.Add([new(member.Name) { Detail = described.Add(member.Family) ? member.Description : null }, .. cellsOf(member)]);
        }

        table.Notes.AddRange(members.Count - hidden.Count > MostLines ? [$"Only the first {Number(MostLines, "N0")} are shown."] : []);
        return table;
    }

    private Table Objectives() => Listing(
        design.Objectives.Count > 1 ? "Objectives" : "Objective",
        ["Objective", "Goal", Cell.Right("Start"), Outcome, "Unit", Cell.Right("Change")],
        design.Objectives,
        objective =>
        {
            var before = start?.Report?.Objectives.First(other => other.Name == objective.Name).Value;
            var change = (objective.Value - before) / Math.Abs(before ?? 0) is { } share && double.IsFinite(share)
                ? (share > 0 ? "+" : "") + Percent(share, "0.#")
                : "";
            var goal = objective.Goal == Goal.Maximize ? "maximise" : "minimise";
            return [goal, Cell.Number(before, "G7"), Cell.Number(objective.Value, "G7"), objective.Unit, change];
        },
        summaryOf: null);

    private Table Variables()
    {
        Cell[] heads =
        [
            "Variable", Cell.Right("Start"), Outcome, "Unit", "Varies by", Cell.Right("Min"), "Within its bounds", "Max", "State",
            Cell.Right("Shadow price"),
        ];
        var table = Listing("Design", heads, design.Variables, CellsOf, ReportText.SummaryOf);
        if (design is Result && start is null)
        {
            table.Notes.Add("No starting design was given.");
        }

        if (start?.Report is { IsFeasible: false })
        {
            table.Notes.Add("The start is not feasible.");
        }

        if (design.Constraints.Count > 0 && design.Variables.Any(IsRounded))
        {
            table.Notes.Add("Rounded as they are here, the values may just miss an active limit. "
                + "RoundTo, or the tool's --digits, gives short ones that hold.");
        }

        return table;
    }

    private Table Limits()
    {
        Cell[] heads =
        [
            "Constraint", Cell.Right("Start"), Outcome, "Limit", Cell.Right("Margin"), "Unit", Cell.Right("Used"), "", Cell.Right("Fails"),
            "State", Cell.Right("Shadow price"),
        ];
        var lines = design.Constraints;
        double UseOf(ConstraintReport line) => lines.Count <= MostLines ? Math.Round(new CheckLine(line).Used, 3) : 0;

        var ranked = lines.Count <= ReportText.ElementsShown ? lines : [.. lines.OrderBy(CheckLine.Rank).ThenByDescending(UseOf)];
        var table = Listing("Constraints", heads, ranked, CellsOf, ReportText.SummaryOf);
        table.Notes.Add("A bar shows how much of its limit is used. "
            + "A shadow price is the objective's change for each unit that the limit is relaxed.");
        return table;
    }

    private Cell[] CellsOf(VariableReport variable) =>
    [
        start?.TextOf(variable), IsRounded(variable) ? Number(variable.Value) : variable.Text, variable.Unit,
        Parameters.VariationOf(design.Problem.Model, variable.Axis.Variable.Label.Name), .. RangeOf(variable),
        variable.Axis.IsFixed ? "fixed" : ReportText.StateOf(variable), CheckLine.Price(variable.IsAtBound, variable.ShadowPrice),
    ];

    private Cell[] CellsOf(ConstraintReport constraint)
    {
        var line = new CheckLine(constraint);
        var tone = !constraint.IsSatisfied ? Tone.Bad : constraint.IsActive ? Tone.Full : Tone.Plain;
        var before = start?.LineOf(constraint) is { } own ? new CheckLine(own).Value : "";
        return
        [
            before, line.Value, line.Limit, line.Margin, constraint.Unit, line.UsedText, Cell.Bar(line.Used) with { Tone = tone },
            line.Fails, line.State, CheckLine.Price(constraint.IsActive, constraint.ShadowPrice),
        ];
    }
}
