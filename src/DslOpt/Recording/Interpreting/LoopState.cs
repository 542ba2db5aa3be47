namespace DslOpt.Recording;

/// <summary>
/// The numbers that one pass of a loop hands to the next. They lie in the cells that it writes, or in objects that each pass makes anew in
/// the same shape, as in <c>x = Step(x)</c>. It starts empty, and is widened until a pass changes nothing else.
/// </summary>
internal sealed class LoopState(Interpreter run)
{
    /// <summary>Enough for a vector within its storage within a wrapper, and no more, since a list of all passes has no end.</summary>
    private const int MostDepth = 5;

    private readonly Dictionary<(Store Store, int Cell), Pattern> patterns = [];

    /// <summary>What the last pass left in cells that were not known to change.</summary>
    private readonly Dictionary<(Store Store, int Cell), Value> found = [];

    /// <summary>The objects that a pass was handed, each with its cells as they were.</summary>
    private readonly List<(Store Store, Value[] Cells)> handed = [];

    public static Refusal Unsteady { get; } = new(
        "has a loop that only a test on the variables ends, and whose passes hand on more than numbers of a fixed count",
        "keep its state in locals and in arrays of a fixed length, or give the loop a fixed number of passes");

    private IEnumerable<Pattern> Slots => patterns.Values.SelectMany(pattern => pattern.Slots());

    public int[] NewUnknowns() => Declared([.. Slots.Select(_ => run.Graph.Unknown())]);

    /// <summary>Tells the ranges which of some new nodes are whole.</summary>
    public int[] Declared(int[] nodes)
    {
        foreach (var (slot, node) in Slots.Zip(nodes).Where(pair => pair.First.Sample.IsWhole))
        {
            run.Choices.Ranges.Declare(node, slot.Sample.Kind == Kind.Int ? new(int.MinValue, int.MaxValue) : new(-1e15, 1e15));
        }

        return nodes;
    }

    public void Assign(int[] nodes)
    {
        var next = new Queue<int>(nodes);
        handed.Clear();
        foreach (var ((store, cell), pattern) in patterns)
        {
            run.Paths.Write(store, cell, Build(pattern, next));
        }
    }

    /// <summary>The state's nodes on the path that is being followed.</summary>
    public int[] Nodes() => [.. patterns.SelectMany(entry => NodesOf(entry.Value, Paths.Peek(entry.Key.Store, entry.Key.Cell)))];

    /// <summary>Call it after a pass, and <see cref="Settle"/> once that is taken back.</summary>
    /// <returns>Whether the pass has changed something that the state did not hold.</returns>
    public bool Widen(IEnumerable<(Store Store, int Cell)> written)
    {
        // Others may know the object by its old name, and would not see the change.
        if (handed.Exists(own => own.Store.Cells.Zip(own.Cells).Any(cell => !cell.First.IsSame(cell.Second))))
        {
            throw new UnreadException(Unsteady);
        }

        var isWider = false;
        foreach (var place in written.Distinct())
        {
            var value = Paths.Peek(place.Store, place.Cell);
            if (patterns.TryGetValue(place, out var pattern))
            {
                isWider |= pattern.Admit(value, MostDepth);
            }
            else
            {
                found[place] = value;
            }
        }

        return isWider || found.Count > 0;
    }

    public void Settle()
    {
        foreach (var (place, value) in found)
        {
            patterns[place] = new(Paths.Peek(place.Store, place.Cell));
            patterns[place].Admit(value, MostDepth);
        }

        found.Clear();
    }

    private IEnumerable<int> NodesOf(Pattern pattern, Value value) => pattern.IsSlot
        ? [run.Choices.NodeOf(value)]
        : pattern.Parts?.SelectMany((part, cell) => NodesOf(part, value.As<Store>()[cell])) ?? [];

    private Value Build(Pattern pattern, Queue<int> nodes)
    {
        if (pattern.Parts is null)
        {
            return pattern.IsSlot ? run.Choices.ValueOf(nodes.Dequeue(), pattern.Sample.Kind) : pattern.Sample;
        }

        var (model, cells) = (pattern.Sample.As<Store>(), Array.ConvertAll(pattern.Parts, part => Build(part, nodes)));
        var made = new Store(model.Shape, cells, run.Paths.Now) { Extent = model.Extent };
        handed.Add((made, [.. cells]));
        return Value.Reference(made);
    }

    /// <summary>What a cell holds as a pass begins: always the sample, a number that changes, or an object with such parts.</summary>
    private sealed class Pattern(Value sample)
    {
        public Value Sample { get; private set; } = sample;

        public bool IsSlot { get; private set; }

        public Pattern[]? Parts { get; private set; }

        public IEnumerable<Pattern> Slots() => IsSlot ? [this] : Parts?.SelectMany(part => part.Slots()) ?? [];

        /// <returns>Whether it had to be widened to take the value.</returns>
        public bool Admit(Value value, int depth)
        {
            if (Sample.Kind == Kind.Poison || (Parts is null && Sample.IsSame(value)))
            {
                return false;
            }

            if (value.IsNumber && value.Kind == Sample.Kind)
            {
                return !IsSlot && (IsSlot = true);
            }

            if (depth == 0 || !IsAlike(value))
            {
                (Sample, IsSlot, Parts) = (Value.Poison(Unsteady), false, null);
                return true;
            }

            var (model, other, isWider) = (Sample.As<Store>(), value.As<Store>(), Parts is null);
            Parts ??= [.. Enumerable.Range(0, model.Cells.Length).Select(cell => new Pattern(model[cell]))];
            for (var cell = 0; cell < Parts.Length; cell++)
            {
                isWider |= Parts[cell].Admit(other[cell], depth - 1);
            }

            return isWider;
        }

        private bool IsAlike(Value value) =>
            (Sample.Kind, Sample.Target, value.Kind, value.Target) is (Kind.Reference, Store { Side: null } a, Kind.Reference,
                Store { Side: null } b)
            && a.Shape == b.Shape && a.Cells.Length == b.Cells.Length && a.Extent?.Length.IsSame(b.Extent!.Length) != false;
    }
}
