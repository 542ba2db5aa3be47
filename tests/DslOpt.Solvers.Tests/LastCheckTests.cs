namespace DslOpt.Solvers.Tests;

/// <summary>A design that does not repeat on a fresh copy never passes as feasible, and the note names the likely cause.</summary>
public sealed partial class LastCheckTests
{
    private static readonly SolveOptions Short = new() { MaxEvaluations = 300, Algorithm = new Algorithms.De { PopulationSize = 10 } };

    [Theory]
    [InlineData(typeof(Cached), "a cache")]
    [InlineData(typeof(ReadsTooEarly), "reads what another computes later")]
    [InlineData(typeof(Shaky), "Noisy = true")]
    public void TheCauseIsNamed(Type model, string cause)
    {
        var result = ((IProblem)Activator.CreateInstance(model)).Solve(Short);

        Assert.False(result.IsFeasible);
        Assert.Contains("NOT CONFIRMED", result.ToString());
        Assert.Contains(result.Notes, note => note.Contains(cause, StringComparison.Ordinal));
    }

    [Fact]
    public void AFrontIsKeptButNotConfirmed()
    {
        var result = new CachedTrade().SolvePareto(new() { MaxEvaluations = 300 });

        Assert.False(result.IsFeasible);
        Assert.NotEmpty(result.Points);
        Assert.Contains("NOT CONFIRMED", result.ToString());
    }

    [Fact]
    public void AnObjectiveThatNeverVariedIsTold() =>
        Assert.Contains(new Deaf().Solve(Short).Notes, note => note.Contains("same value in every evaluation", StringComparison.Ordinal));

    [Fact]
    public void ABestDesignThatWrappedIsTold() =>
        Assert.Contains(new Wraps().Solve().Notes, note => note.Contains("int arithmetic of Cost overflows", StringComparison.Ordinal));

    [Problem]
    private sealed partial class Cached
    {
        private double? stress;

        [Variable(1, 9)] public double Area { get; set; }

        [Objective] public double Mass => Area;
        [Constraint(AtMost = 100)] public double Stress => stress ??= 10 / Area;
    }

    [Problem]
    private sealed partial class CachedTrade
    {
        private double? stress;

        [Variable(1, 9)] public double Area { get; set; }

        [Objective] public double Mass => Area;
        [Objective] public double Sag => 1 / Area;
        [Constraint(AtMost = 100)] public double Stress => stress ??= 10 / Area;
    }

    [Problem]
    private sealed partial class ReadsTooEarly
    {
        private double mass;

        [Variable(1, 9)] public double Area { get; set; }

        [Objective] public double Mass => mass;
        [Constraint(AtMost = 5)] public double Stress => 10 / (mass = Area);
    }

    [Problem]
    private sealed partial class Shaky
    {
        private static readonly Random Dice = new(1);

        [Variable(1, 9)] public double Area { get; set; }

        [Objective] public double Mass => Area + Dice.NextDouble();
    }

    [Problem]
    private sealed partial class Deaf
    {
        [Variable(1, 9)] public double Area { get; set; }

        [Objective] public double Mass => Environment.TickCount64 >= 0 ? 3 : Area;
    }

#pragma warning disable OPT113
    [Problem]
    private sealed partial class Wraps
    {
        [Variable(1, 1_000_000)] public int Count { get; set; }

        [Objective] public int Cost => 5900 * Count;
    }
#pragma warning restore OPT113
}
