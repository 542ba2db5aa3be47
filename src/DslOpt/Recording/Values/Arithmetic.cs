using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Recording;

/// <summary>IL's operators on any values. Data is computed at once, and whatever touches a symbol becomes a node.</summary>
/// <param name="choices">Holds the graph.</param>
/// <param name="throwIf">Notes that the code throws an exception of a type where a truth holds, and goes on where it does not.</param>
internal sealed partial class Arithmetic(Choices choices, Action<int, Type> throwIf)
{
    private readonly GraphBuilder graph = choices.Graph;
    private readonly Ranges ranges = choices.Ranges;
    private readonly ExactDecimals decimals = new(choices.Graph, choices.Ranges);
    private Fidelity fidelity;

    public Fidelity Fidelity => choices.HasLongDecimal && fidelity < Fidelity.Double ? Fidelity.Double : fidelity;

    /// <param name="kind">Of a number that the class reaches by other steps than the graph.</param>
    /// <param name="ofDouble">What that comes to, unless it is a float.</param>
    public void NoteOtherRounding(Kind kind, Fidelity ofDouble = Fidelity.Double)
    {
        var own = kind == Kind.Single ? Fidelity.Single : ofDouble;
        fidelity = own > fidelity ? own : fidelity;
    }

    public Value Add(in Value a, in Value b) => Apply(Operator.Add, a, b);

    public Value Apply(Operator operation, in Value a, in Value b, Modes modes = Modes.None)
    {
        if (a.Kind == Kind.Double && b.Kind == Kind.Double && operation <= Operator.Divide && (a.IsSymbol || b.IsSymbol))
        {
            return choices.ValueOf(Calculate(operation, a, b), Kind.Double);
        }

        var isPlain = a.Kind is >= Kind.Int and <= Kind.Double && b.Kind is >= Kind.Int and <= Kind.Double && !a.IsSymbol && !b.IsSymbol;
        return isPlain ? OnData(operation, a, b, modes) : OnSettled(operation, SettleWhole(a), SettleWhole(b), modes);
    }

    public Value Negate(in Value a) => a switch
    {
        { Kind: Kind.Single or Kind.Double, IsSymbol: false } => Value.Number(-a.Double, a.Kind),
        { IsSymbol: true, IsWhole: false } => choices.ValueOf(graph.Negate(a.Node), a.Kind),
        _ => Apply(Operator.Subtract, Value.Of(0), a),
    };

    /// <summary>A function of <see cref="Math"/>, with a result of the first argument's kind.</summary>
    public Value Call(MathFunction function, in Value a, in Value b = default)
    {
        var hasSecond = b.Kind != Kind.Unset;
        var isUnsure = a.Kind == Kind.Decimal && (Fidelity >= Fidelity.Double || decimals.Of(choices.NodeOf(a)) is null);
        if ((isUnsure && MathFunctions.IsStep(function)) || (a.Kind == Kind.Decimal && function == MathFunction.Remainder))
        {
            // In binary, 0.29 times 100 is just below 29.
            throw new UnreadException(new("rounds a decimal that depends on the variables", "round a double") { MayYieldToCases = true });
        }

        var isExact = MathFunctions.IsStep(function) || MathFunctions.IsKink(function)
            || function is MathFunction.Sqrt or MathFunction.Remainder;
        if (a.Kind == Kind.Single && !isExact)
        {
            NoteOtherRounding(a.Kind);
        }

        return Rounded(graph.Call(function, choices.NodeOf(a), hasSecond ? choices.NodeOf(b) : -1), a.Kind);
    }

    private static Kind KindOfResult(Operator operation, in Value a, in Value b) =>
        operation is Operator.ShiftLeft or Operator.ShiftRight || a.Kind > b.Kind ? a.Kind : b.Kind;

    private Value SettleWhole(in Value value) => value.IsWhole || value.Kind == Kind.Pick ? choices.Settle(value) : value;

    private Value OnData(Operator operation, in Value a, in Value b, Modes modes)
    {
        try
        {
            return DataArithmetic.Apply(operation, modes, a, b, KindOfResult(operation, a, b));
        }
        catch (ArithmeticException failure)
        {
            throwIf(graph.True, failure.GetType());
            throw;
        }
    }

    private Value OnSettled(Operator operation, Value a, Value b, Modes modes)
    {
        if (!a.IsNumber || !b.IsNumber)
        {
            return OnObjects(operation, a, b, modes);
        }

        var kind = KindOfResult(operation, a, b);
        if (!a.IsSymbol && !b.IsSymbol && kind != Kind.Decimal)
        {
            return OnData(operation, a, b, modes);
        }

        if (operation >= Operator.Equal)
        {
            return choices.Truth(Compare(operation, a, b, modes.HasFlag(Modes.Unsigned)));
        }

        if (kind <= Kind.Long)
        {
            return OnWholes(operation, a, b, kind, modes);
        }

        if (operation == Operator.Remainder)
        {
            return Call(MathFunction.Remainder, a, b);
        }

        return kind == Kind.Decimal ? OnDecimals(operation, a, b) : Rounded(Calculate(operation, a, b), kind);
    }

    private Value OnDecimals(Operator operation, in Value a, in Value b)
    {
        if (decimals.Calculate(operation, choices.NodeOf(a), choices.NodeOf(b)) is { } exact)
        {
            return choices.ValueOf(exact, Kind.Decimal);
        }

        NoteOtherRounding(Kind.Decimal);
        return choices.ValueOf(Calculate(operation, a, b), Kind.Decimal);
    }

    private Value OnObjects(Operator operation, Value a, Value b, Modes modes)
    {
        var cannotThrow = !modes.HasFlag(Modes.Checked) && operation is not (Operator.Divide or Operator.Remainder);
        if (a.Kind == Kind.Pick && cannotThrow)
        {
            return choices.Map(a, option => Apply(operation, option, b, modes));
        }

        if (b.Kind == Kind.Pick && cannotThrow)
        {
            return choices.Map(b, option => Apply(operation, a, option, modes));
        }

        // Only a test against null compares references by size.
        var areObjects = a.Kind is Kind.Reference or Kind.Address && b.Kind is Kind.Reference or Kind.Address;
        if (areObjects && (operation is Operator.Equal or Operator.NotEqual || (operation == Operator.Greater && b.IsNull)))
        {
            return Value.Of(a.IsSame(b) == (operation == Operator.Equal));
        }

        // The compiler fills a stackalloc through offsets in bytes.
        if (operation == Operator.Add && a is { Kind: Kind.Address, Target: Store { Shape.Type.IsPointer: true } block })
        {
            return Value.Address(block, a.Cell + b.Int);
        }

        throw (b.Kind == Kind.Poison || a.IsNumber ? b : a).Unexpected("a number");
    }

    private int Calculate(Operator operation, in Value a, in Value b)
    {
        var (x, y) = (choices.NodeOf(a), choices.NodeOf(b));
        return operation switch
        {
            Operator.Add when x == graph.False || y == graph.False => ranges.WithoutMinusZero(x == graph.False ? y : x),
            Operator.Add => graph.Add(x, y),
            Operator.Subtract => graph.Subtract(x, y),
            Operator.Multiply => graph.Multiply(x, y),
            _ => graph.Divide(x, y),
        };
    }

    private Value Rounded(int node, Kind kind) => choices.ValueOf(kind == Kind.Single ? graph.Single(node) : node, kind);
}
