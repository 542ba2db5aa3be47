using System.Text.Json;
using DslOpt.Algorithms;

namespace DslOpt.Solvers.Tests;

/// <summary>The figures are those of SciPy's curve_fit and least_squares.</summary>
public class FitTests
{
    private const double LeastSum = 0.8692242060743748;

    private static readonly double[] Values = [19.979111885, 60.227269184, 0.400371229];
    private static readonly double[] Errors = [0.186198475, 0.301679548, 0.00501664179];
    private static readonly double[] WithOutlier = [80.3, 60.1, 47.2, 37.9, 60, 27.8, 25.9, 23.4, 22.6, 21.3, 21.4, 20.5];
    private static readonly SolveOptions Unproved = new() { Proof = ProofEffort.Off };

    public static TheoryData<bool> Paths => [false, true];

    [Theory, MemberData(nameof(Paths))]
    public void AFitHasItsErrorsIntervalsAndCorrelations(bool isBlackBox)
    {
        var result = new PlainDecay { Meter = MeterOf(isBlackBox) }.Solve(Unproved);
        var fit = result.Fit;

        AssertClose(Values, result.Variables.Select(variable => variable.Value));
        AssertClose(Errors, result.Variables.Select(variable => variable.StandardError.Value));
        AssertClose([LeastSum, LeastSum, 0.776655875], [result.Objective, fit.SumOfSquares, fit.Correlation("Base", "Rate").Value]);
        AssertClose([Values[2] + (2.262157163 * Errors[2])], [fit["Rate"].Upper.Value]);
        Assert.Equal((12, 9, "K²"), (fit.Points, fit.DegreesOfFreedom, result.Objectives[0].Unit));
        Assert.Equal(result.Best.Errors, fit.Residuals);
        Assert.Empty(fit.Notes);
        Assert.InRange(result.Evaluations, 1, 2000);
        Assert.Matches(@"Base +19\.979\d* +0\.186 +19\.56 to 20\.4 ", result.ToString());
        Assert.Contains("\"DegreesOfFreedom\":9", JsonSerializer.Serialize(result));
    }

    [Fact]
    public void OtherWaysToStateTheSameFitGiveTheSameErrors() => Assert.All<Result>(
        [
            new SplitDecay().Solve(Unproved),
            new SplitDecay { Meter = Unreadable.Pass }.Solve(Unproved),
            new IntegratedDecay().Solve(Unproved with { MaxEvaluations = 150 }),
            new ChosenDecay().Solve(Unproved with { MaxEvaluations = 2000 }),
            new RankedDecay().Solve(Unproved with { MaxEvaluations = 2000 }),
            new PlainDecay { Meter = Unreadable.Pass }.Solve(new() { Algorithm = new Sqp(), Start = [new PlainDecay { Rate = 0.5 }] }),
        ],
        result => AssertClose(Errors, result.Variables.Take(3).Select(variable => variable.StandardError.Value), 1e-3));

    [Theory, MemberData(nameof(Paths))]
    public void RobustLossesResistAnOutlier(bool isBlackBox)
    {
        var huber = new HuberDecay { Data = WithOutlier, Meter = MeterOf(isBlackBox) }.Solve(Unproved);
        var cauchy = new CauchyDecay { Data = WithOutlier, Meter = MeterOf(isBlackBox) }.Solve(Unproved);

        AssertClose([28.40942355, 19.96478687, 0.39898789], [huber.Objective, huber.Best.Base, huber.Best.Rate]);
        AssertClose([2.637238083, 19.95977655, 0.40252068], [cauchy.Objective, cauchy.Best.Base, cauchy.Best.Rate]);
        Assert.All<Result>([huber, cauchy], result => Assert.InRange(result.Fit["Rate"].StandardError.Value / Errors[2], 0.5, 2));
    }

    [Theory, MemberData(nameof(Paths))]
    public void AVariableThatABoundOrALimitHoldsGetsNoNumber(bool isBlackBox)
    {
        var bounded = new PlainDecay { LeastBase = 22, Meter = MeterOf(isBlackBox) }.Solve(Unproved);
        var capped = new CappedDecay { Meter = MeterOf(isBlackBox) }.Solve(Unproved);

        Assert.Equal((FitState.AtBound, FitState.HeldByLimit), (bounded.Fit["Base"].State, capped.Fit["Base"].State));
        Assert.All<Result>([bounded, capped], result =>
        {
            Assert.Null(result.Variables[0].StandardError);
            Assert.Null(result.Fit.Correlation("Base", "Rate"));
            Assert.Contains("No standard error for Base", result.ToString());
            AssertClose([1.05699064, 0.0138920963], result.Variables.Skip(1).Select(variable => variable.StandardError.Value));
        });
    }

    [Theory, MemberData(nameof(Paths))]
    public void AnEqualityGivesADegreeOfFreedomBack(bool isBlackBox)
    {
        var result = new PinnedDecay { Meter = MeterOf(isBlackBox) }.Solve(Unproved);

        Assert.Equal(10, result.Fit.DegreesOfFreedom);
        AssertClose([20.10204279, 0.40773134], [result.Best.Base, result.Best.Rate]);
        AssertClose([0.22935596, 0.22935596, 0.00551721], result.Variables.Select(variable => variable.StandardError.Value));
    }

    [Theory, MemberData(nameof(Paths))]
    public void WhatTheDataCannotFixIsNamedAndTheRestKeepsItsErrors(bool isBlackBox)
    {
        var result = new RedundantDecay { Meter = MeterOf(isBlackBox) }.Solve(Unproved);

        Assert.Equal([false, true, false, true, true], result.Variables.Select(variable => variable.StandardError is null));
        AssertClose([Errors[0], Errors[2]], [result.Fit["Base"].StandardError.Value, result.Fit["Rate"].StandardError.Value]);
        Assert.Contains(result.Fit.Notes, note => note.StartsWith("The data cannot fix Excess, Gain, Unused", StringComparison.Ordinal));
    }

    [Fact]
    public void ASimulatorThatPrintsFiveDigitsIsFittedWithinASmallBudget()
    {
        var calls = 0;
        double Printed(double value)
        {
            calls++;
            return Unreadable.Pass(Math.Round(value, 3));
        }

        var design = new PlainDecay { Meter = Printed, Excess = 40, Rate = 1 };
        var result = design.Solve(new() { MaxEvaluations = 200 });

        AssertClose(Values, result.Variables.Select(variable => variable.Value), 1e-3);
        AssertClose(Errors, result.Variables.Select(variable => variable.StandardError.Value), 0.02);
        Assert.InRange(result.Evaluations, 150, 200);
        Assert.InRange(calls, 1, (200 + 1) * design.Data.Length);
    }

    [Fact]
    public void RestartsAgreeOnSuchASimulatorDespiteItsLastDigit()
    {
        var result = new PlainDecay { Meter = value => Unreadable.Pass(Math.Round(value, 3)) }.Solve();

        Assert.Equal(LeastSum, result.Objective, 0.005);
        Assert.InRange(result.Evaluations, 1, 5000);
    }

    [Fact]
    public void AWrittenOutSumGetsTheSameSolverAndNoStatistics()
    {
        var result = new WrittenDecay().Solve(new() { Target = Math.Sqrt(LeastSum / 4) * (1 + 1e-9) });

        Assert.StartsWith("a local search by least squares", new WrittenDecay().AsProblem().DescribePlan());
        Assert.InRange(result.Evaluations, 1, 60);
        Assert.Null(result.Fit);
        Assert.Null(result.Variables[0].StandardError);
    }

    [Theory, InlineData(0), InlineData(3)]
    public void TooFewPointsGiveNoErrors(int points)
    {
        var result = new PlainDecay { Data = WithOutlier[..points] }.Solve(new() { MaxEvaluations = 300 });

        Assert.All(result.Variables, variable => Assert.Null(variable.StandardError));
        Assert.Contains(points == 0 ? "no residuals" : "no more points than parameters", result.Fit.Notes[0]);
    }

    [Fact]
    public void ARunThatIsCutShortSaysThatItsErrorsAreRough() =>
        Assert.Contains("not the best fit nearby", new PlainDecay().Solve(Unproved with { MaxEvaluations = 12 }).Fit.ToString());

    [Theory, InlineData(0), InlineData(1), InlineData(2)]
    public void AFrequencyIsFoundAmongManyLocalOptima(int seed) =>
        Assert.Equal(17.3, new Tone().Solve(Unproved with { Seed = seed }).Best.Frequency, 0.01);

    [Fact]
    public void IntervalsCoverTheTruthNineteenTimesInTwenty()
    {
        var errors = new MathNet.Numerics.Distributions.Normal(new Random(1));
        var covered = Enumerable.Range(0, 1000).Count(_ =>
        {
            double[] data = [.. Enumerable.Range(0, 12).Select(time => 20 + (60 * Math.Exp(-0.4 * time)) + errors.Sample())];
            var rate = new PlainDecay { Data = data, Excess = 50, Rate = 0.5 }.Solve(Unproved with { MaxEvaluations = 30 }).Fit["Rate"];
            return rate.Lower <= 0.4 && rate.Upper >= 0.4;
        });

        Assert.InRange(covered, 930, 970);
    }

    private static Func<double, double> MeterOf(bool isBlackBox) => isBlackBox ? Unreadable.Pass : value => value;

    private static void AssertClose(double[] expected, IEnumerable<double> actual, double share = 1e-5) =>
        Assert.Equal(expected, actual, (wanted, found) => Math.Abs(found - wanted) <= share * Math.Abs(wanted));
}
