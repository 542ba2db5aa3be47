using DslOpt.Algorithms;
using DslOpt.Suites;
using EngineeringDesign;

namespace DslOpt.Papers.Tests;

public class AlgorithmTests
{
    public static TheoryData<string> Names =>
        [.. Algorithm.All.TakeWhile(algorithm => algorithm is not De).Select(algorithm => algorithm.Name)];

    [Theory, InlineData(2), InlineData(3)]
    public void AKomodoColonyShrinksAfterAStreakOfImprovementsAndGrowsAfterOneWithout(int streak)
    {
        using var run = Bench.Open();
        KomodoColony colony = streak == 2 ? new Kma.Colony(new(), run.Search) : new KmaReleased.Colony(new(), run.Search);
        int SizeAfter(bool hasImproved, int generations)
        {
            Enumerable.Range(0, generations).ToList().ForEach(_ => colony.Adapt(hasImproved));
            return colony.Members.Count;
        }

        colony.RunFirstPhase();
        var (best, spent) = (colony.Members.Costs().Order().Take(195).ToList(), run.Search.Evaluations);

        Assert.Equal(
            [200, 200, 200, 195],
            new[] { SizeAfter(true, streak - 1), SizeAfter(false, 1), SizeAfter(true, streak - 1), SizeAfter(true, 1) });
        Assert.Equal(best, colony.Members.Costs().Order());
        Assert.Equal(
            [20, 20, 25, 200],
            new[] { SizeAfter(true, 50 * streak), SizeAfter(false, streak - 1), SizeAfter(false, 1), SizeAfter(false, 35 * streak) });
        Assert.Equal(180, run.Search.Evaluations - spent);

        // At full size only the released program does anything: it mutates every member.
        Assert.Equal((200, streak == 2 ? 180 : 380), (SizeAfter(false, streak), run.Search.Evaluations - spent));
    }

    [Fact]
    public void SpacmaShrinksLinearlyAndKeepsItsMemoriesInRange()
    {
        using var run = Bench.Open(budget: 30_000);
        var rules = new LShadeSpacma().Begin(run.Search);
        var shares = new HashSet<double>();
        while (run.Search.IsRunning)
        {
            rules.Step();
            rules.ShrinkAndLearn();
            shares.UnionWith(rules.MemoryShare);

            Assert.Equal(108 - (104 * run.Search.Progress), rules.Members.Count, 0.5 + 1e-9);
            Assert.InRange(rules.Archive.Count, 0, Math.Round(1.4 * rules.Members.Count));
        }

        Assert.All(shares, share => Assert.InRange(share, 0.2, 0.8));
        Assert.True(shares.Count > 20);
    }

    [Theory, InlineData(true), InlineData(false)]
    public void ASomersaultIsAlongTheLineToTheMeanAndOnlyTheTableSettingsKeepAWorseOne(bool isPublished)
    {
        using var run = Bench.Open();
        var troop = new Ma.Troop(isPublished ? Ma.Published : new(), run.Search);
        var (costs, before) = (troop.Monkeys.Costs(), Enumerable.Range(0, 50).Select(i => troop.Monkeys[i].ToArray()).ToList());
        troop.Somersault();

        Assert.Equal(isPublished, troop.Monkeys.Costs().Where((cost, i) => cost > costs[i]).Any());
        Assert.Contains(troop.Monkeys.Costs().Index(), monkey => monkey.Item < costs[monkey.Index]);
        for (var i = 0; i < 50; i++)
        {
            var shares = Enumerable.Range(0, 6)
                .Select(j => (troop.Monkeys[i][j] - before[i][j]) / (before.Average(point => point[j]) - before[i][j])).ToList();
            Assert.Equal(shares.Min(), shares.Max(), 1e-9);
            Assert.InRange(shares[0], -1, 1);
        }
    }

    [Theory, InlineData(true), InlineData(false)]
    public void MlaSpendsTwoEvaluationsPerMemberAndIteration(bool batched) =>
        Assert.Equal(
            50 + (2 * 50 * 7),
            new Classic(1, 5).Solve(new() { Algorithm = Mla.Published with { Iterations = 7, Batched = batched } }).Evaluations);

    [Fact]
    public void TheLeadersAreTheBestPointsMetSoFar()
    {
        using var run = Bench.Open();
        var (leaders, met) = (run.Search.CreatePopulation(3), new List<double>());
        leaders.Count = 0;
        for (var round = 0; round < 20; round++)
        {
            var batch = run.Search.Start(4);
            run.Search.Promote(batch, leaders);
            met.AddRange(batch.Costs());

            Assert.Equal(met.Order().Take(3), leaders.Costs());
        }
    }

    [Theory, MemberData(nameof(Names))]
    public void EachSettingRefusesNonsenseByName(string name)
    {
        var settings = Algorithm.Parse(name).GetType().GetProperties()
            .Where(property => property.CanWrite && property.PropertyType != typeof(bool));
        Assert.All(settings, setting =>
        {
            var (type, broken) = (Nullable.GetUnderlyingType(setting.PropertyType) ?? setting.PropertyType, Algorithm.Parse(name) with { });
            setting.SetValue(broken, type == typeof(double) ? double.NaN : type.IsEnum ? Enum.ToObject(type, 99) : (object)(-1));
            Assert.StartsWith($"{setting.Name} is ", Assert.ThrowsAny<ArgumentException>(broken.Validate).Message);
        });
    }

    [Theory, MemberData(nameof(Names))]
    public void TheSmallestPopulationThatIsAcceptedRuns(string name)
    {
        var algorithm = Algorithm.Parse(name) with { };
        for (var size = 1; size == 1 || Record.Exception(algorithm.Validate) is not null; size++)
        {
            algorithm.GetType().GetProperty("PopulationSize").SetValue(algorithm, size);
        }

        Assert.All([1, 5], count => Assert.Equal(
            7000, new Plateau { X = new double[count] }.Solve(new() { Algorithm = algorithm, MaxEvaluations = 7000 }).Evaluations));
    }

    /// <summary>The eigendecomposition of the two SPACMA variants allocates.</summary>
    [Theory, MemberData(nameof(Names))]
    public void MoreGenerationsAllocateNothingMore(string name)
    {
        long Allocated(int budget) => Allocations.Of(
            () => new Plateau { X = new double[5] }.Solve(new() { Algorithm = Algorithm.Parse(name), MaxEvaluations = budget }));

        Assert.InRange(
            Allocated(50_000) - Allocated(5000), long.MinValue, name.EndsWith("spacma", StringComparison.Ordinal) ? 10_000_000 : 1000);
    }

    [Theory, InlineData("pso", 1e-20), InlineData("gwo", 1e-3), InlineData("ga", 1e-2)]
    public void TheBaselinesSolveAShiftedSphere(string name, double reach) =>
        Assert.InRange(new Classic("M1", 5) { Shifted = true }.Solve(new() { Algorithm = Algorithm.Parse(name) }).Objective, 0, reach);

    [Fact]
    public void MtvWoaReachesTheBestKnownTrussUnderItsPapersProtocol() =>
        Assert.Equal(263.8958434, new ThreeBarTruss().Solve(new() { Algorithm = new MtvWoa { PopulationSize = 20 } }).Objective, 1e-4);
}

/// <summary>No design is better than another, so the history never grows.</summary>
[Problem]
public partial class Plateau
{
    [Variable(1, 2)] public double[] X { get; set; }

    [Objective] public double Cost => Math.Floor(X.Min() / 3);
}
