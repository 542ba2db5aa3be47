using DslOpt.Graphs;

namespace DslOpt.Reformulating;

// Limits on shares and averages.
internal sealed partial class Translator
{
    /// <summary>Multiplies a limit through by its divisor, if that is never negative.</summary>
    /// <returns>False if the demand is no such limit.</returns>
    private bool WritesWithoutDivisor(Demand demand)
    {
        if (RatioIn(demand) is not { } ratio || !grain.IsAlwaysFinite(ratio.Dividend) || !grain.IsAlwaysFinite(ratio.Divisor)
            || double.IsNegative(grain[ratio.Divisor].Low) || (double.IsInfinity(demand.Lower) && double.IsInfinity(demand.Upper)))
        {
            return false;
        }

        var (dividend, divisor) = (ratio.Factor * Copy(ratio.Dividend), Copy(ratio.Divisor));
        Affine ExcessOver(double limit) => dividend - ((limit - ratio.Constant) * divisor);

        if (double.IsFinite(demand.Upper))
        {
            var isEquality = demand.Lower == demand.Upper;
            algebra.AddRow(ExcessOver(demand.Upper), isEquality ? 0 : double.NegativeInfinity, 0, demand.Margin);
        }

        if (double.IsFinite(demand.Lower) && demand.Lower != demand.Upper)
        {
            algebra.AddRow(ExcessOver(demand.Lower), 0, double.PositiveInfinity);
        }

        if (grain[ratio.Divisor].Low == 0)
        {
            // 0 / 0 meets no limit, so the divisor or the room under the limit must be above 0.
            var room = double.IsFinite(demand.Upper) ? -ExcessOver(demand.Upper) : ExcessOver(demand.Lower);
            algebra.AddRow(-(divisor + room), double.NegativeInfinity, 0, Grain.LeastGap * Math.Min(1, grain[ratio.Divisor].High));
        }

        return true;
    }

    private Ratio? RatioIn(Demand demand)
    {
        Ratio? Of(int node) => IsTabulated(node) ? null : Ratio.Of(graph, node);

        var limit = 0.0;
        if (demand.Less < 0 || graph.IsConstant(demand.Less, out limit))
        {
            return Of(demand.Node) is { } own ? own with { Constant = own.Constant - limit } : null;
        }

        return graph.IsConstant(demand.Node, out limit) && Of(demand.Less) is { } less
            ? less with { Factor = -less.Factor, Constant = limit - less.Constant }
            : null;
    }
}
