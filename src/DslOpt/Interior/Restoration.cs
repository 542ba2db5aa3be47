namespace DslOpt.Interior;

/// <summary>
/// Damped Newton steps on the squared residuals plus a barrier, ignoring the cost. It takes over where the line search finds no step.
/// </summary>
internal sealed class Restoration
{
    private const double Fraction = 0.99;
    private const double SufficientGain = 1e-4;
    private const int MostTrials = 20;

    // The barrier's share of the merit at first, and at the point where it can no longer be what holds the steps back.
    private const double FirstShare = 0.1;
    private const double LastShare = 1e-7;

    /// <summary>A step that promises less than this share of the squared residuals has all but reached a minimum.</summary>
    private const double PoorPromise = 1e-3;

    private const double FirstDamping = 1e-4;
    private const double LeastDamping = 1e-9;

    private readonly Iterate iterate;
    private readonly double[] met;

    /// <summary>The residuals are divided by this, which makes the largest multiplier about 1.</summary>
    private readonly double softness;
    private double share = FirstShare, damping = FirstDamping;

    public Restoration(Iterate iterate)
    {
        this.iterate = iterate;
        met = new double[iterate.Program.Rows];
        softness = Dense.MaxAbs(iterate.Here.Residuals);
        FirstViolation = iterate.Here.Violation;
        iterate.Barrier.SetMultipliers(iterate.Here.Point, Weight, most: double.PositiveInfinity);
    }

    public double FirstViolation { get; }

    public int Steps { get; private set; }

    private double Weight => share * SquaresOf(iterate.Here) / Math.Max(1, iterate.Barrier.Count);

    /// <returns>False at a minimum of the violation.</returns>
    public bool Step()
    {
        Steps++;
        var (here, step, weight) = (iterate.Here, iterate.Step, Weight);
        Dense.Scale(iterate.Multipliers, 1 / softness, here.Residuals);
        iterate.SumForces(costWeight: 0);
        iterate.Program.Curve(costWeight: 0, iterate.Multipliers);
        iterate.Barrier.AddTo(iterate.Forces, iterate.Stiffness, here.Point, weight);
        if (!iterate.System.FactorAndSolve(iterate.Stiffness, damping, softness, iterate.Forces, met, step))
        {
            return false;
        }

        var slope = Dense.Dot(iterate.Forces, step.Point);
        var isPoor = -slope < PoorPromise * SquaresOf(here);
        if (!Advance(slope, weight) || isPoor)
        {
            share /= 10;
        }

        return share >= LastShare;
    }

    private double SquaresOf(Place place) => Dense.Dot(place.Residuals, place.Residuals) / (2 * softness);

    private bool Advance(double slope, double weight)
    {
        var here = iterate.Here;
        var length = Math.Min(1, Fraction * iterate.Barrier.Along(here.Point, iterate.Step.Point).Reach);
        for (var trial = 0; trial < MostTrials && slope < 0; trial++, length /= 2)
        {
            iterate.Try(length, iterate.Step);
            var rise = SquaresOf(iterate.Trial) - SquaresOf(here) + (weight * (iterate.Trial.Wall - here.Wall));
            if (!double.IsNaN(iterate.Trial.Cost) && rise <= SufficientGain * length * slope)
            {
                damping = Math.Max(LeastDamping, trial == 0 ? damping / 5 : damping * (1 << Math.Min(trial, 4)));
                iterate.Accept(iterate.Step, weight, Fraction);
                return true;
            }
        }

        damping *= 100;
        iterate.Refresh();
        return false;
    }
}
