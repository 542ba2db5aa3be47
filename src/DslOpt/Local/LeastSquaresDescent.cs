using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>
/// The method of Levenberg and Marquardt in a trust region, within the bounds and the linearised constraints. It knows nothing of the
/// constraints' curvature or of kinks, so a quasi-Newton descent finishes where those matter.
/// </summary>
internal sealed class LeastSquaresDescent : Descent
{
    /// <summary>A Jacobian of more entries takes over 800 MB with its factors.</summary>
    public const long MostEntries = 50_000_000;

    // Shares of the sum that a step must still promise: for the best design so far, and for any other.
    private const double Tolerance = 1e-15;
    private const double LooseTolerance = 1e-10;

    /// <summary>Ends whose sums differ by this share are one optimum.</summary>
    private const double SameShare = 1e-8;

    /// <summary>A residual is taken to be good to so many units in the last place of the model's terms.</summary>
    private const double RoundingUlps = 16;

    /// <summary>The same as a share, where an integration or a root has its own tolerance.</summary>
    private const double AnalysisError = 1e-9;

    /// <summary>No more than this share of the sum is put down to a simulator's last digits.</summary>
    private const double MostRoughness = 3e-3;

    // Shares of the promised gain. Below the first the radius shrinks, and above the second it grows.
    private const double PoorRatio = 0.25;
    private const double GoodRatio = 0.75;

    // The factors by which it does.
    private const double Shrink = 0.3;
    private const double Growth = 2.5;

    /// <summary>So many failed steps in a row have cut the radius by six orders of magnitude.</summary>
    private const int MostFailures = 12;

    private const int IterationsPerVariable = 100;

    // A step is corrected so often, and by no more than this share of its length.
    private const int MostCorrections = 2;
    private const double MostCorrection = 0.5;

    // A descent is given up if so many steps have closed less than this share of its distance to the best design.
    private const int StepsPerReview = 6;
    private const double LeastHeadway = 0.1;

    /// <summary>A scale this far above its column's length hides what the variable could gain.</summary>
    private const double StaleScale = 1e3;

    private const int MostRescalings = 3;

    /// <summary>A variable has lost its effect if a move by its own size changes the residuals by less than this share.</summary>
    private const double LeastEffect = 1e-6;

    /// <summary>The model keeps this share of a robust loss's weights as curvature, so that it has a minimum.</summary>
    private const double LeastStiffness = 1e-3;

    private readonly LocalProblem problem;
    private readonly SumOfSquares squares;
    private readonly ResidualSlopes slopes;
    private readonly GaussNewtonModel model;
    private Descent? fallback;
    private bool isHandedOver, isStalled;
    private double sum, radius, stiffness;

    /// <summary>How far the sum was from the model on the short steps that failed at the end.</summary>
    private double roughness;

    public LeastSquaresDescent(LocalProblem problem, SumOfSquares squares)
    {
        (this.problem, this.squares) = (problem, squares);
        slopes = new ResidualSlopes(problem, squares);
        model = new GaussNewtonModel(problem, slopes);
    }

    public override Slopes? Slopes => isHandedOver ? fallback!.Slopes : slopes.InBox;

    public override double[] Multipliers =>
        isHandedOver ? fallback!.Multipliers : Array.ConvertAll(model.Multipliers, multiplier => multiplier * CostPerSum);

    public override bool UsesUnits => false;

    public override double? Resolution => CostPerSum * (SmoothResolution + (2 * roughness));

    public override bool IsStranded => !problem.MayRivalBest(End, Resolution!.Value) && (!HasConverged || HasIdleVariable());

    private double CostPerSum => squares.CostPerSum(End.Cost);

    private double ResidualError =>
        problem.Search.Model.Has(CompilerServices.ModelTraits.Analysed) ? AnalysisError : RoundingUlps * Epsilon;

    /// <summary>What the errors of the residuals may add to the sum.</summary>
    private double Noise => ResidualError * model.Reach is var error && double.IsFinite(error) ? error * (error + Math.Sqrt(sum)) : 0;

    private double SmoothResolution => (SameShare * sum) + Noise + (problem.NoiseIn(CostPerSum * sum) / CostPerSum);

    private bool IsLeading => problem.MayRivalBest(End, 0);

    /// <summary>The cost as a sum of squares, if it is one that this method suits.</summary>
    public static SumOfSquares? SquaresOf(Snapshot snapshot, int reals)
    {
        if (reals is 0 or > DenseLimit || SumOfSquares.OfCost(snapshot) is not { } squares)
        {
            return null;
        }

        // A few squares that were written out are an objective like any other, and many variables suit sparse Newton steps.
        var isFit = squares.IsDeclared || squares.Count > (reals < MethodChoice.LeastSparseSize ? reals : 2 * reals);
        var rows = snapshot.Model.FormulaReadings - snapshot.Model.Objectives.Length;
        return isFit && (long)squares.Count * reals <= MostEntries && (rows == 0 || IsDense(reals, rows)) ? squares : null;
    }

    protected override IEnumerable<Work> Run(Sample start, double firstStep, double costToBeat)
    {
        (End, HasConverged, isHandedOver, stiffness) = (start, false, false, 1);
        slopes.Reset();
        for (var rescalings = 0; ;)
        {
            yield return new Routine(Descend(costToBeat));
            var mayBeStale = isStalled && IsLeading && model.HasScaleAbove(StaleScale) && rescalings++ < MostRescalings;
            var doubtsSlopes = isStalled && (!HasConverged || Array.IndexOf(model.Lengths, 0.0) >= 0);
            if (!mayBeStale && !(doubtsSlopes && slopes.Widen()))
            {
                break;
            }
        }

        var restsOnLimit = problem.HasEqualities || Array.Exists(model.Multipliers, multiplier => multiplier > 0);
        var mayBeKink = !HasConverged && IsLeading && double.IsInfinity(costToBeat);
        if (!End.IsFeasible || restsOnLimit || mayBeKink)
        {
            yield return new Routine(HandOver(End.IsFeasible || HasConverged ? LocalProblem.FineStep : firstStep, costToBeat));
        }
    }

    private IEnumerable<Work> Descend(double costToBeat)
    {
        (isStalled, HasConverged, radius) = (false, false, double.NaN);
        model.Forget();
        var reviewed = End.Cost;
        for (var iteration = 1; iteration <= IterationsPerVariable * (problem.Reals.Length + 1); iteration++)
        {
            yield return new Routine(slopes.At(End));
            if (!BuildModel())
            {
                yield break;
            }

            var from = End;
            yield return new Routine(Step());
            isStalled = End == from;
            if (isStalled || (iteration % StepsPerReview == 0 && IsHopeless(ref reviewed, costToBeat)))
            {
                yield break;
            }
        }
    }

    private bool BuildModel()
    {
        problem.ChargeDenseStep(overhead: 0);
        sum = slopes.Residuals.Sum;
        var isFinite = model.Build(End, stiffness);
        for (var k = 0; k < problem.Reals.Length; k++)
        {
            var slope = 2 * CostPerSum * model.SlopeAlong(k) * slopes.Axes[k].UnitsPerRange(slopes.Place[k]);
            slopes.InBox.Gradient[k] = double.IsFinite(slope) ? slope : 0;
        }

        radius = double.IsNaN(radius) ? Math.Max(model.Reach, Epsilon * Math.Sqrt(sum)) : radius;
        return isFinite;
    }

    /// <summary>Tries ever shorter steps until one gains. If none does, <see cref="Descent.End"/> stays.</summary>
    private IEnumerable<Work> Step()
    {
        roughness = 0;
        for (var failures = 0; failures < MostFailures && model.StepWithin(radius, End) is { } step; failures++)
        {
            var promise = model.Gain(step, End);
            var isLostInNoise = failures > 0 && promise <= (LooseTolerance * sum) + Noise;
            if (model.Outlook <= (IsLeading ? Tolerance : LooseTolerance) * sum || isLostInNoise)
            {
                break;
            }

            var best = new Trial(step, slopes.Moved(End, model.Unscaled(step)));
            yield return best.Sample;
            Judge(best);
            for (var left = MostCorrections; left > 0 && best.Gain < GoodRatio * promise && Correct(step, best) is { } corrected; left--)
            {
                yield return corrected.Sample;
                Judge(corrected);
                (best, left) = corrected.Gain > best.Gain ? (corrected, left) : (best, 0);
            }

            Adapt(best.Gain / promise, Dense.Norm(step));
            if (best.Gain > SufficientGain * promise && promise > 0)
            {
                (End, roughness) = (best.Sample, 0);
                yield break;
            }

            var miss = promise - best.Gain;
            roughness = miss <= MostRoughness * sum ? Math.Max(roughness, miss) : roughness;
        }

        HasConverged = model.Outlook <= SmoothResolution;
    }

    private void Judge(Trial trial)
    {
        trial.Residuals = slopes.Of(trial.Sample);
        var gain = trial.Residuals is { } there ? sum - there.Sum + model.PenaltyAt(End) - model.PenaltyAt(trial.Sample) : double.NaN;
        trial.Gain = double.IsNaN(gain) ? double.NegativeInfinity : gain;
    }

    private Trial? Correct(double[] straight, Trial tried)
    {
        if (tried.Residuals is null || Math.Abs(tried.Gain) <= Noise || model.Corrected(tried.Step, tried.Residuals) is not { } step)
        {
            return null;
        }

        double[] change = [.. step];
        Dense.Add(change, -1, straight);
        return Dense.Norm(change) <= MostCorrection * Dense.Norm(straight) ? new(step, slopes.Moved(End, model.Unscaled(step))) : null;
    }

    /// <param name="ratio">What a step gained, as a share of what it promised.</param>
    /// <param name="length">Its length.</param>
    private void Adapt(double ratio, double length)
    {
        radius = ratio >= GoodRatio ? Math.Max(radius, Growth * length) : ratio >= PoorRatio ? radius : Shrink * length;

        // A model that promises too little is stiffer than the loss.
        stiffness = Math.Clamp(ratio > 1 ? Shrink * stiffness : ratio >= PoorRatio ? stiffness : stiffness / Shrink, LeastStiffness, 1);
    }

    private bool IsHopeless(ref double reviewed, double costToBeat)
    {
        var best = problem.Search.Ledger.Best.Standing;
        var (headway, distance) = (reviewed - End.Cost, End.Cost - (double.IsFinite(costToBeat) ? costToBeat : best.Cost));
        reviewed = End.Cost;
        var isNearItsEnd = model.Outlook < LeastHeadway * LeastHeadway * headway / CostPerSum;
        return best.IsFeasible && End.IsFeasible && !isNearItsEnd && headway < LeastHeadway * distance && distance > Resolution;
    }

    private bool HasIdleVariable() => slopes.Axes
        .Select((axis, k) => model.Lengths[k] * Math.Max(axis.SizeAt(slopes.Place[k]), axis.Typical))
        .Any(effect => effect < LeastEffect * Math.Sqrt(sum));

    private IEnumerable<Work> HandOver(double firstStep, double costToBeat)
    {
        fallback ??= problem.Methods.NewWithoutGraph();
        yield return fallback.From(End, firstStep, costToBeat);
        isHandedOver = !End.Standing.Beats(fallback.End.Standing);
        if (isHandedOver)
        {
            (End, HasConverged) = (fallback.End, HasConverged || fallback.HasConverged);
            sum = slopes.Of(End)?.Sum ?? sum;
        }
    }

    private sealed class Trial(double[] step, Sample sample)
    {
        /// <summary>In the model's scaled units.</summary>
        public double[] Step => step;

        public Sample Sample => sample;

        public ResidualVector? Residuals { get; set; }

        /// <summary>What it takes off the merit.</summary>
        public double Gain { get; set; }
    }
}
