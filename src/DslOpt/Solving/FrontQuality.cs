namespace DslOpt;

/// <summary>Measures of a front, for points from anywhere. Every objective is minimised.</summary>
public static class FrontQuality
{
    /// <summary>
    /// The exact volume that the points dominate, up to <paramref name="reference"/>. More is better. Points that are not better
    /// than the reference in every objective add nothing. The time grows steeply with the number of objectives.
    /// </summary>
    /// <exception cref="ArgumentException">A value is not finite, or the points differ in length.</exception>
    public static double Hypervolume(IEnumerable<IReadOnlyList<double>> points, IReadOnlyList<double> reference)
    {
        var corner = Checked([reference], reference?.Count ?? 0, nameof(reference))[0];

        // Each point becomes the far corner of a box at the origin.
        var boxes = Checked(points, corner.Length, nameof(points))
            .ConvertAll(point => point.Select((value, k) => corner[k] - value).ToArray());
        return Volume(boxes.FindAll(box => Array.TrueForAll(box, side => side > 0)), corner.Length);
    }

    /// <summary>
    /// The inverted generational distance: the mean Euclidean distance from each point of <paramref name="knownFront"/> to the
    /// nearest of <paramref name="points"/>. Less is better; without points it is infinite.
    /// </summary>
    /// <exception cref="ArgumentException">The known front is empty, a value is not finite, or the points differ in length.</exception>
    public static double Igd(IEnumerable<IReadOnlyList<double>> points, IEnumerable<IReadOnlyList<double>> knownFront)
    {
        ArgumentNullException.ThrowIfNull(knownFront);
        var known = knownFront.ToList();
        var targets = known.Count > 0
            ? Checked(known, known[0]?.Count ?? 0, nameof(knownFront))
            : throw new ArgumentException("The known front has no points.");
        var found = Checked(points, targets[0].Length, nameof(points));
        return found.Count == 0
            ? double.PositiveInfinity
            : targets.Average(target => Math.Sqrt(found.Min(point => SquaredDistance(point, target))));
    }

    private static double SquaredDistance(double[] first, double[] second)
    {
        var sum = 0.0;
        for (var k = 0; k < first.Length; k++)
        {
            sum += (first[k] - second[k]) * (first[k] - second[k]);
        }

        return sum;
    }

    private static List<double[]> Checked(IEnumerable<IReadOnlyList<double>?> points, int objectives, string name)
    {
        ArgumentNullException.ThrowIfNull(points, name);
        return [.. points.Select((point, index) =>
            point is null || point.Count == 0 || point.Count != objectives
                ? throw new ArgumentException(
                    $"Point {index} of {name} has {point?.Count ?? 0} values; it must have {Math.Max(1, objectives)}, one per objective.")
            : point.All(double.IsFinite) ? point.ToArray()
            : throw new ArgumentException(
                $"Point {index} of {name} is ({string.Join(", ", point.Select(Settings.Show))}); every value must be finite."))];
    }

    /// <summary>
    /// The union of boxes in their first sides, after While, Bradstreet and Barone: taken tallest first, each box adds its height
    /// times the part of its base that no taller box covers.
    /// </summary>
    private static double Volume(List<double[]> boxes, int sides)
    {
        var top = sides - 1;
        boxes.Sort((first, second) => second[top].CompareTo(first[top]));
        var (volume, widest) = (0.0, 0.0);
        if (sides <= 2)
        {
            foreach (var box in boxes)
            {
                var width = sides == 1 ? 1 : box[0];
                (volume, widest) = (volume + (box[top] * Math.Max(0, width - widest)), Math.Max(widest, width));
            }

            return volume;
        }

        var taller = new List<double[]>();
        foreach (var box in boxes.Where(box => !taller.Exists(other => Contains(other, box, top))))
        {
            var (area, overlaps) = (1.0, taller.ConvertAll(other => other[..top]));
            for (var k = 0; k < top; k++)
            {
                area *= box[k];
                foreach (var overlap in overlaps)
                {
                    overlap[k] = Math.Min(overlap[k], box[k]);
                }
            }

            volume += box[top] * (area - Volume(overlaps, top));
            taller.RemoveAll(other => Contains(box, other, top));
            taller.Add(box);
        }

        return volume;
    }

    private static bool Contains(double[] outer, double[] inner, int sides)
    {
        for (var k = 0; k < sides; k++)
        {
            if (outer[k] < inner[k])
            {
                return false;
            }
        }

        return true;
    }
}
