namespace DslOpt.Proving;

/// <summary>Runs a costly step every time while it pays, and ever more rarely while it does not.</summary>
internal sealed class Habit
{
    private const double LongestPause = 200;
    private const double Growth = 1.5;
    private const double Recovery = 0.4;

    private double pause = 1;
    private int waited;

    public bool IsDue() => ++waited >= (int)pause;

    public void Report(bool hasPaid)
    {
        waited = 0;
        pause = Math.Clamp(pause * (hasPaid ? Recovery : Growth), Recovery, LongestPause);
    }
}
