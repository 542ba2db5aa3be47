using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Local;

/// <summary>
/// Makes balances written with <c>==</c> hold to the bit. The variables go onto a binary grid, on which sums are exact, and then each
/// balance is solved for one of its variables, in an order in which none disturbs an earlier one.
/// </summary>
internal sealed class ExactRounding
{
    /// <summary>The bits that the values keep, in each attempt. A coarse grid also finds a vertex at whole numbers.</summary>
    private static readonly int[] KeptBits = [44, 30, 60];

    /// <summary>For the slope of a balance, as a share of its terms.</summary>
    private const double SecantStep = 1e-7;

    /// <summary>A variable can take up a miss if it is at least this share of a balance's terms from its bounds.</summary>
    private const double LeastRoom = 1e-12;

    private const int NewtonSteps = 4;
    private const int MostUlps = 4;

    private readonly Model model;
    private readonly RecordedModel recorded;
    private readonly List<Balance> balances;
    private readonly ILookup<int, int> balancesOfSlot;
    private readonly double[] values;

    private ExactRounding(Model model, RecordedModel recorded, List<Balance> balances)
    {
        (this.model, this.recorded, this.balances) = (model, recorded, balances);
        balancesOfSlot = balances.SelectMany((balance, number) => balance.Slots.Select(slot => (slot, number)))
            .ToLookup(pair => pair.slot, pair => pair.number);
        values = new double[recorded.Graph.Nodes.Length];
    }

    private Graph Graph => recorded.Graph;

    /// <returns>Null if no such balance has a real variable.</returns>
    public static ExactRounding? Of(Model model, RecordedModel recorded)
    {
        bool IsReal(int node) => node < model.Axes.Length && model.Axes[node] is { IsDiscrete: false, IsFixed: false };

        Splicer? splicer = null;
        var balances = new List<Balance>();
        foreach (var row in recorded.Rows)
        {
            if (EqualityRules.DifferenceOf(recorded.Graph, row) is >= 0 and var difference)
            {
                Interruption.Poll(balances.Count);
                var cone = (splicer ??= new(recorded.Graph)).Cone(difference);
                var slots = Array.FindAll(cone, IsReal);
                balances.AddRange(slots.Length > 0 ? [new Balance(cone, slots)] : []);
            }
        }

        return balances.Count > 0 ? new(model, recorded, balances) : null;
    }

    /// <summary>The design next to this one that fails the fewest rows, which may be the design itself.</summary>
    public double[] Near(double[] design)
    {
        var (best, fewest) = (design, Failures(design));
        var sizes = balances.ConvertAll(balance => balance.Cone.Max(node => Graph.IsConstant(node, out _) ? 0 : Math.Abs(values[node])));
        var order = fewest > 0 && double.IsFinite(sizes.Sum()) ? InOrder(sizes) : [];
        for (var attempt = 0; attempt < KeptBits.Length && fewest > 0 && order.Count > 0; attempt++)
        {
            design.CopyTo(values, 0);
            foreach (var ofSlot in balancesOfSlot)
            {
                values[ofSlot.Key] = OnGrid(ofSlot.Key, ofSlot.Max(number => sizes[number]), KeptBits[attempt]);
            }

            order.ForEach(step => Solve(balances[step.Balance], step.Slot, sizes[step.Balance]));
            var rounded = values[..design.Length];
            if (Failures(rounded) is var failures && failures < fewest)
            {
                (best, fewest) = (rounded, failures);
            }
        }

        return best;
    }

    private double OnGrid(int slot, double size, int bits)
    {
        var (axis, value) = (model.Axes[slot], values[slot]);
        var step = Math.ScaleB(1, Math.ILogB(Math.Max(size, double.Epsilon)) - bits);
        return step > 0 ? Math.Clamp(Math.Round(value / step) * step, axis.Min, axis.Max) + 0 : value;
    }

    /// <summary>
    /// A balance with a variable that no other one has can come last. Where there is none, as in a closed network, one balance is left
    /// out, since it follows from the others if the sums are exact. Variables that are far from their bounds are taken first.
    /// </summary>
    private List<(int Balance, int Slot)> InOrder(List<double> sizes)
    {
        var (order, isPlaced) = (new List<(int, int)>(), new bool[balances.Count]);
        var counts = balancesOfSlot.ToDictionary(ofSlot => ofSlot.Key, ofSlot => ofSlot.Count());
        var ready = new PriorityQueue<int, double>(counts.Where(pair => pair.Value == 1).Select(pair => (pair.Key, -RoomOf(pair.Key))));
        for (var leftOut = 0; leftOut < balances.Count;)
        {
            if (!ready.TryDequeue(out var slot, out _))
            {
                Place(leftOut++);
            }
            else if (balancesOfSlot[slot].FirstOrDefault(number => !isPlaced[number], -1) is >= 0 and var own
                && RoomOf(slot) > LeastRoom * sizes[own])
            {
                order.Add((own, slot));
                Place(own);
            }
        }

        order.Reverse();
        return order;

        void Place(int number)
        {
            foreach (var slot in isPlaced[number] ? [] : balances[number].Slots)
            {
                if (--counts[slot] == 1)
                {
                    ready.Enqueue(slot, -RoomOf(slot));
                }
            }

            isPlaced[number] = true;
        }
    }

    private double RoomOf(int slot) => Math.Min(values[slot] - model.Axes[slot].Min, model.Axes[slot].Max - values[slot]);

    private void Solve(Balance balance, int slot, double size)
    {
        Interruption.Poll();
        var (axis, start) = (model.Axes[slot], values[slot]);
        var miss = MissAt(balance, slot, start);
        var step = SecantStep * Math.Max(size, Math.Abs(start));
        var slope = (MissAt(balance, slot, start + step) - miss) / step;
        var value = start;
        for (var left = NewtonSteps; left > 0 && miss != 0 && double.IsFinite(miss / slope); left--)
        {
            value = Math.Clamp(value - (miss / slope), axis.Min, axis.Max);
            miss = MissAt(balance, slot, value);
        }

        var (centre, spacing) = (value, Math.BitIncrement(Math.Abs(value)) - Math.Abs(value));
        for (var nudge = 1; nudge <= 2 * MostUlps && miss != 0; nudge++)
        {
            value = Math.Clamp(centre + ((nudge % 2 == 0 ? nudge : -nudge - 1) / 2 * spacing), axis.Min, axis.Max);
            miss = MissAt(balance, slot, value);
        }

        values[slot] = miss == 0 ? value : centre;
    }

    private double MissAt(Balance balance, int slot, double value)
    {
        values[slot] = value;
        foreach (var number in balance.Cone)
        {
            var node = Graph.Nodes[number];
            values[number] = node.Op switch
            {
                Op.Input or Op.Constant => values[number],
                Op.Select or Op.Lookup => Graph.Chosen(node, values) is >= 0 and var chosen ? values[chosen] : double.NaN,
                _ => node.Apply(values[node.A], node.B < 0 ? 0 : values[node.B]),
            };
        }

        return values[balance.Cone[^1]];
    }

    private int Failures(double[] design)
    {
        Graph.Evaluate(design, values);
        return recorded.Rows.Count(row => Array.Exists(row.Limits, limit => limit.Margin(row.ReadingIn(values)) < 0));
    }

    /// <param name="Cone">The nodes of its difference, which is the last.</param>
    /// <param name="Slots">Its real variables.</param>
    private sealed record Balance(int[] Cone, int[] Slots);
}
