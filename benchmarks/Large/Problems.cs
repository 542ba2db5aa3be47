using DslOpt;

namespace Large;

/// <summary>A chain of length 4 hangs between the heights 1 and 3. From COPS 3.0, as is the cam.</summary>
[Problem]
public partial class Chain
{
    private readonly int links;

    public Chain(int links)
    {
        this.links = links;
        var places = Enumerable.Range(0, links + 1).Select(i => (double)i / links).ToArray();
        Height = [.. places.Select(t => (4 * t * t) - (2 * t) + 1)];
        Slope = [.. places.Select(t => (8 * t) - 2)];
    }

    [Variable(double.NegativeInfinity, double.PositiveInfinity)] public double[] Height { get; set; }
    [Variable(double.NegativeInfinity, double.PositiveInfinity)] public double[] Slope { get; set; }

    [Objective]
    public double Energy =>
        Enumerable.Range(0, links).Sum(i => (Height[i] * Arc(i)) + (Height[i + 1] * Arc(i + 1))) / (2 * links);
    [Constraint(EqualTo = 4)] public double Length => Enumerable.Range(0, links).Sum(i => Arc(i) + Arc(i + 1)) / (2 * links);
    [Constraint(EqualTo = 1)] public double Left => Height[0];
    [Constraint(EqualTo = 3)] public double Right => Height[links];

    [Constraint(EqualTo = 0)]
    public double[] Rise =>
        Enumerable.Range(0, links).Select(i => Height[i + 1] - Height[i] - ((Slope[i] + Slope[i + 1]) / (2 * links))).ToArray();

    private double Arc(int i) => Math.Sqrt(1 + (Slope[i] * Slope[i]));
}

/// <summary>The convex cam that opens a valve widest, with a limit on how fast its radius may change.</summary>
[Problem]
public partial class Cam(int points)
{
    private readonly int count = points;
    private readonly double angle = 2 * Math.PI / (5 * (points + 1));

    [Variable(1, 2)] public double[] Radius { get; set; } = [.. Enumerable.Repeat(1.5, points)];

    [Objective(Goal.Maximize)] public double Area => Math.PI * Radius.Average();

    [Constraint(AtMost = 0)]
    public double[] Convex => Enumerable.Range(0, count + 1)
        .Select(i => (2 * Math.Cos(angle) * At(i - 1) * At(i + 1)) - (At(i) * (At(i - 1) + At(i + 1)))).ToArray();

    [Constraint(AtLeast = -1.5, AtMost = 1.5)]
    public double[] Steepness => Enumerable.Range(0, count + 1).Select(i => (At(i + 1) - At(i)) / angle).ToArray();

    /// <summary>A straight flank from the base circle, then the steepest spiral, then the top circle.</summary>
    public static double BestArea(int points)
    {
        var angle = 2 * Math.PI / (5 * (points + 1));
        var (radius, sum) = (1.0, 0.0);
        for (var i = 1; i <= points; i++)
        {
            radius = Math.Min(Math.Min(Math.Cos(angle / 2) / Math.Cos((i + 0.5) * angle), radius + (1.5 * angle)), 2);
            sum += radius;
        }

        return Math.PI * sum / points;
    }

    private double At(int i) => i < 1 ? 1 : i > count ? 2 : Radius[i - 1];
}

/// <summary>The lightest beam for a given deflection. After Svanberg, "The method of moving asymptotes".</summary>
[Problem]
public partial class Cantilever(int segments)
{
    private readonly int count = segments;

    [Variable(0.001, 10)] public double[] Size { get; set; } = [.. Enumerable.Repeat(2.0, segments)];

    [Objective] public double Mass => Size.Average();

    [Constraint(AtMost = 1)]
    public double Deflection => Enumerable.Range(0, count).Sum(j => Share(j + 1, count) / (Size[j] * Size[j] * Size[j]));

    public static double LeastMass(int segments) =>
        Math.Pow(Enumerable.Range(1, segments).Sum(j => Math.Pow(Share(j, segments), 0.25)), 4.0 / 3) / segments;

    private static double Share(double j, double count) => ((3 * j * j) - (3 * j) + 1) / (count * count * count);
}

/// <summary>Heat a radiating square plate, whose edges are held at 0, towards a wanted temperature without passing a limit.</summary>
[Problem]
public partial class Plate(int side)
{
    private readonly int count = side;
    private readonly double cell = 1.0 / ((side + 1) * (side + 1));

    [Variable(0, 1.2)] public double[] Temperature { get; set; } = [.. Enumerable.Repeat(0.5, side * side)];
    [Variable(0, 40)] public double[] Heat { get; set; } = [.. Enumerable.Repeat(10.0, side * side)];

    [Objective]
    public double Miss =>
        cell * Enumerable.Range(0, count * count).Sum(k => Math.Pow(Temperature[k] - 1.5, 2) + (1e-4 * Heat[k] * Heat[k]));

    [Constraint(EqualTo = 0)]
    public double[] Balance => Enumerable.Range(0, count * count).Select(k => Imbalance(k / count, k % count)).ToArray();

    private double At(int i, int j) => i < 0 || j < 0 || i >= count || j >= count ? 0 : Temperature[(i * count) + j];

    private double Imbalance(int i, int j)
    {
        var conducted = (4 * At(i, j)) - At(i - 1, j) - At(i + 1, j) - At(i, j - 1) - At(i, j + 1);
        return conducted + (cell * (Math.Pow(At(i, j), 4) - Heat[(i * count) + j]));
    }
}
