using DslOpt.Evaluation;
using DslOpt.Uncertainty;

namespace DslOpt.Pareto;

/// <summary>
/// A front under tolerances and scatter. The worst points differ along it, so each round adds those of the designs that fail most, and
/// searches again. Only designs that hold are returned.
/// </summary>
internal sealed class RobustFront(Problem problem, SolveOptions options, CancellationToken cancellationToken)
{
    private const int MostRounds = 6;

    /// <summary>The designs whose worst points a round adds, spread along those that fail.</summary>
    private const int AddedPerRound = 5;

    /// <summary>A few points serve the whole front, so they need more clearance than those of one design.</summary>
    private const double Caution = 100;

    /// <summary>A front is done when this share of it holds.</summary>
    private const double HoldingShare = 0.95;

    /// <summary>For each design of formulas. A black box is not sampled.</summary>
    private const long Samples = 50_000;

    private readonly List<Standing> standings = [];

    public ParetoResult Execute()
    {
        using var steps = new RobustSteps(problem, options, cancellationToken);
        var nominal = problem.SolvePareto(steps.ForNominal(), cancellationToken);
        if (!nominal.IsFeasible)
        {
            return nominal;
        }

        steps.Ledger.CountPart(nominal.Evaluations, nominal.Gradients);
        if (!steps.Supervise(() => Search(steps, nominal)))
        {
            steps.Ledger.Notes.Add("The run ended before the whole front was checked against the tolerances and the scatter.");
        }

        steps.Ledger.Finish();
        return Report(steps.Ledger);
    }

    private void Search(RobustSteps steps, ParetoResult front)
    {
        var model = new UncertainModel(problem.Snapshot, steps.Probe, front.Points[0].Facts.Design);
        var assessor = new Assessor(model, options.Reliability, options.Seed);
        var stresses = new Stresses(assessor);
        for (var round = 1; front.IsFeasible; round++)
        {
            var failing = Assess(assessor, front).FindAll(standing => !standing.Holds);
            if (round == MostRounds || failing.Count <= (1 - HoldingShare) * front.Points.Count)
            {
                return;
            }

            for (var k = 0; k < AddedPerRound; k++)
            {
                stresses.Add(failing[k * (failing.Count - 1) / (AddedPerRound - 1)], keepsOld: true);
            }

            var stressed = new StressedProblem(assessor, stresses, model.IsFormulas ? Caution * round * round : round * round);
            var wide = steps.ForWideSearch(stresses.EvaluationsEach);
            front = steps.Run(stressed, (ordinary, token) => ordinary.SolvePareto(wide, token), result => result.Run);
        }
    }

    /// <summary>The designs of all rounds are kept, since any that holds may end on the front.</summary>
    private List<Standing> Assess(Assessor assessor, ParetoResult front)
    {
        var assessed = new List<Standing>();
        foreach (var point in front.Points)
        {
            var standing = assessor.Follow(point.Facts.Design);
            standing = standing.Holds ? assessor.Verify(standing, proves: false) : standing;
            var isSampled = standing is { Holds: true, Model: { IsFormulas: true, HasScatter: true } };
            assessed.Add(isSampled ? assessor.Sample(standing, round: 0, Math.Min(Samples, assessor.WantedSamples)) : standing);
            standings.Add(assessed[^1]);
        }

        return assessed;
    }

    private ParetoResult Report(Ledger ledger)
    {
        var reports = new Dictionary<Candidate, DesignReport>();
        foreach (var standing in standings.Where(standing => standing.Holds)
            .Concat(standings.OrderBy(standing => standing.Outcome.Violation).Take(1)))
        {
            var measurement = new Measurement([.. standing.Design]);
            measurement.CopyFrom(standing.Nominal);
            measurement.Outcome = standing.Outcome;
            reports[
                new Candidate(problem.Model, problem.Model.Encode(standing.Design), measurement)] = new(problem, DesignFacts.Of(standing));
        }

        var front = new List<Candidate>();
        foreach (var candidate in reports.Keys.Where(candidate => candidate.IsFeasible)
            .Order(Comparer<Candidate>.Create(Candidate.CompareCosts)))
        {
            front.AddRange(front.Exists(earlier => earlier.Covers(candidate)) ? [] : [candidate]);
        }

        ledger.Notes.AddRange(front.Count > 0 ? ["Every design holds at the worst points found of its tolerances and its scatter."] : []);
        return new ParetoResult(
            problem, new RunFacts(options, ledger), front, reports.Keys.LastOrDefault(), candidate => reports[candidate]);
    }
}
