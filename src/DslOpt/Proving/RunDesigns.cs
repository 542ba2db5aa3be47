using DslOpt.Algorithms;
using DslOpt.Local;

namespace DslOpt.Proving;

/// <summary>Takes the designs that a proof meets through the evaluation layer, so that they count like any others.</summary>
internal sealed class RunDesigns(LocalProblem problem) : IDesigns
{
    private const int LeastRealsForInterior = 12;
    private const int MostInteriorSteps = 150;

    private readonly Search search = problem.Search;
    private readonly long defaultBudget = problem.Search.Budget;
    private LocalSearch? local;
    private InteriorDescent? interior;

    public double BestCost => search.Ledger.Best.Outcome.IsFeasible ? search.Ledger.Best.Standing.Cost : double.PositiveInfinity;

    public double[] BestDesign => search.Ledger.Best.Measurement.Design;

    /// <summary>A spent budget ends the evaluations, but a bound needs none.</summary>
    public bool IsInterrupted => search.Ledger.IsInterrupted || Interruption.IsDue || search.Evaluations > LastEvaluation
        || !(search.IsRunning || search.Ledger.StopReason == StopReason.MaxEvaluations);

    /// <summary>Past this count the proof pauses, so that other searches have evaluations left.</summary>
    public long LastEvaluation { get; set; } = long.MaxValue;

    /// <summary>The default budget is a way to stop searching, and a full proof has its own.</summary>
    public bool ExtendsBudget { get; set; }

    public bool Evaluate(double[] design)
    {
        var before = search.Evaluations;
        var sample = Judge(design, isSettled: false);
        var decoded = new double[design.Length];
        search.Model.Decode(sample.Point, sample.Design, decoded);

        // The run may keep a dearer design that uses less of an equality's tolerance. The bound must not pass the cheaper one.
        var isPassedOver = sample.IsFeasible && sample.Cost < search.Ledger.Best.Outcome.Cost;
        return search.Evaluations > before && !isPassedOver && decoded.AsSpan().SequenceEqual(design);
    }

    /// <param name="design">What the class is to judge.</param>
    /// <param name="isSettled">It meets the equalities as closely as arithmetic allows.</param>
    public Sample Judge(double[] design, bool isSettled)
    {
        var sample = SampleAt(design);
        sample.IsSettled = isSettled;
        problem.Lockstep.Run(sample);
        return sample;
    }

    public long Descend(double[] design)
    {
        var before = problem.Effort;
        if (problem.Spreads.Points.Count > 0)
        {
            DescendFrom(SampleAt(design));
        }

        return problem.Effort - before + 1;
    }

    /// <summary>
    /// Most solutions of a mixed or a large model's relaxation lead nowhere, which the interior-point method alone finds out soonest.
    /// </summary>
    private void DescendFrom(Sample start)
    {
        var isMixed = problem.Discretes.Length > 0 && problem.Reals.Length >= LeastRealsForInterior;
        if ((isMixed || problem.Methods.UsesInterior) && problem.Formulas is { } formulas)
        {
            interior ??= new InteriorDescent(problem, formulas) { MayFallBack = false, MostSteps = MostInteriorSteps };
            problem.Lockstep.Run(interior.From(start, LocalProblem.FineStep, Math.Min(BestCost, double.MaxValue)));
            if (interior.Steps > 0 || interior.SolverAt(start) is not null)
            {
                return;
            }
        }

        local ??= new LocalSearch(problem) { KeepsDiscretes = true };
        problem.Lockstep.Run(local.From(start, LocalProblem.FineStep));
    }

    private Sample SampleAt(double[] design)
    {
        if (ExtendsBudget && search.Budget - search.Evaluations < defaultBudget / 2)
        {
            search.Ledger.SetBudget(search.Budget + defaultBudget);
        }

        var point = new double[search.Dimension];
        for (var j = 0; j < point.Length; j++)
        {
            point[j] = search.Model.AxisOf(j).CoordinateOf(design[search.Model.FreeSlots[j]]);
        }

        return new Sample(point) { Design = search.Model.IsAtOpenEnd(design) ? null : [.. design] };
    }
}
