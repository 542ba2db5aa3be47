using System.Collections.Concurrent;

namespace DslOpt.Storage.Tests;

[Problem]
public partial class SimulatedLine
{
    private double[] misses = [];

    public ConcurrentQueue<double> Log { get; } = new();

    [Variable(-5, 5)] public double Slope { get; set; }

    [Variable(-5, 5)] public double Offset { get; set; }

    [Residuals] public double[] Errors => misses;

    [Constraint(AtMost = 9)] public double[] Sizes => [Slope, Offset];

    [Simulation]
    public void Run()
    {
        Log.Enqueue(Slope);
        misses = [Offset - 1, Slope + Offset - 3.2, (2 * Slope) + Offset - 4.9, (3 * Slope) + Offset - 7.1];
    }
}

/// <summary>Fits, explorations and alternatives on a journal.</summary>
public class QuestionTests : Scratch
{
    private SolveOptions Stored => new() { Journal = new SqliteJournal(FilePath), MaxEvaluations = 150, Threads = 2 };

    [Fact]
    public void AFitIsReplayedWithItsResiduals()
    {
        var (first, again) = (new SimulatedLine().Solve(Stored), new SimulatedLine());
        var replayed = again.Solve(Stored);

        Assert.Equal(Print(first), Print(replayed));
        Assert.Equal(Math.Sqrt(0.05 / 2 / 5), replayed.Fit["Slope"].StandardError.Value, 1e-7);
        Assert.Single(again.Log);
    }

    [Fact]
    public void AnExplorationIsReplayed()
    {
        var again = new SimulatedLine();

        Assert.Equal(new SimulatedLine().Explore(Stored).Influence, again.Explore(Stored).Influence);
        Assert.Empty(again.Log);
    }

    [Fact]
    public void AlternativesShareTheJournalOfTheirRun()
    {
        var best = new SimulatedLine().Solve(Stored);
        var before = (long)Query("SELECT count(*) FROM evaluations");

        Assert.Single(best.Alternatives(1, within: 0.5));
        Assert.InRange((long)Query("SELECT count(*) FROM evaluations"), before + 1, before + 150);
        Assert.Equal(0L, Query("SELECT count(*) FROM evaluations WHERE Errors < 0.0499"));
    }
}
