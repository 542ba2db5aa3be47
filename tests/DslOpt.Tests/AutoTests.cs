namespace DslOpt.Tests;

public class AutoTests
{
    [Theory, InlineData(typeof(Paddock)), InlineData(typeof(SimulatedPaddock)), InlineData(typeof(HalfSimulatedPaddock))]
    public void APriceHasTheObjectivesOwnSignOnEveryPath(Type type)
    {
        var result = ((Paddock)Activator.CreateInstance(type)).Solve();

        Assert.Equal(100, result.Objective, 1e-7);
        Assert.Equal(5, result.Constraints.Single().ShadowPrice.Value, 1e-4);
        Assert.Equal(type != typeof(SimulatedPaddock), result.Gradients > 0);
    }

    [Fact]
    public void APriceThatTwoConstraintsCouldShareIsNull() =>
        Assert.All(new TwiceFencedPaddock().Solve().Constraints, constraint =>
            Assert.Equal((true, null), (constraint.IsActive, constraint.ShadowPrice)));

    [Fact]
    public void APriceAwayFromAnOptimumIsNull()
    {
        var result = new Paddock().Solve(new() { Start = [new Paddock { Width = 19, Depth = 1 }], MaxEvaluations = 1 });

        Assert.Equal((true, null), (result.Constraints[0].IsActive, result.Constraints[0].ShadowPrice));
    }

    [Fact]
    public void AnEqualityIsMetAndPriced()
    {
        var result = new OnALine().Solve();

        Assert.Equal(2, result.Best.Sum, 1e-6);
        Assert.Equal(2, result.Objective, 3e-6);
        Assert.Equal(-2, result.Constraints[0].ShadowPrice.Value, 1e-5);
    }

    [Fact]
    public void AnInfeasibleModelNamesItsConflict()
    {
        var result = new Squeezed { Need = 9 }.Solve();

        Assert.Equal(
            ["Reaches", "Narrow"], result.Constraints.Where(constraint => constraint.IsInConflict).Select(constraint => constraint.Name));
        Assert.Contains("Reaches fails by 4 m", result.ToString());
        Assert.Contains("Y is at its upper bound", result.ToString());
    }

    [Fact]
    public void APlateauIsNotConvergence() =>
        Assert.All(Enumerable.Range(0, 10), seed => Assert.Equal(-3, new Well().Solve(new() { Seed = seed }).Objective, 1e-9));

    [Fact]
    public void ASmallRegionIsFoundThoughNoMarginPointsToIt() =>
        Assert.All(Enumerable.Range(0, 10), seed => Assert.Equal(71 - 3, new Island().Solve(new() { Seed = seed }).Objective, 1e-5));

    [Theory, InlineData(typeof(TwoTariffs), true), InlineData(typeof(WholeSheets), true), InlineData(typeof(Paddock), false), InlineData(typeof(Ridge), false)]
    public void AFormulaThatMayJumpIsKnown(Type type, bool isPiecewise) =>
        Assert.Equal(isPiecewise, ((IProblem)Activator.CreateInstance(type)).AsProblem().Model.Has(CompilerServices.ModelTraits.Piecewise));

    [Fact]
    public void AFewRestartsThatAgreeDoNotRuleOutAnotherPiece() =>
        Assert.All(Enumerable.Range(0, 40), seed => Assert.Equal(-1, new TwoTariffs().Solve(new() { Seed = seed }).Objective, 1e-9));

    [Fact]
    public void TheLocalSolverGetsPastKinks() =>
        Assert.All(Enumerable.Range(0, 10), seed =>
            Assert.InRange(new Ridge().Solve(new() { Algorithm = new Algorithms.Sqp(), Seed = seed }).Objective, 0, 1e-8));

    [Theory, InlineData(0, 0, 0), InlineData(1000, 0, 0), InlineData(-30, 0.6, 10)]
    public void AThousandVariablesAreSolvedWhereverTheOriginIs(double origin, double leastMean, double least)
    {
        var result = new LargeSphere { Origin = origin, LeastMean = leastMean }.Solve(
            new() { MaxEvaluations = 25_000, Target = (least * (1 + 1e-6)) + 1e-8 });

        Assert.Equal(StopReason.TargetReached, result.StopReason);
    }

    [Fact]
    public void ManyWholeNumbersImproveTogether() =>
        Assert.Equal(0, new Counts().Solve(new() { MaxEvaluations = 20_000, Target = 0 }).Objective);

    [Fact]
    public void BoundsAMillionTimesTooWideCostNoAccuracy() =>
        Assert.All(Enumerable.Range(0, 10), seed =>
            Assert.Equal(5885.332774, new LooselyBoundedVessel().Solve(new() { Seed = seed }).Objective, 1e-5));

    [Fact]
    public void ASimulatorThatPrintsSixDigitsIsStillSolvedOnASmallBudget() =>
        Assert.All(Enumerable.Range(0, 5), seed =>
            Assert.Equal(100, new RoundedPaddock().Solve(new() { Seed = seed, MaxEvaluations = 400 }).Objective, 0.01));

    [Fact]
    public void AGivenBudgetIsUsedUnlessTheResultIsProved()
    {
        var options = new SolveOptions { MaxEvaluations = 30_000 };

        Assert.Equal(30_000, new Paddock().Solve(options with { Proof = ProofEffort.Off }).Evaluations);
        Assert.Equal(30_000, new SimulatedPaddock().Solve(options).Evaluations);
        Assert.True(new Paddock().Solve(options) is { IsProvedOptimal: true, Evaluations: < 1000 });
    }

    [Fact]
    public void NoiseFollowsTheSeedOnAnyNumberOfThreads()
    {
        var options = new SolveOptions { MaxEvaluations = 5000 };
        var result = new Shaky().Solve(options);

        Assert.All(result.Best.X, x => Assert.Equal(2, x, 0.1));
        Assert.Equal(result.Objective, new Shaky().Solve(options with { Threads = 3 }).Objective);
    }
}
