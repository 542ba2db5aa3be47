using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>Cuts that follow from what the factors of a product are made of.</summary>
internal interface IProductCuts
{
    void Relax(Cuts cuts);
}

/// <summary>The product of two columns, or their quotient, which times the divisor is a product too.</summary>
internal sealed class ProductTerm(int result, int left, int right, bool isQuotient) : Term(result, [left, right])
{
    public bool IsQuotient => isQuotient;

    /// <summary>The larger shape that it is the outermost product of, or null.</summary>
    public IProductCuts? Nest { get; set; }

    public override double ValueAt(double[] point) => isQuotient ? point[left] / point[right] : point[left] * point[right];

    public override void Narrow(Ranges ranges)
    {
        var of = ranges.Of;
        var forward = isQuotient ? of[left] / of[right] : of[left] * of[right];
        ranges.Narrow(Result, forward);
        var result = of[Result];
        var knowsMore = result.Low > forward.Low || result.High < forward.High || forward.MayBeNaN;
        if (result.MayBeNaN || ranges.IsEmpty || !knowsMore)
        {
            return;
        }

        ranges.RuleOutNaN(left);
        ranges.RuleOutNaN(right);
        var exact = Unrounded(result);
        if (!isQuotient)
        {
            NarrowFactor(ranges, left, exact, of[right]);
            NarrowFactor(ranges, right, exact, of[left]);
            return;
        }

        if (exact * of[right] is { MayBeNaN: false } product)
        {
            var dividend = Unrounded(product);
            ranges.Limit(left, dividend.Low, dividend.High);
        }

        NarrowFactor(ranges, right, of[left], exact);
    }

    public override void Relax(Cuts cuts)
    {
        Nest?.Relax(cuts);
        if (!cuts.IsReal(left) || !cuts.IsReal(right))
        {
            return;
        }

        var (product, factor) = isQuotient ? (left, Result) : (Result, left);
        var x = cuts.Ranges.Of[factor];
        var y = cuts.Ranges.Of[right];
        Corner(cuts, product, factor, x.Low, y.Low, 1);
        Corner(cuts, product, factor, x.High, y.High, 1);
        Corner(cuts, product, factor, x.Low, y.High, -1);
        Corner(cuts, product, factor, x.High, y.Low, -1);
    }

    private static void NarrowFactor(Ranges ranges, int factor, Interval product, Interval other)
    {
        if (ranges.IsEmpty || (product.HasZero && other.HasZero))
        {
            return;
        }

        var positive = other.High > 0 ? Unrounded(product / new Interval(other.Low > 0 ? other.Low : 0.0, other.High)) : Interval.Nothing;
        var negative = other.Low < 0 ? Unrounded(product / new Interval(other.Low, other.High < 0 ? other.High : -0.0)) : Interval.Nothing;
        LimitToEither(ranges, factor, positive, negative);
    }

    /// <summary>McCormick's inequality: (x − a)(y − b) keeps its sign when (a, b) is a corner.</summary>
    private void Corner(Cuts cuts, int product, int factor, double a, double b, int sign) =>
        cuts.Offer([new(product, sign), new(factor, -sign * b), new(right, -sign * a)], -sign * a * b, Math.Abs(a * b));
}
