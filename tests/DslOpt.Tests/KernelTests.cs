using DslOpt.Algorithms;

namespace DslOpt.Tests;

/// <summary>The random numbers, masks and repairs that algorithms share, against their definitions.</summary>
public class KernelTests
{
    internal static void WithSearch(int dimension, Action<Search> test, SolveOptions options = null) =>
        new LargeSphere { X = new double[dimension], LeastMean = -9 }.Solve((options ?? new()) with { Algorithm = new Custom(test) });

    private static int Taken(CrossoverMask mask, int member, int dimension) =>
        Enumerable.Range(0, dimension).Count(j => mask.TakesMutant(member, j));

    [Fact]
    public void RandomNumbersHaveTheirDistributions()
    {
        const int Count = 400_000;
        var random = new RandomSource(1);
        double Below(Func<double> draw, double limit) => Enumerable.Range(0, Count).Count(_ => draw() < limit) / (double)Count;

        Assert.Equal(0.25, Below(random.NextDouble, 0.25), 0.003);
        Assert.Equal(0.841345, Below(random.NextNormal, 1), 0.002);
        Assert.Equal(0.022750, Below(random.NextNormal, -2), 0.001);
        Assert.Equal(0.000108, Below(random.NextNormal, -3.7), 0.00006);
        Assert.Equal(0.75, Below(random.NextCauchy, 1), 0.003);
        Assert.Equal(0.031726, Below(random.NextCauchy, -10), 0.001);
    }

    [Fact]
    public void TheQuickTangentIsTheTangent() =>
        Assert.All(Enumerable.Range(-150, 301), i =>
            Assert.Equal(Math.Tan(i / 100.0), Shade.Tangent(System.Runtime.Intrinsics.Vector256.Create(i / 100.0))[0], 1e-8));

    [Theory, InlineData(4), InlineData(13)]
    public void DonorsAllDifferAndAreUniform(int size)
    {
        var (donors, counts) = (new DistinctDonors(new RandomSource(2), size), new int[size]);
        for (var round = 0; round < 2000 * size; round++)
        {
            donors.Draw();
            var i = round % size;
            Assert.Equal(
                4,
                new[] { i, donors.First[i], donors.Second[i], donors.Third[i] }.Distinct().Count(member => member >= 0 && member < size));
            counts[donors.Third[1]]++;
        }

        Assert.All(counts.Where((_, member) => member != 1), count => Assert.Equal(1, count * (size - 1) / (2000.0 * size), 0.1));
    }

    [Theory, InlineData(0.0, 37), InlineData(0.3, 37), InlineData(1.0, 37), InlineData(0.0, 3), InlineData(0.6, 3)]
    public void BinomialCrossoverTakesItsRateAndOneCoordinateForCertain(double rate, int dimension) => WithSearch(dimension, search =>
    {
        CrossoverMask each = new(search, 2001), all = new(search, 2001);
        each.DrawBinomial([.. Enumerable.Repeat(rate, 2001)]);
        all.DrawBinomial(rate);

        Assert.All([each, all], mask =>
            Assert.Equal(
                1 + ((dimension - 1) * rate),
                Enumerable.Range(0, 2001).Average(i => Taken(mask, i, dimension)),
                rate is 0 or 1 ? 0 : 0.03 * Math.Sqrt(dimension)));
    });

    [Fact]
    public void TheTriangularMaskIsAStackedLowerTriangle() => WithSearch(3, search =>
    {
        var mask = new CrossoverMask(search, 7);
        int[] Counts(TriangularMask kind)
        {
            mask.DrawTriangular(7, kind);
            return [.. Enumerable.Range(0, 7).Select(i => Taken(mask, i, 3)).Order()];
        }

        Assert.Equal([0, 0, 1, 1, 2, 2, 2], Counts(TriangularMask.Printed));
        Assert.Equal([1, 1, 2, 2, 2, 3, 3], Counts(TriangularMask.Practical));
        Assert.Equal([1, 1, 1, 2, 2, 3, 3], Counts(TriangularMask.Reversed));
    });

    [Theory]
    [InlineData(BoundsHandling.Clip, 5, 5)]
    [InlineData(BoundsHandling.Midpoint, 3, 3)]
    [InlineData(BoundsHandling.Reflect, 4, 4)]
    [InlineData(BoundsHandling.Redraw, -5, 5)]
    [InlineData(BoundsHandling.RedrawNearBound, 2.5, 5)]
    public void AStepPastABoundIsBroughtBack(BoundsHandling handling, double least, double most) => WithSearch(
        3,
        search =>
        {
            var (trials, parents) = (search.CreatePopulation(200), search.CreatePopulation(200));
            for (var i = 0; i < 200; i++)
            {
                (parents[i][0], trials[i][0], trials[i][1], trials[i][2]) = (1, 6, 0.25, double.NaN);
            }

            search.Evaluate(trials, parents);
            var points = Enumerable.Range(0, 200).Select(i => trials[i].ToArray()).ToList();

            Assert.Equal(least, points.Min(point => point[0]), (most - least) / 20);
            Assert.Equal(most, points.Max(point => point[0]), (most - least) / 20);
            Assert.All(points, point => Assert.True(point is [_, 0.25, >= -5 and <= 5]));
        },
        new() { BoundsHandling = handling });

    [Theory, InlineData(7, 0), InlineData(50, 0), InlineData(50, 2), InlineData(601, 0)]
    public void RankingIsAStableSort(int size, int violations) => WithSearch(1, search =>
    {
        var (population, order) = (search.CreatePopulation(size), new int[size]);
        for (var i = 0; i < size; i++)
        {
            population.SetOutcome(i, new(search.Random.Next(20), search.Random.Next(violations + 1)));
        }

        search.Rank(population, order);

        var expected = Enumerable.Range(0, size).OrderBy(i => population.Violations[i]).ThenBy(i => population.Costs[i]).ToArray();
        Assert.Equal(expected, order);
        for (var count = 1; count <= size; count += 1 + (count / 4))
        {
            search.RankBest(population, count, order);
            Assert.Equal(expected[..count], order[..count]);
            search.RankWorst(population, count, order);
            Assert.Equal(expected[^count..].Order(), order[..count].Order());
        }
    });

    [Fact]
    public void TheEpsilonLevelStartsAtTheFifthOfTheRanksAndFallsToZero()
    {
        var (population, schedule) = (new Population(11, 1), new EpsilonSchedule());
        for (var i = 0; i < 10; i++)
        {
            population.SetOutcome(i, new(0, 10 - i));
        }

        Assert.Equal([3, 3.0 / 32, 0], new[] { 0, 0.1, 0.2 }.Select(progress => schedule.LevelAt(progress, population)));
    }

    [Fact]
    public void ShadeShrinksToFourAndAdaptsItsMemories() => WithSearch(5, search =>
    {
        var engine = new LShade.Rules(search, search.Start(90));
        engine.Evolve(0);
        Assert.Equal((1, 0.5), (engine.Cell, engine.MemoryF[1]));
        Assert.NotEqual(0.5, engine.MemoryF[0]);

        var best = Enumerable.Range(0, 90).Select(i => engine.Members.Costs[i]).Order().Take(47).ToList();
        engine.Shrink(0.5);
        Assert.Equal(best, engine.Members.Costs.Take(engine.Members.Count).Order());
        Assert.Equal(122, engine.Archive.Capacity);

        engine.Run();
        Assert.Equal(4, engine.Members.Count);
    });

    [Theory, InlineData("de", 10), InlineData("l-shade", 10), InlineData("jso", 10), InlineData("cma-es", 10), InlineData("cma-es", 250)]
    public void ASphereIsSolved(string name, int dimension) => Assert.Equal(
        StopReason.TargetReached,
        new LargeSphere { X = new double[dimension], LeastMean = -9 }.Solve(
            new() { Algorithm = Algorithm.Parse(name), Target = 1e-10, MaxEvaluations = 100_000 }).StopReason);

    /// <summary>
    /// Hansen reports about 6,000 evaluations on the rotated ellipsoid of condition 1e6 in ten variables; without
    /// a learned covariance it takes millions.
    /// </summary>
    [Fact]
    public void CmaEsLearnsARotatedEllipsoid() =>
        Assert.InRange(new Ellipsoid().Solve(new() { Algorithm = new CmaEs(), Target = 1e-10 }).Evaluations, 2000, 8000);

    private sealed record Custom(Action<Search> Test) : Algorithm
    {
        public override string Name => "custom";

        protected internal override void Run(Search search) => Test(search);
    }
}

/// <summary>Rotated by a Householder reflection.</summary>
[Problem]
public partial class Ellipsoid
{
    [Variable(-5, 5, Count = 10)] public double[] X { get; set; }

    [Objective] public double Cost => Enumerable.Range(0, 10).Sum(i => Math.Pow(1e6, i / 9.0) * Math.Pow(X[i] - 0.2 * X.Sum() - 1, 2));
}
