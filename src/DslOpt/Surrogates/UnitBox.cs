using DslOpt.Modelling;

namespace DslOpt.Surrogates;

/// <summary>
/// The search coordinates scaled to run from 0 to 1, and a second view of them in which positive variables count by ratio.
/// </summary>
internal sealed class UnitBox
{
    /// <summary>A range that starts at 0 is viewed by ratio down to this share of its width.</summary>
    private const double LeastRatioShare = 3e-3;

    /// <summary>For each coordinate, how far below its range the value 0 lies, in widths. Infinite if ratios mean nothing to it.</summary>
    private readonly double[] zeros;

    public UnitBox(Model model)
    {
        Axes = [.. Enumerable.Range(0, model.FreeSlots.Length).Select(model.AxisOf)];
        Discretes = [.. Enumerable.Range(0, Axes.Length).Where(j => Axes[j].IsDiscrete)];
        zeros = Array.ConvertAll(Axes, axis => axis is { Min: >= 0, IsLog: false, IsOpen: false, IsCatalogue: false }
            ? Math.Max(axis.Lower / (axis.Upper - axis.Lower), LeastRatioShare)
            : double.PositiveInfinity);
    }

    public Axis[] Axes { get; }

    public int[] Discretes { get; }

    public int Dimension => Axes.Length;

    public bool HasRatios => Array.Exists(zeros, double.IsFinite);

    public double[] ToUnit(ReadOnlySpan<double> point)
    {
        var unit = new double[Dimension];
        for (var j = 0; j < unit.Length; j++)
        {
            unit[j] = ToUnit(j, point[j]);
        }

        return Snapped(unit);
    }

    public void ToPoint(double[] unit, Span<double> point)
    {
        for (var j = 0; j < unit.Length; j++)
        {
            point[j] = CoordinateAt(j, unit[j]);
        }
    }

    /// <summary>Inside the box, with each discrete variable on its nearest value.</summary>
    public double[] Snapped(double[] unit)
    {
        var snapped = Array.ConvertAll(unit, share => Math.Clamp(share, 0, 1));
        foreach (var j in Discretes)
        {
            snapped[j] = Stepped(j, snapped[j], 0);
        }

        return snapped;
    }

    /// <summary>The place of the value that lies so many values further on, as far as there are any.</summary>
    public double Stepped(int j, double share, int steps)
    {
        var (axis, coordinate) = (Axes[j], CoordinateAt(j, share));
        return ToUnit(j, axis.IsCatalogue
            ? Math.Clamp(Math.Round(coordinate) + steps, 0, axis.LastLevel)
            : axis.CoordinateOfLevel(Math.Clamp(axis.LevelAt(coordinate) + steps, 0, axis.LastLevel)));
    }

    /// <summary>
    /// The offset from a centre and its derivative. By ratio it is the same near the centre, and logarithmic further off.
    /// </summary>
    public (double Offset, double Slope) View(int j, double share, double centre, bool byRatio)
    {
        if (!byRatio || double.IsInfinity(zeros[j]))
        {
            return (share - centre, 1);
        }

        var (size, centreSize) = (share + zeros[j], centre + zeros[j]);
        return (centreSize * Math.Log(size / centreSize), centreSize / size);
    }

    public static double Distance(double[] a, double[] b)
    {
        var largest = 0.0;
        for (var j = 0; j < a.Length; j++)
        {
            largest = Math.Max(largest, Math.Abs(a[j] - b[j]));
        }

        return largest;
    }

    private double ToUnit(int j, double coordinate) => (coordinate - Axes[j].Lower) / (Axes[j].Upper - Axes[j].Lower);

    private double CoordinateAt(int j, double share) =>
        share >= 1 ? Axes[j].Upper : Axes[j].Lower + (share * (Axes[j].Upper - Axes[j].Lower));
}
