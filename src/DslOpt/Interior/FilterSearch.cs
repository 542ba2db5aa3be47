namespace DslOpt.Interior;

/// <summary>
/// The line search of Wächter and Biegler, "On the implementation of an interior-point filter line-search algorithm for large-scale
/// nonlinear programming", section 2.3, with their constants. A trial must improve the violation or the merit, against the present
/// point and each one in the filter.
/// </summary>
internal sealed class FilterSearch(Iterate iterate)
{
    // γθ and γφ: the share of the violation by which a trial must improve on one or the other.
    private const double ViolationGain = 1e-5;
    private const double MeritGain = 1e-8;

    // ηφ of Armijo's rule, and sφ and sθ of the rule that says when it applies (equation 19).
    private const double SufficientGain = 1e-8;
    private const double SlopePower = 2.3;
    private const double ViolationPower = 1.1;

    /// <summary>θmax and θmin are the first violation, or 1, times and over this.</summary>
    private const double ViolationSpan = 1e4;

    private const int MostCorrections = 3;
    private const int MostTrials = 30;

    /// <summary>A filter that alone has cut so many steps in a row is stale (section 3.2).</summary>
    private const int MostBlockedSteps = 5;

    private readonly List<(double Violation, double Merit)> filter = [];
    private readonly double[] corrected = new double[iterate.Program.Rows];
    private Direction? correction;
    private double usualViolation, weight, slope;
    private Errors errors;
    private int blockedSteps;
    private bool wasBlocked;

    /// <summary>The length of the last step that was taken.</summary>
    public double Length { get; private set; }

    /// <summary>The last step promised no more than rounding can show.</summary>
    public bool WasNegligible { get; private set; }

    private double Violation => iterate.Here.Violation;

    public void Begin()
    {
        usualViolation = Math.Max(1, Violation);
        blockedSteps = 0;
        Clear();
    }

    public void Clear() => filter.Clear();

    /// <summary>Bars the present point, and all that are worse in both ways.</summary>
    public void BarHere() => filter.Add(((1 - ViolationGain) * Violation, MeritOf(iterate.Here) - (MeritGain * Violation)));

    public bool Admits(Place place)
    {
        var merit = MeritOf(place);
        foreach (var barred in filter)
        {
            if (place.Violation >= barred.Violation && merit >= barred.Merit)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Moves the iterate along its step.</summary>
    /// <returns>False if no length is acceptable.</returns>
    public bool Advance(double barrierWeight, double fraction, in Errors present)
    {
        (weight, errors) = (barrierWeight, present);
        var step = iterate.Step;
        var (wallSlope, reach) = iterate.Barrier.Along(iterate.Here.Point, step.Point);
        slope = Dense.Dot(iterate.Program.Gradient, step.Point) + (weight * wallSlope);
        WasNegligible = Math.Abs(slope) <= errors.CostNoise && Violation <= errors.ViolationNoise;
        wasBlocked = false;
        Length = Math.Min(1, fraction * reach);
        var shortest = ShortestLength();
        for (var trial = 0; trial < MostTrials && (trial == 0 || Length >= shortest); trial++, Length /= 2)
        {
            iterate.Try(Length, step);
            if (IsAcceptable())
            {
                Take(step, Length, fraction);
                return true;
            }

            if (trial == 0 && iterate.Trial.Violation >= Violation && iterate.Trial.Violation > errors.ViolationNoise && Correct(fraction))
            {
                return true;
            }
        }

        return false;
    }

    private double MeritOf(Place place) => place.Cost + (weight * place.Wall);

    /// <summary>The point is feasible enough, and the step promising enough, that the merit alone decides.</summary>
    private bool IsForMerit() =>
        slope < 0 && Violation <= usualViolation / ViolationSpan
        && Length * Math.Pow(-slope, SlopePower) > Math.Pow(Violation, ViolationPower);

    /// <summary>Equation 23.</summary>
    private double ShortestLength()
    {
        const double Safety = 0.05;
        if (slope >= 0)
        {
            return Safety * ViolationGain;
        }

        var forMerit = Violation <= usualViolation / ViolationSpan ? Math.Pow(Violation, ViolationPower) / Math.Pow(-slope, SlopePower) : 1;
        return Safety * Math.Min(Math.Min(ViolationGain, MeritGain * Violation / -slope), forMerit);
    }

    private bool IsAcceptable()
    {
        var trial = iterate.Trial;
        if (double.IsNaN(trial.Cost) || trial.Violation > ViolationSpan * usualViolation)
        {
            return false;
        }

        var rise = MeritOf(trial) - MeritOf(iterate.Here) - errors.CostNoise;
        if (rise <= 0 && trial.Violation <= errors.ViolationNoise)
        {
            return true;
        }

        var improves = IsForMerit()
            ? rise <= SufficientGain * Length * slope
            : trial.Violation <= (1 - ViolationGain) * Violation || rise <= -MeritGain * Violation;
        wasBlocked = improves ? wasBlocked || !Admits(trial) : false;
        return improves && Admits(trial);
    }

    /// <summary>
    /// Solves again with the rows' curvature along the step, which a full step on a curved constraint needs (section 2.4).
    /// </summary>
    private bool Correct(double fraction)
    {
        correction ??= new Direction(iterate.Program.Size, iterate.Program.Rows);
        iterate.Here.Residuals.CopyTo(corrected, 0);
        var length = Length;
        var before = double.PositiveInfinity;
        for (var round = 0; round < MostCorrections && iterate.Trial.Violation < 0.99 * before; round++)
        {
            before = iterate.Trial.Violation;
            Dense.Scale(corrected, length, corrected);
            Dense.Add(corrected, 1, iterate.Trial.Residuals);
            iterate.System.Solve(iterate.Forces, corrected, correction);
            length = Math.Min(1, fraction * iterate.Barrier.Along(iterate.Here.Point, correction.Point).Reach);
            iterate.Try(length, correction);
            if (IsAcceptable())
            {
                Take(correction, length, fraction);
                return true;
            }
        }

        return false;
    }

    private void Take(Direction step, double length, double fraction)
    {
        if (!IsForMerit() && Violation > errors.ViolationNoise)
        {
            BarHere();
        }

        blockedSteps = wasBlocked ? blockedSteps + 1 : 0;
        if (blockedSteps == MostBlockedSteps)
        {
            blockedSteps = 0;
            Clear();
        }

        Dense.Add(iterate.Multipliers, length, step.Multipliers);
        iterate.Accept(step, weight, fraction);
    }
}
