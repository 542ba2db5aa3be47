using DslOpt.Modelling;
using DslOpt.Surrogates;

namespace DslOpt.Trials;

/// <summary>
/// Turns one point into one that can be set. The real variables are rounded one by one, the coarsest first, and those that are left make
/// up for it. So the last part of a mixture is what the others leave, and only a variable that a limit pins down gets more digits.
/// </summary>
internal sealed class Rounder
{
    /// <summary>The last digit that is kept is worth at most this share of a variable's range and of its value.</summary>
    private const double Coarsest = 0.01;

    // How many more digits a variable may get: for what is only predicted, for a predicted equality, and for a formula.
    private const int DigitsForPrediction = 2;
    private const int DigitsForEquality = 5;
    private const int DigitsForFormula = 9;

    /// <summary>How far the others may move to make up for a rounding, as a share of their ranges.</summary>
    private const double Reach = 0.05;

    /// <summary>Round numbers that meet a limit exactly may fail it in binary. An earlier variable then tries its next value.</summary>
    private const int MostDeadEnds = 20;

    private readonly TrialSpace space;
    private readonly ClassOutputs outputs;
    private readonly UnitBox box;
    private readonly Predicate<double[]> isGood;
    private readonly Subproblem problem;
    private readonly double[] target, lower, upper;
    private readonly int[] order;
    private readonly int patience;
    private int deadEnds;

    /// <param name="space">The slots.</param>
    /// <param name="outputs">The class.</param>
    /// <param name="target">On allowed values, and within a rounding of meeting the formulas.</param>
    /// <param name="model">Predicts the constraints.</param>
    /// <param name="aims">Where each should lie.</param>
    /// <param name="isGood">Whether a point is about as good as the target.</param>
    public Rounder(
        TrialSpace space, ClassOutputs outputs, double[] target, IOutputModel model, (double, double)[] aims, Predicate<double[]> isGood)
    {
        (this.space, this.outputs, box, this.target, this.isGood) = (space, outputs, space.Box, target, isGood);
        problem = new(new Nearness(model, target, Reach), target, Reach, aims, []);
        lower = [.. target.Select((share, j) => box.Axes[j].IsDiscrete ? share : Math.Max(0, share - Reach))];
        upper = [.. target.Select((share, j) => box.Axes[j].IsDiscrete ? share : Math.Min(1, share + Reach))];
        order = [.. Enumerable.Range(0, box.Dimension).Except(box.Discretes)
            .OrderByDescending(j => PowerOf(box.Axes[j], ValueAt(j, target)))];
        var hasEquality = outputs.Constraints.Where((_, k) => outputs.IsMeasured(k + 1)).Any(limit => limit.Constraint.IsEquality);
        patience = hasEquality ? DigitsForEquality : DigitsForPrediction;
    }

    /// <returns>Null if no rounding meets the formulas.</returns>
    public double[]? Round() => WithDigits(patience) ?? WithDigits(DigitsForFormula);

    private static int PowerOf(Axis axis, double value)
    {
        var range = axis.Max - axis.Min;
        var size = axis.IsLog ? Math.Min(value, range) : Math.Clamp(Math.Abs(value), Coarsest * range, range);
        return (int)Math.Floor(Math.Log10(Coarsest * size));
    }

    private double[]? WithDigits(int mostDigits)
    {
        deadEnds = 0;
        return From(0, target, mostDigits);
    }

    /// <summary>Rounds the variables from a place in the order on.</summary>
    private double[]? From(int place, double[] start, int mostDigits)
    {
        if (place == order.Length)
        {
            return outputs.AreFormulasMet(space.DesignAt(start)) ? start : null;
        }

        var j = order[place];
        var (low, high, followed) = (lower[j], upper[j], new HashSet<double>());
        foreach (var (share, digits) in Roundings(j, start, mostDigits).TakeWhile(_ => deadEnds < MostDeadEnds))
        {
            bool Serves(double[] point) => outputs.AreFormulasNearlyMet(space.DesignAt(point)) && (digits >= patience || isGood(point));

            lower[j] = upper[j] = share;
            double[] moved = [.. start[..j], share, .. start[(j + 1)..]];
            var serves = Serves(moved) || (place + 1 < order.Length && Serves(moved = problem.Solve(moved, lower, upper).Point));
            if (serves && followed.Add(share) && From(place + 1, moved, mostDigits) is { } rounded)
            {
                return rounded;
            }
        }

        (lower[j], upper[j]) = (low, high);
        deadEnds++;
        return null;
    }

    private double ValueAt(int j, double[] point) => space.DesignAt(point)[space.Chosen.FreeSlots[j]];

    /// <summary>The places of the nearest value and of those beside it, with ever more digits.</summary>
    private IEnumerable<(double Share, int Digits)> Roundings(int j, double[] point, int mostDigits)
    {
        var value = ValueAt(j, point);
        return
            from digits in Enumerable.Range(0, mostDigits + 1)
            let power = PowerOf(box.Axes[j], value) - digits
            let nearest = TrialSpace.RoundedTo(value, power)
            let step = Math.CopySign(Math.Pow(10, power), value - nearest)
            from steps in (int[])[0, 1, -1]
            let rounded = TrialSpace.RoundedTo(nearest + (steps * step), power)
            where box.Axes[j].Allows(rounded)
            select (Math.Clamp(box.PlaceOf(j, rounded), 0, 1), digits);
    }
}
