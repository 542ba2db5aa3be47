using System.ComponentModel;

namespace DslOpt.CompilerServices;

/// <summary>The margins of the early returns that a <see cref="bool"/> member has passed, which bound the margin of its result.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct VerdictTrail
{
    private Verdict? nearestFailure;
    private Verdict? nearestSuccess;

    /// <summary>The verdict of the last early return.</summary>
    public Verdict Last { get; private set; }

    /// <summary>Whether <c>if (…) return false;</c> is taken, given the verdict that it is not.</summary>
    public bool Fails(Verdict goesOn)
    {
        Last = goesOn;
        if (goesOn.Margin >= 0)
        {
            nearestFailure = nearestFailure is { } earlier ? earlier & goesOn : goesOn;
        }

        return goesOn.Margin < 0;
    }

    /// <summary>Whether <c>if (…) return true;</c> is taken, given the verdict that it is.</summary>
    public bool Succeeds(Verdict returns)
    {
        Last = returns;
        if (returns.Margin < 0)
        {
            nearestSuccess = nearestSuccess is { } earlier ? earlier | returns : returns;
        }

        return returns.Margin >= 0;
    }

    /// <summary>A result, no further from changing than an early return on the way was from being taken.</summary>
    public readonly Verdict End(Verdict result) =>
        result.Margin >= 0 ? result & (nearestFailure ?? result) : result | (nearestSuccess ?? result);

    /// <summary>The same for a plain <c>return false</c>, which has no margin of its own.</summary>
    public readonly Verdict Failure() => nearestSuccess ?? Verdict.Of(false);
}
