using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>The report of a single run.</summary>
public static class ResultPage
{
    // A way to feasibility of fewer steps is just the luck of the first draws.
    private const int FewestRepairs = 8;
    private static readonly TimeSpan UsualSliceTime = TimeSpan.FromSeconds(10);

    /// <summary>
    /// One page that stands alone: the design within its bounds, margins, shadow prices, convergence, and the objective along each
    /// variable. That last part evaluates the problem again, up to 61 times per variable and outside the run's budget.
    /// </summary>
    /// <param name="result">What <c>Solve</c> returned.</param>
    /// <param name="sliceTime">
    /// The most time for those evaluations, and zero for none. When null, a model of formulas gets 10 seconds, and one with a simulation
    /// or another black box is not evaluated.
    /// </param>
    public static string ToHtml(this Result result, TimeSpan? sliceTime = null)
    {
        ArgumentNullException.ThrowIfNull(result);
        var page = Begin(result);
        page.Note($"{result.Algorithm.Name}, seed {Number(result.Seed, "F0")}: {Number(result.Evaluations, "N0")} evaluations in "
            + $"{Number(result.Elapsed.TotalSeconds, "0.###")} s{Ending(result.StopReason)}.");
        foreach (var note in result.Notes.Concat(result.FailureCauses.Select(cause => $"An evaluation failed: {cause}")))
        {
            page.Note(note);
        }

        AddDesign(page, result);
        AddConvergence(page, result);
        var model = result.Problem.Model;
        var isCheap = model.IsAllFormulas && !model.Has(CompilerServices.ModelTraits.Simulated);
        if (sliceTime is null && !isCheap)
        {
            page.Note("Charts of the objective along each variable would run the model again. "
                + "To have them, give ToHtml a time, or the tool --slices.");
        }

        new Slices(result, sliceTime ?? (isCheap ? UsualSliceTime : TimeSpan.Zero)).AddTo(page);
        return page.ToString();
    }

    /// <summary>The page of a design that was checked: its variables, its constraints and, with scatter, their distributions.</summary>
    public static string ToHtml(this DesignReport design)
    {
        ArgumentNullException.ThrowIfNull(design);
        if (design is Result result)
        {
            return result.ToHtml();
        }

        var page = Begin(design);
        AddDesign(page, design);
        return page.ToString();
    }

    internal static string Titled(MemberReport member) => member.Unit is null ? member.Name : $"{member.Name} ({member.Unit})";

    internal static string ObjectiveTitle(DesignReport design) => SoleGoalOf(design) is { } goal ? Titled(goal) : "Weighted sum";

    /// <summary>The only objective, or the only one of the first priority.</summary>
    private static ObjectiveReport? SoleGoalOf(DesignReport design) =>
        design.Objectives.FirstOrDefault(objective => objective.Name == design.Problem.Model.SoleGoal?.Label.Name);

    private static HtmlPage Begin(DesignReport design)
    {
        var objective = design.Objectives switch
        {
            _ when SoleGoalOf(design) is { } goal => $", with {goal}",
            [_, _, ..] when design.Problem.Model.HasWeights => $", with a weighted sum of {Number(design.Objective)}",
            _ => "",
        };
        var page = new HtmlPage(design.Problem.Name).Paragraph(design.Problem.Model.Description);
        var otherwise = design is Result { Evaluations: 0 } ? "NOT FEASIBLE. No design was evaluated." : ReportText.Verdict(design);
        page.Paragraph(design is { IsFeasible: true } and not Result { IsUnbounded: true } ? $"Feasible{objective}." : otherwise);
        return ReportText.Remarks(design).Aggregate(page, (start, remark) => start.Paragraph(remark));
    }

    private static void AddDesign(HtmlPage page, DesignReport design)
    {
        DesignCharts.AddCurves(page, design);
        page.Add(DesignTables.Of(design));
        DesignCharts.AddDistributions(page, design);
    }

    private static string Ending(StopReason reason) => reason switch
    {
        StopReason.MaxEvaluations => ", the whole budget",
        StopReason.Converged => ", until it converged",
        StopReason.TargetReached => ", until it reached the target",
        StopReason.TimeLimit => ", until the time limit",
        StopReason.Cancelled => ", until it was cancelled",
        _ => ", until one failed",
    };

    private static void AddConvergence(HtmlPage page, Result result)
    {
        var figures = new List<Figure>();
        foreach (var phase in result.History.GroupBy(step => step.IsFeasible).OrderByDescending(phase => phase.Key))
        {
            var end = phase.Key || !result.IsFeasible ? result.Evaluations : result.History.First(step => step.IsFeasible).Evaluations;
            var steps = phase.Select(step => (X: (double)step.Evaluations, Y: phase.Key ? step.Objective : step.Violation)).ToList();
            var stairs = new Line(
                [.. steps.SelectMany((step, i) => new[] { step, (i + 1 < steps.Count ? steps[i + 1].X : end, step.Y) })],
                phase.Key ? 0 : 3);
            var chart = Charts.Lines(
                "Evaluations", phase.Key ? Charts.Shorten(ObjectiveTitle(result)) : "Total violation", [stairs], Spacing.Automatic);
            figures.AddRange(phase.Key || !result.IsFeasible || steps.Count >= FewestRepairs
                ? [new(phase.Key ? "The best feasible design so far" : "The least violation, while no design was feasible", chart)]
                : []);
        }

        if (figures.Count > 0)
        {
            page.Heading("Convergence").Figures(figures);
        }
    }
}
