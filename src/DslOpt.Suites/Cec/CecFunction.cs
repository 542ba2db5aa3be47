using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace DslOpt.Suites.Cec;

/// <summary>One function with its data. It keeps no state, so threads can share it.</summary>
internal sealed class CecFunction(Recipe recipe, Placement[] placements)
{
    private const double WeightAtTheCentre = 1e99;

    private readonly Component[] components =
        [.. recipe.Ingredients.Zip(placements, (ingredient, placement) => new Component(ingredient, placement))];

    /// <summary>A hash of the data, so that a journal tells instances apart.</summary>
    public string Fingerprint
    {
        get
        {
            double[] data =
            [
                .. placements.SelectMany(placement => (placement.Matrix ?? []).SelectMany(row => row).Concat(placement.Shift)
                    .Concat((placement.Order ?? []).Select(place => (double)place))),
            ];
            return Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(data.AsSpan())));
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(ReadOnlySpan<double> x)
    {
        Unsafe.SkipInit(out Buffer moved);
        Unsafe.SkipInit(out Buffer rotated);
        if (components.Length == 1)
        {
            return components[0].Evaluate(x, ref moved[0], ref rotated[0], out _) + (100 * recipe.Number);
        }

        double weighted = 0, weights = 0, plain = 0;
        for (var c = 0; c < components.Length; c++)
        {
            var ingredient = recipe.Ingredients[c];
            var value = (ingredient.Lambda * components[c].Evaluate(x, ref moved[0], ref rotated[0], out var distance)) + (100 * c);
            var weight = distance == 0
                ? WeightAtTheCentre
                : Math.Exp(-distance / (2 * x.Length * ingredient.Sigma * ingredient.Sigma)) / Math.Sqrt(distance);
            (weighted, weights, plain) = (weighted + (weight * value), weights + weight, plain + value);
        }

        return (weights == 0 ? plain / components.Length : weighted / weights) + (100 * recipe.Number);
    }

    [InlineArray(Component.BufferLength)]
    private struct Buffer
    {
        private double first;
    }
}

[Problem(ThreadSafe = true)]
internal sealed partial class CecLandscape : Landscape
{
    public required CecFunction Function { get; init; }

    [Objective]
    public override double Value => Function.At(X);
}
