namespace DslOpt.Proving;

/// <summary>Runs a costly step every time while it pays, and ever more rarely while it does not.</summary>
/// <param name="mostShare">The most of all the work that it may take.</param>
internal sealed class BackOff(double mostShare)
{
    private const double LongestPause = 200;
    private const double Growth = 1.5;
    private const double Recovery = 0.4;

    private double pause = 1;
    private int waited;
    private long spent;

    public bool IsDue(long allSteps) => ++waited >= (int)pause && spent <= mostShare * allSteps;

    public void Report(bool hasPaid, long steps)
    {
        spent += steps;
        waited = 0;
        pause = Math.Clamp(pause * (hasPaid ? Recovery : Growth), Recovery, LongestPause);
    }
}
