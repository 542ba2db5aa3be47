using System.Diagnostics;
using System.Runtime.InteropServices;

namespace DslOpt.Jobs;

/// <summary>
/// A running program and all that it starts. On Linux they are a process group, which still holds a child whose parent has ended.
/// </summary>
internal sealed partial class ProcessTree : IDisposable
{
    private const int SigKill = 9;

    /// <summary>A group of its own does not get the terminal's signals, so they are passed on.</summary>
    private static readonly PosixSignal[] Signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];

    private readonly Process process;
    private readonly PosixSignalRegistration[] registrations;
    private readonly object gate = new();
    private bool isRunning;

    /// <param name="start">With a full path, and the arguments as a list.</param>
    public ProcessTree(ProcessStartInfo start)
    {
        if (OperatingSystem.IsLinux())
        {
            // It becomes the program, in a new session.
            start.ArgumentList.Insert(0, start.FileName);
            start.FileName = new JobProgram("setsid").Require();
        }

        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = start.CreateNoWindow = true;
        process = new() { StartInfo = start };
        registrations = Array.ConvertAll(Signals, signal => PosixSignalRegistration.Create(signal, _ => Interrupt(null, EventArgs.Empty)));
        AppDomain.CurrentDomain.ProcessExit += Interrupt;
    }

    /// <summary>This process was told to end, or is ending.</summary>
    public bool WasInterrupted { get; private set; }

    public (Stream Input, Stream Output, Stream Errors) Start()
    {
        lock (gate)
        {
            isRunning = WasInterrupted ? throw new OperationCanceledException() : process.Start();
            return (process.StandardInput.BaseStream, process.StandardOutput.BaseStream, process.StandardError.BaseStream);
        }
    }

    /// <returns>The exit code, or null if the time ran out.</returns>
    public int? Wait(TimeSpan? timeout) => process.WaitForExit(timeout ?? Timeout.InfiniteTimeSpan) ? process.ExitCode : null;

    /// <summary>For any thread, at any time.</summary>
    public void Kill()
    {
        lock (gate)
        {
            if (!isRunning)
            {
                return;
            }

            isRunning = false;
            if (!process.HasExited)
            {
                process.Kill(entireProcessTree: true);
            }

            if (OperatingSystem.IsLinux())
            {
                // It fails if none is left.
                _ = Signal(-process.Id, SigKill);
            }
        }
    }

    public void Dispose()
    {
        Kill();
        AppDomain.CurrentDomain.ProcessExit -= Interrupt;
        Array.ForEach(registrations, registration => registration.Dispose());
        process.Dispose();
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Signal(int target, int signal);

    private void Interrupt(object? sender, EventArgs e)
    {
        WasInterrupted = true;
        Kill();
    }
}
