using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Formulas;

/// <summary>The calls into the framework that formulas may make: <see cref="Math"/> and the simple queries of LINQ.</summary>
internal sealed partial class Reader
{
    /// <summary>All and Any are written out up to this length, because only then does each comparison give a margin.</summary>
    private const int ShortQuantifier = 256;

    private static readonly HashSet<string> UnaryFunctions =
    [
        "Abs", "Sqrt", "Cbrt", "Floor", "Ceiling", "Truncate", "Round", "Exp", "Log", "Log2", "Log10",
        "Sin", "Cos", "Tan", "Asin", "Acos", "Atan", "Sinh", "Cosh", "Tanh", "Asinh", "Acosh", "Atanh",
    ];

    private Value ReadLibraryCall(IInvocationOperation call)
    {
        var method = call.TargetMethod;
        var owner = method.ContainingType.FullName();
        var arguments = call.Arguments.Select(argument => argument.Value).ToList();
        var isInOrder = call.Arguments.Select((argument, i) => argument.Parameter?.Ordinal == i).All(matches => matches);
        var value = owner switch
        {
            "System.Math" or "System.Double" or "System.Int32" when isInOrder && method.IsStatic && method.Parameters.All(parameter =>
                TypeOf(parameter.Type) != NodeType.Object && parameter.Type.TypeKind != TypeKind.Enum) =>
                ReadMath(method, [.. arguments.Select(Number)]) is { } node ? new Scalar(node) : null,
            "System.Linq.Enumerable" when isInOrder => ReadQuery(method, arguments),
            "System.Array" when method.Name == "GetLength" && call.Instance?.Type is IArrayTypeSymbol { Rank: 2 }
                && arguments[0].ConstantValue.Value is int dimension and (0 or 1)
                && Evaluate(call.Instance) is Scalar table => ReadLength(table.Node, dimension),
            _ => null,
        };
        return value ?? throw new UnreadableException($"a call to '{method.ContainingType.Name}.{method.Name}'", call);
    }

    private Scalar ReadLength(Node table, int dimension)
    {
        FaultIf(graph.IsNull(table));
        return new(graph.Length(table, dimension));
    }

    private Node? ReadMath(IMethodSymbol method, Node[] x)
    {
        switch (method.Name, x.Length)
        {
            case ("Abs", 1) when TypeOf(method.ReturnType) == NodeType.Int:
                return WithinInt(graph.Call("Abs", x));
            case (var name, 1) when UnaryFunctions.Contains(name) && TypeOf(method.ReturnType) == NodeType.Real:
            case ("Min" or "Max" or "Pow" or "Atan2", 2):
                return graph.Call(method.Name, x);
            case ("Clamp", 3):
                return Clamp(method, x[0], x[1], x[2]);
            case ("Sign", 1):
                FaultIf(IsNaN(x[0]));
                return graph.Select(
                    graph.Compare(Op.Less, x[0], graph.Int(0)),
                    graph.Int(-1),
                    graph.Select(graph.Compare(Op.Less, graph.Int(0), x[0]), graph.Int(1), graph.Int(0)));
            case ("DegreesToRadians", 1):
                return graph.Arithmetic(Op.Divide, graph.Arithmetic(Op.Multiply, x[0], graph.Constant(Math.PI)), graph.Constant(180));
            case ("RadiansToDegrees", 1):
                return graph.Arithmetic(Op.Divide, graph.Arithmetic(Op.Multiply, x[0], graph.Constant(180)), graph.Constant(Math.PI));
            case ("IsNaN", 1):
                return IsNaN(x[0]);
            case ("IsFinite", 1):
                return graph.Compare(Op.Less, graph.Call("Abs", x), graph.Constant(double.PositiveInfinity));
            default:
                return null;
        }
    }

    /// <summary>
    /// Math.Clamp ignores a bound that is NaN. Since ClampNative was added, double.Clamp gives NaN, and orders -0 below 0.
    /// </summary>
    private Node Clamp(IMethodSymbol method, Node value, Node least, Node most)
    {
        FaultIf(graph.Compare(Op.Less, most, least));
        if (method.ContainingType.SpecialType == SpecialType.System_Double && method.ContainingType.MemberNames.Contains("ClampNative"))
        {
            return graph.Call("Min", graph.Call("Max", value, least), most);
        }

        var (isBelow, isAbove) = (graph.Compare(Op.Less, value, least), graph.Compare(Op.Less, most, value));
        return graph.Select(isBelow, least, graph.Select(isAbove, most, value));
    }

    private Value? ReadQuery(IMethodSymbol method, List<IOperation> arguments)
    {
        if (method.Name == "Range")
        {
            var (first, count) = (Number(arguments[0]), Number(arguments[1]));
            FaultIf(graph.Compare(Op.Less, count, graph.Int(0)));
            return first.IsVarying || count.IsVarying
                ? null
                : new Sequence(graph.ToInt(count), index => graph.Arithmetic(Op.Add, index, graph.ToInt(first)));
        }

        if (method.Name is not ("Select" or "ToArray" or "Sum" or "Average" or "Min" or "Max" or "Count" or "All" or "Any")
            || arguments.Count > 2)
        {
            return null;
        }

        var source = AsSequence(Evaluate(arguments[0]), arguments[0].Type);
        var items = arguments.Count == 1 ? source : Project(source, arguments[1]);
        var type = method.ReturnType;
        return (method.Name, TypeOf(type)) switch
        {
            ("Select", _) => items,
            ("ToArray", _) => NewArray(Elements(items)),
            ("Sum", not NodeType.Object) =>
                Aggregate(items, Zero(type), (sum, item) => Arithmetic(Op.Add, type, isChecked: true, sum, item)),
            ("Average", NodeType.Real) =>
                new Scalar(graph.Arithmetic(
                    Op.Divide,
                    Aggregate(NotEmpty(items), graph.Constant(0), (sum, item) => graph.Arithmetic(Op.Add, sum, item)).Node,
                    items.Length)),
            ("Min" or "Max", NodeType.Real or NodeType.Int) => Extreme(method.Name, NotEmpty(items)),
            ("Count", _) when arguments.Count == 2 =>
                Aggregate(items, graph.Constant(0), (count, hit) =>
                    graph.Arithmetic(Op.Add, count, graph.Select(hit, graph.Int(1), graph.Int(0)))),
            ("All", _) => Aggregate(items, graph.True, graph.And, ShortQuantifier),
            ("Any", _) when arguments.Count == 2 => Aggregate(items, graph.False, graph.Or, ShortQuantifier),
            _ => null,
        };
    }

    private Sequence NotEmpty(Sequence items)
    {
        FaultIf(graph.Compare(Op.Equal, items.Length, graph.Int(0)));
        return items;
    }

    /// <summary>LINQ orders NaN in a way of its own, so that is left to the general path.</summary>
    private Scalar Extreme(string function, Sequence items)
    {
        var extreme = Aggregate(
            items,
            graph.Constant(function == "Min" ? double.PositiveInfinity : double.NegativeInfinity),
            (best, item) => graph.Call(function, best, item));
        DoubtIf(IsNaN(extreme.Node));
        return extreme;
    }

    private Scalar Aggregate(Sequence items, Node seed, Func<Node, Node, Node> combine, int shortLength = ShortLoop)
    {
        var total = NewCell(seed);
        Repeat(graph.Int(0), items.Length, shortLength, index =>
        {
            var item = AsNode(new Scalar(items.At(index)));
            Set(total, combine(cells[total], item));
        });
        return new(cells[total]);
    }

    /// <summary>The lambda runs when an item is asked for, as in LINQ. All and Any stop early, so it must not write.</summary>
    private Sequence Project(Sequence source, IOperation selector)
    {
        var (scope, target) = (frame, (selector as IDelegateCreationOperation)?.Target);
        return new(source.Length, index =>
        {
            var item = new Scalar(source.At(index));
            var before = cells;
            var result = AsNode(target switch
            {
                IAnonymousFunctionOperation lambda =>
                    Call(
                        lambda.Symbol,
                        lambda.Body,
                        new Frame(scope.Receiver, scope),
                        lambda.Symbol.Parameters.Length == 1 ? [item] : [item, new Scalar(index)]),
                IMethodReferenceOperation { Method: { IsStatic: true, Parameters.Length: 1 } method }
                    when method.ContainingType.FullName() == "System.Math" && TypeOf(method.Parameters[0].Type) != NodeType.Object =>
                    new Scalar(ReadMath(method, [item.Node]) ?? throw Unsupported(selector)),
                IMethodReferenceOperation { Method: { IsStatic: true, Parameters.Length: 1, MethodKind: MethodKind.Ordinary } method } =>
                    Inline(method, null, [item]),
                _ => throw Unsupported(selector),
            });
            Step(before.Count / 8);
            return before.All(cell => cell.Key is FaultCell or DoubtCell || cells[cell.Key] == cell.Value)
                ? result
                : throw new UnreadableException("a lambda that writes to a local", selector);
        });
    }
}
