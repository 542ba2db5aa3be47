using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>Runs the local searches of a multistart, and tells the stopping rule where each ended.</summary>
internal sealed class Restarts(LocalProblem problem, StoppingRule rule)
{
    /// <summary>Simulations run about this many at a time, where the difference steps of one search would be fewer.</summary>
    private const int WantedBatch = 32;

    /// <summary>More searches side by side would be begun before the first ones have shown whether they are needed.</summary>
    private const int WidestWave = 8;

    // A shake, as a share of the ranges, should leave a narrow basin and yet keep most of what was learned.
    private const double LeastShake = 0.02;
    private const double GreatestShake = 0.3;

    /// <summary>A hop draws one coordinate afresh, and on average this many more.</summary>
    private const double RedrawnCoordinates = 1.5;

    private readonly Search search = problem.Search;
    private readonly List<LocalSearch> locals = [];

    public void Descend(Sample start, double firstStep, Source source)
    {
        if (problem.Lockstep.Run(Local(0).From(start, firstStep)))
        {
            rule.Add(locals[0], source);
        }
    }

    /// <summary>Up to <paramref name="count"/> searches, for as long as the <paramref name="effort"/> lasts.</summary>
    /// <remarks>With <paramref name="hops"/>, every other one starts near the best end, as in basin hopping.</remarks>
    public void Run(int count, long effort, bool hops)
    {
        var wave = search.Model.Has(ModelTraits.Simulated) ? Math.Clamp(WantedBatch / search.Dimension, 1, WidestWave) : 1;
        var limit = problem.Effort + effort;
        for (var done = 0; done < count && problem.Effort < limit && search.IsRunning; done += wave)
        {
            if (rule.RestartsAgree && !search.Ledger.IsBudgetGiven)
            {
                return;
            }

            var sources = new Source[Math.Min(wave, count - done)];
            for (var i = 0; i < sources.Length; i++)
            {
                sources[i] = hops && (done + i) % 2 == 1 ? Source.Dependent : Source.Restart;
            }

            RunSideBySide(sources);
        }
    }

    private void RunSideBySide(Source[] sources)
    {
        var jobs = new Work[sources.Length];
        for (var i = 0; i < jobs.Length; i++)
        {
            jobs[i] = sources[i] == Source.Restart
                ? Local(i).From(problem.Starts.Random(), LocalProblem.WideStep)
                : Local(i).From(Hop(rule.Best!), LocalProblem.FineStep);
        }

        if (!problem.Lockstep.Run(jobs))
        {
            return;
        }

        for (var i = 0; i < jobs.Length; i++)
        {
            rule.Add(locals[i], sources[i]);
        }
    }

    private LocalSearch Local(int place)
    {
        if (place == locals.Count)
        {
            locals.Add(new LocalSearch(problem));
        }

        var isConfirmed = rule.IsBestConfirmed && rule.Votes > 0 && problem.Discretes.Length == 0;
        locals[place].Known = isConfirmed ? new(search.Model, rule.Best!, KnownOptimum.AmongFew) : null;
        return locals[place];
    }

    /// <summary>The best end with a few coordinates drawn afresh or, half the time, with all of them shaken.</summary>
    private Sample Hop(Sample best)
    {
        var random = search.Random;
        var hop = best.Copy();
        var far = problem.Starts.Random();
        var isShaken = random.Next(2) == 1;
        var shake = random.NextDouble(LeastShake, GreatestShake);
        var certain = random.Next(search.Dimension);
        for (var j = 0; j < search.Dimension; j++)
        {
            if (isShaken)
            {
                hop.Point[j] += shake * random.NextNormal() * (search.Upper[j] - search.Lower[j]);
            }
            else if (j == certain || random.NextDouble() * search.Dimension < RedrawnCoordinates)
            {
                hop.Point[j] = far.Point[j];
            }
        }

        return hop;
    }
}
