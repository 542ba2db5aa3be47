using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Recording;

/// <summary>What else is known of a node's values.</summary>
[Flags]
internal enum Traits : byte
{
    None = 0,
    Whole = 1,

    /// <summary>It is 1 or 0, and stands for true or false.</summary>
    Truth = 2,
    MayBeNaN = 4,
    MayBeMinusZero = 8,
}

/// <summary>The least and the greatest value of a node, NaN apart.</summary>
internal readonly record struct Bounds(double Least, double Most, Traits Traits = Traits.Whole)
{
    public static Bounds Unknown => new(double.NegativeInfinity, double.PositiveInfinity, Traits.MayBeNaN | Traits.MayBeMinusZero);

    public double Size => Math.Max(-Least, Most);

    public bool HasZero => Least <= 0 && Most >= 0;

    public bool Has(Traits trait) => (Traits & trait) != 0;

    public bool IsWithin(double least, double most) => Least >= least && Most <= most && !Has(Traits.MayBeNaN);
}

/// <summary>
/// What each node can be within the variables' bounds, found when first asked for. The ranges hold the values as they are computed, so
/// nothing is rounded outwards. They end loops over a whole variable, and spare the graph its tests for overflow.
/// </summary>
internal sealed partial class Ranges(GraphBuilder graph, Func<int, Bounds> boundsOfInput)
{
    /// <summary>2⁵³: a double holds every whole number up to here.</summary>
    public const double LargestWhole = 9_007_199_254_740_992;

    private const Traits Doubts = Traits.MayBeNaN | Traits.MayBeMinusZero;

    private static readonly Bounds OfTruth = new(0, 1, Traits.Whole | Traits.Truth);

    private readonly Dictionary<int, Bounds> declared = [];
    private readonly List<Bounds> found = [];
    private readonly Stack<int> pending = [];

    /// <summary>For each node, its place in <see cref="found"/> plus 1, or 0 while nothing has needed its range.</summary>
    private int[] places = [];

    /// <summary>The values of a slot that has a list of them, else null.</summary>
    public Func<int, double[]?> ListOfInput { get; init; } = _ => null;

    public static Bounds Of(double number)
    {
        if (double.IsNaN(number))
        {
            return Bounds.Unknown;
        }

        var own = double.IsInteger(number) ? Traits.Whole : Traits.None;
        return new(number, number, number == 0 && double.IsNegative(number) ? own | Traits.MayBeMinusZero : own);
    }

    /// <summary>What holds for every design. Nothing that a path has found out goes in, since other paths share the node.</summary>
    public Bounds Everywhere(int node)
    {
        if (!IsFound(node))
        {
            // Every test asks, and most models need no other range.
            if (graph[node].IsTruth)
            {
                return OfTruth;
            }

            FindWithOperands(node);
        }

        return found[places[node] - 1];
    }

    /// <summary>Says what a new unknown or output of a block can be, where that is not just any number.</summary>
    public void Declare(int node, Bounds bounds) => declared[node] = bounds;

    public bool IsTruth(int node) => graph[node] switch
    {
        // The position at which a loop was left is such a choice, and asking would find the range of every exit before it.
        { Op: Op.Select } choice when IsOtherThanBit(choice.B) || IsOtherThanBit(choice.C) => false,
        { Op: Op.Select or Op.Input } => Everywhere(node).Has(Traits.Truth),
        var other => other.IsTruth,
    };

    /// <summary>A node plus 0. The sign of a zero shows in a division and in Atan2.</summary>
    public int WithoutMinusZero(int node) => Everywhere(node).Has(Traits.MayBeMinusZero) ? graph.AddZero(node) : node;

    private static Bounds Hull(Bounds a, Bounds b) => new(
        Math.Min(a.Least, b.Least), Math.Max(a.Most, b.Most), (a.Traits & b.Traits & Traits.Whole) | ((a.Traits | b.Traits) & Doubts));

    /// <summary>The range of an operation that rises or falls all the way along each operand.</summary>
    private static Bounds AtCorners(Node node, Bounds a, Bounds b)
    {
        var (first, second) = (node.Apply(a.Least, b.Least), node.Apply(a.Least, b.Most));
        var (third, fourth) = (node.Apply(a.Most, b.Least), node.Apply(a.Most, b.Most));
        var least = Math.Min(Math.Min(first, second), Math.Min(third, fourth));
        var most = Math.Max(Math.Max(first, second), Math.Max(third, fourth));
        return double.IsNaN(least) ? Bounds.Unknown : new(least, most, Traits.None);
    }

    private static Bounds OfCall(Node node, Bounds a, Bounds b)
    {
        var corners = AtCorners(node, a, b);
        var ifInfinite = double.IsFinite(a.Size) ? Traits.None : Traits.MayBeNaN;
        return node.Function switch
        {
            MathFunction.Abs or MathFunction.Cosh when a.HasZero => corners with { Least = node.Apply(0, 0) },
            MathFunction.Sqrt when a is { Least: < 0, Most: >= 0 } => new(0, Math.Sqrt(a.Most), Traits.MayBeNaN),
            MathFunction.Sin or MathFunction.Cos => new(-1, 1, ifInfinite),
            MathFunction.Atan2 => new(-Math.PI, Math.PI, Traits.None),
            MathFunction.Remainder when !b.HasZero => OfRemainder(a, b) with { Traits = ifInfinite },
            MathFunction.Pow when a.Least > 0 || (a.Least == 0 && b.Least > 0) || IsOddPower(b) => corners,
            MathFunction.Pow when IsWholePower(b) => corners with { Least = a.HasZero ? 0 : corners.Least },
            MathFunction.Pow or MathFunction.Tan or MathFunction.Remainder => Bounds.Unknown,
            _ => corners,
        };
    }

    private static bool IsWholePower(Bounds exponent) =>
        exponent.Least == exponent.Most && exponent.Least > 0 && exponent.Has(Traits.Whole);

    private static bool IsOddPower(Bounds exponent) => IsWholePower(exponent) && double.IsOddInteger(exponent.Least);

    private static Bounds OfRemainder(Bounds a, Bounds b)
    {
        var largest = a.Has(Traits.Whole) && b.Has(Traits.Whole) ? b.Size - 1 : b.Size;
        return new(Math.Max(Math.Min(a.Least, 0), -largest), Math.Min(Math.Max(a.Most, 0), largest));
    }

    private static Bounds OfArithmetic(Node node, Bounds a, Bounds b) => node.Op switch
    {
        Op.Call => OfCall(node, a, b),
        Op.Divide when b.HasZero => Bounds.Unknown,
        Op.Multiply when (a.HasZero && !double.IsFinite(b.Size)) || (b.HasZero && !double.IsFinite(a.Size)) => Bounds.Unknown,
        Op.Square when a.HasZero => AtCorners(node, a, b) with { Least = 0 },
        Op.Wrap => new(int.MinValue, int.MaxValue, Traits.None),
        _ => AtCorners(node, a, b),
    };

    private static bool IsWhole(Node node, Bounds a, Bounds b) => node switch
    {
        { Op: Op.Call } when MathFunctions.IsStep(node.Function) => true,
        { Op: Op.Divide } => false,
        { Op: Op.Call } when !MathFunctions.IsKink(node.Function) && node.Function != MathFunction.Remainder => false,
        _ => a.Has(Traits.Whole) && b.Has(Traits.Whole),
    };

    private static bool MayBeMinusZero(Node node, Bounds a, Bounds b) => node switch
    {
        { Op: Op.Add } => a.Has(Traits.MayBeMinusZero) && b.Has(Traits.MayBeMinusZero),
        { Op: Op.Subtract or Op.Wrap } => a.Has(Traits.MayBeMinusZero),
        { Op: Op.Square } or { Op: Op.Call, Function: MathFunction.Abs or MathFunction.Exp } => false,
        { Op: Op.Negate } => true,
        { Op: Op.Call, Function: MathFunction.Min or MathFunction.Max } => (a.Traits | b.Traits).HasFlag(Traits.MayBeMinusZero),
        _ => (a.Traits | b.Traits).HasFlag(Traits.MayBeMinusZero) || a.Least < 0 || b.Least < 0,
    };

    private bool IsBit(int node) => node == graph.True || node == graph.False;

    private bool IsOtherThanBit(int node) => graph[node].Op == Op.Constant && !IsBit(node);

    private bool IsFound(int node) => node < places.Length && places[node] > 0;

    /// <summary>A loop can chain any number of operations, so this keeps its own stack.</summary>
    private void FindWithOperands(int wanted)
    {
        if (wanted >= places.Length)
        {
            Array.Resize(ref places, 2 * graph.Count);
        }

        for (pending.Push(wanted); pending.TryPeek(out var number);)
        {
            var waiting = pending.Count;
            if (!IsFound(number))
            {
                AskForOperands(number);
            }

            if (pending.Count == waiting && !IsFound(pending.Pop()))
            {
                found.Add(Find(number));
                places[number] = found.Count;
            }
        }
    }

    private void AskForOperands(int number)
    {
        var node = graph[number];
        for (var place = 0; node.Op == Op.Lookup && place < node.C; place++)
        {
            AskFor(graph.EntryOf(number, place));
        }

        var readsOperands = !node.IsTruth && node.Op is not (Op.Lookup or Op.Block or Op.Output);
        for (var k = 0; readsOperands && k < node.Arity; k++)
        {
            AskFor(node.Operand(k));
        }
    }

    private void AskFor(int node)
    {
        if (!IsFound(node) && !graph[node].IsTruth)
        {
            pending.Push(node);
        }
    }

    private Bounds Find(int number)
    {
        var node = graph[number];
        if (graph.IsConstant(number, out var constant))
        {
            return Of(constant);
        }

        return node.Op switch
        {
            Op.Input => boundsOfInput(number),
            Op.Block => new(0, 1),
            Op.Output or Op.Unknown => declared.GetValueOrDefault(number, Bounds.Unknown),
            _ when node.IsTruth => OfTruth,
            Op.Select => OfSelect(node),
            Op.Lookup => OfLookup(number, node.C),
            _ => OfOperation(node, Everywhere(node.A), node.B < 0 ? Of(0) : Everywhere(node.B)),
        };
    }

    private static Bounds OfOperation(Node node, Bounds a, Bounds b)
    {
        var bounds = OfArithmetic(node, a, b);
        var traits = (bounds.Traits | a.Traits | b.Traits) & Traits.MayBeNaN;
        traits |= IsWhole(node, a, b) ? Traits.Whole : Traits.None;
        traits |= bounds.HasZero && MayBeMinusZero(node, a, b) ? Traits.MayBeMinusZero : Traits.None;
        return bounds with { Traits = traits };
    }

    private Bounds OfSelect(Node node)
    {
        var whenTrue = Everywhere(node.B);
        var rulesOutNaN = graph[node.A] == new Node(Op.Equal, node.B, node.B);
        var hull = Hull(rulesOutNaN ? whenTrue with { Traits = whenTrue.Traits & ~Traits.MayBeNaN } : whenTrue, Everywhere(node.C));
        var isTruth = IsTruth(node.B) ? IsTruth(node.C) || IsBit(node.C) : IsBit(node.B) && IsTruth(node.C);
        return isTruth ? hull with { Traits = Traits.Whole | Traits.Truth } : hull;
    }

    /// <summary>Outside its entries a lookup is NaN, but there the code has thrown.</summary>
    private Bounds OfLookup(int lookup, int entries)
    {
        var hull = Everywhere(graph.EntryOf(lookup, 0));
        for (var place = 0; place < entries; place++)
        {
            hull = Hull(hull, Everywhere(graph.EntryOf(lookup, place)));
        }

        return hull;
    }
}
