using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Local;

namespace DslOpt.Pareto;

/// <summary>
/// The local solver at work on a front, with exact derivatives where there are formulas and differences elsewhere. It sees one
/// cost, a weighted sum, whose weights are set in the run's own copy of the model.
/// </summary>
internal sealed class LocalSteps(FrontSearch search)
{
    /// <summary>The weight of the other objectives at an extreme. It only breaks ties.</summary>
    private const double TieWeight = 1e-7;

    /// <summary>Their weight between an extreme and the knee.</summary>
    private const double Lean = 0.2;

    private const int RepairSteps = 6;
    private const int RepairsAtOnce = 25;
    private const int MembersPerRescue = 20;

    /// <summary>The shares of the budget after which it polishes.</summary>
    private static readonly double[] Moments = [0.25, 0.6];

    /// <summary>The most that one polishing may spend, as a share of the budget.</summary>
    private const double PolishShare = 0.2;

    private readonly Search run = search.Search;
    private readonly bool isUsable = !search.Model.Has(ModelTraits.Noisy);
    private readonly bool hasEqualities = Array.Exists(search.Model.Constraints, constraint => constraint.IsEquality);
    private readonly List<(Repair Repair, Slopes Slopes, Differentiator Differentiator)> tools = [];
    private LocalProblem? problem;
    private int polishings;

    /// <summary>Moves each trial onto the constraints, in place. A random step almost never meets an equality.</summary>
    public void MeetEqualities(Population trials)
    {
        if (hasEqualities)
        {
            RepairAll(trials);
        }
    }

    /// <summary>
    /// Moves a few children onto the limits that they pass, if they would otherwise join the front. Fronts often lie along a limit,
    /// which random steps approach only slowly. With differences for derivatives it would cost too much.
    /// </summary>
    public List<Candidate> Rescue(List<Candidate> children)
    {
        if (hasEqualities || !search.Model.IsAllFormulas)
        {
            return [];
        }

        var hopefuls = children
            .Where(child => child is { IsFinite: true, IsFeasible: false })
            .Where(child => !search.Members.Exists(member => member.IsFeasible && member.Covers(child)))
            .Take(1 + (search.Size / MembersPerRescue)).ToList();
        if (hopefuls.Count == 0)
        {
            return [];
        }

        var batch = run.CreatePopulation(hopefuls.Count);
        for (var i = 0; i < hopefuls.Count; i++)
        {
            hopefuls[i].Point.CopyTo(batch[i]);
        }

        return RepairAll(batch) ? search.Evaluate(batch) : [];
    }

    /// <summary>
    /// Polishes each objective's best design, then the knee, and with what is left a design between the knee and each of those.
    /// </summary>
    public void PolishIfDue()
    {
        if (polishings == Moments.Length || run.Progress < Moments[polishings])
        {
            return;
        }

        polishings++;
        var (objectives, end) = (search.Least.Length, run.Evaluations + (long)(PolishShare * run.Budget));
        void Spend(double share, Func<int, double> weightOf) =>
            Polish([.. Enumerable.Range(0, objectives).Select(weightOf)], run.Evaluations + (long)(share * (end - run.Evaluations)));

        for (var k = 0; k < objectives; k++)
        {
            Spend(1.0 / ((2 * objectives) - k), other => other == k ? 1 : TieWeight);
        }

        Spend(1, _ => 1);
        for (var k = 0; k < objectives; k++)
        {
            Spend(1.0 / (objectives - k), other => other == k ? 1 : Lean);
        }
    }

    /// <summary>The evaluations that a routine asks for, one wait at a time, so that it can be cut short and still have a result.</summary>
    private static IEnumerable<Work> KeepingBest(Work work, Population best)
    {
        while (work is Routine routine && routine.Steps.MoveNext())
        {
            foreach (var wait in KeepingBest(routine.Steps.Current, best))
            {
                yield return wait;
            }
        }

        if (work is not Routine)
        {
            yield return work;
            var samples = work is Samples several ? several.Items : [(Sample)work];
            foreach (var sample in samples.Where(sample => sample.Outcome.Beats(best.OutcomeOf(0))))
            {
                sample.Point.CopyTo(best[0]);
                best.SetOutcome(0, sample.Outcome);
            }
        }
    }

    private LocalProblem? Survey() =>
        !isUsable || !run.IsRunning ? null : problem ??= new LocalProblem(run) is var fresh && fresh.Starts.Survey() ? fresh : null;

    private void Polish(double[] aim, long end)
    {
        var starts = search.Members.FindAll(member => member.IsFinite && member.Rank == 0);
        if (starts.Count == 0 || run.Evaluations >= end)
        {
            return;
        }

        var frame = new Frame(starts);
        for (var k = 0; k < aim.Length; k++)
        {
            var width = frame.Width(k) > 0 ? frame.Width(k) : search.Spreads?[k] ?? 0;
            search.Model.Weights[k] = search.Model.Objectives[k].Sign * aim[k] / (width > 1e-150 ? width : 1);
        }

        if (Survey() is not { } ground)
        {
            return;
        }

        var (start, best) = (new Sample([.. starts.MinBy(member => search.Model.CostOf(member.Readings))!.Point]), run.CreatePopulation(1));
        var steps = KeepingBest(new LocalSearch(ground).From(start, LocalProblem.FineStep), best);
        ground.Lockstep.Run(new Routine(steps.TakeWhile(_ => run.Evaluations < end)));
        if (best.OutcomeOf(0).IsFinite)
        {
            search.Select(search.Evaluate(best));
        }
    }

    /// <returns>False if the problem does not allow it.</returns>
    private bool RepairAll(Population trials)
    {
        if (Survey() is not { Reals.Length: > 0 } ground || !Descent.IsDense(ground.Reals.Length, ground.Rows.Length))
        {
            return false;
        }

        foreach (var wave in Enumerable.Range(0, trials.Count).Chunk(RepairsAtOnce))
        {
            ground.Lockstep.Run([.. wave.Select((member, tool) => new Routine(Repair(ground, trials, member, tool)))]);
        }

        return true;
    }

    private IEnumerable<Work> Repair(LocalProblem ground, Population trials, int member, int tool)
    {
        if (tool == tools.Count)
        {
            tools.Add((new Repair(ground), new Slopes(ground.Reals.Length, ground.Rows.Length), new Differentiator(ground)));
        }

        var (repair, slopes, differentiator) = tools[tool];
        var point = new Sample(trials[member].ToArray());
        yield return point;
        repair.Reset();
        for (var step = 0; step < RepairSteps && point is { IsFinite: true, IsFeasible: false }; step++)
        {
            yield return differentiator.At(point, slopes);
            yield return new Routine(repair.Step(point, slopes, clearance: 1e-6));
            point = repair.Result;
            point?.Point.CopyTo(trials[member]);
        }
    }
}
