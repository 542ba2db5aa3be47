using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Local;
using DslOpt.Modelling;

namespace DslOpt.Automatic;

/// <summary>The plan of <see cref="Auto"/>: local restarts first, as they are cheap, then rounds of population search with restarts between them.</summary>
internal sealed class Campaign(Search search) : IStrategy
{
    private const int FirstRestarts = 8;

    /// <summary>A round this short is spent on uniform sampling, which looks wider than so few generations would. No sample meets an equality.</summary>
    private const int BriefRound = 2000;

    /// <summary>Simulations run about this many at a time, where the difference steps of one search would be fewer.</summary>
    private const int WantedBatch = 32;

    private readonly Terrain terrain = new(search);
    private readonly List<LocalSearch> locals = [];
    private readonly Tally tally = new();

    /// <summary>The plan is laid out for the default budget at most, and repeats beyond it, so a time limit can end a large one.</summary>
    private long Horizon => Math.Min(search.Budget, (long)RunSettings.EvaluationsPerVariable * search.Dimension);

    private long Remaining => search.Budget - search.Evaluations;

    /// <summary>Nearly every restart finds another optimum, so more of them are little use.</summary>
    private bool IsRugged => tally.LocalEnds >= FirstRestarts / 2 && tally.LocalVotes <= 1;

    /// <summary>One optimum, as far as slopes can tell. They cannot see the better piece of a formula that jumps.</summary>
    private bool IsSmooth => terrain.Discretes.Length == 0 && !search.Model.Has(ModelTraits.Piecewise)
        && tally.LocalVotes >= FirstRestarts - 2 && tally.LocalVotes == tally.LocalEnds;

    public void Run()
    {
        if (!terrain.Survey())
        {
            return;
        }

        locals.Add(new LocalSearch(terrain));
        foreach (var start in terrain.FirstPoints(orElseSurveyed: false))
        {
            Descend(start, Terrain.WideStep, Source.Restart);
        }

        Restart(FirstRestarts - 1, Math.Max(Horizon / 25, 400L * search.Dimension));
        for (var round = 0; search.IsRunning; round++)
        {
            if (!IsSmooth)
            {
                Restart(IsRugged && round == 0 ? 40 : 20 + (10 * search.Dimension), Horizon / (IsRugged && round == 0 ? 40 : 12));
            }

            if (IsSmooth && round == 0 && LengthOf(round) <= BriefRound && !terrain.HasEqualities)
            {
                LookAround((int)LengthOf(round));
            }
            else
            {
                Evolve(LengthOf(round));
            }

            if (search.IsRunning && tally.IsOutdoneBy(search.Ledger.Best.Outcome))
            {
                // A search passed a better design and left it again, as over a jump.
                Descend(new Sample(search.Ledger.Best.Point.ToArray()), Terrain.FineStep, Source.Dependent);
            }

            if (!search.Ledger.IsBudgetGiven && search.IsRunning && HasAgreement())
            {
                search.Ledger.Notes.Add($"Stopped because {NumberText.Number(tally.LocalVotes + tally.PopulationVotes)} independent restarts agree on this objective, and none found a better one.");
                return;
            }
        }
    }

    private bool HasAgreement() => tally.Best is { IsFeasible: true }
        && ((IsSmooth && tally.PopulationsSinceBest >= 1)
            || (tally.LocalVotes >= 10 && tally.LocalVotes >= tally.LocalEnds / 5 && tally.PopulationsSinceBest >= 2 && tally.PopulationVotes >= 1)
            || (tally.PopulationVotes >= 4 && tally.PopulationVotes >= 0.6 * tally.PopulationsSinceBest));

    /// <summary>Short rounds check what restarts agree on; a rugged problem of some size needs one long round.</summary>
    private long LengthOf(int round)
    {
        var wanted = IsSmooth && round == 0 ? Horizon / 50
            : IsRugged && terrain.Discretes.Length == 0 && search.Dimension >= 8 ? Horizon
            : (Horizon / 12) << Math.Min(round, 2);
        return Math.Max(40, Math.Min(wanted, (long)(0.97 * Remaining)));
    }

    /// <summary>Local searches from random points. Once the first few are done, every other one starts near the best end instead.</summary>
    private void Restart(int count, long effort)
    {
        var wave = search.Model.Has(ModelTraits.Simulated) ? Math.Clamp(WantedBatch / search.Dimension, 1, FirstRestarts) : 1;
        var (limit, mayHop) = (terrain.Effort + effort, count > FirstRestarts);
        for (var done = 0; done < count && terrain.Effort < limit && search.IsRunning; done += wave)
        {
            var jobs = new Work[Math.Min(wave, count - done)];
            var sources = new Source[jobs.Length];
            for (var i = 0; i < jobs.Length; i++)
            {
                locals.AddRange(i == locals.Count ? [new LocalSearch(terrain)] : []);
                sources[i] = mayHop && (done + i) % 2 == 1 && tally.Best is not null ? Source.Dependent : Source.Restart;
                jobs[i] = sources[i] == Source.Restart ? locals[i].From(terrain.RandomSample(), Terrain.WideStep) : locals[i].From(Hop(tally.Best!), Terrain.FineStep);
            }

            for (var i = terrain.Lockstep.Run(jobs) ? 0 : jobs.Length; i < jobs.Length; i++)
            {
                tally.Add(locals[i], sources[i]);
            }
        }
    }

    /// <summary>The best end with a few coordinates drawn afresh or, half the time, with all of them shaken.</summary>
    private Sample Hop(Sample best)
    {
        var (hop, far, random) = (best.Copy(), terrain.RandomSample(), search.Random);
        var (shake, certain) = (random.Next(2) * random.NextDouble(0.02, 0.3), random.Next(search.Dimension));
        for (var j = 0; j < search.Dimension; j++)
        {
            hop.Point[j] = shake > 0 ? hop.Point[j] + (shake * random.NextNormal() * (search.Upper[j] - search.Lower[j]))
                : j == certain || random.NextDouble() * search.Dimension < 1.5 ? far.Point[j]
                : hop.Point[j];
        }

        return hop;
    }

    private void Descend(Sample start, double firstStep, Source source)
    {
        if (terrain.Lockstep.Run(locals[0].From(start, firstStep)))
        {
            tally.Add(locals[0], source);
        }
    }

    private void LookAround(int count)
    {
        var samples = terrain.RandomSamples(count);
        terrain.Lockstep.Run(new Samples(samples));
        var leader = samples[0];
        foreach (var sample in samples)
        {
            leader = sample.Outcome.Beats(leader.Outcome) ? sample : leader;
        }

        Descend(leader, Terrain.FineStep, Source.Population);
    }

    private void Evolve(long length)
    {
        if (!search.IsRunning)
        {
            return;
        }

        var round = new PopulationRound(terrain, length);
        if (round.RunUntil(0.5) && !IsSmooth)
        {
            Descend(round.Leader, Terrain.FineStep, Source.Dependent);
        }

        round.RunUntil(1);
        Descend(round.Leader, Terrain.FineStep, round.IsIndependent ? Source.Population : Source.Dependent);
    }
}
