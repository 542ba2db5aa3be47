namespace DslOpt.Cluster;

/// <summary>The periods that clients and workers both count on.</summary>
internal static class Timing
{
    /// <summary>A call returns after this long even if its work goes on, so no timeout has to outlast a simulation.</summary>
    public static readonly TimeSpan Poll = TimeSpan.FromSeconds(2);

    /// <summary>How often a client reads the list of workers.</summary>
    public static readonly TimeSpan Refresh = TimeSpan.FromSeconds(1);
}
