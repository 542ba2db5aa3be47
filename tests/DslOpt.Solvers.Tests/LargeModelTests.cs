using DslOpt.Algorithms;
using Large;
using Trajectories;

namespace DslOpt.Solvers.Tests;

/// <summary>The optima without a formula beside them are Ipopt's, at a tolerance of 1e-11.</summary>
public partial class LargeModelTests
{
    private static readonly SolveOptions Unproved = new() { Proof = ProofEffort.Off };

    private static Result<IProblem> AssertSolves(IProblem design, double best, double share = 1e-8)
    {
        var result = design.Solve(Unproved);
        Assert.Equal((true, StopReason.Converged), (result.IsFeasible, result.StopReason));
        Assert.Equal(best, result.Objective, share * Math.Abs(best));
        return result;
    }

    [Fact]
    public void TheChainHangs() => AssertSolves(new Chain(400), 5.06862169);

    [Fact]
    public void TheRocketClimbs() => AssertSolves(new Rocket(400), 1.01283661);

    [Fact]
    public void TheCamGainsNothingFromTolerances() => AssertSolves(new Cam(400), Cam.BestArea(400));

    [Fact]
    public void AConvexModelIsSolvedOnce()
    {
        var result = AssertSolves(new Cantilever(3000), Cantilever.LeastMass(3000));

        Assert.InRange(result.Evaluations, 1, 50);
        Assert.Contains("no other optimum", result.ToString());
    }

    [Theory, InlineData(38), InlineData(40), InlineData(300), InlineData(302), InlineData(4000)]
    public void NoSizeIsACliff(int variables)
    {
        var result = AssertSolves(new LongPath(variables), 1, 1e-11);

        Assert.InRange(result.Evaluations, 1, 500);
        Assert.All(((LongPath)result.Best).Motion, miss => Assert.Equal(0, miss, 1e-14));
    }

    [Fact]
    public void ALinearModelWithRunningSumsIsSolved() => AssertSolves(new BatteryMonth(), 213891.57, 1e-7);

    /// <summary>The mass goes as the limit to the power −1/3.</summary>
    [Fact]
    public void PricesComeFromTheMultipliersAtAnySize()
    {
        var result = new Cantilever(3000).Solve(Unproved);

        Assert.True(result.Constraints[0].IsActive);
        Assert.Equal(-Cantilever.LeastMass(3000) / 3, result.Constraints[0].ShadowPrice.Value, 1e-6);
        Assert.All(result.Variables, variable => Assert.Equal(0, variable.ShadowPrice));
    }

    /// <summary>The cost is the square of the distance, and presolve turns both ends into bounds.</summary>
    [Fact]
    public void ARowThatBecameABoundKeepsItsPrice() =>
        Assert.All(new LongPath(1000).Solve(Unproved).Constraints.TakeLast(2), end => Assert.Equal(-2, end.ShadowPrice.Value, 1e-6));

    [Theory, InlineData(15), InlineData(200)]
    public void AnUndefinedStartIsMovedIntoTheDomain(int pairs) => AssertSolves(new Exchangers(pairs), pairs);

    [Theory, InlineData(5), InlineData(500)]
    public void TheInstancesOwnValuesAreAStart(int size)
    {
        var needle = new Needle { X = [.. Enumerable.Repeat(7.001, size)] };

        Assert.Equal(-size, needle.Solve(Unproved with { MaxEvaluations = 300 }).Objective, 1e-3 * size);
    }

    [Fact]
    public void AnUnboundedModelEnds() =>
        Assert.NotEqual(StopReason.Failed, new Slope().Solve(Unproved with { MaxEvaluations = 2000 }).StopReason);

    [Fact]
    public void ContradictoryLinearRowsEndTheSearchSoon()
    {
        var result = new BatteryMonth { LeastAtEnd = 1e6 }.Solve(Unproved);

        Assert.Equal((false, StopReason.Converged), (result.IsFeasible, result.StopReason));
        Assert.InRange(result.Evaluations, 1, 1100);
    }

    [Theory, InlineData(0), InlineData(30)]
    public void ALargeBlackBoxEndsFeasible(double load) =>
        Assert.True(new Hidden { Load = load }.Solve(new() { MaxEvaluations = 12_000 }).IsFeasible);

    [Fact]
    public void ABlackBoxGetsSqpAndIsToldSo() =>
        Assert.Contains("sqp ran instead", new Hidden().Solve(new() { Algorithm = new InteriorPoint(), MaxEvaluations = 5 }).ToString());

    [Problem]
    public partial class BatteryMonth
    {
        private const int Hours = 720;

        public double LeastAtEnd { get; init; } = -1;
        [Variable(0, 45, Count = Hours)] public double[] Buy { get; set; }
        [Variable(0, 35, Count = Hours)] public double[] Sell { get; set; }
        [Objective(Goal.Maximize)] public double Profit => Enumerable.Range(0, Hours).Sum(h => Price(h) * (Sell[h] - Buy[h]));
        [Constraint] public bool Bought => Buy.Sum() >= LeastAtEnd;

        [Constraint(AtLeast = 0, AtMost = 300)]
        public double[] Stored()
        {
            var levels = new double[Hours];
            var level = 0.0;
            for (var h = 0; h < Hours; h++)
            {
                levels[h] = level += (0.9 * Buy[h]) - Sell[h];
            }

            return levels;
        }

        private static double Price(int h) => 40 + (15 * Math.Sin(h * Math.PI / 12)) + (8 * Math.Sin(h * 0.37));
    }

    /// <summary>d − log d is least at d = 1.</summary>
    [Problem]
    public partial class Exchangers(int pairs)
    {
        [Variable(0, 10)] public double[] Hot { get; set; } = new double[pairs];
        [Variable(0, 10)] public double[] Cold { get; set; } = new double[pairs];
        [Objective] public double Cost => Hot.Zip(Cold, (hot, cold) => hot - cold - Math.Log(hot - cold)).Sum();
    }

    [Problem]
    public partial class Needle
    {
        [Variable(-10, 10)] public double[] X { get; set; }
        [Objective] public double Depth => -X.Sum(x => Math.Exp(-1e3 * (x - 7) * (x - 7)));
    }

    [Problem]
    public partial class Slope
    {
        [Variable(Min = 0, Count = 400)] public double[] X { get; set; }
        [Objective(Goal.Maximize)] public double Sum => X.Sum();
    }

    /// <summary>With the greater load the centre of the box fails too.</summary>
    [Problem]
    public partial class Hidden
    {
        private const int Size = 400;
        private static long calls;

        public double Load { get; init; }
        [Variable(0.1, 10)] public double[] Height { get; set; } = new double[Size];
        [Constraint] public double[] Stress { get; } = new double[Size];
        [Objective] public double Mass => Height.Average();

        [Simulation]
        public void Analyse()
        {
            Interlocked.Increment(ref calls);
            for (var i = 0; i < Size; i++)
            {
                Stress[i] = ((1 + Load + (9.0 * i / Size)) / (Height[i] * Height[(i + 1) % Size])) - 1;
            }
        }
    }
}
