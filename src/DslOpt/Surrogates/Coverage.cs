using DslOpt.Algorithms;

namespace DslOpt.Surrogates;

/// <summary>Designs that are evaluated for what they teach the model, and not for their promise.</summary>
internal static class Coverage
{
    /// <summary>Points further than this many radii say little about the slopes at the centre.</summary>
    private const double Reach = 4;

    /// <summary>A direction counts as covered by a point that lies this many radii along it.</summary>
    private const double LeastCover = 0.1;

    /// <summary>A Latin hypercube within a box around a centre.</summary>
    public static List<double[]> Spread(UnitBox box, double[] centre, double radius, int count, RandomSource random)
    {
        var points = Enumerable.Range(0, count).Select(_ => new double[box.Dimension]).ToList();
        var strata = Enumerable.Range(0, count).ToArray();
        for (var j = 0; j < box.Dimension; j++)
        {
            var (low, high) = (Math.Max(0, centre[j] - radius), Math.Min(1, centre[j] + radius));
            random.Shuffle(strata);
            for (var i = 0; i < count; i++)
            {
                points[i][j] = low + ((high - low) * (strata[i] + random.NextDouble()) / count);
            }
        }

        return points.ConvertAll(box.Snapped);
    }

    /// <summary>
    /// Points a radius away along the directions that the known points near the centre do not cover; none if they cover all.
    /// </summary>
    public static IEnumerable<double[]> Gaps(UnitBox box, double[] centre, double radius, IEnumerable<double[]> known)
    {
        var reaches = centre.Select((share, j) => box.Axes[j].IsDiscrete ? Math.Max(radius, 1 / (box.Axes[j].LastLevel + 1)) : radius)
            .ToArray();
        var offsets = known.Select(point => point.Select((share, j) => (share - centre[j]) / reaches[j]).ToArray())
            .Where(offset => Dense.MaxAbs(offset) < Reach).ToList();
        var axes = Enumerable.Range(0, centre.Length).Select(j =>
            Enumerable.Range(0, centre.Length).Select(k => k == j ? 1.0 : 0).ToArray()).ToList();
        for (var found = 0; found < centre.Length; found++)
        {
            // Gram-Schmidt with pivoting: the longest offset that is left, and once none is, the least covered axis.
            var isCovered = offsets.Count > 0 && offsets.Max(offset => Dense.Norm(offset)) > LeastCover;
            double[] direction = [.. (isCovered ? offsets : axes).MaxBy(offset => Dense.Norm(offset))!];
            Dense.Scale(direction, 1 / Dense.Norm(direction), direction);
            foreach (var other in offsets.Concat(axes))
            {
                Dense.Add(other, -Dense.Dot(other, direction), direction);
            }

            if (!isCovered)
            {
                yield return Along(box, centre, direction, reaches);
            }
        }
    }

    /// <summary>To whichever side the bounds leave more room.</summary>
    private static double[] Along(UnitBox box, double[] centre, double[] direction, double[] reaches)
    {
        double[] At(double sign) =>
            box.Snapped([.. centre.Select((share, j) => share + (sign * reaches[j] * direction[j] / Dense.MaxAbs(direction)))]);
        double Progress(double[] point) => Math.Abs(point.Select((share, j) => (share - centre[j]) / reaches[j] * direction[j]).Sum());

        var (forth, back) = (At(1), At(-1));
        return Progress(forth) >= Progress(back) ? forth : back;
    }
}
