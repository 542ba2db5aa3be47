using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>
/// For many variables: an augmented Lagrangian, minimised by projected L-BFGS. Time and memory per step are linear in the size.
/// </summary>
internal sealed class LagrangianDescent : Descent
{
    private const int Rounds = 40;
    private const double Clearance = 1e-10;

    // A round should cut the error to the first share. If it does not, the penalty stiffens, unless the error is below the third.
    private const double GoodShrinkage = 0.25;
    private const double Stiffening = 5;
    private const double CloseError = 1e-7;

    // The search for a first feasible point aims this share of each margin's spread inside, with a penalty that dwarfs the cost.
    private const double SeekingClearance = 0.05;
    private const double SeekingStiffness = 1e6;
    private const double SeekingTolerance = 1e-7;

    /// <summary>So many poor steps in a row end a round.</summary>
    private const int MostPoorSteps = 5;

    private readonly LocalProblem problem;
    private readonly int n, m;
    private readonly Differentiator differentiator;
    private readonly LimitedMemory memory = new();
    private readonly Slopes slopes;
    private readonly double[] direction, step, change, multipliers, scales, aims, weights;
    private double stiffness;
    private Sample? accepted;

    public LagrangianDescent(LocalProblem problem)
    {
        this.problem = problem;
        n = problem.Reals.Length;
        m = problem.Rows.Length;
        differentiator = new Differentiator(problem);
        (direction, step, change) = (new double[n], new double[n], new double[n]);
        (multipliers, scales, aims, weights) = (new double[m], new double[m], new double[m], new double[m]);
        slopes = new Slopes(n, 0) { Weights = weights };
        for (var i = 0; i < m; i++)
        {
            scales[i] = problem.Spreads.OfMargin(i) is > 0 and var spread ? spread : 1;
        }
    }

    public override double[] Multipliers => multipliers;

    protected override IEnumerable<Work> Run(Sample start, double firstStep, double costToBeat)
    {
        End = start;
        differentiator.Reset();
        Array.Clear(multipliers);
        stiffness = problem.Spreads.CostScale / Math.Sqrt(Math.Max(1, m));
        if (!start.IsFeasible && !problem.HasEqualities && !problem.Search.Ledger.Best.Outcome.IsFeasible)
        {
            yield return new Routine(SeekFeasible(firstStep));
        }

        var error = double.PositiveInfinity;
        var clearance = Clearance;
        for (var round = 0; round < (m == 0 ? 1 : Rounds); round++)
        {
            for (var i = 0; i < m; i++)
            {
                aims[i] = problem.Clearance(i, clearance * scales[i]);
            }

            yield return new Routine(Minimise(firstStep, m == 0 ? 0 : Math.Pow(0.1, 2 + round)));
            var before = error;
            error = UpdateMultipliers();
            if (error <= clearance && End.IsFeasible)
            {
                End.IsSettled = End.Looseness <= 1;
                yield break;
            }

            // Close to the limits, more clearance lands sooner than more stiffness, which only spoils the conditioning.
            var isSlow = error > GoodShrinkage * before;
            if (isSlow && error < CloseError)
            {
                clearance = Math.Max(clearance, 2 * error);
            }
            else if (isSlow)
            {
                stiffness *= Stiffening;
            }

            firstStep = Math.Clamp(error, 1e-8, firstStep);
        }
    }

    /// <summary>
    /// The method nears the limits from outside, so a run that is cut short would otherwise have no feasible design at all.
    /// </summary>
    private IEnumerable<Work> SeekFeasible(double firstStep)
    {
        for (var i = 0; i < m; i++)
        {
            aims[i] = SeekingClearance * scales[i];
        }

        var usual = stiffness;
        stiffness *= SeekingStiffness;
        yield return new Routine(Minimise(firstStep, SeekingTolerance, endsWhenFeasible: true));
        stiffness = usual;
    }

    /// <summary>The multiplier that a margin would give.</summary>
    private double Pressure(int row, double margin) =>
        Math.Max(0, multipliers[row] - (stiffness * (margin - aims[row]) / scales[row] / scales[row]));

    /// <returns>The largest move of a margin that the update implies, in that margin's usual size.</returns>
    private double UpdateMultipliers()
    {
        var error = 0.0;
        for (var i = 0; i < m; i++)
        {
            var updated = Pressure(i, End.Margins[i]);
            error = Math.Max(error, Math.Abs(updated - multipliers[i]) * scales[i] / stiffness);
            multipliers[i] = updated;
        }

        return error;
    }

    private double MeritChange(Sample trial)
    {
        var rise = trial.Cost - End.Cost;
        for (var i = 0; i < m && trial.IsFinite; i++)
        {
            var (now, then) = (Pressure(i, End.Margins[i]) * scales[i], Pressure(i, trial.Margins[i]) * scales[i]);
            rise += (then - now) * (then + now) / (2 * stiffness);
        }

        return rise;
    }

    private Work Differentiate()
    {
        for (var i = 0; i < m; i++)
        {
            weights[i] = -Pressure(i, End.Margins[i]);
        }

        return differentiator.At(End, slopes);
    }

    /// <summary>Descends until a step gains less than <paramref name="tolerance"/> of all that was gained, or nothing.</summary>
    private IEnumerable<Work> Minimise(double firstStep, double tolerance, bool endsWhenFeasible = false)
    {
        memory.Clear();
        yield return Differentiate();
        var total = 0.0;
        var poorSteps = 0;
        for (var iteration = 0; iteration < 1000 + (20L * n) && poorSteps < MostPoorSteps; iteration++)
        {
            problem.Charged += 20;
            yield return new Routine(LineSearch(firstStep));
            if (accepted is not null)
            {
                var gain = -MeritChange(accepted);
                total += gain;
                poorSteps = gain <= (tolerance * total) + (2 * Epsilon * Math.Abs(End.Cost)) ? poorSteps + 1 : 0;
                End = accepted;
                if (endsWhenFeasible && End.IsFeasible)
                {
                    yield break;
                }

                Dense.Scale(change, -1, slopes.Gradient);
                yield return Differentiate();
                Remember();
            }
            else if (!differentiator.IsExact && tolerance < 1e-6 && differentiator.Widen())
            {
                yield return Differentiate();
            }
            else
            {
                poorSteps = memory.IsEmpty ? MostPoorSteps : poorSteps + 1;
                memory.Clear();
            }
        }
    }

    private bool IsPinned(int real, double move) =>
        move < 0 ? problem.Box.Below(End.Point, real) <= 0 : problem.Box.Above(End.Point, real) <= 0;

    private void Remember()
    {
        for (var k = 0; k < n; k++)
        {
            change[k] = step[k] == 0 ? 0 : change[k] + slopes.Gradient[k];
        }

        memory.Add(step, change);
    }

    private void ChooseDirection(double firstStep)
    {
        for (var k = 0; k < n; k++)
        {
            direction[k] = IsPinned(k, -slopes.Gradient[k]) ? 0 : -slopes.Gradient[k];
        }

        if (memory.IsEmpty)
        {
            Dense.Scale(direction, Dense.MaxAbs(direction) is > 0 and var largest ? firstStep / largest : 0, direction);
            return;
        }

        memory.Apply(direction);
        for (var k = 0; k < n; k++)
        {
            direction[k] = IsPinned(k, -slopes.Gradient[k]) || IsPinned(k, direction[k]) ? 0 : direction[k];
        }
    }

    private IEnumerable<Work> LineSearch(double firstStep)
    {
        accepted = null;
        ChooseDirection(firstStep);
        var slope = Dense.Dot(slopes.Gradient, direction);
        for (var (trials, length) = (0, 1.0); trials < 20 && slope < 0 && length * Dense.MaxAbs(direction) > 1e-15; trials++)
        {
            var trial = problem.Box.Move(End, length, direction);
            yield return trial;
            problem.Box.StepBetween(End, trial, step);
            var rise = MeritChange(trial);
            if (rise < 0 && rise <= SufficientGain * Dense.Dot(slopes.Gradient, step))
            {
                accepted = trial;
                yield break;
            }

            length = Backtrack(length, slope, Math.Max(rise, 0));
        }
    }
}
