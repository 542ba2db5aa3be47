using DslOpt.Algorithms;
using DslOpt.Interior;
using DslOpt.Local;
using DslOpt.Modelling;

namespace DslOpt.Automatic;

/// <summary>
/// Starts for many real variables. A uniform point is a poor one: an array is usually a curve, which noise makes jagged, and most
/// variables are far smaller than bounds that were only meant to be out of the way.
/// </summary>
internal sealed class SparseStarts
{
    // A hop redraws this share of the variables, at least and at most.
    private const double LeastHop = 0.02;
    private const double GreatestHop = 0.4;

    /// <summary>Along an open side, starts go this many factors of e beyond the variable's unit.</summary>
    private const double OpenReach = 6;

    private readonly Model model;
    private readonly RandomSource random;

    /// <summary>Each coordinate's range, narrowed by what the linear constraints imply.</summary>
    private readonly double[] lower, upper;
    private int drawn;

    public SparseStarts(Search search, InteriorSolver? solver)
    {
        model = search.Model;
        random = search.Random;
        (lower, upper) = (search.Lower.ToArray(), search.Upper.ToArray());
        for (var j = 0; j < lower.Length && solver is not null; j++)
        {
            // All variables are real, so the program's first ones are the coordinates.
            var axis = model.AxisOf(j);
            var (least, most) = (solver.Presolve.ImpliedLower[j], solver.Presolve.ImpliedUpper[j]);
            lower[j] = least > axis.Min ? axis.CoordinateOf(least) : lower[j];
            upper[j] = most < axis.Max ? axis.CoordinateOf(most) : upper[j];
        }
    }

    /// <summary>The first two, and then every other one, give each array a straight course.</summary>
    public Sample Next()
    {
        var isStraight = drawn < 2 || drawn % 2 == 0;
        var depth = drawn++ < 2 ? 1 : random.NextDouble();
        var point = new double[lower.Length];
        var (first, last) = (0.0, 0.0);
        for (var j = 0; j < point.Length; j++)
        {
            var axis = model.AxisOf(j);
            if (!isStraight || j == 0 || !ReferenceEquals(axis.Variable, model.AxisOf(j - 1).Variable))
            {
                (first, last) = (random.NextDouble(), random.NextDouble());
            }

            var along = (double)Math.Max(0, axis.Element) / axis.Variable.Length;
            point[j] = At(j, isStraight ? first + (along * (last - first)) : first, depth);
        }

        return new Sample(point);
    }

    /// <summary>The best end with some of its variables drawn afresh.</summary>
    public Sample Near(Sample best)
    {
        var hop = best.Copy();
        var share = LeastHop * Math.Pow(GreatestHop / LeastHop, random.NextDouble());
        var depth = random.NextDouble();
        var certain = random.Next(lower.Length);
        for (var j = 0; j < lower.Length; j++)
        {
            hop.Point[j] = j == certain || random.NextDouble() < share ? At(j, random.NextDouble(), depth) : hop.Point[j];
        }

        return hop;
    }

    /// <summary>
    /// A share of the way along a range, shrunk towards its smallest values: not at all at depth 0, and at 1 to a width of 1.
    /// </summary>
    private double At(int j, double share, double depth)
    {
        var origin = Math.Clamp(0, lower[j], upper[j]);
        if (model.AxisOf(j).IsOpen)
        {
            var reach = 1 + (OpenReach * (1 - depth));
            return double.Lerp(Math.Max(lower[j], origin - reach), Math.Min(upper[j], origin + reach), share);
        }

        var value = double.Lerp(lower[j], upper[j], share);
        var widths = (upper[j] - lower[j]) / Math.Max(1, Math.Abs(origin));
        return model.AxisOf(j).IsPlain && widths > 1 ? origin + ((value - origin) * Math.Pow(widths, -depth)) : value;
    }
}
