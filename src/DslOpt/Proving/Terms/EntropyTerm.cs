using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>x · log x for a column from 0 on. It is convex, with its least value at 1/e. At 0 it tends to 0, but is NaN.</summary>
internal sealed class EntropyTerm(int result, int argument) : CurveTerm(result, argument)
{
    protected override double Value(double x) => x == 0 ? 0 : x * Math.Log(x);

    /// <summary>Near 1/e the sum cancels, but a tangent with that slope is off by only the square of the slope's error.</summary>
    protected override double Slope(double x) => 1 + Math.Log(x);

    protected override Interval Over(Interval x)
    {
        if (x.IsEmpty)
        {
            return x;
        }

        var hull = Interval.Of(Value(x.Low)).Hull(Interval.Of(Value(x.High)));
        return Unrounded(x.Contains(1 / Math.E) ? hull.Hull(Interval.Of(-1 / Math.E)) : hull).OrNaN(x.MayBeNaN || x.HasZero);
    }

    protected override int Bend(Interval x) => 1;

    protected override Interval Slopes(Interval x) => Interval.NaN;

    /// <summary>It has no inverse in closed form, and its tangents narrow the argument in the relaxation.</summary>
    protected override void NarrowArgument(Ranges ranges, Interval result)
    {
    }
}
