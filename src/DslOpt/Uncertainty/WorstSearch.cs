using DslOpt.Algorithms;

namespace DslOpt.Uncertainty;

/// <summary>
/// Looks for a demand's least margin at one design: within the box of the tolerances, and within a distance of the scatters. The
/// first step goes to the point that the slopes indicate, and spectral projected gradient steps follow, so the end may lie inside.
/// </summary>
/// <param name="demand">The demand.</param>
/// <param name="design">The nominal values.</param>
/// <param name="reach">The distance, in standard deviations.</param>
/// <param name="precision">The share of the margin's drop below which a gain is of no interest.</param>
internal sealed class WorstSearch(Demand demand, double[] design, double reach, double precision)
{
    private const int MostStepsOnFormulas = 200;
    private const int MostStepsOnBlackBox = 12;
    private const int MostRetreats = 4;

    /// <summary>A retreat keeps between these shares of the step, whatever the parabola says.</summary>
    private const double LeastRetreat = 0.05, MostRetreat = 0.6;

    /// <summary>A point this little outside the ball stays, so that a black box is not run again for it.</summary>
    private const double Rounding = 1e-12;

    private readonly double centre = demand.Margin(design, new double[demand.Inputs.Length]);

    private IEnumerable<int> Tolerances => Enumerable.Range(0, demand.Inputs.Length).Where(k => !demand.Inputs[k].IsScatter);

    /// <summary>
    /// Where the slopes at the centre lead, with the margin that they predict. It costs a black box no evaluation of its own.
    /// </summary>
    public WorstPoint Estimate()
    {
        var origin = new double[demand.Inputs.Length];
        var slopes = SlopesAt(origin, centre);
        var point = Advance(origin, slopes, double.PositiveInfinity);
        return new(point, centre + Dense.Dot(slopes, point), centre, slopes);
    }

    public WorstPoint From(double[] start)
    {
        var worst = At(Advance(start, new double[start.Length], 0));
        var stride = double.PositiveInfinity;
        var steps = demand is RecordedDemand ? MostStepsOnFormulas : MostStepsOnBlackBox;
        for (; steps > 0 && double.IsFinite(worst.Margin); steps--)
        {
            var slopes = SlopesAt(worst.Point, worst.Margin);
            worst = worst with { Slopes = slopes };
            if (Step(worst, stride) is not { } next)
            {
                break;
            }

            var hasGained = worst.Margin - next.Margin > precision * next.Drop;
            stride = hasGained && double.IsFinite(next.Margin) ? StrideBetween(worst, next) : stride;
            worst = next;
            if (!hasGained)
            {
                break;
            }
        }

        return worst.Margin <= centre ? worst : new(new double[start.Length], centre, centre, worst.Slopes);
    }

    /// <summary>The worst of seeded points: corners and points inside. Every demand on the same inputs gets the same points.</summary>
    public WorstPoint Explore(int count)
    {
        var random = new RandomSource((ulong)demand.Inputs.Length);
        var points = Enumerable.Range(0, count).Select(number => Draw(random, isCorner: number % 2 == 0));
        return points.Select(At).MinBy(point => point.Margin)!;
    }

    /// <summary>
    /// Tries each tolerance in turn at evenly spaced levels. Slopes cannot tell that the other end, or a peak beyond a dip, is worse.
    /// </summary>
    public WorstPoint Scan(WorstPoint from, int levels)
    {
        var worst = from;
        foreach (var k in Tolerances)
        {
            var trials = Enumerable.Range(0, levels).Select(level => Moved(worst.Point, k, (2.0 * level / (levels - 1)) - 1));
            worst = trials.Select(At).Prepend(worst).MinBy(point => point.Margin)!;
        }

        return worst;
    }

    /// <summary>
    /// A failing point at the ends of as many tolerances as can be. Where a margin jumps, its worst point hugs the jump, and a design
    /// escapes that point by a hair.
    /// </summary>
    public WorstPoint Outermost(WorstPoint failing)
    {
        foreach (var k in Tolerances.Where(k => Math.Abs(failing.Point[k]) < 1))
        {
            var end = new[] { -1, 1 }.Select(side => At(Moved(failing.Point, k, side))).MinBy(point => point.Margin)!;
            failing = end.Holds ? failing : end;
        }

        return failing;
    }

    private static double[] Moved(double[] point, int coordinate, double to) => [.. point[..coordinate], to, .. point[(coordinate + 1)..]];

    private WorstPoint At(double[] point)
    {
        Interruption.Poll();
        return new(point, demand.Margin(design, point), centre, new double[point.Length]);
    }

    private double[] Draw(RandomSource random, bool isCorner)
    {
        var point = Array.ConvertAll(demand.Inputs, input => input.IsScatter ? random.NextNormal() : random.NextDouble(-1, 1));
        var outermost = Advance(point, Array.ConvertAll(point, coordinate => -coordinate), double.PositiveInfinity);
        return [.. point.Select((coordinate, k) => isCorner || demand.Inputs[k].IsScatter ? outermost[k] : coordinate)];
    }

    /// <summary>An infinite slope, as towards a NaN, still tells the direction.</summary>
    private double[] SlopesAt(double[] point, double margin)
    {
        var slopes = double.IsFinite(margin) ? demand.Slopes(design, point, margin) : new double[point.Length];
        var largest = 1 + slopes.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        return Array.ConvertAll(slopes, slope => double.IsNaN(slope) ? 0 : Math.Clamp(slope, -largest, largest));
    }

    /// <returns>A point with a lower margin, or null if the slopes promise or lead to none.</returns>
    private WorstPoint? Step(WorstPoint from, double stride)
    {
        var target = Advance(from.Point, from.Slopes, stride);
        for (var retreats = 0; retreats <= MostRetreats; retreats++)
        {
            var promise = Dense.Dot(from.Slopes, from.Point) - Dense.Dot(from.Slopes, target);
            if (promise <= precision * from.Drop)
            {
                return null;
            }

            var trial = At(target);
            if (trial.Margin < from.Margin)
            {
                return trial with { Slopes = from.Slopes };
            }

            var share = Math.Clamp(promise / (2 * (trial.Margin - from.Margin + promise)), LeastRetreat, MostRetreat);
            target = [.. from.Point.Zip(target, (near, far) => double.Lerp(near, far, share))];
        }

        return null;
    }

    /// <summary>Barzilai and Borwein's step length, or no limit where the margin does not curve upwards.</summary>
    private static double StrideBetween(WorstPoint from, WorstPoint to)
    {
        double[] move = [.. to.Point.Zip(from.Point, (end, start) => end - start)];
        var curvature = 2 * (to.Margin - from.Margin - Dense.Dot(from.Slopes, move));
        return curvature > 0 ? Dense.Dot(move, move) / curvature : double.PositiveInfinity;
    }

    /// <summary>Goes downhill by a multiple of the slopes, and back into the box and the ball.</summary>
    private double[] Advance(double[] from, double[] slopes, double stride)
    {
        var isEndless = double.IsInfinity(stride);
        var isScatterSloped = slopes.Where((_, k) => demand.Inputs[k].IsScatter).Any(slope => slope != 0);
        var point = new double[from.Length];
        var squares = 0.0;
        for (var k = 0; k < point.Length; k++)
        {
            var moved = slopes[k] == 0 ? from[k] : from[k] - (stride * slopes[k]);
            var isScatter = demand.Inputs[k].IsScatter;
            point[k] = !isScatter ? Math.Clamp(moved, -1, 1) : isEndless && isScatterSloped ? -slopes[k] : moved;
            squares += isScatter ? point[k] * point[k] : 0;
        }

        var distance = Math.Sqrt(squares);
        var mustScale = distance > reach + Rounding || (isEndless && isScatterSloped && distance > 0);
        return mustScale
            ? [.. point.Select((coordinate, k) => demand.Inputs[k].IsScatter ? coordinate * reach / distance : coordinate)]
            : point;
    }
}
