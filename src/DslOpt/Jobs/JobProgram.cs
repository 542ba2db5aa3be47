namespace DslOpt.Jobs;

/// <summary>Finds a program's file, so that the one that is run is the one that a journal knows.</summary>
internal sealed class JobProgram
{
    private const UnixFileMode Executable = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    private readonly string given;

    public JobProgram(string program)
    {
        if (Path.GetExtension(program.TrimEnd(' ', '.')).ToUpperInvariant() is ".BAT" or ".CMD")
        {
            throw new ArgumentException(
                $"{program} is a batch file, so a shell would read its arguments as commands. Name the program that it starts.");
        }

        Name = Path.GetFileName(program);
        given = program == Name ? program : Path.GetFullPath(program);
    }

    public string Name { get; }

    /// <summary>Its full path, or null.</summary>
    public string? Find()
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        var places = given == Name ? folders.Select(folder => Path.GetFullPath(Path.Combine(folder, Name))) : [given];
        return OperatingSystem.IsWindows()
            ? places.SelectMany(place => new[] { place + ".exe", place }).FirstOrDefault(File.Exists)
            : places.FirstOrDefault(IsExecutable);
    }

    public string Require() => Find() ?? throw new FileNotFoundException(
        given == Name ? $"The program {Name} is not on the PATH. Install it, or give its path, as in ./{Name}."
        : File.Exists(given) ? $"The program {given} may not be executed. Give it that permission, or name its interpreter first."
        : $"There is no program at {given}.",
        given);

    private static bool IsExecutable(string path) =>
        !OperatingSystem.IsWindows() && File.Exists(path) && (File.GetUnixFileMode(path) & Executable) != 0;
}
