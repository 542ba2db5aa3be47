using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>A plane that the cost of no feasible design is below.</summary>
/// <param name="Height">Its least value with the open slots as they are at the design, and the others anywhere.</param>
/// <param name="Slopes">Along each open slot.</param>
internal readonly record struct Plane(Interval Height, Interval[] Slopes);

/// <summary>
/// Encloses the designs that cost no more than a ceiling, where a convex cost curves upwards along all open slots. For each slot and side,
/// the inverse Hessian leads to a design whose tangent plane rises almost wholly that way, and those planes are the walls of a box.
/// </summary>
/// <param name="planeAt">The plane at given values of the open slots.</param>
/// <param name="centre">Their values at the optimum.</param>
/// <param name="steps">For each, a distance over which the curvature hardly changes. Lengths are in these.</param>
/// <param name="ranges">Where the cost is known to be convex.</param>
internal sealed class LevelSet(Func<double[], Plane> planeAt, double[] centre, double[] steps, Interval[] ranges)
{
    /// <summary>The most that all other slots may add to a wall's slope, as a share of its own.</summary>
    private const double MostTilt = 0.5;

    private readonly int n = centre.Length;

    /// <returns>How many steps from the centre such a design can be along any slot, or infinity.</returns>
    public double RadiusAt(double ceiling)
    {
        var newton = new QuadraticProgram(n, 0);
        Array.Fill(newton.Lower, double.NegativeInfinity);
        Array.Fill(newton.Upper, double.PositiveInfinity);
        var radius = newton.SetHessian(Hessian()) ? 0 : double.PositiveInfinity;
        for (var slot = 0; slot < n && double.IsFinite(radius); slot++)
        {
            if (!newton.Solve(Along(slot, -1), []))
            {
                return double.PositiveInfinity;
            }

            var length = 1 / Dense.MaxAbs(newton.Solution);
            foreach (var side in (ReadOnlySpan<int>)[-1, 1])
            {
                var design = Moved(Array.ConvertAll(newton.Solution, share => side * length * share));
                radius = Math.Max(radius, DistanceOfWall(design, slot, side, ceiling));
            }
        }

        return radius;
    }

    private double[] Along(int slot, double length)
    {
        var move = new double[n];
        move[slot] = length;
        return move;
    }

    private double[] Moved(double[] move) =>
        [.. centre.Select((value, k) => Math.Clamp(value + (move[k] * steps[k]), ranges[k].Low, ranges[k].High))];

    /// <summary>By differences. Its errors can only tilt the walls, which is checked.</summary>
    private double[] Hessian()
    {
        var (hessian, here) = (new double[n * n], planeAt(centre).Slopes);
        for (var slot = 0; slot < n; slot++)
        {
            var there = planeAt(Moved(Along(slot, 1))).Slopes;
            for (var k = 0; k < n; k++)
            {
                hessian[(slot * n) + k] = (there[k].Low - here[k].Low) * steps[k];
            }
        }

        return hessian;
    }

    /// <summary>
    /// If a design is furthest from the centre along this slot and side, by r steps, the plane is at least (1 − tilt) · r · slope higher
    /// there than at the centre.
    /// </summary>
    private double DistanceOfWall(double[] design, int slot, int side, double ceiling)
    {
        var (height, slopes) = planeAt(design);
        var others = default(Interval);
        for (var k = 0; k < n; k++)
        {
            height += slopes[k] * (Interval.Of(centre[k]) - Interval.Of(design[k]));
            others += k == slot ? default : slopes[k].Abs() * Interval.Of(steps[k]);
        }

        var own = slopes[slot] * Interval.Of(side * steps[slot]);
        var distance = (Interval.Of(ceiling) - height) / (Interval.Of(1 - MostTilt) * own);
        var isWall = own.Low > 0 && others.High <= MostTilt * own.Low && !others.MayBeNaN && !distance.MayBeNaN && !distance.IsEmpty;
        return isWall ? distance.High : double.PositiveInfinity;
    }
}
