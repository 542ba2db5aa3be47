using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>A local solver over the real variables. The discrete ones keep their values.</summary>
internal abstract class Descent
{
    /// <summary>A descent places its end within about this share of the box.</summary>
    public const double PlaceResolution = 1e-9;

    /// <summary>A dense step costs the cube of the size.</summary>
    public const int DenseLimit = 300;

    public const double Epsilon = 2.2e-16;

    /// <summary>Armijo's rule: a step must gain this share of what its slope promises.</summary>
    protected const double SufficientGain = 1e-4;

    /// <summary>Without constraints the limited-memory method is as good, so it starts sooner.</summary>
    private const int DenseLimitWithoutConstraints = 60;
    private const int DenseJacobianLimit = 2_000_000;

    /// <summary>The next runs end there as soon as they come close.</summary>
    public KnownOptimum? Known { get; set; }

    /// <summary>Where the last run ended.</summary>
    public Sample End { get; protected set; } = new([]);

    /// <summary>The slopes at or very near <see cref="End"/>, if it keeps them.</summary>
    public virtual Slopes? Slopes => null;

    /// <summary>The end meets the optimality conditions; it is not just a kink, a jump or the iteration limit.</summary>
    public bool HasConverged { get; protected set; }

    /// <summary>The cost's change across the box, at the end's slope.</summary>
    public virtual double Steepness => Dense.Norm(Slopes?.Gradient);

    /// <summary>Its accuracy depends on the units of its problem.</summary>
    public virtual bool UsesUnits => true;

    /// <summary>How far apart the costs of two ends at one optimum may be, if the method can tell.</summary>
    public virtual double? Resolution => null;

    /// <summary>The end is known to be no optimum, so it tells nothing of how many there are.</summary>
    public virtual bool IsStranded => false;

    /// <summary>The multiplier of each margin there.</summary>
    public abstract double[] Multipliers { get; }

    public static bool IsDense(int variables, int rows) =>
        variables <= (rows == 0 ? DenseLimitWithoutConstraints : DenseLimit) && (long)variables * rows <= DenseJacobianLimit;

    /// <param name="start">A point that is evaluated and finite.</param>
    /// <param name="firstStep">The length of the first step, as a share of the ranges.</param>
    /// <param name="costToBeat">It may give up once it plainly cannot get below this.</param>
    public Work From(Sample start, double firstStep, double costToBeat = double.PositiveInfinity) =>
        new Routine(Run(start, firstStep, costToBeat));

    protected abstract IEnumerable<Work> Run(Sample start, double firstStep, double costToBeat);

    /// <summary>The next, shorter length of a line search, from the parabola through what is known.</summary>
    protected static double Backtrack(double length, double slope, double change)
    {
        if (!double.IsFinite(change))
        {
            return 0.2 * length;
        }

        var vertex = -slope * length * length / (2 * (change - (slope * length)));
        return Math.Clamp(vertex, 0.1 * length, 0.5 * length);
    }
}
