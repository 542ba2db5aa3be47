using DslOpt.Algorithms;
using DslOpt.Studies;

namespace DslOpt.Storage.Tests;

/// <summary>
/// Stored/format-1.db is a journal as the first release wrote it. It must never be made again: if this fails, users' files no longer
/// resume. The class below is part of the sample.
/// </summary>
public partial class StoredFormatTests : Scratch
{
    private static readonly Plate[] Designs = [new() { Width = 1.5, Finish = Finish.Painted }, new() { Width = 0.5 }, new() { Width = 4 }];

    public StoredFormatTests() => File.Copy(Path.Combine(AppContext.BaseDirectory, "Stored", "format-1.db"), FilePath);

    [Fact]
    public void TheEvaluationsOfFormatOneAreReplayed()
    {
        var journal = new SqliteJournal(FilePath);
        var result = Solve(journal);

        Assert.Equal((3, 1.5 * 2.5, 1), (journal.Reused, result.Objective, result.FailedEvaluations));
        Assert.Equal("FormatException at Width = 4, Finish = Bare: too wide", result.FailureCauses[0]);
        Assert.Equal("Painted", Query("SELECT Finish FROM evaluations WHERE feasible"));
    }

    [Fact]
    public void TheRunsOfFormatOneAreRead()
    {
        var journal = new SqliteJournal(FilePath);
        var run = Assert.Single(RunStudy(journal).Runs);

        Assert.Equal((1, 40), (journal.Reused, run.Evaluations));
        Assert.Equal(Query("SELECT objective FROM runs"), run.Objective);
        Assert.Equal((run.Objective, run.Objective), (run.Convergence[^1].Value, run.Design[0] * (2 + (run.Design[1] / 2))));
    }

    [Fact]
    public void AnOldFileStillRefusesAChangedParameterAndGainsTheFactsThatItLacked()
    {
        Assert.Contains("parameter Prices", Refusal(() => new Plate { Prices = [2, 3] }.Solve(Journalled)));
        Assert.Equal(0L, Query("SELECT count(*) FROM models WHERE fact = 'further code of Quote'"));
        Solve(new SqliteJournal(FilePath));
        Assert.Equal(1L, Query("SELECT count(*) FROM models WHERE fact = 'further code of Quote'"));
    }

    /// <summary>
    /// Facts may be added, but none may change. It leaves that file beside the test assembly, to become the sample of a new format.
    /// </summary>
    [Fact]
    public void AFileWrittenNowHasTheSameTablesAndFacts()
    {
        const string Shape = "SELECT (SELECT group_concat(sql) FROM sqlite_schema) || "
            + "(SELECT group_concat(owner || fact || value) FROM models WHERE fact <> 'edition' AND fact NOT LIKE 'further code of %')";
        var (stored, journal) = (Query(Shape), new SqliteJournal(FilePath));
        File.Delete(FilePath);
        Solve(journal);
        RunStudy(journal);
        File.Copy(FilePath, Path.Combine(AppContext.BaseDirectory, "format-now.db"), overwrite: true);

        Assert.Equal(stored, Query(Shape));
    }

    private static Result<Plate> Solve(Journal journal) =>
        new Plate().Solve(Plain with { Journal = journal, Start = Designs, MaxEvaluations = 3, CountFailuresAsInfeasible = true });

    private static StudyResult RunStudy(Journal journal) => new Study
    {
        Algorithms = [new De { PopulationSize = 5 }],
        Problems = [new Plate().AsProblem()],
        Runs = 1,
        MaxEvaluations = 40,
        CountFailuresAsInfeasible = true,
        Journal = journal,
    }.Run();

    [Problem]
    private sealed partial class Plate
    {
        private const double Widest = 3.5;

        public double[] Prices { get; init; } = [2, 2.5];

        public Supplier Supplier { get; init; } = new("Acme", [1, 2]);

        [Variable(0, 4)] public double Width { get; set; }
        [Variable] public Finish Finish { get; set; }

        public double Price { get; private set; }

        [Objective] public double Cost => Price;
        [Constraint] public bool WideEnough => Width >= 1 && Width <= 3;
        [Constraint(AtMost = 9)] public double[] Stock => [Width, Supplier.Sizes.Count];

        [Simulation]
        public void Quote() => Price = Width > Widest ? throw new FormatException("too wide") : Width * Prices[(int)Finish];
    }

    private sealed record Supplier(string Name, List<int> Sizes);
}
