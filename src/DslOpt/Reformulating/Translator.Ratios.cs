using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Reformulating;

// Limits on shares and averages.
internal sealed partial class Translator
{
    /// <summary>Multiplies a limit through by its divisor, if that is never negative and the row then is linear.</summary>
    /// <returns>False if the demand is no such limit.</returns>
    private bool WritesWithoutDivisor(Demand demand)
    {
        if (OnOneNode(demand) is not { } limits)
        {
            return false;
        }

        if (RatioAt(limits.Node) is { } plain)
        {
            WriteRatio(plain, limits, []);
            return true;
        }

        // A guard, as in total > 0 ? part / total : 0.
        var choice = graph.Nodes[limits.Node];
        var isOnTrue = choice.Op == Op.Select && graph.IsConstant(choice.C, out _);
        if (choice.Op != Op.Select || !graph.IsConstant(isOnTrue ? choice.C : choice.B, out var otherwise)
            || RatioAt(isOnTrue ? choice.B : choice.C) is not { } guarded || IsTabulated(limits.Node) || limits.Margin > 0)
        {
            return false;
        }

        var isTaken = Literal(choice.A, isOnTrue);
        WriteRatio(guarded, limits, [isTaken]);
        if (!(otherwise >= limits.Lower && otherwise <= limits.Upper))
        {
            algebra.KeepBelowZero(!isTaken, []);
        }

        return true;
    }

    /// <summary>The same demand as constant limits on one node, which is no size. Null if it has no such form.</summary>
    private Demand? OnOneNode(Demand demand)
    {
        if (demand.Less >= 0 && graph.IsConstant(demand.Less, out var most))
        {
            demand = demand with { Less = -1, Lower = demand.Lower + most, Upper = demand.Upper + most };
        }
        else if (demand.Less >= 0 && graph.IsConstant(demand.Node, out var least) && demand.Margin == 0)
        {
            demand = demand with { Node = demand.Less, Less = -1, Lower = least - demand.Upper, Upper = least - demand.Lower };
        }

        if (graph.Nodes[demand.Node] is { Op: Op.Call, Function: MathFunction.Abs } size && demand is { Lower: <= 0, Margin: 0 })
        {
            demand = demand with { Node = size.A, Lower = -demand.Upper };
        }

        return demand.Less < 0 && (double.IsFinite(demand.Lower) || double.IsFinite(demand.Upper)) ? demand : null;
    }

    private Ratio? RatioAt(int node) => !IsTabulated(node) && Ratio.Of(graph, node) is { } ratio
        && grain.IsAlwaysFinite(ratio.Dividend) && grain.IsAlwaysFinite(ratio.Divisor) && !double.IsNegative(grain[ratio.Divisor].Low)
        && Copy(ratio.Dividend).IsLinear && Copy(ratio.Divisor).IsLinear
            ? ratio
            : null;

    private void WriteRatio(Ratio ratio, Demand limits, Affine[] conditions)
    {
        var (dividend, divisor) = (ratio.Factor * Copy(ratio.Dividend), Copy(ratio.Divisor));
        Affine ExcessOver(double limit) => dividend - ((limit - ratio.Constant) * divisor);

        if (double.IsFinite(limits.Upper))
        {
            algebra.KeepBelowZero(ExcessOver(limits.Upper), conditions, limits.Margin);
        }

        if (double.IsFinite(limits.Lower))
        {
            algebra.KeepBelowZero(-ExcessOver(limits.Lower), conditions);
        }

        if (grain[ratio.Divisor].Low > 0)
        {
            return;
        }

        // 0 / 0 meets no limit, so the divisor or the room under the limit must be above 0.
        var either = divisor + (double.IsFinite(limits.Upper) ? -ExcessOver(limits.Upper) : ExcessOver(limits.Lower));
        if (grain.IsWhole(ratio.Divisor) && grain.IsWhole(ratio.Dividend))
        {
            algebra.KeepBelowZero(-either + Math.Min(1, Math.Abs(ratio.Factor)), conditions);
        }
        else
        {
            algebra.KeepBelowZero(-either, conditions, Grain.LeastGap * Math.Min(1, grain[ratio.Divisor].High));
        }
    }
}
