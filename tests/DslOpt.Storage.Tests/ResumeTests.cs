using DslOpt.Algorithms;

namespace DslOpt.Storage.Tests;

public class ResumeTests : Scratch
{
    public static TheoryData<string> Algorithms => [.. Algorithm.All.Select(algorithm => algorithm.Name)];

    [Theory, MemberData(nameof(Algorithms))]
    public void ARunBrokenTwiceEndsAsAnUnbrokenOneAndRepeatsNothing(string name)
    {
        var options = Plain with { Algorithm = Algorithm.Parse(name), MaxEvaluations = 400 };
        var unbroken = new Bracket();
        var expected = unbroken.Solve(options);
        options = options with { Journal = new SqliteJournal(FilePath) };

        using var source = new CancellationTokenSource();
        new Bracket { OnCall = calls => (calls == 7 ? source : null)?.Cancel() }.Solve(options, source.Token);
        var crashing = new Bracket { OnCall = calls => _ = calls == unbroken.Log.Count / 2 ? throw new IOException("crash") : 0 };
        Assert.Throws<EvaluationException>(() => crashing.Solve(options));
        var stored = (int)(long)Query("SELECT count(*) FROM evaluations");
        var last = new Bracket();
        var resumed = last.Solve(options);

        Assert.Equal(Print(expected), Print(resumed));
        Assert.Equal(expected.Best.Stress, resumed.Best.Stress);
        Assert.Equal(7 + (unbroken.Log.Count / 2) - 1, stored);

        // One more run fills Best if the best design came from the file.
        Assert.Equal(unbroken.Log.Skip(stored), last.Log.Take(unbroken.Log.Count - stored));
        Assert.InRange(last.Log.Count - (unbroken.Log.Count - stored), 0, 1);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void AJournalDoesNotChangeARunOnFormulas(string name)
    {
        var options = Plain with { Algorithm = Algorithm.Parse(name), MaxEvaluations = 250 };
        var expected = Print(new Dish().Solve(options));
        options = options with { Journal = new SqliteJournal(FilePath), Threads = 2 };

        Assert.Equal(expected, Print(new Dish().Solve(options)));
        var stored = (long)Query("SELECT count(*) FROM evaluations");
        Assert.Equal(expected, Print(new Dish().Solve(options)));
        Assert.InRange(stored, 1, 250);
        Assert.Equal(stored, Query("SELECT count(*) FROM evaluations"));
    }

    [Fact]
    public void ALargerBudgetAndAnotherAlgorithmReuseWhatTheyCan()
    {
        var first = new Bracket();
        first.Solve(Journalled);
        var (longer, other) = (new SqliteJournal(FilePath), new SqliteJournal(FilePath));
        var result = new Bracket().Solve(Plain with { MaxEvaluations = 100, Journal = longer });
        new Bracket().Solve(Plain with { Algorithm = new Quatre { PopulationSize = 10 }, Journal = other });

        Assert.Equal(Print(new Bracket().Solve(Plain with { MaxEvaluations = 100 })), Print(result));
        Assert.Equal(first.Log.Count - Bracket.LastCheck, longer.Reused);
        Assert.InRange(other.Reused, 10, 59);
    }

    [Fact]
    public void ANoisyProblemStoresEachThrowAndResumes()
    {
        var expected = new Dice().Solve(Plain);
        new Dice().Solve(Journalled with { MaxEvaluations = 25 });
        var resumed = new Dice();

        Assert.Equal(Print(expected), Print(resumed.Solve(Journalled with { Threads = 3 })));
        Assert.Equal(60L, Query("SELECT count(DISTINCT Score) FROM evaluations"));
        Assert.InRange(resumed.Log.Count, 35, 36);
    }

    [Fact]
    public void CountedFailuresAreReplayed()
    {
        var options = Journalled with { CountFailuresAsInfeasible = true };
        var first = new Bracket { FailsAbove = 3 }.Solve(options);
        var again = new Bracket { FailsAbove = 3 };
        var second = again.Solve(options);

        Assert.InRange(first.FailedEvaluations, 1, 59);
        Assert.Equal(Print(first), Print(second));
        Assert.Single(again.Log);
        Assert.IsType<FormatException>(Assert.Throws<EvaluationException>(() => again.Solve(Journalled)).InnerException);
    }

    [Fact]
    public void AStoredTimeoutIsTriedAgainOnlyUnderAnotherLimit()
    {
        var options = Plain with
        {
            MaxEvaluations = 1,
            CountFailuresAsInfeasible = true,
            EvaluationTimeout = TimeSpan.FromMilliseconds(20),
        };
        options = options with { Journal = new SqliteJournal(FilePath) { ReuseChangedModel = true } };
        var quick = new Rig { Work = (_, _) => Task.CompletedTask };

        Assert.Equal(1, new Rig { Work = (_, token) => Task.Delay(-1, token) }.Solve(options).FailedEvaluations);
        Assert.Equal(1, quick.Solve(options).FailedEvaluations);
        Assert.Equal(0, quick.Solve(options with { EvaluationTimeout = TimeSpan.FromMinutes(1) }).FailedEvaluations);
    }

    [Fact]
    public void AReplayWithoutTheSimulatorKeepsItsResult()
    {
        var first = new Bracket().Solve(Journalled);
        var replayed = new Bracket { OnCall = _ => throw new FileNotFoundException("no simulator") }.Solve(Journalled);

        Assert.Equal((true, first.Objective), (replayed.IsFeasible, replayed.Objective));
        Assert.Contains(replayed.Notes, note => note.EndsWith("no simulator", StringComparison.Ordinal));
    }

    [Fact]
    public void EachEvaluationIsInTheFileBeforeTheNextStarts()
    {
        var seen = new List<long>();
        new Bracket
        {
            OnCall = _ => seen.Add(
            (long)Query("SELECT count(*) FROM evaluations"))
        }.Solve(Journalled with { MaxEvaluations = 5 });

        // The sixth call is the last check of the best design.
        Assert.Equal([0, 1, 2, 3, 4, 5], seen);
        Assert.Equal([FilePath], Directory.GetFiles(Folder));
    }
}
