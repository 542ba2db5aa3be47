using System.Globalization;
using DslOpt.Algorithms;
using DslOpt.Tests.Contract;
using EngineeringDesign;

namespace DslOpt.Tests;

public class SolvingTests
{
    public static TheoryData<string, string> Refusals => new()
    {
        { "threads", "Threads is 0; it must be from 1 to 4096." },
        { "time", "TimeLimit is -00:00:01; it must be above 0, or null for no limit." },
        { "target", "Target is NaN; it must be a number." },
        { "handling", "BoundsHandling is 9; it must be one of Clip, Midpoint, Reflect, Redraw, RedrawNearBound." },
        { "rate", "CR is 1.5; it must be from 0 to 1." },
        { "start", "X of Start[0] is 7; it must be from -5 to 5." },
        { "stranger", "Start[0] is Hill; it must be a Bowl." },
        { "variables", "The number of variables is 1000001; it must be from 0 to 1000000." },
        { "population", "The population size times the number of variables is 1000000000; it must be from 0 to 100000000." },
        { "empty", "The array variable X is null. Give it Count, or an array of the length to solve for." },
        { "bounds", "The bounds of X[0] are NaN and NaN; they must be numbers that leave a finite value between them." },
        { "name", "There is no algorithm 'simplex'." },
    };

    [Theory, MemberData(nameof(Refusals))]
    public void BadInputIsRefusedWithItsCause(string mistake, string message) => Assert.StartsWith(message, Assert.ThrowsAny<ArgumentException>(() => mistake switch
    {
        "threads" => new Bowl().Solve(new() { Threads = 0 }),
        "time" => new Bowl().Solve(new() { TimeLimit = TimeSpan.FromSeconds(-1) }),
        "target" => new Bowl().Solve(new() { Target = double.NaN }),
        "handling" => new Bowl().Solve(new() { BoundsHandling = (BoundsHandling)9 }),
        "rate" => new Bowl().Solve(new() { Algorithm = new De { CR = 1.5 } }),
        "start" => new Bowl().Solve(new() { Start = [new Bowl { X = 7 }] }),
        "stranger" => new Bowl().Solve(new() { Start = [new Hill()] }),
        "variables" => new LargeSphere { X = new double[1_000_001] }.Solve(),
        "population" => new LargeSphere().Solve(new() { Algorithm = new De { PopulationSize = 1_000_000 } }),
        "empty" => new LargeSphere { X = null }.Solve(),
        "bounds" => new LargeSphere { Origin = double.NaN }.Solve(),
        _ => (object)Algorithm.Parse("simplex"),
    }).Message);

    [Fact]
    public void TooManyConstraintsAreRefusedAtTheFirstEvaluation()
    {
        var refusal = Assert.Throws<EvaluationException>(() => new Listed { Length = 3_000_000 }.Solve());

        Assert.Contains("it must be at most 1000000", refusal.Message);
    }

    [Fact]
    public void EveryWholeValueIsEquallyLikely()
    {
        var witness = new Witness();
        witness.Solve(new() { Algorithm = new De { PopulationSize = 16_000 }, MaxEvaluations = 16_000 });

        Assert.All(witness.Log.CountBy(entry => entry.Design.Whole), count => Assert.InRange(count.Value, 1850, 2150));
        Assert.Equal(13, witness.Log.DistinctBy(entry => entry.Design.Stepped).Count());
        Assert.Equal(6 / 9.0, witness.Log.Count(entry => entry.Design.Wide < 1) / 16_000.0, 0.02);
    }

    [Fact]
    public void WeightsMakeOneSumWithAMaximisedTermNegative()
    {
        var result = new Weighted().Solve();

        // 2·x² − 4·x is least at x = 1.
        Assert.Equal(-2, result.Objective, 1e-9);
        Assert.Equal([result.Best.Loss, result.Best.Gain], result.Objectives.Select(objective => objective.Value));
        Assert.Contains("SolvePareto", Assert.Throws<InvalidOperationException>(() => new Unweighted().Solve()).Message);
    }

    [Fact]
    public void AVectorisedValueThatDiffersInTheLastPlaceNeverDecides()
    {
        var random = new Random(1);
        var differing = Enumerable.Range(0, 200).Select(_ => 1 + random.NextDouble()).Where(x => x * x * x != Math.Pow(x, 3)).ToList();

        Assert.NotEmpty(differing);
        foreach (var x in differing)
        {
            var limit = Math.Min(x * x * x, Math.Pow(x, 3));
            var result = new Cube { Limit = limit }.Solve(new() { Start = [new Cube { X = 1 }, new Cube { X = x }], MaxEvaluations = 2 });
            Assert.Equal(Math.Pow(x, 3) <= limit ? x : 1, result.Best.X);
        }
    }

    [Fact]
    public void ThreadsShareALargeBatchOfFormulasWithoutChangingIt()
    {
        var options = new SolveOptions { Algorithm = new De { PopulationSize = 101 }, MaxEvaluations = 1000 };

        Assert.Equal(new LargeSphere().Solve(options).Best.X, new LargeSphere().Solve(options with { Threads = 4 }).Best.X);
    }

    [Fact]
    public void ProgressEndsWithTheResult()
    {
        var reports = new Reports();
        var result = new Hill().Solve(new() { Progress = reports });

        Assert.Equal((result.Evaluations, result.Objective), (reports[^1].Evaluations, reports[^1].Objective));
        Assert.True(reports[0].Evaluations < result.Evaluations);
    }

    [Fact]
    public async Task ATokenCancelledBeforehandGivesAResultWithoutEvaluations()
    {
        var result = await new Bowl().SolveAsync(null, new CancellationToken(canceled: true));

        Assert.Equal((StopReason.Cancelled, 0L, false), (result.StopReason, result.Evaluations, result.IsFeasible));
    }

    [Fact]
    public void ALongHistoryIsThinnedAndKeepsItsEnds()
    {
        var result = new LargeSphere { X = new double[30], LeastMean = -9 }.Solve(new()
        {
            Algorithm = new De { PopulationSize = 4 },
            Start = [.. Enumerable.Range(0, 5000).Select(i => new LargeSphere { X = [.. Enumerable.Repeat(5 - (i / 2000.0), 30)] })],
            MaxEvaluations = 5000,
        });

        Assert.InRange(result.History.Count, 500, 2048);
        Assert.Equal((1L, 5000L), (result.History[0].Evaluations, result.History[^1].Evaluations));
    }

    [Fact]
    public void CheckPrintsTheSameTableInEveryCulture()
    {
        CultureInfo.CurrentCulture = new CultureInfo("sv-SE");
        var text = new ThreeBarTruss { OuterBarArea = 0.5, MiddleBarArea = 1.5 }.Check().ToString();

        Assert.Equal(
            """
            ThreeBarTruss: NOT FEASIBLE

              Objective        Value  Unit  Goal
              Volume     291.4213562  cm³   minimise

              Variable       Value  Unit  Range   State
              OuterBarArea     0.5  cm²   0 to 1
              MiddleBarArea    1.5  cm²   0 to 1  NOT ALLOWED

              Constraint               Value  Limit  Unit       Used  State
              TensionBarStress       2.38149  <= 2   kN/cm²  119.1 %  VIOLATED
              CompressionBarStress   1.61851  <= 2   kN/cm²   80.9 %  holds
              MiddleBarStress       0.762974  <= 2   kN/cm²   38.1 %  holds
            """,
            text.ReplaceLineEndings("\n"));
    }

    private sealed class Reports : List<SolveProgress>, IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => Add(value);
    }
}

[Problem]
public partial class Listed
{
    public int Length { get; init; }

    [Variable(0, 1)] public double X { get; set; }

    [Objective] public double Cost => X;
    [Constraint] public double[] Many => new double[Length];
}

[Problem]
public partial class Unweighted
{
    [Variable(-5, 5)] public double X { get; set; }

    [Objective] public virtual double Loss => X * X;
    [Objective(Goal.Maximize)] public virtual double Gain => X;
}

[Problem]
public partial class Weighted : Unweighted
{
    [Objective(Weight = 2)] public override double Loss => base.Loss;
    [Objective(Goal.Maximize, Weight = 4)] public override double Gain => base.Gain;
}

[Problem]
public partial class Cube
{
    public double Limit { get; init; }

    [Variable(1, 2)] public double X { get; set; }

    [Objective(Goal.Maximize)] public double Size => X;
    [Constraint] public bool Fits => Math.Pow(X, 3) <= Limit;
}
