using System.Runtime.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>Brest, Maučec and Bošković, "Single Objective Real-Parameter Optimization: Algorithm jSO".</summary>
public sealed record Jso : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "jso";

    /// <summary>The first population size, at least 4. When null, 25·√D·ln D, from 20 up to 2,000 or a fifth of the budget.</summary>
    public int? PopulationSize { get; init; }

    /// <inheritdoc/>
    protected internal override ConstraintHandling DefaultConstraintHandling => ConstraintHandling.Epsilon;

    /// <inheritdoc/>
    protected internal override BoundsHandling DefaultBoundsHandling => BoundsHandling.Midpoint;

    internal static double UsualSize(int dimension) => Math.Max(20, 25 * Math.Sqrt(dimension) * Math.Log(dimension));

    /// <inheritdoc/>
    protected internal override void Validate() => Limits.RequirePopulation(PopulationSize ?? Shade.LastSize, Shade.LastSize);

    /// <inheritdoc/>
    protected internal override void Run(Search search) =>
        new Rules(search, search.Start(PopulationSize ?? Shade.FirstSize(search, UsualSize(search.Dimension)))).Run();

    /// <summary>How jSO differs from L-SHADE.</summary>
    internal sealed class Rules(Search search, Population members)
        : Shade(search, members, cells: 5, firstF: 0.3, firstCR: 0.8, archiveShare: 1)
    {
        protected override double BestShare(double progress) => 0.25 * (1 - (progress / 2));

        protected override double Pull(double progress) => progress < 0.2 ? 0.7 : progress < 0.4 ? 0.8 : 1.2;

        protected override bool MayFollowItself(double progress) => progress >= 0.5;

        [MethodImpl(Jit.Kernel)]
        protected override void DrawParameters(double progress)
        {
            MemoryF[^1] = MemoryCR[^1] = 0.9;
            base.DrawParameters(progress);
            var (leastRate, greatestFactor) = (progress < 0.25 ? 0.7 : progress < 0.5 ? 0.6 : 0, progress < 0.6 ? 0.7 : 1);
            for (var i = 0; i < Members.Count; i++)
            {
                (Rates[i], Factors[i]) = (double.MaxNative(Rates[i], leastRate), double.MinNative(Factors[i], greatestFactor));
            }
        }

        protected override double Remember(double old, double mean) => (old + mean) / 2;
    }
}
