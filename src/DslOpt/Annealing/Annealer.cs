using System.Runtime.CompilerServices;
using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt.Annealing;

/// <summary>
/// Simulated annealing on the cost plus the weighted violations. A move that does not pay by itself is followed by repairs of what it
/// broke, until the whole pays: the compound moves of Davies, Didier and Perron, "ViolationLS".
/// </summary>
internal sealed class Annealer
{
    private const int MostRepairs = 8;

    /// <summary>So many moves are tried and undone before a round, to see what a move usually changes.</summary>
    private const int LeastSamples = 40, SamplesPerSlot = 2;

    // The temperature falls from the first share of a large change of the cost to the second of a small one.
    private const double HotShare = 0.3, ColdShare = 0.005;

    /// <summary>Weights adapt after this many moves, and one more for every other slot.</summary>
    private const int LeastPeriod = 20;

    private const int ReportsPerRound = 16;

    private readonly Model model;
    private readonly Landscape landscape;
    private readonly RandomSource random;
    private readonly Moves moves;
    private readonly double[] best;

    /// <summary>The slots in which the design may differ from the best.</summary>
    private readonly List<int> strayed = [];
    private readonly bool[] hasStrayed;
    private Outcome bestOutcome;

    public Annealer(Model model, Landscape landscape, RandomSource random)
    {
        (this.model, this.landscape, this.random) = (model, landscape, random);
        moves = new Moves(model, landscape, random);
        (best, hasStrayed) = (new double[model.Axes.Length], new bool[model.Axes.Length]);
    }

    /// <summary>The moves tried so far, each with its repairs.</summary>
    public long Count { get; private set; }

    /// <summary>The designs judged so far: one after each move, and one after each repair.</summary>
    public long Trials { get; private set; }

    /// <summary>Cools once from a design.</summary>
    /// <param name="start">The design.</param>
    /// <param name="length">The number of moves.</param>
    /// <param name="heat">1 to forget the start, and less to stay near it.</param>
    /// <returns>Now and then, the round's best design if that has improved. It is the one with the fewest violated rows.</returns>
    public IEnumerable<(double[] Design, Outcome Outcome)> Round(double[] start, long length, double heat)
    {
        landscape.Load(start);
        Array.Copy(landscape.Values, best, best.Length);
        var reported = bestOutcome = new(landscape.Cost, landscape.Penalties.Violated.Count);
        var (hot, cold) = Calibrate(length);
        var period = LeastPeriod + (model.FreeSlots.Length / 2);
        for (var (part, done) = (1, 0L); part <= ReportsPerRound; part++)
        {
            for (; done < length * part / ReportsPerRound; done += period)
            {
                Interruption.Poll();
                Try(period, Math.Max(cold, heat * hot * Math.Pow(cold / (heat * hot), (double)done / length)));
                landscape.Penalties.Adapt();
            }

            if (bestOutcome.Beats(reported))
            {
                yield return ([.. best], reported = bestOutcome);
            }

            // Sums that are kept up to date by differences drift.
            landscape.Load(landscape.Values.AsSpan(0, best.Length));
        }
    }

    private (double Hot, double Cold) Calibrate(long length)
    {
        var (changes, cost) = (new List<double>(), landscape.Cost);
        for (var left = Math.Min(length / 4, LeastSamples + (SamplesPerSlot * model.FreeSlots.Length)); left > 0; left--)
        {
            Interruption.Poll((int)left);
            moves.MakeAny();
            landscape.Update();
            landscape.Penalties.Observe();
            changes.Add(Math.Abs(landscape.Cost - cost));
            landscape.Undo();
        }

        changes.RemoveAll(change => !(change > Limit.RoundingError * Math.Abs(cost) && change < Penalties.Hopeless / 2));
        changes.Sort();
        double Quartile(int k) => changes.Count == 0 ? 1 : changes[k * changes.Count / 4];
        landscape.Penalties.Reset(Quartile(2));
        return (HotShare * Quartile(3), ColdShare * Quartile(1));
    }

    [MethodImpl(Jit.Kernel)]
    private void Try(int count, double temperature)
    {
        Count += count;
        for (; count > 0; count--)
        {
            var allowed = landscape.Cost - (temperature * Math.Log(1 - random.NextDouble()));
            if (landscape.Lead() is { } lead)
            {
                moves.Follow(lead);
            }
            else
            {
                moves.MakeAny();
            }

            if (Pays(allowed))
            {
                Accept();
            }
            else
            {
                landscape.Undo();
            }
        }
    }

    private bool Pays(double allowed)
    {
        for (var (repairs, changes) = (0, 0); landscape.Changed.Count > changes; repairs++)
        {
            landscape.Update();
            (changes, Trials) = (landscape.Changed.Count, Trials + 1);
            if (landscape.Cost + landscape.Penalties.Change <= allowed)
            {
                return true;
            }

            if (repairs < MostRepairs && landscape.Repair() is { } repair)
            {
                moves.Follow(repair);
            }
        }

        return false;
    }

    private void Accept()
    {
        foreach (var slot in landscape.Changed)
        {
            if (!hasStrayed[slot])
            {
                hasStrayed[slot] = true;
                strayed.Add(slot);
            }
        }

        landscape.Commit();
        var outcome = new Outcome(landscape.Cost, landscape.Penalties.Violated.Count);
        if (outcome.Beats(bestOutcome))
        {
            bestOutcome = outcome;
            foreach (var slot in strayed)
            {
                (best[slot], hasStrayed[slot]) = (landscape.Values[slot], false);
            }

            strayed.Clear();
        }
    }
}
