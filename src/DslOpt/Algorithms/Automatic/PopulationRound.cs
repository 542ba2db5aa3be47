using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>One run of jSO from a fresh population, with the epsilon rule and, for equalities, Newton repair of its members.</summary>
internal sealed class PopulationRound
{
    private const int CheckInterval = 8;
    private const int RepairSteps = 3;

    /// <summary>Repairs may take one part in so many of the round, which leaves most of it to evolution.</summary>
    private const int PartsForRepairs = 4;

    /// <summary>How far inside the constraints a repair aims, as a share of the box. It need not land as closely as a descent.</summary>
    private const double RepairClearance = 1e-6;

    /// <summary>Members this close, as a share of the ranges, have nothing left to learn from each other.</summary>
    private const double CollapsedSpread = 1e-9;

    // A long round can afford L-SHADE's larger population; a short one must leave room for some generations.
    private const int MostMembersPerVariable = 18;
    private const double FewestGenerations = 25;
    private const int FewestMembers = 10;

    private readonly Terrain terrain;
    private readonly Search search;
    private readonly long start, length;
    private readonly Shade engine;
    private readonly EpsilonSchedule epsilon = new();
    private readonly bool repairs;
    private long repairEffort;

    public PopulationRound(Terrain terrain, long length)
    {
        this.terrain = terrain;
        this.length = length;
        search = terrain.Search;
        start = search.Evaluations;
        var affordable = Math.Min(MostMembersPerVariable * search.Dimension, Math.Sqrt(length));
        var size = Math.Min(Math.Max(Jso.UsualSize(search.Dimension), affordable), length / FewestGenerations);
        Members = search.CreatePopulation(Shade.FirstSize(search, Math.Max(FewestMembers, size)));
        Populate();
        engine = new Jso.Rules(search, Members);
        repairs = terrain.Reals.Length > 0 && Descent.IsDense(terrain.Reals.Length, terrain.Rows.Length) && terrain.HasEqualities;
    }

    public Population Members { get; }

    /// <summary>It owes nothing to earlier searches.</summary>
    public bool IsIndependent { get; private set; } = true;

    public Sample Leader => new(Members[search.IndexOfBest(Members)].ToArray());

    private double Progress => (double)(search.Evaluations - start) / length;

    /// <summary>Evolves until the given share of its length is spent.</summary>
    /// <returns>False if the population has collapsed, or the run has ended.</returns>
    public bool RunUntil(double progress)
    {
        for (var generation = 1; search.IsRunning && Progress < progress; generation++)
        {
            Interruption.Poll();
            search.Level = terrain.Rows.Length > 0 ? epsilon.LevelAt(Progress, Members) : 0;
            engine.Evolve(Progress);
            engine.Shrink(Progress);
            while (repairs && repairEffort < (search.Evaluations - start) / PartsForRepairs && RepairOne())
            {
            }

            if (generation % CheckInterval == 0 && search.Level == 0 && HasCollapsed())
            {
                return false;
            }
        }

        search.Level = 0;
        return search.IsRunning;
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

    private bool RepairOne()
    {
        var member = search.Random.Next(Members.Count);
        var before = terrain.Effort;
        if (Members.Violations[member] <= search.Level || !terrain.Lockstep.Run(new Routine(Repair(member))))
        {
            return false;
        }

        repairEffort += terrain.Effort - before;
        return true;
    }

    private IEnumerable<Work> Repair(int member)
    {
        var point = new Sample(Members[member].ToArray());
        yield return point;
        var repair = new Repair(terrain);
        var slopes = new Slopes(terrain.Reals.Length, terrain.Rows.Length);
        for (var step = 0; step < RepairSteps && point is { IsFinite: true, IsFeasible: false }; step++)
        {
            terrain.ChargeDenseStep(overhead: 10);
            yield return new Differentiator(terrain).At(point, slopes);
            yield return new Routine(repair.Step(point, slopes, RepairClearance));
            point = repair.Result;
            if (point is not null && search.IsBetter(point.Outcome, Members.OutcomeOf(member)))
            {
                point.Point.CopyTo(Members[member]);
                Members.SetOutcome(member, point.Outcome);
            }
        }
    }
}
