using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>
/// A real-coded genetic algorithm with the settings of the KMA paper's Table 1: tournaments, whole arithmetic crossover and
/// creep mutation. The best member always survives.
/// </summary>
public sealed record Ga : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "ga";

    /// <summary>The number of members, at least 2.</summary>
    public int PopulationSize { get; init; } = 100;

    /// <summary>How many members are drawn, with replacement, to choose one parent: from 1 to 1,000.</summary>
    public int TournamentSize { get; init; } = 10;

    /// <summary>The chance that two parents are blended, from 0 to 1.</summary>
    public double CrossoverRate { get; init; } = 0.8;

    /// <summary>The chance that a coordinate creeps, from 0 to 1.</summary>
    public double MutationRate { get; init; } = 0.05;

    /// <summary>The longest creep, as a share of each variable's range: above 0 and at most 1. The paper gives none.</summary>
    public double Creep { get; init; } = 0.05;

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        Limits.RequirePopulation(PopulationSize, 2);
        Settings.Require(nameof(TournamentSize), TournamentSize, 1, 1000);
        Settings.Require(nameof(CrossoverRate), CrossoverRate, 0, 1);
        Settings.Require(nameof(MutationRate), MutationRate, 0, 1);
        Settings.RequirePositive(nameof(Creep), Creep, 1);
    }

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        var members = search.Members = search.Start(PopulationSize);
        var children = new Batch(search, members, PopulationSize + 1);
        var (random, creeps, order) = (search.Random, search.Widths(Creep), new int[PopulationSize]);
        while (search.IsRunning)
        {
            search.Rank(members, order);
            while (children.Count < PopulationSize - 1)
            {
                Span<double> first = children.Add(order[WinningRank(random)]), second = children.Add(order[WinningRank(random)]);
                if (random.NextDouble() < CrossoverRate)
                {
                    Blend(first, second, random.NextDouble());
                }

                Mutate(first, creeps, random);
                Mutate(second, creeps, random);
            }

            if (children.Count == PopulationSize)
            {
                children.RemoveLast();
            }

            children.Evaluate();
            for (var i = 1; i < PopulationSize; i++)
            {
                members.Set(order[i], children.Trials, i - 1);
            }

            children.Clear();
        }
    }

    private static void Blend(Span<double> first, Span<double> second, double share)
    {
        for (var j = 0; j < first.Length; j++)
        {
            var step = share * (second[j] - first[j]);
            first[j] += step;
            second[j] -= step;
        }
    }

    private int WinningRank(RandomSource random)
    {
        var rank = PopulationSize;
        for (var k = 0; k < TournamentSize; k++)
        {
            rank = Math.Min(rank, random.Next(PopulationSize));
        }

        return rank;
    }

    /// <summary>The gaps between coordinates that creep are geometric, so only those coordinates cost a draw.</summary>
    private void Mutate(Span<double> x, double[] creeps, RandomSource random)
    {
        var logOfStaying = Math.Log(1 - MutationRate);
        for (var j = -1.0; logOfStaying < 0 && (j += 1 + Math.Floor(Math.Log(1 - random.NextDouble()) / logOfStaying)) < x.Length;)
        {
            x[(int)j] += random.NextDouble(-1, 1) * creeps[(int)j];
        }
    }
}
