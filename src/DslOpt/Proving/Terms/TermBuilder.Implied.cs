using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Proving;

// What holds for every feasible design, though no range shows it.
internal sealed partial class TermBuilder
{
    /// <summary>The logarithm of a double that is above 0 and finite is within this of 0, to any base from 2 on.</summary>
    private const double LargestLogarithm = 1075;

    /// <summary>Enough for a fourth power written as a product, times a constant.</summary>
    private const int DeepestOrder = 5;

    /// <summary>A design whose cost is not finite is infeasible, and these operations cannot hide an operand that is not.</summary>
    private bool[] FiniteInCost(IEnumerable<int> objectives)
    {
        var isFinite = new bool[graph.Nodes.Length];
        foreach (var root in objectives)
        {
            isFinite[root] = true;
        }

        for (var i = isFinite.Length - 1; i >= graph.Inputs; i--)
        {
            var node = graph.Nodes[i];
            if (isFinite[i] && node.Op is Op.Add or Op.Subtract or Op.Multiply or Op.Negate or Op.Square or Op.Divide)
            {
                isFinite[node.A] = true;
                isFinite[node.B < 0 || node.Op == Op.Divide ? node.A : node.B] = true;
            }
        }

        return isFinite;
    }

    private void MakeFinite(int number)
    {
        mayBeInfinite[number] = false;
        if (graph.Nodes[number] is { Op: Op.Call, Function: MathFunction.Log or MathFunction.Log2 or MathFunction.Log10 }
            && ranges[number] is { IsEmpty: false } range)
        {
            ranges[number] = new(Math.Max(range.Low, -LargestLogarithm), Math.Min(range.High, LargestLogarithm), range.MayBeNaN);
        }
    }

    /// <summary>
    /// With the limit R ≥ r, R² − r² is not negative and R / r is at least 1. No range shows that where the line R = r crosses it.
    /// </summary>
    private void AddImpliedOrders(List<Demand> demands)
    {
        var orders = new HashSet<(int Greater, int Lesser)>();
        foreach (var demand in demands)
        {
            var node = graph.Nodes[demand.Node];
            var (left, right) = demand.Minus >= 0 ? (demand.Node, demand.Minus) : node.Op == Op.Subtract ? (node.A, node.B) : (-1, -1);
            if (left >= 0 && (demand.Allowed.Low >= 0 || demand.Allowed.High <= 0))
            {
                orders.Add(demand.Allowed.Low >= 0 ? (left, right) : (right, left));
            }
        }

        for (var i = graph.Inputs; i < graph.Nodes.Length && orders.Count > 0; i++)
        {
            var node = graph.Nodes[i];
            var compares = uses[i] > 0 && node.Op is Op.Subtract or Op.Divide && !ranges[i].MayBeNaN && !IsTabulated(i);
            if (compares && LeastInOrder(node, orders) is { } least && least > ranges[i].Low)
            {
                demands.Add(new(i, new(least, double.PositiveInfinity)));
                Need(i, members[i], asForm: true);
            }
        }
    }

    /// <summary>The least that a difference or a quotient can be, if its operands are in order.</summary>
    private double? LeastInOrder(Node node, HashSet<(int, int)> orders)
    {
        // Rounding keeps the order of products and roots, but a power may be off in its last digits.
        bool IsAtLeast(int greater, int lesser, int depth)
        {
            var (first, second) = (graph.Nodes[greater], graph.Nodes[lesser]);
            var rises = first.Op is Op.Square or Op.Multiply || first is { Op: Op.Call, Function: MathFunction.Sqrt };
            return greater == lesser || orders.Contains((greater, lesser))
                || (depth > 0 && rises && (first.Op, first.Function) == (second.Op, second.Function)
                    && OperandsOf(first).Zip(OperandsOf(second)).All(pair => RisesFrom0(pair.First, pair.Second, depth - 1)));
        }

        bool RisesFrom0(int greater, int lesser, int depth) => ranges[lesser].Low >= 0 && IsAtLeast(greater, lesser, depth);

        if (node.Op == Op.Divide)
        {
            return ranges[node.B].Low > 0 && IsAtLeast(node.A, node.B, DeepestOrder) ? 1 : null;
        }

        var (minuend, subtrahend) = (graph.Nodes[node.A], graph.Nodes[node.B]);
        var arePowers = (minuend, subtrahend) is ({ Op: Op.Call, Function: MathFunction.Pow }, { Op: Op.Call, Function: MathFunction.Pow })
            && minuend.B == subtrahend.B && ranges[minuend.B].Low > 0;
        return arePowers ? (RisesFrom0(minuend.A, subtrahend.A, DeepestOrder) ? -Term.Doubt * Math.Max(ranges[node.B].High, 1) : null)
            : !orders.Contains((node.A, node.B)) && IsAtLeast(node.A, node.B, DeepestOrder) ? 0
            : null;
    }
}
