using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>
/// Sequential quadratic programming in the unit box: a quasi-Newton model, a line search on an exact penalty with a
/// second-order correction, repair steps where the linearised constraints contradict each other, and a feasible landing.
/// No test compares the cost with a constant, so its offset and scale do not matter.
/// </summary>
internal sealed class SqpDescent : Descent
{
    /// <summary>How far inside each constraint the steps aim, as a share of the box.</summary>
    private const double Clearance = 1e-13;

    /// <summary>Converged: the model promises less than a move by this share of the box along the gradient would give.</summary>
    private const double Tolerance = 1e-12;

    /// <summary>Even a constraint without a multiplier costs this share of the cost's slope, so that no step tramples it.</summary>
    private const double LeastPenalty = 0.01;

    private const int LineSearchTrials = 12;

    private readonly Terrain terrain;
    private readonly int n, m;
    private readonly Differentiator differentiator;
    private readonly QuadraticProgram program;
    private readonly QuasiNewton hessian;
    private readonly double[] step, change, multipliers, penalties, aims;
    private Repair? repair;
    private Slopes slopes, previous;
    private Sample? accepted;
    private double acceptedLength;

    /// <summary>The point meets the optimality conditions; it is not just a kink, a jump or the iteration limit.</summary>
    private bool hasConverged;

    public SqpDescent(Terrain terrain)
    {
        (this.terrain, n, m) = (terrain, terrain.Reals.Length, terrain.Rows.Length);
        (differentiator, program, hessian) = (new Differentiator(terrain), new QuadraticProgram(n, m), new QuasiNewton(n));
        (slopes, previous) = (new Slopes(n, m), new Slopes(n, m));
        (step, change, multipliers, penalties, aims) = (new double[n], new double[n], new double[m], new double[m], new double[m]);
    }

    public override Slopes Slopes => slopes;

    public override double[] Multipliers => multipliers;

    private Repair Repair => repair ??= new Repair(terrain);

    protected override IEnumerable<Work> Run(Sample start, double firstStep, double costToBeat)
    {
        Begin(start);
        yield return differentiator.At(End, slopes);
        while (!differentiator.IsExact && IsBlind() && differentiator.Widen())
        {
            yield return differentiator.At(End, slopes);
        }

        ResetModel(firstStep);
        var (poorRepairs, failures, shortSteps, hopeless) = (0, 0, 0, 0);
        for (var iteration = 0; iteration < 100 + (15 * n) && poorRepairs < 4 && !HasFixedViolation(iteration); iteration++)
        {
            terrain.Charged += 2 + (n * n / 100);
            if (!SolveModel(firstStep))
            {
                yield return new Routine(Repair.Step(End, slopes, Clearance));
                var goesOn = Repair.Result is not null || (!differentiator.IsExact && differentiator.Widen());
                poorRepairs += !goesOn ? 4 : Repair.Gain < 0.02 ? 1 : 0;
                if (goesOn)
                {
                    yield return differentiator.At(End = Repair.Result ?? End, slopes);
                    ResetModel(firstStep);
                }

                continue;
            }

            var slope = PrepareLineSearch();
            hopeless = End.Cost + Dense.Dot(slopes.Gradient, step) - costToBeat > -10 * slope ? hopeless + 1 : 0;
            if (hopeless == 2)
            {
                yield break;
            }

            hasConverged = IsNegligible(slope);
            accepted = null;
            if (!hasConverged)
            {
                yield return new Routine(LineSearch(slope));
            }

            shortSteps = accepted is not null && acceptedLength * Dense.MaxAbs(step) < 1e-10 ? shortSteps + 1 : 0;
            if (accepted is not null && shortSteps < 5)
            {
                (slopes, previous, var from, End) = (previous, slopes, End, accepted);
                yield return differentiator.At(End, slopes);
                UpdateModel(from);
            }
            else if (DoubtsSlopes(shortSteps) && differentiator.Widen())
            {
                shortSteps = 0;
                slopes.Gradient.CopyTo(change, 0);
                yield return differentiator.At(End, slopes);
                RebuildIfMisled(firstStep);
            }
            else if ((hasConverged = hasConverged && (hessian.IsFresh || IsStationary())) || hessian.IsFresh || ++failures > 2)
            {
                break;
            }
            else
            {
                ResetModel(1e-3);
            }
        }

        if (poorRepairs < 4)
        {
            yield return new Routine(Finish(mayPolish: double.IsInfinity(costToBeat)));
        }
    }

    /// <summary>Lands on the feasible side. A stall that could still become the best design gets the slower method for kinks.</summary>
    private IEnumerable<Work> Finish(bool mayPolish)
    {
        // Newton steps, aiming further inside each time that rounding defeats one.
        for (var clearance = Clearance; clearance < 1e-4 && !End.IsFeasible; clearance *= 10)
        {
            Repair.Reset();
            yield return new Routine(Repair.Step(End, slopes, clearance));
            End = Repair.Result ?? End;
        }

        var (best, steepness) = (terrain.Search.Ledger.Best.Outcome, Dense.Norm(slopes.Gradient));
        var isPromising = !best.IsFeasible || End.Cost - best.Cost <= 1e-3 * steepness;
        if (mayPolish && !hasConverged && isPromising && steepness > 0 && n <= KinkDescent.MostVariables && IsNearlyFeasible())
        {
            for (var i = 0; i < m; i++)
            {
                penalties[i] = program.Norms[i] > 0 ? Math.Max(4 * multipliers[i], 2 * steepness / program.Norms[i]) : 0;
            }

            var kinks = new KinkDescent(terrain, End, penalties, steepness);
            yield return new Routine(kinks.Run());
            End = kinks.End;
        }
    }

    private bool IsNearlyFeasible()
    {
        for (var i = 0; i < m; i++)
        {
            if (End.Margins[i] < -1e-3 * program.Norms[i])
            {
                return false;
            }
        }

        return true;
    }

    private void Begin(Sample start)
    {
        (End, hasConverged) = (start, false);
        differentiator.Reset();
        Array.Clear(multipliers);
        repair?.Reset();
    }

    /// <summary>Differences that show no slope where the cost does vary may be too short to change the simulator's last digit.</summary>
    private bool IsBlind() => terrain.CostSpread > 0 && Dense.MaxAbs(slopes.Gradient) == 0;

    private bool DoubtsSlopes(int shortSteps) => differentiator.IsExact ? !hasConverged && (shortSteps > 0 || hessian.IsFresh) : !hasConverged || IsBlind();

    /// <summary>A model that was learned from wrong slopes is worth nothing. The doubted gradient is in <see cref="change"/>.</summary>
    private void RebuildIfMisled(double firstStep)
    {
        Dense.Add(change, -1, slopes.Gradient);
        if (!differentiator.IsExact && Dense.Norm(change) > 0.3 * Dense.Norm(slopes.Gradient) && Dense.Norm(slopes.Gradient) > 1e-4 * terrain.CostSpread)
        {
            ResetModel(firstStep);
        }
    }

    private void ResetModel(double firstStep)
    {
        var size = Dense.Norm(slopes.Gradient);
        hessian.Reset((size > 0 ? size : terrain.CostSpread > 0 ? terrain.CostSpread : 1) / firstStep);
        Array.Clear(penalties);
    }

    /// <summary>A constraint fails and no real variable acts on it. One step is allowed first, in case it is flat only here.</summary>
    private bool HasFixedViolation(int iteration)
    {
        for (var i = 0; i < m && iteration > 0; i++)
        {
            if (End.Margins[i] < 0 && Dense.MaxAbs(slopes.Row(i)) == 0)
            {
                return true;
            }
        }

        return false;
    }

    private bool SolveModel(double firstStep)
    {
        if (!program.SetHessian(hessian.Matrix))
        {
            ResetModel(firstStep);
            program.SetHessian(hessian.Matrix);
        }

        for (var k = 0; k < n; k++)
        {
            (program.Lower[k], program.Upper[k]) = (-terrain.Below(End.Point, k), terrain.Above(End.Point, k));
        }

        for (var i = 0; i < m; i++)
        {
            var norm = program.Norms[i] = Dense.Norm(slopes.Row(i));

            // A point that is already feasible is not pushed further in: there may be no room.
            aims[i] = End.IsFeasible ? Math.Min(End.Margins[i], terrain.Clearance(i, Clearance * norm)) : terrain.Clearance(i, Clearance * norm);
            program.Floors[i] = norm > 0 && double.IsFinite(norm) ? aims[i] - End.Margins[i] : double.NegativeInfinity;
        }

        if (!program.Solve(slopes.Gradient, slopes.Jacobian))
        {
            return false;
        }

        program.Solution.CopyTo(step, 0);
        Array.Copy(program.Multipliers, multipliers, m);
        return true;
    }

    /// <summary>Raises the penalties above the multipliers (after Powell), so that the step lowers the merit.</summary>
    /// <returns>The merit's slope along the step.</returns>
    private double PrepareLineSearch()
    {
        var (slope, size) = (Dense.Dot(slopes.Gradient, step), Dense.Norm(slopes.Gradient));
        for (var i = 0; i < m; i++)
        {
            var needed = program.Floors[i] > double.NegativeInfinity ? Math.Max(1.5 * multipliers[i], LeastPenalty * size / program.Norms[i]) : 0;
            penalties[i] = Math.Max(needed, (penalties[i] + needed) / 2);
            slope -= penalties[i] * Math.Max(0, aims[i] - End.Margins[i]);
        }

        return slope;
    }

    private bool IsNegligible(double slope) =>
        Dense.MaxAbs(step) < 1e-14 || -slope <= (2 * Epsilon * Math.Abs(End.Cost)) + (Tolerance * Dense.Norm(slopes.Gradient));

    /// <summary>The multipliers explain the gradient, so a small step is not just the work of a model that is too stiff.</summary>
    private bool IsStationary()
    {
        LagrangianGradient(slopes, change);
        for (var k = 0; k < n; k++)
        {
            change[k] += program.Multipliers[m + n + k] - program.Multipliers[m + k];
        }

        return Dense.Norm(change) <= 1e-5 * Dense.Norm(slopes.Gradient);
    }

    private IEnumerable<Work> LineSearch(double slope)
    {
        var length = 1.0;
        for (var trials = 0; trials < LineSearchTrials && length * Dense.MaxAbs(step) > 1e-16; trials++)
        {
            var trial = terrain.Move(End, length, step);
            yield return trial;
            var rise = MeritChange(trial);
            if (rise > 1e-4 * length * slope && trials == 0 && Correct(trial))
            {
                yield return trial = terrain.Move(End, 1, program.Solution);
                rise = MeritChange(trial) is var corrected && corrected <= 1e-4 * slope ? corrected : rise;
            }

            if (rise <= 1e-4 * length * slope)
            {
                (accepted, acceptedLength) = (trial, length);
                yield break;
            }

            length = Backtrack(length, slope, rise);
        }
    }

    private double MeritChange(Sample trial)
    {
        var rise = trial.Cost - End.Cost;
        for (var i = 0; i < m && trial.IsFinite; i++)
        {
            // A constraint without a slope cannot be won back, so a step may not break it.
            rise += program.Norms[i] == 0 && trial.Margins[i] < 0 && End.Margins[i] >= 0 ? double.PositiveInfinity
                : penalties[i] * (Math.Max(0, aims[i] - trial.Margins[i]) - Math.Max(0, aims[i] - End.Margins[i]));
        }

        return rise;
    }

    /// <summary>Solves the model again with the constraints' curvature along the step, which a full step on a curved limit needs.</summary>
    private bool Correct(Sample trial)
    {
        if (!trial.IsFinite || trial.IsFeasible)
        {
            return false;
        }

        for (var i = 0; i < m; i++)
        {
            program.Floors[i] = program.Floors[i] > double.NegativeInfinity ? aims[i] - trial.Margins[i] + Dense.Dot(slopes.Row(i), step) : program.Floors[i];
        }

        return program.Solve(slopes.Gradient, slopes.Jacobian);
    }

    private void LagrangianGradient(Slopes at, double[] result)
    {
        at.Gradient.CopyTo(result, 0);
        for (var i = 0; i < m; i++)
        {
            if (multipliers[i] != 0)
            {
                Dense.Add(result, -multipliers[i], at.Row(i));
            }
        }
    }

    private void UpdateModel(Sample from)
    {
        LagrangianGradient(previous, step);
        LagrangianGradient(slopes, change);
        Dense.Add(change, -1, step);
        terrain.StepBetween(from, End, step);
        hessian.Update(step, change, acceptedLength == 1);
    }
}
