using EngineeringDesign;

namespace DslOpt.Tests.Contract;

/// <summary>The promises, for every algorithm in <see cref="Algorithm.All"/>.</summary>
public class ContractTests
{
    public static TheoryData<string> Algorithms => [.. Algorithm.All.Select(algorithm => algorithm.Name)];

    private static SolveOptions With(string name, long budget = 3000) =>
        new() { Algorithm = Algorithm.Parse(name), MaxEvaluations = budget, Seed = 1 };

    private static string Print(Result result) =>
        string.Join(" ", result.Variables.Select(v => v.Value.ToString("R", null))) + $" {result.Evaluations} {result.History.Count}";

    [Theory, MemberData(nameof(Algorithms))]
    public void UserCodeSeesOnlyAllowedValues(string name)
    {
        foreach (var bounds in Enum.GetValues<BoundsHandling>())
        {
            var witness = new Witness();
            witness.Solve(With(name, 1200) with { BoundsHandling = bounds, ConstraintHandling = (ConstraintHandling)((int)bounds % 3) });

            Assert.NotEmpty(witness.Log);
            Assert.All(witness.Log.Select(entry => entry.Design), seen => Assert.True(
                seen is
                {
                    Real: >= -2 and <= 3, Whole: >= -3 and <= 4, One: 1, Stepped: >= 0
                    and <= 60, Wide: >= 1e-6 and <= 1e3, Stock: 0.2 or 0.31 or 0.4, Pair: [>= 1 and <= 2, >= 1 and <= 2]
                }
                && seen.Stepped % 5 == 0 && Enum.IsDefined(seen.Metal)));
        }
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void TheBudgetIsExact(string name)
    {
        foreach (var budget in new[] { 1, 5, 101, 777 })
        {
            var witness = new Witness();
            var result = witness.Solve(With(name, budget));

            // Filling Best runs the design once more, free of charge.
            Assert.Equal(result.Evaluations - result.Gradients + 1, witness.Log.Count);
            Assert.True(result.StopReason == StopReason.Converged ? result.Evaluations <= budget : result.Evaluations == budget);
            Assert.InRange(new Bowl().Solve(With(name, budget)).Evaluations, Math.Min(budget, 5), budget);
        }
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void BestIsTheBestFeasibleDesignEvaluated(string name)
    {
        var witness = new Witness();
        var result = witness.Solve(With(name));

        Assert.Equal(witness.Log.Where(entry => entry.Holds).Min(entry => entry.Cost), result.Objective);
        Assert.Equal(result.Objective, result.Best.Formula);
        Assert.Equal(result.Objective, result.History[^1].Objective);
        Assert.Equal((0.0, null), (witness.Real, witness.Pair));
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void TheResultIsWhatTheMembersReturnToTheBit(string name)
    {
        var result = new PressureVessel().Solve(With(name, 20_000));

        Assert.True(result.IsFeasible);
        Assert.Equal(result.Best.Cost, result.Objective);
        Assert.True(result.Best is { ShellHoldsPressure: true, HeadHoldsPressure: true, EnoughVolume: true });
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void WithNothingFeasibleTheLeastViolationIsNamed(string name)
    {
        var result = new Impossible().Solve(With(name));

        var violated = Assert.Single(result.Constraints, constraint => !constraint.IsSatisfied);
        Assert.False(result.IsFeasible);
        Assert.Equal(("OutOfReach", result.Best.X + result.Best.Y - 3), (violated.Name, violated.Margin));
        Assert.InRange(violated.Margin, -1.15, -1);
        Assert.Matches("OutOfReach +[12].* >= 3 .* VIOLATED", result.ToString());
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void ValuesThatAreNotFiniteRankLastAndAreCounted(string name)
    {
        foreach (var poison in new[] { double.NaN, double.PositiveInfinity, double.NegativeInfinity })
        {
            var partly = new Swamp { Poison = poison, Edge = 1 }.Solve(With(name));
            var wholly = new Swamp { Poison = poison, Edge = 9 }.Solve(With(name, 500));

            Assert.True(partly.IsFeasible);
            Assert.InRange(partly.Objective, 0, 0.5);
            Assert.InRange(partly.NonFiniteEvaluations, 1, partly.Evaluations - 1);
            Assert.False(wholly.IsFeasible);
            Assert.Equal(wholly.Evaluations, wholly.NonFiniteEvaluations);
        }
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void OneSeedGivesOneResultOnAnyNumberOfThreads(string name)
    {
        foreach (var design in new IProblem[] { new Witness(), new WeldedBeam(), new Scratch() })
        {
            var options = With(name, 900);
            Assert.Equal(Print(design.Solve(options)), Print(design.Solve(options with { Threads = 4 })));
        }

        Assert.NotEqual(Print(new Witness().Solve(With(name, 30))), Print(new Witness().Solve(With(name, 30) with { Seed = 2 })));
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void AnOffsetOrAScaleDoesNotStopTheSearchEarly(string name)
    {
        var options = With(name) with { MaxEvaluations = null };
        var plain = new Bowl().Solve(options).Best.Height;

        // An offset of 1e9 leaves steps of 1e-7 in the objective, and an algorithm may take another, less lucky, course.
        var reach = Math.Max(0.5 + 1e-4, Math.Min(0.7, 0.5 + (1000 * (plain - 0.5))));
        Assert.InRange(new Bowl { Offset = 1e9 }.Solve(options).Best.Height, 0.5 - 1e-12, reach);
        Assert.InRange(new Bowl { Factor = 1e-9 }.Solve(options).Best.Height, 0.5 - 1e-12, reach);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void OneVariableIsMaximisedInItsOwnSign(string name)
    {
        var result = new Hill().Solve(With(name));

        Assert.InRange(result.Objective, 6.99, 7);
        Assert.Equal(result.Best.Gain, result.Objective);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void AllVariablesFixedTakesOneEvaluation(string name)
    {
        var result = new Frozen().Solve(With(name));

        Assert.Equal((3.0, 1L, true), (result.Objective, result.Evaluations, result.IsFeasible));
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void ATargetStopsTheRun(string name)
    {
        var result = new Hill().Solve(With(name, 100_000) with { Target = 6.9 });

        Assert.Equal(StopReason.TargetReached, result.StopReason);
        Assert.InRange(result.Objective, 6.9, 7);
        Assert.InRange(result.Evaluations, 1, 5000);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void CancellationReturnsTheBestSoFar(string name)
    {
        using var source = new CancellationTokenSource();
        var witness = new Witness { OnCall = calls => (calls == 25 ? source : null)?.Cancel() };
        var result = witness.Solve(With(name, 100_000), source.Token);

        Assert.Equal((StopReason.Cancelled, 25L), (result.StopReason, result.Evaluations - result.Gradients));
        Assert.Equal(witness.Log.Where(entry => entry.Holds).Min(entry => entry.Cost), result.Objective);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void TheTimeLimitReturnsTheBestSoFar(string name)
    {
        var witness = new Witness { OnCall = _ => Thread.Sleep(5) };
        var result = witness.Solve(With(name, long.MaxValue) with { TimeLimit = TimeSpan.FromMilliseconds(20) });

        Assert.Equal(StopReason.TimeLimit, result.StopReason);
        Assert.Equal(result.Best.Formula, result.Objective);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void AnExceptionComesOutWithItsDesignAndTheBestSoFar(string name)
    {
        var witness = new Witness { OnCall = calls => _ = calls == 25 ? throw new FormatException("mesh") : 0 };
        var thrown = Assert.Throws<EvaluationException>(() => witness.Solve(With(name)));

        Assert.IsType<FormatException>(thrown.InnerException);
        Assert.Equal(witness.Log.ElementAt(24).Design.Real, ((Witness)thrown.Design).Real);
        Assert.Equal(witness.Log.Take(24).Where(entry => entry.Holds).Min(entry => entry.Cost), thrown.BestSoFar.Objective);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void FailuresCanCountAsInfeasible(string name)
    {
        var witness = new Witness { OnCall = calls => _ = calls is 3 or 20 ? throw new FormatException("mesh") : 0 };
        var result = witness.Solve(With(name, 500) with { CountFailuresAsInfeasible = true });

        Assert.Equal((2L, true), (result.FailedEvaluations, result.IsFeasible));
        Assert.All(result.FailureCauses, cause => Assert.Contains("mesh", cause));
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void AStartDesignIsNeverLost(string name)
    {
        var result = new Bowl().Solve(With(name, 50) with { Start = [new Bowl { X = 0.5, Y = 1.5 }] });

        Assert.Equal(0.5, result.Objective, 1e-15);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void ABadSettingIsRefusedBeforeAnyEvaluation(string name)
    {
        var algorithm = Algorithm.Parse(name);
        var sizes = algorithm.GetType().GetProperties().Where(property => property.CanWrite && property.Name == "PopulationSize");
        var witness = new Witness();
        foreach (var size in sizes)
        {
            var broken = algorithm with { };
            size.SetValue(broken, -1);
            Assert.Matches(
                "PopulationSize is -1; it must be",
                Assert.ThrowsAny<ArgumentException>(() => witness.Solve(new() { Algorithm = broken })).Message);
        }

        Assert.Equal(
            "MaxEvaluations is 0; it must be at least 1.", Assert.ThrowsAny<ArgumentException>(() => witness.Solve(With(name, 0))).Message);
        Assert.Empty(witness.Log);
    }
}
