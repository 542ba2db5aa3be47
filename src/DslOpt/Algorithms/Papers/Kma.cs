using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>
/// Suyanto, Ariyanto and Ariyanto, "Komodo Mlipir Algorithm", by its printed equations. The paper's tables
/// come from <see cref="KmaReleased"/>.
/// </summary>
public sealed record Kma : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "kma";

    /// <summary>The size at which the second phase starts, which is also the largest: at least 5.</summary>
    public int PopulationSize { get; init; } = 200;

    /// <summary>The size below which the population does not shrink: at least 5.</summary>
    public int MinPopulationSize { get; init; } = 20;

    /// <summary>The share of big males in the second phase (p), from 0 to 1. There are always two, a female and a small male.</summary>
    public double BigMaleShare { get; init; } = 0.5;

    /// <summary>The chance that a small male follows in a coordinate in the second phase (d), above 0 and at most 1.</summary>
    public double MlipirRate { get; init; } = 0.5;

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        Limits.RequirePopulation(PopulationSize, KomodoColony.Group);
        Settings.Require(nameof(MinPopulationSize), MinPopulationSize, KomodoColony.Group);
        Settings.Require(nameof(BigMaleShare), BigMaleShare, 0, 1);
        Settings.RequirePositive(nameof(MlipirRate), MlipirRate, 1);
    }

    /// <inheritdoc/>
    protected internal override void Run(Search search) => new Colony(this, search).Run();

    internal sealed class Colony(Kma settings, Search search)
        : KomodoColony(search, settings.MinPopulationSize, settings.PopulationSize, patience: 2)
    {
        private const double MutationRadius = 0.1;

        protected override Population Create(int count)
        {
            if (Members.Count == 0)
            {
                return Search.Start(count);
            }

            var created = Search.CreatePopulation(count);
            Search.Scatter(created);
            return created;
        }

        protected override int ExaminedSpan(int generation, int lastImproving) => generation;

        protected override void Generation(bool isFirstPhase)
        {
            var (size, m) = (Members.Count, Search.Dimension);
            var bigMales = isFirstPhase ? 2 : Math.Clamp((int)(settings.BigMaleShare * size), 2, size - 2);
            var rate = !isFirstPhase ? settings.MlipirRate : m == 1 ? 1 : (m - 1.0) / m;
            Span<int> partners = stackalloc int[MostPartners];
            Sort(0, size);
            for (var male = 0; male < bigMales; male++)
            {
                var y = Moves.Add(male);
                foreach (var other in DrawPartners(partners, MostPartners, bigMales - 1))
                {
                    MeetRival(y, male, Members, other < male ? other : other + 1);
                }
            }

            Sort(0, bigMales);
            var female = bigMales;
            if (Random.Next(2) == 0)
            {
                Mate(female, winner: 0);
            }
            else
            {
                Mutate(female, chance: 1, MutationRadius);
            }

            for (var male = female + 1; male < size; male++)
            {
                var y = Moves.Add(male);
                foreach (var leader in DrawPartners(partners, MostPartners, bigMales))
                {
                    Mlipir(y, Members[male], Members[leader], rate);
                }
            }

            Settle(female);
        }

        /// <summary>Eq. 8. A draw below the rate is uniform again once it is divided by the rate.</summary>
        private void Mlipir(Span<double> y, ReadOnlySpan<double> x, ReadOnlySpan<double> leader, double rate)
        {
            Random.Fill(Draws);
            for (var j = 0; j < y.Length; j++)
            {
                y[j] += (Draws[j] < rate ? 1 : 0) * Draws[j] / rate * (leader[j] - x[j]);
            }
        }
    }
}
