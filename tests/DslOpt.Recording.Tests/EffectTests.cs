using System.Diagnostics;
using System.Globalization;

namespace DslOpt.Recording.Tests;

/// <summary>Code with effects is never taken for data, and takes no other member with it.</summary>
public partial class EffectTests
{
    [Theory]
    [InlineData(nameof(Effects.ReadsFile), "File.ReadAllText")]
    [InlineData(nameof(Effects.ReadsClock), "DateTime.UtcNow")]
    [InlineData(nameof(Effects.ReadsTimer), "Stopwatch")]
    [InlineData(nameof(Effects.ReadsEnvironment), "Environment.TickCount")]
    [InlineData(nameof(Effects.Draws), "Random")]
    [InlineData(nameof(Effects.DrawsFromField), "Random.NextDouble")]
    [InlineData(nameof(Effects.DrawsFromLibrary), "Normal.Sample")]
    [InlineData(nameof(Effects.Counts), "'calls'")]
    [InlineData(nameof(Effects.CountsStatically), "'total'")]
    [InlineData(nameof(Effects.Caches), "'cache'")]
    [InlineData(nameof(Effects.Remembers), "'last'")]
    [InlineData(nameof(Effects.ReadsCount), "'calls'")]
    public void AMemberWithAnEffectStaysABlackBox(string member, string cause)
    {
        var unread = new Effects().AsProblem().Snapshot.Recorded.Unread;

        Assert.Contains(cause, unread.Single(other => other.Name == member).Reason);
    }

    /// <summary>The recursion makes 80 million calls, four times as many as the reader would follow.</summary>
    [Fact]
    public void AFunctionOfNumbersIsReadOnceForEachSetOfArguments()
    {
        var recorded = new Routes().AsProblem().Snapshot.Recorded;

        Assert.True(recorded.IsComplete);
        Assert.Contains(40_116_600, recorded.Graph.Constants);
    }

    [Problem]
    public partial class Routes
    {
        [Variable(0, 1)] public double Share { get; set; }
        [Objective] public double Cost => Share * Count(14, 14);

        private static long Count(int east, int north) => east == 0 || north == 0 ? 1 : Count(east - 1, north) + Count(east, north - 1);
    }

    [Fact]
    public void WhatDoublesWithEachTestIsRefused()
    {
        var unread = new Doubling().AsProblem().Snapshot.Recorded.Unread;

        Assert.Collection(
            unread, text => Assert.Contains("100,000 objects or texts", text.Reason), heap => Assert.Contains("Enqueue", heap.Reason));
    }

    [Problem]
    public partial class Doubling
    {
        [Variable] public bool[] On { get; set; } = new bool[40];
        [Objective] public int Text => On.Aggregate("", (text, isOn) => isOn ? text + "x" : text).Length;
        [Constraint] public int Heap => FirstOf(new());

        private int FirstOf(PriorityQueue<int, int> queue)
        {
            foreach (var place in Enumerable.Range(0, On.Length).Where(place => On[place]))
            {
                queue.Enqueue(place, place * 7 % 11);
            }

            return queue.TryPeek(out var first, out _) ? first : 0;
        }
    }

    [Fact]
    public void TheOtherMembersAreStillRead()
    {
        var model = new Effects().AsProblem().Model;

        Assert.True(model.Objectives[0].IsFormula);
        Assert.False(model.IsAllFormulas);
    }

    [Fact]
    public void WhatAnUnreadSimulationWritesIsNoData()
    {
        var recorded = new Logged().AsProblem().Snapshot.Recorded;

        Assert.Equal(["Run", "Stress", "Peak", "Last"], recorded.Unread.Select(member => member.Name));
        Assert.Equal(2, new Logged().Solve().Objective, 6);
    }

    [Fact]
    public void ASimulationWithAnEffectRunsOnceForEachCandidate()
    {
        var counted = new Counted();

        var result = counted.Solve(new() { Algorithm = Algorithm.Parse("de"), MaxEvaluations = 20 });

        Assert.InRange(counted.Runs[0], 1, result.Evaluations + 1);
    }

    [Problem]
    private sealed partial class Effects
    {
        private static int total;
        private readonly Random random = new(1);
        private readonly List<double> loads = [1, 2];
        private int calls;
        private double? cache;
        private double last;

        [Variable(0, 1)] public double X { get; set; }
        public double Factor { get; set; } = 2;

        [Objective] public double Cost => Factor * loads.Sum(load => load * X);
        [Constraint] public double ReadsFile => X * double.Parse(File.ReadAllText("load.txt"), CultureInfo.InvariantCulture);
        [Constraint] public double ReadsClock => X * DateTime.UtcNow.Second;
        [Constraint] public double ReadsTimer => X * Stopwatch.GetTimestamp();
        [Constraint] public double ReadsEnvironment => X * Environment.TickCount;
        [Constraint] public double Draws => X * Random.Shared.NextDouble();
        [Constraint] public double DrawsFromField => X * random.NextDouble();
        [Constraint] public double DrawsFromLibrary => X * MathNet.Numerics.Distributions.Normal.Sample(0, 1);
        [Constraint] public double Counts => X * ++calls;
        [Constraint] public double CountsStatically => X * ++total;
        [Constraint] public double Caches => cache ??= X;
        [Constraint] public double Remembers => X > 0.5 ? last = X : last;
        [Constraint] public double ReadsCount => X * calls;
    }

    [Problem]
    private sealed partial class Logged
    {
        private readonly double[] stresses = new double[1];
        private readonly Outputs outputs = new();

        [Variable(1, 5)] public double Area { get; set; }

        [Objective] public double Mass => Area;
        [Constraint(AtMost = 5)] public double Stress { get; private set; }
        [Constraint(AtMost = 5)] public double Peak => stresses.Max();
        [Constraint(AtMost = 5)] public double Last => outputs.Last;

        [Simulation]
        private void Run()
        {
            Thread.Yield();
            outputs.Last = Stress = stresses[0] = 10 / Area;
        }

        private sealed class Outputs
        {
            public double Last { get; set; }
        }
    }

    [Problem]
    private sealed partial class Counted
    {
        public int[] Runs { get; } = [0];

        [Variable(1, 5)] public double Area { get; set; }

        [Objective] public double Mass => Area;

        [Simulation]
        private void Run() => Interlocked.Increment(ref Runs[0]);
    }
}
