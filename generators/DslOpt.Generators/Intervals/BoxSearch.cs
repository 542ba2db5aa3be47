using DslOpt.Generators.Formulas;

namespace DslOpt.Generators.Intervals;

/// <summary>
/// Asks whether some design within the bounds makes all goals true, by halving the box and dropping each part in which one of
/// them is false throughout. It takes the more promising half first, because one design that meets the goals ends the search.
/// </summary>
internal sealed class BoxSearch
{
    /// <summary>A side halved this often is a billionth of its range. A box that is still undecided then holds a boundary case.</summary>
    private const int MaxSplits = 30;

    private readonly Effort effort;
    private readonly int[] goals;
    private readonly int[] watched;

    /// <param name="watched">Values whose ranges a proof should give.</param>
    public BoxSearch(IReadOnlyList<Node> goals, IReadOnlyList<Node> watched, Flattener source, Effort effort)
    {
        this.effort = effort;
        Tape = new Tape(goals.Concat(watched), source, effort);
        (this.goals, this.watched) = ([.. goals.Select(Tape.SlotOf)], [.. watched.Select(Tape.SlotOf)]);
        Ranges = [.. watched.Select(_ => Interval.Nothing)];
        Shares = new double[goals.Count];
    }

    public Tape Tape { get; }

    /// <summary>After a proof, the range of each watched value over all of the box.</summary>
    public Interval[] Ranges { get; }

    /// <summary>After a proof, how much of the box each goal ruled out. A goal with none was not needed.</summary>
    public double[] Shares { get; }

    /// <summary>A design that meets the goals, if one was met.</summary>
    public double[]? Witness { get; private set; }

    /// <summary>True only if it is proved that no design meets the goals. The whole box is always tried, whatever effort is left.</summary>
    public bool Refute(int maxBoxes = int.MaxValue)
    {
        var pending = new Stack<Part>();
        Push(Examine(Tape.WholeBox(), 1));
        for (var boxes = 0; pending.Count > 0; boxes++)
        {
            var (box, share, _, side) = pending.Pop();
            if (Tape.HasUnknown || HoldsWitness(box) || side < 0 || box[side].Splits == MaxSplits || boxes == maxBoxes
                || effort.IsExhausted)
            {
                return false;
            }

            var (other, whole) = ((Side[])box.Clone(), Tape.Domains[side].SizeOf(box[side]));
            (box[side], other[side]) = Tape.Domains[side].Halve(box[side]);
            var lowerShare = share * Tape.Domains[side].SizeOf(box[side]) / whole;
            var (lower, upper) = (Examine(box, lowerShare), Examine(other, share - lowerShare));
            var isLowerFirst = lower?.Promise >= upper?.Promise;
            Push(isLowerFirst ? upper : lower);
            Push(isLowerFirst ? lower : upper);
        }

        return true;

        void Push(Part? part)
        {
            if (part is not null)
            {
                pending.Push(part);
            }
        }
    }

    /// <summary>Null if the box is ruled out.</summary>
    private Part? Examine(Side[] box, double share)
    {
        Tape.RunOver(box);
        var promise = 0.0;
        for (var i = 0; i < goals.Length; i++)
        {
            if (Tape.RangeIn(goals[i]).IsFalse)
            {
                Shares[i] += share > 0 ? share : double.Epsilon;
                for (var k = 0; k < watched.Length; k++)
                {
                    Ranges[k] = Ranges[k].Hull(Tape.RangeIn(watched[k]));
                }

                return null;
            }

            promise += Math.Log(Tape.ShareTrue(goals[i]));
        }

        return new(box, share, promise, Tape.SideToSplit(box, goals));
    }

    /// <summary>Tries the middle and, for a single goal, two corners: a bound is where a divisor most often vanishes.</summary>
    private bool HoldsWitness(Side[] box)
    {
        var point = new double[box.Length];
        for (var trial = goals.Length == 1 ? 0 : 2; trial < 3; trial++)
        {
            for (var i = 0; i < box.Length; i++)
            {
                point[i] = trial == 0 ? box[i].Low : trial == 1 ? box[i].High : Tape.Domains[i].Middle(box[i]);
            }

            Tape.RunAt(point);
            if (Array.TrueForAll(goals, goal => Tape.ValueIn(goal) != 0))
            {
                Witness = point;
                return true;
            }
        }

        return false;
    }

    private sealed record Part(Side[] Box, double Share, double Promise, int Side);
}
