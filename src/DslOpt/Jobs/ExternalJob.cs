using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Text;
using DslOpt.Jobs;

namespace DslOpt;

/// <summary>
/// Another program, for a <c>[Simulation]</c> to run. Each run has a fresh folder, and <c>{{Name}}</c> in a template, an argument, the
/// input or the environment stands for a value. Keep the job in a field, where a journal sees its files. All threads may share it.
/// </summary>
public sealed class ExternalJob
{
    private readonly JobProgram program;
    private readonly string[] arguments;
    private readonly (string Path, string Text)[] templates = [];
    private int failures;

    /// <summary>Names the program, which need not be installed until it is run.</summary>
    /// <param name="program">A name to find on the PATH, or a path from the current folder.</param>
    /// <param name="arguments">Each reaches the program as it is. No shell sees them.</param>
    public ExternalJob(string program, params string[] arguments)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(program);
        ArgumentNullException.ThrowIfNull(arguments);
        this.program = new(program);
        this.arguments = [.. arguments];
    }

    /// <summary>Files that each run gets under the same name, with the values filled in. They are read when the job is made.</summary>
    /// <exception cref="IOException">One cannot be read.</exception>
    public IReadOnlyList<string> Templates
    {
        get => Array.ConvertAll(templates, template => template.Path);
        init => templates = [.. value.Select(path => (Path.GetFullPath(path), File.ReadAllText(path, Placeholders.Bytes)))];
    }

    /// <summary>Files that each run gets as they are, such as a mesh.</summary>
    public IReadOnlyList<string> Files { get; init => field = [.. value.Select(path => Path.GetFullPath(path))]; } = [];

    /// <summary>What the program reads on its standard input.</summary>
    public string Input { get; init; } = "";

    /// <summary>Variables to set, beside those of this process.</summary>
    public IReadOnlyDictionary<string, string> Environment { get; init; } = new Dictionary<string, string>();

    /// <summary>The exit codes that mean success: only 0 by default.</summary>
    public IReadOnlyList<int> ExitCodes { get; init; } = [0];

    /// <summary>A run that takes longer is ended, with all that it started, and has failed.</summary>
    public TimeSpan? Timeout
    {
        get;
        init
        {
            Settings.RequirePositive($"{nameof(Timeout)} in seconds", value?.TotalSeconds ?? 1, int.MaxValue / 1000);
            field = value;
        }
    }

    /// <summary>So has one that prints more bytes than this to either stream: 1 GB by default.</summary>
    public long OutputLimit { get; init; } = 1L << 30;

    /// <summary>Where the runs' folders are made. When null, in the temporary folder, for their owner alone.</summary>
    public string? Folder { get; init; }

    /// <summary>How many failed runs keep their folders: the first 10 by default.</summary>
    public int KeptFailures { get; init; } = 10;

    /// <summary>Whether the program is there to be run.</summary>
    public bool IsInstalled => program.Find() is not null;

    internal string Name => program.Name;

    /// <summary>What the results depend on, other than files.</summary>
    internal IEnumerable<string> Texts =>
    [
        Name, .. arguments.Select(argument => IsFile(argument) ? Path.GetFileName(argument) : argument), Input,
        .. Environment.OrderBy(variable => variable.Key, StringComparer.Ordinal).Select(variable => $"{variable.Key}={variable.Value}"),
        .. ExitCodes.Select(code => Settings.Show(code)),
    ];

    /// <summary>The files that the results depend on. An argument with a full path counts, since it is often the real program.</summary>
    internal IEnumerable<(string Name, Func<Stream> Open)> InputFiles =>
    [
        .. templates.Select(template => Opened(template.Path, () => new MemoryStream(Placeholders.Bytes.GetBytes(template.Text)))),
        .. Files.Concat(arguments.Where(IsFile)).Select(path => Opened(path, () => File.OpenRead(path))),
    ];

    internal string? ProgramFile => program.Find();

    /// <summary>Runs the program to its end. Disposing of the result deletes its folder, unless the run or a reading has failed.</summary>
    /// <param name="values">As in <c>new { Width, Load = 2 * Force }</c>, or a dictionary with their names as keys.</param>
    /// <param name="cancellationToken">Ends the program and all that it started.</param>
    /// <exception cref="ExternalJobException">The program failed or took too long.</exception>
    /// <exception cref="ArgumentException">A placeholder has no value, or a value has no placeholder or cannot be written.</exception>
    /// <exception cref="FileNotFoundException">The program is not installed.</exception>
    public JobRun Run<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(
        T values, CancellationToken cancellationToken = default)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(values);
        cancellationToken.ThrowIfCancellationRequested();
        var start = new ProcessStartInfo(program.Require());
        var placeholders = Placeholders.Of(values);
        Array.ForEach(arguments, argument => start.ArgumentList.Add(placeholders.Fill(argument, "an argument")));
        foreach (var (name, value) in Environment)
        {
            start.Environment[name] = placeholders.Fill(value, $"the environment variable {name}");
        }

        var input = Encoding.UTF8.GetBytes(placeholders.Fill(Input, nameof(Input)));
        var files = Array.ConvertAll(templates, template => (template.Path, placeholders.FillFile(template.Text, template.Path)));
        placeholders.RequireAllUsed();
        var run = new JobRun(this);
        try
        {
            Furnish(start.WorkingDirectory = run.Folder, files);
            run.Execute(start, input, cancellationToken);
            return run;
        }
        catch
        {
            run.Dispose();
            throw;
        }
    }

    internal bool KeepsOneMoreFailure() => Interlocked.Increment(ref failures) <= KeptFailures;

    private static bool IsFile(string argument) => Path.IsPathFullyQualified(argument) && File.Exists(argument);

    private static (string, Func<Stream>) Opened(string path, Func<Stream> open) => (Path.GetFileName(path), open);

    private void Furnish(string folder, (string Path, byte[] Content)[] filled)
    {
        var names = Templates.Concat(Files).Select(path => Path.GetFileName(path)).Concat([JobRun.OutputFile, JobRun.ErrorFile]);
        if (names.GroupBy(name => name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new ArgumentException($"The folder of {Name} would get two files named {twice.Key}. Rename one.");
        }

        foreach (var (path, content) in filled)
        {
            File.WriteAllBytes(Path.Combine(folder, Path.GetFileName(path)), content);
        }

        foreach (var path in Files)
        {
            File.Copy(path, Path.Combine(folder, Path.GetFileName(path)));
        }
    }
}
