namespace DslOpt.Graphs;

/// <summary>The ways in which a solver gains by misjudging a value. One that is only pushed down may be overstated without harm.</summary>
[Flags]
internal enum Push : byte
{
    None = 0,
    Down = 1,
    Up = 2,
    Both = Down | Up,
}

internal static class PushExtensions
{
    /// <summary>The push on a value whose multiple is pushed.</summary>
    public static Push Times(this Push push, double factor) => factor >= 0 || push is Push.Both or Push.None ? push : Push.Both ^ push;
}
