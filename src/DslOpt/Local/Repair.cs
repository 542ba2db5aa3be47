using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>
/// Levenberg-Marquardt steps towards the constraints, ignoring the cost. Each margin counts as a distance in the unit box.
/// </summary>
internal sealed class Repair(LocalProblem problem)
{
    private const int Attempts = 6;
    private const double FirstDamping = 1e-4;
    private const double LeastDamping = 1e-10;

    private readonly int n = problem.Reals.Length;
    private readonly QuadraticProgram program = new(problem.Reals.Length, 0);
    private readonly double[] hessian = new double[problem.Reals.Length * problem.Reals.Length];
    private readonly double[] gradient = new double[problem.Reals.Length];
    private readonly double[] norms = new double[problem.Rows.Length];
    private readonly double[] aims = new double[problem.Rows.Length];
    private readonly bool[] isFitted = new bool[problem.Rows.Length];
    private double damping = FirstDamping;

    /// <summary>The point after the last step, or null if no step lowered the violation.</summary>
    public Sample? Result { get; private set; }

    /// <summary>The share of the squared violation that the last step removed.</summary>
    public double Gain { get; private set; }

    public void Reset() => damping = FirstDamping;

    /// <param name="from">An infeasible point.</param>
    /// <param name="slopes">The slopes there.</param>
    /// <param name="clearance">How far inside each constraint to aim, as a share of the box.</param>
    /// <param name="attempts">How many ever shorter steps to try.</param>
    public IEnumerable<Work> Step(Sample from, Slopes slopes, double clearance, int attempts = Attempts)
    {
        (Result, Gain) = (null, 0);
        for (var i = 0; i < norms.Length; i++)
        {
            norms[i] = Dense.Norm(slopes.Row(i));
            aims[i] = problem.Clearance(i, clearance * norms[i]);
        }

        var before = SquaredViolation(from);
        for (var attempt = 0; attempt < attempts && before > 0; attempt++)
        {
            if (Solve(from, slopes) && Dense.MaxAbs(program.Solution) > 0)
            {
                var trial = problem.Box.Move(from, 1, program.Solution);
                yield return trial;
                if (trial.IsFinite && SquaredViolation(trial) is var after && after < before)
                {
                    (Result, Gain) = (trial, 1 - (after / before));
                    damping = Math.Max(LeastDamping, damping / 10);
                    yield break;
                }
            }

            damping = Math.Max(FirstDamping, 20 * damping);
        }
    }

    private double SquaredViolation(Sample sample)
    {
        var sum = 0.0;
        for (var i = 0; i < norms.Length; i++)
        {
            var distance = norms[i] > 0 ? Math.Max(0, aims[i] - sample.Margins[i]) / norms[i] : 0;
            sum += distance * distance;
        }

        return sum;
    }

    /// <summary>Fits the violated rows, then also those that the step would violate.</summary>
    private bool Solve(Sample from, Slopes slopes)
    {
        Array.Clear(hessian);
        Array.Clear(gradient);
        Array.Clear(isFitted);
        Array.Clear(program.Solution);
        for (var k = 0; k < n; k++)
        {
            hessian[(k * n) + k] = damping;
            (program.Lower[k], program.Upper[k]) = (-problem.Box.Below(from.Point, k), problem.Box.Above(from.Point, k));
        }

        for (var round = 0; round < 4 && FitViolated(from, slopes); round++)
        {
            if (!program.SetHessian(hessian) || !program.Solve(gradient, []))
            {
                return false;
            }
        }

        return true;
    }

    private bool FitViolated(Sample from, Slopes slopes)
    {
        var hasAdded = false;
        for (var i = 0; i < norms.Length; i++)
        {
            var row = slopes.Row(i);
            if (isFitted[i] || !(norms[i] > 0 && from.Margins[i] + Dense.Dot(row, program.Solution) < aims[i]))
            {
                continue;
            }

            var weight = 1 / norms[i] / norms[i];
            Dense.Add(gradient, weight * (from.Margins[i] - aims[i]), row);
            for (var k = 0; k < n; k++)
            {
                if (row[k] != 0)
                {
                    Dense.Add(hessian.AsSpan(k * n, k + 1), weight * row[k], row);
                }
            }

            hasAdded = isFitted[i] = true;
        }

        return hasAdded;
    }
}
