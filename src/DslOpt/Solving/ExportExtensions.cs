using System.Text;
using DslOpt.Exporting;
using DslOpt.Local;

namespace DslOpt;

/// <summary>Hands a model to other solvers, such as SCIP, Gurobi, BARON or Ipopt.</summary>
public static class ExportExtensions
{
    /// <inheritdoc cref="Export(Problem, string)"/>
    public static void Export(this IProblem design, string path) => design.AsProblem().Export(path);

    /// <summary>
    /// Writes the model in AMPL's text format, with the instance's values as the start, or a linear one as MPS. The names of the
    /// variables and of the constraints go beside it, in a <c>.col</c> and a <c>.row</c> file. Existing files are replaced once all
    /// three are written.
    /// </summary>
    /// <exception cref="ArgumentException">The path ends in neither <c>.nl</c> nor <c>.mps</c>.</exception>
    /// <exception cref="NotSupportedException">Some members cannot be exported. The message names each, with the reason.</exception>
    /// <exception cref="IOException">A file could not be written.</exception>
    public static void Export(this Problem problem, string path)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        var isMps = path.EndsWith(".mps", StringComparison.OrdinalIgnoreCase);
        if (!isMps && !path.EndsWith(".nl", StringComparison.OrdinalIgnoreCase))
        {
            throw new ArgumentException($"The path to export to is '{path}'; it must end in .nl or .mps.");
        }

        if (problem.Snapshot.Declared.NeedOfExperiments is { } need)
        {
            throw new NotSupportedException(need);
        }

        var model = Translate(problem);
        IModelWriter writer = isMps ? new MpsWriter(model) : new NlWriter(model);
        WriteAll(
            (Path.ChangeExtension(path, ".col"), text => WriteLines(text, writer.ColumnNames)),
            (Path.ChangeExtension(path, ".row"), text => WriteLines(text, writer.RowNames)),
            (path, writer.Write));
    }

    private static ExportedModel Translate(Problem problem)
    {
        var recorded = problem.Snapshot.Recorded;
        try
        {
            return string.Join("; ", ExportedModel.Obstacles(problem.Model, recorded)) is { Length: > 0 } obstacles
                ? throw new NotSupportedException(obstacles)
                : ExportedModel.Of(problem.Model, recorded!, FixedStarts.OwnValues(problem.Snapshot));
        }
        catch (NotSupportedException cause)
        {
            throw new NotSupportedException($"{problem.Name} cannot be exported: {cause.Message}.", cause);
        }
    }

    private static void WriteLines(TextWriter text, IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            text.WriteLine(line);
        }
    }

    private static void WriteAll(params (string Path, Action<TextWriter> Write)[] files)
    {
        Array.ForEach(files, file => FileKind.Export.RequireAt(file.Path));
        var suffix = "." + Path.GetRandomFileName();
        try
        {
            foreach (var (path, write) in files)
            {
                using var text = new StreamWriter(path + suffix, append: false, new UTF8Encoding(false)) { NewLine = "\n" };
                write(text);
            }

            Array.ForEach(files, file => File.Move(file.Path + suffix, file.Path, overwrite: true));
        }
        finally
        {
            foreach (var draft in files.Select(file => file.Path + suffix).Where(File.Exists))
            {
                File.Delete(draft);
            }
        }
    }
}
