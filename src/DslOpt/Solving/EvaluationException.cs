namespace DslOpt;

/// <summary>A problem's own code threw. <see cref="Exception.InnerException"/> is what it threw.</summary>
public sealed class EvaluationException : Exception
{
    internal EvaluationException(string message, Exception cause, IProblem design, Result? bestSoFar)
        : base(message, cause) => (Design, BestSoFar) = (design, bestSoFar);

    /// <summary>A copy of the instance with the variables that caused it.</summary>
    public IProblem Design { get; }

    /// <summary>The result up to then, or null if no evaluation had succeeded.</summary>
    public Result? BestSoFar { get; }
}
