namespace DslOpt.Proving;

/// <summary>
/// A nest of products, quotients and powers, seen whole. Its logarithm is a sum of those of its factors, which gives cuts that the
/// envelopes of its single products reach only in a much smaller part.
/// </summary>
internal sealed class Monomial : IProductCuts
{
    private const int MostOperations = 60;

    /// <summary>Below this size of all logarithms together, no partial product can overflow or lose digits near 0.</summary>
    private const double LargestLogarithm = 600;

    /// <summary>Their logarithms, times their weights, add up to 0. The first is the result.</summary>
    private readonly List<Entry> factors = [];

    /// <summary>For each, the most that its exponents add up to in any partial product.</summary>
    private readonly List<double> grossPowers = [];

    /// <summary>How many roundings of one operation the logarithm of the result may be off by.</summary>
    private double roundings;
    private int operations;

    /// <returns>Null if it is too long, or so short that its envelope is exact.</returns>
    public static Monomial? Of(ProductTerm product, Column[] columns)
    {
        var monomial = new Monomial();
        monomial.Add(product.Result, -1, 1);
        monomial.Gather(product.Result, 1, 1, columns);
        return monomial.operations <= MostOperations && monomial.roundings > 1 ? monomial : null;
    }

    public void Relax(Cuts cuts)
    {
        var size = 0.0;
        for (var k = 0; k < factors.Count; k++)
        {
            var range = cuts.Ranges.Of[factors[k].Column];
            size += cuts.IsReal(factors[k].Column) && range.Low > 0
                ? grossPowers[k] * Math.Max(-Math.Log(range.Low), Math.Log(range.High))
                : double.PositiveInfinity;
        }

        if (size < LargestLogarithm)
        {
            Offer(cuts, 1, size);
            Offer(cuts, -1, size);
        }

        cuts.Ranges.Steps += 100 * factors.Count;
    }

    /// <summary>A logarithm lies below its tangent and above its secant, so lines in their places give a sum of at least 0.</summary>
    private void Offer(Cuts cuts, int sign, double size)
    {
        Span<Entry> entries = stackalloc Entry[factors.Count];
        var least = 0.0;
        for (var k = 0; k < entries.Length; k++)
        {
            var (column, weight) = (factors[k].Column, sign * factors[k].Weight);
            var (low, high) = (cuts.Ranges.Of[column].Low, cuts.Ranges.Of[column].High);
            var touched = Math.Clamp(cuts.Point[column], low, high);
            var slope = weight > 0 || low == high ? 1 / touched : Math.Log(high / low) / (high - low);
            double HeightAt(double value) => Math.Log(value) - (slope * value);

            entries[k] = new(column, weight * slope);
            least -= weight * (weight > 0 ? HeightAt(touched) : Math.Min(HeightAt(low), HeightAt(high)));
            size += Math.Abs(weight) * slope * (weight > 0 ? touched : high);
        }

        cuts.Offer(entries, least, size + roundings);
    }

    private void Gather(int column, double exponent, double gross, Column[] columns)
    {
        switch (++operations > MostOperations ? null : columns[column].Definition)
        {
            case ProductTerm product:
                roundings += gross;
                Gather(product.Operands[0], exponent, gross, columns);
                Gather(product.Operands[1], product.IsQuotient ? -exponent : exponent, gross, columns);
                break;
            case PowerTerm power:
                roundings += gross;
                Gather(power.Operands[0], exponent * power.Exponent, gross * Math.Max(1, Math.Abs(power.Exponent)), columns);
                break;
            default:
                Add(column, exponent, gross);
                break;
        }
    }

    private void Add(int column, double exponent, double gross)
    {
        var place = factors.FindIndex(factor => factor.Column == column);
        if (place < 0)
        {
            factors.Add(new(column, exponent));
            grossPowers.Add(gross);
            return;
        }

        factors[place] = new(column, factors[place].Weight + exponent);
        grossPowers[place] += gross;
    }
}
