using System.Runtime.InteropServices;

namespace DslOpt.Recording;

/// <summary>A stretch of a path between two forks.</summary>
internal sealed class Segment(int start, List<Change> log)
{
    /// <summary>Stamps the cells that it has logged.</summary>
    public int Number { get; } = start;

    /// <summary>A store that was made since then is known only below this segment, so its writes need no log here.</summary>
    public int Start { get; set; } = start;

    public Segment? Parent { get; private set; }

    public List<Change> Log { get; private set; } = log;

    /// <summary>The cells hold its writes.</summary>
    public bool IsEntered { get; set; }

    /// <summary>The truth of being here, or -1 until that is needed.</summary>
    public int Guard { get; set; } = -1;

    /// <summary>The truth that decides between its children.</summary>
    public int Test { get; private set; }

    /// <summary>A store that was made since then is known on one side only.</summary>
    public int ForkedAt { get; private set; }

    public Segment? WhenTrue { get; private set; }

    public Segment? WhenFalse { get; private set; }

    public void Split(int test, Segment whenTrue, Segment whenFalse, int now)
    {
        (Test, WhenTrue, WhenFalse, ForkedAt) = (test, whenTrue, whenFalse, now);
        whenTrue.Parent = whenFalse.Parent = this;
    }

    public void MakeLeaf() => WhenTrue = WhenFalse = null;

    /// <summary>Takes the place of its parent, whose other child is gone. Both are entered, or neither.</summary>
    public void Absorb(Segment parent)
    {
        parent.Log.AddRange(Log);
        (Log, Start, Guard, Parent) = (parent.Log, parent.Start, parent.Guard, parent.Parent);
        if (Parent is null)
        {
            Log.Clear();
        }
        else if (Parent.WhenTrue == parent)
        {
            Parent.WhenTrue = this;
        }
        else
        {
            Parent.WhenFalse = this;
        }
    }

    /// <summary>Keeps only the last write to each cell, which is all that a segment needs while it is not entered.</summary>
    public void DropOverwritten()
    {
        var changes = CollectionsMarshal.AsSpan(Log);
        var firstKept = changes.Length;
        for (var i = changes.Length - 1; i >= 0; i--)
        {
            // A stamp that is turned negative marks a cell that has been met.
            if (changes[i].Store?.Stamps![changes[i].Cell] is not < 0)
            {
                changes[i].TurnStamp();
                changes[--firstKept] = changes[i];
            }
        }

        Log.RemoveRange(0, firstKept);
        foreach (ref var change in CollectionsMarshal.AsSpan(Log))
        {
            change.TurnStamp();
        }
    }
}

/// <summary>A write. It holds the value that the cell does not hold at the moment. Without a store, it narrows a node's range.</summary>
internal struct Change(Store? store, int cell, Value other)
{
    public readonly Store? Store = store;
    public readonly int Cell = cell;
    public int Stamp;
    public Value Other = other;

    public readonly void TurnStamp() => Store?.Stamps![Cell] ^= -1;
}
