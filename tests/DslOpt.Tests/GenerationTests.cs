using DslOpt.Algorithms;

namespace DslOpt.Tests;

/// <summary>A large generation goes in parts on one thread and whole on several, which must make no difference.</summary>
public class GenerationTests
{
    public static IEnumerable<object[]> Cases =>
        from algorithm in new Algorithm[]
        {
            new De(),
            new Mke(),
            new Quatre(),
            new Mmke(),
            new MtvWoa(),
            new Jso { PopulationSize = 103 },
            new LShade { PopulationSize = 103 },
        }
        from handlings in new[]
        {
            (ConstraintHandling.DeathPenalty, BoundsHandling.Clip),
            (ConstraintHandling.Epsilon, BoundsHandling.Redraw),
            (ConstraintHandling.FeasibilityFirst, BoundsHandling.Midpoint),
        }
        select new object[] { algorithm, handlings.Item1, handlings.Item2 };

    [Theory, MemberData(nameof(Cases))]
    public void PartsGiveTheResultOfWholeGenerations(Algorithm algorithm, ConstraintHandling constraints, BoundsHandling bounds)
    {
        var options = new SolveOptions
        {
            Algorithm = algorithm,
            ConstraintHandling = constraints,
            BoundsHandling = bounds,
            MaxEvaluations = 2501,
        };
        var problem = new LargeSphere { X = new double[701], LeastMean = 0.1 };

        var (inParts, whole) = (problem.Solve(options), problem.Solve(options with { Threads = 2 }));

        Assert.Equal(2501, inParts.Evaluations);
        Assert.Equal(whole.Best.X, inParts.Best.X);
        Assert.Equal(whole.History, inParts.History);
    }

    [Theory, InlineData(1000, 1, 4), InlineData(400, 1, 12), InlineData(1000, 2, 100), InlineData(30, 1, 100)]
    public void OnlyALargeGenerationOnOneThreadIsSplit(int dimension, int threads, int partSize) => KernelTests.WithSearch(
        dimension,
        search =>
        {
            var members = search.Start(100);
            var maker = new Recorder();
            search.Challenge(members, members.CreateCompanions().Trials, maker);

            Assert.Equal(Enumerable.Range(0, 100).Chunk(partSize).Select(part => (part[0], part[^1] + 1)), maker.Parts);
        },
        new() { Threads = threads });

    [Fact]
    public void TradedRowsSurviveNewCompanions()
    {
        var members = new Population(5, 3);
        var (trials, spare) = members.CreateCompanions(2);
        (members[4][2], trials[1][2]) = (7, 8);

        spare.Trade(0, members, 4);
        members.Take(4, trials, 1);
        members.CreateCompanions(3).Trials[4].Fill(9);

        Assert.Equal((8, 7, 0), (members[4][2], spare[0][2], trials[1][2]));
    }

    private sealed class Recorder : ITrialMaker
    {
        public List<(int, int)> Parts { get; } = [];

        public void Make(int from, int to) => Parts.Add((from, to));
    }
}
