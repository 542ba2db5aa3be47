namespace DslOpt;

/// <summary>
/// Evenly spaced values, each as it would be typed: three steps of 0.1 are 0.3, where 3 · 0.1 is just more and fails a limit of 0.3.
/// So they are counted in whole units of their last decimal place, and divided once.
/// </summary>
internal readonly record struct EvenGrid(double Origin, double Stride, double Divisor)
{
    /// <summary>The greatest power of ten that a double holds exactly.</summary>
    private const double GreatestDivisor = 1e22;

    /// <summary>A number of more digits was computed, as a third is, and not typed.</summary>
    private const double MostUnits = 1e15;

    public static EvenGrid Of(double first, double step)
    {
        for (var divisor = 1.0; divisor <= GreatestDivisor && Math.Max(Math.Abs(first), step) * divisor < MostUnits; divisor *= 10)
        {
            var grid = new EvenGrid(Math.Round(first * divisor), Math.Round(step * divisor), divisor);
            if (grid.Origin / divisor == first && grid.Stride / divisor == step)
            {
                return grid;
            }
        }

        return new(first, step, 1);
    }

    public double At(double level) => (Origin + (level * Stride)) / Divisor;
}
