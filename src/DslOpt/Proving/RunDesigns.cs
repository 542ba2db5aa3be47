using DslOpt.Algorithms;
using DslOpt.Local;

namespace DslOpt.Proving;

/// <summary>Takes the designs that a proof meets through the evaluation layer, so that they count like any others.</summary>
internal sealed class RunDesigns(Terrain terrain) : IDesigns
{
    private readonly Search search = terrain.Search;
    private readonly long defaultBudget = terrain.Search.Budget;
    private LocalSearch? local;

    public double BestCost => search.Ledger.Best.Outcome.IsFeasible ? search.Ledger.Best.Standing.Cost : double.PositiveInfinity;

    public double[] BestDesign => search.Ledger.Best.Measurement.Design;

    /// <summary>A spent budget ends the evaluations, but a bound needs none.</summary>
    public bool IsInterrupted => search.Ledger.IsInterrupted || !(search.IsRunning || search.Ledger.StopReason == StopReason.MaxEvaluations);

    /// <summary>The default budget is a way to stop searching, and a full proof has its own.</summary>
    public bool ExtendsBudget { get; set; }

    public bool Evaluate(double[] design)
    {
        var sample = SampleAt(design);
        var before = search.Evaluations;
        terrain.Lockstep.Run(sample);
        var decoded = new double[design.Length];
        search.Model.Decode(sample.Point, decoded);

        // The run may keep a dearer design that uses less of an equality's tolerance. The bound must not pass the cheaper one.
        var isPassedOver = sample.IsFeasible && sample.Cost < search.Ledger.Best.Outcome.Cost;
        return search.Evaluations > before && !isPassedOver && decoded.AsSpan().SequenceEqual(design);
    }

    public long Descend(double[] design)
    {
        var start = SampleAt(design);
        var before = terrain.Effort;
        if (terrain.Surveyed.Count > 0)
        {
            local ??= new LocalSearch(terrain) { KeepsDiscretes = true };
            terrain.Lockstep.Run(local.From(start, Terrain.FineStep));
        }

        return terrain.Effort - before + 1;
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

        return new Sample(point);
    }
}
