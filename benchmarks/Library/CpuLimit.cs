namespace Library;

/// <summary>Limits the CPU time and not the clock's, so that a busy machine gives the same figures.</summary>
internal static class CpuLimit
{
    public static (Result Result, double Seconds) Solve(IProblem design, SolveOptions options, double seconds)
    {
        var start = Environment.CpuUsage.TotalTime;
        using var limit = new CancellationTokenSource();
        using var done = new ManualResetEventSlim();
        var watch = new Thread(() =>
        {
            while (!done.Wait(TimeSpan.FromMilliseconds(20)) && Spent() < seconds)
            {
            }

            limit.Cancel();
        });
        watch.Start();
        try
        {
            return (design.Solve(options, limit.Token), Spent());
        }
        finally
        {
            done.Set();
            watch.Join();
        }

        double Spent() => (Environment.CpuUsage.TotalTime - start).TotalSeconds;
    }
}
