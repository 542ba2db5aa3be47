using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>The report of a single run.</summary>
public static class ResultPage
{
    private const int MostLines = 500;

    // A way to feasibility of fewer steps is just the luck of the first draws.
    private const int FewestRepairs = 8;
    private static readonly TimeSpan UsualSliceTime = TimeSpan.FromSeconds(10);

    /// <summary>
    /// One page that stands alone: the design within its bounds, margins, shadow prices, convergence, and the objective along each
    /// variable. That last part evaluates the problem again, up to 61 times per variable and outside the run's budget.
    /// </summary>
    /// <param name="result">What <c>Solve</c> returned.</param>
    /// <param name="sliceTime">The most time for those evaluations: 10 seconds when null, and zero for none.</param>
    public static string ToHtml(this Result result, TimeSpan? sliceTime = null)
    {
        ArgumentNullException.ThrowIfNull(result);
        var page = new HtmlPage(result.Problem.Name).Paragraph(result.Problem.Model.Description).Paragraph(Verdict(result));
        page.Note($"{result.Algorithm.Name}, seed {Number(result.Seed, "F0")}: {Number(result.Evaluations, "N0")} evaluations in {Number(result.Elapsed.TotalSeconds, "0.###")} s{Ending(result.StopReason)}.");
        foreach (var note in result.Notes.Concat(result.FailureCauses.Select(cause => $"An evaluation failed: {cause}")))
        {
            page.Note(note);
        }

        page.Add(Tables(result));
        AddConvergence(page, result);
        new Slices(result, sliceTime ?? UsualSliceTime).AddTo(page);
        return page.ToString();
    }

    internal static string Titled(MemberReport member) => member.Unit is null ? member.Name : $"{member.Name} ({member.Unit})";

    internal static string ObjectiveTitle(DesignReport design) => design.Objectives is [var only] ? Titled(only) : "Weighted sum";

    /// <summary>A design's objectives if it has several, its variables and its constraints.</summary>
    internal static IEnumerable<Table> Tables(DesignReport design)
    {
        if (design.Objectives.Count > 1)
        {
            yield return Listing("Objectives", ["Objective", Cell.Right("Value"), "Unit", "Goal"], design.Objectives, _ => true, objective =>
                [objective.Name, Cell.Number(objective.Value, "G10"), objective.Unit, objective.Goal == Goal.Maximize ? "maximise" : "minimise"]);
        }

        Cell[] heads = ["Variable", Cell.Right("Value"), "Unit", Cell.Right("Min"), "Within its bounds", "Max", "State", Cell.Right("Shadow price")];
        yield return Listing("Design", heads, design.Variables, variable => variable.IsAtBound, variable =>
        {
            var axis = variable.Axis;
            var (low, high) = (axis.CoordinateOf(axis.Min), axis.CoordinateOf(axis.Max));
            Cell[] range = axis.IsChoice ? ["", "", ""]
                : [Value(axis, axis.Min), new("") { Position = axis.IsFixed ? null : (axis.CoordinateOf(variable.Value) - low) / (high - low) }, Value(axis, axis.Max)];
            var state = axis.IsFixed ? "fixed" : axis.SideOf(variable.Value) switch { < 0 => "at min", > 0 => "at max", _ => "" };
            return [variable.Name, variable.Text, variable.Unit, .. range, state, Cell.Number(variable.IsAtBound ? variable.ShadowPrice : null, "G7")];
        });

        if (design.Constraints.Count > 0)
        {
            heads = ["Constraint", Cell.Right("Margin"), "Unit", "State", Cell.Right("Shadow price")];
            var table = Listing("Constraints", heads, design.Constraints, constraint => constraint.IsActive || !constraint.IsSatisfied, constraint =>
                [constraint.Name, Cell.Number(constraint.Margin, "G4"), constraint.Unit, !constraint.IsSatisfied ? "VIOLATED" : constraint.IsActive ? "active" : "holds", Cell.Number(constraint.IsActive ? constraint.ShadowPrice : null, "G7")]);
            table.Notes.Add("A margin of at least 0 holds. A shadow price is the objective's change for each unit that the limit is relaxed.");
            yield return table;
        }
    }

    private static string Verdict(Result result) => result switch
    {
        { IsFeasible: true } => $"Feasible, with {(result.Objectives is [var only] ? only.ToString() : $"a weighted sum of {Number(result.Objective)}")}.",
        { History.Count: 0 } => "NOT FEASIBLE. No design gave finite values.",
        _ => "NOT FEASIBLE. No feasible design was found; this one violates least.",
    };

    private static string Ending(StopReason reason) => reason switch
    {
        StopReason.MaxEvaluations => ", the whole budget",
        StopReason.Converged => ", until it converged",
        StopReason.TargetReached => ", until it reached the target",
        StopReason.TimeLimit => ", until the time limit",
        StopReason.Cancelled => ", until it was cancelled",
        _ => ", until one failed",
    };

    /// <summary>A line per member. Of very many, the notable ones come first and the rest are counted.</summary>
    private static Table Listing<T>(string title, Cell[] heads, IReadOnlyList<T> members, Func<T, bool> isNotable, Func<T, Cell[]> cellsOf)
        where T : MemberReport
    {
        var table = new Table(title, [.. heads, "Description"]);
        var described = new HashSet<string>();
        foreach (var member in members.Count > MostLines ? members.OrderByDescending(isNotable).Take(MostLines) : members)
        {
            table.Add([.. cellsOf(member), described.Add(member.ArrayName ?? member.Name) ? member.Description : ""]);
        }

        table.Notes.AddRange(members.Count > MostLines ? [$"{Number(members.Count - MostLines, "N0")} more are not shown."] : []);
        return table;
    }

    private static void AddConvergence(HtmlPage page, Result result)
    {
        var figures = new List<Figure>();
        foreach (var phase in result.History.GroupBy(step => step.IsFeasible).OrderByDescending(phase => phase.Key))
        {
            var end = phase.Key || !result.IsFeasible ? result.Evaluations : result.History.First(step => step.IsFeasible).Evaluations;
            var steps = phase.Select(step => (X: (double)step.Evaluations, Y: phase.Key ? step.Objective : step.Violation)).ToList();
            var stairs = new Line([.. steps.SelectMany((step, i) => new[] { step, (i + 1 < steps.Count ? steps[i + 1].X : end, step.Y) })], phase.Key ? 0 : 3);
            var chart = Charts.Lines("Evaluations", phase.Key ? Charts.Shorten(ObjectiveTitle(result)) : "Total violation", [stairs], Spacing.Automatic);
            figures.AddRange(phase.Key || !result.IsFeasible || steps.Count >= FewestRepairs ? [new(phase.Key ? "The best feasible design so far" : "The least violation, while no design was feasible", chart)] : []);
        }

        if (figures.Count > 0)
        {
            page.Heading("Convergence").Figures(figures);
        }
    }
}
