using DslOpt.Algorithms;
using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>One run of jSO from a fresh population, with the epsilon rule.</summary>
internal sealed class PopulationRound
{
    private const int CheckInterval = 8;

    /// <summary>Members this close, as a share of the ranges, have nothing left to learn from each other.</summary>
    private const double CollapsedSpread = 1e-9;

    // A long round can afford L-SHADE's larger population; a short one must leave room for some generations.
    private const int MostMembersPerVariable = 18;
    private const double FewestGenerations = 25;
    private const int FewestMembers = 10;

    private readonly bool hasConstraints;
    private readonly Search search;
    private readonly long start, length;
    private readonly Shade engine;
    private readonly EpsilonSchedule epsilon = new();

    public PopulationRound(LocalProblem problem, long length)
    {
        hasConstraints = problem.Rows.Length > 0;
        this.length = length;
        search = problem.Search;
        start = search.Evaluations;
        var affordable = Math.Min(MostMembersPerVariable * search.Dimension, Math.Sqrt(length));
        var size = Math.Min(Math.Max(Jso.UsualSize(search.Dimension), affordable), length / FewestGenerations);
        Members = search.CreatePopulation(Shade.FirstSize(search, Math.Max(FewestMembers, size)));
        Populate();
        engine = new Jso.Rules(search, Members);
    }

    public Population Members { get; }

    /// <summary>It owes nothing to earlier searches.</summary>
    public bool IsIndependent { get; private set; } = true;

    public Sample Leader => new(Members[search.IndexOfBest(Members)].ToArray());

    private double Progress => (double)(search.Evaluations - start) / length;

    /// <summary>Evolves until its length is spent, or the population has collapsed.</summary>
    public void Run()
    {
        for (var generation = 1; search.IsRunning && Progress < 1; generation++)
        {
            Interruption.Poll();
            search.Level = hasConstraints ? epsilon.LevelAt(Progress, Members) : 0;
            engine.Evolve(Progress);
            engine.Shrink(Progress);
            if (generation % CheckInterval == 0 && search.Level == 0 && HasCollapsed())
            {
                break;
            }
        }

        search.Level = 0;
    }

    /// <summary>
    /// On a plateau, or where every design fails alike, evolution would only drift, so it draws again. If an earlier search
    /// has found the way off, half the round is left to follow that.
    /// </summary>
    private void Populate()
    {
        var best = search.Ledger.Best;
        for (search.Scatter(Members); search.IsRunning && Progress < 1 && IsFlat(); search.Scatter(Members))
        {
            if (Progress >= 0.5 && Differ(best.Outcome, Members.OutcomeOf(0)))
            {
                best.Point.CopyTo(Members[0]);
                Members.SetOutcome(0, best.Outcome);
                IsIndependent = false;
                return;
            }
        }
    }

    private static bool Differ(Outcome first, Outcome second) =>
        first.Violation != second.Violation || (first.IsFeasible && first.Cost != second.Cost);

    private bool IsFlat()
    {
        for (var i = 1; i < Members.Count; i++)
        {
            if (Differ(Members.OutcomeOf(0), Members.OutcomeOf(i)))
            {
                return false;
            }
        }

        return true;
    }

    private bool HasCollapsed()
    {
        for (var j = 0; j < search.Dimension; j++)
        {
            var axis = search.Model.AxisOf(j);
            for (var i = 1; i < Members.Count; i++)
            {
                var differs = axis.IsDiscrete
                    ? axis.LevelAt(Members[i][j]) != axis.LevelAt(Members[0][j])
                    : Math.Abs(Members[i][j] - Members[0][j]) > CollapsedSpread * (axis.Upper - axis.Lower);
                if (differs)
                {
                    return false;
                }
            }
        }

        return true;
    }
}
