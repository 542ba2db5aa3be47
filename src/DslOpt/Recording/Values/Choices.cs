using DslOpt.Graphs;

namespace DslOpt.Recording;

/// <summary>Turns values into nodes and back, and makes one value of several among which the variables choose.</summary>
internal sealed class Choices(GraphBuilder graph, Ranges ranges)
{
    /// <summary>A whole number with up to this many values is tried value by value where no node can express an operation.</summary>
    public const int MostCases = 4096;

    /// <summary>Each test can double their number, as when a text is built up.</summary>
    private const int MostObjects = 100_000;

    public GraphBuilder Graph => graph;

    public Ranges Ranges => ranges;

    /// <summary>The options that it has gone through. One instruction may take many, and a loop that nests picks ever more.</summary>
    public long OptionsVisited { get; private set; }

    /// <summary>A decimal has become a constant that does not name it exactly.</summary>
    public bool HasLongDecimal { get; private set; }

    /// <summary>A number's node. A truth counts as a choice between 1 and 0, so that solvers see the jump.</summary>
    public int NodeOf(in Value number)
    {
        if (!number.IsSymbol)
        {
            HasLongDecimal |= number.Target is decimal exact && !(ExactDecimals.IsShort(number.Double) && (decimal)number.Double == exact);
            return graph.Constant(number.Double);
        }

        var isTruth = number.Kind == Kind.Int && number.Node >= graph.Inputs && ranges.IsTruth(number.Node);
        return isTruth ? graph.Select(number.Node, graph.True, graph.False) : number.Node;
    }

    /// <summary>A node as a value, which is data again if the node is a constant.</summary>
    public Value ValueOf(int node, Kind kind) =>
        graph.IsConstant(node, out var number) ? Value.Number(number, kind) : Value.Symbol(node, kind);

    public Value Truth(int node) => ValueOf(node, Kind.Int);

    /// <summary>The truth that a selector among so many options names one of them.</summary>
    public int IsOption(int selector, int options, int option) =>
        options > 2 ? graph.Equal(selector, graph.Constant(option)) : option == 1 ? selector : graph.Not(selector);

    /// <summary>A whole number plus a constant. Constants are summed, so that a counter keeps the node that it started from.</summary>
    public int Shift(int node, double by)
    {
        var (root, offset) = ranges.Unshifted(node);
        return graph.Add(root, graph.Constant(offset + by + 0.0));
    }

    /// <summary>A value without the choices that this path has made already. A pick among objects that is left is flat.</summary>
    public Value Settle(Value value)
    {
        if (value.Kind == Kind.Pick)
        {
            return SettlePick(value.As<Pick>());
        }

        if (!value.IsSymbol)
        {
            return value;
        }

        var node = value.Node;
        while (graph[node] is { Op: Op.Select } choice && ranges.Decide(choice.A) is { } holds)
        {
            node = holds ? choice.B : choice.C;
        }

        if (graph[node].IsTruth && ranges.Decide(node) is { } truth)
        {
            return Value.Number(truth ? 1 : 0, value.Kind);
        }

        var bounds = ranges.Here(node);
        var isSingle = bounds.Least == bounds.Most && bounds.Has(Traits.Whole) && !bounds.Has(Traits.MayBeNaN);
        return isSingle && (value.IsWhole || bounds.Least != 0 || !bounds.Has(Traits.MayBeMinusZero))
            ? Value.Number(bounds.Least + 0.0, value.Kind)
            : ValueOf(node, value.Kind);
    }

    /// <summary>A settled value as a pick among data, or null if it is data or has too many values.</summary>
    public Pick? CasesOf(in Value value)
    {
        if (!value.IsSymbol)
        {
            return value.Target as Pick;
        }

        var bounds = ranges.Here(value.Node);
        var isPlain = bounds.Has(Traits.Whole) && !bounds.Has(Traits.MayBeNaN) && (value.IsWhole || !bounds.Has(Traits.MayBeMinusZero));
        if (!isPlain || !(bounds.Most - bounds.Least is > 0 and < MostCases))
        {
            return null;
        }

        var options = new Value[(int)(bounds.Most - bounds.Least) + 1];
        for (var k = 0; k < options.Length; k++)
        {
            options[k] = Value.Number(bounds.Least + k, value.Kind);
        }

        var selector = ranges.IsTruth(value.Node) ? value.Node : SelectorOf(Shift(value.Node, -bounds.Least), options.Length);
        return new Pick(selector, options);
    }

    /// <summary>Applies an operation that neither writes nor throws to each option of a value, or else to the value itself.</summary>
    public Value Map(Value value, Func<Value, Value> operation)
    {
        value = value.Kind == Kind.Pick ? Settle(value) : value;
        return value.Target is Pick pick ? Choose(pick.Selector, Array.ConvertAll(pick.Options, operation.Invoke)) : operation(value);
    }

    /// <summary>Never throws: what cannot be merged is poison, which matters only if it is used.</summary>
    public Value Choose(int truth, in Value whenTrue, in Value whenFalse)
    {
        if (truth == graph.True || whenFalse.Kind == Kind.Unset || whenTrue.IsSame(whenFalse))
        {
            return whenTrue;
        }

        if (truth == graph.False || whenTrue.Kind == Kind.Unset)
        {
            return whenFalse;
        }

        if (whenTrue.Kind == whenFalse.Kind && FitsNode(whenTrue) && FitsNode(whenFalse))
        {
            return ValueOf(
                whenTrue.IsWhole ? ChooseWhole(truth, whenTrue, whenFalse) : ChooseReal(truth, whenTrue, whenFalse), whenTrue.Kind);
        }

        return ChooseOther(truth, [whenFalse, whenTrue]);
    }

    /// <summary>The same among any number of options, with a selector as <see cref="Pick"/> has. It keeps the array.</summary>
    public Value Choose(int selector, Value[] options)
    {
        if (options.Length <= 2)
        {
            return options.Length == 1 ? options[0] : Choose(selector, options[1], options[0]);
        }

        if (graph.IsConstant(selector, out var known))
        {
            return options[(int)known];
        }

        OptionsVisited += options.Length;
        var first = Array.Find(options, option => option.Kind != Kind.Unset);
        var (areSame, areNumbers) = (true, true);
        foreach (ref var option in options.AsSpan())
        {
            option = option.Kind == Kind.Unset ? first : option;
            areSame &= option.IsSame(first);
            areNumbers &= option.Kind == first.Kind && FitsNode(option);
        }

        return areSame ? first
            : areNumbers ? ValueOf(graph.Lookup(selector, Array.ConvertAll(options, option => NodeOf(option))), first.Kind)
            : ChooseOther(selector, options);
    }

    /// <summary>The selector for an index from 0.</summary>
    public int SelectorOf(int index, int options) => options == 2 ? graph.Equal(index, graph.True) : index;

    private static bool FitsNode(in Value value) =>
        value.IsNumber && (value.IsSymbol || value.Kind != Kind.Long || Math.Abs((double)value.Bits) < Ranges.LargestWhole);

    private bool IsTruth(in Value value) => value.Kind == Kind.Int && (value.IsSymbol ? ranges.IsTruth(value.Node) : value.Bits is 0 or 1);

    private int ChooseReal(int truth, in Value whenTrue, in Value whenFalse) => graph.Select(truth, NodeOf(whenTrue), NodeOf(whenFalse));

    private int ChooseWhole(int truth, in Value whenTrue, in Value whenFalse)
    {
        // IL does not tell a bool from an int, so whatever is 1 or 0 stays logic until it is computed with.
        if (IsTruth(whenTrue) && IsTruth(whenFalse))
        {
            int TruthOf(in Value value) => value.IsSymbol ? value.Node : graph.Constant(value.Bits);

            return graph.SelectTruth(truth, TruthOf(whenTrue), TruthOf(whenFalse));
        }

        var (first, second) = (ranges.Unshifted(NodeOf(whenTrue)), ranges.Unshifted(NodeOf(whenFalse)));
        return first.Root == second.Root
            ? graph.Add(first.Root, graph.Select(truth, graph.Constant(first.Offset), graph.Constant(second.Offset)))
            : ChooseReal(truth, whenTrue, whenFalse);
    }

    private Value ChooseOther(int selector, Value[] options)
    {
        if (Array.FindIndex(options, option => option.Kind == Kind.Poison) is >= 0 and var poisoned)
        {
            return options[poisoned];
        }

        if (options[0].Target is not Value[] model
            || !Array.TrueForAll(options, option => (option.Target as Value[])?.Length == model.Length))
        {
            return Value.Of(new Pick(selector, options));
        }

        var parts = new Value[model.Length];
        for (var part = 0; part < parts.Length; part++)
        {
            parts[part] = Choose(selector, Array.ConvertAll(options, option => option.Parts[part]));
        }

        return Value.Struct(parts);
    }

    private Value SettlePick(Pick pick)
    {
        while (ChosenHere(pick) is { } chosen)
        {
            if (chosen.Target is not Pick inner)
            {
                return chosen;
            }

            pick = inner;
        }

        var flat = pick.Flat ??= Flatten(pick);
        return flat.Target is Pick other && other != pick ? ChosenHere(other) ?? flat : flat;
    }

    private Value? ChosenHere(Pick pick)
    {
        if (pick.Options.Length == 2)
        {
            return ranges.Decide(pick.Selector) is { } holds ? pick.Options[holds ? 1 : 0] : null;
        }

        var bounds = ranges.Here(pick.Selector);
        return bounds.Least == bounds.Most && bounds.IsWithin(0, pick.Options.Length - 1) ? pick.Options[(int)bounds.Least] : null;
    }

    /// <summary>Picks among picks become one among the distinct objects, so that swapping rows over and over stays small.</summary>
    private Value Flatten(Pick top)
    {
        if (!Array.Exists(top.Options, option => option.Kind == Kind.Pick))
        {
            return Value.Of(top);
        }

        var distinct = new List<Value>();
        var numbers = new Dictionary<Value, int>(new SameValue());
        var indices = new Dictionary<Pick, Value>();
        Value IndexOf(Value option)
        {
            if (option.Target is Pick inner)
            {
                return indices[inner];
            }

            if (numbers.TryAdd(option, distinct.Count))
            {
                distinct.Add(option);
            }

            return Value.Of(numbers[option]);
        }

        // A loop can nest any number of them, so this keeps its own stack.
        for (var pending = new Stack<Pick>([top]); pending.TryPeek(out var pick);)
        {
            Interruption.Poll(indices.Count);
            var own = pick.Flat?.Target as Pick ?? pick;
            var waiting = pending.Count;
            OptionsVisited += own.Options.Length;
            if (distinct.Count > MostObjects)
            {
                throw new UnreadException(
                    new("makes over 100,000 objects or texts among which the variables choose", "keep numbers as numbers"));
            }

            foreach (var option in indices.ContainsKey(pick) ? [] : own.Options)
            {
                if (option.Target is Pick inner && !indices.ContainsKey(inner))
                {
                    pending.Push(inner);
                }
            }

            if (pending.Count == waiting && !indices.ContainsKey(pending.Pop()))
            {
                indices[pick] = Choose(own.Selector, Array.ConvertAll(own.Options, IndexOf));
            }
        }

        var index = indices[top];
        var selector = distinct.Count == 2 && index.IsSymbol && IsTruth(index) ? index.Node : SelectorOf(NodeOf(index), distinct.Count);
        return Choose(selector, [.. distinct]);
    }

    private sealed class SameValue : IEqualityComparer<Value>
    {
        public bool Equals(Value x, Value y) => x.IsSame(y);

        public int GetHashCode(Value value) =>
            HashCode.Combine(value.Bits, System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(value.Target));
    }
}
