using DslOpt.Graphs;

namespace DslOpt.Recording;

// What the tests on the path that is being followed say of truths and whole numbers.
internal sealed partial class Ranges
{
    /// <summary>How far a conjunction is looked into. The tests of one condition in the source lie within it.</summary>
    private const int DepthOfLogic = 3;

    /// <summary>The bounds stay boxed, as the logs of the paths hold them.</summary>
    private readonly Dictionary<int, object> narrowed = [];

    private readonly List<(int Node, Bounds Bounds)> consequences = [];

    /// <summary>The range of a node on this path.</summary>
    public Bounds Here(int node)
    {
        var bounds = Everywhere(node);
        if (narrowed.Count == 0 || !bounds.Has(Traits.Whole))
        {
            return bounds;
        }

        var (root, offset) = Unshifted(node);
        return narrowed.GetValueOrDefault(root) is Bounds known
            ? bounds with { Least = Math.Max(bounds.Least, known.Least + offset), Most = Math.Min(bounds.Most, known.Most + offset) }
            : bounds;
    }

    public Bounds Of(in Value number) => number.IsSymbol ? Here(number.Node) : Of(number.Double);

    /// <summary>A whole number as another plus a constant.</summary>
    public (int Root, double Offset) Unshifted(int node) =>
        graph[node] is { Op: Op.Add } sum && graph.IsConstant(sum.B, out var offset) && IsExact(node) && IsExact(sum.A)
            ? (sum.A, offset)
            : (node, 0);

    /// <summary>Sets a node's narrowed range, or removes it.</summary>
    /// <returns>The one before.</returns>
    public object? Exchange(int node, object? bounds)
    {
        narrowed.Remove(node, out var before);
        if (bounds is not null)
        {
            narrowed[node] = bounds;
        }

        return before;
    }

    /// <summary>Whether a truth holds on this path, or null if that depends on the design.</summary>
    /// <param name="truth">The node.</param>
    /// <param name="byBoundsOfReals">Whether to ask the ranges of real numbers too. A comparison that they decide has no margin.</param>
    /// <param name="depth">How far to look into logic.</param>
    public bool? Decide(int truth, bool byBoundsOfReals = false, int depth = DepthOfLogic)
    {
        if (graph.IsConstant(truth, out var constant))
        {
            return constant != 0;
        }

        if (narrowed.TryGetValue(truth, out var fact) && fact is Bounds known && known.Least == known.Most)
        {
            return known.Least != 0;
        }

        var node = graph[truth];
        return node.Op switch
        {
            Op.Not => !Decide(node.A, byBoundsOfReals, depth),
            Op.And when depth > 0 => Decide(node.A, byBoundsOfReals, depth - 1) & Decide(node.B, byBoundsOfReals, depth - 1),
            Op.Or when depth > 0 => Decide(node.A, byBoundsOfReals, depth - 1) | Decide(node.B, byBoundsOfReals, depth - 1),
            Op.Less or Op.LessOrEqual or Op.Equal when byBoundsOfReals || AreExact(node) => Decide(node.Op, node.A, node.B),
            _ => null,
        };
    }

    public bool? Decide(Op comparison, int left, int right)
    {
        var (a, b) = (Here(left), Here(right));
        var (holds, fails) = comparison switch
        {
            Op.Equal => (left == right || (a.Least == b.Most && a.Most == b.Least), a.Most < b.Least || a.Least > b.Most),
            Op.Less => (a.Most < b.Least, left == right || a.Least >= b.Most),
            _ => (left == right || a.Most <= b.Least, a.Least > b.Most),
        };
        return fails ? false : holds && !(a.Traits | b.Traits).HasFlag(Traits.MayBeNaN) ? true : null;
    }

    /// <summary>The ranges that follow from a truth. The list is valid until the next call.</summary>
    public List<(int Node, Bounds Bounds)> Consequences(int truth, bool holds)
    {
        consequences.Clear();
        Conclude(truth, holds, DepthOfLogic);
        return consequences;
    }

    private bool IsExact(int node) =>
        Everywhere(node) is var bounds && bounds.Has(Traits.Whole) && bounds.IsWithin(-LargestWhole, LargestWhole);

    private bool AreExact(Node comparison) => IsExact(comparison.A) && IsExact(comparison.B);

    private void Conclude(int truth, bool holds, int depth)
    {
        var node = graph[truth];
        if (node.Op == Op.Not)
        {
            Conclude(node.A, !holds, depth);
            return;
        }

        consequences.Add((truth, Of(holds ? 1 : 0)));
        if (depth > 0 && node.Op == (holds ? Op.And : Op.Or))
        {
            Conclude(node.A, holds, depth - 1);
            Conclude(node.B, holds, depth - 1);
        }
        else if (node.Op is Op.Less or Op.LessOrEqual or Op.Equal && AreExact(node))
        {
            ConcludeFromComparison(node, holds);
        }
    }

    private void ConcludeFromComparison(Node comparison, bool holds)
    {
        var (a, b) = (Here(comparison.A), Here(comparison.B));
        if (comparison.Op == Op.Equal)
        {
            Narrow(comparison.A, holds ? b : Without(a, b));
            Narrow(comparison.B, holds ? a : Without(b, a));
            return;
        }

        var gap = comparison.Op == Op.Less == holds ? 1 : 0;
        var (lesser, greater) = holds ? (comparison.A, comparison.B) : (comparison.B, comparison.A);
        Narrow(lesser, new(double.NegativeInfinity, (holds ? b : a).Most - gap));
        Narrow(greater, new((holds ? a : b).Least + gap, double.PositiveInfinity));
    }

    private static Bounds Without(Bounds range, Bounds single) => single.Least < single.Most
        ? range
        : new(range.Least + (range.Least == single.Least ? 1 : 0), range.Most - (range.Most == single.Most ? 1 : 0));

    private void Narrow(int node, Bounds limits)
    {
        var (root, offset) = Unshifted(node);
        var earlier = consequences.FindLastIndex(fact => fact.Node == root);
        var before = earlier < 0 ? Here(root) : consequences[earlier].Bounds;
        var after = new Bounds(Math.Max(before.Least, limits.Least - offset), Math.Min(before.Most, limits.Most - offset));
        if (after.Least <= after.Most && (after.Least > before.Least || after.Most < before.Most))
        {
            consequences.Add((root, after));
        }
    }
}
