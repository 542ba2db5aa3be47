using DslOpt.Evaluation;
using DslOpt.Interior;

namespace DslOpt.Local;

/// <summary>A descent by the interior-point method.</summary>
internal sealed partial class InteriorDescent(LocalProblem whole, Formulas formulas) : GraphDescent(whole)
{
    /// <summary>A barrier method needs tens of steps at any size, and a few hundred on a degenerate problem.</summary>
    private const int UsualMostSteps = 500;

    /// <summary>Each try keeps the limits clear by 16 times as much, which in the end is about 1e-10 of their terms.</summary>
    private const int MostClearances = 4;
    private const int StepsPerClearance = 8;

    /// <summary>
    /// Ends whose costs differ by this share are one optimum. The barrier's bias is far less, but degenerate ends are rough.
    /// </summary>
    private const double SameOptimum = 1e-7;

    /// <summary>A search in fresh scales that moves no variable by this share confirms the one before it.</summary>
    private const double LeastMove = 1e-3;

    private readonly Ledger ledger = whole.Search.Ledger;
    private InteriorSolver? solver;
    private double[] solverDesign = [];

    /// <summary>Without constraints a long curved valley takes a step or two for each variable.</summary>
    private int UsualSteps => UsualMostSteps + (Problem.Rows.Length == 0 ? 4 * Problem.Reals.Length : 0);

    public override InteriorSolver? SolverAt(Sample point)
    {
        if (solverDesign.Length > 0 && Problem.Discretes.Length == 0)
        {
            return solver;
        }

        solverDesign = formulas.DesignAt(point.Point);
        return solver = formulas.SolverAt(solverDesign);
    }

    protected override IEnumerable<Work> Run(Sample start, double firstStep, double costToBeat)
    {
        End = start;
        HasConverged = false;
        Steps = 0;
        EndMultipliers = new double[Problem.Rows.Length];
        var isOnlyToBeat = double.IsFinite(costToBeat);
        var method = SolverAt(start);
        if (method is not null && isOnlyToBeat && method.Presolve.IsContradictory)
        {
            Problem.Charged += ChargeOfStep(method);
            yield break;
        }

        if (method is not null && Begin(method, formulas.DesignAt(start.Point), isNear: firstStep < LocalProblem.WideStep))
        {
            var hasPieces = !method.IsSmooth && !isOnlyToBeat && Problem.Reals.Length >= MethodChoice.LeastSparseSize;
            var steps = Math.Min(MostSteps ?? UsualSteps, hasPieces && !Problem.IsConvex ? StepsBeforePieces : int.MaxValue);
            yield return new Routine(IterateInFreshScales(method, start, steps, costToBeat));
            if (method.Outlook > costToBeat)
            {
                yield break;
            }

            if (HasRejoined(method))
            {
                End = Known!.End;
                HasConverged = true;
                yield break;
            }

            yield return new Routine(Land(method, start));
            if (hasPieces && (!HasConverged || formulas.OnCuts(End) is not null))
            {
                yield return new Routine(SearchPieces(method, start));
            }
        }

        var isPromising = !End.IsFinite || Problem.MayRivalBest(End, 0);
        var isAffordable = method is null || !method.IsSmooth || IsDense(Problem.Reals.Length, Problem.Rows.Length);
        var isLeftToAnnealing = PrecedesAnnealing && End.IsFinite && !End.IsFeasible
            && Problem.Methods is { SuitsAnnealing: true, HasManyPieces: true };
        var isOfUse = isPromising && !isLeftToAnnealing && method?.Presolve.IsContradictory != true;
        if (!HasConverged && MayFallBack && !isOnlyToBeat && isOfUse && isAffordable)
        {
            yield return new Routine(FallBack(End.IsFinite ? End : start, Steps == 0 ? firstStep : LocalProblem.FineStep));
        }
    }

    private bool Begin(InteriorSolver method, double[] design, bool isNear) =>
        method.Begin(design, isNear) != Progress.Undefined
        || method.Begin(design, isNear: true) != Progress.Undefined
        || (formulas.IntoDomain(method.Design) is { } inside && method.Begin(inside, isNear: true) != Progress.Undefined);

    private long ChargeOfStep(InteriorSolver method) => 1 + (long)(method.StepWork / (4 * formulas.Recorded.Graph.Nodes.Length));

    /// <summary>From far up an exponential, the scales of the start make a point look optimal that is still far up.</summary>
    private IEnumerable<Work> IterateInFreshScales(InteriorSolver method, Sample start, int steps, double costToBeat)
    {
        yield return new Routine(Iterate(method, start, steps, costToBeat));
        while (method is { Progress: Progress.Converged, HasLostCost: true } && !HasRejoined(method))
        {
            var design = method.Design;
            if (method.Begin(design, isNear: true) != Progress.Running)
            {
                yield break;
            }

            yield return new Routine(Iterate(method, start, steps - Steps, costToBeat));
            if (design.Zip(method.Design).All(values => Math.Abs(values.First - values.Second) <= LeastMove * (1 + Math.Abs(values.First))))
            {
                yield break;
            }
        }
    }

    private IEnumerable<Work> Iterate(InteriorSolver method, Sample start, int steps, double costToBeat)
    {
        // The last evaluation of a budget is kept for the end.
        for (; steps > 0 && method.Progress == Progress.Running && method.Outlook <= costToBeat && ledger.Admit(2) == 2; steps--)
        {
            Interruption.Poll();
            method.Step();
            Steps++;
            WorkDone += method.StepWork;
            Problem.Charged += ChargeOfStep(method);
            ledger.CountGradient();
            ledger.EndBatch();
            if (HasRejoined(method))
            {
                yield break;
            }

            if (Steps % StepsBetweenReports == 0 && method.Progress == Progress.Running && IsWorthReporting(method))
            {
                yield return formulas.WithReals(start, method.Design);
            }
        }
    }

    /// <summary>Only once a barrier problem is solved, since an early step may pass by on its way elsewhere.</summary>
    private bool HasRejoined(InteriorSolver method) => double.IsFinite(method.Outlook) && Known?.IsNear(method.Design) == true;

    private bool IsWorthReporting(InteriorSolver method) => !ledger.Best.Outcome.IsFeasible
        || (method.Cost < ledger.Best.Outcome.Cost && (method.IsNearlyFeasible || Problem.Rows.Length == 0));

    private IEnumerable<Work> Land(InteriorSolver method, Sample start)
    {
        var hasConverged = method.Progress == Progress.Converged;
        formulas.Stationary ??= hasConverged && Problem.Discretes.Length == 0 ? method.Stationary() : null;
        yield return new Routine(Clear(method, start));
        HasConverged = hasConverged && End.IsFeasible;
        EndSteepness = SameOptimum * method.CostSize / PlaceResolution;
        if (HasConverged)
        {
            KeepMultipliers(method);
        }
        else if (hasConverged && End.IsFinite && End.Outcome.Violation <= method.RoundingOfRows)
        {
            Problem.ReportNearMiss(End);
        }
    }

    /// <summary>The class rounds otherwise than the graph, so an end on a limit may fail by a hair.</summary>
    private IEnumerable<Work> Clear(InteriorSolver method, Sample start)
    {
        var hasConverged = method.Progress == Progress.Converged;
        yield return new Routine(Judge(method, start));
        for (var tries = 0; tries < MostClearances && hasConverged && !End.IsFeasible && Problem.MayRivalBest(End, 0); tries++)
        {
            // Limits that leave no interior cannot be kept clear, but presolve removes them once their variables are fixed.
            if (tries == 1 && method.WithActiveBoundsFixed() is { } reduced && Begin(reduced, method.Design, isNear: true))
            {
                yield return new Routine(Iterate(reduced, start, UsualMostSteps / 10, double.PositiveInfinity));
                yield return new Routine(Judge(reduced, start));
            }

            if (!End.IsFeasible)
            {
                method.KeepClearer();
                yield return new Routine(Iterate(method, start, StepsPerClearance, double.PositiveInfinity));
                yield return new Routine(Judge(method, start));
            }
        }
    }

    private IEnumerable<Work> Judge(InteriorSolver method, Sample start)
    {
        var design = method.IsNearlyFeasible ? formulas.Rounding?.Near(method.Design) : null;
        var end = formulas.WithReals(start, design ?? method.Design, isOptimum: method.Progress == Progress.Converged);
        end.IsSettled = method.IsSettled;
        yield return end;
        End = end;
    }

    private void KeepMultipliers(InteriorSolver method)
    {
        // A small model's prices come from its dense slopes.
        var isBest = ledger.Best.Point.SequenceEqual(End.Point);
        var (ofRows, ofSlots) = method.Multipliers();
        var ofMargins = formulas.ToMargins(ofRows, Problem.Rows);
        if (isBest && !IsDense(Problem.Reals.Length, Math.Max(1, Problem.Rows.Length)))
        {
            (ofRows, ofSlots) = method.Multipliers(marksShared: true);
        }

        if (isBest)
        {
            ledger.Best.Duals = new Duals(End.Point, formulas.ToMargins(ofRows, Problem.Rows), ofSlots);
        }

        EndMultipliers = Array.ConvertAll(ofMargins, multiplier => double.IsNaN(multiplier) ? 0 : multiplier);
    }
}
