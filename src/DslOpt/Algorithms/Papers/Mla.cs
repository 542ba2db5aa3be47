using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>
/// Zeidabadi et al., "MLA: A New Mutated Leader Algorithm for Solving Optimization Problems". Half of its steps pull towards the origin.
/// </summary>
public sealed record Mla : Algorithm
{
    /// <summary>The paper's protocol, with the share of the best that fits its tables. It converges too early on real problems.</summary>
    public static Mla Published => new() { BestShare = 0.7, Iterations = 1000 };

    /// <inheritdoc/>
    public override string Name => "mla";

    /// <summary>The number of members, at least 2.</summary>
    public int PopulationSize { get; init; } = 50;

    /// <summary>The chance that a leader's coordinate is the best member's (Pb), from 0 to 1.</summary>
    public double BestShare { get; init; } = 0.1;

    /// <summary>The chance that it is the worst member's (Pw), from 0 to 1 − <see cref="BestShare"/>.</summary>
    public double WorstShare { get; init; } = 0.1;

    /// <summary>Ends the run after this many iterations. When null, only the budget does.</summary>
    public int? Iterations { get; init; }

    /// <summary>
    /// Moves all members at once, so that threads can share the evaluations. It converges more slowly than moving them in turn.
    /// </summary>
    public bool Batched { get; init; }

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        Limits.RequirePopulation(PopulationSize, 2);
        Settings.Require(nameof(BestShare), BestShare, 0, 1);
        Settings.Require(nameof(WorstShare), WorstShare, 0, 1);
        Settings.Require($"{nameof(BestShare)} + {nameof(WorstShare)}", BestShare + WorstShare, 0, 1);
        Settings.Require(nameof(Iterations), Iterations ?? 1, 1);
    }

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        var members = search.Members = search.Start(PopulationSize);
        var stride = Batched ? PopulationSize : 1;
        Population leaders = search.CreatePopulation(stride), extremes = search.CreatePopulation(2);
        var (trials, draws) = (new Batch(search, members, stride), new double[search.Dimension]);
        for (long t = 0; search.IsRunning && (Iterations is null || t < Iterations); t++)
        {
            extremes.Set(0, members, search.IndexOfBest(members));
            extremes.Set(1, members, search.IndexOfWorst(members));
            for (var first = 0; first < PopulationSize && search.IsRunning; first += stride)
            {
                for (var k = 0; k < stride; k++)
                {
                    search.Random.Fill(draws);
                    BuildLeader(leaders[k], extremes[0], extremes[1], members[search.Random.Next(PopulationSize)], draws);
                }

                search.Evaluate(leaders);
                for (var k = 0; k < stride; k++)
                {
                    search.Random.Fill(draws);
                    var isAhead = search.IsBetter(leaders.OutcomeOf(k), members.OutcomeOf(first + k));
                    var y = trials.Add(first + k);
                    Move(y, isAhead ? leaders[k] : y, isAhead ? y : leaders[k], 1 + search.Random.Next(2), draws);
                }

                trials.Improve();
            }
        }
    }

    /// <summary>Eq. 4: x + r·(better − I·worse), where one of the two is x itself.</summary>
    private static void Move(
        Span<double> x, ReadOnlySpan<double> better, ReadOnlySpan<double> worse, double intensity, ReadOnlySpan<double> r)
    {
        for (var j = 0; j < x.Length; j++)
        {
            x[j] += r[j] * (better[j] - (intensity * worse[j]));
        }
    }

    private void BuildLeader(
        Span<double> leader, ReadOnlySpan<double> best, ReadOnlySpan<double> worst, ReadOnlySpan<double> donor, ReadOnlySpan<double> p)
    {
        // Indexing, unlike a condition, costs no mispredicted branch.
        Span<double> choices = stackalloc double[3];
        for (var j = 0; j < leader.Length; j++)
        {
            (choices[0], choices[1], choices[2]) = (best[j], worst[j], donor[j]);
            leader[j] = choices[(p[j] < BestShare ? 0 : 1) + (p[j] < BestShare + WorstShare ? 0 : 1)];
        }
    }
}
