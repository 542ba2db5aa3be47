using DslOpt.Pareto;

namespace DslOpt.Algorithms;

/// <summary>
/// NSGA-II (Deb, Pratap, Agarwal and Meyarivan), with the settings of that paper: the usual baseline. Equalities,
/// which it could not meet, are repaired.
/// </summary>
public sealed record Nsga2 : ParetoAlgorithm
{
    /// <inheritdoc/>
    public override string Name => "nsga-ii";

    /// <summary>The share of pairs that are crossed, from 0 to 1.</summary>
    public double CrossoverRate { get; init; } = 0.9;

    /// <summary>The distribution index of the crossover, from 0 to 1,000. More keeps children closer to their parents.</summary>
    public double CrossoverIndex { get; init; } = 20;

    /// <summary>The share of coordinates that mutate, from 0 to 1. When null it is one over their number.</summary>
    public double? MutationRate { get; init; }

    /// <summary>The distribution index of the mutation, from 0 to 1,000.</summary>
    public double MutationIndex { get; init; } = 20;

    internal override void Evolve(FrontSearch search)
    {
        var (run, random, local) = (search.Search, search.Search.Random, new LocalSteps(search));
        var children = run.CreatePopulation(PopulationSize + 1);
        children.Count = PopulationSize;
        var rate = MutationRate ?? (1.0 / run.Dimension);
        while (run.IsRunning)
        {
            var members = search.Members;
            double[] room = [.. members.GroupBy(member => member.Rank).SelectMany(layer => CrowdingDistances([.. layer]))];
            double[] Tournament()
            {
                var a = random.Next(members.Count);
                var b = random.NextOther(members.Count, a);
                var firstWins = members[a].Rank == members[b].Rank ? room[a] >= room[b] : members[a].Rank < members[b].Rank;
                return members[firstWins ? a : b].Point;
            }

            for (var i = 0; i < PopulationSize; i += 2)
            {
                Tournament().CopyTo(children[i]);
                Tournament().CopyTo(children[i + 1]);
                if (random.NextDouble() < CrossoverRate)
                {
                    Genetics.Cross(run, children[i], children[i + 1], CrossoverIndex);
                }
            }

            // Rounding may have left a child just past a bound, where the mutation is not defined.
            run.Box.Clip(children, PopulationSize);
            for (var i = 0; i < PopulationSize; i++)
            {
                for (var j = 0; j < run.Dimension; j++)
                {
                    if (random.NextDouble() < rate)
                    {
                        Genetics.Mutate(run, children[i], j, MutationIndex);
                    }
                }
            }

            local.MeetEqualities(children);
            search.Select(search.Evaluate(children));
        }
    }

    internal override List<Candidate> Thin(List<Candidate> layer, int count)
    {
        var (room, frame) = (CrowdingDistances(layer), new Frame(layer));
        var extremes = Enumerable.Range(0, frame.Objectives).Select(k => frame.Extreme(layer, k));
        var roomiest = Enumerable.Range(0, layer.Count).OrderByDescending(i => room[i]);
        return [.. extremes.Union(roomiest).Take(count).Order().Select(i => layer[i])];
    }

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        base.Validate();
        Settings.Require(nameof(CrossoverRate), CrossoverRate, 0, 1);
        Settings.Require(nameof(CrossoverIndex), CrossoverIndex, 0, 1000);
        Settings.Require(nameof(MutationRate), MutationRate ?? 0, 0, 1);
        Settings.Require(nameof(MutationIndex), MutationIndex, 0, 1000);
    }

    /// <summary>The sides of the box between each member's neighbours, summed; infinite at either end of any objective.</summary>
    private static double[] CrowdingDistances(List<Candidate> layer)
    {
        var distances = new double[layer.Count];
        if (layer.Count == 1)
        {
            return distances;
        }

        var frame = new Frame(layer);
        for (var k = 0; k < frame.Objectives; k++)
        {
            double[] places = [.. layer.Select(member => frame.Place(member, k))];
            int[] order = [.. Enumerable.Range(0, layer.Count)];
            Array.Sort(places, order);
            for (var i = 0; i < order.Length; i++)
            {
                distances[order[i]] += i == 0 || i == order.Length - 1 ? double.PositiveInfinity : places[i + 1] - places[i - 1];
            }
        }

        return distances;
    }
}
