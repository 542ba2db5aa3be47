using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Local;
using DslOpt.Surrogates;

namespace DslOpt.Automatic;

/// <summary>
/// For a class that is not all formulas. A small budget goes to models. With a larger one, a few evaluations show how rough the class
/// is: a smooth one gets the usual search, a slightly rough one longer difference steps, and a rough or failing one models first.
/// </summary>
internal sealed class SurrogateStage(LocalProblem problem)
{
    /// <summary>What models may spend per variable on a rough class before the usual search takes over.</summary>
    private const int RoughBudget = 500;

    /// <summary>Up to this roughness, as a share of an output's size, longer difference steps still give slopes to a percent.</summary>
    private const double SlightRoughness = 1e-6;

    private readonly Search search = problem.Search;

    /// <summary>Differences of so few variables fill at most half of a batch, and the budget can afford full ones.</summary>
    private bool LeavesThreadsIdle => search.Model.Has(ModelTraits.Simulated)
        && 2 * (problem.Reals.Length + 1) <= SurrogateSearch.WidestBatch
        && SurrogateSearch.BatchSizeFor(search.Budget, search.Dimension) == SurrogateSearch.WidestBatch;

    /// <returns>Whether the usual search has nothing to add.</returns>
    public bool Settles()
    {
        var plan = new SurrogatePlan(search) { Limit = RoughBudget * search.Dimension };
        if (search.Budget <= SurrogateSearch.SmallBudget * search.Dimension)
        {
            plan.Run();
            return true;
        }

        if (!problem.Starts.Survey())
        {
            return true;
        }

        plan.Roughness = problem.Reals.Length > 0 ? Measure(plan) : null;
        problem.Roughness = plan.Roughness?.OfCost ?? 0;
        if (plan.Roughness is { IsNoise: true } or { Share: > SlightRoughness })
        {
            var notes = search.Ledger.Notes.ToList();
            plan.Run();
            if (plan.Roughness.IsNoise || !search.IsRunning || !Roughness.FadesAtScaleOf(plan.Sampler, Best(plan)))
            {
                return plan.Roughness.IsNoise || (plan.HasAgreement && !search.Ledger.IsBudgetGiven);
            }

            search.Ledger.Notes.RemoveAll(note => !notes.Contains(note));
            problem.Roughness = 0;
            LearnBest();
            return false;
        }

        if (problem.Reals.Length > 0 && (search.Ledger.NonFinite > 0 || LeavesThreadsIdle))
        {
            Prepare(plan);
            return plan.Roughness is { IsNoise: true };
        }

        if (plan.Roughness is { } slight)
        {
            search.Ledger.Notes.Add(slight.Note);
        }

        return false;
    }

    /// <summary>
    /// Finds the usual search its first start. Models go round designs that fail, where a line search stops dead, and they fill a batch.
    /// </summary>
    private void Prepare(SurrogatePlan plan)
    {
        plan.BatchSize = LeavesThreadsIdle ? SurrogateSearch.WidestBatch : null;
        plan.Limit = SurrogateSearch.SmallBudget * search.Dimension;
        plan.MayEndRun = false;
        plan.Run();
        if (plan.Roughness is not { IsNoise: true })
        {
            LearnBest();
        }
    }

    private void LearnBest()
    {
        var best = new Sample(search.Ledger.Best.Point.ToArray());
        if (problem.Lockstep.Run(best))
        {
            problem.Spreads.Learn([best]);
        }
    }

    private Observation Best(SurrogatePlan plan) =>
        plan.Sampler.Adopt(search.Ledger.Best.Point.ToArray(), search.Ledger.Best.Measurement.Readings.Values.ToArray());

    private Roughness? Measure(SurrogatePlan plan)
    {
        var rows = problem.Spreads.Points.FindAll(sample => sample.Readings is { Length: > 0 });
        plan.Seen.AddRange(rows.Select(sample => plan.Sampler.Adopt(sample.Point, sample.Readings!)).Where(known => !known.HasFailed));
        return plan.Seen.Count > 0 ? Roughness.Measure(plan.Sampler, plan.Seen[0], plan.Seen) : null;
    }
}
