namespace DslOpt.Solvers.Tests;

internal static class Unreadable
{
    /// <summary>The value, by way of an effect, which makes its member a black box.</summary>
    public static double Pass(double value)
    {
        Thread.SpinWait(0);
        return value;
    }
}
