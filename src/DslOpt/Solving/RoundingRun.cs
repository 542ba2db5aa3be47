using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt;

/// <summary>Rounds a result, by solving the problem again with each real variable as a catalogue of the short numbers near it.</summary>
internal static class RoundingRun
{
    public const int MostDigits = 15;

    /// <summary>The short numbers on each side of a value: at first, and then if none of those designs is feasible.</summary>
    private static readonly int[] Reaches = [10, 100];

    /// <summary>The evaluations for each variable. Those of a black box go to the surrogate.</summary>
    private const int BudgetOfFormulas = 2000, BudgetOfBlackBox = 40;

    /// <summary>A value within this share of its range from 0 is a 0 that a solver has not quite reached.</summary>
    private const double Dust = 1e-9;

    public static Result Of(Result result, int digits, CancellationToken cancellationToken)
    {
        Settings.Require(nameof(digits), digits, 1, MostDigits);
        var problem = result.Problem;
        var evaluations = result.Evaluations;
        var rounded = result;
        foreach (var reach in problem.Model.IsAllFormulas ? Reaches : Reaches[..1])
        {
            Axis[] axes = [.. problem.Model.Axes.Zip(result.Facts.Design, (axis, value) => Nearby(axis, value, digits, reach))];
            var grid = new Problem(problem.Snapshot.With(axes), problem.Name);
            double[] start = [.. axes.Zip(result.Facts.Design, (axis, value) => axis.ValueAt(axis.CoordinateOf(value)))];
            rounded = grid.Solve(OptionsFor(result, grid) with { Start = [grid.Snapshot.Instantiate(start)] }, cancellationToken);
            evaluations += rounded.Evaluations;
            if (rounded.IsFeasible)
            {
                break;
            }
        }

        var findings = rounded.Facts.Standing is { } standing ? new Uncertainty.Findings(standing).OfDesign() : [];
        var run = rounded.Run with
        {
            Options = result.Run.Options,
            StopReason = rounded.StopReason == StopReason.Cancelled ? StopReason.Cancelled : result.StopReason,
            Proof = null,
            Evaluations = evaluations,
            Gradients = result.Gradients,
            Elapsed = result.Elapsed + rounded.Elapsed,
            Notes = [.. rounded.Run.IsConfirmed ? findings : rounded.Notes, Cost(result, rounded, digits)],
        };
        List<Improvement> history =
            [.. rounded.History.Select(step => step with { Evaluations = step.Evaluations + evaluations - rounded.Evaluations })];
        return new Result(problem, rounded.Facts with { BoundPrices = null }, run, history, rounded.Best);
    }

    private static SolveOptions OptionsFor(Result result, Problem grid)
    {
        var before = result.Run.Options;
        var perVariable = grid.Model.IsAllFormulas ? BudgetOfFormulas : BudgetOfBlackBox;
        return new()
        {
            Seed = before.Seed,
            Threads = before.Workers is null ? before.Threads : 1,
            Reliability = before.Reliability,
            Nominal = before.Nominal,
            EvaluationTimeout = before.EvaluationTimeout,
            CountFailuresAsInfeasible = before.CountFailuresAsInfeasible,
            TimeLimit = before.TimeLimit,
            Allowance = before.IsRobustFor(grid) ? long.MaxValue : perVariable * (grid.Model.FreeSlots.Length + 1L),
        };
    }

    private static string Cost(Result exact, Result rounded, int digits)
    {
        if (!rounded.IsFeasible)
        {
            var hasEquality = Array.Exists(exact.Problem.Model.Constraints, constraint => constraint.IsExact);
            return $"No feasible design with {digits} digits was found nearby. "
                + $"Allow more digits{(hasEquality ? ", or give the equalities a Tolerance" : "")}.";
        }

        var loss = exact.Problem.Model.SwapSign(rounded.Objective - exact.Objective);
        return exact.IsFeasible && loss > 0
            ? $"Rounding to {digits} digits costs {Change(loss, exact.Objective)} against {Number(exact.Objective)}."
            : $"Rounding to {digits} digits costs nothing.";
    }

    /// <summary>A variable that is not real keeps its value, as does one whose bounds hold no short number.</summary>
    private static Axis Nearby(Axis axis, double value, int digits, int reach)
    {
        if (axis.IsFixed)
        {
            return axis;
        }

        var isDust = !axis.IsOpen && !axis.IsLog && axis.Allows(0) && Math.Abs(value) <= Dust * (axis.Max - axis.Min);
        var values = axis.IsDiscrete ? []
            : isDust || value == 0 ? [0]
            : Walk(value, digits, -1).Take(reach).Concat(Walk(value, digits, 1).Take(reach)).Where(axis.Allows).Distinct().Order()
                .ToArray();
        return Axis.Among(axis.Variable, axis.Element, values.Length > 0 ? values : [value], names: null);
    }

    /// <summary>The short numbers from the nearest one on, in one direction.</summary>
    private static IEnumerable<double> Walk(double from, int digits, int direction)
    {
        // Just inside a power of ten the numbers lie ten times closer.
        const double Nudge = 1e-15;

        for (var value = Rounded(from, digits); double.IsNormal(value);)
        {
            yield return value;
            var ahead = Math.Abs(value + (direction * Nudge * Math.Abs(value)));
            value = Rounded(value + (direction * Math.Pow(10, Math.Floor(Math.Log10(ahead)) - digits + 1)), digits);
        }
    }
}
