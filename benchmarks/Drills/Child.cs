using System.Collections.Concurrent;
using System.Diagnostics;

namespace Drills;

/// <summary>This program in another process.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process process;

    public Child(params string[] arguments)
    {
        process = Process.Start(new ProcessStartInfo(
            "dotnet", [typeof(Child).Assembly.Location, "drills", .. arguments])
        { RedirectStandardOutput = true, RedirectStandardInput = true })!;
        process.OutputDataReceived += (_, line) => Lines.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
    }

    public ConcurrentQueue<string> Lines { get; } = new();

    public List<string> Designs => [.. Lines.Where(line => line.StartsWith(Slab.Started, StringComparison.Ordinal))];

    public bool HasExited => process.HasExited;

    public TimeSpan ProcessorTime => Process.GetProcessById(process.Id).TotalProcessorTime;

    public void Wait() => process.WaitForExit();

    /// <summary>With SIGKILL.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}

internal static class Drill
{
    public static void Require(bool holds, string claim)
    {
        Console.WriteLine($"{(holds ? "ok" : "FAILED")}: {claim}");
        Environment.ExitCode = holds ? Environment.ExitCode : 1;
    }

    public static void Until(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(2))
        {
            if (clock.Elapsed > TimeSpan.FromMinutes(2))
            {
                throw new TimeoutException("The drill is stuck.");
            }
        }
    }
}
