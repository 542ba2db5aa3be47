extern alias TradeOffSample;

using DslOpt.Algorithms;
using TradeOffSample::TradeOffs;

namespace DslOpt.Tests.Fronts;

/// <summary>The promises, for both methods.</summary>
public class FrontTests
{
    public static TheoryData<string> Algorithms => [.. ParetoAlgorithm.All.Select(algorithm => algorithm.Name)];

    internal static SolveOptions With(string name, long budget = 4000) =>
        new() { Algorithm = ParetoAlgorithm.Parse(name), MaxEvaluations = budget, Seed = 1 };

    internal static string Csv(ParetoResult result)
    {
        var text = new StringWriter();
        result.WriteCsv(text);
        return text.ToString();
    }

    [Fact]
    public void ATableReplacesAnEarlierOneButNoOtherFile()
    {
        var (front, folder) = (new Mixed().SolvePareto(With("nsga-ii", 400)), Directory.CreateTempSubdirectory());
        var (table, notes) = (Path.Combine(folder.FullName, "front.txt"), Path.Combine(folder.FullName, "notes.txt"));
        File.WriteAllText(notes, "A week's work");

        front.WriteCsv(table);
        front.WriteCsv(table);

        Assert.Contains("is not a CSV table", Assert.Throws<IOException>(() => front.WriteCsv(notes)).Message);
        Assert.Equal((Csv(front), "A week's work"), (File.ReadAllText(table), File.ReadAllText(notes)));
        folder.Delete(recursive: true);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void DesignsAreTypedFeasibleAndMutuallyNonDominated(string name)
    {
        foreach (var bounds in Enum.GetValues<BoundsHandling>())
        {
            var mixed = new Mixed();
            var result = mixed.SolvePareto(
                With(name, 3000) with { BoundsHandling = bounds, ConstraintHandling = (ConstraintHandling)((int)bounds % 3) });

            Assert.InRange(result.Designs.Count, 30, 100);
            Assert.All(result.Designs, design => Assert.True(design.Check().IsFeasible));
            Assert.All(result.Designs, design =>
                Assert.Single(result.Designs, other => other.Mass <= design.Mass && other.Strength >= design.Strength));
            Assert.Equal(
                result.Points.Select(point => (point.Objectives[0].Value, point.Objectives[1].Value)),
                result.Designs.Select(design => (design.Mass, design.Strength)));
            Assert.Equal(result.Designs.Select(design => design.Mass).Order(), result.Designs.Select(design => design.Mass));
            Assert.All(mixed.Log, seen => Assert.True(
                seen is { Real: >= 0.5 and <= 3, Whole: >= 1 and <= 4, Fixed: 2, Wide: >= 1e-3 and <= 1e3, Stock: 0.2 or 0.31 or 0.4 }
                    && seen.Stepped % 5 == 0 && Enum.IsDefined(seen.Metal)));
            Assert.Equal(0, mixed.Real);
        }
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void TheBudgetIsExactAndTheBestOfEachObjectiveIsKept(string name)
    {
        foreach (var budget in new[] { 5, 101, 777, 3000 })
        {
            var mixed = new Mixed();
            var result = mixed.SolvePareto(With(name, budget));
            var feasible = mixed.Log.Where(seen => seen is { Fits: true, Gauge: >= 5 and <= 50, Limits: [<= 0, <= 0] }).ToList();

            Assert.Equal((budget, StopReason.MaxEvaluations), (result.Evaluations, result.StopReason));

            // The last check of the knee is outside the budget.
            Assert.InRange(mixed.Log.Count - 1, 5, budget);
            Assert.Equal(feasible.Min(seen => seen.Mass), result.Designs[0].Mass, 1e-9);
            Assert.Equal(feasible.Max(seen => seen.Strength), result.Designs[^1].Strength, 1e-9);
        }
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void OneSeedGivesOneFrontOnAnyNumberOfThreads(string name)
    {
        Assert.Equal(Csv(new Mixed().SolvePareto(With(name))), Csv(new Mixed().SolvePareto(With(name) with { Threads = 4 })));
        Assert.NotEqual(Csv(new Mixed().SolvePareto(With(name))), Csv(new Mixed().SolvePareto(With(name) with { Seed = 2 })));
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void AnInterruptedSearchResumesFromAJournal(string name)
    {
        var folder = Directory.CreateTempSubdirectory("dslopt-");
        var journal = new Storage.SqliteJournal(Path.Combine(folder.FullName, "front.db"));
        var (options, unbroken, resumed) = (With(name, 1500), new Mixed(), new Mixed());
        var expected = Csv(unbroken.SolvePareto(options));
        foreach (var calls in new[] { 130, 400 })
        {
            using var source = new CancellationTokenSource();
            var partial = new Mixed
            {
                OnCall = call => (call == calls
                ? source
                : null)?.Cancel()
            }.SolvePareto(options with { Journal = journal }, source.Token);
            Assert.Equal((StopReason.Cancelled, true), (partial.StopReason, partial.IsFeasible));
        }

        var result = resumed.SolvePareto(options with { Journal = journal });
        folder.Delete(recursive: true);

        Assert.Equal(expected, Csv(result));
        Assert.Equal(unbroken.Log.Count - 530, resumed.Log.Count);
        Assert.Equal(result.Points.Select(point => point.Objectives[1].Value), result.Designs.Select(design => design.Output));
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void AScaleOrAnOffsetDoesNotChangeTheQuality(string name)
    {
        // The area above 1 − √x in the unit square is 2/3, and a hundred points can cover all but about 0.005 of it.
        foreach (var curve in new Curve[] { new(), new() { Factor = 1e6 }, new() { Factor = 1e-6 }, new() { Offset = 1e6 } })
        {
            var designs = curve.SolvePareto(With(name, 10_000)).Designs;
            Assert.InRange(
                FrontQuality.Hypervolume(designs.Select(design => new[] { design.X, design.Height }), [1, 1]),
                name == "nsga-ii" ? 0.655 : 0.660,
                2.0 / 3);
        }
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void EqualitiesHoldAllAlongTheFront(string name)
    {
        var result = new Ring().SolvePareto(With(name, 20_000));

        Assert.Equal((100, 20_000), (result.Designs.Count, result.Evaluations));
        Assert.All(result.Designs, design => Assert.Equal(1, double.Hypot(design.A, design.B), 2e-6));
        Assert.InRange(result.Hypervolume(1, 1), 0.205, 1 - (Math.PI / 4));
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void RepeatedDesignsAreShownOnce(string name) =>
        Assert.Equal(
            [(0, 16), (1, 9), (2, 4), (3, 1), (4, 0)],
            new Few().SolvePareto(With(name, 1000)).Designs.Select(design => (design.A, design.B)));

    [Theory, MemberData(nameof(Algorithms))]
    public void ValuesThatAreNotFiniteAreCountedAndLeftOut(string name)
    {
        foreach (var poison in new[] { double.NaN, double.PositiveInfinity, double.NegativeInfinity })
        {
            var partly = new Swamp { Poison = poison, Edge = 0.9 }.SolvePareto(With(name));
            var wholly = new Swamp { Poison = poison, Edge = 2 }.SolvePareto(With(name, 500));

            Assert.Equal(100, partly.Designs.Count);
            Assert.InRange(partly.Designs[0].X, 0.9, 0.901);
            Assert.InRange(partly.NonFiniteEvaluations, 1, 3000);
            Assert.Equal((false, 500), (wholly.IsFeasible, wholly.NonFiniteEvaluations));
            Assert.Contains("500 evaluations gave NaN or infinity", wholly.ToString());
        }
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void WithNothingFeasibleTheFrontIsEmptyAndTheLeastViolationIsNamed(string name)
    {
        var result = new Swamp { Limit = 0.5 }.SolvePareto(With(name));

        Assert.Empty(result.Designs);
        Assert.Equal((false, null, 0.0), (result.IsFeasible, result.Knee, result.Hypervolume(9, 9)));
        Assert.Equal(-0.5, result.LeastViolating.Constraints[0].Margin, 1e-3);
        Assert.Matches("(?s)No feasible design.*Within +1.* <= 0.5 .* VIOLATED", result.ToString());
        Assert.Equal("A,B,X,is knee", Csv(result).Trim());
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void AnExceptionComesOutWithItsDesignAndTheFrontSoFar(string name)
    {
        Mixed Failing() => new() { OnCall = call => _ = call == 150 ? throw new FormatException("mesh") : 0 };
        var mixed = Failing();
        var thrown = Assert.Throws<EvaluationException>(() => mixed.SolvePareto(With(name)));

        Assert.Equal(mixed.Log.Last().Real, ((Mixed)thrown.Design).Real);
        Assert.Equal((StopReason.Failed, true), (thrown.FrontSoFar().StopReason, thrown.FrontSoFar().IsFeasible));
        Assert.Equal(1, Failing().SolvePareto(With(name, 500) with { CountFailuresAsInfeasible = true }).FailedEvaluations);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void AStartDesignIsUsedAndFixedVariablesTakeOneEvaluation(string name)
    {
        var started = new Curve().SolvePareto(With(name, 50) with { Start = [new Curve { X = 1, Y = [0.3, 0.5, -0.6] }] });
        var frozen = new Frozen().SolvePareto(With(name));

        Assert.Equal(0, started.Designs[^1].Second);
        Assert.Equal((1, 2), (frozen.Evaluations, Assert.Single(frozen.Designs).X));
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void ARunCancelledAtOnceHasNoDesigns(string name) =>
        Assert.StartsWith("Curve: no design was evaluated", new Curve().SolvePareto(With(name), new CancellationToken(true)).ToString());

    [Fact]
    public async Task ProgressShowsTheFirstObjective()
    {
        var reports = new Reports();
        var result = await new Globe().SolveParetoAsync(new() { MaxEvaluations = 2000, Progress = reports });

        Assert.Equal((2000, result.Designs[0].A), (reports[^1].Evaluations, reports[^1].Objective));
    }

    [Fact]
    public void TheWrongVerbOrSettingIsExplained()
    {
        Assert.Matches(
            "Give each a Weight.*or call SolvePareto",
            Assert.Throws<InvalidOperationException>(() => new CostAgainstDeflection().Solve()).Message);
        Assert.Contains("Call Solve", Assert.Throws<InvalidOperationException>(() => new Lone().SolvePareto()).Message);
        Assert.Contains("Call SolvePareto", Assert.Throws<ArgumentException>(() => new Lone().Solve(With("NSGA-II"))).Message);
        Assert.Contains("pareto-de, nsga-ii", Assert.Throws<ArgumentException>(() => ParetoAlgorithm.Parse("de")).Message);
        (SolveOptions Options, string Message)[] refusals =
        [
            (new() { Algorithm = new De() }, "Algorithm is de; it must be one for trade-offs: pareto-de or nsga-ii."),
            (new() { Algorithm = new ParetoDe { PopulationSize = 3 } }, "PopulationSize is 3; it must be from 4 to 10000."),
            (new() { Algorithm = new Nsga2 { MutationRate = 2 } }, "MutationRate is 2; it must be from 0 to 1."),
            (new() { Target = 1 }, "Target is 1; it must be null for SolvePareto, which has no single objective to reach."),
        ];
        Assert.All(refusals, refusal =>
            Assert.Equal(refusal.Message, Assert.ThrowsAny<ArgumentException>(() => new Curve().SolvePareto(refusal.Options)).Message));
    }

    private sealed class Reports : List<SolveProgress>, IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => Add(value);
    }
}
