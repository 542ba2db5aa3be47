namespace DslOpt;

/// <summary>
/// An analysis has no answer for these numbers. While solving, the design is infeasible, and the result says how often and why.
/// </summary>
public sealed class AnalysisException : ArithmeticException
{
    /// <summary>Your own analysis may throw it too.</summary>
    /// <param name="message">Why there is no answer.</param>
    public AnalysisException(string message)
        : base(message)
    {
    }
}
