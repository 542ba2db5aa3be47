using DslOpt.Algorithms;

namespace DslOpt.Papers.Tests;

/// <summary>The parts of MMKE and MTV-WOA that mean errors on a benchmark cannot see.</summary>
public class TrialVectorTests
{
    [Fact]
    public void TheArchiveHoldsTheLatestReplacedParentsOldestFirst()
    {
        using var run = Bench.Open();
        var state = new Mmke.State(new() { PopulationSize = 12 }, run.Search);
        var (members, archive, replaced) = (state.Scheme.Members, state.Scheme.Archive, new List<double[]>());
        for (var generation = 0; generation < 30; generation++)
        {
            var before = Enumerable.Range(0, 12).Select(i => members[i].ToArray()).ToList();
            state.Step();
            replaced.AddRange(before.Where((point, i) => !members[i].SequenceEqual(point)));

            Assert.Equal(replaced.TakeLast(12), Enumerable.Range(0, archive.Count).Select(age => archive[age].ToArray()));
        }

        Assert.True(replaced.Count > 24);
    }

    [Fact]
    public void TheHistoryHoldsTheLastFiveDifferentBests()
    {
        using var run = Bench.Open();
        var state = new Mmke.State(new(), run.Search);
        var bests = new SortedSet<double> { state.Scheme.Members.Costs().Min() };
        for (var generation = 0; generation < 150; generation++)
        {
            state.Step();
            bests.Add(state.Scheme.Members.Costs().Min());

            Assert.Equal(bests.Take(5), state.History.Costs().Order());
        }

        Assert.InRange(bests.Count, 8, 140);
    }

    [Fact]
    public void MmkeAdaptsItsFactorToTheRandomProducersSuccessesAlone()
    {
        using var run = Bench.Open();
        var state = new Mmke.State(new() { PopulationSize = 12 }, run.Search);
        for (var generation = 0; generation < 100; generation++)
        {
            var (before, location) = (state.Scheme.Members.Costs(), state.Location);
            state.Step();
            var mean = Bench.Lehmer(before, state.Scheme.Members.Costs(), state.Factors.ToArray(), i =>
                state.Scheme.ProducerOf(i) == (int)MmkeProducer.Random);

            Assert.Equal(mean ?? location, state.Location, 1e-12);
        }

        Assert.NotEqual(0.5, state.Location);
    }

    [Fact]
    public void MtvWoaWritesEverySuccessIntoItsMemoryInTurn()
    {
        using var run = Bench.Open();
        var members = run.Search.Start(10);
        var (state, expected, writes) = (new MtvWoa.State(new(), run.Search, members), Enumerable.Repeat(0.5, 6).ToArray(), 0);
        for (var generation = 0; generation < 100; generation++)
        {
            var before = members.Costs();
            state.Step();
            if (Bench.Lehmer(before, members.Costs(), state.Factors.ToArray(), _ => true) is { } mean)
            {
                expected[writes++ % 6] = mean;
            }

            Assert.Equal(expected, state.Memory, (first, second) => Math.Abs(first - second) < 1e-12);
        }

        Assert.InRange(writes, 13, 99);
        Assert.All(state.Memory, centre => Assert.InRange(centre, 1e-9, 1));
    }

    [Theory, InlineData(true), InlineData(false)]
    public void TheBestRateOfAWindowWinsTheLargestGroup(bool isMmke)
    {
        using var run = Bench.Open();
        var mmke = new Mmke.State(new() { Window = 2 }, run.Search);
        var whales = new MtvWoa.State(new() { Window = 2 }, run.Search, run.Search.Start(100));
        var (scheme, winner, seen) = (isMmke ? mmke.Scheme : whales.Scheme, isMmke ? 2 : 0, new HashSet<int>());
        int[][] sizes = isMmke ? [[50, 25, 25], [25, 50, 25], [25, 25, 50]] : [[60, 20, 20], [20, 60, 20], [40, 40, 20]];
        double[] tried = new double[3], improved = new double[3];
        for (var generation = 1; generation <= 400; generation++)
        {
            if (generation % 2 == 0)
            {
                (winner, tried, improved) = (
                    Enumerable.Range(0, 3).MaxBy(producer => improved[producer] / tried[producer]),
                    new double[3],
                    new double[3]);
            }

            var before = scheme.Members.Costs();
            (isMmke ? (Action)mmke.Step : whales.Step)();
            seen.Add(winner);
            for (var i = 0; i < 100; i++)
            {
                tried[scheme.ProducerOf(i)]++;
                improved[scheme.ProducerOf(i)] += scheme.Members.Costs[i] < before[i] ? 1 : 0;
            }

            Assert.Equal(sizes[winner], Enumerable.Range(0, 3).Select(producer => scheme.Group(producer).Length));
        }

        Assert.Equal(3, seen.Count);
    }

    [Theory]
    [InlineData(true, new[] { 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5 })]
    [InlineData(false, new[] { 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6 })]
    public void OnlyThePracticalMaskEverMovesEveryCoordinate(bool isPrinted, int[] moved)
    {
        using var run = Bench.Open();
        var state = new Mmke.State(new() { PopulationSize = 12, PrintedMask = isPrinted }, run.Search);
        state.Step();

        Assert.Equal(
            moved, Enumerable.Range(0, 12).Select(i => Enumerable.Range(0, 6).Count(j => state.Scheme.Mask.TakesMutant(i, j))).Order());
    }
}
