using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Discrete;
using DslOpt.Graphs;
using DslOpt.Local;
using DslOpt.Modelling;
using DslOpt.Proving;
using DslOpt.Reformulating;

namespace DslOpt.Automatic;

/// <summary>Hands the model to an engine: whole, for a proof, and then a few choices at a time.</summary>
/// <param name="problem">The run.</param>
/// <param name="given">An engine in place of the installed one, or null.</param>
internal sealed class EngineStage(LocalProblem problem, Engine? given) : IBoundingMethod
{
    // The work of a brief proof. Among curves our own branch and bound does as well, and needs its turn.
    private const long LinearSteps = 12_000_000_000, QuadraticSteps = 5_000_000_000, CurvedSteps = 400_000_000;

    /// <summary>All neighbourhoods together get as much as that, but at least this, and each one part in so many of it.</summary>
    private const long LeastNeighbourhoodSteps = 2_000_000_000;
    private const int PartsPerNeighbourhood = 20;

    private const int MostVainNeighbourhoods = 40;

    /// <summary>The tiers and rules of a real model come to far fewer yes-no columns than this for each variable.</summary>
    private const int MostTestsPerVariable = 50;

    /// <summary>A finished engine leaves no more than this share of the cost to its tolerances and to the edges of strict tests.</summary>
    private const double ToleranceGap = 1e-4;

    private readonly Search search = problem.Search;
    private readonly EngineNeighbourhoods neighbourhoods = new(problem.Search.Model, problem.Search.Random);
    private bool isGivenUp;
    private EngineSearch? current;
    private double[]? writtenFor;
    private EngineVerdict? verdict;

    /// <summary>The program has an engine, and the options allow it.</summary>
    public bool IsAvailable => search.UsesEngines && Engine is not null;

    /// <summary>The engine takes the model, and all of it has become linear.</summary>
    public bool IsLinear => MayBeLinear && (current ?? Prepare())?.Algebra.IsLinear == true;

    /// <summary>The engine takes the model, which has tests or alternatives, and no curves but squares and products.</summary>
    public bool IsQuadraticLogic => (current ?? Prepare())?.Algebra is { HasLogic: true } algebra
        && algebra.Curves.All(curve => curve.Operation.Op is Op.Square or Op.Multiply && curve.Operands.All(form => form.IsLinear));

    public bool IsInfeasible => Conclude() is { IsInfeasible: true };

    public bool IsProved => Best.IsFeasible && Conclude()?.Proves(Best.Cost, search.Gap) == true;

    private Engine? Engine => given ?? Engine.Installed;

    /// <summary>Spares a large smooth model the translation. Only discrete variables can turn a curve into a table.</summary>
    private bool MayBeLinear => problem.Discretes.Length > 0 || !Array.Exists(
        problem.Formulas!.Recorded.Graph.Nodes,
        node => node.Op == Op.Square
            || (node.Op == Op.Call && !MathFunctions.IsKink(node.Function) && !MathFunctions.IsStep(node.Function)));

    private bool MayHaveGained => search.Dimension > Plan.MostVariablesToOpen && problem.Formulas is { Recorded.IsAlgebraic: true }
        && (problem.Discretes.Length > 0 || (Prover.HasTests(search) && MayBeLinear));

    private Outcome Best => search.Ledger.Best.Outcome;

    /// <summary>A few real variables under thousands of tests, as in a sort. Restarts solve that sooner than an engine.</summary>
    private bool IsBlownUp => problem.Discretes.Length == 0 && search.Dimension <= Plan.MostVariablesToOpen
        && (current ?? Prepare())?.Algebra.Columns.Count(column => column.IsInteger) > MostTestsPerVariable * search.Dimension;

    private long BriefSteps => IsBlownUp ? CurvedSteps : IsLinear ? LinearSteps : IsQuadraticLogic ? QuadraticSteps : CurvedSteps;

    private long NeighbourhoodSteps => Math.Max(BriefSteps, LeastNeighbourhoodSteps);

    private bool MayStopUnproved => Best.IsFeasible && search.ProofEffort != ProofEffort.Full && !search.Ledger.IsBudgetGiven;

    /// <summary>The run knows a design that beats the engine's bound by more than tolerances explain.</summary>
    private bool IsContradicted =>
        Best.IsFeasible && search.Ledger.Best.Standing.Cost < verdict?.Bound - current?.Scale.Times(Finding.DefaultGap);

    /// <param name="share">Of the time that is left.</param>
    /// <param name="mostSteps">A limit on its work, where another method is sure to close the proof.</param>
    /// <returns>Whether no later stage is needed.</returns>
    public bool Settles(double share, long mostSteps)
    {
        search.Ledger.WithShareOfTime(share, () => SolveWhole(mostSteps));
        var isNearBound = verdict is { IsFinished: true } && Conclude()?.Proves(Best.Cost, ToleranceGap) == true;
        var isAtBound = IsProved || (MayStopUnproved && isNearBound);
        if (isAtBound && search.ProofEffort == ProofEffort.Off)
        {
            search.Ledger.Notes.Add($"Stopped because {verdict!.Solver} left no part of the box that could hold a better design.");
        }

        return isAtBound;
    }

    /// <returns>Whether no later stage is needed.</returns>
    public bool SettlesByNeighbourhoods(double share)
    {
        var hasEnded = search.Ledger.WithShareOfTime(share, SolveNeighbourhoods);
        var stops = hasEnded && IsLinear && MayStopUnproved && search.IsRunning && !IsProved;
        search.Ledger.Notes.AddRange(stops ? ["Stopped because exact solves of a few choices at a time have had their turn."] : []);
        return stops || IsProved;
    }

    /// <summary>Solves one neighbourhood of the best design.</summary>
    /// <returns>The steps that it took, which are 0 without a design or an engine.</returns>
    public long TakeTurn()
    {
        Interruption.Poll();
        if (!IsAvailable || !Best.IsFeasible || Prepare() is not { } whole)
        {
            return 0;
        }

        var before = Best;
        var part = Solve(neighbourhoods.Draw(whole.Algebra.WithMargins(1)), NeighbourhoodSteps / PartsPerNeighbourhood);
        var wasExhausted = part is { IsFinished: true } || part?.Bound >= Best.Cost - whole.Scale.Times(search.Gap);
        neighbourhoods.Report(wasExhausted, HasGainedOn(before));
        return part?.Steps ?? 0;
    }

    /// <summary>Notes a bound that was dropped, and a package that is missing.</summary>
    public void Explain(bool mayAdvise)
    {
        if (IsContradicted)
        {
            search.Ledger.Notes.Add($"The bound of {verdict!.Solver} was dropped, since the best design contradicts it.");
        }

        if (mayAdvise && search.UsesEngines && Engine is null && MayHaveGained)
        {
            search.Ledger.Notes.Add(
                $"Add the package {Engine.Package} for a mixed-integer solver, which may find a better design or prove this one.");
        }
    }

    public Finding? Conclude()
    {
        if (verdict is null || current is not { Algebra.IsWellScaled: true } || IsContradicted
            || problem.Formulas!.Recorded.RelativeError > 0)
        {
            return null;
        }

        // Among curves that is how an engine errs most, and it would end the search for the design that contradicts it.
        if (double.IsPositiveInfinity(verdict.Bound) && !current.Algebra.IsLinear)
        {
            return null;
        }

        return new()
        {
            Bound = Math.Min(verdict.Bound - current.Algebra.CostDoubt, current.Algebra.Ceiling),
            Scale = current.Scale,
            Solver = verdict.Solver,
            AssumesNoOverflow = current.Algebra.AssumesNoOverflow,
            ToleranceShare = Array.Exists(search.Model.Constraints, constraint => constraint.IsExact) ? 0 : null,
            Obstacle = WhyItIsOpen(verdict),
        };
    }

    private string WhyItIsOpen(EngineVerdict last) =>
        last.IsFinished ? $"the best solution of {last.Solver} holds only within its tolerances, or at the edge of a test"
        : search.IsRunning && search.ProofEffort != ProofEffort.Full ? Prover.BriefWasNotEnough
        : "the run ended first";

    /// <summary>The model as written for the best design, or null if the engine cannot take it.</summary>
    private EngineSearch? Prepare()
    {
        var design = search.Ledger.Best.Measurement.Design;
        if (isGivenUp || design.AsSpan().SequenceEqual(writtenFor))
        {
            return current;
        }

        try
        {
            var algebra = Translator.Of(search.Model, problem.Formulas!.Recorded, design);

            // A small curved model needs an engine only for its proof.
            var isOfUse = algebra.IsLinear || algebra.IsWellScaled || search.Dimension > Plan.MostVariablesToOpen;
            isGivenUp = !(Engine!.Takes(algebra) && isOfUse);
            (current, writtenFor) = (isGivenUp ? null : new(problem, Engine, algebra), [.. design]);
        }
        catch (NotSupportedException)
        {
            (isGivenUp, current) = (true, null);
        }

        return current;
    }

    private EngineVerdict? Solve(AlgebraicModel part, long steps)
    {
        try
        {
            return current!.Solve(part, steps);
        }
        catch (EngineException failure)
        {
            search.Ledger.Notes.Add($"{failure.Message} The built-in solver went on alone.");
            (isGivenUp, current) = (true, null);
            return null;
        }
    }

    /// <summary>Only a model that admits the edge of each strict test bounds all designs, but its solutions may be none.</summary>
    private void SolveWhole(long mostSteps)
    {
        if (Prepare()?.Algebra is not { } algebra)
        {
            return;
        }

        var goesOn = search.ProofEffort == ProofEffort.Full && (IsLinear || IsQuadraticLogic) && algebra.IsWellScaled;
        verdict = Solve(algebra, goesOn ? mostSteps : Math.Min(BriefSteps, mostSteps));
        if (verdict is { IsFinished: true, Bound: < double.PositiveInfinity } && !IsProved && algebra.Rows.Exists(row => row.Margin > 0))
        {
            Solve(algebra.WithMargins(1), BriefSteps);
        }
    }

    private void SolveNeighbourhoods()
    {
        for (var (left, vain) = (NeighbourhoodSteps, 0); left > 0 && vain < MostVainNeighbourhoods && search.IsRunning && !IsProved;)
        {
            var before = Best;
            if (TakeTurn() is not (> 0 and var steps))
            {
                return;
            }

            (left, vain) = (left - steps, HasGainedOn(before) ? 0 : vain + 1);
        }
    }

    private bool HasGainedOn(Outcome before) => before.Cost - Best.Cost > current?.Scale.Times(search.Gap);
}
