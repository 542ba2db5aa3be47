using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>Mirjalili and Lewis, "The Whale Optimization Algorithm". Its steps depend on where the origin lies.</summary>
public sealed record Woa : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "woa";

    /// <summary>The number of whales, at least 2.</summary>
    public int PopulationSize { get; init; } = 100;

    /// <summary>The shape of the logarithmic spiral (b), from 0 to 10.</summary>
    public double Spiral { get; init; } = 1;

    /// <summary>e^(bl)·cos(2πl).</summary>
    internal static double SpiralFactor(double b, double l) => Math.Exp(b * l) * double.CosPi(2 * l);

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        Limits.RequirePopulation(PopulationSize, 2);
        Settings.Require(nameof(Spiral), Spiral, 0, 10);
    }

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        Population whales =
            search.Start(PopulationSize), moved = search.CreatePopulation(PopulationSize), prey = search.CreatePopulation(1);
        prey.Count = 0;
        for (; search.IsRunning; (whales, moved) = (moved, whales))
        {
            search.Promote(whales, prey);
            Move(search.Random, search.Progress, whales, moved, prey.Row(0));
            search.Evaluate(moved, whales);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void Move(RandomSource random, double progress, Population whales, Population moved, Row prey)
    {
        var reach = 2 * (1 - progress);
        for (var i = 0; i < whales.Count; i++)
        {
            double a = random.NextDouble(-reach, reach), c = 2 * random.NextDouble(), p = random.NextDouble();
            if (p < 0.5 && Math.Abs(a) >= 1)
            {
                // Searching: a new whale for each coordinate, seen where it is now.
                var to = moved[i];
                for (var j = 0; j < to.Length; j++)
                {
                    var k = random.Next(whales.Count);
                    var other = (k < i ? moved : whales)[k][j];
                    to[j] = other - (a * Math.Abs((c * other) - whales[i][j]));
                }

                continue;
            }

            // Encircling, or else the spiral.
            var (step, scale) = p < 0.5 ? (-a, c) : (SpiralFactor(Spiral, random.NextDouble(-1 - progress, 1)), 1);
            Row x = whales.Row(i), y = moved.Row(i);
            for (nint j = 0; j < whales.Blocks; j++)
            {
                y[j] = prey[j] + (step * Vector256.Abs((scale * prey[j]) - x[j]));
            }
        }
    }
}
