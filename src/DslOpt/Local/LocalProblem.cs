using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>The problem as local solvers see it: a scaled box, a cost and margins with their slopes, and an account of effort.</summary>
internal sealed class LocalProblem
{
    /// <summary>The first step from a random point, as a share of the ranges.</summary>
    public const double WideStep = 0.3;

    /// <summary>The first step from a point whose basin is to be kept.</summary>
    public const double FineStep = 0.02;

    /// <summary>Root finders and integrators usually stop at errors some ten times less than this.</summary>
    private const double AnalysisNoise = 1e-7;

    /// <summary>So many entries of a dense model take about as long to process as one evaluation.</summary>
    private const int EntriesPerEvaluation = 100;

    /// <summary>The problem whose units are the whole ranges. A zoomed one shares its accounts.</summary>
    private readonly LocalProblem whole;
    private long charged;
    private bool hasAskedForFormulas;

    public LocalProblem(Search search, Method method = Method.BySize)
    {
        (whole, Search, Derivatives, Lockstep) = (this, search, search.Evaluator.Derivatives, new Lockstep(search));
        Magnitudes = new Magnitudes(search.Model, Reals);
        var discretes = new List<int>();
        for (var j = 0; j < search.Dimension; j++)
        {
            if (search.Model.AxisOf(j).IsDiscrete)
            {
                discretes.Add(j);
            }
        }

        Discretes = [.. discretes];
        (Box, Starts, Methods) = (new(Search, Derivatives), new(this), new(this, method));
    }

    private LocalProblem(LocalProblem whole, double[] units)
    {
        (this.whole, Search, Derivatives, Lockstep) = (whole, whole.Search, whole.Derivatives.Rescaled(units), whole.Lockstep);
        (Magnitudes, Discretes) = (whole.Magnitudes, whole.Discretes);
        (Box, Starts, Methods) = (new(Search, Derivatives), new(this), new(this, Method.QuasiNewton));
    }

    public Search Search { get; }

    public Derivatives Derivatives { get; }

    public Lockstep Lockstep { get; }

    public Magnitudes Magnitudes { get; }

    public ScaledBox Box { get; }

    public Spreads Spreads { get; } = new();

    public StartPoints Starts { get; }

    public MethodChoice Methods { get; }

    public Plateaus Plateaus => whole == this ? field ??= new Plateaus(this) : whole.Plateaus;

    /// <summary>Null unless every member was recorded, and none holds an analysis.</summary>
    public Formulas? Formulas
    {
        get
        {
            field = hasAskedForFormulas ? field : Formulas.Of(Search.Evaluator.Snapshot);
            hasAskedForFormulas = true;
            return field;
        }
    }

    /// <summary>A descent that converges can only end at the best design.</summary>
    public bool IsConvex => Discretes.Length == 0 && Formulas is { HasOneOptimum: true };

    public int[] Reals => Derivatives.Reals;

    public int[] Discretes { get; }

    public MarginRow[] Rows => Derivatives.Rows;

    public bool HasEqualities => Array.Exists(Rows, row => row.Constraint.IsEquality);

    public bool HasExactEqualities => Search.Ledger.Best.Looseness.Matters;

    /// <summary>The standard deviation of the cost between designs next to each other, where one was measured. Otherwise 0.</summary>
    public double Roughness
    {
        get => whole == this ? field : whole.Roughness;
        set;
    }

    /// <summary>Evaluations, plus a charge for linear algebra, so that cheap gradients cannot buy unbounded time.</summary>
    public long Effort => Search.Evaluations + Charged;

    public long Charged
    {
        get => whole.charged;
        set => whole.charged = value;
    }

    /// <summary>The change of a cost that the tolerances of an analysis may hide.</summary>
    public double NoiseIn(double cost) =>
        Search.Model.Has(ModelTraits.Analysed) ? AnalysisNoise * Math.Min(Math.Abs(cost), Spreads.CostScale) : 0;

    /// <summary>Charges for one dense subproblem, with an overhead in evaluations.</summary>
    public void ChargeDenseStep(int overhead) => Charged += overhead + (Reals.Length * Reals.Length / EntriesPerEvaluation);

    /// <summary>Whether a point would be the run's best if its cost fell by <paramref name="gain"/> and it were feasible.</summary>
    public bool MayRivalBest(Sample point, double gain)
    {
        var best = Search.Ledger.Best.Standing;
        return !best.IsFeasible || point.Cost - best.Cost <= gain;
    }

    /// <summary>Whether a point would take the place of the run's best if it were offered as settled.</summary>
    public bool IsNewBest(Sample point) => HasExactEqualities && point.Standing.Beats(Search.Ledger.Best.Standing);

    /// <summary>A point nearby at which the formulas are defined, or null.</summary>
    public Sample? IntoDomain(Sample point)
    {
        var inside = Reals.Length > 0 ? Formulas?.IntoDomain(Formulas.DesignAt(point.Point)) : null;
        return inside is null ? null : Formulas!.WithReals(point, inside);
    }

    /// <summary>Without an objective, a search that has done its best for the equalities of a feasible design ends the run.</summary>
    public void EndIfSatisfied()
    {
        if (Search.Ledger.IsSatisfied)
        {
            Search.Ledger.Finish();
        }
    }

    /// <summary>Remembers a point that may fail by rounding alone, so that the result can say what was lost with it.</summary>
    public void ReportNearMiss(Sample point)
    {
        if (!point.IsFeasible)
        {
            Search.Ledger.Best.OfferNearMiss(point.Point, point.Cost, point.Margins);
        }
    }

    /// <summary>
    /// Bounds that are far too wide hide a variable's true scale. If one is out of proportion to its unit at <paramref name="point"/>,
    /// this gives a problem that measures it by its own size, which needs a survey. Otherwise null.
    /// </summary>
    /// <param name="point">Where to look.</param>
    /// <param name="isWideOnly">Only a range that spans orders of magnitude may call for it.</param>
    public LocalProblem? ZoomedAt(Sample point, bool isWideOnly) =>
        Magnitudes.UnitsAt(point.Point, Derivatives.Widths, isWideOnly) is { } units ? new LocalProblem(whole, units) : null;

    /// <summary>Keeps the slopes at the end of a descent, in whole ranges, for explaining the result.</summary>
    public void Keep(Slopes slopes, Outcome outcome)
    {
        if (!Search.Model.IsAllFormulas)
        {
            whole.Derivatives.Offer(whole == this ? slopes : slopes.Rescaled(Derivatives.Widths, whole.Derivatives.Widths), outcome);
        }
    }

    /// <summary>
    /// The margin to aim for, so that rounding leaves a design on the feasible side. An equality's band has room for little.
    /// </summary>
    public double Clearance(int row, double wanted)
    {
        var limit = Rows[row].Limit;
        if (limit.IsExact)
        {
            // A margin of the whole tolerance is the target itself.
            return limit.Tolerance;
        }

        return Rows[row].Constraint.IsEquality ? Math.Min(wanted, limit.Tolerance / 2) : wanted;
    }
}
