using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Reformulating;

namespace DslOpt.Engines;

/// <summary>
/// SCIP 10.0 merges a power of a power, and forgets the absolute value if the new exponent is negative: it takes (x²)^-0.5 as 1 / x.
/// This finds the bases at risk. They are never negative, so an absolute value around one changes nothing, and keeps the powers apart.
/// </summary>
internal sealed class LostSigns
{
    private readonly AlgebraicModel algebra;

    /// <summary>For each curve, what it or a curve inside it has.</summary>
    private readonly List<Parts> inside = [];

    public LostSigns(AlgebraicModel algebra)
    {
        this.algebra = algebra;
        algebra.Curves.ForEach(curve => inside.Add(curve.Operands.Aggregate(OwnParts(curve), (all, form) => all | PartsOf(form))));
    }

    [Flags]
    private enum Parts
    {
        None = 0,
        NegativeBase = 1,
        NegativeExponent = 2,
        Root = 4,
        All = NegativeBase | NegativeExponent | Root,
    }

    public bool AreAtRisk(Affine operand, double exponent) =>
        (PartsOf(operand) | PartsOf(exponent)) == Parts.All && algebra.RangeOf(operand).Low >= 0;

    private static Parts PartsOf(double exponent) =>
        (exponent < 0 ? Parts.NegativeExponent : Parts.None) | (double.IsInteger(exponent) ? Parts.None : Parts.Root);

    private Parts PartsOf(Affine form) => form.Atoms.Where(atom => atom < 0).Aggregate(Parts.None, (all, atom) => all | inside[~atom]);

    private Parts OwnParts(Curve curve)
    {
        var exponent = curve.Operation switch
        {
            { Op: Op.Divide } => -1,
            { Op: Op.Call, Function: MathFunction.Sqrt } => 0.5,
            { Op: Op.Call, Function: MathFunction.Pow } => curve.Operands[1].Constant,
            _ => 1,
        };
        var mayBeNegative = Array.Exists(curve.Operands, form => !form.IsConstant && algebra.RangeOf(form).Low < 0);
        return PartsOf(exponent) | (mayBeNegative ? Parts.NegativeBase : Parts.None);
    }
}
