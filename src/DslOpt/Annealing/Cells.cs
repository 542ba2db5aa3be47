using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Intervals;
using DslOpt.Modelling;
using DslOpt.Reformulating;

namespace DslOpt.Annealing;

internal enum CellKind : byte
{
    /// <summary>A slot that moves may set, or a constant.</summary>
    Given,
    Sum,
    Least,
    Greatest,
    Select,

    /// <summary>The index, then the entries.</summary>
    Lookup,
    Operation,

    /// <summary>0 if its first operand is its constant; else how far the second, if any, is below 0, or 1.</summary>
    Breach,
}

/// <summary>A value that follows from earlier cells: those from <see cref="First"/> to before <see cref="End"/> of all operands.</summary>
internal readonly record struct Cell(CellKind Kind, int First, int End, double Constant, Node Operation, Interval Range);

/// <summary>The cell that must lie between limits.</summary>
internal readonly record struct CellRow(int Cell, double Lower, double Upper);

/// <summary>
/// A graph in which each sum, extreme and nest of logic is one cell with many operands, so that a change reaches it in one step.
/// The slots come first, and each row and the cost have a cell of their own that nothing reads.
/// </summary>
internal sealed class Cells
{
    /// <summary>A strict limit is kept by this share of what another solver would need.</summary>
    private const double MarginShare = 1e-3;

    private readonly Graph graph;
    private readonly Grain grain;
    private readonly Linearity linearity;
    private readonly Pushes uses;
    private readonly int[] cellOf;
    private readonly Dictionary<int, Draft> encodings = [];

    public Cells(Model model, RecordedModel recorded)
    {
        var simplified = Simplifier.Of(model, recorded, out _);
        (graph, grain) = (simplified.Graph, new Grain(model, simplified.Graph));
        linearity = new Linearity(graph, grain);
        (uses, cellOf) = (new Pushes(graph, grain, linearity), new int[graph.Nodes.Length]);
        var isGraded = GradedNodes();
        var demands = Demands.Of(model, simplified, grain).ConvertAll(row => isGraded[row.Node] ? row : row with { Guide = -1 });
        (int Node, double Factor)[] goals = [.. simplified.Objectives.Zip(model.Weights).Where(goal => goal.Second != 0)];
        foreach (var root in demands.SelectMany(row => new[] { row.Node, row.Less, row.Guide }).Concat(goals.Select(goal => goal.Node)))
        {
            uses.Add(root, Push.Both);
        }

        uses.Spread(_ => false);
        var rows = demands.ConvertAll(row => row.IsLogic ? BreachOf(row) : SumOf([(row.Node, 1), (row.Less, -1)]));
        for (var i = 0; i < rows.Count; i++)
        {
            if (!demands[i].IsLogic && demands[i].Lower == demands[i].Upper && Encode(model, rows[i], demands[i].Lower) is { } slot)
            {
                rows[i] = SumOf([(slot, 1)]);
                demands[i] = demands[i] with { Lower = model.Axes[slot].Min, Upper = model.Axes[slot].Max };
            }
        }

        var cost = SumOf(goals);
        AddNodes([.. rows, cost]);
        Rows = [.. demands.Zip(rows, (row, draft) => row.IsLogic
            ? new CellRow(Add(draft), double.NegativeInfinity, 0)
            : new CellRow(Add(draft), row.Lower, row.Upper - (MarginShare * row.Margin)))];
        Cost = Add(cost);
    }

    public int Slots => graph.Inputs;

    public List<Cell> All { get; } = [];

    /// <summary>All operands, with their factors in a sum.</summary>
    public List<(int Cell, double Factor)> Terms { get; } = [];

    public CellRow[] Rows { get; }

    public int Cost { get; }

    private static Draft BreachOf(Demand row) =>
        new(CellKind.Breach, row.Guide < 0 ? [(row.Node, 1)] : [(row.Node, 1), (row.Guide, 1)], row.Lower);

    /// <summary>Those that depend on more than switches. Only they can fail by more or by less.</summary>
    private bool[] GradedNodes()
    {
        var isGraded = new bool[cellOf.Length];
        for (var i = 0; i < isGraded.Length; i++)
        {
            isGraded[i] = i < Slots ? !grain.IsSwitch(i) : Array.Exists(graph.OperandsOf(i), operand => isGraded[operand]);
        }

        return isGraded;
    }

    /// <summary>An amount that an equality gives as a sum of switches becomes that sum, which no move then has to repair.</summary>
    /// <returns>Its slot, or null if the row is no such equality.</returns>
    private int? Encode(Model model, Draft row, double value)
    {
        var amounts = row.Operands.FindAll(term => term.Node >= Slots || !grain.IsSwitch(term.Node));
        if (amounts is not [var (slot, factor)] || slot >= Slots || row.Operands.Count == 1)
        {
            return null;
        }

        var terms = row.Operands.FindAll(term => term.Node != slot).ConvertAll(term => (term.Node, Factor: -term.Factor / factor));
        var constant = (value - row.Constant) / factor;
        var isWhole = double.IsInteger(constant) && terms.TrueForAll(term => double.IsInteger(term.Factor));
        var isAllowed = !model.Axes[slot].IsDiscrete
            || (isWhole && grain.IsWhole(slot) && model.Axes[slot] is { Step: 1, IsCatalogue: false, Variable.IsPermutation: false });
        return isAllowed && encodings.TryAdd(slot, new(CellKind.Sum, terms, constant)) ? slot : null;
    }

    /// <summary>A multiple of a slot is no longer when it is written out, however many read it.</summary>
    private bool MayOpen(int node) => !uses.IsShared(node) || (linearity.TermsOf(node) is { Second: < 0 } terms && terms.First < Slots);

    private Draft SumOf((int Node, double Factor)[] parts, bool opensAll = false)
    {
        var (terms, constant) = (new List<(int, double)>(), 0.0);
        foreach (var (part, times) in parts.Where(part => part.Node >= 0))
        {
            if (opensAll || MayOpen(part) || graph.IsConstant(part, out _))
            {
                constant += times * linearity.Flatten(part, MayOpen, (node, factor) => terms.Add((node, times * factor)));
            }
            else
            {
                terms.Add((part, times));
            }
        }

        return new(CellKind.Sum, terms.FindAll(term => term.Item2 != 0), constant);
    }

    private Draft DraftOf(int number)
    {
        var node = graph.Nodes[number];
        Draft Of(CellKind kind, IEnumerable<int> operands) => new(kind, [.. operands.Select(operand => (operand, 1.0))], 0);
        return node switch
        {
            _ when encodings.TryGetValue(number, out var encoding) => encoding,
            { Op: Op.Input or Op.Constant } => new(CellKind.Given, [], graph.IsConstant(number, out var value) ? value : 0),
            _ when linearity.TermsOf(number) is not null => SumOf([(number, 1)], opensAll: true),
            { Op: Op.And } or { Op: Op.Call, Function: MathFunction.Min } => Of(CellKind.Least, linearity.Nested(number, MayOpen)),
            { Op: Op.Or } or { Op: Op.Call, Function: MathFunction.Max } => Of(CellKind.Greatest, linearity.Nested(number, MayOpen)),
            { Op: Op.Select } => Of(CellKind.Select, graph.OperandsOf(number)),
            { Op: Op.Lookup } => Of(CellKind.Lookup, graph.OperandsOf(number)),
            _ => Of(CellKind.Operation, graph.OperandsOf(number)),
        };
    }

    /// <summary>Gives a cell to each slot, and to each node that these need.</summary>
    private void AddNodes(List<Draft> roots)
    {
        var (isNeeded, drafts) = (new bool[cellOf.Length], new Stack<(int Node, Draft Draft)>());
        void Need(Draft draft) => draft.Operands.ForEach(operand => isNeeded[operand.Node] = true);
        roots.ForEach(Need);
        for (var i = cellOf.Length - 1; i >= 0; i--)
        {
            Interruption.Poll(i);
            if (isNeeded[i] || i < Slots)
            {
                drafts.Push((i, DraftOf(i)));
                Need(drafts.Peek().Draft);
            }
        }

        foreach (var (node, draft) in drafts)
        {
            cellOf[node] = Add(draft, graph.Nodes[node], grain[node]);
        }
    }

    private int Add(Draft draft, Node operation = default, Interval range = default)
    {
        var first = Terms.Count;
        Terms.AddRange(draft.Operands.Select(operand => (operand.Node < Slots ? operand.Node : cellOf[operand.Node], operand.Factor)));
        All.Add(new(draft.Kind, first, Terms.Count, draft.Constant, operation, range));
        return All.Count - 1;
    }

    private sealed record Draft(CellKind Kind, List<(int Node, double Factor)> Operands, double Constant);
}
