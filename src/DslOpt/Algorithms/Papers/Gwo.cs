using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>Mirjalili, Mirjalili and Lewis, "Grey Wolf Optimizer". Its steps depend on where the origin lies.</summary>
public sealed record Gwo : Algorithm
{
    private const int Leaders = 3;

    /// <summary>The pack size of the MMKE and MTV-WOA papers.</summary>
    public static Gwo Published => new() { PopulationSize = 100 };

    /// <inheritdoc/>
    public override string Name => "gwo";

    /// <summary>The number of wolves, at least 3.</summary>
    public int PopulationSize { get; init; } = 30;

    /// <inheritdoc/>
    protected internal override void Validate() => Limits.RequirePopulation(PopulationSize, Leaders);

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        Population pack =
            search.Start(PopulationSize), moved = search.CreatePopulation(PopulationSize), leaders = search.CreatePopulation(Leaders);
        var draws = new UniformPairs(search.Random, Leaders * pack.Blocks);
        leaders.Count = 0;
        for (; search.IsRunning; (pack, moved) = (moved, pack))
        {
            search.Promote(pack, leaders);
            Hunt(2 * (1 - search.Progress), pack, moved, leaders, draws);
            search.Evaluate(moved, pack);
        }
    }

    /// <summary>Each wolf goes to the mean of the places that α, β and δ point it to.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Hunt(double reach, Population pack, Population moved, Population leaders, UniformPairs draws)
    {
        Row alpha = leaders.Row(0), beta = leaders.Row(1), delta = leaders.Row(2);
        var a = Vector256.Create(reach);
        for (var i = 0; i < pack.Count; i++)
        {
            draws.Draw();
            Row x = pack.Row(i), y = moved.Row(i);
            for (nint j = 0, k = 0; j < pack.Blocks; j++, k += Leaders)
            {
                y[j] = (Follow(alpha[j], x[j], a, draws[k]) + Follow(beta[j], x[j], a, draws[k + 1])
                    + Follow(delta[j], x[j], a, draws[k + 2])) * (1.0 / Leaders);
            }
        }
    }

    /// <summary>leader − A·|C·leader − x|, with A in [−a, a] and C in [0, 2].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Follow(
        Vector256<double> leader, Vector256<double> x, Vector256<double> a, (Vector256<double> First, Vector256<double> Second) r) =>
        leader - ((((a + a) * r.First) - a) * Vector256.Abs(((r.Second + r.Second) * leader) - x));
}
