using DslOpt.Algorithms;
using DslOpt.Suites;

namespace DslOpt.Papers.Tests;

public class ClassicTests
{
    public static TheoryData<string> Functions => [.. Classic.Functions];

    [SharedFact]
    public void EveryReferenceValueIsMatched()
    {
        var rows = SharedData.Values("classic-values.csv").ToList();

        Assert.Equal(425, rows.Count);
        foreach (var row in rows)
        {
            var problem = new Classic(row.Function, row.Dimension);
            var best = Minimiser(problem);
            problem.X = [.. Enumerable.Range(1, row.Dimension).Select(j =>
            {
                var half = (problem.Upper[j - 1] - problem.Lower[j - 1]) / 2;
                return row.Point switch
                {
                    "optimum" => best[j - 1],
                    "near" => best[j - 1] + (0.01 * half * Math.Cos(j)),
                    _ => problem.Lower[j - 1] + half + (0.8 * half * Math.Sin((row.Point[^1] - '0') * j)),
                };
            })];
            Assert.True(Math.Abs(WithoutNoise(problem) - row.Value) <= (1e-10 * Math.Abs(row.Value)) + 1e-12, $"{row}: {problem.Value}");
        }
    }

    [Theory, MemberData(nameof(Functions))]
    public void AShiftMovesTheMinimiserAndKeepsItInTheBox(string function)
    {
        Classic plain = new(function), shifted = new(function) { Shifted = true };
        plain.X = Minimiser(plain);
        shifted.X = [.. plain.X.Select((value, i) =>
            value + (Math.Pow(-1, i + 1) * (0.2 + (0.4 * (i + 1) / plain.Dimension)) * (plain.Upper[i] - plain.Lower[i]) / 2))];

        Assert.Equal(plain.Minimum, WithoutNoise(plain), 1e-9);
        Assert.Equal(plain.Minimum, WithoutNoise(shifted), 1e-9);
        Assert.True(shifted.Check().IsFeasible);
    }

    [Theory, MemberData(nameof(Functions))]
    public void TheVectorPathGivesWhatTheMemberGives(string function)
    {
        var problem = new Classic(function) { Shifted = true };
        using var run = new SolveRun(problem.AsProblem(), new(), default);
        var batch = run.Search.Start(24);

        Assert.Equal(function != "F7", run.Search.Model.IsAllFormulas);
        for (var i = 0; i < batch.Count; i++)
        {
            problem.X = batch[i].ToArray();
            Assert.Equal(problem.Value, batch.OutcomeOf(i).Cost, function == "F7" ? 1 : 1e-12 * (1 + Math.Abs(problem.Value)));
        }
    }

    [Fact]
    public void NoiseFollowsTheRunsSeed()
    {
        double Best(int seed, int threads) =>
            new Classic(7, 2) { Bounds = (0, 1e-9) }.Solve(
                new() { Algorithm = new De(), MaxEvaluations = 300, Seed = seed, Threads = threads }).Objective;

        Assert.Equal(Best(1, 1), Best(1, 3));
        Assert.NotEqual(Best(1, 1), Best(2, 1), 1e-12);
    }

    [Fact]
    public void AZeroAfterAnOverflowMakesTheProductZero() =>
        Assert.Equal(9990, new Classic(2, 1000) { X = [.. Enumerable.Repeat(10.0, 999), 0] }.Value);

    [Fact]
    public void BadArgumentsAreNamed()
    {
        Assert.Contains("function is F24", Assert.ThrowsAny<ArgumentException>(() => new Classic(24, 30)).Message);
        Assert.Contains("must be 2 for F14", Assert.ThrowsAny<ArgumentException>(() => new Classic("f14", 30)).Message);
        Assert.Contains("dimension is 0", Assert.ThrowsAny<ArgumentException>(() => new Classic(1, 0)).Message);
    }

    [Fact]
    public void ABenchmarkPassesOnEveryMemberOfTheAdapter() =>
        Assert.All(typeof(Benchmark).GetInterfaceMap(typeof(IProblem)).TargetMethods, method =>
            Assert.Equal(typeof(Benchmark), method.DeclaringType));

    private static double WithoutNoise(Classic problem)
    {
        Noise.Begin(1);
        var value = problem.Value;
        Noise.Begin(1);
        value -= problem.Function == "F7" ? Noise.NextDouble() : 0;
        Noise.End();
        return value;
    }

    private static double[] Minimiser(Classic problem) => problem.Function switch
    {
        "F14" => [-31.97833484, -31.97833484],
        "F15" => [0.19283345, 0.19083624, 0.12311730, 0.13576599],
        "F16" => [0.08984201, -0.71265640],
        "F17" => [Math.PI, 2.275],
        "F18" => [0, -1],
        "F19" => [0.11461434, 0.55564885, 0.85254695],
        "F20" => [0.20168951, 0.15001069, 0.47687397, 0.27533243, 0.31165162, 0.65730053],
        "F21" => [4.00003715, 4.00013328, 4.00003715, 4.00013328],
        "F22" => [4.00057292, 4.00068937, 3.99948971, 3.99960616],
        "F23" => [4.00074653, 4.00059293, 3.99966340, 3.99950980],
        "M8" => [.. Enumerable.Range(1, problem.Dimension).Select(i => Math.Pow(2, Math.Pow(2, 1 - i) - 1))],
        var id =>
            [.. Enumerable.Repeat(id switch { "F5" or "F13" or "M4" => 1, "F8" => 420.96874636, "F12" => -1, _ => 0 }, problem.Dimension)],
    };
}
