using DslOpt.CompilerServices;

namespace DslOpt.Proving;

/// <summary>
/// The product x · log(c · x / y), as in the free energy of a mixture. It is convex in x and y together, so its tangent planes close a
/// gap that the envelope of the product leaves open.
/// </summary>
internal sealed class RelativeEntropy(int product, int amount, int total, double scale) : IProductCuts
{
    /// <summary>The tangent at a smaller share is too steep to be of use.</summary>
    private const double LeastShare = 1e-12;

    /// <summary>A quotient that underflows has lost its digits, but x is then below this share of y.</summary>
    private const double Underflow = 1e-250;

    /// <summary>The rounding of the factor c must be well within what every cut allows for.</summary>
    private const double MostError = Term.Doubt / 20;

    /// <returns>Null unless the second factor is such a logarithm of the first.</returns>
    public static RelativeEntropy? Of(int product, int amount, int logarithm, IReadOnlyList<Column> columns)
    {
        if (columns[logarithm].Definition is not FunctionTerm { Function: MathFunction.Log, Operands: [var argument] })
        {
            return null;
        }

        var (share, scale) = columns[argument].Definition is SumTerm { Operands: [var scaled], Constant: 0, ConstantError: 0 } sum
            && sum.Row.Errors[0] < MostError * sum.Row.Weights[0]
                ? (scaled, sum.Row.Weights[0])
                : (argument, 1);
        return columns[share].Definition is ProductTerm { IsQuotient: true, Operands: [var dividend, var total] } && dividend == amount
            ? new(product, amount, total, scale)
            : null;
    }

    /// <summary>x · log(c · x / y) ≥ (1 + log(c · t)) · x − t · y, for any t above 0.</summary>
    public void Relax(Cuts cuts)
    {
        var (x, y) = (cuts.Ranges.Of[amount], cuts.Ranges.Of[total]);
        if (cuts.IsReal(amount) && cuts.IsReal(total) && x.Low >= 0 && y.Low >= 0 && cuts.Point[total] > 0)
        {
            var share = Math.Max(cuts.Point[amount] / cuts.Point[total], LeastShare);
            var size = x.High + (Underflow * y.High);
            cuts.Offer([new(product, 1), new(amount, -1 - Math.Log(scale * share)), new(total, share)], 0, size);
        }
    }
}
