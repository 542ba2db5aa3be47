using System.Runtime.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>Nadimi-Shahraki et al., "MMKE: Multi-trial vector-based monkey king evolution algorithm".</summary>
public sealed record Mmke : Algorithm
{
    private const int MkeTvp = (int)MmkeProducer.Mke, Btvp = (int)MmkeProducer.BestHistory, Rtvp = (int)MmkeProducer.Random;
    private const double Alpha = 0.001, Beta = 2, FirstLocation = 0.5, CauchyScale = 0.2;

    /// <inheritdoc cref="Mke.Published"/>
    public static Mmke Published => new() { PrintedMask = true };

    /// <inheritdoc/>
    public override string Name => "mmke";

    /// <summary>The number of members: at least 12, so that each group has three.</summary>
    public int PopulationSize { get; init; } = 100;

    /// <inheritdoc cref="Mke.FC"/>
    public double FC { get; init; } = 0.7;

    /// <summary>The generations between two choices of the winning producer (ngen).</summary>
    public int Window { get; init; } = 20;

    /// <summary>The share of the population that each losing producer gets (λ), at most a third.</summary>
    public double LoserShare { get; init; } = 0.25;

    /// <summary>How many past bests are kept.</summary>
    public int HistorySize { get; init; } = 5;

    /// <summary>
    /// Uses the mask as printed, in which no trial moves every coordinate. With few variables it stalls on curved constraints.
    /// </summary>
    public bool PrintedMask { get; init; }

    /// <summary>Runs one producer alone, on the whole population, to see what it contributes.</summary>
    public MmkeProducer? OnlyProducer { get; init; }

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        Limits.RequirePopulation(PopulationSize, 12);
        Settings.RequirePositive(nameof(FC), FC, 2);
        Settings.Require(nameof(Window), Window, 1);
        Settings.Require(nameof(LoserShare), LoserShare, 3.0 / PopulationSize, 1.0 / 3);
        Settings.Require(nameof(HistorySize), HistorySize, 1, PopulationSize);
        Settings.RequireDefined(nameof(OnlyProducer), OnlyProducer ?? default);
    }

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        for (var run = new State(this, search); search.IsRunning;)
        {
            run.Step();
        }
    }

    internal sealed class State : ITrialMaker
    {
        private readonly Mmke settings;
        private readonly Search search;
        private readonly double[] factors;
        private readonly Donors[] donors;
        private int best;
        private double c;

        public State(Mmke settings, Search search)
        {
            (this.settings, this.search) = (settings, search);
            var members = search.Start(settings.PopulationSize);
            Scheme = new TrialVectorScheme(search, members, ["MKE-TVP", "BTVP", "RTVP"], Rtvp, settings.Window, settings.PrintedMask);
            (factors, donors) = (new double[members.Count], new Donors[members.Count]);
            History = search.CreatePopulation(settings.HistorySize);
            History.Count = 0;
            RememberBest();
        }

        public TrialVectorScheme Scheme { get; }

        public Population History { get; }

        /// <summary>μ_F, the centre of the random producer's scale factors.</summary>
        public double Location { get; private set; } = FirstLocation;

        public ReadOnlySpan<double> Factors => factors;

        [MethodImpl(Jit.Kernel)]
        public void Step()
        {
            Scheme.Advance();
            var size = settings.PopulationSize;
            var loser = Math.Max(3, (int)(settings.LoserShare * size));
            var winner = size - (2 * loser);
            if (settings.OnlyProducer is { } only)
            {
                Scheme.DealAllTo((int)only);
            }
            else
            {
                Scheme.Deal(Scheme.Winner == MkeTvp ? winner : loser, Scheme.Winner == Btvp ? winner : loser);
            }

            // Eq. 9
            var remaining = Math.Max(0, 1 - ((double)Scheme.Generation * size / search.Budget));
            c = Alpha + ((Beta - Alpha) * Math.Pow(remaining, Math.Log(search.Dimension)));
            for (var producer = 0; producer < TrialVectorScheme.Producers; producer++)
            {
                DrawDonors(producer);
            }

            var successful = default(LehmerMean);
            foreach (var i in Scheme.EvaluateTrials(this))
            {
                var gain = Scheme.Replace(i);
                successful.Add(factors[i], Scheme.ProducerOf(i) == Rtvp ? gain : 0);
            }

            Location = successful.HasValue ? successful.Value : Location;
            RememberBest();
        }

        [MethodImpl(Jit.Kernel)]
        public void Make(int from, int to)
        {
            Rows x = Scheme.Members.Rows, u = Scheme.Trials.Rows;
            var mask = Scheme.Mask;
            foreach (var i in Scheme.Range(from, to))
            {
                var (producer, drawn) = (Scheme.ProducerOf(i), donors[i]);
                if (producer == Rtvp)
                {
                    // Eq. 10
                    mask.Cross(
                        i,
                        u[i],
                        x[i],
                        TwoDifferences.Of(x[i], factors[i], x[drawn.R1], factors[i], x[drawn.R2], Scheme.Donor(drawn.Third)));
                }
                else
                {
                    // Eqs. 7 and 8
                    var origin = producer == MkeTvp ? x[best] : History.Row(drawn.Third);
                    mask.Cross(i, u[i], x[i], OneDifference.Of(origin, producer == MkeTvp ? settings.FC : c, x[drawn.R1], x[drawn.R2]));
                }
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void DrawDonors(int producer)
        {
            var random = search.Random;
            var group = Scheme.Group(producer);
            for (int a = 0, past = 0; a < group.Length; a++, past = past + 1 == History.Count ? 0 : past + 1)
            {
                var (i, first) = (group[a], random.NextOther(group.Length, a));
                donors[i] = new(group[first], group[random.NextOther(group.Length, a, first)], past);
                if (producer == Rtvp)
                {
                    (factors[i], donors[i].Third) = (ScaleFactor.Draw(random, Location, CauchyScale), Scheme.DrawDonor());
                }
            }
        }

        /// <summary>A new best value joins the history, in place of the worst once that is full.</summary>
        private void RememberBest()
        {
            best = search.IndexOfBest(Scheme.Members);
            var worst = 0;
            for (var h = 0; h < History.Count; h++)
            {
                if (History.OutcomeOf(h) == Scheme.Members.OutcomeOf(best))
                {
                    return;
                }

                worst = search.IsBetter(History.OutcomeOf(worst), History.OutcomeOf(h)) ? h : worst;
            }

            History.Set(History.Count < History.Capacity ? History.Count++ : worst, Scheme.Members, best);
        }

        /// <summary>Two other members of the group, and a past best or, for RTVP, any donor.</summary>
        private record struct Donors(int R1, int R2, int Third);
    }
}

/// <summary>The trial vector producers of <see cref="Mmke"/>.</summary>
public enum MmkeProducer
{
    /// <summary>MKE-TVP: a difference added to the best member.</summary>
    Mke,

    /// <summary>BTVP: a shrinking difference added to a past best.</summary>
    BestHistory,

    /// <summary>RTVP: two random differences added to the member itself.</summary>
    Random,
}
