using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>
/// A part of the box that is still open: its parent's ranges, which it shares with its sibling, and its side of the split.
/// </summary>
internal sealed record Part(Interval[] Ranges, WarmStart? Start, double Bound)
{
    public Split? Split { get; init; }

    public bool IsAbove { get; init; }

    /// <summary>The parent's bound, from which this side's gain is measured.</summary>
    public double ParentBound { get; init; }

    public void LoadInto(Ranges ranges)
    {
        ranges.Load(Ranges);
        if (Split is { } split)
        {
            var side = IsAbove ? split.Above : split.Below;
            ranges.Limit(split.Column, side.Low, side.High);
        }
    }
}

/// <summary>The open parts of one search. It dives from the part with the lowest bound, and then takes the lowest again.</summary>
internal sealed class Tree(CutoffRule cutoffRule, int mostParts)
{
    /// <summary>A dive goes on while its bound is within this share of the way from the lowest bound to the cutoff.</summary>
    private const double DiveReach = 0.5;

    /// <summary>How many dead ends a dive backs out of, before and after a first design is known.</summary>
    private const int PatientBacktracks = 40, Backtracks = 2;

    private readonly List<Part> dive = [];
    private PriorityQueue<Part, double>? waiting;
    private int deadEnds;

    /// <summary>The lowest bound of the parts that could be neither split nor discarded.</summary>
    public double SetAside { get; set; } = double.PositiveInfinity;

    public int Count => dive.Count + (waiting?.Count ?? 0);

    /// <summary>No design in the open parts costs less.</summary>
    public double Bound => Math.Min(SetAside, Lowest?.Bound ?? double.PositiveInfinity);

    public Part? Lowest
    {
        get
        {
            var lowest = waiting?.Count > 0 ? waiting.Peek() : null;
            foreach (var part in dive)
            {
                lowest = lowest?.Bound <= part.Bound ? lowest : part;
            }

            return lowest;
        }
    }

    /// <summary>The part that is added last is taken first.</summary>
    public void Add(Part part)
    {
        if (part.Bound <= cutoffRule.Cutoff && part.Bound < double.PositiveInfinity)
        {
            dive.Add(part);
        }
    }

    public void Branch(Part parent, Split split)
    {
        var below = parent with { Split = split, ParentBound = parent.Bound, Bound = Math.Max(parent.Bound, split.BoundBelow) };
        var above = below with { IsAbove = true, Bound = Math.Max(parent.Bound, split.BoundAbove) };
        Add(split.PrefersAbove ? below : above);
        Add(split.PrefersAbove ? above : below);
    }

    public void NoteDeadEnd() => deadEnds++;

    public Part? Take()
    {
        while (Count > 0)
        {
            // With too many parts open it goes depth first, which needs no more room than the depth.
            if (dive.Count > 0 && Count < mostParts && !GoesOn(dive[^1]))
            {
                EndDive();
            }

            var part = dive.Count > 0 ? dive[^1] : waiting!.Dequeue();
            if (dive.Count > 0)
            {
                dive.RemoveAt(dive.Count - 1);
            }
            else
            {
                deadEnds = 0;
            }

            if (part.Bound <= cutoffRule.Cutoff)
            {
                return part;
            }
        }

        return null;
    }

    private bool GoesOn(Part part)
    {
        if (deadEnds > (cutoffRule.HasDesign ? Backtracks : PatientBacktracks))
        {
            return false;
        }

        var isRounding = part.Split is { Fraction: > 0 };
        if (isRounding || Count == 1)
        {
            return true;
        }

        var lowest = Lowest!.Bound;
        return part.Bound == lowest || (cutoffRule.HasDesign && part.Bound - lowest <= DiveReach * (cutoffRule.Cutoff - lowest));
    }

    private void EndDive()
    {
        waiting ??= new();
        foreach (var part in dive)
        {
            waiting.Enqueue(part, part.Bound);
        }

        dive.Clear();
    }
}
