using DslOpt.CompilerServices;

namespace DslOpt.Proving;

/// <summary>
/// The product x · log(x / y), as in the free energy of a mixture. It is convex in x and y together, so its tangent planes close a gap
/// that the envelope of the product leaves open.
/// </summary>
internal sealed class RelativeEntropy(int product, int amount, int total) : IProductCuts
{
    /// <summary>The tangent at a smaller share is too steep to be of use.</summary>
    private const double LeastShare = 1e-12;

    /// <summary>A quotient that underflows has lost its digits, but x is then below this share of y.</summary>
    private const double Underflow = 1e-280;

    public static RelativeEntropy? Of(ProductTerm product, Column[] columns) =>
        product is { IsQuotient: false, Operands: [var amount, var logarithm] }
        && TotalUnder(logarithm, amount, column => columns[column].Definition) is { } total
            ? new(product.Result, amount, total)
            : null;

    /// <returns>The column y if a column is log(x / y), else null.</returns>
    public static int? TotalUnder(int logarithm, int amount, Func<int, Term?> definitionOf) =>
        definitionOf(logarithm) is FunctionTerm { Function: MathFunction.Log } term
        && definitionOf(term.Operands[0]) is ProductTerm { IsQuotient: true } share && share.Operands[0] == amount
            ? share.Operands[1]
            : null;

    /// <summary>x · log(x / y) ≥ (1 + log t) · x − t · y, for any t above 0.</summary>
    public void Relax(Cuts cuts)
    {
        var (x, y) = (cuts.Ranges.Of[amount], cuts.Ranges.Of[total]);
        if (cuts.IsReal(amount) && cuts.IsReal(total) && x.Low >= 0 && y.Low >= 0 && cuts.Point[total] > 0)
        {
            var share = Math.Max(cuts.Point[amount] / cuts.Point[total], LeastShare);
            cuts.Offer([new(product, 1), new(amount, -1 - Math.Log(share)), new(total, share)], 0, Underflow * Math.Min(y.High, 1e200));
        }
    }
}
