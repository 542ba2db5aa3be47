using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>The report of a single run.</summary>
public static class ResultPage
{
    // A way to feasibility of fewer steps is just the luck of the first draws.
    private const int FewestRepairs = 8;
    private static readonly TimeSpan UsualSliceTime = TimeSpan.FromSeconds(10);

    /// <summary>
    /// One page that stands alone, for a reviewer to read, print and sign: the parameters, the start beside the result, the use of each
    /// limit, what was proved, and how to repeat it. The values of the start, and the charts of the objective along each variable, evaluate
    /// the problem again, up to 61 times per variable and outside the run's budget.
    /// </summary>
    /// <param name="result">What <c>Solve</c> returned.</param>
    /// <param name="sliceTime">
    /// The most time for those evaluations, and zero for none. When null, a model of formulas gets 10 seconds, and one with a simulation
    /// or another black box is not evaluated.
    /// </param>
    public static string ToHtml(this Result result, TimeSpan? sliceTime = null)
    {
        ArgumentNullException.ThrowIfNull(result);
        return Of(result, sliceTime, Origin.OfCall("Solve", result.Run.Options), alternatives: []);
    }

    /// <summary>The page of a design that was checked: its parameters, variables and constraints and, with scatter, their spread.</summary>
    public static string ToHtml(this DesignReport design)
    {
        ArgumentNullException.ThrowIfNull(design);
        if (design is Result result)
        {
            return result.ToHtml();
        }

        var page = Begin(design);
        AddDesign(page, design, new Origin("design.Check()"), start: null);
        return page.Signatures(design.Problem.Name).ToString();
    }

    internal static string Of(Result result, TimeSpan? sliceTime, Origin origin, IReadOnlyList<Result> alternatives)
    {
        var model = result.Problem.Model;
        var isCheap = model.IsAllFormulas && !model.Has(CompilerServices.ModelTraits.Simulated);
        var time = sliceTime ?? (isCheap ? UsualSliceTime : TimeSpan.Zero);
        var page = Begin(result);
        var failures = result.FailureCauses.Select(cause => $"An evaluation failed: {cause}");
        result.Notes.Where(note => note != result.Run.Proof?.Text).Concat(failures).ToList().ForEach(note => page.Note(note));
        if (result.Best is ISchedule schedule)
        {
            ScheduleChart.AddTo(page, schedule);
        }

        AddDesign(page, result, origin, StartingDesign.Of(result, time));
        if (result.Fit is { } fit)
        {
            FitSection.AddTo(page, fit);
        }

        page.Add(alternatives.Count > 0 ? DesignTables.Beside(result, alternatives) : null);
        ProofSection.AddTo(page, result);
        AddConvergence(page, result);
        if (sliceTime is null && !isCheap)
        {
            page.Note("The values of the start, and charts of the objective along each variable, would run the model again. "
                + "To have them, give ToHtml a time, or the tool --slices.");
        }

        new Slices(result, time).AddTo(page);
        var effort = $"{result.Algorithm.Name}{Ending(result.StopReason)}: {Number(result.Evaluations, "N0")} evaluations";
        origin.AddTo(page, result.Run.Options, effort, result.Elapsed);
        return page.Signatures(result.Problem.Name).ToString();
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
        var proof = design is not Result { Problem.Model.HasObjective: true } result ? ""
            : result.IsProvedOptimal ? " It is proved best."
            : " It is not proved best.";
        var page = new HtmlPage(design.Problem.Name).Paragraph(design.Problem.Model.Description);
        var otherwise = design is Result { Evaluations: 0 } ? "NOT FEASIBLE. No design was evaluated." : ReportText.Verdict(design);
        var isGood = design is { IsFeasible: true } and not Result { IsUnbounded: true };
        page.Verdict(isGood ? $"Feasible{objective}.{proof}" : otherwise, isGood);
        return ReportText.Remarks(design).Aggregate(page, (start, remark) => start.Paragraph(remark));
    }

    private static void AddDesign(HtmlPage page, DesignReport design, Origin origin, StartingDesign? start)
    {
        page.Add(Parameters.Of(design.Problem, origin)).Add(DesignTables.Of(design, start));
        DesignCharts.AddArrays(page, design, start);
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
