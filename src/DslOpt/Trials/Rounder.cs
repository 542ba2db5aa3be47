using DslOpt.Modelling;
using DslOpt.Surrogates;

namespace DslOpt.Trials;

/// <summary>
/// Turns a point into one that can be set. The real variables are rounded one by one, the coarsest first, and those that are left make up
/// for it. So the last part of a mixture is what the others leave, and only a variable that a limit pins down gets more digits.
/// </summary>
internal sealed class Rounder(TrialSpace space, ClassOutputs outputs)
{
    /// <summary>The first digit that is dropped is below this share of a variable's range and of its value.</summary>
    private const double Coarsest = 0.01;

    // How many more digits a variable may get: for what is only predicted, for a predicted equality, and for a formula.
    private const int DigitsForPrediction = 2;
    private const int DigitsForEquality = 5;
    private const int DigitsForFormula = 9;

    /// <summary>How far the others may move to make up for a rounding, as a share of their ranges.</summary>
    private const double Reach = 0.05;

    private readonly UnitBox box = space.Box;
    private readonly int patience = outputs.Constraints.Where((_, k) => outputs.IsMeasured(k + 1)).Any(limit => limit.Constraint.IsEquality)
        ? DigitsForEquality
        : DigitsForPrediction;

    /// <param name="target">On allowed values, and within a rounding of meeting the formulas.</param>
    /// <param name="model">Predicts the constraints.</param>
    /// <param name="aims">Where each should lie.</param>
    /// <param name="isGood">Whether a point is about as good as the target.</param>
    /// <returns>Null if no rounding meets the formulas.</returns>
    public double[]? Round(double[] target, IOutputModel model, (double Lower, double Upper)[] aims, Predicate<double[]> isGood)
    {
        model.IsRelaxed = false;
        var problem = new Subproblem(new Nearness(model, target, Reach), target, Reach, aims, []);
        var lower = target.Select((share, j) => box.Axes[j].IsDiscrete ? share : Math.Max(0, share - Reach)).ToArray();
        var upper = target.Select((share, j) => box.Axes[j].IsDiscrete ? share : Math.Min(1, share + Reach)).ToArray();
        var open = new Queue<int>(Enumerable.Range(0, box.Dimension).Except(box.Discretes).OrderByDescending(j => PowerAt(j, target)));
        var point = target;
        while (point is not null && open.TryDequeue(out var j))
        {
            point = WithRounded(j, point);
        }

        return point is not null && MeetsFormulas(point) ? point : null;

        double[]? WithRounded(int j, double[] start)
        {
            foreach (var (share, digits) in Roundings(j, start))
            {
                bool Serves(double[] point) => MeetsFormulas(point) && (digits >= patience || isGood(point));

                lower[j] = upper[j] = share;
                double[] moved = [.. start[..j], share, .. start[(j + 1)..]];
                if (Serves(moved) || (open.Count > 0 && Serves(moved = problem.Solve(moved, lower, upper).Point)))
                {
                    return moved;
                }
            }

            return null;
        }
    }

    private static int PowerOf(Axis axis, double value)
    {
        var range = axis.Max - axis.Min;
        var size = axis.IsLog ? Math.Min(value, range) : Math.Clamp(Math.Abs(value), Coarsest * range, range);
        return (int)Math.Floor(Math.Log10(Coarsest * size));
    }

    private bool MeetsFormulas(double[] point) => outputs.AreFormulasMet(space.DesignAt(point));

    private double ValueAt(int j, double[] point) => space.DesignAt(point)[space.Chosen.FreeSlots[j]];

    private int PowerAt(int j, double[] point) => PowerOf(box.Axes[j], ValueAt(j, point));

    /// <summary>The places of the values on both sides, the nearer first, with ever more digits.</summary>
    private IEnumerable<(double Share, int Digits)> Roundings(int j, double[] point)
    {
        var value = ValueAt(j, point);
        return
            from digits in Enumerable.Range(0, DigitsForFormula + 1)
            let power = PowerOf(box.Axes[j], value) - digits
            let nearest = TrialSpace.RoundedTo(value, power)
            from rounded in (double[])[nearest, TrialSpace.RoundedTo(nearest + Math.CopySign(Math.Pow(10, power), value - nearest), power)]
            where box.Axes[j].Allows(rounded)
            select (Math.Clamp(box.PlaceOf(j, rounded), 0, 1), digits);
    }
}
