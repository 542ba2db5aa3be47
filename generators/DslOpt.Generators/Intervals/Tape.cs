using DslOpt.Generators.Formulas;

namespace DslOpt.Generators.Intervals;

/// <summary>Flat formulas as a list of steps, to be run over a box or at a point.</summary>
internal sealed class Tape
{
    /// <summary>Putting a node on a tape takes about as long as running it this many times.</summary>
    private const int SetupCost = 10;

    private readonly Dictionary<Node, int> slots = [];
    private readonly Step[] steps;
    private readonly Interval[] ranges;
    private readonly double[] values;
    private readonly bool[] marks;
    private readonly Effort effort;

    public Tape(IEnumerable<Node> roots, Flattener source, Effort effort)
    {
        var nodes = Node.Reach(roots);
        (steps, ranges, values, marks, this.effort) = (
            new Step[nodes.Count],
            new Interval[nodes.Count],
            new double[nodes.Count],
            new bool[nodes.Count],
            effort);
        effort.Spend(SetupCost * nodes.Count);
        foreach (var node in nodes)
        {
            var side = -1;
            if (node.Op == Op.Variable && source.DomainOf(node) is { } domain)
            {
                side = Domains.Count;
                Domains.Add(domain);
            }

            HasUnknown |= node.Op == Op.Variable && side < 0;
            HasOpenBounds |= node is { Op: Op.Variable, Number: >= 0 } && side < 0;
            steps[slots.Count] = new(
                node.Op, Operand(node, 0), Operand(node, 1), Operand(node, 2), node.Number, Functions.Find(node.Function), side);
            slots.Add(node, slots.Count);
        }
    }

    /// <summary>The variables that it reads, in the order of a box's sides.</summary>
    public List<Domain> Domains { get; } = [];

    /// <summary>It reads something that may be anything, so its value at a point means nothing.</summary>
    public bool HasUnknown { get; }

    /// <summary>It reads a variable whose bounds are not known when compiling.</summary>
    public bool HasOpenBounds { get; }

    public int Length => steps.Length;

    public Side[] WholeBox() => [.. Domains.Select(domain => domain.Whole)];

    public int SlotOf(Node node) => slots[node];

    public Interval RangeIn(int slot) => ranges[slot];

    public Interval RangeOf(Node node) => ranges[slots[node]];

    public double ValueIn(int slot) => values[slot];

    public double ValueOf(Node node) => values[slots[node]];

    public void RunOver(Side[] box)
    {
        effort.Spend(steps.Length);
        for (var slot = 0; slot < steps.Length; slot++)
        {
            ref readonly var step = ref steps[slot];
            var (x, y) = (ranges[step.First], ranges[step.Second]);
            ranges[slot] = step.Op switch
            {
                Op.Constant => Interval.Of(step.Number),
                Op.Variable when step.Side >= 0 =>
                    new(Domains[step.Side].ValueAt(box[step.Side].Low), Domains[step.Side].ValueAt(box[step.Side].High)),
                Op.Add => x + y,
                Op.Subtract => x - y,
                Op.Multiply => step.First == step.Second ? x.Square() : x * y,
                Op.Divide => x / y,
                Op.Negate => -x,
                Op.Power => Functions.Power(x, step.Number),
                Op.Call => step.Function!.Over(x, y),
                Op.Less => Interval.Less(x, y),
                Op.LessOrEqual => Interval.LessOrEqual(x, y),
                Op.Equal => step.First == step.Second ? Interval.Truth(!x.IsEmpty, x.MayBeNaN) : Interval.Equal(x, y),
                Op.And => Interval.Truth(!x.IsFalse && !y.IsFalse, !x.IsTrue || !y.IsTrue),
                Op.Or => Interval.Truth(!x.IsFalse || !y.IsFalse, !x.IsTrue && !y.IsTrue),
                Op.Not => Interval.Truth(!x.IsTrue, !x.IsFalse),
                Op.Select => x.IsTrue ? y : x.IsFalse ? ranges[step.Third] : y.Hull(ranges[step.Third]),
                Op.ToReal or Op.ToInt => x,
                _ => Interval.Anything,
            };
        }
    }

    public void RunAt(double[] point)
    {
        effort.Spend(steps.Length);
        for (var slot = 0; slot < steps.Length; slot++)
        {
            ref readonly var step = ref steps[slot];
            var (x, y) = (values[step.First], values[step.Second]);
            values[slot] = step.Op switch
            {
                Op.Constant => step.Number,
                Op.Variable when step.Side >= 0 => Domains[step.Side].ValueAt(point[step.Side]),
                Op.Add => x + y,
                Op.Subtract => x - y,
                Op.Multiply or Op.And => x * y,
                Op.Divide => x / y,
                Op.Negate => -x,
                Op.Power => Math.Pow(x, step.Number),
                Op.Call => step.Function!.At(x, y),
                Op.Less => x < y ? 1 : 0,
                Op.LessOrEqual => x <= y ? 1 : 0,
                Op.Equal => x == y ? 1 : 0,
                Op.Or => Math.Max(x, y),
                Op.Not => 1 - x,
                Op.Select => x != 0 ? y : values[step.Third],
                Op.ToReal or Op.ToInt => x,
                _ => double.NaN,
            };
        }
    }

    /// <summary>
    /// Of the sides that can be halved and that an undecided goal reads, the one halved least so far; −1 if there is none.
    /// </summary>
    public int SideToSplit(Side[] box, int[] goals)
    {
        Array.Clear(marks, 0, marks.Length);
        foreach (var goal in goals)
        {
            marks[goal] = !ranges[goal].IsTrue;
        }

        var best = -1;
        for (var slot = steps.Length - 1; slot >= 0; slot--)
        {
            ref readonly var step = ref steps[slot];
            if (marks[slot] && step.Op != Op.Constant)
            {
                marks[step.First] = marks[step.Second] = marks[step.Third] = true;
                best = step.Side >= 0 && box[step.Side].Low < box[step.Side].High && (best < 0 || box[step.Side].Splits <= box[best].Splits)
                    ? step.Side
                    : best;
            }
        }

        return best;
    }

    /// <summary>A guess at the share of the last box in which a truth value holds.</summary>
    public double ShareTrue(int slot)
    {
        if (ranges[slot].IsTrue)
        {
            return 1;
        }

        var (x, y) = (ranges[steps[slot].First], ranges[steps[slot].Second]);
        var share = steps[slot].Op is Op.Less or Op.LessOrEqual ? (y.High - x.Low) / (x.High - x.Low + (y.High - y.Low)) : double.NaN;
        return share is >= 0 and <= 1 ? share : 0.5;
    }

    /// <summary>An operand that the node lacks repeats its first.</summary>
    private int Operand(Node node, int place) => node.Operands.Length == 0 ? 0 : slots[node[place < node.Operands.Length ? place : 0]];

    private readonly record struct Step(Op Op, int First, int Second, int Third, double Number, Function? Function, int Side);
}
