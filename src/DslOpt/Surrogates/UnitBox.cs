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
        zeros = Array.ConvertAll(Axes, ZeroOf);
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

    /// <summary>The place of a value, which may lie outside the bounds or between the allowed ones. NaN if it has none.</summary>
    public double PlaceOf(int j, double value)
    {
        var axis = Axes[j];
        return IsStockSize(axis) ? (value - axis.Min) / (axis.Max - axis.Min) : ToUnit(j, axis.CoordinateOf(value));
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

    /// <summary>The points with one discrete variable at its next value.</summary>
    public IEnumerable<double[]> Neighbours(double[] point) =>
        from j in Discretes
        from steps in (int[])[-1, 1]
        let share = Stepped(j, point[j], steps)
        where share != point[j]
        select (double[])[.. point[..j], share, .. point[(j + 1)..]];

    public bool HaveSameDiscretes(double[] first, double[] second) => Array.TrueForAll(Discretes, j => first[j] == second[j]);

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

    /// <summary>Outputs are smooth in a stock size, but not in its place in an uneven list.</summary>
    private static bool IsStockSize(Axis axis) => axis is { IsCatalogue: true, IsChoice: false };

    private static double ZeroOf(Axis axis)
    {
        if (axis.Min < 0 || axis.IsLog || axis.IsOpen || axis.IsChoice)
        {
            return double.PositiveInfinity;
        }

        var (lower, upper) = IsStockSize(axis) ? (axis.Min, axis.Max) : (axis.Lower, axis.Upper);
        return Math.Max(lower / (upper - lower), LeastRatioShare);
    }

    private double ToUnit(int j, double coordinate)
    {
        var axis = Axes[j];
        return IsStockSize(axis)
            ? (axis.ValueAt(coordinate) - axis.Min) / (axis.Max - axis.Min)
            : (coordinate - axis.Lower) / (axis.Upper - axis.Lower);
    }

    private double CoordinateAt(int j, double share)
    {
        var axis = Axes[j];
        if (IsStockSize(axis))
        {
            return axis.CoordinateOf(axis.Min + (share * (axis.Max - axis.Min)));
        }

        return share >= 1 ? axis.Upper : axis.Lower + (share * (axis.Upper - axis.Lower));
    }
}
