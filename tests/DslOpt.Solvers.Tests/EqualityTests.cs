namespace DslOpt.Solvers.Tests;

public partial class EqualityTests
{
    [Theory, InlineData("auto"), InlineData("sqp")]
    public void ManyEqualitiesGiveNothingAway(string name)
    {
        var result = new LongPath(40).Solve(new() { Algorithm = Algorithm.Parse(name) });

        Assert.Equal(1, result.Objective, 1e-10);
        Assert.All(result.Best.Motion, miss => Assert.Equal(0, miss, 1e-14));
        Assert.All(result.History.Where(step => step.IsFeasible), step => Assert.True(step.Objective >= result.Objective));
    }

    [Theory, InlineData("auto"), InlineData("sqp"), InlineData("de"), InlineData("jso"), InlineData("cma-es")]
    public void NoAlgorithmGainsFromTheDefaultTolerance(string name)
    {
        var result = new Lever().Solve(new() { Algorithm = Algorithm.Parse(name), MaxEvaluations = 40_000 });

        Assert.True(result.IsFeasible);
        Assert.Equal(0, result.Best.Balance, 1e-13);
        Assert.InRange(result.Objective, -1e-8, name is "auto" or "sqp" ? 1e-8 : 1);
    }

    [Fact]
    public void ARowThatWasSteepAtTheStartIsNotTakenAsMetAtANearRoot()
    {
        var problem = new NearRoot().AsProblem();
        var solver = Interior.InteriorSolver.For(problem.Snapshot.Recorded, problem.Model.Weights, [-2, 0, -100], [2, 10, 100]);
        for (solver.Begin([1.5, 9, 50]); solver.Progress == Interior.Progress.Running && solver.Steps < 500;)
        {
            solver.Step();
        }

        Assert.Equal(1, solver.Design[0], 1e-3);
        Assert.False(solver.IsSettled);
    }

    [Fact]
    public void AStatedToleranceIsABandToUse() => Assert.Equal(0.99, new Banded().Solve().Objective, 1e-9);

    [Theory, InlineData(typeof(Capacitor)), InlineData(typeof(CapacitorByDifference))]
    public void ASmallValueIsNotSwallowed(Type type) =>
        Assert.Equal(4.7e-9 * 5e-6 / 8.854e-11, ((IProblem)Activator.CreateInstance(type)).Solve().Objective, 1e-12);

    [Fact]
    public void ASmallTargetIsCheckedByItsOwnSize() => Assert.False(new Capacitor { Area = 1e-6, Gap = 7e-5 }.Check().IsFeasible);

    [Fact]
    public void AZeroThatRoundingHasSpoiltIsMet()
    {
        var result = new Linkage().Solve();

        // Two links of length 1 reach a height of √2 with a right angle between them.
        Assert.True(result.IsFeasible);
        Assert.Equal(Math.PI / 2, result.Objective, 1e-9);
    }

    [Fact]
    public void ALargeValueDoesNotFailByRounding() => Assert.Equal(2 * Math.Sqrt(3.3e14 / 7), new Stiff().Solve().Objective, 1e-2);

    [Fact]
    public void LimitsWithoutRoomAreMetWhereArithmeticAllows() =>
        Assert.All(Enumerable.Range(0, 5), seed =>
            Assert.Equal(2 * Math.Sqrt(7.3), new Pinched().Solve(new() { Seed = seed }).Objective, 1e-8));

    [Fact]
    public void LimitsThatNoNumberMeetsAreNamedWithTheCure()
    {
        var result = new BetweenTwoNumbers().Solve(new() { MaxEvaluations = 2000 });

        Assert.Matches("fails only by rounding, in (Over|Under).*EqualTo", string.Join(" ", result.Notes));
    }

    /// <summary>Its only root is at A = 0, but at A = 1 it misses by just 5e-8.</summary>
    [Problem]
    public partial class NearRoot
    {
        [Variable(-2, 2)] public double A { get; set; }
        [Variable(0, 10)] public double W { get; set; }
        [Variable(-100, 100)] public double Z { get; set; }
        [Objective] public double Cost => (W * W) - A;
        [Constraint(EqualTo = 0)] public double Link => Z - (W * W);
        [Constraint(EqualTo = 0)] public double Root => (Z * Math.Pow(W, 4)) + (A * (((A - 1) * (A - 1)) + 5e-8));
    }

    [Problem]
    public partial class Linkage
    {
        [Variable(-3, 3)] public double Shoulder { get; set; }
        [Variable(0, 3)] public double Elbow { get; set; }
        public double[] Goal { get; } = [Math.Sqrt(2) * Math.Cos(Math.PI / 2), Math.Sqrt(2)];
        [Objective] public double Bend => Elbow;
        [Constraint(EqualToFrom = nameof(Goal))]
        public double[] Tip => [Math.Cos(Shoulder) + Math.Cos(Shoulder + Elbow), Math.Sin(Shoulder) + Math.Sin(Shoulder + Elbow)];
    }

    [Problem]
    public partial class Lever
    {
        [Variable(-1, 1)] public double X { get; set; }
        [Variable(-1, 1)] public double Y { get; set; }
        [Objective] public double Cost => (1000 * (X - Y)) + (Y * Y);
        [Constraint(EqualTo = 0)] public double Balance => X - Y;
    }

    [Problem]
    public partial class Banded
    {
        [Variable(0, 2)] public double X { get; set; }
        [Objective] public double Cost => X;
        [Constraint(EqualTo = 1, Tolerance = 0.01)] public double Size => X;
    }

    [Problem]
    public partial class Capacitor
    {
        [Variable(1e-6, 1e-3)] public double Area { get; set; }
        [Variable(5e-6, 1e-4)] public double Gap { get; set; }
        [Objective] public double Size => Area;
        [Constraint(EqualTo = 4.7e-9)] public double Capacitance => 8.854e-11 * Area / Gap;
    }

    [Problem]
    public partial class CapacitorByDifference
    {
        [Variable(1e-6, 1e-3)] public double Area { get; set; }
        [Variable(5e-6, 1e-4)] public double Gap { get; set; }
        [Objective] public double Size => Area;
        [Constraint(EqualTo = 0)] public double Miss => (8.854e-11 * Area / Gap) - 4.7e-9;
    }

    [Problem]
    public partial class Stiff
    {
        [Variable(1e6, 1e8)] public double X { get; set; }
        [Variable(1e6, 1e8)] public double Y { get; set; }
        [Objective] public double Sum => X + Y;
        [Constraint(EqualTo = 3.3e14)] public double Product => 7 * X * Y;
    }

    [Problem]
    public partial class Pinched
    {
        [Variable(1, 9)] public double X { get; set; }
        [Variable(1, 9)] public double Y { get; set; }
        [Objective] public double Sum => X + Y;
        [Constraint] public bool Under => X * Y <= 7.3;
        [Constraint] public bool Over => X * Y >= 7.3;
    }

    /// <summary>A difference of numbers above 4 is a multiple of 2⁻⁵⁰, and 0.1 is not.</summary>
    [Problem]
    public partial class BetweenTwoNumbers
    {
        [Variable(4, 9)] public double X { get; set; }
        [Variable(4, 9)] public double Y { get; set; }
        [Objective] public double Sum => X + Y;
        [Constraint] public bool Under => X - Y <= 0.1;
        [Constraint] public bool Over => X - Y >= 0.1;
    }
}
