using DslOpt.Modelling;

namespace DslOpt.Proving;

/// <summary>The allowed values of a discrete variable, in rising order, exactly as a design holds them.</summary>
internal sealed class Grid
{
    private const int LongestTable = 4096;

    private readonly Axis axis;
    private readonly double[]? table;

    public Grid(Axis axis)
    {
        this.axis = axis;
        IsEveryWhole = axis.IsInteger && axis.Step == 1 && !axis.IsCatalogue;
        IsWhole = IsEveryWhole
            || (!axis.IsCatalogue && double.IsInteger(axis.Min) && double.IsInteger(axis.Step) && double.IsInteger(axis.Max));
        if (IsEveryWhole || (axis.LastLevel >= LongestTable && !axis.IsCatalogue))
        {
            return;
        }

        var values = new double[(int)axis.LastLevel + 1];
        IsWhole = true;
        for (var level = 0; level < values.Length; level++)
        {
            values[level] = ValueOf(level);
            IsWhole &= double.IsInteger(values[level]);
        }

        table = values;
    }

    public bool IsWhole { get; }

    public double Count => axis.LastLevel + 1;

    /// <summary>Every whole number in its range is allowed, and serves as its own level.</summary>
    public bool IsEveryWhole { get; }

    public double ValueOf(double level) => IsEveryWhole ? level + 0.0 : table is not null ? table[(int)level] : axis.ValueOfLevel(level);

    public double[] AllValues()
    {
        var first = LevelFrom(axis.Min);
        var values = new double[(int)Count];
        for (var k = 0; k < values.Length; k++)
        {
            values[k] = ValueOf(first + k);
        }

        return values;
    }

    /// <summary>The level of the least allowed value that is at least <paramref name="value"/>; past the last if there is none.</summary>
    public double LevelFrom(double value)
    {
        if (IsEveryWhole)
        {
            return Math.Ceiling(value);
        }

        var (first, end) = (0.0, axis.LastLevel + 1);
        while (first < end)
        {
            var middle = Math.Floor(first + ((end - first) / 2));
            (first, end) = ValueOf(middle) < value ? (middle + 1, end) : (first, middle);
        }

        return first;
    }

    /// <summary>The least allowed value from <paramref name="value"/> on, or infinity.</summary>
    public double Ceiling(double value) =>
        LevelFrom(value) is var level && (IsEveryWhole || level <= axis.LastLevel) ? ValueOf(level) : double.PositiveInfinity;

    public double Floor(double value)
    {
        if (IsEveryWhole)
        {
            return Math.Floor(value) + 0.0;
        }

        var level = LevelFrom(Math.BitIncrement(value)) - 1;
        return level >= 0 ? ValueOf(level) : double.NegativeInfinity;
    }
}
