using System.Text.Json;
using System.Text.Json.Serialization;
using DslOpt.Algorithms;
using DslOpt.Storage;
using DslOpt.Studies;
using DslOpt.Suites;

namespace DslOpt.Cluster.Tests;

public class StudyTests : Farm
{
    private static readonly JsonSerializerOptions Json = new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    [Fact]
    public async Task WholeRunsGoToWorkersAndIntoTheJournal()
    {
        var (hosted, here) = (new Strut { FailsAbove = 4.99 }, new Strut { FailsAbove = 4.99 });
        await Start(Settings with { Algorithms = [new Darts()] }, hosted, new Classic(9, 4));
        var study = new Study
        {
            Algorithms =
            [
                .. Algorithm.All,
                new Darts { Throws = 7 },
                new StudyAlgorithm(new Mmke { OnlyProducer = default(MmkeProducer) }) { BoundsHandling = BoundsHandling.Reflect },
            ],
            Problems = [new Classic(9, 4), new StudyProblem(here) { Name = "strut", Optimum = 2, Tolerance = 1 }],
            Runs = 2,
            MaxEvaluations = 150,
            TrackSearch = true,
        };
        var (workers, journal) = (Client(), new SqliteJournal(Path.Combine(Settings.Folder, "study.db")));
        var remote = (study with { Workers = workers, Journal = journal }).Run();

        Assert.Empty(here.Log);
        Assert.Equal(Print(study.Run()), Print(remote));
        Assert.Contains(remote.Runs, run => run.Failure is not null);
        Assert.Equal(Print(remote), Print((study with { Journal = journal }).Run()));
        Assert.Equal(remote.Runs.Count(run => run.Failure is null), journal.Reused);

        study = study with { Workers = workers };
        Assert.Contains(
            "ClusterSettings.Algorithms",
            Assert.Throws<ClusterException>(() => (study with { Algorithms = [new Unlisted()] }).Run()).Message);
        Assert.Contains(
            "take data only",
            Assert.Throws<ArgumentException>(() => (study with { Algorithms = [new Unlisted { Count = () => 3 }] }).Run()).Message);
        Assert.Contains(
            "refuses Classic", Assert.Throws<ClusterException>(() => (study with { Problems = [new Classic(9, 5)] }).Run()).Message);
    }

    private static string Print(StudyResult result) =>
        JsonSerializer.Serialize(result.Runs.Select(run => run with { Elapsed = default }), Json);

    public record Darts : Algorithm
    {
        public override string Name => "darts";

        public int Throws { get; init; } = 3;

        protected internal override void Run(Search search)
        {
            while (search.IsRunning)
            {
                search.Start(Throws);
            }
        }
    }

    public sealed record Unlisted : Darts
    {
        [JsonIgnore]
        public Func<int> Count { get; init; }
    }
}
