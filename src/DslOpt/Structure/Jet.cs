using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Structure;

/// <summary>A formula's values and its first two derivatives, over a range of its one argument.</summary>
internal readonly record struct Jet(Interval Value, Interval Slope, Interval Curvature)
{
    private static readonly Interval One = Interval.Of(1), Two = Interval.Of(2);

    public static Jet Unknown => new(Interval.Anything, Interval.Anything, Interval.Anything);

    /// <summary>Its value at 0 if it is a straight line, and else NaN.</summary>
    public Interval Intercept { get; private init; } = Interval.NaN;

    public bool IsStraight => !Intercept.MayBeNaN;

    private bool IsConstant => IsStraight && IsZero(Slope);

    public static Jet operator -(Jet a) => new(-a.Value, -a.Slope, -a.Curvature) { Intercept = -a.Intercept };

    public static Jet operator +(Jet a, Jet b) =>
        new(a.Value + b.Value, a.Slope + b.Slope, a.Curvature + b.Curvature) { Intercept = a.Intercept + b.Intercept };

    public static Jet operator -(Jet a, Jet b) => a + -b;

    public static Jet Of(double constant) => new(Interval.Of(constant), default, default) { Intercept = Interval.Of(constant) };

    /// <summary>The argument itself.</summary>
    public static Jet Over(Interval range) => new(range, One, default) { Intercept = default };

    /// <summary>Any operation but a choice. One that has no derivatives gives only its value.</summary>
    public static Jet Of(Node node, Jet a, Jet b)
    {
        var value = Enclosures.Of(node, a.Value, b.Value);
        return (node.Op, node.Function) switch
        {
            (Op.Add, _) => a + b,
            (Op.Subtract, _) => a - b,
            (Op.Negate, _) => -a,
            (Op.Multiply, _) => Product(a, b, value),
            (Op.Divide, _) => Quotient(a, b, value),
            (Op.Square, _) => Chain(a, value, Two * a.Value, Two),
            (Op.Call, MathFunction.Pow) when b.IsConstant => Power(a, b.Value, value),
            (Op.Call, MathFunction.Pow) when a.IsConstant => Exponential(b, Enclosures.Log(a.Value), value),
            (Op.Call, var function) => Call(function, a, value),
            _ => Unknown with { Value = value },
        };
    }

    private static bool IsZero(Interval x) => x is { Low: 0, High: 0, MayBeNaN: false };

    /// <summary>A derivative that is 0 throughout stays so beside a factor without bounds.</summary>
    private static Interval Times(Interval x, Interval y) => IsZero(x) || IsZero(y) ? default : x * y;

    private static Jet Product(Jet a, Jet b, Interval value) => new(
        value,
        Times(a.Slope, b.Value) + Times(a.Value, b.Slope),
        Times(a.Curvature, b.Value) + (Two * Times(a.Slope, b.Slope)) + Times(a.Value, b.Curvature))
    {
        Intercept = a.IsConstant || b.IsConstant ? a.Intercept * b.Intercept : Interval.NaN,
    };

    private static Jet Quotient(Jet a, Jet b, Interval value)
    {
        if (b.Value.HasZero)
        {
            return Unknown;
        }

        // Between straight lines the argument cancels from a′·b − a·b′, which intervals would not see.
        var slope = a.IsStraight && b.IsStraight
            ? ((a.Slope * b.Intercept) - (a.Intercept * b.Slope)) / b.Value.Square()
            : (a.Slope - Times(value, b.Slope)) / b.Value;
        return new(value, slope, (a.Curvature - (Two * Times(slope, b.Slope)) - Times(value, b.Curvature)) / b.Value)
        {
            Intercept = b.IsConstant ? a.Intercept / b.Value : Interval.NaN,
        };
    }

    private static Jet Power(Jet a, Interval exponent, Interval value)
    {
        // A curve may bend the same way on both sides of a pole.
        if (exponent.Low < 0 && a.Value.HasZero)
        {
            return Unknown;
        }

        var slope = exponent * Functions.Pow(a.Value, exponent - One);
        return Chain(a, value, slope, exponent * (exponent - One) * Functions.Pow(a.Value, exponent - Two));
    }

    private static Jet Exponential(Jet a, Interval rate, Interval value) => Chain(a, value, rate * value, rate.Square() * value);

    private static Jet Call(MathFunction function, Jet a, Interval value)
    {
        var slope = Enclosures.SlopeOf(function, a.Value, value);
        return Chain(a, value, slope, Enclosures.CurvatureOf(function, a.Value, value, slope));
    }

    private static Jet Chain(Jet inner, Interval value, Interval slope, Interval curvature) =>
        new(value, Times(slope, inner.Slope), Times(curvature, inner.Slope.Square()) + Times(slope, inner.Curvature));
}
