using System.Text.Json;
using DslOpt.Algorithms;
using DslOpt.Suites;
using EngineeringDesign;

namespace DslOpt.Studies.Tests;

public class StudyTests
{
    private static readonly Study Small = new()
    {
        Algorithms = [new Mmke { PopulationSize = 20 }, new Pso()],
        Problems = [new Classic(7, 5), new Spring().AsProblem()],
        Runs = 4,
        MaxEvaluations = 2000,
    };

    private static IEnumerable<string> Print(StudyResult result) =>
        result.Runs.Select(run => JsonSerializer.Serialize(run with { Elapsed = default, Diversity = [], Producers = [] }));

    [Fact]
    public void TheRunsDoNotDependOnThreadsOrTracking()
    {
        var result = (Small with { Threads = 1 }).Run();

        Assert.Equal(Print(result), Print((Small with { Threads = 5, TrackSearch = true }).Run()));
        Assert.Equal((16, true), (result.Runs.Count, result.IsComplete));
        Assert.All(result.Runs, run => Assert.Equal(2000, run.Evaluations));
    }

    [Fact]
    public void EachRepeatHasASeedOfItsOwnThatRepeatsIt()
    {
        var runs = Small.Run()["pso", "Spring"].Runs;

        Assert.Equal(4, runs.DistinctBy(run => run.Seed).Count());
        Assert.Equal(
            runs[2].Objective, new Spring().Solve(new() { Algorithm = new Pso(), Seed = runs[2].Seed, MaxEvaluations = 2000 }).Objective);
        Assert.Empty(runs.Select(run => run.Seed).Intersect((Small with { Seed = 1 }).Plan().Select(request => request.Seed)));
    }

    [Fact]
    public void AKeyIsUniqueAndDoesNotDependOnTheRestOfTheStudy()
    {
        var keys = Small.Plan().Select(request => request.Key).ToHashSet();

        Assert.Equal(16, keys.Count);
        Assert.Subset(keys, (Small with { Algorithms = [new StudyAlgorithm(new Pso()) { Name = "swarm" }], Runs = 2 }).Plan()
            .Select(request => request.Key).ToHashSet());
        Assert.Empty(keys.Intersect((Small with { Algorithms = [new Pso { Inertia = 0.7 }] }).Plan().Select(request => request.Key)));
    }

    [Fact]
    public void AnUnboundedRunIsAFailureAndNoResult() => Assert.All(
        (Small with { Problems = [new Slope().AsProblem()], Algorithms = [new Auto()] }).Run().Runs,
        run => Assert.Contains("Cost improves without end as X rises", run.Failure));

    [Fact]
    public void ARunThatThrowsIsRecordedAndTheOthersGoOn()
    {
        var broken = new Hill { OnCall = _ => throw new FormatException("mesh") };
        var result = (Small with { Problems = [broken.AsProblem(), new Spring().AsProblem()] }).Run();

        Assert.All(result["pso", "Hill"].Runs, run => Assert.Contains("mesh", run.Failure));
        Assert.Equal((true, 0.0, 1.0), (result.IsComplete, result["pso", "Hill"].FeasibleRate, result["pso", "Spring"].FeasibleRate));
        Assert.Contains("There are 8 in all", result.ToHtml());
    }

    [Fact]
    public void CancellationKeepsOnlyWholeRuns()
    {
        using var source = new CancellationTokenSource();
        var (calls, heard) = (0, new List<(int, int)>());
        var hill = new Hill { OnCall = _ => (++calls == 7000 ? source : null)?.Cancel() };
        var study = Small with
        {
            Problems = [hill.AsProblem()],
            Threads = 1,
            Progress = new Listener(progress => heard.Add((progress.Finished, progress.Total))),
        };
        var result = study.Run(source.Token);

        Assert.Equal([(1, 8), (2, 8), (3, 8)], heard);
        Assert.Equal((3, false), (result.Runs.Count, result.IsComplete));
        Assert.Contains("cancelled after 3 of 8 runs", result.ToHtml());
        Assert.Contains("cancelled after 0 of 8 runs", study.Run(source.Token).ToHtml());
    }

    [Fact]
    public void EvaluationsToTargetIsTheFirstEvaluationWithinTheTolerance()
    {
        var seen = new List<double>();
        var hill = new StudyProblem(new Hill { OnCall = seen.Add }) { Optimum = 7, Tolerance = 1e-6 };
        var study = Small with { Algorithms = [new De()], Problems = [hill], Runs = 1, MaxEvaluations = 5000 };
        var cell = study.Run().Summaries[0];

        Assert.Equal(seen.FindIndex(x => Math.Abs(x - 2) <= 1e-3) + 1, cell.EvaluationsToTarget);
        Assert.Equal((0, 1), (cell.Mean, cell.SuccessRate));
        Assert.InRange((study with { StopAtTarget = true }).Run().Runs[0].Evaluations - cell.EvaluationsToTarget.Value, 0, 99);
        Assert.Equal(0, (study with { MaxEvaluations = 3 }).Run().Summaries[0].SuccessRate);
    }

    [Fact]
    public void ARunsRecordStaysSmallHoweverLongItIs()
    {
        var run = (Small with
        {
            Algorithms =
            [new Mmke()],
            Problems = [new Classic(1, 2)],
            Runs = 1,
            MaxEvaluations = 500_000,
            TrackSearch = true
        }).Run().Runs[0];

        Assert.InRange(run.Convergence.Count, 10, 150);
        Assert.Equal(run.Objective, run.Convergence[^1].Value);
        Assert.Equal(101, run.Diversity.Count);
        Assert.Equal([("MKE-TVP", 50), ("BTVP", 50), ("RTVP", 50)], run.Producers.Select(producer => (producer.Name, producer.Rate.Count)));
        Assert.Equal(500_000 - 100, run.Producers.Sum(producer => producer.Trials));
    }

    [Fact]
    public void DiversityIsTheMeanDistanceFromTheMedian()
    {
        var first = (Small with
        {
            Algorithms =
            [new De { PopulationSize = 1000 }],
            Problems = [new Classic(1, 10)],
            Runs = 1,
            TrackSearch = true
        }).Run().Runs[0].Diversity[0];
        var made = new StudyRun("a", "p", 0) { Diversity = [new(1, 2), new(2, 8), new(3, 2)] };

        // Uniform points on [-100, 100] are 50 from their median on average.
        Assert.Equal(50, first.Value, 1.0);
        Assert.Equal(0.5, made.ExplorationShare);
    }

    [Fact]
    public void NamesakesAreToldApartAndAProducerCanRunAlone()
    {
        var result = (Small with
        {
            Algorithms =
            [new Mmke(), new Mmke { OnlyProducer = MmkeProducer.BestHistory }],
            TrackSearch = true
        }).Run();

        Assert.Equal(["mmke", "mmke OnlyProducer=BestHistory"], result.Algorithms);
        Assert.Equal("BTVP", Assert.Single(result.Runs[1].Producers).Name);
    }

    [Fact]
    public void SweepsRunEachValue()
    {
        var sizes = Small.SweepSetting("PopulationSize", [10, 500], size => new De { PopulationSize = size });
        var dimensions = Small.SweepDimension([2, 20], dimension => [new Classic(1, dimension)]);

        Assert.True(sizes.Steps[0].Result["de", "Spring"].Mean < sizes.Steps[1].Result["de", "Spring"].Mean);
        Assert.Equal([2, 20], dimensions.Steps.Select(step => step.Result.Runs[0].Design.Count));
        Assert.Contains("| F1 Sphere | pso |", dimensions.ToMarkdown());
        Assert.Contains("<img", dimensions.ToHtml());
    }

    [Fact]
    public void TheOriginCheckTellsABiasedAlgorithmFromAFairOne()
    {
        var result = (Small with
        {
            Algorithms =
            [new KmaReleased(), new De { PopulationSize = 20 }],
            Runs = 6,
            MaxEvaluations = 1500
        }).CheckOriginBias(10);

        Assert.Equal([6, 0], result.Pairs.GroupBy(pair => pair.Centred.Algorithm).Select(pairs => pairs.Count(pair => pair.IsBiased)));
    }

    [Fact]
    public void BadSettingsAreRefusedBeforeTheFirstRun()
    {
        var calls = 0;
        var study = Small with { Problems = [new Hill { OnCall = _ => calls++ }.AsProblem()] };
        static string Refusal(Func<object> run) => Assert.ThrowsAny<ArgumentException>(run).Message;

        Assert.Contains(
            "PopulationSize is 1", Refusal(() => (study with { Algorithms = [new De(), new Pso { PopulationSize = 1 }] }).Run()));
        Assert.Contains("PopulationSize is 1", Refusal(() => study.SweepSetting("N", [10, 1], size => new Pso { PopulationSize = size })));
        Assert.Contains("Runs is 0", Refusal(() => (study with { Runs = 0 }).Run()));
        Assert.Contains("to 10000000", Refusal(() => (study with { Runs = int.MaxValue }).Run()));
        Assert.Contains("Algorithms must have", Refusal(() => (study with { Algorithms = [] }).Run()));
        Assert.Contains("named 'de'", Refusal(() => (study with { Algorithms = [new De(), new De()] }).Run()));
        Assert.Contains("named 'Hill'", Refusal(() => (study with { Problems = [study.Problems[0], study.Problems[0]] }).Run()));
        Assert.Equal(0, calls);
    }
}

[Problem]
public partial class Slope
{
    [Variable(0, double.PositiveInfinity)] public double X { get; set; }
    [Objective] public double Cost => -X;
}
