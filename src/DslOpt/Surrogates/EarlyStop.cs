namespace DslOpt.Surrogates;

/// <summary>
/// When a descent under a small budget has done enough. Its last digits cost as many evaluations as its first ones, and only the best
/// descent needs them.
/// </summary>
/// <param name="costSpread">How much the first designs' costs differ.</param>
/// <param name="costToBeat">The cost of the best feasible end so far, or infinity.</param>
/// <param name="givesUpAt">Whether a centre is not worth going on from.</param>
internal sealed class EarlyStop(double costSpread, double costToBeat, Predicate<Observation> givesUpAt)
{
    /// <summary>A gain below this share of the cost, or of its spread if that is less, is left for the last descent.</summary>
    private const double SmallGain = 3e-4;

    /// <summary>A model may be wrong by this many times what it was wrong by at the last step.</summary>
    private const double Distrust = 3;

    public bool GivesUpAt(Observation centre) => givesUpAt(centre);

    /// <summary>Whether a model that has its optimum inside the radius leaves nothing worth another evaluation.</summary>
    /// <param name="cost">What it expects there.</param>
    /// <param name="promise">What it expects the step to gain.</param>
    /// <param name="surprise">By how much it missed the merit at the last step.</param>
    /// <param name="isFeasible">Whether it expects the limits to hold there.</param>
    public bool IsDone(double cost, double promise, double surprise, bool isFeasible)
    {
        var small = SmallGain * Math.Min(Math.Abs(cost), costSpread);
        var hasSettled = isFeasible && promise < small && surprise < Distrust * small;
        var isHopeless = cost - costToBeat > Distrust * (Math.Abs(promise) + surprise);
        return hasSettled || isHopeless;
    }
}
