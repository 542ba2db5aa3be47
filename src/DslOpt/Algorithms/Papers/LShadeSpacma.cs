using System.Runtime.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>
/// Mohamed, Hadi, Fattouh and Jambi, "LSHADE with Semi-Parameter Adaptation Hybrid with CMA-ES for Solving CEC 2017 Benchmark
/// Problems": each trial comes from differential evolution or from a CMA distribution, whichever has gained more.
/// </summary>
public sealed record LShadeSpacma : Algorithm
{
    /// <summary>The first population of the MTV-WOA paper's comparison.</summary>
    public static LShadeSpacma Published => new() { PopulationSize = 428 };

    /// <inheritdoc/>
    public override string Name => "lshade-spacma";

    /// <inheritdoc cref="LShade.PopulationSize"/>
    public int? PopulationSize { get; init; }

    /// <inheritdoc/>
    protected internal override BoundsHandling DefaultBoundsHandling => BoundsHandling.Midpoint;

    /// <inheritdoc/>
    protected internal override void Validate() => Limits.RequirePopulation(PopulationSize ?? Shade.LastSize, Shade.LastSize);

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        for (var run = Begin(search); search.IsRunning; run.ShrinkAndLearn())
        {
            run.Step();
        }
    }

    internal Rules Begin(Search search) => new(search, search.Start(PopulationSize ?? Shade.FirstSize(search, 18.0 * search.Dimension)));

    internal sealed class Rules(Search search, Population members)
        : Shade(search, members, Cells, firstF: 0.5, firstCR: 0.5, archiveShare: 1.4)
    {
        private const int Cells = 5;
        private const double KeptShare = 0.8, LeastShare = 0.2, MostShare = 0.8;

        private readonly bool[] usesCma = new bool[members.Count];
        private readonly Population sample = search.CreatePopulation(1);
        private double differentialGains;
        private double allGains;

        /// <summary>M_P: the chance of differential evolution, for each memory cell.</summary>
        public double[] MemoryShare { get; } = [.. Enumerable.Repeat(0.5, Cells)];

        public SpacmaDistribution Distribution { get; } = new(search, members.Count);

        protected override bool AcceptsTies => false;

        public void Step()
        {
            var cell = Cell;
            (differentialGains, allGains) = (0, 0);
            Evolve(Search.Progress);
            if (Distribution.IsSound && allGains > 0 && double.IsFinite(allGains))
            {
                MemoryShare[cell] = Math.Clamp(
                    (KeptShare * MemoryShare[cell]) + ((1 - KeptShare) * differentialGains / allGains), LeastShare, MostShare);
            }
        }

        public void ShrinkAndLearn()
        {
            Shrink(Search.Progress);
            Distribution.Learn(Members);
        }

        protected override double BestShare(double progress) => 0.11;

        /// <summary>A terminal cell stays terminal.</summary>
        protected override double Remember(double old, double mean) => old == Terminal ? old : mean;

        protected override void ShrinkArchive(int capacity) => Archive.ShrinkAtRandom(capacity, Search.Random);

        protected override void OnSuccess(int member, double gain)
        {
            allGains += gain;
            differentialGains += usesCma[member] ? 0 : gain;
        }

        /// <summary>In the first half of the run the scale factor is not adapted.</summary>
        [MethodImpl(Jit.Kernel)]
        protected override void DrawParameters(double progress)
        {
            var random = Search.Random;
            for (var i = 0; i < Members.Count; i++)
            {
                var cell = random.Next(Cells);
                DrawParameters(i, cell);
                Factors[i] = progress <= 0.5 ? random.NextDouble(0.45, 0.55) : Factors[i];
                usesCma[i] = Distribution.IsSound && random.NextDouble() >= MemoryShare[cell];
            }
        }

        protected override void Challenge()
        {
            Make(0, Members.Count);
            for (var i = 0; i < Members.Count; i++)
            {
                if (usesCma[i])
                {
                    Distribution.Sample(sample, Members[i]);
                    Mask.Cross(i, Trials.Row(i), Members.Row(i), OneDifference.Of(sample.Row(0), 0, Members.Row(i), Members.Row(i)));
                }
            }

            Search.Evaluate(Trials, Members);
        }
    }
}
