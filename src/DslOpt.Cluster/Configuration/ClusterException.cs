namespace DslOpt.Cluster;

/// <summary>No worker can do the work, or a worker cannot start. A journal keeps all that was finished, so running again resumes.</summary>
public sealed class ClusterException : IOException
{
    internal ClusterException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
