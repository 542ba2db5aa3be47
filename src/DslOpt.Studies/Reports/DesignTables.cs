using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>A design's objectives if it has several, its variables and its constraints, as a design check.</summary>
internal static class DesignTables
{
    private const int MostLines = 500;

    /// <summary>Nobody reads a longer table, so it shows only its first lines, and the curves show the rest.</summary>
    private const int LinesOfExcerpt = 24;

    public static IEnumerable<Table> Of(DesignReport design)
    {
        if (design.Objectives.Count > 1)
        {
            yield return Listing("Objectives", ["Objective", Cell.Right("Value"), "Unit", "Goal"], design.Objectives, CellsOf);
        }

        Cell[] heads =
            ["Variable", Cell.Right("Value"), "Unit", Cell.Right("Min"), "Within its bounds", "Max", "State", Cell.Right("Shadow price")];
        var isLong = design.Variables.Count > MostLines;
        yield return Listing("Design", heads, [.. design.Variables.OrderBy(variable => isLong && !variable.IsAtBound)], CellsOf);
        if (design.Constraints.Count > 0)
        {
            yield return Constraints(design.Constraints);
        }
    }

    private static Table Constraints(IReadOnlyList<ConstraintReport> lines)
    {
        Cell[] heads =
        [
            "Constraint", Cell.Right("Value"), "Limit", Cell.Right("Margin"), "Unit", Cell.Right("Used"), "Of its limit",
            Cell.Right("Fails"), "State",
            Cell.Right("Shadow price"),
        ];
        var table = Listing(
            "Constraints", heads, [.. lines.OrderBy(line => lines.Count > ReportText.ElementsShown ? CheckLine.Rank(line) : 0)], CellsOf);
        table.Notes.Add("A shadow price is the objective's change for each unit that the limit is relaxed.");
        return table;
    }

    private static Cell[] CellsOf(ObjectiveReport objective) =>
        [objective.Name, Cell.Number(objective.Value, "G10"), objective.Unit, objective.Goal == Goal.Maximize ? "maximise" : "minimise"];

    private static Cell[] CellsOf(VariableReport variable)
    {
        var state = variable.Axis.IsFixed ? "fixed" : ReportText.StateOf(variable);
        return
        [
            variable.Name, variable.Text, variable.Unit, .. RangeOf(variable), state,
            CheckLine.Price(variable.IsAtBound, variable.ShadowPrice),
        ];
    }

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

    private static string Bound(Axis axis, double bound) => double.IsFinite(bound) ? Value(axis, bound) : "none";

    private static Cell[] CellsOf(ConstraintReport constraint)
    {
        var line = new CheckLine(constraint);
        var bar = new Cell("") { Position = double.IsNaN(line.Used) ? null : Math.Min(1, line.Used) };
        var price = CheckLine.Price(constraint.IsActive, constraint.ShadowPrice);
        return [constraint.Name, line.Value, line.Limit, line.Margin, constraint.Unit, line.UsedText, bar, line.Fails, line.State, price];
    }

    /// <summary>A line per member. Of very many, the rest are counted.</summary>
    private static Table Listing<T>(string title, Cell[] heads, IReadOnlyList<T> members, Func<T, Cell[]> cellsOf)
        where T : MemberReport
    {
        var table = new Table(title, [.. heads, "Description"]);
        var described = new HashSet<string>();
        var shown = members.Count > MostLines ? LinesOfExcerpt : members.Count;
        foreach (var member in members.Take(shown))
        {
            table.Add([.. cellsOf(member), described.Add(member.Family) ? member.Description : ""]);
        }

        table.Notes.AddRange(members.Count > shown ? [$"{Number(members.Count - shown, "N0")} more are not shown."] : []);
        return table;
    }
}
