using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>Takes a point that is next to the constraints onto their feasible side, and onto the equalities themselves.</summary>
internal sealed class Projection(LocalProblem problem, Repair repair)
{
    /// <summary>How far inside each constraint a step aims at first, as a share of the box.</summary>
    public const double Clearance = 1e-13;

    /// <summary>What needs more clearance than this is no matter of rounding.</summary>
    private const double WidestClearance = 1e-4;

    /// <summary>If Newton steps with this much clearance still fail by a hair, there is no room to aim at.</summary>
    private const double CrampedClearance = 1e-12;

    private const double Epsilon = 2.2e-16;

    // In roundings of a reading's terms: a miss that no step can improve, and one that a long formula may still leave.
    private const double BestMiss = 4;
    private const double PlausibleMiss = 1e4;

    /// <summary>Each gains four digits or more, and the default tolerance leaves ten to gain.</summary>
    private const int MostSettlingSteps = 3;

    // A reading hits a given number about one time in three, and a walk keeps what it has hit.
    private const int BaseNudges = 40;
    private const int NudgesPerVariable = 20;
    private const int MostUlps = 3;

    public Sample End { get; private set; } = new([]);

    /// <param name="from">An evaluated point.</param>
    /// <param name="slopes">The slopes at or very near it.</param>
    public IEnumerable<Work> Run(Sample from, Slopes slopes)
    {
        End = from;
        var hasWalked = false;

        // Newton steps, aiming further inside each time that rounding defeats one.
        for (var clearance = Clearance; clearance < WidestClearance && !End.IsFeasible; clearance *= 10)
        {
            if (clearance > CrampedClearance && !hasWalked && FailsByRounding(slopes) && problem.MayRivalBest(End, 0))
            {
                hasWalked = true;
                yield return new Routine(Walk());
                problem.ReportNearMiss(End);
            }

            if (!End.IsFeasible)
            {
                repair.Reset();
                yield return new Routine(repair.Step(End, slopes, clearance));
                End = repair.Result ?? End;
            }
        }

        if (End.IsFeasible && problem.HasExactEqualities)
        {
            yield return new Routine(Settle(slopes));
        }
    }

    private IEnumerable<Work> Settle(Slopes slopes)
    {
        for (var step = 0; step < MostSettlingSteps && !MeetsEqualities(slopes, BestMiss); step++)
        {
            repair.Reset();
            yield return new Routine(repair.Step(End, slopes, Clearance, attempts: 1));
            if (repair.Result is not { IsFeasible: true } closer)
            {
                break;
            }

            End = closer;
        }

        // A simulation's own noise is unknown, so there the steps' failure has to do as evidence.
        End.IsSettled = MeetsEqualities(slopes, PlausibleMiss) || (!problem.Search.Model.IsAllFormulas && End.Looseness <= 1);
    }

    /// <summary>
    /// Limits that leave no room between them hold only where a reading hits them to the bit, so this tries the last bits.
    /// </summary>
    private IEnumerable<Work> Walk()
    {
        var random = problem.Search.Random;
        var reals = problem.Reals;
        for (var left = BaseNudges + (NudgesPerVariable * reals.Length); left > 0 && !End.IsFeasible; left--)
        {
            var trial = End.Copy();
            for (var moves = 1 + random.Next(2); moves > 0; moves--)
            {
                ref var value = ref trial.Point[reals[random.Next(reals.Length)]];
                value += (random.Next((2 * MostUlps) + 1) - MostUlps) * (Math.BitIncrement(value) - value);
            }

            yield return trial;
            End = trial.Outcome.Violation <= End.Outcome.Violation ? trial : End;
        }
    }

    private bool FailsByRounding(Slopes slopes)
    {
        for (var i = 0; i < End.Margins.Length; i++)
        {
            if (End.Margins[i] < 0 && -End.Margins[i] > PlausibleMiss * RoundingOf(i, slopes))
            {
                return false;
            }
        }

        return true;
    }

    private bool MeetsEqualities(Slopes slopes, double roundings)
    {
        for (var i = 0; i < End.Margins.Length; i++)
        {
            var limit = problem.Rows[i].Limit;
            if (limit.IsExact && limit.Tolerance - End.Margins[i] > roundings * RoundingOf(i, slopes))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The error that rounding each variable and the limit once would leave in a margin.</summary>
    private double RoundingOf(int row, Slopes slopes)
    {
        var limit = problem.Rows[row].Limit;
        var size = Math.Abs(limit.Value) + limit.Tolerance;
        var along = slopes.Row(row);
        for (var k = 0; k < along.Length; k++)
        {
            size += Math.Abs(along[k] * End.Point[problem.Reals[k]]) / problem.Derivatives.Widths[k];
        }

        return Epsilon * size;
    }
}
