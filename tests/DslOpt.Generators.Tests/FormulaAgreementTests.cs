using System.Runtime.Intrinsics;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;

namespace DslOpt.Generators.Tests;

/// <summary>The generated formulas against the classes' own members, on seeded random classes.</summary>
public class FormulaAgreementTests
{
    private static IEnumerable<(string Source, Problem Problem)> RandomProblems(int seed, bool isSmooth)
    {
        var formulas = new RandomFormulas(seed, isSmooth);
        var sources = Enumerable.Range(0, 20).Select(i => formulas.Class($"P{i}")).ToArray();
        var assembly = Harness.Load(sources);
        return sources.Select((source, i) => (source, ((IProblem)Activator.CreateInstance(assembly.GetType($"P{i}"))).AsProblem()));
    }

    /// <summary>A third of the coordinates sit on a bound or on 0, where comparisons tie and divisions fail.</summary>
    private static double[] RandomDesign(Problem problem, Random random, bool seeksEdges) =>
    [
        .. problem.Model.Axes.Select(axis => axis.ValueAt(random.Next(seeksEdges ? 9 : 1) switch
        {
            1 => axis.Lower,
            2 => axis.Upper,
            3 => Math.Clamp(0, axis.Lower, axis.Upper),
            _ => axis.Lower + (random.NextDouble() * (axis.Upper - axis.Lower)),
        })),
    ];

    /// <summary>The general path's readings without the length of the last member's array, or null if the class throws.</summary>
    private static double[] OwnReadings(Problem problem, double[] design)
    {
        var measurement = new Measurement(design);
        using var runner = new LocalRunner(problem.Snapshot, null);
        runner.Run(measurement, default);
        return measurement.HasReadings ? [.. measurement.Readings.Values[..^3], .. measurement.Readings.Values[^2..]] : null;
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public void LanesGiveTheMembersOwnValuesToTheBit(int seed)
    {
        var (random, compared, all) = (new Random(seed), 0, 0);
        foreach (var (source, problem) in RandomProblems(seed, isSmooth: false))
        {
            Assert.True(problem.Model.IsAllFormulas, source);
            var readings = new Vector256<double>[problem.Model.FormulaReadings];
            for (var round = 0; round < 25; round++)
            {
                var designs = Enumerable.Range(0, 4).Select(_ => RandomDesign(problem, random, seeksEdges: true)).ToArray();
                var lanes = designs[0].Select((_, j) => Vector256.Create(designs[0][j], designs[1][j], designs[2][j], designs[3][j]))
                    .ToArray();
                var undecided = problem.Template.MeasureLanes(lanes, readings, new Vector256<double>[readings.Length]).AsInt64();
                for (var lane = 0; lane < 4; lane++, all++)
                {
                    if (undecided[lane] == 0)
                    {
                        var (own, ours) = (OwnReadings(problem, designs[lane]), readings.Select(reading => reading[lane]).ToArray());
                        Assert.True(
                            own is not null && own.SequenceEqual(ours),
                            $"{source}\nat {string.Join(", ", designs[lane])}\nown {string.Join(", ", own ?? [])}\nour {string.Join(", ", ours)}");
                        compared++;
                    }
                }
            }
        }

        Assert.InRange(compared, all / 3, all - 1);
    }

    [Theory, InlineData(6, false), InlineData(7, true)]
    public void TheSuppliedGraphIsThatOfTheCompiledCode(int seed, bool isSmooth)
    {
        var compared = RandomProblems(seed, isSmooth).Count(random => Recording.Tests.Agreement.CheckBothReaders(random.Problem.Template));

        Assert.Equal(20, compared);
    }

    [Theory, InlineData(4), InlineData(5)]
    public void DerivativesAgreeWithCentralDifferences(int seed)
    {
        var (random, compared) = (new Random(seed), 0);
        foreach (var (source, problem) in RandomProblems(seed, isSmooth: true))
        {
            var tape = new Tape(problem.VariableCount);
            var (inputs, outputs) = (new Traced[problem.VariableCount], new Traced[problem.Model.FormulaReadings]);
            for (var round = 0; round < 10; round++)
            {
                var design = RandomDesign(problem, random, seeksEdges: false);
                tape.Begin(design, inputs);
                foreach (var slot in problem.Template.Trace(inputs, outputs) ? new[] { 0, 1, 8, 30 } : [])
                {
                    double[] Slopes(double step) =>
                        (OwnReadings(problem, [.. design.Select((x, j) => j == slot ? x + step : x)]), OwnReadings(
                            problem, [.. design.Select((x, j) => j == slot ? x - step : x)])) is ({ } up, { } down)
                            ? [.. up.Zip(down, (a, b) => (a - b) / (2 * step))]
                            : [.. outputs.Select(_ => double.NaN)];
                    var (coarse, fine) = (Slopes(1e-5), Slopes(1e-6));
                    for (var k = 0; k < outputs.Length; k++)
                    {
                        // Two step sizes that disagree mark a kink, a jump or rounding noise, where differences prove nothing.
                        if (Math.Abs(coarse[k] - fine[k]) < 1e-6 * Math.Abs(fine[k]) && Math.Abs(outputs[k].Value) < 1e4)
                        {
                            var exact = tape.Gradient(outputs[k])[slot];
                            Assert.True(
                                Math.Abs(exact - fine[k]) <= 1e-5 * Math.Abs(fine[k]),
                                $"{source}\nreading {k} along {slot} at {string.Join(", ", design)}: {exact} against {fine[k]}");
                            compared++;
                        }
                    }
                }
            }
        }

        Assert.True(compared > 200, $"Only {compared} slopes were compared.");
    }

    /// <summary>The best value follows from the formula by hand.</summary>
    [Theory]
    [InlineData(
        "[Variable(2, 400)] int R; [Variable(2, 7)] int S; [Objective] double C => -R; [Constraint(AtMost = 3)] double G => Math.Ceiling(Math.Log(R) / Math.Log(S));",
        -343)]
    [InlineData(
        "[Variable(0, 9)] double[] X = new double[2]; double[] W; public P() => W = X; [Objective] double C => 1 + X[0] + Math.Abs(W[1] - 2);",
        1)]
    [InlineData(
        "class B { public P Owner; } [Variable(1, 9)] public double X = 5; B b; public P() => b = new() { Owner = this }; [Objective] double C => b.Owner.X;",
        1)]
    [InlineData("[Variable(2e19, 4e19)] double X; [Objective] double C => -1e300 * Math.Pow(X, -16) * 65536e4;", -1)]
#if NET10_0
    [InlineData("[Variable(-1, 1)] double X; [Objective] double C => X + double.Clamp(1, Math.Sqrt(X), 2);", 1)]
#else
    [InlineData("[Variable(-1, 0)] double X; [Objective] double C => X + double.Clamp(1, Math.Sqrt(X), 2);", 0)]
#endif
    public void TheVectorPathFindsWhatTheMembersThemselvesGive(string members, double best)
    {
        var design = Harness.Create("new P()", $"[Problem] partial class P {{ {members} }}");

        Assert.Equal(best, design.Solve(new() { Algorithm = new Algorithms.De() }).Objective, 1e-5);
        Assert.Equal(best, design.Solve().Objective, 1e-5);
    }

    [Fact]
    public void RewrittenFunctionsDifferOnlyInTheLastPlaces()
    {
        string[] calls = ["Pow(X, 2)", "Pow(X, 7)", "Pow(X, -3)", "Pow(X, 16)", "Exp(X)", "Log(X)", "Sin(X)", "Cos(X)"];
        var problem = Harness.Create("new P()", $$"""
            [Problem] public partial class P
            {
                [Variable(-1e9, 1e9)] public double X;
                [Objective] double Cost => X;
                [Constraint] double[] Values => [{{string.Join(", ", calls.Select(call => "Math." + call))}}];
            }
            """);
        var random = new Random(1);
        var readings = new Vector256<double>[calls.Length + 1];
        for (var round = 0; round < 4000; round++)
        {
            var x = round == 0 ? 0 : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-12, 10));
            problem.Write([x]);
            problem.MeasureLanes([Vector256.Create(x)], readings, new Vector256<double>[readings.Length]);
            Assert.All(problem.Check().Constraints, (own, k) =>
                Assert.True(
                    own.Value.Equals(readings[k + 1][0])
                        || Math.Abs(own.Value - readings[k + 1][0]) <= (4e-15 * Math.Abs(own.Value)) + 1e-300,
                    $"{calls[k]} at {x}: {readings[k + 1][0]} against {own.Value}"));
        }
    }
}
