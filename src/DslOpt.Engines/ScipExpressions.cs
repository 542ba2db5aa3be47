using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Reformulating;
using static DslOpt.Engines.Scip;

namespace DslOpt.Engines;

/// <summary>The curves of a model as SCIP's expressions. It holds a reference to each until it is disposed.</summary>
internal sealed class ScipExpressions : IDisposable
{
    /// <summary>SCIP takes a smaller number as 0.</summary>
    private const double Epsilon = 1e-9;

    private readonly nint scip;
    private readonly AlgebraicModel algebra;
    private readonly nint[] columns, leaves;
    private readonly List<nint> curves = [], owned = [];
    private readonly LostSigns signs;

    public ScipExpressions(nint scip, nint[] columns, AlgebraicModel algebra)
    {
        (this.scip, this.columns, this.algebra) = (scip, columns, algebra);
        (leaves, signs) = (new nint[columns.Length], new(algebra));
        algebra.Curves.ForEach(curve => curves.Add(Of(curve)));
    }

    public static bool Knows(Curve curve) => curve.Operation switch
    {
        { Op: Op.Multiply or Op.Divide or Op.Square } => true,
        { Op: not Op.Call } => false,
        { Function: MathFunction.Pow } => curve.Operands[1].IsConstant || curve.Operands[0] is { IsConstant: true, Constant: > 0 },
        var call => call.Function is MathFunction.Abs or MathFunction.Sqrt or MathFunction.Exp or MathFunction.Log or MathFunction.Log2
            or MathFunction.Log10 or MathFunction.Sin or MathFunction.Cos or MathFunction.Tan,
    };

    public nint Of(Affine form) => form is { Factors: [1], Constant: 0 }
        ? OfAtom(form.Atoms[0])
        : Sum(Array.ConvertAll(form.Atoms, OfAtom), form.Factors, form.Constant);

    public void Dispose() => owned.ForEach(expression => Check(SCIPreleaseExpr(scip, ref expression)));

    private nint Own(int code, nint expression)
    {
        Check(code);
        owned.Add(expression);
        return expression;
    }

    private nint OfAtom(int atom) => atom < 0 ? curves[~atom]
        : leaves[atom] != 0 ? leaves[atom]
        : leaves[atom] = Own(SCIPcreateExprVar(scip, out var leaf, columns[atom]), leaf);

    private nint Sum(nint[] terms, double[] factors, double constant) =>
        Own(SCIPcreateExprSum(scip, out var sum, terms.Length, terms, factors, constant), sum);

    private nint Product(nint first, nint second) => Own(SCIPcreateExprProduct(scip, out var product, 2, [first, second], 1), product);

    private nint Power(nint operand, double exponent) => Own(SCIPcreateExprPow(scip, out var power, operand, exponent), power);

    private nint Power(Affine operand, double exponent) =>
        Power(signs.AreAtRisk(operand, exponent) ? Call(MathFunction.Abs, Of(operand)) : Of(operand), exponent);

    /// <summary>
    /// SCIP 10.0 makes one expression of x·log x, and corrupts its memory on a plane under that at 0. It does not see one in x·log 2x.
    /// </summary>
    private nint Logarithm(Affine operand, double factor) => algebra.RangeOf(operand).Low >= Epsilon
        ? Sum([Call(MathFunction.Log, Of(operand))], [factor], 0)
        : Sum([Call(MathFunction.Log, Of(2 * operand))], [factor], -factor * Math.Log(2));

    private nint Of(Curve curve)
    {
        var (first, last) = (curve.Operands[0], curve.Operands[^1]);
        return curve.Operation switch
        {
            { Op: Op.Multiply } => Product(Of(first), Of(last)),
            { Op: Op.Divide } => Product(Of(first), Power(last, -1)),
            { Op: Op.Square } => Power(Of(first), 2),
            { Function: MathFunction.Pow } when last.IsConstant => Power(first, last.Constant),
            { Function: MathFunction.Sqrt } => Power(first, 0.5),
            { Function: MathFunction.Pow } => Call(MathFunction.Exp, Of(Math.Log(first.Constant) * last)),
            { Function: MathFunction.Log } => Logarithm(first, 1),
            { Function: MathFunction.Log2 } => Logarithm(first, 1 / Math.Log(2)),
            { Function: MathFunction.Log10 } => Logarithm(first, 1 / Math.Log(10)),
            var call => Call(call.Function, Of(first)),
        };
    }

    private nint Call(MathFunction function, nint operand) => function switch
    {
        MathFunction.Tan => Product(Call(MathFunction.Sin, operand), Power(Call(MathFunction.Cos, operand), -1)),
        MathFunction.Abs => Own(SCIPcreateExprAbs(scip, out var size, operand), size),
        MathFunction.Exp => Own(SCIPcreateExprExp(scip, out var power, operand), power),
        MathFunction.Log => Own(SCIPcreateExprLog(scip, out var logarithm, operand), logarithm),
        MathFunction.Sin => Own(SCIPcreateExprSin(scip, out var sine, operand), sine),
        _ => Own(SCIPcreateExprCos(scip, out var cosine, operand), cosine),
    };
}
