using System.ComponentModel;

namespace DslOpt.CompilerServices;

/// <summary>A number that records how it was computed, for derivatives in reverse mode. A constant records nothing.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Traced
{
    private readonly Tape? tape;

    internal Traced(double value, Tape? tape, int step) => (Value, this.tape, Step) = (value, tape, step);

    /// <summary>The number.</summary>
    public double Value { get; }

    /// <summary>Its place on the tape; 0 for a constant.</summary>
    internal int Step { get; }

    /// <summary>A constant.</summary>
    public static implicit operator Traced(double value) => new(value, null, 0);

    /// <summary>The sum.</summary>
    public static Traced operator +(in Traced x, in Traced y) => Record(x.Value + y.Value, x, 1, y, 1);

    /// <summary>The difference.</summary>
    public static Traced operator -(in Traced x, in Traced y) => Record(x.Value - y.Value, x, 1, y, -1);

    /// <summary>The product.</summary>
    public static Traced operator *(in Traced x, in Traced y) => Record(x.Value * y.Value, x, y.Value, y, x.Value);

    /// <summary>The quotient.</summary>
    public static Traced operator /(in Traced x, in Traced y) => Record(x.Value / y.Value, x, 1 / y.Value, y, -x.Value / y.Value / y.Value);

    /// <summary>The negative.</summary>
    public static Traced operator -(in Traced x) => Record(-x.Value, x, -1, default, 0);

    /// <summary>A function of one or two numbers.</summary>
    public static Traced Apply(MathFunction function, in Traced x, in Traced y = default)
    {
        var value = MathFunctions.Value(function, x.Value, y.Value);
        var first = x.tape is null ? 0 : MathFunctions.FirstSlope(function, x.Value, y.Value, value);
        var second = y.tape is null ? 0 : MathFunctions.SecondSlope(function, x.Value, y.Value, value);
        return Record(value, x, first, y, second);
    }

    /// <summary><see cref="Verdict.Settle"/>, keeping the margin's slopes.</summary>
    public static Traced Settle(bool holds, in Traced margin) => new(Verdict.Settle(holds, margin.Value), margin.tape, margin.Step);

    private static Traced Record(double value, in Traced x, double alongX, in Traced y, double alongY) =>
        (x.tape ?? y.tape) is { } tape ? new Traced(value, tape, tape.Record(x.Step, alongX, y.Step, alongY)) : value;
}
