using System.Globalization;
using EngineeringDesign;
using Tolerances;

namespace DslOpt.Solvers.Tests.Tolerances;

public sealed class WorstCaseTests
{
    public static TheoryData<IProblem, double> Optima => new()
    {
        { new WorstCase(), 5.863738 },
        { new TolerancedReducer(), 3044.3830 },
        { new Resonance(), 10 },
        { new RootNearItsEdge(), 2.5 },
    };

    public static TheoryData<IProblem> Designs =>
        [new PressureVessel(), new SpeedReducer(), new WeldedBeam(), new Tank(), new WorstCase(), new TolerancedReducer()];

    [Theory]
    [MemberData(nameof(Optima), DisableDiscoveryEnumeration = true)]
    public void TheWorstCaseOptimumIsFound(IProblem design, double optimum)
    {
        var result = design.AsProblem().Solve();

        Assert.True(result.IsFeasible, result.ToString());
        Assert.Equal(optimum, result.Objective, 1e-5 * optimum);
    }

    [Fact]
    public void TheWorstCaseOfFormulasIsProved() =>
        Assert.Contains(new WorstCase().Solve().Notes, note => note.Contains("proved to hold across the tolerances"));

    [Fact]
    public void ANarrowPeakInsideAToleranceIsFound()
    {
        var report = new Resonance { Area = 9.9, Peak = 56.3, Width = 1e-3 }.Check();

        Assert.False(report.IsFeasible);
    }

    [Fact]
    public void NaNWithinAToleranceIsAFailure()
    {
        var report = new RootNearItsEdge { X = 2.3 }.Check();

        Assert.False(report.IsFeasible);
        Assert.Contains("NaN", report.ToString());
    }

    [Fact]
    public void NoPointWithinTheTolerancesBreaksADesignThatHolds()
    {
        var held = 0;
        for (var seed = 0; seed < 25; seed++)
        {
            var random = new Random(seed);
            double Within(double reach) => reach * Math.Clamp((3 * random.NextDouble()) - 1.5, -1, 1);

            double[] c = [1 + Within(0.7), 2 + Within(2), 6 + Within(5), 1 + Within(0.5)];
            var result = new Wavy { C = c }.Solve(new() { Seed = seed });
            held += result.IsFeasible ? 1 : 0;
            for (var sample = 0; sample < 2000 && result.IsFeasible; sample++)
            {
                var built = new Wavy
                {
                    C = c,
                    X = result.Best.X + Within(0.2),
                    Y = result.Best.Y * (1 + Within(0.04)),
                    Phase = Within(0.3),
                };
                Assert.True(built.Carried >= 8 && built.Clears, $"Seed {seed}: {built.X}, {built.Y}, {built.Phase}\n{result}");
            }
        }

        Assert.Equal(25, held);
    }

    [Theory]
    [MemberData(nameof(Designs), DisableDiscoveryEnumeration = true)]
    public void ADesignIsFeasibleAsPrinted(IProblem design)
    {
        for (var seed = 0; seed < 3; seed++)
        {
            var result = design.AsProblem().Solve(new() { Seed = seed });

            Assert.True(AsPrinted(result).Check().IsFeasible, result.ToString());
        }
    }

    [Fact]
    public void ARandomDesignIsFeasibleAsPrinted()
    {
        for (var seed = 0; seed < 25; seed++)
        {
            var random = new Random(seed);
            var design = new Wavy { C = [.. Enumerable.Range(0, 4).Select(_ => 0.5 + random.NextDouble())] };
            var options = new SolveOptions { Seed = seed, Nominal = seed % 2 == 0 };
            var result = design.Solve(options);

            Assert.True(AsPrinted(result).Check(options).IsFeasible, result.ToString());
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void ARoundedDesignHoldsAndSaysWhatItCost(int digits)
    {
        var exact = new Tank().Solve();
        var rounded = exact.RoundTo(digits);

        Assert.True(rounded.Best.Check().IsFeasible);
        Assert.All(rounded.Variables, variable =>
            Assert.Equal(Parse(variable.Value.ToString($"G{digits}", CultureInfo.InvariantCulture)), variable.Value));
        Assert.InRange(rounded.Objective, exact.Objective, exact.Objective * (1 + Math.Pow(10, 1 - digits)));
        Assert.Contains(rounded.Notes, note => note.Contains("Rounding"));
    }

    [Theory]
    [MemberData(nameof(Designs), DisableDiscoveryEnumeration = true)]
    public void TheTextFitsEightyColumns(IProblem design) =>
        Assert.All(design.AsProblem().Solve().ToString().Split('\n'), line => Assert.True(line.TrimEnd().Length <= 80, line));

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Types each variable's row of the text back into the best design.</summary>
    private static IProblem AsPrinted(Result result)
    {
        var rows = result.ToString().Split('\n').Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).ToList();
        foreach (var variable in result.Variables)
        {
            var property = result.Best.GetType().GetProperty(variable.Name);
            var printed = rows.First(row => row.FirstOrDefault() == variable.Name)[1];
            property.SetValue(result.Best, Convert.ChangeType(printed, property.PropertyType, CultureInfo.InvariantCulture));
        }

        return result.Best;
    }
}
