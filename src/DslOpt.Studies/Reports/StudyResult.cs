namespace DslOpt.Studies;

/// <summary>A study's runs with their statistics.</summary>
public sealed class StudyResult : Report
{
    private readonly Dictionary<(string Algorithm, string Problem), Summary> cells;

    /// <summary>The statistics of runs made anywhere. A cell may have any number of runs, or none.</summary>
    /// <exception cref="ArgumentException">A run has no names, or the runs of one problem differ in their goal or optimum.</exception>
    public StudyResult(IEnumerable<StudyRun> runs)
        : this(runs, planned: 0)
    {
    }

    internal StudyResult(IEnumerable<StudyRun> runs, int planned)
    {
        ArgumentNullException.ThrowIfNull(runs);
        Runs = [.. runs];
        if (Runs.Any(run => run is not { Algorithm: not null, Problem: not null }))
        {
            throw new ArgumentException("Every run needs the name of its algorithm and of its problem.");
        }

        var firsts = new Dictionary<string, StudyRun>();
        foreach (var run in Runs.Where(run => !firsts.TryAdd(run.Problem, run)))
        {
            if (firsts[run.Problem] is var first && !(first.Goal, first.Optimum).Equals((run.Goal, run.Optimum)))
            {
                throw new ArgumentException($"The runs of '{run.Problem}' differ in their Goal or Optimum, so they cannot be compared.");
            }
        }

        Planned = Math.Max(planned, Runs.Count);
        (Algorithms, Problems) = ([.. Runs.Select(run => run.Algorithm).Distinct()], [.. Runs.Select(run => run.Problem).Distinct()]);
        Summaries = [.. Runs.GroupBy(run => (run.Algorithm, run.Problem)).Select(cell => new Summary([.. cell]))];
        cells = Summaries.ToDictionary(cell => (cell.Algorithm, cell.Problem));
        Rows = [.. Summaries.GroupBy(cell => cell.Problem).Select(row => row.ToArray())];
        foreach (var row in Rows)
        {
            Summary.Level(row);
        }

        Summary[][] complete = [.. Rows.Where(row => row.Length == Algorithms.Count)
            .Select(row => Algorithms.Select(algorithm => this[algorithm, row[0].Problem]).ToArray())];
        if (complete.Length > 0 && Algorithms.Count > 1)
        {
            (Friedman, Standings) = Standing.Rank(complete);
        }
    }

    /// <summary>Every run that finished, in an order that does not depend on the threads.</summary>
    public IReadOnlyList<StudyRun> Runs { get; }

    /// <summary>False if the study was cancelled before its last run.</summary>
    public bool IsComplete => Runs.Count == Planned;

    /// <summary>The algorithms' names, in the order in which they first appear.</summary>
    public IReadOnlyList<string> Algorithms { get; }

    /// <summary>The problems' names, in the order in which they first appear.</summary>
    public IReadOnlyList<string> Problems { get; }

    /// <summary>One for each algorithm on each problem that it ran.</summary>
    public IReadOnlyList<Summary> Summaries { get; }

    /// <summary>The algorithms, best first. Empty unless two or more have all run the same problem.</summary>
    public IReadOnlyList<Standing> Standings { get; } = [];

    /// <summary>The test behind <see cref="Standings"/>, with its columns in the order of <see cref="Algorithms"/>.</summary>
    public FriedmanResult? Friedman { get; }

    internal int Planned { get; }

    /// <summary>Each problem's summaries.</summary>
    internal IReadOnlyList<Summary[]> Rows { get; }

    /// <summary>One algorithm's runs on one problem.</summary>
    /// <exception cref="KeyNotFoundException">There are none.</exception>
    public Summary this[string algorithm, string problem] =>
        Find(algorithm, problem) ?? throw new KeyNotFoundException($"There are no runs of '{algorithm}' on '{problem}'.");

    /// <summary>Writes a row per run. A name that a spreadsheet would take for a formula gets an apostrophe in front.</summary>
    public void WriteCsv(TextWriter writer) => RunsCsv.Write(Runs, writer ?? throw new ArgumentNullException(nameof(writer)));

    /// <inheritdoc/>
    public override string ToHtml() => StudyPage.Of(this);

    internal Summary? Find(string algorithm, string problem) => cells.GetValueOrDefault((algorithm, problem));

    internal override IEnumerable<Table> Tables() => StudyTables.Overview(this).Concat(Rows.Select(StudyTables.Details).OfType<Table>());
}
