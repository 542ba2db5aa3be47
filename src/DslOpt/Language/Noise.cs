using DslOpt.Algorithms;

namespace DslOpt;

/// <summary>
/// Random numbers for a <c>[Problem(Noisy = true)]</c>. During a run they follow from its seed and the number of the
/// evaluation, so the run repeats exactly on any number of threads. Outside a run they are unseeded.
/// </summary>
public static class Noise
{
    private static readonly AsyncLocal<Stream?> Current = new();

    /// <summary>A uniform number in [0, 1).</summary>
    public static double NextDouble() =>
        Current.Value is { } stream ? (RandomSource.SplitMix(ref stream.State) >> 11) * RandomSource.UnitStep : Random.Shared.NextDouble();

    internal static void Begin(ulong key) => Current.Value = new Stream { State = key };

    internal static void End() => Current.Value = null;

    private sealed class Stream
    {
        public ulong State;
    }
}
