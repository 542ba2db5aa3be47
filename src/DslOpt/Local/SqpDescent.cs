using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>
/// Sequential quadratic programming in the unit box: a quasi-Newton model, a line search on an exact penalty with a
/// second-order correction, repair steps where the linearised constraints contradict each other, and a feasible projection.
/// No test compares the cost with a constant, so its offset and scale do not matter.
/// </summary>
internal sealed partial class SqpDescent : Descent
{
    /// <summary>Converged: the model promises less than a move by this share of the box along the gradient would give.</summary>
    private const double Tolerance = 1e-12;

    // BFGS needs a few steps per variable to learn the curvature. A descent that takes many more is crawling.
    private const int BaseIterations = 100;
    private const int IterationsPerVariable = 15;

    // Shares of the box: a step below the first is lost in rounding, and one below the second makes no real headway.
    private const double NegligibleStep = 1e-14;
    private const double ShortStep = 1e-10;

    /// <summary>The first step of a model that replaces a failed one, as a share of the box.</summary>
    private const double CautiousStep = 1e-3;

    /// <summary>A descent is hopeless if this many times the promised gain would not reach the cost to beat.</summary>
    private const double MostSurprise = 10;

    /// <summary>The share of the gradient that the multipliers may leave unexplained at an optimum.</summary>
    private const double StationaryShare = 1e-5;

    /// <summary>The method for kinks can be expected to move this share of the box, at most.</summary>
    private const double PolishReach = 1e-3;

    private readonly LocalProblem problem;
    private readonly int n, m;
    private readonly Differentiator differentiator;
    private readonly QuadraticProgram program;
    private readonly QuasiNewton hessian;
    private readonly double[] step, change, multipliers, penalties, aims;
    private Repair? repair;
    private Slopes slopes, previous;
    private Patience patience;
    private StepEnd lastStep;
    private Sample? accepted;
    private double acceptedLength;

    public SqpDescent(LocalProblem problem)
    {
        this.problem = problem;
        n = problem.Reals.Length;
        m = problem.Rows.Length;
        differentiator = new Differentiator(problem);
        program = new QuadraticProgram(n, m);
        hessian = new QuasiNewton(n);
        (slopes, previous) = (new Slopes(n, m), new Slopes(n, m));
        (step, change) = (new double[n], new double[n]);
        multipliers = new double[m];
        penalties = new double[m];
        aims = new double[m];
        for (var i = 0; i < m; i++)
        {
            if (problem.Rows[i] is { Constraint.IsEquality: true, Limit.Sign: > 0 })
            {
                program.Pair(i, i + 1);
            }
        }
    }

    /// <summary>What a step came to. An iterator cannot return it, so each step leaves it in <see cref="lastStep"/>.</summary>
    private enum StepEnd
    {
        GoesOn,

        /// <summary>No further step is to be had, at an optimum or not.</summary>
        Arrived,

        /// <summary>The end needs no finishing: it is a known one, or the constraints or the cost to beat are out of reach.</summary>
        Left,
    }

    public override Slopes Slopes => slopes;

    public override double[] Multipliers => multipliers;

    private Repair Repair => repair ??= new Repair(problem);

    protected override IEnumerable<Work> Run(Sample start, double firstStep, double costToBeat)
    {
        Begin(start);
        yield return differentiator.At(End, slopes);
        while (!differentiator.IsExact && IsBlind() && differentiator.Widen())
        {
            yield return differentiator.At(End, slopes);
        }

        ResetModel(firstStep);
        for (var left = BaseIterations + (IterationsPerVariable * n); left > 0 && lastStep == StepEnd.GoesOn; left--)
        {
            problem.ChargeDenseStep(overhead: 2);
            yield return new Routine(SolveModel(firstStep) ? Advance(costToBeat) : Restore(firstStep));
            if (lastStep == StepEnd.GoesOn && HasFixedViolation())
            {
                lastStep = StepEnd.Arrived;
            }
        }

        if (lastStep != StepEnd.Left)
        {
            yield return new Routine(Finish(mayPolish: double.IsInfinity(costToBeat)));
        }
    }

    private void Begin(Sample start)
    {
        End = start;
        HasConverged = false;
        patience = default;
        wasFirstTrialTaken = true;
        lastStep = StepEnd.GoesOn;
        differentiator.Reset();
        Array.Clear(multipliers);
        repair?.Reset();
    }

    /// <summary>A step along the model's solution or, if that gains nothing, a better model for the next one.</summary>
    private IEnumerable<Work> Advance(double costToBeat)
    {
        var slope = PrepareLineSearch();
        var shortfall = End.Cost + Dense.Dot(slopes.Gradient, step) - costToBeat;
        if (!patience.BearsOutlook(isHopeless: shortfall > -MostSurprise * slope))
        {
            lastStep = StepEnd.Left;
            yield break;
        }

        HasConverged = IsNegligible(slope);
        accepted = null;
        if (!HasConverged)
        {
            yield return new Routine(LineSearch(slope));
        }

        var isWorthTaking = patience.BearsStep(isShort: accepted is not null && acceptedLength * Dense.MaxAbs(step) < ShortStep);
        if (accepted is not null && Known?.IsRejoinedAt(accepted, problem.Spreads.CostScale) == true)
        {
            (End, HasConverged, lastStep) = (Known.End, true, StepEnd.Left);
        }
        else if (accepted is not null && isWorthTaking)
        {
            var from = End;
            End = accepted;
            (slopes, previous) = (previous, slopes);
            yield return differentiator.At(End, slopes);
            UpdateModel(from);
        }
        else if ((DoubtsSlopes() || (double.IsInfinity(costToBeat) && MayRestOnGuard())) && differentiator.Widen())
        {
            patience.ForgetShortSteps();
            yield return differentiator.At(End, slopes);
        }
        else
        {
            lastStep = JudgeStall();
        }
    }

    /// <summary>A stall is the end, unless a model that has learned something wrong may be to blame.</summary>
    private StepEnd JudgeStall()
    {
        HasConverged = HasConverged && (hessian.IsFresh || IsStationary() || IsLostInNoise());
        if (HasConverged || hessian.IsFresh || !patience.BearsFailedModel())
        {
            return StepEnd.Arrived;
        }

        ResetModel(CautiousStep);
        return StepEnd.GoesOn;
    }

    /// <summary>A step towards the constraints alone, for when their linearisations contradict each other.</summary>
    private IEnumerable<Work> Restore(double firstStep)
    {
        yield return new Routine(Repair.Step(End, slopes, Projection.Clearance));
        if (Repair.Result is null && (differentiator.IsExact || !differentiator.Widen()))
        {
            lastStep = StepEnd.Left;
            yield break;
        }

        lastStep = patience.BearsRepair(Repair.Gain) ? StepEnd.GoesOn : StepEnd.Left;
        End = Repair.Result ?? End;
        yield return differentiator.At(End, slopes);
        ResetModel(firstStep);
    }

    /// <summary>Lands on the feasible side. A stall that could still become the best design gets the slower method for kinks.</summary>
    private IEnumerable<Work> Finish(bool mayPolish)
    {
        if (!End.IsFeasible || problem.HasExactEqualities)
        {
            yield return new Routine(Land(End));
        }

        var steepness = Dense.Norm(slopes.Gradient);
        var mayBeKink = !HasConverged && steepness > 0 && n <= KinkDescent.MostVariables;
        if (mayPolish && mayBeKink && IsNearlyFeasible() && problem.Methods.IsSmooth)
        {
            problem.Methods.HasStalledSmoothly = true;
        }
        else if (mayPolish && mayBeKink && problem.MayRivalBest(End, PolishReach * steepness) && IsNearlyFeasible())
        {
            // The multipliers at a kink are rough, so the penalties stay well above both them and the cost's slope.
            for (var i = 0; i < m; i++)
            {
                penalties[i] = program.Norms[i] > 0 ? Math.Max(4 * multipliers[i], 2 * steepness / program.Norms[i]) : 0;
            }

            var kinks = new KinkDescent(problem, End, penalties, steepness);
            yield return new Routine(kinks.Run());
            var stalled = End;
            yield return new Routine(Land(kinks.End));
            End = stalled.Standing.Beats(End.Standing) ? stalled : End;
        }
    }

    private IEnumerable<Work> Land(Sample from)
    {
        var projection = new Projection(problem, Repair);
        yield return new Routine(projection.Run(from, slopes));
        End = projection.End;
    }

    private bool IsNearlyFeasible()
    {
        for (var i = 0; i < m; i++)
        {
            if (End.Margins[i] < -PolishReach * program.Norms[i])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Differences that show no slope where the cost does vary may be too short to change the simulator's last digit.</summary>
    private bool IsBlind() => problem.Spreads.OfCost > 0 && Dense.MaxAbs(slopes.Gradient) == 0;

    private bool DoubtsSlopes() =>
        differentiator.IsExact ? !HasConverged && (patience.IsCrawling || hessian.IsFresh) : !HasConverged || IsBlind();

    /// <summary>On a bound, a formula such as x &gt; 0 ? x · log x : 0 has the slope of a branch that no step inwards takes.</summary>
    private bool MayRestOnGuard() => differentiator.IsExact && problem.Search.Model.Has(CompilerServices.ModelTraits.Piecewise)
        && (Array.IndexOf(program.Lower, 0.0) >= 0 || Array.IndexOf(program.Upper, 0.0) >= 0);

    private void ResetModel(double firstStep)
    {
        var steepness = Dense.Norm(slopes.Gradient);
        hessian.Reset((steepness > 0 ? steepness : problem.Spreads.CostScale) / firstStep);
        Array.Clear(penalties);
    }

    /// <summary>A constraint fails and no real variable acts on it. It is asked after a step, in case the start alone is flat.</summary>
    private bool HasFixedViolation()
    {
        for (var i = 0; i < m; i++)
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
            (program.Lower[k], program.Upper[k]) = (-problem.Box.Below(End.Point, k), problem.Box.Above(End.Point, k));
        }

        for (var i = 0; i < m; i++)
        {
            var norm = program.Norms[i] = Dense.Norm(slopes.Row(i));

            // A point that is already feasible is not pushed further in: there may be no room.
            var clearance = problem.Clearance(i, Projection.Clearance * norm);
            aims[i] = End.IsFeasible && !problem.Rows[i].Limit.IsExact ? Math.Min(End.Margins[i], clearance) : clearance;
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

    private bool IsModelled(int row) => program.Floors[row] > double.NegativeInfinity;

    private bool IsNegligible(double slope) =>
        Dense.MaxAbs(step) < NegligibleStep || -slope <= (2 * Epsilon * Math.Abs(End.Cost)) + (Tolerance * Dense.Norm(slopes.Gradient));

    /// <summary>The multipliers explain the gradient, so a small step is not just the work of a model that is too stiff.</summary>
    private bool IsStationary()
    {
        LagrangianGradient(slopes, change);
        for (var k = 0; k < n; k++)
        {
            change[k] += program.Multipliers[m + n + k] - program.Multipliers[m + k];
        }

        return Dense.Norm(change) <= StationaryShare * Dense.Norm(slopes.Gradient);
    }

    /// <summary>
    /// At the cost's usual curvature, the slope that <see cref="IsStationary"/> has left could gain no more than the noise.
    /// </summary>
    private bool IsLostInNoise() => Dense.Dot(change, change) <= problem.NoiseIn(End.Cost) * problem.Spreads.CostScale;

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
        problem.Box.StepBetween(from, End, step);
        hessian.Update(step, change, acceptedLength == 1);
    }
}
