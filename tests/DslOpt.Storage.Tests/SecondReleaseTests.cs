using System.Text;
using DslOpt.Algorithms;
using DslOpt.Studies;

namespace DslOpt.Storage.Tests;

/// <summary>
/// Stored/release-0.2.db is a journal as that release wrote it, with a text in the clear and nothing on libraries or on the code of
/// algorithms. It must never be made again. The class below is part of the sample.
/// </summary>
public partial class SecondReleaseTests : Scratch
{
    private const string Secret = "KEY-4711-SECRET";

    public SecondReleaseTests() => File.Copy(Path.Combine(AppContext.BaseDirectory, "Stored", "release-0.2.db"), FilePath);

    [Fact]
    public void ItsEvaluationsAndRunsAreReplayedEachTime()
    {
        for (var time = 0; time < 2; time++)
        {
            var journal = new SqliteJournal(FilePath);

            Assert.Equal(2.5, Solve(new(), journal).Objective, 1e-12);
            Assert.Equal(Query("SELECT objective FROM runs"), Assert.Single(RunStudy(journal).Runs).Objective);
            Assert.Equal(3, journal.Reused);
        }
    }

    [Fact]
    public void ItStillRefusesAnotherTextAndShowsNeither()
    {
        var message = Refusal(() => Solve(new() { Licence = "KEY-0815" }, new SqliteJournal(FilePath)));

        Assert.Contains("parameter Licence differs", message);
        Assert.DoesNotContain("KEY", message);
    }

    [Fact]
    public void ResumingTakesEveryTextOutOfItAndAddsTheLibraries()
    {
        Assert.Contains(Secret, Encoding.Latin1.GetString(File.ReadAllBytes(FilePath)));
        Solve(new(), new SqliteJournal(FilePath));

        Assert.DoesNotContain(Secret, Encoding.Latin1.GetString(File.ReadAllBytes(FilePath)));
        Assert.Equal(1L, Query("SELECT count(*) FROM models WHERE fact = 'library MathNet.Numerics'"));
    }

    private static Result<Valve> Solve(Valve valve, Journal journal) =>
        valve.Solve(Plain with { Journal = journal, Start = [new Valve { Lift = 3 }, new Valve { Lift = 2 }], MaxEvaluations = 2 });

    private static StudyResult RunStudy(Journal journal) => new Study
    {
        Algorithms = [new De { PopulationSize = 5 }],
        Problems = [new Valve().AsProblem()],
        Runs = 1,
        MaxEvaluations = 20,
        Journal = journal,
    }.Run();

    [Problem]
    private sealed partial class Valve
    {
        private readonly System.Collections.Concurrent.ConcurrentDictionary<string, double> outputs = new();

        public string Licence { get; init; } = Secret;

        [Variable(1, 4)] public double Lift { get; set; }

        [Objective] public double Loss => outputs["loss"];

        [Simulation]
        public void Run()
        {
            Thread.SpinWait(0);
            outputs["loss"] = MathNet.Numerics.SpecialFunctions.Gamma(Lift) + (Licence.Length / 10.0);
        }
    }
}
