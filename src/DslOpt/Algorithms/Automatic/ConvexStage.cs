using DslOpt.Algorithms;
using DslOpt.Interior;
using DslOpt.Intervals;
using DslOpt.Local;
using DslOpt.Modelling;
using DslOpt.Proving;

namespace DslOpt.Automatic;

/// <summary>For a convex model: one converged search is the answer, and its multipliers prove it.</summary>
internal sealed class ConvexStage(LocalProblem problem) : IBoundingMethod
{
    public const string OneOptimumNote = "Stopped because the formulas show that this model has no other optimum.";

    /// <summary>The share of the gap that the barrier may take up. The rest is left for slopes that do not quite balance.</summary>
    private const double BiasShare = 0.5;
    private const int MostCentringSteps = 200;

    private readonly Search search = problem.Search;
    private readonly Formulas formulas = problem.Formulas!;
    private Finding? finding;

    public bool IsProved => search.Ledger.Best.Outcome is { IsFeasible: true } best && finding?.Proves(best.Cost, search.Gap) == true;

    /// <param name="mayStopUnproved">No later stage could close the proof.</param>
    public bool Settles(bool mayStopUnproved)
    {
        var hasConverged = search.ProofEffort != ProofEffort.Off && formulas.Stationary is null && Converges();
        finding = Bound();
        if (IsProved)
        {
            return true;
        }

        var stops = mayStopUnproved && !search.Ledger.IsBudgetGiven && search.IsRunning && (hasConverged || Converges());
        search.Ledger.Notes.AddRange(stops ? [OneOptimumNote] : []);
        return stops;
    }

    public Finding? Conclude() => IsProved ? finding : Bound();

    /// <summary>Quasi-Newton steps can stall short of an optimum, so the interior-point method has to confirm the best design.</summary>
    private bool Converges()
    {
        var check = new InteriorDescent(problem, formulas) { MayFallBack = false };
        return search.IsRunning && problem.Lockstep.Run(check.From(new Sample(search.Ledger.Best.Point.ToArray()), LocalProblem.FineStep))
            && check.HasConverged && formulas.Stationary is not null;
    }

    private Finding? Bound()
    {
        var (model, recorded, best) = (search.Model, formulas.Recorded, search.Ledger.Best);

        // The bound is that of exact arithmetic, from which any steps in doubles differ alike.
        if (search.ProofEffort == ProofEffort.Off || formulas.Stationary is not { } point || !best.Outcome.IsFeasible
            || recorded.Fidelity == Fidelity.Single)
        {
            return null;
        }

        var box = Array.ConvertAll(model.Axes, axis => new Interval(axis.Declared.Min, axis.Declared.Max));
        var rule = new GapRule(model, recorded, box, search.Gap, problem.Spreads.CostScale);
        var scale = rule.At(best.Measurement.Design, best.Outcome.Cost);
        var bound = finding?.Bound ?? BoundNear(point, best.Outcome.Cost, scale.Times(search.Gap));
        return new Finding
        {
            Bound = bound,
            Scale = scale,
            ToleranceShare = recorded.Rows.Any(row => Array.Exists(row.Limits, limit => limit.IsExact)) ? 0 : null,
            Obstacle = double.IsFinite(bound)
                ? "the model is convex, but its multipliers are too rough for so wide a box; narrower bounds would close the gap"
                : "the model is convex, but a variable has no bound, or a root has no slope at the best design",
        };
    }

    private double BoundNear(StationaryPoint point, double cost, double gap)
    {
        double BoundAt(StationaryPoint? place) => place is null
            ? double.NegativeInfinity
            : LagrangianBound.Of(search.Model, formulas.WithKinks, formulas.Convexity, place, cost, gap);

        var bound = BoundAt(point);
        if (point.Norms.Count == 0 || cost - bound <= gap || !search.IsRunning)
        {
            return bound;
        }

        return Math.Max(bound, BoundAt(formulas.SolverAt(point.Design)?.OnCentralPath(point.Design, BiasShare * gap, MostCentringSteps)));
    }
}
