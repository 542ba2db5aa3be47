using System.Diagnostics;
using DslOpt.Jobs;

namespace DslOpt;

/// <summary>A finished run of an <see cref="ExternalJob"/>: what it printed, and the files in its folder.</summary>
public sealed class JobRun : IDisposable
{
    internal const string OutputFile = "stdout.log", ErrorFile = "stderr.log";

    private const int BufferBytes = 1 << 16;

    /// <summary>How long to wait for the end of a stream that a child outside the tree may hold open.</summary>
    private static readonly TimeSpan LastOutput = TimeSpan.FromSeconds(5);

    /// <summary>How long the caller's own handler of Ctrl+C may take to cancel the token, so that no failure is stored.</summary>
    private static readonly TimeSpan CancellingTime = TimeSpan.FromSeconds(1);

    private readonly ExternalJob job;
    private int? exitCode;
    private bool? isKept;

    internal JobRun(ExternalJob job)
    {
        this.job = job;
        Folder = job.Folder is null
            ? Directory.CreateTempSubdirectory("dslopt-job-").FullName
            : Directory.CreateDirectory(Path.Combine(job.Folder, $"job-{Guid.NewGuid():N}")).FullName;
    }

    /// <summary>The folder that the program ran in.</summary>
    public string Folder { get; }

    /// <summary>One of the job's <see cref="ExternalJob.ExitCodes"/>.</summary>
    public int ExitCode => exitCode.GetValueOrDefault();

    /// <summary>What it printed to its standard output.</summary>
    public JobText Output => new(Path.Combine(Folder, OutputFile), "its output", Failure);

    /// <summary>What it printed to its standard error.</summary>
    public JobText Errors => new(Path.Combine(Folder, ErrorFile), "its error output", Failure);

    /// <summary>A file that it wrote, by its path from <see cref="Folder"/>.</summary>
    /// <exception cref="ExternalJobException">There is no such file.</exception>
    public JobText File(string name) => Path.Combine(Folder, name) is var path && System.IO.File.Exists(path)
        ? new(path, name, Failure)
        : throw Failure($"it wrote no file {name}");

    /// <summary>Makes this run a failed one, for a check of your own. Throw what it returns.</summary>
    /// <param name="reason">As in "it did not converge".</param>
    public ExternalJobException Failure(string reason)
    {
        isKept ??= job.KeepsOneMoreFailure();
        var code = exitCode is { } own ? $" with exit code {Settings.Show(own)}" : "";
        var folder = isKept.Value
            ? $"Its folder is kept: {Folder}"
            : $"Its folder is not kept, since {nameof(job.KeptFailures)} is {Settings.Show(job.KeptFailures)}.";
        var message = $"{job.Name} failed{code}: {reason}. {folder}{Output.Ending()}{Errors.Ending()}";
        return new(message, exitCode, isKept.Value ? Folder : null);
    }

    /// <summary>Deletes the folder, unless it is kept for a failure.</summary>
    public void Dispose()
    {
        try
        {
            if (isKept != true)
            {
                Directory.Delete(Folder, recursive: true);
            }
        }
        catch (Exception held) when (held is IOException or UnauthorizedAccessException)
        {
            // A file that is locked or read-only must not cost the evaluation.
        }
    }

    internal void Execute(ProcessStartInfo start, byte[] input, CancellationToken cancellationToken)
    {
        using var tree = new ProcessTree(start);
        var streams = tree.Start();
        using var cancelling = cancellationToken.Register(tree.Kill);
        _ = OnOwnThread(() => Feed(streams.Input, input));
        Task<string?>[] savers =
            [OnOwnThread(() => Save(streams.Output, OutputFile, tree)), OnOwnThread(() => Save(streams.Errors, ErrorFile, tree))];
        var code = tree.Wait(job.Timeout);
        tree.Kill();
        if (tree.WasInterrupted)
        {
            cancellationToken.WaitHandle.WaitOne(CancellingTime);
            throw new OperationCanceledException($"{job.Name} was ended by a signal to this process.", cancellationToken);
        }

        cancellationToken.ThrowIfCancellationRequested();
        Task.WaitAll(savers, (int)LastOutput.TotalMilliseconds, cancellationToken);
        if (savers.Where(saver => saver.IsCompleted).Select(saver => saver.Result).FirstOrDefault(found => found is not null) is { } fault)
        {
            throw Failure(fault);
        }

        exitCode = code ?? throw Failure($"it was ended after its {nameof(job.Timeout)} of {job.Timeout}");
        if (!job.ExitCodes.Contains(code.Value))
        {
            throw Failure($"that is not among its {nameof(job.ExitCodes)}");
        }
    }

    /// <summary>Simulations that wait may hold all of the thread pool.</summary>
    private static Task<T> OnOwnThread<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <returns>Whether the program took all of it, which it need not.</returns>
    private static bool Feed(Stream pipe, byte[] input)
    {
        try
        {
            using (pipe)
            {
                pipe.Write(input);
            }

            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    /// <returns>Why the program had to be ended, or null.</returns>
    private string? Save(Stream pipe, string name, ProcessTree tree)
    {
        try
        {
            using var file = new FileStream(
                Path.Combine(Folder, name), FileMode.Create, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            var buffer = new byte[BufferBytes];
            for (int count; (count = pipe.Read(buffer)) > 0;)
            {
                file.Write(buffer, 0, count);
                if (file.Position > job.OutputLimit)
                {
                    tree.Kill();
                    return $"it printed more than its {nameof(job.OutputLimit)} of {Settings.Show(job.OutputLimit)} bytes";
                }
            }

            return null;
        }
        catch (IOException error)
        {
            tree.Kill();
            return $"its output could not be saved: {error.Message.TrimEnd('.')}";
        }
        finally
        {
            pipe.Dispose();
        }
    }
}
