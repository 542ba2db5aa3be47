using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DslOpt.Graphs;

namespace DslOpt.Recording;

/// <summary>
/// The ways through the code that are still open, as the leaves of a tree whose forks are tests on the variables. The cells hold what
/// one path sees. Each segment logs its writes, so that going to another leaf takes some back and makes others again.
/// </summary>
internal sealed partial class Paths
{
    /// <summary>Nearly every fact is that a truth holds or fails.</summary>
    private static readonly object Holds = Ranges.Of(1.0), Fails = Ranges.Of(0.0);

    private readonly GraphBuilder graph;
    private readonly Ranges ranges;
    private readonly Choices choices;
    private readonly Stack<Segment> below = [];

    /// <summary>The logs of segments that are gone. Making new ones was a third of all that a filter allocated.</summary>
    private readonly Stack<List<Change>> spareLogs = [];

    public Paths(Choices choices)
    {
        (this.choices, graph, ranges) = (choices, choices.Graph, choices.Ranges);
        Current = new Segment(Store.Always, []) { IsEntered = true };
    }

    public Segment Current { get; private set; }

    /// <summary>Rises with every segment that is made.</summary>
    public int Now { get; private set; }

    /// <summary>Whether every design that has not thrown takes the path that is being followed.</summary>
    public bool IsAlone => Current.Parent is null;

    /// <summary>The truth that a design takes the path that is being followed, unless it has thrown.</summary>
    public int Guard
    {
        get
        {
            var top = Current;
            for (; top is { Guard: < 0, Parent: { } parent }; top = parent)
            {
                below.Push(top);
            }

            var guard = top.Parent is null ? graph.True : top.Guard;
            while (below.TryPop(out var segment))
            {
                guard = segment.Guard = graph.And(guard, TruthOf(segment));
            }

            return guard;
        }
    }

    /// <summary>Whether no other path knows of a store.</summary>
    public bool Owns(Store store) => store.Birth >= Current.Start;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(Store store, int cell, in Value value)
    {
        if (store.Backing is not null && !store.Backing.BeforeWrite(store, cell, value))
        {
            return;
        }

        if (!Owns(store))
        {
            Log(store, cell);
        }

        store.Cells[cell] = value;
    }

    /// <summary>Splits the path, and goes on where a truth holds.</summary>
    /// <returns>The path on which it does not.</returns>
    public Segment Fork(int truth)
    {
        var fork = Current;
        var (whenTrue, whenFalse) = (NewSegment(), NewSegment());
        fork.Split(truth, whenTrue, whenFalse, whenTrue.Start);
        foreach (var (node, bounds) in ranges.Consequences(truth, holds: false))
        {
            whenFalse.Log.Add(Fact(node, bounds));
        }

        Enter(whenTrue);
        Assume(truth, holds: true);
        return whenFalse;
    }

    /// <summary>Goes on along a path that every design takes, and that is to be forgotten.</summary>
    /// <returns>The way back.</returns>
    public Segment Detour()
    {
        var (detour, back) = (NewSegment(), NewSegment());
        Current.Split(graph.True, detour, back, detour.Start);
        Enter(detour);
        return back;
    }

    /// <summary>The cells from before a detour that the path has written since.</summary>
    public IEnumerable<(Store Store, int Cell)> WrittenSince(Segment back)
    {
        for (var segment = Current; !back.IsEntered && segment != back.Parent; segment = segment.Parent!)
        {
            foreach (var change in segment.Log.Where(change => change.Store?.Birth < back.Parent!.ForkedAt))
            {
                yield return (change.Store!, change.Cell);
            }
        }
    }

    /// <summary>Takes back all that happened on a detour. If all its paths have ended, that is done already.</summary>
    public void Forget(Segment back)
    {
        if (!back.IsEntered)
        {
            GoTo(back);
            Absorb(back, back.Parent!);
        }
    }

    /// <summary>Narrows the ranges by a truth, for the rest of this path.</summary>
    public void Assume(int truth, bool holds)
    {
        foreach (var (node, bounds) in ranges.Consequences(truth, holds))
        {
            var fact = Fact(node, bounds);
            Swap(ref fact);
            if (!IsAlone)
            {
                Current.Log.Add(fact);
            }
        }
    }

    public void GoTo(Segment leaf)
    {
        var common = leaf;
        for (; !common.IsEntered; common = common.Parent!)
        {
            below.Push(common);
        }

        LeaveTo(common);
        while (below.TryPop(out var segment))
        {
            Enter(segment);
        }
    }

    /// <summary>Forgets every path but the trunk.</summary>
    public void Restart()
    {
        while (!IsAlone)
        {
            Leave();
        }

        Current.MakeLeaf();
    }

    /// <summary>Ends the path for good. Its designs throw, so what the graph gives for them does not matter.</summary>
    public void End()
    {
        if (Current is not { Parent: { } fork } ended)
        {
            return;
        }

        Leave();
        var other = fork.WhenTrue == ended ? fork.WhenFalse! : fork.WhenTrue!;
        Enter(other);
        Absorb(other, fork);
    }

    private static Change Fact(int node, Bounds bounds) =>
        new(null, node, Value.Reference(bounds == (Bounds)Holds ? Holds : bounds == (Bounds)Fails ? Fails : bounds));

    private Segment NewSegment() => new(++Now, spareLogs.TryPop(out var log) ? log : []);

    private void Recycle(List<Change> log)
    {
        log.Clear();
        spareLogs.Push(log);
    }

    private void Absorb(Segment child, Segment parent)
    {
        var own = child.Log;
        child.Absorb(parent);
        Recycle(own);
    }

    private int TruthOf(Segment segment) => segment.Parent!.WhenTrue == segment ? segment.Parent.Test : graph.Not(segment.Parent.Test);

    private void Log(Store store, int cell)
    {
        var stamps = store.Stamps ??= new int[store.Cells.Length];
        if (stamps[cell] != Current.Number)
        {
            Current.Log.Add(new(store, cell, store.Cells[cell]) { Stamp = stamps[cell] });
            stamps[cell] = Current.Number;
        }
    }

    private void Enter(Segment child)
    {
        foreach (ref var change in CollectionsMarshal.AsSpan(child.Log))
        {
            Swap(ref change);
        }

        child.IsEntered = true;
        Current = child;
    }

    private void Leave()
    {
        var log = CollectionsMarshal.AsSpan(Current.Log);
        for (var i = log.Length - 1; i >= 0; i--)
        {
            Swap(ref log[i]);
        }

        Current.IsEntered = false;
        Current = Current.Parent!;
    }

    private void LeaveTo(Segment ancestor)
    {
        while (Current != ancestor)
        {
            Leave();
        }
    }

    private void Swap(ref Change change)
    {
        if (change.Store is not { } store)
        {
            change.Other = Value.Reference(ranges.Exchange(change.Cell, change.Other.Target));
            return;
        }

        (store.Cells[change.Cell], change.Other) = (change.Other, store.Cells[change.Cell]);
        (store.Stamps![change.Cell], change.Stamp) = (change.Stamp, store.Stamps[change.Cell]);
    }
}

/// <summary>A path that waits, with what it has on the evaluation stack.</summary>
internal readonly record struct Path(Segment Leaf, Value[] Stack);
