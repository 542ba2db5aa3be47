using System.ComponentModel;
using System.Runtime.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.CompilerServices;

/// <summary>
/// A truth value as a margin: at least 0 is true. Its <c>&amp;&amp;</c> and <c>||</c> stop early, as those of <see cref="bool"/> do.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Verdict
{
    /// <summary>The margin of a strict comparison between equal numbers. Not the least double, as subnormal arithmetic is slow.</summary>
    internal const double JustFails = -1e-300;

    private Verdict(double margin, Comparison? comparison = null) => (Margin, Comparison) = (margin, comparison);

    /// <summary>How far it is from changing.</summary>
    public double Margin { get; }

    /// <summary>The comparison that decides the margin, if one does.</summary>
    internal Comparison? Comparison { get; }

    /// <summary>Both must hold.</summary>
    public static Verdict operator &(Verdict left, Verdict right) => right.Margin < left.Margin ? right : left;

    /// <summary>One must hold.</summary>
    public static Verdict operator |(Verdict left, Verdict right) => right.Margin > left.Margin ? right : left;

    /// <summary>Whether it holds.</summary>
    public static bool operator true(Verdict verdict) => verdict.Margin >= 0;

    /// <summary>Whether it fails.</summary>
    public static bool operator false(Verdict verdict) => verdict.Margin < 0;

    /// <summary>A plain truth value, which no small move changes.</summary>
    public static Verdict Of(bool holds) => new(holds ? double.PositiveInfinity : -1);

    /// <summary>Whether <paramref name="left"/> ≥ <paramref name="right"/> is <paramref name="wanted"/>.</summary>
    public static Verdict GreaterThanOrEqual(double left, double right, bool wanted) =>
        Compared(left >= right, new(left, right, 1), wanted);

    /// <summary>Whether <paramref name="left"/> &gt; <paramref name="right"/> is <paramref name="wanted"/>.</summary>
    public static Verdict GreaterThan(double left, double right, bool wanted) => Compared(left > right, new(left, right, 1), wanted);

    /// <summary>Whether <paramref name="left"/> ≤ <paramref name="right"/> is <paramref name="wanted"/>.</summary>
    public static Verdict LessThanOrEqual(double left, double right, bool wanted) => Compared(left <= right, new(left, right, -1), wanted);

    /// <summary>Whether <paramref name="left"/> &lt; <paramref name="right"/> is <paramref name="wanted"/>.</summary>
    public static Verdict LessThan(double left, double right, bool wanted) => Compared(left < right, new(left, right, -1), wanted);

    /// <summary>Whether <paramref name="left"/> = <paramref name="right"/> is <paramref name="wanted"/>.</summary>
    public static Verdict Equal(double left, double right, bool wanted) => Compared(left == right, new(left, right, 0), wanted);

    /// <summary>A test of a number that is computed once, as in a pattern.</summary>
    public static Verdict Test(double value, Func<double, Verdict> test) => test(value);

    /// <summary>
    /// The least margin of the items. Past the first that fails, it looks only at those of a collection, and only for the margin.
    /// </summary>
    public static Verdict All<T>(IEnumerable<T> items, Func<T, Verdict> test)
    {
        var least = Of(true);
        foreach (var item in items)
        {
            try
            {
                least &= test(item);
            }
            catch (Exception) when (least.Margin < 0)
            {
                // The user's own code would not have come this far.
                break;
            }

            if (least.Margin < 0 && items is not ICollection<T>)
            {
                break;
            }
        }

        return least;
    }

    /// <summary>The margin of the first item that holds, or else the greatest.</summary>
    public static Verdict Any<T>(IEnumerable<T> items, Func<T, Verdict> test)
    {
        Verdict? most = null;
        foreach (var item in items)
        {
            var verdict = test(item);
            most = most is { } earlier ? earlier | verdict : verdict;
            if (verdict.Margin >= 0)
            {
                break;
            }
        }

        return most ?? Of(false);
    }

    /// <summary>Moves <paramref name="margin"/> to the side of 0 that <paramref name="holds"/> names. A failing NaN becomes −∞.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Settle(bool holds, double margin) =>
        holds ? (margin > 0 ? margin : 0) : margin < 0 ? margin : margin >= 0 ? JustFails : double.NegativeInfinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Verdict Compared(bool isTrue, Comparison sides, bool wanted)
    {
        var excess = sides.Value - sides.Limit;
        var margin = sides.Sign == 0 ? -Math.Abs(excess) : sides.Sign * excess;
        Comparison? demanded = wanted ? sides : sides.Sign == 0 ? null : sides with { Sign = -sides.Sign };
        return new(Settle(isTrue == wanted, wanted ? margin : -margin), demanded);
    }
}
