using System.Text.Json;
using System.Text.Json.Serialization;
using DslOpt.Algorithms;
using DslOpt.Studies;
using DslOpt.Suites;

namespace DslOpt.Storage.Tests;

public class StudyTests : Scratch
{
    private static readonly JsonSerializerOptions Json = new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    private static Study Small => new()
    {
        Algorithms = [new De { PopulationSize = 10 }, new Mmke { PopulationSize = 12 }],
        Problems = [new Classic(1, 3), new StudyProblem(new Bracket()) { Name = "'); DROP TABLE runs; --" }],
        Runs = 3,
        MaxEvaluations = 120,
        TrackSearch = true,
    };

    [Fact]
    public void ACancelledStudyResumesAndALargerOneReusesIt()
    {
        using var source = new CancellationTokenSource();
        var (second, third) = (new SqliteJournal(FilePath), new SqliteJournal(FilePath));
        (Small with { Journal = new SqliteJournal(FilePath), Threads = 1, Progress = new CancelAfter(5, source) }).Run(source.Token);

        Assert.Equal(Print(Small.Run()), Print((Small with { Journal = second }).Run()));
        var larger = Small with { Runs = 4, Algorithms = [.. Small.Algorithms, new De { PopulationSize = 11 }] };
        Assert.Equal(Print(larger.Run()), Print((larger with { Journal = third }).Run()));
        Assert.Equal((5, 12), (second.Reused, third.Reused));
        Assert.Equal(12L, Query("SELECT count(*) FROM runs WHERE variables = 5 AND feasible AND evaluations = 120"));
    }

    [Fact]
    public void AnotherBudgetOrDimensionIsAnotherRun()
    {
        var journal = new SqliteJournal(FilePath);
        var study = Small with { Journal = journal, Problems = [new StudyProblem(new Classic(1, 3)) { Name = "sphere" }] };
        study.Run();
        (study with { MaxEvaluations = 121 }).Run();
        (study with { Problems = [new StudyProblem(new Classic(1, 4)) { Name = "sphere" }] }).Run();

        Assert.Equal((0, 18L), (journal.Reused, Query("SELECT count(*) FROM runs")));
    }

    [Fact]
    public void AnAlgorithmWithOtherCodeMakesOtherRunsAndTheEarlierOnesStay()
    {
        long Reused(Algorithm algorithm)
        {
            var journal = new SqliteJournal(FilePath);
            (Small with { Journal = journal, Algorithms = [algorithm], Problems = [new Dish().AsProblem()] }).Run();
            return journal.Reused;
        }

        Assert.Equal([0, 0, 3], [Reused(new Scatter(Middle)), Reused(new Scatter(Corner)), Reused(new Scatter(Middle))]);
        Assert.Equal(6L, Query("SELECT count(*) FROM runs"));
    }

    [Fact]
    public void AChangedProblemOrADamagedRunIsRefused()
    {
        var study = Small with { Journal = new SqliteJournal(FilePath), Problems = [new Bracket().AsProblem()] };
        study.Run();

        Assert.Contains(
            "parameter Load is 3 here and 2 in the journal",
            Refusal(() => (study with { Problems = [new Bracket { Load = 3 }.AsProblem()] }).Run()));
        Query("UPDATE runs SET _data = replace(_data, '1', '2') WHERE id = 2");
        Assert.Contains("row 2 of runs", Refusal(() => study.Run()));
    }

    [Fact]
    public void ARunThatThrewIsTriedAgain()
    {
        var study = Small with { Journal = new SqliteJournal(FilePath) };

        Assert.All(
            (study with { Problems = [new Bracket { OnCall = _ => throw new IOException("no licence") }.AsProblem()] }).Run().Runs,
            run => Assert.NotNull(run.Failure));
        Assert.All((study with { Problems = [new Bracket().AsProblem()] }).Run().Runs, run => Assert.Null(run.Failure));
    }

    [Fact]
    public void EachTestFunctionIsAModelOfItsOwnAndStaysSoWhenSolved()
    {
        var problems = Enumerable.Range(1, 13).SelectMany(number => new Classic[] { new(number, 5), new(number, 5) { Shifted = true } })
            .Select(function => function.AsProblem()).ToList();
        var digests = problems.ConvertAll(problem => Evaluation.ModelIdentity.Of(problem.Snapshot).Digest);
        problems.ForEach(problem => problem.Solve(Plain));

        Assert.Distinct(digests);
        Assert.Equal(digests, problems.Select(problem => Evaluation.ModelIdentity.Of(problem.Snapshot).Digest));
    }

    private static string Print(StudyResult result) =>
        JsonSerializer.Serialize(result.Runs.Select(run => run with { Elapsed = default }), Json);

    private static double Middle(double lower, double upper) => (lower + upper) / 2;

    private static double Corner(double lower, double upper) => Math.Min(lower, upper);

    /// <summary>Its name and the text of its settings are the same whatever the function.</summary>
    private sealed record Scatter(Func<double, double, double> Place) : Algorithm
    {
        public override string Name => "scatter";

        protected internal override void Run(Search search)
        {
            Population members = search.Start(4), trials = search.CreatePopulation(4);
            while (search.IsRunning)
            {
                for (var i = 0; i < trials.Count; i++)
                {
                    trials[i].Fill(Place(search.Lower[0], search.Upper[0]) + search.Random.NextDouble());
                }

                search.Evaluate(trials, members);
            }
        }
    }

    private sealed class CancelAfter(int runs, CancellationTokenSource source) : IProgress<StudyProgress>
    {
        public void Report(StudyProgress value) => (value.Finished == runs ? source : null)?.Cancel();
    }
}
