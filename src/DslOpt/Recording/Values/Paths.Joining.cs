using System.Runtime.InteropServices;

namespace DslOpt.Recording;

// Makes one path of several that have come to the same place. Each cell that differs gets a choice by the test that parted them.
internal sealed partial class Paths
{
    /// <summary>A joined path may carry this many more writes than it began with before it is set aside for the next round.</summary>
    private const int WritesToSpare = 64;

    private readonly List<Difference> differences = [];

    /// <summary>Joins paths and goes on along the result.</summary>
    /// <param name="paths">In the order in which they arrived.</param>
    /// <param name="finished">Locals that none of them will read again.</param>
    /// <returns>The evaluation stack.</returns>
    public Value[] Join(List<Path> paths, Store? finished = null)
    {
        while (paths.Count > 2)
        {
            paths = JoinRuns(paths, finished);
        }

        var joined = paths is [var earlier, var later] ? Join(later, earlier, finished) : paths[0];
        GoTo(joined.Leaf);
        return joined.Stack;
    }

    /// <summary>
    /// The latest first, which nests the choices as the source does. A loop that is left early and fills an array would carry all its
    /// elements through every exit, so such exits are joined in runs, and then the runs.
    /// </summary>
    private List<Path> JoinRuns(List<Path> paths, Store? finished)
    {
        var runs = new List<Path>();
        for (var next = paths.Count - 1; next >= 0;)
        {
            var (joined, most) = (paths[next--], int.MaxValue);
            while (next >= 0 && joined.Leaf.Log.Count <= most)
            {
                joined = Join(joined, paths[next--], finished);
                most = Math.Min(most, (2 * joined.Leaf.Log.Count) + WritesToSpare);
            }

            runs.Add(joined);
        }

        runs.Reverse();
        return runs;
    }

    private Path Join(Path first, Path second, Store? finished)
    {
        GoTo(first.Leaf);
        var side = second.Leaf;
        while (!side.Parent!.IsEntered)
        {
            side = side.Parent;
        }

        var fork = side.Parent;
        var (whenTrue, whenFalse) = fork.WhenTrue == side ? (second, first) : (first, second);
        var (test, forkedAt) = (fork.Test, fork.ForkedAt);
        LeaveTo(fork);
        Gather(whenTrue.Leaf, fork, isTrueSide: true, finished);
        Gather(whenFalse.Leaf, fork, isTrueSide: false, finished);
        foreach (var difference in differences)
        {
            difference.Store.Stamps![difference.Cell] = difference.Stamp;
        }

        Graft(fork, whenTrue.Leaf, whenFalse.Leaf);
        Recycle(whenTrue.Leaf.Log);
        Recycle(whenFalse.Leaf.Log);
        foreach (var difference in differences)
        {
            Write(difference.Store, difference.Cell, Merged(difference, test, isShared: difference.Store.Birth < forkedAt));
        }

        differences.Clear();
        var stack = whenTrue.Stack.Length == 0 ? [] : new Value[whenTrue.Stack.Length];
        for (var i = 0; i < stack.Length; i++)
        {
            stack[i] = choices.Choose(test, whenTrue.Stack[i], whenFalse.Stack[i]);
        }

        return new(Current, stack);
    }

    /// <summary>Notes the last value that a path, which is not entered, wrote to each cell. Meanwhile its stamp holds its place.</summary>
    private void Gather(Segment leaf, Segment fork, bool isTrueSide, Store? finished)
    {
        for (var segment = leaf; segment != fork; segment = segment.Parent!)
        {
            var log = CollectionsMarshal.AsSpan(segment.Log);
            for (var i = log.Length - 1; i >= 0; i--)
            {
                if (log[i].Store is not { } store || store == finished)
                {
                    continue;
                }

                ref var stamp = ref store.Stamps![log[i].Cell];
                if (stamp >= 0)
                {
                    differences.Add(new(store, log[i].Cell, stamp));
                    stamp = ~(differences.Count - 1);
                }

                ref var difference = ref CollectionsMarshal.AsSpan(differences)[~stamp];
                (isTrueSide ? ref difference.WhenTrue : ref difference.WhenFalse) ??= log[i].Other;
            }
        }
    }

    private Value Merged(in Difference difference, int test, bool isShared)
    {
        if (difference is { WhenTrue: { } whenTrue, WhenFalse: { } whenFalse })
        {
            return choices.Choose(test, whenTrue, whenFalse);
        }

        var written = difference.WhenTrue ?? difference.WhenFalse!.Value;
        if (!isShared)
        {
            return written;
        }

        var before = Peek(difference.Store, difference.Cell);
        return difference.WhenTrue is null ? choices.Choose(test, before, written) : choices.Choose(test, written, before);
    }

    /// <summary>What a cell keeps where a write that depends on the variables passes it by.</summary>
    public static Value Peek(Store store, int cell) =>
        store.Cells[cell].Kind == Kind.Unloaded ? store.Backing!.WhereUnwritten(store, cell) : store.Cells[cell];

    /// <summary>Puts one leaf in place of two, and enters it. Other paths below their fork become its sibling.</summary>
    private void Graft(Segment fork, Segment whenTrue, Segment whenFalse)
    {
        if (whenTrue.Parent == fork && whenFalse.Parent == fork)
        {
            fork.MakeLeaf();
            return;
        }

        var joined = NewSegment();
        var truth = graph.SelectTruth(fork.Test, WayTo(whenTrue, fork), WayTo(whenFalse, fork));
        var (restOfTrue, restOfFalse) = (Prune(whenTrue, fork), Prune(whenFalse, fork));
        var rest = restOfTrue ?? restOfFalse!;
        if (restOfTrue is not null && restOfFalse is not null)
        {
            rest = NewSegment();
            rest.Split(fork.Test, restOfTrue, restOfFalse, fork.ForkedAt);
        }

        fork.Split(truth, joined, rest, Now + 1);
        Now++;
        Enter(joined);
    }

    /// <summary>The truth of reaching a leaf from its side of a fork.</summary>
    private int WayTo(Segment leaf, Segment fork)
    {
        var truth = graph.True;
        for (var segment = leaf; segment.Parent != fork; segment = segment.Parent!)
        {
            truth = graph.And(TruthOf(segment), truth);
        }

        return truth;
    }

    /// <returns>What is left of the leaf's side of the fork.</returns>
    private Segment? Prune(Segment leaf, Segment fork)
    {
        if (leaf.Parent == fork)
        {
            return null;
        }

        // The joined path knows the stores that were made on its way, and takes its designs with it.
        var parent = leaf.Parent!;
        for (var segment = parent; segment != fork; segment = segment.Parent!)
        {
            (segment.Start, segment.Guard) = (Now + 1, -1);
        }

        var rest = parent.WhenTrue == leaf ? parent.WhenFalse! : parent.WhenTrue!;
        Absorb(rest, parent);
        rest.DropOverwritten();
        while (rest.Parent != fork)
        {
            rest = rest.Parent!;
        }

        return rest;
    }

    private struct Difference(Store store, int cell, int stamp)
    {
        public readonly Store Store = store;
        public readonly int Cell = cell;
        public readonly int Stamp = stamp;
        public Value? WhenTrue;
        public Value? WhenFalse;
    }
}
