using System.Numerics;
using CsCheck;
using DslOpt.CompilerServices;
using DslOpt.Generators.Intervals;

namespace DslOpt.Analyzers.Tests;

public class IntervalTests
{
    private static readonly double[] Special =
    [
        0.0, -0.0, 1, -1, 2, -2, 3, 0.5, -0.5, Math.PI / 2, Math.PI, 1e-320, -1e-320, 1e308, -1e308, double.PositiveInfinity,
        double.NegativeInfinity,
    ];

    private static readonly Gen<double> Number = Gen.OneOf(
        Gen.Int[0, Special.Length - 1].Select(i => Special[i]),
        Gen.Double[-4, 4],
        Gen.Double[-800, 800]);

    /// <summary>A range and a value in it, often an end.</summary>
    private static readonly Gen<(Interval Range, double Value)> Sample = Gen.Select(Number, Number, Number, Gen.Int[0, 9], (a, b, c, kind) =>
        (Interval.Of(a).Hull(Interval.Of(kind < 2 ? a : b)).Hull(Interval.Of(kind < 6 ? a : c))
            .OrNaN(kind == 9), kind == 9 ? double.NaN : a));

    public static TheoryData<MathFunction> AllFunctions => [.. Enum.GetValues<MathFunction>()];

    [Theory]
    [MemberData(nameof(AllFunctions))]
    public void FunctionEnclosesWhatMathReturns(MathFunction function)
    {
        var method = typeof(Math).GetMethod(function.ToString(), [typeof(double), typeof(double)]) is { Name: not "Log" } binary
            ? binary
            : typeof(Math).GetMethod(function.ToString(), [typeof(double)]);
        AssertEncloses(Functions.Find(function.ToString()).Over, (x, y) =>
            method is null ? x % y : (double)method.Invoke(null, method.GetParameters().Length == 1 ? [x] : [x, y]));
    }

    [Fact]
    public void OperatorsEncloseWhatCSharpComputes()
    {
        AssertEncloses((x, y) => x + y, (x, y) => x + y);
        AssertEncloses((x, y) => x - y, (x, y) => x - y);
        AssertEncloses((x, y) => x * y, (x, y) => x * y);
        AssertEncloses((x, y) => x / y, (x, y) => x / y);
        AssertEncloses((x, _) => x.Square(), (x, _) => x * x);
        AssertEncloses(Interval.Less, (x, y) => x < y ? 1 : 0);
        AssertEncloses(Interval.LessOrEqual, (x, y) => x <= y ? 1 : 0);
        AssertEncloses(Interval.Equal, (x, y) => x == y ? 1 : 0);
    }

    [Fact]
    public void RoundingIsOutwardsFromTheExactResult()
    {
        var random = new Random(1);
        for (var i = 0; i < 2000; i++)
        {
            var (a, b) = (1 + (999 * random.NextDouble()), i % 2 == 0 ? random.Next(1, 1000) : 1 + (999 * random.NextDouble()));
            var (sum, product, quotient) = (
                Interval.Of(a) + Interval.Of(b),
                Interval.Of(a) * Interval.Of(b),
                Interval.Of(a) / Interval.Of(b));
            Assert.InRange(Exact(a) + Exact(b), Exact(sum.Low), Exact(sum.High));
            Assert.InRange(Exact(a) * Exact(b), Exact(product.Low) << 70, Exact(product.High) << 70);
            Assert.InRange(Exact(a) << 70, Exact(quotient.Low) * Exact(b), Exact(quotient.High) * Exact(b));
        }
    }

    private static BigInteger Exact(double value) => new(Math.ScaleB(value, 70));

    /// <summary>The reciprocal shows whether the sign of a zero is enclosed too.</summary>
    private static void AssertEncloses(Func<Interval, Interval, Interval> over, Func<double, double, double> at)
    {
        var random = new PCG(1, 7);
        for (var i = 0; i < 10_000; i++)
        {
            var (x, y) = (Sample.Generate(random, null, out _), Sample.Generate(random, null, out _));
            var (range, value) = (over(x.Range, y.Range), at(x.Value, y.Value));
            if (!range.Contains(value) || !(Interval.Of(1) / range).Contains(1 / value))
            {
                Assert.Fail($"{value} from {x.Value} in [{x.Range.Low}, {x.Range.High}] and {y.Value} in [{y.Range.Low}, {y.Range.High}] is outside [{range.Low}, {range.High}]");
            }
        }
    }
}
