namespace DslOpt.Algorithms;

/// <summary>
/// The Komodo mlipir algorithm as its authors' released program behaves. It starts in the corners of the box and pulls points to
/// the origin, which gives the published tables. Use it to reproduce those, and <see cref="Kma"/> for anything else.
/// </summary>
public sealed record KmaReleased : Algorithm
{
    private const int Swarm = KomodoColony.Group;

    /// <inheritdoc/>
    public override string Name => "kma-released";

    /// <summary>The size at which the second phase starts, which is also the largest: a multiple of 5.</summary>
    public int PopulationSize { get; init; } = 200;

    /// <summary>The size below which the population does not shrink: a multiple of 5.</summary>
    public int MinPopulationSize { get; init; } = 20;

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        new Kma { PopulationSize = PopulationSize, MinPopulationSize = MinPopulationSize }.Validate();
        foreach (var (name, size) in new[] { (nameof(PopulationSize), PopulationSize), (nameof(MinPopulationSize), MinPopulationSize) })
        {
            if (size % Swarm != 0)
            {
                throw Settings.Refusal(name, size, $"a multiple of {Swarm}, the size of a swarm");
            }
        }
    }

    /// <inheritdoc/>
    protected internal override void Run(Search search) => new Colony(this, search).Run();

    internal sealed class Colony(KmaReleased settings, Search search)
        : KomodoColony(search, settings.MinPopulationSize, settings.PopulationSize, patience: 3)
    {
        private const int BigMales = 2;
        private const double CornerInset = 0.01, MutationChance = 0.5, FemaleRadius = 0.5, StagnationRadius = 0.25;

        /// <summary>The current swarm's two big males, and then the pool.</summary>
        private readonly Population leaders = search.CreatePopulation(settings.PopulationSize);
        private readonly int[] coordinates = [.. Enumerable.Range(0, search.Dimension)];

        public override void Adapt(bool hasImproved)
        {
            base.Adapt(hasImproved);
            Shuffle();
        }

        /// <summary>Each half of the coordinates is near its lower or its upper bounds: four corners, in turn.</summary>
        protected override Population Create(int count)
        {
            var created = Search.CreatePopulation(count);
            for (var i = 0; i < count; i++)
            {
                var x = created[i];
                for (var j = 0; j < x.Length; j++)
                {
                    var corner = (i & (j < x.Length / 2 ? 2 : 1)) == 0 ? CornerInset : 1 - CornerInset;
                    x[j] = Search.Lower[j]
                        + ((Search.Upper[j] - Search.Lower[j]) * (corner + Random.NextDouble(-CornerInset, CornerInset)));
                }
            }

            if (Members.Count == 0)
            {
                Search.StartFrom(created);
            }
            else
            {
                Search.Evaluate(created);
            }

            return created;
        }

        protected override int ExaminedSpan(int generation, int lastImproving) => lastImproving;

        protected override void Generation(bool isFirstPhase)
        {
            leaders.Count = BigMales;
            for (var first = 0; first < Members.Count; first += Swarm)
            {
                Sort(first, Swarm);
                if (!isFirstPhase)
                {
                    WriteLeaders(leaders.Count, first);
                }
            }

            for (var first = 0; first < Members.Count && Search.IsRunning; first += Swarm)
            {
                StepSwarm(first, isFirstPhase);

                // The program writes at the swarm's row in the population, not at its row in the pool.
                WriteLeaders(BigMales + first, first);
            }
        }

        protected override void StagnateAtFullSize()
        {
            for (var i = 0; i < Members.Count; i++)
            {
                Mutate(i, MutationChance, StagnationRadius);
            }

            Moves.Improve();
        }

        private void StepSwarm(int first, bool isFirstPhase)
        {
            Span<int> partners = stackalloc int[MostPartners];
            WriteLeaders(0, first);
            for (var male = 0; male < BigMales; male++)
            {
                var y = Moves.Add(first + male);
                foreach (var rival in DrawPartners(partners, isFirstPhase ? 2 : MostPartners, leaders.Count))
                {
                    if (rival != male)
                    {
                        MeetRival(y, first + male, leaders, rival);
                    }
                }
            }

            Sort(first, BigMales);
            WriteLeaders(0, first);
            var female = first + BigMales;
            if (Search.IsBetter(Members.OutcomeOf(first), Members.OutcomeOf(female)) || Random.Next(2) == 0)
            {
                Mate(female, winner: first);
            }
            else
            {
                Mutate(female, MutationChance, FemaleRadius);
            }

            var m = Search.Dimension;
            for (var male = female + 1; male < first + Swarm; male++)
            {
                var y = Moves.Add(male);
                foreach (var leader in DrawPartners(partners, isFirstPhase ? 1 : MostPartners, leaders.Count))
                {
                    Mlipir(y, Members[male], leaders[leader], Math.Max(1, isFirstPhase ? m - 1 : Math.Min(m - 1, (m + 1) / 2)));
                }
            }

            Settle(female);
        }

        /// <summary>The step is U·z − x where the paper has U·(z − x), so a coordinate lands between the origin and the leader.</summary>
        private void Mlipir(Span<double> y, ReadOnlySpan<double> x, ReadOnlySpan<double> leader, int count)
        {
            var skipped = coordinates.Length - count;
            for (var k = 0; k < skipped; k++)
            {
                var pick = k + Random.Next(coordinates.Length - k);
                (coordinates[k], coordinates[pick]) = (coordinates[pick], coordinates[k]);
            }

            foreach (var j in coordinates.AsSpan(skipped))
            {
                y[j] += (Random.NextDouble() * leader[j]) - x[j];
            }
        }

        /// <summary>Copies a swarm's big males. Rows that this skips become the origin with the value 0, as MATLAB pads a matrix.</summary>
        private void WriteLeaders(int row, int first)
        {
            for (var gap = leaders.Count; gap < row; gap++)
            {
                leaders[gap].Clear();
                leaders.SetOutcome(gap, new(0, 0));
            }

            leaders.Count = Math.Max(leaders.Count, row + BigMales);
            leaders.Set(row, Members, first);
            leaders.Set(row + 1, Members, first + 1);
        }
    }
}
