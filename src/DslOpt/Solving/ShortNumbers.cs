using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt;

/// <summary>The numbers of so many significant digits that a design's real variables may be rounded to.</summary>
internal sealed class ShortNumbers
{
    /// <summary>A value within this share of its range from 0 is a 0 that a solver has not quite reached.</summary>
    private const double Dust = 1e-7;

    /// <summary>The numbers on each side of a value in each coarser decimal place, and how many such places there are at most.</summary>
    private const int CoarseReach = 3, MostPlaces = 6;

    private readonly Axis[] axes;
    private readonly double[] design;
    private readonly int digits;

    /// <summary>The last digit's power of ten, of the largest value.</summary>
    private readonly int coarsest;

    public ShortNumbers(Model model, double[] design, int digits)
    {
        (axes, this.digits) = (model.Axes, digits);
        this.design = [.. axes.Zip(design, (axis, value) => IsDust(axis, value) ? 0 : value)];
        coarsest = this.design.Where((value, slot) => IsReal(axes[slot]) && value != 0).Select(PlaceOf).DefaultIfEmpty(-digits).Max();
    }

    /// <summary>
    /// A small value has fine steps, which cannot make up for the rounding of a large one in a sum, so it also gets those of the large.
    /// </summary>
    /// <param name="reach">How many of its own steps a variable may go to each side.</param>
    public Axis[] Nearby(int reach) => Among(value =>
        Enumerable.Range(coarsest - MostPlaces + 1, MostPlaces).Where(place => value == 0 ? place == coarsest : place > PlaceOf(value))
            .SelectMany(place => Multiples(value, place, CoarseReach))
            .Concat(Around(value, reach)));

    /// <summary>With one decimal place for all, a sum meets a short target wherever whole numbers would.</summary>
    public Axis[] OnOnePlace(int reach) => Among(value => Multiples(value, coarsest, reach));

    /// <summary>A sentence on the real variables of a design that are still not short, or null.</summary>
    public static string? AboutLongOnes(Model model, double[] design, int digits)
    {
        var names = model.Axes.Where((axis, slot) => IsReal(axis) && Rounded(design[slot], digits) != design[slot]).ToList();
        return names.Count == 0 ? null
            : $"{names[0].Name}{(names.Count > 1 ? $" and {names.Count - 1} more" : "")} could not be rounded: "
                + $"no number of {digits} digits lies within the bounds.";
    }

    private static bool IsReal(Axis axis) => !axis.IsDiscrete && !axis.IsFixed;

    private static bool IsDust(Axis axis, double value) =>
        IsReal(axis) && !axis.IsLog && axis.Allows(0) && Math.Abs(value) <= Dust * Math.Min(1, axis.Max - axis.Min);

    private int PlaceOf(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value))) - digits + 1;

    /// <summary>
    /// A variable whose bounds hold none of the numbers gets its own nearest ones. If they hold no short number, or it is not real,
    /// it keeps its value.
    /// </summary>
    private Axis[] Among(Func<double, IEnumerable<double>> numbersNear) => [.. axes.Zip(design, (axis, value) =>
    {
        double[]? Allowed(IEnumerable<double> numbers) =>
            IsReal(axis) && numbers.Where(axis.Allows).Distinct().Order().ToArray() is [_, ..] allowed ? allowed : null;

        var values = Allowed(numbersNear(value)) ?? Allowed(Around(value, CoarseReach)) ?? [value];
        return axis.IsFixed ? axis : Axis.Among(axis.Variable, axis.Element, values, names: null);
    })];

    private IEnumerable<double> Around(double value, int reach) => Walk(value, -1).Take(reach).Concat(Walk(value, 1).Take(reach));

    private IEnumerable<double> Multiples(double value, int place, int reach)
    {
        var step = Math.Pow(10, place);
        return Enumerable.Range(-reach, (2 * reach) + 1).Select(steps => Rounded((Math.Round(value / step) + steps) * step, digits) + 0);
    }

    /// <summary>The short numbers from the nearest one on, in one direction.</summary>
    private IEnumerable<double> Walk(double from, int direction)
    {
        // Just inside a power of ten the numbers lie ten times closer.
        const double Nudge = 1e-15;
        for (var value = Rounded(from, digits); double.IsNormal(value);)
        {
            yield return value;
            var ahead = value + (direction * Nudge * Math.Abs(value));
            value = Rounded(value + (direction * Math.Pow(10, PlaceOf(ahead))), digits);
        }
    }
}
