using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Recording;

/// <summary>
/// Reads and writes cells, and follows every side of a test on the variables: each side runs from the same state, its writes are
/// taken back, and the cells then get a choice among what the sides left in them.
/// </summary>
internal sealed partial class Heap(GraphBuilder graph)
{
    /// <summary>At 16 bytes a node and as much again to find it, the largest graph takes half a gigabyte to build.</summary>
    public const int MostNodes = 16_000_000;

    /// <summary>Passes of loops and calls, which bounds the time spent on code that only computes from data.</summary>
    public const int MostSteps = 20_000_000;

    private readonly List<Change> log = [];
    private readonly List<Fork> forks = [];
    private int lastEpoch = 1;
    private int steps;

    public GraphBuilder Graph => graph;

    /// <summary>
    /// Rises with each side that is entered. What is made inside a side is unknown outside it, so its writes need no log.
    /// </summary>
    public int Epoch { get; private set; } = 1;

    /// <summary>The truth of "the code so far has thrown".</summary>
    public int Fault { get; set; } = graph.False;

    /// <summary>Counts the places at which the code may throw.</summary>
    public int Faults { get; private set; }

    public void Step()
    {
        if (++steps > MostSteps || graph.Count > MostNodes)
        {
            throw new UnreadException("the class takes more than 16,000,000 operations or 20,000,000 calls and passes of loops");
        }
    }

    public Store NewCell(Value value) => new([value], Epoch);

    public Value Tuple(params Value[] items) => Bundle(BundleKind.Tuple, items);

    public Value Bundle(BundleKind kind, params Value[] items)
    {
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = Copy(items[i]);
        }

        return Value.Of(new Bundle(items, Epoch, kind));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    [SuppressMessage("Performance", "CA1822", Justification = "Reads go through the heap, as writes do.")]
    public Value Read(Store store, int cell = 0)
    {
        var value = store.Slots[cell];
        return store.Origin is null && value.Kind < ValueKind.Unloaded ? value : ReadWithCare(store, cell);
    }

    public void Write(Store store, int cell, Value value)
    {
        if (store.Frozen is { } reason)
        {
            throw new UnreadException(reason);
        }

        // Storing what a lasting cell already holds leaves nothing for the next evaluation.
        if (store.Origin is not null && store.Slots[cell].IsSame(value))
        {
            return;
        }

        store.Origin?.NoteWrite(cell);
        if (store.Epoch < Epoch && forks.Count > 0)
        {
            log.Add(new(store, cell, store.Slots[cell]));
        }

        store.Slots[cell] = Copy(value);
    }

    /// <summary>What storing a value stores: a struct is copied.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Value Copy(Value value) => value.Target is Store { IsValue: true } original ? Clone(original) : value;

    public Value Clone(Store original)
    {
        var slots = new Value[original.Slots.Length];
        for (var cell = 0; cell < slots.Length; cell++)
        {
            slots[cell] = Copy(original.Origin is null ? original.Slots[cell] : Read(original, cell));
        }

        return Value.Of(original.With(slots, Epoch));
    }

    /// <summary>Notes that the code throws where a truth holds on the path that is being followed.</summary>
    public void FaultIf(Value truth)
    {
        if (truth.IsTrue)
        {
            throw new ThrownException();
        }

        if (!truth.IsFalse)
        {
            AddFault(NodeOf(truth));
        }
    }

    public Value Branch(Value truth, Func<Value> whenTrue, Func<Value> whenFalse)
    {
        if (!truth.IsSymbol)
        {
            return truth.Int != 0 ? whenTrue() : whenFalse();
        }

        return Split(NodeOf(truth), 2, side => side == 1 ? whenTrue() : whenFalse());
    }

    /// <summary>Hands an item to a sink where a truth holds. The sink is known to want no more only if that is everywhere.</summary>
    public bool Offer(Value truth, Value item, Func<Value, bool> sink)
    {
        if (!truth.IsSymbol)
        {
            return truth.Int == 0 || sink(item);
        }

        Split(NodeOf(truth), 2, side => Value.Of(side == 0 || sink(item)));
        return true;
    }

    /// <summary>Applies an operation to each option of a pick, or else to the value itself.</summary>
    public Value ForEachOption(Value value, Func<Value, Value> operation) =>
        value.Target is Pick pick ? Split(pick.Selector, pick.Options.Length, side => operation(pick.Options[side])) : operation(value);

    /// <summary>Runs each side of a selector, as <see cref="Pick"/> defines one, and merges what they return and write.</summary>
    /// <exception cref="ThrownException">Every side throws.</exception>
    public Value Split(int selector, int sides, Func<int, Value> run)
    {
        var results = new Value[sides];
        Dictionary<(Store Store, int Cell), Value[]>? written = null;
        for (var side = sides - 1; side >= 0; side--)
        {
            Enter(new Fork(selector, sides, side));
            try
            {
                results[side] = run(side);
            }
            catch (ThrownException)
            {
                results[side] = Value.Thrown;
            }

            Leave(results[side].Kind == ValueKind.Thrown, ref written);
        }

        if (Array.TrueForAll(results, result => result.Kind == ValueKind.Thrown))
        {
            throw new ThrownException();
        }

        Merge(selector, written, results);
        return Choose(selector, results);
    }

    /// <summary>Goes on only where a truth holds, until <see cref="Widen"/>. A loop can nest these without nesting calls.</summary>
    public void Narrow(Value truth) => Enter(new Fork(NodeOf(truth), Sides: 2, Side: 1));

    public void Widen(bool hasThrown)
    {
        var selector = forks[^1].Selector;
        Dictionary<(Store Store, int Cell), Value[]>? written = null;
        Leave(hasThrown, ref written);
        Merge(selector, written, []);
    }

    /// <summary>Forgets the open sides of code that could not be recorded.</summary>
    public void Abandon()
    {
        forks.Clear();
        log.Clear();
        Epoch = ++lastEpoch;
    }

    private static Value ReadWithCare(Store store, int cell)
    {
        store.Origin?.RequireTrusted(cell);
        if (store.Slots[cell].Kind == ValueKind.Unloaded)
        {
            store.Slots[cell] = store.Origin!.Load(cell);
        }

        var value = store.Slots[cell];
        return value.Kind == ValueKind.Poison ? throw value.Unexpected("a value") : value;
    }

    private void Enter(Fork fork)
    {
        forks.Add(fork with { LogStart = log.Count, OuterEpoch = Epoch });
        Epoch = ++lastEpoch;
    }

    /// <summary>Takes back the side's writes, and keeps the last value of each cell in <paramref name="written"/>.</summary>
    private void Leave(bool hasThrown, ref Dictionary<(Store Store, int Cell), Value[]>? written)
    {
        if (hasThrown)
        {
            AddFault(graph.True);
        }

        var fork = forks[^1];
        for (var i = fork.LogStart; i < log.Count && !hasThrown; i++)
        {
            var (store, cell, before) = log[i];
            written ??= [];
            if (!written.TryGetValue((store, cell), out var values))
            {
                values = written[(store, cell)] = new Value[fork.Sides];
                Array.Fill(values, before);
            }

            values[fork.Side] = store.Slots[cell];
        }

        for (var i = log.Count - 1; i >= fork.LogStart; i--)
        {
            log[i].Store.Slots[log[i].Cell] = log[i].Before;
        }

        log.RemoveRange(fork.LogStart, log.Count - fork.LogStart);
        forks.RemoveAt(forks.Count - 1);
        Epoch = fork.OuterEpoch;
    }

    private void AddFault(int truth)
    {
        Faults++;
        var known = forks.FindLastIndex(fork => fork.Path >= 0);
        var path = known < 0 ? graph.True : forks[known].Path;
        for (var i = known + 1; i < forks.Count; i++)
        {
            path = graph.And(path, IsSide(forks[i].Selector, forks[i].Sides, forks[i].Side));
            forks[i] = forks[i] with { Path = path };
        }

        Fault = graph.Or(Fault, graph.And(path, truth));
    }

    public Value IsChosen(Pick pick, int option) => Truth(IsSide(pick.Selector, pick.Options.Length, option));

    private int IsSide(int selector, int sides, int side) =>
        sides > 2 ? graph.Equal(selector, graph.Constant(side)) : side == 1 ? selector : graph.Not(selector);

    private readonly record struct Change(Store Store, int Cell, Value Before);

    private readonly record struct Fork(int Selector, int Sides, int Side)
    {
        public int LogStart { get; init; }

        public int OuterEpoch { get; init; }

        /// <summary>The truth of being on this side and on all around it, or -1 until that is needed.</summary>
        public int Path { get; init; } = -1;
    }
}
