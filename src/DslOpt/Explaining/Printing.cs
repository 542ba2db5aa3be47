using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Explaining;

/// <summary>
/// The digits with which a feasible design is printed. An optimum sits on its limits, so the nearest short numbers often break one.
/// Formulas are searched for short numbers close by that do not. A black box is not run for this, and keeps all its digits.
/// </summary>
/// <param name="snapshot">The class.</param>
/// <param name="alsoHolds">What else the printed design must pass, or null.</param>
internal sealed class Printing(Snapshot snapshot, Func<double[], bool>? alsoHolds)
{
    private const int UsualDigits = 7;
    private const int AllDigits = 17;

    /// <summary>A grid's value such as 0.1 + 0.2 is still 0.3 at this many digits.</summary>
    private const int GridDigits = 15;

    /// <summary>With more variables, moving them at random would hardly ever please all limits.</summary>
    private const int MostVariablesMoved = 40;

    /// <summary>No one types in a larger design, and rounding it would take longer than printing the few values shown.</summary>
    private const int MostVariablesRounded = 10_000;

    /// <summary>The tries for each number of digits. After every <see cref="TriesPerReach"/> they move one last digit further.</summary>
    private const int Tries = 400, TriesPerReach = 50;

    private readonly Model model = snapshot.Model;

    /// <summary>The values to print <see cref="Exactly"/>.</summary>
    public double[] Of(double[] design)
    {
        if (design.Length > MostVariablesRounded)
        {
            return design;
        }

        var mayFail = model.Constraints.Length > 0 && !model.Has(CompilerServices.ModelTraits.Noisy);
        return !mayFail ? Nearest(design, UsualDigits) : model.IsAllFormulas ? Search(design) : design;
    }

    /// <summary>The shortest text that reads back as the value.</summary>
    public static string Exactly(Axis axis, double value)
    {
        if (axis.IsChoice || axis.IsInteger)
        {
            return NumberText.Value(axis, value);
        }

        var digits = UsualDigits;
        var most = axis.IsDiscrete && !axis.IsCatalogue ? GridDigits : AllDigits;
        while (digits < most && NumberText.Rounded(value, digits) is var read
            && (axis.IsSingle ? (float)read != (float)value : read != value))
        {
            digits++;
        }

        return NumberText.Number(value, $"G{digits}");
    }

    private static bool IsReal(Axis axis) => !axis.IsDiscrete && !axis.IsFixed;

    /// <summary>A value so many last digits from the nearest short one, or the value itself if that is not allowed.</summary>
    private static double Moved(Axis axis, double value, int digits, int steps)
    {
        var step = value == 0 ? 0 : Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(value))) - digits + 1);
        var moved = NumberText.Rounded(value + (steps * step), digits);
        var inside = axis.Allows(moved) ? moved : NumberText.Rounded(value + (moved > value ? -step : step), digits);
        return axis.Allows(inside) ? inside : value;
    }

    private double[] Nearest(double[] design, int digits) =>
        [.. model.Axes.Zip(design, (axis, value) => IsReal(axis) ? Moved(axis, value, digits, 0) : value)];

    private double[] Search(double[] design)
    {
        using var runner = new LocalRunner(snapshot, timeout: null);
        var random = new RandomSource(0);
        for (var digits = UsualDigits; digits < GridDigits; digits += 2)
        {
            var nearest = Nearest(design, digits);
            var tries = model.FreeSlots.Length <= MostVariablesMoved ? Tries : 1;
            for (var attempt = 0; attempt < tries; attempt++)
            {
                var candidate = attempt == 0 ? nearest : Shaken(design, nearest, digits, 1 + (attempt / TriesPerReach), random);
                if (Holds(runner, candidate))
                {
                    return Calmed(runner, candidate, nearest);
                }
            }
        }

        return design;
    }

    private double[] Shaken(double[] design, double[] nearest, int digits, int reach, RandomSource random) =>
    [
        .. model.Axes.Select((axis, slot) => IsReal(axis) && axis.SideOf(design[slot]) == 0
            ? Moved(axis, design[slot], digits, random.Next((2 * reach) + 1) - reach)
            : nearest[slot]),
    ];

    /// <summary>Takes back the moves that were not needed.</summary>
    private double[] Calmed(LocalRunner runner, double[] candidate, double[] nearest)
    {
        foreach (var slot in model.FreeSlots.Where(slot => candidate[slot] != nearest[slot]))
        {
            var moved = candidate[slot];
            candidate[slot] = nearest[slot];
            candidate[slot] = Holds(runner, candidate) ? nearest[slot] : moved;
        }

        return candidate;
    }

    private bool Holds(LocalRunner runner, double[] design)
    {
        double[] typed = [.. model.Axes.Zip(design, (axis, value) => axis.IsDiscrete && !axis.IsCatalogue && !axis.IsInteger
            ? NumberText.Rounded(value, GridDigits)
            : value)];
        var measurement = new Measurement(typed);
        runner.Run(measurement, CancellationToken.None);
        return measurement.HasReadings && snapshot.Declared.Judge(measurement.Readings.Values).IsFeasible
            && alsoHolds?.Invoke(typed) != false;
    }
}
