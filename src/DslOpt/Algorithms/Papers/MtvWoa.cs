using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>
/// Nadimi-Shahraki et al., "Multi-trial Vector-based Whale Optimization Algorithm". One of its steps pulls towards the origin.
/// </summary>
public sealed record MtvWoa : Algorithm
{
    private const int Bs = (int)MtvWoaProducer.Balancing, Ls = (int)MtvWoaProducer.Local, Gs = (int)MtvWoaProducer.Global;
    private const double FirstLocation = 0.5, CauchyScale = 0.2;

    /// <summary>The settings behind the paper's tables. Use them with <see cref="BoundsHandling.RedrawNearBound"/>.</summary>
    public static MtvWoa Published => new() { PrintedMask = true };

    /// <inheritdoc/>
    public override string Name => "mtv-woa";

    /// <summary>The number of whales, at least 10.</summary>
    public int PopulationSize { get; init; } = 100;

    /// <summary>The iterations between two choices of the winning producer (nIt).</summary>
    public int Window { get; init; } = 20;

    /// <summary>The weight of the scale factor in the local step (ω), above 0 and at most 10.</summary>
    public double Omega { get; init; } = 2;

    /// <inheritdoc cref="Woa.Spiral"/>
    public double Spiral { get; init; } = 1;

    /// <inheritdoc cref="Mmke.PrintedMask"/>
    public bool PrintedMask { get; init; }

    /// <inheritdoc cref="Mmke.OnlyProducer"/>
    public MtvWoaProducer? OnlyProducer { get; init; }

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        Limits.RequirePopulation(PopulationSize, 10);
        Settings.Require(nameof(Window), Window, 1);
        Settings.RequirePositive(nameof(Omega), Omega, 10);
        Settings.Require(nameof(Spiral), Spiral, 0, 10);
        Settings.RequireDefined(nameof(OnlyProducer), OnlyProducer ?? default);
    }

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        for (var run = new State(this, search, search.Start(PopulationSize)); search.IsRunning;)
        {
            run.Step();
        }
    }

    /// <summary>The iteration, on a population that another algorithm may also change and shrink.</summary>
    internal sealed class State(MtvWoa settings, Search search, Population members) : ITrialMaker
    {
        private readonly double[] factors = new double[members.Capacity];
        private readonly Draws[] draws = new Draws[members.Capacity];
        private int nextSlot, best;
        private double reach;

        public TrialVectorScheme Scheme { get; } = new(
            search, members, ["BS-TVP", "LS-TVP", "GS-TVP"], Bs, settings.Window, settings.PrintedMask);

        /// <summary>The centres of the scale factors, one slot per variable.</summary>
        public double[] Memory { get; } = [.. Enumerable.Repeat(FirstLocation, search.Dimension)];

        public ReadOnlySpan<double> Factors => factors;

        [MethodImpl(Jit.Kernel)]
        public void Step()
        {
            Scheme.Advance();
            Scheme.Archive.Shrink(members.Count, dropOldest: true);
            Deal();
            reach = 2 * (1 - search.Progress);
            DrawBalancing();
            DrawLocal();
            DrawGlobal();
            var successful = default(LehmerMean);
            foreach (var i in Scheme.EvaluateTrials(this))
            {
                // BS does not use its factor, so that is drawn only now that it counts.
                factors[i] = Scheme.ProducerOf(i) == Bs ? DrawFactor() : factors[i];
                successful.Add(factors[i], Scheme.Replace(i));
            }

            if (successful.HasValue)
            {
                Memory[nextSlot] = successful.Value;
                nextSlot = (nextSlot + 1) % Memory.Length;
            }
        }

        [MethodImpl(Jit.Kernel)]
        public void Make(int from, int to)
        {
            Rows x = members.Rows, u = Scheme.Trials.Rows;
            foreach (var i in Scheme.Range(from, to))
            {
                var (producer, drawn) = (Scheme.ProducerOf(i), draws[i]);
                if (producer == Bs)
                {
                    // Eqs. 15 to 18
                    Scheme.Mask.Cross(i, u[i], x[i], Balanced.Of(reach, x[drawn.First], drawn.Scale, x[i], Scheme.Donor(drawn.Second)));
                }
                else if (producer == Ls)
                {
                    // Eq. 19, which has no crossover
                    var mutant = OneDifference.Of(x[i], drawn.Scale, Scheme.Donor(drawn.First), x[drawn.Second]);
                    var trial = u[i];
                    for (nint j = 0; j < members.Blocks; j++)
                    {
                        trial[j] = mutant.At(j);
                    }
                }
                else
                {
                    // Eq. 21, with the signed distance to the best
                    Scheme.Mask.Cross(
                        i, u[i], x[i], TwoDifferences.Of(x[best], drawn.Scale, x[i], factors[i], x[drawn.First], x[drawn.Second]));
                }
            }
        }

        /// <summary>A winner gets three fifths, except GS, which never gets more than one.</summary>
        private void Deal()
        {
            var (size, fifth) = (members.Count, Math.Max(1, members.Count / 5));
            if (settings.OnlyProducer is { } only)
            {
                Scheme.DealAllTo((int)only);
                return;
            }

            var local = Scheme.Winner switch { Bs => fifth, Ls => size - (2 * fifth), _ => (size - fifth) / 2 };
            Scheme.Deal(size - fifth - local, local);
        }

        [MethodImpl(Jit.Kernel)]
        private void DrawBalancing()
        {
            var group = Scheme.Group(Bs);
            for (var place = 0; place < group.Length; place++)
            {
                draws[group[place]] = new(
                    First: Peer(group, place), Scale: search.Random.NextDouble(-reach, reach), Second: Scheme.DrawDonor());
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void DrawLocal()
        {
            var group = Scheme.Group(Ls);
            for (var place = 0; place < group.Length; place++)
            {
                var i = group[place];
                factors[i] = DrawFactor();
                draws[i] = new((1 - (settings.Omega * factors[i])) / 2, Scheme.DrawDonor(), Peer(group, place));
            }
        }

        [MethodImpl(Jit.Kernel)]
        private void DrawGlobal()
        {
            var group = Scheme.Group(Gs);
            if (group.IsEmpty)
            {
                return;
            }

            var (first, last) = (group[0], group[0]);
            foreach (var i in group)
            {
                first = search.IsBetter(members.OutcomeOf(i), members.OutcomeOf(first)) ? i : first;
                last = search.IsBetter(members.OutcomeOf(last), members.OutcomeOf(i)) ? i : last;
            }

            best = search.IndexOfBest(members);
            foreach (var i in group)
            {
                factors[i] = DrawFactor();
                var pull = search.Random.NextDouble(-reach, reach) - Woa.SpiralFactor(settings.Spiral, search.Random.NextDouble(-1, 1));
                draws[i] = new(pull, first, last);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double DrawFactor() => ScaleFactor.Draw(search.Random, Memory[search.Random.Next(Memory.Length)], CauchyScale);

        /// <summary>Another member of the group, if there is one.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private int Peer(ReadOnlySpan<int> group, int place) => group[group.Length == 1 ? 0 : search.Random.NextOther(group.Length, place)];

        /// <summary>The random coefficient and the two donors of a trial.</summary>
        private readonly record struct Draws(double Scale, int First, int Second);
    }

    /// <summary>p·(y − A·(y − x)) + p·(z − x).</summary>
    private readonly struct Balanced : IMutation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Mutant<Balanced> Of(double p, Row y, double a, Row x, Row z) => new(default, x, y, z, p, a);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> At(nint block, Row w, Row x, Row y, Row z, Vector256<double> first, Vector256<double> second) =>
            first * (y[block] - (second * (y[block] - x[block])) + (z[block] - x[block]));
    }
}

/// <summary>The trial vector producers of <see cref="MtvWoa"/>.</summary>
public enum MtvWoaProducer
{
    /// <summary>BS-TVP: a mix of two others, scaled towards the origin.</summary>
    Balancing,

    /// <summary>LS-TVP: a short step along a random difference.</summary>
    Local,

    /// <summary>GS-TVP: a spiral around the best.</summary>
    Global,
}
