using CsCheck;
using DslOpt.Intervals;
using DslOpt.Proving;
using MathNet.Numerics.LinearAlgebra;

namespace DslOpt.Solvers.Tests.Proofs;

/// <summary>Convex models whose variables no bound and no single row holds.</summary>
public partial class FreeVariableTests
{
    [Theory, InlineData(3), InlineData(25)]
    public void ARegressionIsProvedAtTheSolutionOfItsNormalEquations(int count)
    {
        var model = new Regression(count);
        var (a, y) = (Matrix<double>.Build.DenseOfRowArrays(model.Rows), Vector<double>.Build.DenseOfArray(model.Seen));
        var least = Math.Pow(((a * a.QR().Solve(y)) - y).L2Norm(), 2);

        var result = model.Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.InRange(result.Bound.Value, least * (1 - 1e-6), least * (1 + 1e-12));
    }

    /// <summary>The walls of ½·(x² + 2·c·x·y + y²) ≤ ceiling lie at √(2·ceiling / (1 − c²)), wherever the planes are taken.</summary>
    [Fact]
    public void TheBoxHoldsTheWholeLevelSet() => Gen.Select(Gen.Double[-0.999, 0.999], Gen.Double[-1, 1], Gen.Double[1e-3, 10]).Sample(
        (coupling, offset, ceiling) =>
        {
            Plane PlaneAt(double[] at)
            {
                var (x, y, c) = (Interval.Of(at[0]), Interval.Of(at[1]), Interval.Of(coupling));
                return new((Interval.Of(0.5) * (x.Square() + y.Square())) + (c * x * y), [x + (c * y), y + (c * x)]);
            }

            var everywhere = new Interval(double.NegativeInfinity, double.PositiveInfinity);
            double RadiusFrom(double x) => new LevelSet(PlaneAt, [x, 0], [1, 1], [everywhere, everywhere]).RadiusAt(ceiling);

            var wall = Math.Sqrt(2 * ceiling / (1 - (coupling * coupling)));
            Assert.InRange(RadiusFrom(0), wall, double.MaxValue);
            Assert.InRange(RadiusFrom(offset), wall + Math.Abs(offset), double.PositiveInfinity);
        },
        seed: "0000LevelSet",
        iter: 500);

    [Problem]
    public partial class Regression(int count)
    {
        public double[][] Rows { get; } =
            [.. Enumerable.Range(1, 3 * count).Select(i => Enumerable.Range(1, count).Select(j => Math.Sin((i * j * j) + i)).ToArray())];

        public double[] Seen { get; } = [.. Enumerable.Range(1, 3 * count).Select(i => Math.Cos(i * i))];

        [Variable(Min = double.NegativeInfinity)] public double[] Weights { get; set; } = new double[count];
        [Objective] public double Miss => Rows.Zip(Seen, (row, seen) => Math.Pow(row.Zip(Weights, (a, w) => a * w).Sum() - seen, 2)).Sum();
    }
}
