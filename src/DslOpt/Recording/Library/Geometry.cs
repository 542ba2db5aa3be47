using DslOpt.CompilerServices;

namespace DslOpt.Recording;

/// <summary>System.Numerics' Complex, Vector2 and Vector3, part by part. They agree with the library but for rounding.</summary>
internal sealed class Geometry(Arithmetic math)
{
    /// <summary>Whole powers up to this one are products, which stay smooth where the phase jumps.</summary>
    private const int LargestProduct = 16;

    private readonly Heap heap = math.Heap;

    /// <returns>Null if it does not know the member.</returns>
    public Value? CallComplex(string name, Value[] arguments)
    {
        math.NoteOtherRounding(TypeCode.Double);
        var operands = Array.ConvertAll(arguments, PartsOf);
        if (Calculate(name, operands) is var (real, imaginary))
        {
            return heap.Bundle(BundleKind.Complex, real, imaginary);
        }

        return (name, operands) switch
        {
            ("get_Magnitude" or "Abs", [var z]) => math.Hypot(z.Re, z.Im),
            ("get_Phase", [var z]) => Phase(z),
            _ => null,
        };
    }

    /// <returns>Null if it does not know the member.</returns>
    public Value? CallVector(string name, Value[] arguments)
    {
        math.NoteOtherRounding(TypeCode.Single);
        return (name, arguments) switch
        {
            ("op_Addition" or "Add", [var a, var b]) => Zip(a, b, math.Add),
            ("op_Subtraction" or "Subtract", [var a, var b]) => Zip(a, b, math.Subtract),
            ("op_Multiply" or "Multiply", [var a, var b]) => Zip(a, b, math.Multiply),
            ("op_Division" or "Divide", [var a, var b]) => Zip(a, b, math.Divide),
            ("op_UnaryNegation" or "Negate", [var a]) => Zip(a, a, (part, _) => math.Negate(part)),
            ("Dot", [var a, var b]) => Dot(a, b),
            ("LengthSquared", [var a]) => Dot(a, a),
            ("Length", [var a]) => math.Call(MathFunction.Sqrt, Dot(a, a)),
            ("DistanceSquared", [var a, var b]) => CallVector("LengthSquared", [Zip(a, b, math.Subtract)]),
            ("Distance", [var a, var b]) => CallVector("Length", [Zip(a, b, math.Subtract)]),
            ("Normalize", [var a]) => Zip(a, math.Call(MathFunction.Sqrt, Dot(a, a)), math.Divide),
            ("Cross", [{ Target: Bundle { Slots.Length: 3 } a }, { Target: Bundle b }]) => Cross(a.Slots, b.Slots),
            _ => null,
        };
    }

    private Parts? Calculate(string name, Parts[] operands) => (name, operands) switch
    {
        ("op_Implicit" or "op_Explicit", [var z]) => z,
        ("op_Addition" or "Add", [var a, var b]) => new(math.Add(a.Re, b.Re), math.Add(a.Im, b.Im)),
        ("op_Subtraction" or "Subtract", [var a, var b]) => new(math.Subtract(a.Re, b.Re), math.Subtract(a.Im, b.Im)),
        ("op_Multiply" or "Multiply", [var a, var b]) => Multiply(a, b),
        ("op_Division" or "Divide", [var a, var b]) => Divide(a, b),
        ("op_UnaryNegation" or "Negate", [var z]) => new(math.Negate(z.Re), math.Negate(z.Im)),
        ("Conjugate", [var z]) => z with { Im = math.Negate(z.Im) },
        ("Reciprocal", [var z]) => Divide(PartsOf(Value.Of(1.0)), z),
        ("FromPolarCoordinates", [var size, var phase]) => Polar(size.Re, phase.Re),
        ("Exp", [var z]) => Exp(z),
        ("Log", [var z]) => Log(z),
        ("Sqrt", [var z]) => Polar(math.Call(MathFunction.Sqrt, math.Hypot(z.Re, z.Im)), math.Divide(Phase(z), Value.Of(2.0))),
        ("Pow", [var z, var power]) => Power(z, power),
        ("Sin", [var z]) =>
            new(Product(MathFunction.Sin, z.Re, MathFunction.Cosh, z.Im), Product(MathFunction.Cos, z.Re, MathFunction.Sinh, z.Im)),
        ("Cos", [var z]) => Calculate("Cosh", [new(math.Negate(z.Im), z.Re)]),
        ("Sinh", [var z]) =>
            new(Product(MathFunction.Sinh, z.Re, MathFunction.Cos, z.Im), Product(MathFunction.Cosh, z.Re, MathFunction.Sin, z.Im)),
        ("Cosh", [var z]) =>
            new(Product(MathFunction.Cosh, z.Re, MathFunction.Cos, z.Im), Product(MathFunction.Sinh, z.Re, MathFunction.Sin, z.Im)),
        ("Tan", [_]) => Divide(Calculate("Sin", operands)!.Value, Calculate("Cos", operands)!.Value),
        ("Tanh", [_]) => Divide(Calculate("Sinh", operands)!.Value, Calculate("Cosh", operands)!.Value),
        _ => null,
    };

    private static bool IsZero(Value part) => !part.IsSymbol && part.Double == 0;

    private Parts PartsOf(Value z) =>
        z.IsNumber ? new(math.Convert(z, TypeCode.Double), Value.Of(0.0)) : new(z.As<Bundle>().Slots[0], z.As<Bundle>().Slots[1]);

    private Value Phase(Parts z) => math.Call(MathFunction.Atan2, z.Im, z.Re);

    private Value Product(MathFunction first, Value x, MathFunction second, Value y) =>
        math.Multiply(math.Call(first, x), math.Call(second, y));

    /// <summary>A part that is plainly 0 brings no term.</summary>
    private Value Times(Value x, Value y) => IsZero(x) || IsZero(y) ? Value.Of(0.0) : math.Multiply(x, y);

    private Parts Multiply(Parts a, Parts b) =>
        new(math.Subtract(Times(a.Re, b.Re), Times(a.Im, b.Im)), math.Add(Times(a.Im, b.Re), Times(a.Re, b.Im)));

    private Parts Divide(Parts a, Parts b)
    {
        if (IsZero(b.Im))
        {
            return new(math.Divide(a.Re, b.Re), math.Divide(a.Im, b.Re));
        }

        var size = math.Add(Times(b.Re, b.Re), Times(b.Im, b.Im));
        return Divide(Multiply(a, b with { Im = math.Negate(b.Im) }), PartsOf(size));
    }

    private Parts Polar(Value size, Value phase) =>
        new(math.Multiply(size, math.Call(MathFunction.Cos, phase)), math.Multiply(size, math.Call(MathFunction.Sin, phase)));

    private Parts Exp(Parts z) => Polar(math.Call(MathFunction.Exp, z.Re), z.Im);

    private Parts Log(Parts z) => new(math.Call(MathFunction.Log, math.Hypot(z.Re, z.Im)), Phase(z));

    private Parts Power(Parts z, Parts power)
    {
        if (!IsZero(power.Im))
        {
            return Exp(Multiply(power, Log(z)));
        }

        return !power.Re.IsSymbol && power.Re.Double is >= 1 and <= LargestProduct and var times && double.IsInteger(times)
            ? Enumerable.Repeat(z, (int)times).Aggregate(Multiply)
            : Polar(math.Call(MathFunction.Pow, math.Hypot(z.Re, z.Im), power.Re), math.Multiply(power.Re, Phase(z)));
    }

    /// <summary>Either operand may be one number for all parts.</summary>
    private Value Zip(Value a, Value b, Func<Value, Value, Value> operation)
    {
        static Value Part(Value vector, int k) => vector.IsNumber ? vector : vector.As<Bundle>().Slots[k];

        var length = (a.IsNumber ? b : a).As<Bundle>().Slots.Length;
        return heap.Bundle(BundleKind.Vector, [.. Enumerable.Range(0, length).Select(k => operation(Part(a, k), Part(b, k)))]);
    }

    private Value Dot(Value a, Value b) => Zip(a, b, math.Multiply).As<Bundle>().Slots.Aggregate(math.Add);

    private Value Cross(Value[] a, Value[] b)
    {
        Value Part(int i, int j) => math.Subtract(math.Multiply(a[i], b[j]), math.Multiply(a[j], b[i]));

        return heap.Bundle(BundleKind.Vector, Part(1, 2), Part(2, 0), Part(0, 1));
    }

    private readonly record struct Parts(Value Re, Value Im);
}
