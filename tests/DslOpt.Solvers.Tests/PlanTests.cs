using DslOpt.Automatic;
using EngineeringDesign;

namespace DslOpt.Solvers.Tests;

/// <summary>One test for each row of the table in docs/default-solver.md. Nothing is solved.</summary>
public class PlanTests
{
    private static readonly ModelFacts Small = new()
    {
        Reals = 4,
        IsAllFormulas = true,
        Proof = ProofEffort.Brief,
        AllowsBranching = new(() => true),
        HasChoices = new(() => false),
        IsAlgebraic = new(() => true),
        IsConvex = new(() => false),
    };

    private static readonly ModelFacts Large = Small with { Reals = 5000, IsLargeAndSmooth = true, AllowsBranching = new(() => false) };

    private static readonly ModelFacts BlackBox = Small with { IsAllFormulas = false, IsAlgebraic = new(() => false) };

    private static readonly ModelFacts Choices = Small with { Discretes = 30, HasChoices = new(() => true) };

    private static readonly ModelFacts WithEngine = Choices with { HasEngine = new(() => true) };

    [Fact]
    public void SmallFormulas() => AssertPlan(Small, Stage.LocalSearch, Stage.BranchAndBound, Stage.Restarts);

    [Fact]
    public void SmallAndConvex() =>
        AssertPlan(Small with { IsConvex = new(() => true) }, Stage.LocalSearch, Stage.BranchAndBound, Stage.ConvexStop, Stage.Restarts);

    [Fact]
    public void ConvexAndHardToBranchOn() => Assert.All(
        [Small with { Reals = 21 }, Small with { HasTests = new(() => true) }, Small with { RoundsOtherwise = new(() => true) }],
        facts => AssertPlan(
            facts with { IsConvex = new(() => true) },
            Stage.LocalSearch, Stage.ConvexBound, Stage.BranchAndBound, Stage.ConvexStop, Stage.Restarts));

    [Fact]
    public void SmallAndLinearWithAnOpenSide() => AssertPlan(
        Small with { IsConvex = new(() => true), IsOpenAndLinear = new(() => true), HasEngine = new(() => true) },
        Stage.LocalSearch, Stage.BranchAndBound, Stage.Engine, Stage.ConvexStop, Stage.Restarts);

    [Fact]
    public void FewChoices()
    {
        AssertPlan(Choices with { Discretes = 5, Reals = 0 }, Stage.LocalSearch, Stage.BranchAndBound, Stage.Annealing, Stage.Restarts);
        AssertPlan(
            WithEngine with { Discretes = 5 }, Stage.LocalSearch, Stage.BranchAndBound, Stage.Engine, Stage.ChoiceRestarts, Stage.Restarts);
        AssertPlan(
            WithEngine with { Discretes = 0, IsLinearToEngine = new(() => true) },
            Stage.LocalSearch, Stage.BriefProof, Stage.Engine, Stage.BranchAndBound, Stage.Restarts);
    }

    [Fact]
    public void FewRealsWithManyThresholds() => AssertPlan(
        Small with { HasChoices = new(() => true), HasTests = new(() => true), HasThresholds = new(() => true) },
        Stage.LocalSearch, Stage.BranchAndBound, Stage.LongAnnealing, Stage.Restarts);

    [Fact]
    public void ManyChoices()
    {
        AssertPlan(Choices, Stage.Survey, Stage.Annealing, Stage.BranchAndBound, Stage.LongAnnealing, Stage.Restarts);
        AssertPlan(
            Choices with { HasTests = new(() => true) },
            Stage.Survey, Stage.Annealing, Stage.Dives, Stage.LongAnnealing, Stage.BranchAndBound, Stage.Restarts);
    }

    [Fact]
    public void ManyChoicesAndAnEngine() => AssertPlan(
        WithEngine,
        Stage.Survey, Stage.Annealing, Stage.Dives, Stage.Engine, Stage.Neighbourhoods, Stage.LongAnnealing,
        Stage.BranchAndBound, Stage.Restarts);

    [Fact]
    public void ManyChoicesAmongCurves()
    {
        Stage[] first = [Stage.Survey, Stage.Annealing, Stage.LocalDives, Stage.Dives];
        Stage[] last = [Stage.Turns, Stage.BranchAndBound, Stage.Restarts];
        AssertPlan(Choices with { HasChoicesAmongCurves = new(() => true) }, [.. first, .. last]);
        AssertPlan(WithEngine with { HasChoicesAmongCurves = new(() => true) }, [.. first, Stage.Engine, .. last]);
    }

    [Fact]
    public void ManyChoicesWithLogicAndAnEngine() => AssertPlan(
        WithEngine with { IsQuadraticLogic = new(() => true) },
        Stage.Survey, Stage.Annealing, Stage.Engine, Stage.Neighbourhoods, Stage.LongAnnealing, Stage.BranchAndBound, Stage.Restarts);

    [Fact]
    public void ManyLinearChoicesAndAnEngine() => AssertPlan(
        WithEngine with { IsLinearToEngine = new(() => true) },
        Stage.Survey, Stage.Engine, Stage.LongAnnealing, Stage.Neighbourhoods, Stage.BranchAndBound, Stage.Restarts);

    [Fact]
    public void ManyReals() => AssertPlan(Large, Stage.LocalSearch, Stage.InteriorRestarts);

    [Fact]
    public void ManyRealsAndConvex() =>
        AssertPlan(Large with { IsConvex = new(() => true) }, Stage.LocalSearch, Stage.ConvexBound, Stage.InteriorRestarts);

    [Fact]
    public void ManyRealsAndAnAnalysis() =>
        AssertPlan(Large with { IsLargeAndSmooth = false, SuitsAsymptotes = true }, Stage.LocalSearch, Stage.AsymptoteRestarts);

    [Fact]
    public void ASmallBlackBox() => AssertPlan(BlackBox, Stage.Surrogates, Stage.LocalSearch, Stage.Restarts);

    [Fact]
    public void ALargeBlackBoxOrAnOrder()
    {
        AssertPlan(BlackBox with { Reals = 41 }, Stage.LocalSearch, Stage.Restarts);
        AssertPlan(BlackBox with { HasOrders = true }, Stage.LocalSearch, Stage.Restarts);
    }

    [Fact]
    public void Noise() => AssertPlan(BlackBox with { IsNoisy = true }, Stage.NoisySearch);

    [Fact]
    public void WithoutAProofOnlyChoicesAreBranchedOn()
    {
        AssertPlan(Small with { Proof = ProofEffort.Off }, Stage.LocalSearch, Stage.Restarts);
        AssertPlan(
            Small with { Proof = ProofEffort.Off, HasChoices = new(() => true) }, Stage.LocalSearch, Stage.BranchAndBound, Stage.Restarts);
    }

    [Fact]
    public void TheFactsComeFromTheClass()
    {
        Assert.StartsWith("a local search, then branch and bound", new PressureVessel().AsProblem().DescribePlan());
        Assert.StartsWith("a local search, then a bound from convexity", new global::Large.Cantilever(400).AsProblem().DescribePlan());
    }

    private static void AssertPlan(ModelFacts facts, params Stage[] stages) =>
        Assert.Equal(stages, Plan.For(facts).Select(step => step.Stage));
}
