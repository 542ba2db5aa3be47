using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>
/// What all local routines of a run share: the real variables as a unit box, and the usual size of the cost and each margin.
/// </summary>
internal sealed class Terrain
{
    /// <summary>The first step from a random point, as a share of the ranges.</summary>
    public const double WideStep = 0.3;

    /// <summary>The first step from a point whose basin is to be kept.</summary>
    public const double FineStep = 0.02;

    private const int SurveyLimit = 40;

    /// <summary>From about this many real variables on, a sparse Newton step costs less than a dense quasi-Newton one.</summary>
    public const int LeastSparseSize = 40;

    // Moving asymptotes beat a dense model from this many variables on, while a sweep for each of the limits is cheap.
    private const int LeastAsymptoteSize = 100;
    private const int MostAsymptoteRows = 20;

    /// <summary>Root finders and integrators usually stop at errors some ten times less than this.</summary>
    private const double AnalysisNoise = 1e-7;

    /// <summary>So many entries of a dense model take about as long to process as one evaluation.</summary>
    private const int EntriesPerEvaluation = 100;

    /// <summary>A step that goes this share of the way to a bound was meant to reach it.</summary>
    public const double AllButRounding = 1 - 1e-12;

    /// <summary>The terrain whose units are the whole ranges. A zoomed one shares its accounts.</summary>
    private readonly Terrain whole;
    private readonly Method method;
    private Sample? own;
    private long charged;
    private bool hasAskedForFormulas;
    private bool? suitsNewton;

    public Terrain(Search search, Method method = Method.BySize)
    {
        this.method = method;
        whole = this;
        Search = search;
        Derivatives = search.Evaluator.Derivatives;
        Lockstep = new Lockstep(search);
        Magnitudes = new Magnitudes(search.Model, Derivatives.Reals);
        var discretes = new List<int>();
        for (var j = 0; j < search.Dimension; j++)
        {
            if (search.Model.AxisOf(j).IsDiscrete)
            {
                discretes.Add(j);
            }
        }

        Discretes = [.. discretes];
    }

    private Terrain(Terrain whole, double[] widths)
    {
        this.whole = whole;
        method = Method.QuasiNewton;
        Search = whole.Search;
        Magnitudes = whole.Magnitudes;
        Derivatives = whole.Derivatives.Rescaled(widths);
        Lockstep = whole.Lockstep;
        Discretes = whole.Discretes;
    }

    public Search Search { get; }

    public Derivatives Derivatives { get; }

    public Lockstep Lockstep { get; }

    public Magnitudes Magnitudes { get; }

    /// <summary>The cost as a sum of squares, if descents are to treat it as one.</summary>
    public SumOfSquares? Squares { get; private init; }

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

    /// <summary>
    /// Newton steps are misled by jumps and kinks, so a model that may have them keeps the quasi-Newton method while that is affordable.
    /// </summary>
    public bool UsesInterior => Squares is null && method switch
    {
        Method.QuasiNewton => false,
        Method.Interior => Formulas is not null,
        _ => (Reals.Length >= LeastSparseSize && Formulas is not null && (Reals.Length >= Descent.DenseLimit || SuitsNewton))
            || HasEqualityRules || HasStalledSmoothly,
    };

    /// <summary>Quasi-Newton steps have stalled though the formulas have no kink, so second derivatives are needed.</summary>
    public bool HasStalledSmoothly { get; set; }

    /// <summary>Real variables alone, in formulas without a jump or a kink.</summary>
    public bool IsSmooth => method == Method.BySize && Discretes.Length == 0 && !MayJump && Formulas is { Recorded.Graph.HasKinks: false };

    /// <summary>Neither a survey nor a population would be of use beside the interior-point method.</summary>
    public bool SuitsInteriorAlone => Discretes.Length == 0 && (Reals.Length > Descent.DenseLimit || HasManyRows) && UsesInterior;

    /// <summary>Formulas with an analysis, in many bounded real variables under few limits.</summary>
    public bool SuitsAsymptotes => method == Method.BySize && Discretes.Length == 0 && Reals.Length >= LeastAsymptoteSize
        && Squares is null && Search.Model is { IsAllFormulas: true, OpenCoordinates: [] } model && model.Has(ModelTraits.Analysed)
        && Search.Evaluator.Snapshot.Recorded!.Rows.Length <= MostAsymptoteRows;

    /// <summary>A descent that converges can only end at the best design.</summary>
    public bool IsConvex => Discretes.Length == 0 && Formulas is { Recorded.Fault: < 0, Convexity.HasOneOptimum: true };

    public int[] Reals => Derivatives.Reals;

    public int[] Discretes { get; }

    public MarginRow[] Rows => Derivatives.Rows;

    public bool HasEqualities => Array.Exists(Rows, row => row.Constraint.IsEquality);

    public bool HasExactEqualities => Search.Ledger.Best.Looseness.Matters;

    /// <summary>The finite points of the first survey, best first.</summary>
    public List<Sample> Surveyed { get; } = [];

    /// <summary>
    /// The distance between the quartiles of the surveyed costs, or 0. It follows the objective's scale and not its offset.
    /// </summary>
    public double CostSpread { get; private set; }

    /// <summary>The spread, or 1 where the survey saw none.</summary>
    public double CostScale => CostSpread > 0 ? CostSpread : 1;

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

    private bool MayJump => Search.Model.Has(ModelTraits.Piecewise);

    private bool SuitsNewton => suitsNewton ??= !MayJump && (!Formulas!.Recorded.Graph.HasKinks || HasManyRows
        || Formulas.SolverAt(Formulas.DesignAt(Openings.Centre(Search.Model).Point))?.IsSmooth != false);

    /// <summary>Only a bool that no surveyed point has room in can be one, so other models need no graph to tell.</summary>
    private bool HasEqualityRules => !Search.Model.Has(ModelTraits.LacksEqualities) && Surveyed.Count > 0
        && Rows.Index().Any(row => row.Item.Constraint.IsRule && Surveyed.TrueForAll(sample => sample.Margins[row.Index] <= 0))
        && Formulas?.Rounding is not null;

    /// <summary>With so many constraints, random points are hardly ever feasible.</summary>
    private bool HasManyRows => Reals.Length >= LeastSparseSize && Formulas?.Recorded.Rows.Length >= Reals.Length / 10;

    private int SurveySize => Math.Min(SurveyLimit, 6 + Search.Dimension);

    /// <summary>For the default solver, whose cost stays the same throughout.</summary>
    public static Terrain ForPlan(Search search) =>
        new(search) { Squares = LeastSquaresDescent.SquaresOf(search.Evaluator.Snapshot, search.Evaluator.Derivatives.Reals.Length) };

    /// <summary>The change of a cost that the tolerances of an analysis may hide.</summary>
    public double NoiseIn(double cost) => Search.Model.Has(ModelTraits.Analysed) ? AnalysisNoise * Math.Min(Math.Abs(cost), CostScale) : 0;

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

    public Sample RandomSample()
    {
        var sample = new Sample(new double[Search.Dimension]);
        Search.Box.Draw(sample.Point, Search.Random);
        Magnitudes.Spread(sample.Point, Search.Random);
        if (Squares is not null)
        {
            Guesses.Vary(Search.Model, own?.Point, sample.Point, Search.Random);
        }

        return sample;
    }

    public List<Sample> RandomSamples(int count)
    {
        var samples = new List<Sample>(count);
        while (samples.Count < count)
        {
            samples.Add(RandomSample());
        }

        return samples;
    }

    /// <summary>Evaluates the instance's own values and a few random points, more if none is finite.</summary>
    /// <returns>False if the run ended first.</returns>
    public bool Survey()
    {
        if (Surveyed.Count > 0)
        {
            return Search.IsRunning;
        }

        for (var samples = FirstSamples(); Surveyed.Count == 0; samples = Surveyed.Count == 0 ? RandomSamples(SurveySize) : samples)
        {
            samples.ForEach(sample => sample.Readings = Search.Model.IsAllFormulas ? null : []);
            if (!Lockstep.Run(new Samples(samples.FindAll(sample => !Lockstep.Recall(sample)))))
            {
                return false;
            }

            if (!samples.Exists(sample => sample.IsFinite) && IntoDomain(samples[0]) is { } inside && Lockstep.Run(inside))
            {
                samples.Add(inside);
            }

            Learn(samples);
        }

        Search.Ledger.Best.Distrust(CostScale);
        return true;
    }

    /// <summary>Adds evaluated points to the survey.</summary>
    public void Learn(List<Sample> samples)
    {
        foreach (var sample in samples)
        {
            if (sample.IsFinite)
            {
                var place = Surveyed.FindIndex(other => sample.Outcome.Beats(other.Outcome));
                Surveyed.Insert(place < 0 ? Surveyed.Count : place, sample);
            }
        }

        CostSpread = Surveyed.Count > 0 ? Spread(-1) : 0;
    }

    /// <summary>
    /// Bounds that are far too wide hide a variable's true scale. If one is out of proportion to its unit at <paramref name="point"/>,
    /// this gives a terrain that measures it by its own size, which needs <see cref="SurveyAround"/>. Otherwise null.
    /// </summary>
    /// <param name="point">Where to look.</param>
    /// <param name="isWideOnly">Only a range that spans orders of magnitude may call for it.</param>
    public Terrain? ZoomedAt(Sample point, bool isWideOnly) =>
        Magnitudes.UnitsAt(point.Point, Derivatives.Widths, isWideOnly) is { } units ? new Terrain(whole, units) : null;

    /// <summary>Keeps the slopes at the end of a descent, in whole ranges, for explaining the result.</summary>
    public void Keep(Slopes slopes, Outcome outcome)
    {
        if (!Search.Model.IsAllFormulas)
        {
            whole.Derivatives.Offer(whole == this ? slopes : slopes.Rescaled(Derivatives.Widths, whole.Derivatives.Widths), outcome);
        }
    }

    public IEnumerable<Work> SurveyAround(Sample point)
    {
        var samples = new List<Sample>();
        var step = new double[Reals.Length];
        while (samples.Count < SurveySize)
        {
            for (var k = 0; k < step.Length; k++)
            {
                step[k] = Search.Random.NextDouble(-0.5, 0.5);
            }

            samples.Add(Move(point, 1, step));
        }

        yield return new Samples(samples);
        Learn([point, .. samples]);
    }

    /// <summary>
    /// The start designs, the instance's own values and the best surveyed point. With <paramref name="orElseSurveyed"/>, only the
    /// first of these kinds that there is.
    /// </summary>
    public List<Sample> FirstPoints(bool orElseSurveyed)
    {
        var given = Search.TakeStarts();
        var points = new List<Sample>();
        for (var i = 0; i < given?.Count; i++)
        {
            points.Add(new Sample(given[i].ToArray()));
        }

        if (own is { IsFinite: true } && (points.Count == 0 || !orElseSurveyed))
        {
            points.Add(own);
        }

        if (points.Count == 0 || (!orElseSurveyed && Surveyed[0] != own))
        {
            points.Add(Surveyed[0]);
        }

        return points;
    }

    /// <summary>The distance between the quartiles of a surveyed margin, or with -1 of the cost.</summary>
    public double Spread(int row)
    {
        var values = new double[Surveyed.Count];
        for (var i = 0; i < values.Length; i++)
        {
            var value = row < 0 ? Surveyed[i].Cost : Surveyed[i].Margins[row];
            var place = i;
            for (; place > 0 && values[place - 1] > value; place--)
            {
                values[place] = values[place - 1];
            }

            values[place] = value;
        }

        var spread = values[3 * values.Length / 4] - values[values.Length / 4];
        return double.IsFinite(spread) ? spread : 0;
    }

    /// <summary>The share of a real variable's range that lies below the point.</summary>
    public double Below(double[] point, int real) => (point[Reals[real]] - Search.Lower[Reals[real]]) / Derivatives.Widths[real];

    public double Above(double[] point, int real) => (Search.Upper[Reals[real]] - point[Reals[real]]) / Derivatives.Widths[real];

    /// <summary>The point after a step in the unit box. A step that reaches a bound lands exactly on it.</summary>
    public Sample Move(Sample from, double length, double[] step)
    {
        var moved = from.Copy();
        for (var k = 0; k < Reals.Length; k++)
        {
            var j = Reals[k];
            var share = length * step[k];
            var room = share < 0 ? Below(from.Point, k) : Above(from.Point, k);
            if (share != 0 && Math.Abs(share) >= room * AllButRounding)
            {
                moved.Point[j] = share < 0 ? Search.Lower[j] : Search.Upper[j];
            }
            else
            {
                moved.Point[j] += share * Derivatives.Widths[k];
            }
        }

        return moved;
    }

    public void StepBetween(Sample from, Sample to, double[] step)
    {
        for (var k = 0; k < Reals.Length; k++)
        {
            step[k] = (to.Point[Reals[k]] - from.Point[Reals[k]]) / Derivatives.Widths[k];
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

    private List<Sample> FirstSamples()
    {
        own = Openings.Own(Search.Evaluator.Snapshot);
        if (SuitsInteriorAlone || SuitsAsymptotes)
        {
            return [own ?? Openings.Centre(Search.Model)];
        }

        // Of many variables, a random point has some that are far off, and one is enough to fail a constraint.
        var samples = RandomSamples(SurveySize);
        samples.InsertRange(0, Search.Dimension > SurveyLimit ? [Openings.Centre(Search.Model)] : []);
        samples.InsertRange(0, own is null ? [] : [own]);
        return samples;
    }
}
