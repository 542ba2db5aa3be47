using System.Text;
using DslOpt.Evaluation;

namespace DslOpt.Storage;

/// <summary>
/// Stores each evaluation in a SQLite file as it finishes, or each run of a study, so that solving again with
/// the same file resumes. The file is open
/// only while a run uses it, and takes one run at a time; other programs may read it meanwhile.
/// </summary>
public sealed class SqliteJournal : Journal
{
    private long reused;

    /// <summary>Names the file. The first run creates it, with its folder.</summary>
    public SqliteJournal(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        Path = System.IO.Path.GetFullPath(path);
    }

    /// <summary>The file's full path.</summary>
    public string Path { get; }

    /// <summary>
    /// Vouches that the stored values still hold although the code, a bound, a limit or a parameter has changed. The file then
    /// belongs to the new model. Without it, a changed model is refused with a <see cref="JournalException"/>.
    /// </summary>
    public bool ReuseChangedModel { get; init; }

    /// <summary>How many evaluations, or runs of a study, were found in the file since this object was made.</summary>
    public long Reused => Interlocked.Read(ref reused);

    /// <summary>Lets a test fill the disk.</summary>
    internal int? MaxPages { get; init; }

    /// <summary>
    /// Writes a row per stored evaluation, or else per trial that is not withdrawn, with the named columns of the file. It works while
    /// a run is writing.
    /// </summary>
    /// <exception cref="JournalException">The file is missing, damaged, or not a journal of this format.</exception>
    public void ExportCsv(TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        using var file = JournalFile.OpenToRead(Path);
        file.Guard(() => CsvExport.Write(file, writer));
    }

    /// <summary>As <see cref="ExportCsv(TextWriter)"/>, to a UTF-8 file that is replaced only once the export is whole.</summary>
    public void ExportCsv(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        if (JournalFile.Resolve(path).Equals(JournalFile.Resolve(Path), StringComparison.OrdinalIgnoreCase))
        {
            throw new ArgumentException($"{path} is the journal itself; export to another file.");
        }

        if (JournalFile.IsDatabase(path))
        {
            throw new ArgumentException($"{path} is a journal or another database; export to another file.");
        }

        var draft = $"{path}.{Guid.NewGuid():N}.tmp";
        try
        {
            using (var writer = new StreamWriter(draft, append: false, new UTF8Encoding(false)))
            {
                ExportCsv(writer);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    internal override IJournalSession Open(Problem problem) => Open(file => new EvaluationLog(this, file, problem));

    internal override IRunLog OpenRuns(IReadOnlyList<Problem> problems) => Open(file => new RunLog(this, file, problems));

    internal override ITrialLog OpenTrials(Problem problem) => Open(file => new TrialLog(this, file, problem));

    internal void CountReuse() => Interlocked.Increment(ref reused);

    private T Open<T>(Func<JournalFile, T> start)
    {
        var file = JournalFile.OpenToWrite(Path, MaxPages);
        try
        {
            return file.Guard(() => start(file));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
