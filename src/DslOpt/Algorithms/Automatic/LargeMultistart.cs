using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Local;
using DslOpt.Modelling;

namespace DslOpt.Automatic;

/// <summary>
/// For formulas in many real variables: a descent on the graph, once if the model has one optimum and else from several starts.
/// A population would need far longer than that to get anywhere, above all on equalities.
/// </summary>
internal sealed class LargeMultistart(LocalProblem problem, AnnealingStage annealing) : IMultistart
{
    /// <summary>Restarts that do not agree stop after about so many operations, which take some ten seconds.</summary>
    private const double MostWork = 3e9;

    // So many searches are made if none of them ends at another optimum: few in a large model, and more where they are cheap.
    private const int FewSearches = 3;
    private const int ManySearches = 16;

    // Once the searches have taken about a second, two are enough if the second finds no other optimum.
    private const double DearWork = 3e8;
    private const int DearSearches = 2;

    /// <summary>A restart that only checks a large model's optimum is cut off at so many times the steps of the quickest search.</summary>
    private const int PatienceFactor = 2;

    private static readonly Quorum AmongOtherOptima = new(12, 0.25);

    private readonly Search search = problem.Search;
    private readonly Ledger ledger = problem.Search.Ledger;
    private readonly StoppingRule rule = new(problem);
    private int searches, fewestSteps = int.MaxValue;
    private bool hasConverged;

    private bool IsLarge => search.Dimension > Descent.DenseLimit;

    private bool IsContradictory =>
        !ledger.Best.Outcome.IsFeasible && OwnDescent.SolverAt(problem.Spreads.Points[0]) is { Presolve.IsContradictory: true };

    /// <summary>Searches that were cut off contest nothing, but neither have they come back to the best.</summary>
    private bool MayHaveManyOptima => rule.IsContested || (searches >= FewSearches && rule.Votes <= 1) || problem.Methods.HasManyPieces;

    // Made when first needed, since a plan for choices restarts without having opened.
    private GraphDescent OwnDescent => field ??= (GraphDescent)problem.Methods.NewDescent();

    private LocalSearch OwnSearch => field ??= new(problem, OwnDescent);

    public void Open()
    {
        if (!problem.Starts.Survey())
        {
            return;
        }

        OwnDescent.PrecedesAnnealing = true;
        foreach (var start in problem.Starts.First(onlyOneKind: true))
        {
            Descend(start, LocalProblem.WideStep, Source.Restart);
        }
    }

    public void Pursue()
    {
        var hasOneOptimum = search.IsRunning && problem.IsConvex;
        var starts = new SparseStarts(search, OwnDescent.SolverAt(problem.Spreads.Points[0]));
        OwnDescent.MayFallBack = false;
        for (var turn = 0; search.IsRunning; turn++)
        {
            if (!hasOneOptimum && MayHaveManyOptima && !IsContradictory && annealing.RunsOnceIfItGains())
            {
                DescendAfterAnnealing();
            }

            if (ReasonToStop(hasOneOptimum) is { } reason)
            {
                ledger.Notes.Add(reason);
                return;
            }

            Restart(turn, starts);
        }
    }

    /// <summary>From a better design, or by the slower method that the first search was spared if nothing is feasible yet.</summary>
    private void DescendAfterAnnealing()
    {
        var best = ledger.Best.Standing;
        if (!best.IsFeasible || rule.IsOutdoneBy(best))
        {
            (OwnDescent.MayFallBack, OwnDescent.PrecedesAnnealing) = (!best.IsFeasible, false);
            (OwnDescent.MostSteps, OwnDescent.Known) = (null, null);
            Descend(new Sample(ledger.Best.Point.ToArray()), LocalProblem.FineStep, Source.Dependent);
            OwnDescent.MayFallBack = false;
        }
    }

    private void Restart(int turn, SparseStarts starts)
    {
        var isOnlyChecking = IsLarge && fewestSteps < int.MaxValue && !rule.IsContested && !ledger.IsBudgetGiven;
        OwnDescent.MostSteps = isOnlyChecking ? PatienceFactor * fewestSteps : null;
        OwnDescent.Known =
            isOnlyChecking && rule.Best is { IsFeasible: true } best ? new(search.Model, best, KnownOptimum.AmongMany) : null;

        // A heavy barrier draws far starts to one place, so they would agree too easily. A light one keeps their basins.
        var firstStep = isOnlyChecking || turn % 4 < 2 ? LocalProblem.WideStep : LocalProblem.FineStep;
        if (rule.IsContested && turn % 2 == 1)
        {
            Descend(starts.Near(rule.Best!), firstStep, Source.Dependent);
        }
        else
        {
            Descend(starts.Next(), firstStep, Source.Restart);
        }
    }

    private string? ReasonToStop(bool hasOneOptimum)
    {
        // A search from piece to piece converges without showing that the whole model is stationary.
        if (hasOneOptimum && hasConverged && problem.Formulas!.Stationary is not null)
        {
            return ConvexStage.OneOptimumNote;
        }

        if (searches > 1 && IsContradictory)
        {
            return "Stopped because the linear constraints and the bounds contradict each other.";
        }

        if (ledger.IsBudgetGiven)
        {
            return null;
        }

        var (votes, ends) = (rule.Votes, rule.Ends);
        var isDear = searches >= DearSearches && OwnDescent.WorkDone > DearWork;
        var isUncontested = votes == ends && votes > 0 && (isDear || searches >= (IsLarge ? FewSearches : ManySearches));
        var isSpent = searches >= FewSearches && OwnDescent.WorkDone > MostWork;
        if (!isUncontested && !AmongOtherOptima.IsMetBy(votes, ends) && !isSpent)
        {
            return null;
        }

        var outcome = votes == 0 ? "none of which converged" : $"of which {NumberText.Number(votes)} reached this objective";
        return $"Stopped after {NumberText.Number(searches)} local searches, {outcome}. Set MaxEvaluations to search for longer.";
    }

    private void Descend(Sample start, double firstStep, Source source)
    {
        if (!problem.Lockstep.Run(OwnSearch.From(start, firstStep)))
        {
            return;
        }

        searches++;
        hasConverged |= OwnSearch.HasConverged;
        fewestSteps = OwnSearch.HasConverged ? Math.Min(fewestSteps, OwnDescent.Steps) : fewestSteps;

        // A search that was cut off tells nothing of other optima.
        rule.Add(OwnSearch, OwnSearch.HasConverged ? source : Source.Dependent);
    }
}
