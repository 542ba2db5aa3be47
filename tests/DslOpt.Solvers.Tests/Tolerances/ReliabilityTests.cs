using Tolerances;
using ScatteredReducer = Large.ScatteredReducer;

namespace DslOpt.Solvers.Tests.Tolerances;

/// <summary>The optima come from sequential optimisation with SciPy, and the rates from quadrature or 10⁷ samples.</summary>
public sealed class ReliabilityTests
{
    private const double TwoSigma = 0.97725;

    [Fact]
    public void YounAndChoisProblemReachesTheOptimumOfExactProbabilities()
    {
        var result = new NarrowScatter().Solve();

        AssertReliable(result, 6.728914);
        AssertRate(0.00135, result.Constraints[0].FailureRate);
        AssertRate(0.00135, result.Constraints[1].FailureRate);
        Assert.Contains("against the nominal optimum, 5.17653", result.ToString().ReplaceLineEndings(" "));
    }

    [Fact]
    public void AnotherReliabilityIsMet() => AssertReliable(new WideScatter().Solve(new() { Reliability = TwoSigma }), 7.268257);

    [Fact]
    public void TheCantileverReachesItsReliableOptimum() => AssertReliable(new Cantilever().Solve(), 9.520251);

    [Fact]
    public void TheReducerFailsFourTimesAsOftenAsEachLimit()
    {
        var result = new ScatteredReducer().Solve();

        AssertReliable(result, 3038.7438);
        AssertRate(0.0054, 1 - result.Yield);
    }

    [Fact]
    public void ABlackBoxNeedsFewerEvaluationsThanDakotasNestedSearch()
    {
        var result = new SimulatedCantilever().Solve(new() { MaxEvaluations = 459 });

        AssertReliable(result, 9.520251);
        Assert.InRange(result.Evaluations, 1, 459);
    }

    [Theory]
    [InlineData(3.113886, 2.062646, 0.517, 0.469, 0.755)]
    [InlineData(3.439084, 3.286575, 0.0014835, 0.0011306, 0.00262)]
    public void CheckGivesTheFailureRatesOfAGivenDesign(double x, double y, double first, double second, double any)
    {
        var report = new NarrowScatter { First = x, Second = y }.Check();

        AssertRate(first, report.Constraints[0].FailureRate);
        AssertRate(second, report.Constraints[1].FailureRate);
        AssertRate(any, 1 - report.Yield);
    }

    [Fact]
    public void NominalIgnoresTheScatter()
    {
        var result = new NarrowScatter().Solve(new() { Nominal = true });

        Assert.Equal(5.176532, result.Objective, 1e-5);
        Assert.Null(result.Yield);
    }

    [Fact]
    public void ALogNormalLoadIsCarriedUpToItsQuantile()
    {
        var variance = Math.Log(1 + 0.04);

        AssertReliable(new LogNormalLoad().Solve(), 10 * Math.Exp((3 * Math.Sqrt(variance)) - (variance / 2)));
    }

    [Fact]
    public void AUniformLoadIsCarriedUpToItsQuantile() =>
        AssertReliable(new UniformLoad().Solve(), 10 + (2 * Math.Sqrt(3) * ((2 * 0.99865) - 1)));

    [Fact]
    public void AnEqualityUnderScatterAsksForABand()
    {
        var error = Assert.ThrowsAny<ArgumentException>(() => new ScatteredEquality().Solve());

        Assert.Contains("Total", error.Message);
        Assert.Contains("Tolerance", error.Message);
    }

    [Fact]
    public void ALogNormalAroundZeroIsRefused()
    {
        var error = Assert.ThrowsAny<ArgumentException>(() => new LogNormalLoad { Load = 0 }.Solve());

        Assert.Contains("Load", error.Message);
        Assert.Contains("above 0", error.Message);
    }

    [Fact]
    public void TheSameSeedGivesTheSameResultOnAnyThreads()
    {
        var (one, four) = (new Cantilever().Solve(new() { Seed = 3 }), new Cantilever().Solve(new() { Seed = 3, Threads = 4 }));

        Assert.Equal((one.Objective, one.Yield), (four.Objective, four.Yield));
    }

    private static void AssertReliable(Result result, double optimum)
    {
        Assert.True(result.IsFeasible, result.ToString());
        Assert.Equal(optimum, result.Objective, 0.002 * optimum);
    }

    /// <summary>Within three standard errors of a million samples, and the half digit to which the figure is given.</summary>
    private static void AssertRate(double expected, double? found) =>
        Assert.Equal(expected, found.Value, (3 * Math.Sqrt(expected * (1 - expected) / 1e6)) + (1e-3 * expected));
}
