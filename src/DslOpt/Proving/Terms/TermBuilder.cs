using DslOpt.Graphs;
using DslOpt.Intervals;
using DslOpt.Modelling;

namespace DslOpt.Proving;

/// <summary>Turns a graph into columns and terms. This part reads the requirements and flattens the linear operations.</summary>
internal sealed partial class TermBuilder
{
    /// <summary>A longer sum that is used twice becomes a column, so that running totals do not take quadratic room.</summary>
    private const int LongestCopied = 24;

    /// <summary>Twice the relative error of rounding to a float, and the most that it loses near 0.</summary>
    private const double SingleRounding = 1.2e-7, LeastSingle = 2e-45;

    private const double LargestTamePower = 8;

    private readonly Model model;
    private readonly Graph graph;
    private readonly Interval[] ranges;
    private readonly Form?[] forms;
    private readonly int[] columnOfNode;
    private readonly FormSum sum;

    // Of each node: how often it is used, whether only by one linear operation, a member that needs it, and what it can be.
    private readonly int[] uses;
    private readonly bool[] needsForm;
    private readonly string[] members;
    private readonly bool[] isWhole, isCurved, dependsOnReals, mayBeInfinite;

    private int[] pendingNodes = new int[16];
    private Weight[] pendingWeights = new Weight[16];

    /// <summary>The node for which columns are being made.</summary>
    private int current;

    public TermBuilder(Model model, RecordedModel recorded, RecordedRow[] rows, bool hasCost)
    {
        this.model = model;
        graph = recorded.Graph;
        var count = graph.Nodes.Length;
        ranges = new Interval[count];
        forms = new Form[count];
        columnOfNode = new int[count];
        uses = new int[count];
        needsForm = new bool[count];
        members = new string[count];
        isWhole = new bool[count];
        isCurved = new bool[count];
        dependsOnReals = new bool[count];
        mayBeInfinite = new bool[count];
        sum = new FormSum(Columns);
        AddSlots();
        tables = new Tables(graph, Columns);
        Enclosures.Enclose(graph, ranges);
        int[] objectives = hasCost ? [.. Enumerable.Range(0, recorded.Objectives.Length).Where(k => model.Weights[k] != 0)] : [];
        var isFinite = FiniteInCost(objectives.Select(k => recorded.Objectives[k]));
        for (current = graph.Inputs; current < count; current++)
        {
            Interruption.Poll(current);
            Describe(graph.Nodes[current]);
            if (isFinite[current])
            {
                MakeFinite(current);
            }
        }

        var demands = ReadDemands(rows);
        foreach (var k in objectives)
        {
            Need(recorded.Objectives[k], model.Objectives[k].Label.Name, asForm: true);
        }

        CountUses();
        AddImpliedOrders(demands);
        MakeForms();
        RequireOrders();
        foreach (var demand in demands)
        {
            Require(demand);
        }

        Cost = MakeCost(objectives, recorded.Objectives);
    }

    public List<Column> Columns { get; } = [];

    public List<Requirement> Requirements { get; } = [];

    public SumTerm Cost { get; }

    public Interval[] InitialRanges()
    {
        var initial = new Interval[Columns.Count];
        for (var j = 0; j < initial.Length; j++)
        {
            initial[j] = Columns[j] switch
            {
                { Definition: LevelTerm } or { Definition: CompareTerm, Node: < 0 } => new Interval(0, 1),
                { Node: >= 0 and var node } => ranges[node],
                _ => Interval.Anything,
            };
        }

        return initial;
    }

    private static Interval Allowed(Limit[] limits)
    {
        var (low, high) = (double.NegativeInfinity, double.PositiveInfinity);
        foreach (var limit in limits)
        {
            var rounding = limit.Tolerance > 0 ? Weight.Rounding * (Math.Abs(limit.Value) + limit.Tolerance) : 0;
            var end = limit.Value - (limit.Sign * (limit.Tolerance + rounding));
            low = limit.Sign > 0 && end > low ? end : low;
            high = limit.Sign < 0 && end < high ? end : high;
        }

        return new(low, high);
    }

    private void AddSlots()
    {
        for (var slot = 0; slot < graph.Inputs; slot++)
        {
            var axis = model.Axes[slot];
            var grid = axis.IsDiscrete ? new Grid(axis) : null;
            ranges[slot] = new(axis.Min + 0.0, axis.Max + 0.0);
            isWhole[slot] = grid?.IsWhole ?? false;
            dependsOnReals[slot] = grid is null && !axis.IsFixed;
            forms[slot] = Form.Of(slot);
            Columns.Add(new Column { IsSlot = true, HasNoMinusZero = true, Grid = grid, IsWhole = isWhole[slot], Node = slot });
        }
    }

    private List<Demand> ReadDemands(RecordedRow[] rows)
    {
        var demands = new List<Demand>();
        var isRead = new bool[graph.Nodes.Length];
        foreach (var row in rows)
        {
            var member = model.Constraints[row.Constraint].Label.Name;
            var first = demands.Count;
            if (row.Holds < 0)
            {
                demands.Add(new Demand(row.Value, Allowed(row.Limits)) { Exact = row.Limits[0].IsExact ? row.Limits[0] : null });
            }
            else
            {
                ReadTruth(row.Holds, demands, isRead);
            }

            for (var d = first; d < demands.Count; d++)
            {
                Need(demands[d].Node, member, asForm: true);
                Need(demands[d].Minus, member, asForm: true);
            }
        }

        return demands;
    }

    /// <summary>Splits a truth that must hold into its parts, and writes each comparison as a difference where that is the same.</summary>
    private void ReadTruth(int root, List<Demand> demands, bool[] isRead)
    {
        List<int> pending = [root];
        while (pending.Count > 0)
        {
            var truth = pending[^1];
            pending.RemoveAt(pending.Count - 1);
            var node = graph.Nodes[truth];
            if (isRead[truth])
            {
                continue;
            }

            isRead[truth] = true;
            if (node.Op == Op.And)
            {
                pending.Add(node.A);
                pending.Add(node.B);
            }
            else
            {
                demands.Add(AsDifference(node) ?? new Demand(truth, Interval.Of(1)));
            }
        }
    }

    private Demand? AsDifference(Node node)
    {
        var isNegated = node.Op == Op.Not;
        var test = isNegated ? graph.Nodes[node.A] : node;
        if (test.Op is not (Op.Less or Op.LessOrEqual or Op.Equal))
        {
            return null;
        }

        var (x, y) = (ranges[test.A], ranges[test.B]);
        var mayBothBeInfinite = mayBeInfinite[test.A] && mayBeInfinite[test.B];
        if (mayBothBeInfinite || (isNegated && (test.Op == Op.Equal || x.MayBeNaN || y.MayBeNaN)))
        {
            return null;
        }

        var isStrict = test.Op == (isNegated ? Op.LessOrEqual : Op.Less);
        var allowed = new Interval(test.Op == Op.Equal ? 0 : double.NegativeInfinity, 0);
        return new Demand(isNegated ? test.B : test.A, allowed) { Minus = isNegated ? test.A : test.B, IsStrict = isStrict };
    }

    private void Need(int node, string member, bool asForm)
    {
        if (node >= 0)
        {
            uses[node]++;
            needsForm[node] |= asForm || uses[node] > 1;
            members[node] ??= member;
        }
    }

    private void CountUses()
    {
        for (var i = graph.Nodes.Length - 1; i >= graph.Inputs; i--)
        {
            var node = graph.Nodes[i];
            if (uses[i] == 0 || node.Op == Op.Constant || IsTabulated(i))
            {
                continue;
            }

            var asForm = !IsLinear(node);
            Need(IsPick(node) ? -1 : node.A, members[i], asForm);
            Need(node.Arity > 1 ? node.B : -1, members[i], asForm);
            Need(node.Arity > 2 ? node.C : -1, members[i], asForm);
            for (var k = 0; node.Op == Op.Lookup && k < node.C; k++)
            {
                Need(graph.Entries[node.B + k], members[i], asForm);
            }
        }
    }

    private void MakeForms()
    {
        for (current = graph.Inputs; current < graph.Nodes.Length; current++)
        {
            Interruption.Poll(current);
            var node = graph.Nodes[current];
            if (uses[current] == 0)
            {
                continue;
            }

            if (node.Op == Op.Constant)
            {
                var value = graph.Constants[node.A];
                forms[current] = double.IsFinite(value) ? new Form([], [], new Weight(value, 0)) : Form.Of(AddConstant(current));
            }
            else if (IsTabulated(current))
            {
                forms[current] = FromTable(current);
            }
            else if (!IsLinear(node))
            {
                forms[current] = Nonlinear(node);
            }
            else if (needsForm[current])
            {
                forms[current] = Flatten(current);
            }

            if (forms[current] is { IsColumn: true } exact && Columns[exact.Columns[0]].Node < 0)
            {
                Columns[exact.Columns[0]].Node = current;
                Columns[exact.Columns[0]].DependsOnReals = dependsOnReals[current];
            }
            else if (uses[current] > 1 && forms[current]!.Columns.Length > LongestCopied)
            {
                forms[current] = Form.Of(ColumnOf(current));
            }
        }
    }

    /// <summary>Walks the tree of linear operations under a node. Each adds its rounding to the weights of all below it.</summary>
    private Form Flatten(int root)
    {
        var count = Push(0, root, Weight.One);
        while (count > 0)
        {
            var index = pendingNodes[--count];
            if (forms[index] is { } known)
            {
                sum.Add(known, pendingWeights[count]);
                continue;
            }

            var node = graph.Nodes[index];
            var weight = pendingWeights[count].Rounded(node.Op == Op.Single ? SingleRounding : Weight.Rounding);
            var opposite = weight with { Value = -weight.Value };
            if (node.Op is Op.Not or Op.Single)
            {
                sum.Add(node.Op == Op.Not ? weight : new Weight(0, LeastSingle * weight.Size));
            }

            count = node.Op switch
            {
                Op.Add => Push(Push(count, node.B, weight), node.A, weight),
                Op.Subtract => Push(Push(count, node.B, opposite), node.A, weight),
                Op.Negate or Op.Not => Push(count, node.A, opposite),
                Op.Multiply when IsFactor(node.A) => Push(count, node.B, weight.Times(new(ranges[node.A].Low, 0))),
                Op.Multiply => Push(count, node.A, weight.Times(new(ranges[node.B].Low, 0))),
                Op.Divide => Push(count, node.A, weight.Times(new(1 / ranges[node.B].Low, 0))),
                _ => Push(count, node.A, weight),
            };
        }

        return sum.Take();
    }

    private int Push(int count, int node, Weight weight)
    {
        if (count == pendingNodes.Length)
        {
            Array.Resize(ref pendingNodes, 2 * count);
            Array.Resize(ref pendingWeights, 2 * count);
        }

        pendingNodes[count] = node;
        pendingWeights[count] = weight;
        return count + 1;
    }

    private void Require(Demand demand)
    {
        current = demand.Node;
        if (demand.Minus < 0)
        {
            var squares = WithSquaresCompleted(forms[current]!, demand.ConvexSign);
            var column = squares == forms[current] ? ColumnOf(current) : AddSum(squares, isWhole[current]);

            // Discrete variables alone cannot close in on a value, so for them the whole tolerance counts.
            Requirements.Add(new(column, demand.Allowed, dependsOnReals[current] ? demand.Exact : null, members[current]));
            return;
        }

        var areWhole = isWhole[demand.Node] && isWhole[demand.Minus];
        var difference = AddSum(WithSquaresCompleted(Difference(demand.Node, demand.Minus), demand.ConvexSign), areWhole);
        var allowed = areWhole && demand.IsStrict ? new(double.NegativeInfinity, -1) : demand.Allowed;
        Requirements.Add(new(difference, allowed, null, members[current]));
    }

    private Form Difference(int node, int minus)
    {
        sum.Add(forms[node]!, Weight.One.Rounded());
        sum.Add(forms[minus]!, new Weight(-1, 0).Rounded());
        return sum.Take();
    }

    private SumTerm MakeCost(int[] objectives, int[] nodes)
    {
        foreach (var k in objectives)
        {
            current = nodes[k];
            sum.Add(forms[current]!, new Weight(model.Weights[k], 0).Rounded(objectives.Length * Weight.Rounding));
        }

        current = objectives.Length > 0 ? current : 0;
        var whole = objectives.Length == 1 && isWhole[current] && double.IsInteger(model.Weights[objectives[0]]);
        var cost = AddSum(WithSquaresCompleted(sum.Take(), 1), whole);
        return (SumTerm)Columns[cost].Definition!;
    }

    /// <summary>The node, less another if <see cref="Minus"/> is one, must lie in a range.</summary>
    private sealed record Demand(int Node, Interval Allowed)
    {
        public int Minus { get; init; } = -1;

        /// <summary>1 if it is limited only from above, where convexity helps; −1 if only from below; else 0.</summary>
        public int ConvexSign => (double.IsFinite(Allowed.High) ? 1 : 0) - (double.IsFinite(Allowed.Low) ? 1 : 0);

        public bool IsStrict { get; init; }

        public Limit? Exact { get; init; }
    }
}
