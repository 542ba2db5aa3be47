using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;
using DslOpt.Structure;

namespace DslOpt.Exporting;

internal sealed record Column(string Name, double Lower, double Upper, bool IsInteger, double? Start = null);

internal sealed record NamedRow(string Name, int Node, double Lower, double Upper);

internal sealed record NamedObjective(string Name, int Node, bool IsMaximised);

/// <summary>
/// A recorded model in the terms that other solvers know: real and whole variables between bounds. A grid gets a whole variable that
/// counts its steps, and a list a switch for each value, with rows that tie them to the variable itself.
/// </summary>
internal sealed class ExportedModel
{
    private readonly Model model;
    private readonly RecordedModel recorded;
    private readonly GraphBuilder builder;

    /// <summary>The first of the added variables of each slot that has some.</summary>
    private readonly Dictionary<int, int> firstAdded = [];
    private readonly int[] copies;

    /// <param name="model">Its variables and names.</param>
    /// <param name="recorded">Its formulas, of which <see cref="Obstacles"/> finds none.</param>
    /// <param name="start">The instance's values. Those that are allowed are written as the start.</param>
    public ExportedModel(Model model, RecordedModel recorded, double[] start)
    {
        this.model = model;
        this.recorded = recorded;
        AddColumns(start);
        builder = new GraphBuilder(Columns.Count);
        copies = new int[recorded.Graph.Nodes.Length];
        for (var node = 0; node < copies.Length; node++)
        {
            copies[node] = Copy(recorded.Graph.Nodes[node]);
        }

        AddObjectives();
        AddRows();
        foreach (var (slot, first) in firstAdded)
        {
            Tie(slot, first);
        }

        int[] roots = [.. Objectives.Select(objective => objective.Node), .. Rows.Select(row => row.Node)];
        Graph = builder.Build(roots);
        Objectives = [.. Objectives.Select((objective, k) => objective with { Node = roots[k] })];
        Rows = [.. Rows.Select((row, i) => row with { Node = roots[Objectives.Count + i] })];
    }

    /// <summary>The slots, and then the variables that were added.</summary>
    public List<Column> Columns { get; } = [];

    public List<NamedObjective> Objectives { get; } = [];

    public List<NamedRow> Rows { get; } = [];

    public Graph Graph { get; }

    /// <summary>Each member that cannot be exported, with the reason.</summary>
    public static IEnumerable<string> Obstacles(Model model, RecordedModel? recorded)
    {
        if (recorded is null || model.Has(ModelTraits.Noisy))
        {
            return [model.Has(ModelTraits.Noisy) ? "it is noisy" : "its members are not formulas"];
        }

        var reasons = ReasonsOfNodes(model, recorded.Graph);
        var ofObjectives = recorded.Objectives.Select((node, k) => (model.Objectives[k].Label.Name, Node: node));
        var ofRows = recorded.Rows.Select(row => (model.Constraints[row.Constraint].Label.Name, Node: row.Value));
        var ofFormulas = ofObjectives.Concat(ofRows).Where(member => member.Node >= 0 && reasons[member.Node] is not null);
        return model.Variables.Where(variable => variable.IsPermutation).Select(variable => $"{variable.Label.Name} is a permutation")
            .Concat(
                model.Variations.Select(varied => $"{model.Axes[varied.Slot].Variable.Label.Name} has a tolerance or scatter").Distinct())
            .Concat(model.HasPriorities ? ["its objectives have priorities, which the format cannot state"] : [])
            .Concat(recorded.Unread.Select(member => $"{member.Name} is no formula, since {member.Reason}"))
            .Concat(ofFormulas.Select(member => $"{member.Name} {reasons[member.Node]}").Distinct());
    }

    private static string?[] ReasonsOfNodes(Model model, Graph graph)
    {
        var reasons = new string?[graph.Nodes.Length];
        for (var i = graph.Inputs; i < reasons.Length; i++)
        {
            var node = graph.Nodes[i];
            int[] operands = [.. new[] { node.A, node.B, node.C }.Take(node.Arity), .. EntriesOf(graph, node)];
            reasons[i] = node.Op switch
            {
                Op.Wrap => "has int arithmetic that can overflow",
                Op.Lookup when node.A >= graph.Inputs || !model.Axes[node.A].IsDiscrete => "indexes a table by a computed number",
                _ => operands.Select(operand => reasons[operand]).FirstOrDefault(reason => reason is not null),
            };
        }

        return reasons;
    }

    private static ReadOnlySpan<int> EntriesOf(Graph graph, Node node) => node.Op == Op.Lookup ? graph.Entries.AsSpan(node.B, node.C) : [];

    private static double[] ValuesOf(Axis axis) =>
        [.. Enumerable.Range(0, (int)axis.LastLevel + 1).Select(level => axis.ValueAt(axis.CoordinateOfLevel(level)))];

    private static bool IsEveryWholeNumber(Axis axis) => axis.IsCatalogue
        ? axis.Max - axis.Min == axis.LastLevel && Array.TrueForAll(ValuesOf(axis), double.IsInteger)
        : axis.Step == 1 && (double.IsInteger(axis.Min) || axis.IsInteger);

    private void AddColumns(double[] start)
    {
        foreach (var (axis, value) in model.Axes.Zip(start))
        {
            var (min, max) = axis.Declared;
            Columns.Add(new(axis.Name, min, max, axis.IsDiscrete && IsEveryWholeNumber(axis), axis.Allows(value) ? value : null));
        }

        var indices = recorded.Graph.Nodes.Where(node => node.Op == Op.Lookup).Select(node => node.A).ToHashSet();
        for (var slot = 0; slot < model.Axes.Length; slot++)
        {
            var axis = model.Axes[slot];
            var needsTie = axis.IsDiscrete && !Columns[slot].IsInteger;
            if (indices.Contains(slot) || (needsTie && axis.IsCatalogue))
            {
                firstAdded[slot] = Columns.Count;
                Columns.AddRange(ValuesOf(axis).Select((_, level) => new Column($"{axis.Name}.is[{level}]", 0, 1, IsInteger: true)));
            }
            else if (needsTie)
            {
                firstAdded[slot] = ~Columns.Count;
                Columns.Add(new($"{axis.Name}.steps", 0, axis.LastLevel, IsInteger: true));
            }
        }
    }

    /// <param name="slot">A discrete variable.</param>
    /// <param name="first">Its first switch, or the complement of its count of steps.</param>
    private void Tie(int slot, int first)
    {
        var axis = model.Axes[slot];
        if (first < 0)
        {
            Rows.Add(new($"{axis.Name}.grid", builder.Subtract(slot, Times(axis.Step, ~first)), axis.Min, axis.Min));
            return;
        }

        var values = ValuesOf(axis);
        Rows.Add(new($"{axis.Name}.one", Sum(values.Select((_, level) => first + level)), 1, 1));
        Rows.Add(
            new($"{axis.Name}.value", builder.Subtract(slot, Sum(values.Select((value, level) => Times(value, first + level)))), 0, 0));
    }

    private int Times(double factor, int node) => builder.Multiply(builder.Constant(factor), node);

    private int Sum(IEnumerable<int> nodes) => nodes.Aggregate(builder.False, builder.Add);

    private void AddObjectives()
    {
        var nodes = Array.ConvertAll(model.HasObjective ? recorded.Objectives : [], node => copies[node]);
        if (nodes.Length > 1 && model.HasWeights)
        {
            Objectives.Add(new("WeightedSum", Sum(nodes.Select((node, k) => Times(model.Weights[k], node))), IsMaximised: false));
        }

        Objectives.AddRange(
            nodes.Select((node, k) => new NamedObjective(model.Objectives[k].Label.Name, node, model.Objectives[k].Sign < 0)));
    }

    private void AddRows()
    {
        var part = 0;
        for (var i = 0; i < recorded.Rows.Length; i++)
        {
            var row = recorded.Rows[i];
            var isSame = i > 0 && (recorded.Rows[i - 1].Constraint, recorded.Rows[i - 1].Element) == (row.Constraint, row.Element);
            part = isSame ? part + 1 : 1;
            var name = model.Constraints[row.Constraint].Label.NameOf(row.Element);
            var (lower, upper) = ProgramBuilder.RangeOf(row.Limits);
            Rows.Add(new(isSame ? $"{name}.{part}" : name, copies[row.Value], lower, upper));
        }
    }

    /// <summary>Switches become factors, which solvers take far better than conditions.</summary>
    private int Copy(Node node)
    {
        if (node.Op is Op.Input or Op.Constant)
        {
            return node.Op == Op.Input ? node.A : builder.Constant(recorded.Graph.Constants[node.A]);
        }

        var (a, b) = (copies[node.A], node.Arity > 1 ? copies[node.B] : -1);
        return node.Op switch
        {
            Op.Add => builder.Add(a, b),
            Op.Subtract => builder.Subtract(a, b),
            Op.Multiply or Op.And => builder.Multiply(a, b),
            Op.Divide => builder.Divide(a, b),
            Op.Negate => builder.Negate(a),
            Op.Square => builder.Square(a),
            Op.Call => Call(node.Function, a, b),
            Op.Less => builder.Less(a, b),
            Op.LessOrEqual => builder.LessOrEqual(a, b),
            Op.Equal => a == b ? builder.True : builder.Equal(a, b),
            Op.Not => builder.Subtract(builder.True, a),
            Op.Or => builder.Subtract(builder.Add(a, b), builder.Multiply(a, b)),
            Op.Select when a < builder.Inputs => builder.Add(copies[node.C], builder.Multiply(a, builder.Subtract(b, copies[node.C]))),
            Op.Select => builder.Select(a, b, copies[node.C]),
            Op.Lookup => Table(node),
            _ => a,
        };
    }

    /// <summary>Functions that the format lacks, or that its readers do not all take, in terms of others.</summary>
    private int Call(MathFunction function, int a, int b)
    {
        int Floor(int node) => builder.Call(MathFunction.Floor, node);
        int Size() => builder.Call(MathFunction.Abs, a);
        int Signed(int size) => builder.Select(builder.Less(a, builder.False), builder.Negate(size), size);
        switch (function)
        {
            case MathFunction.Log2:
                return Times(1 / Math.Log(2), builder.Call(MathFunction.Log, a));
            case MathFunction.Cbrt:
                return Signed(builder.Call(MathFunction.Pow, Size(), builder.Constant(1.0 / 3)));
            case MathFunction.Truncate:
                return Signed(Floor(Size()));
            case MathFunction.Round:
                // A tie goes to the even number.
                var raised = builder.Add(a, builder.Constant(0.5));
                return builder.Select(builder.Equal(raised, Floor(raised)), Times(2, Floor(Times(0.5, raised))), Floor(raised));
            default:
                return builder.Call(function, a, b);
        }
    }

    private int Table(Node lookup)
    {
        var first = firstAdded[lookup.A];
        var terms = ValuesOf(model.Axes[lookup.A]).Select((place, level) => place >= 0 && place < lookup.C
            ? builder.Multiply(first + level, copies[recorded.Graph.Entries[lookup.B + (int)place]])
            : builder.False);
        return Sum(terms);
    }
}
