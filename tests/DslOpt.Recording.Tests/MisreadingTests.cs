using DslOpt.Algorithms;

namespace DslOpt.Recording.Tests;

/// <summary>A fault is planted in the reader's copy of the code, which turns the constant −3 into 3.</summary>
public partial class MisreadingTests
{
    static MisreadingTests()
    {
        foreach (var type in new[] { typeof(Needle), typeof(Band), typeof(Switches), typeof(Scrambled), typeof(Partly) })
        {
            var code = Callee.Of(type.GetProperty("Cost").GetMethod).Routine.Code;
            var place = Array.FindIndex(code, instruction => instruction.Constant.IsSame(Value.Of(-3.0)));
            code[place] = new(Step.Constant, code[place].Offset) { Constant = Value.Of(3.0) };
        }
    }

    [Theory, InlineData(typeof(Needle)), InlineData(typeof(Band)), InlineData(typeof(Switches))]
    public void ABranchThatOneDesignInAHundredThousandTakesIsChecked(Type model)
    {
        var result = ((IProblem)Activator.CreateInstance(model)).AsProblem().Solve(new() { MaxEvaluations = 2000 });

        Assert.False(result.IsProvedOptimal);
        Assert.Null(result.Bound);
        Assert.StartsWith("Cost was solved as a black box", result.Notes[0]);
        Assert.Equal(-3, result.Objective);
    }

    [Fact]
    public void ADifferenceAtADesignOfTheRunEndsItsProof()
    {
        var result = new Scrambled().Solve(new() { Start = [new Scrambled { N = Scrambled.Key }], MaxEvaluations = 500 });

        Assert.Equal(-3, result.Objective);
        Assert.Null(result.Bound);
        Assert.Contains($"N = {Scrambled.Key}", result.Notes[0].Replace(",", "", StringComparison.Ordinal));
        Assert.InRange(result.Evaluations, 1, 500);
    }

    [Fact]
    public void ASimulationWithEffectsIsNotRunForTheCheck()
    {
        var design = new Partly();

        var result = design.Solve(new() { Algorithm = new De(), MaxEvaluations = 300 });

        Assert.Equal(-3, result.Objective);
        Assert.InRange(design.Runs[0], 1, result.Evaluations + 1);
        Assert.InRange(result.Evaluations, 1, 300);
    }

    // A list keeps each class from the generator's own formulas.
    [Problem]
    private sealed partial class Needle
    {
        private readonly List<double> best = [20];

        [Variable(0, 99_999)] public int N { get; set; }

        [Objective] public double Cost => N == 73_456 ? -3 : Math.Abs(N - best[0]);
    }

    [Problem]
    private sealed partial class Band
    {
        private readonly List<double> best = [0.2];

        [Variable(0, 1)] public double X { get; set; }
        [Variable(0, 1)] public double Y { get; set; }

        [Objective] public double Cost => X * X > 0.5 && X * X < 0.501 && Y > 0.99 ? -3 : Math.Abs(X - best[0]) + Y;
    }

    [Problem]
    private sealed partial class Switches
    {
        [Variable] public List<bool> On { get; set; } = [.. new bool[17]];

        [Objective] public double Cost => On.All(isOn => isOn) ? -3.0 : On.Count(isOn => isOn);
    }

    /// <summary>No slope leads to its branch.</summary>
    [Problem]
    private sealed partial class Scrambled
    {
        public const int Key = 61_803;

        private readonly List<double> table = [.. Enumerable.Range(0, 100_000).Select(n => n == Key ? 1.0 : 0)];

        [Variable(0, 99_999)] public int N { get; set; }

        [Objective] public double Cost => table[N] > 0.5 ? -3.0 : N;
    }

    [Problem]
    private sealed partial class Partly
    {
        private readonly List<double> edge = [0.9];

        public int[] Runs { get; } = [0];

        [Variable(0, 1)] public double X { get; set; }

        [Objective] public double Cost => X > edge[0] ? -3 : 1 - X;

        [Simulation]
        private void Run() => Interlocked.Increment(ref Runs[0]);
    }
}
