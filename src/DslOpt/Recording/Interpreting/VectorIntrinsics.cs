using System.Numerics;
using DslOpt.CompilerServices;

namespace DslOpt.Recording;

/// <summary>The small vectors of System.Numerics, part by part. Their other members are made of these, or need data.</summary>
internal static class VectorIntrinsics
{
    public static Intrinsic? For(Callee callee)
    {
        var type = callee.Owner.Type;
        if ((type != typeof(Vector2) && type != typeof(Vector3) && type != typeof(Vector4))
            || !Array.TrueForAll(callee.Parameters, own => own == type || own == typeof(float)) || Of(callee) is not { } intrinsic)
        {
            return null;
        }

        return (run, x) => callee.Native?.TryCall(run, x) ?? intrinsic(run, x);
    }

    private static Intrinsic? Of(Callee callee)
    {
        var shape = callee.Owner;
        Value Own(Interpreter run, in Value address) => run.Memory.Load(address, shape);
        Intrinsic Each(Operator operation) => (run, x) => Zip(shape, x[0], x[1], (a, b) => run.Arithmetic.Apply(operation, a, b));
        Intrinsic EachOf(MathFunction function) => (run, x) => Zip(shape, x[0], x[^1], (a, b) => Call(run, function, a, b));

        return callee.Name switch
        {
            "Create" => (_, x) => x.Length == 1 ? Zip(shape, x[0], x[0], (a, _) => a) : Value.Struct([.. x]),
            "op_Addition" or "Add" => Each(Operator.Add),
            "op_Subtraction" or "Subtract" => Each(Operator.Subtract),
            "op_Multiply" or "Multiply" => Each(Operator.Multiply),
            "op_Division" or "Divide" => Each(Operator.Divide),
            "op_UnaryNegation" or "Negate" => (run, x) => Zip(shape, x[0], x[0], (a, _) => run.Arithmetic.Negate(a)),
            "Abs" => EachOf(MathFunction.Abs),
            "SquareRoot" => EachOf(MathFunction.Sqrt),
            "Min" => EachOf(MathFunction.Min),
            "Max" => EachOf(MathFunction.Max),
            "Dot" => (run, x) => Dot(run, x[0], x[1]),
            "LengthSquared" => (run, x) => Dot(run, Own(run, x[0]), Own(run, x[0])),
            "Length" => (run, x) => Length(run, Own(run, x[0])),
            "DistanceSquared" => (run, x) => Each(Operator.Subtract)(run, x) is { } way ? Dot(run, way, way) : null,
            "Distance" => (run, x) => Length(run, Each(Operator.Subtract)(run, x)!.Value),
            "Normalize" => (run, x) => Each(Operator.Divide)(run, [x[0], Length(run, x[0])]),
            "Lerp" => (run, x) => Lerp(run, shape, x[0], x[1], x[2]),
            "Cross" when shape.Type == typeof(Vector3) => (run, x) => Cross(run, x[0].Parts, x[1].Parts),
            _ => null,
        };
    }

    /// <summary>Either operand may be one number for all parts.</summary>
    private static Value Zip(Shape shape, Value a, Value b, Func<Value, Value, Value> operation) =>
        Value.Struct([.. Enumerable.Range(0, shape.Width).Select(part => operation(Memory.PartOf(a, part), Memory.PartOf(b, part)))]);

    private static Value Call(Interpreter run, MathFunction function, Value a, Value b) =>
        run.Arithmetic.Call(function, a, function >= MathFunction.Min ? b : default);

    private static Value Times(Interpreter run, Value a, Value b)
    {
        // The processor may fuse a product with its sum, and add in another order.
        run.Arithmetic.NoteOtherRounding(Kind.Single);
        return run.Arithmetic.Apply(Operator.Multiply, a, b);
    }

    private static Value Dot(Interpreter run, Value a, Value b) =>
        a.Parts.Zip(b.Parts, (x, y) => Times(run, x, y)).Aggregate((sum, term) => run.Arithmetic.Add(sum, term));

    private static Value Length(Interpreter run, Value a) => run.Arithmetic.Call(MathFunction.Sqrt, Dot(run, a, a));

    private static Value Lerp(Interpreter run, Shape shape, Value from, Value to, Value share)
    {
        var rest = Zip(shape, Value.Of(1f), share, (one, own) => run.Arithmetic.Apply(Operator.Subtract, one, own));
        var (kept, gained) = (Zip(shape, from, rest, (a, b) => Times(run, a, b)), Zip(shape, to, share, (a, b) => Times(run, a, b)));
        return Zip(shape, kept, gained, (a, b) => run.Arithmetic.Add(a, b));
    }

    private static Value Cross(Interpreter run, Value[] a, Value[] b)
    {
        Value Part(int i, int j) => run.Arithmetic.Apply(Operator.Subtract, Times(run, a[i], b[j]), Times(run, a[j], b[i]));

        return Value.Struct(Part(1, 2), Part(2, 0), Part(0, 1));
    }
}
