using DslOpt.Algorithms;

namespace DslOpt.Studies;

/// <summary>Takes a bounded number of notes on a run, however long it is, and turns its result into plain data.</summary>
internal sealed class RunWatcher(double? target, Goal goal, bool tracksSearch) : ISearchObserver
{
    private const int DiversitySamples = 100, RateWindows = 50;

    private readonly List<CurvePoint> diversity = [];
    private Tally[] tallies = [];
    private long? reached;
    private long window;

    /// <summary>Eq. 13 of the MMKE paper.</summary>
    public static double DiversityOf(Population members)
    {
        var (column, sum) = (new double[members.Count], 0.0);
        for (var j = 0; j < members.Dimension; j++)
        {
            for (var i = 0; i < column.Length; i++)
            {
                column[i] = members[i][j];
            }

            // Any point between the two middle values is equally far from them all.
            Array.Sort(column);
            var median = column[column.Length / 2];
            sum += column.Sum(value => Math.Abs(value - median));
        }

        return sum / members.Dimension / members.Count;
    }

    public void OnBatch(Search search, Population members)
    {
        // A long history is thinned, so the moment is looked up as soon as it has passed.
        if (reached is null && search.Ledger.Best.History is [.., var last] history && IsOnTarget(last))
        {
            reached = FirstOnTarget(history);
        }

        members = search.Members ?? members;
        if (tracksSearch && members.Count > 1 && (diversity.Count == 0
            || PartOf(search.Evaluations, search, DiversitySamples) > PartOf(diversity[^1].Evaluations, search, DiversitySamples)))
        {
            diversity.Add(new(search.Evaluations, DiversityOf(members)));
        }
    }

    public void OnTrials(Search search, ITrialProducers scheme, ReadOnlySpan<int> improved)
    {
        if (!tracksSearch)
        {
            return;
        }

        tallies = tallies.Length > 0 ? tallies : Array.ConvertAll(scheme.Names, name => new Tally(name));
        foreach (var member in improved)
        {
            tallies[scheme.ProducerOf(member)].Improvements++;
        }

        var ended = window;
        window = PartOf(search.Evaluations, search, RateWindows);
        for (var producer = 0; producer < tallies.Length; producer++)
        {
            tallies[producer].Trials += scheme.Group(producer).Length;
            if (window > ended)
            {
                tallies[producer].CloseWindow(search.Evaluations);
            }
        }
    }

    public StudyRun Record(Result result, long budget) => new("", "", result.Objective)
    {
        IsFeasible = result.IsFeasible,
        Failure = result.Run.Runaway?.Describe(result.Problem.Model),
        Violation = result.IsFeasible ? 0 : result.History is [.., var last] ? last.Violation : double.PositiveInfinity,
        Evaluations = result.Evaluations,
        EvaluationsToTarget = reached ?? FirstOnTarget(result.History),
        Elapsed = result.Elapsed,
        Design = result.Variables.Select(variable => variable.Value).ToArray(),
        Convergence = Curves.Thin(
            result.History.Where(step => step.IsFeasible).Select(step => new CurvePoint(step.Evaluations, step.Objective)).ToList(),
            budget),
        Diversity = diversity.ToArray(),
        Producers = tallies.Where(tally => tally.Trials > 0)
            .Select(tally => new ProducerRecord(tally.Name, tally.Trials, tally.Improvements, tally.Rate.ToArray())).ToArray(),
    };

    private static long PartOf(long evaluations, Search search, int parts) => (long)((double)evaluations * parts / search.Budget);

    private bool IsOnTarget(Improvement step) =>
        step.IsFeasible && (goal == Goal.Maximize ? step.Objective >= target : step.Objective <= target);

    private long? FirstOnTarget(IEnumerable<Improvement> history) => history.Where(IsOnTarget).Min(step => (long?)step.Evaluations);

    private sealed class Tally(string name)
    {
        private (long Trials, long Improvements) before;

        public string Name => name;

        public long Trials { get; set; }

        public long Improvements { get; set; }

        public List<CurvePoint> Rate { get; } = [];

        public void CloseWindow(long evaluations)
        {
            if (Trials > before.Trials)
            {
                Rate.Add(new(evaluations, (double)(Improvements - before.Improvements) / (Trials - before.Trials)));
            }

            before = (Trials, Improvements);
        }
    }
}
