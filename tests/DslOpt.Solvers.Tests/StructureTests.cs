using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Interior;
using DslOpt.Structure;
using static DslOpt.Solvers.Tests.RandomGraphs;

namespace DslOpt.Solvers.Tests;

public class StructureTests
{
    private const double Open = double.PositiveInfinity;

    private static double[] All(int count, double value) => [.. Enumerable.Repeat(value, count)];

    [Fact]
    public void JacobiansAndHessiansAgreeWithDifferences()
    {
        const double Step = 1e-6;
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var size = random.Next(1, 7);
            double[] design = [.. Enumerable.Range(0, size).Select(_ => 0.25 + (0.6 * random.NextDouble()))];
            var model = SmoothAt(design, random);
            var program = SparseProgram.Of(model, [1], All(size, 0), All(size, 1));
            double[] weights = [.. program.Rows.Select(_ => random.NextDouble() - 0.5)];
            double[] GradientAt(double[] point)
            {
                program.Evaluate(point);
                program.Differentiate();
                var gradient = new double[size];
                Visit(program.JacobianPattern, (row, column, entry) => gradient[column] += weights[row] * program.Jacobian[entry]);
                return gradient;
            }

            var exact = GradientAt(design);
            program.Curve(weights);
            var hessian = new double[size, size];
            Visit(program.HessianPattern, (row, column, entry) => hessian[row, column] = hessian[column, row] = program.Hessian[entry]);
            for (var j = 0; j < size; j++)
            {
                double[] above = [.. design], below = [.. design];
                (above[j], below[j]) = (design[j] + Step, design[j] - Step);
                var rise = Dense.Dot(weights, ValuesAt(model, above)) - Dense.Dot(weights, ValuesAt(model, below));
                Assert.Equal(rise / (2 * Step), exact[j], 1e-5 * (1 + Math.Abs(exact[j])));
                var changes = GradientAt(above).Zip(GradientAt(below), (a, b) => (a - b) / (2 * Step)).ToList();
                Assert.All(Enumerable.Range(0, size), i => Assert.Equal(changes[i], hessian[i, j], 1e-5 * (1 + Math.Abs(changes[i]))));
            }
        }
    }

    [Fact]
    public void ARunningSumAndItsSquareStaySparse()
    {
        const int Size = 3000;
        var builder = new GraphBuilder(Size);
        var sums = new int[Size];
        for (var k = 1; k < Size; k++)
        {
            sums[k] = builder.Add(sums[k - 1], k);
        }

        var model = ModelOf(builder, builder.Square(sums[^1]), [.. sums.Select(sum => (sum, 0.0, 9.0))]);
        var program = SparseProgram.Of(model, [1], All(Size, 0), All(Size, 1));

        Assert.InRange(program.Jacobian.Length, Size, 20 * Size);
        Assert.InRange(program.Hessian.Length, 1, 300);
    }

    [Fact]
    public void PresolveSettlesWhatSingleForcingAndRepeatedRowsImply()
    {
        var b = new GraphBuilder(6);
        var pair = b.Add(4, b.Multiply(b.Constant(3), 5));
        var model = ModelOf(
            b,
            b.Add(1, 4),
            (b.Multiply(b.Constant(2), 0), 6, 6),
            (b.Subtract(1, 0), 1, Open),
            (b.Add(2, 3), -Open, 0),
            (pair, -Open, 6),
            (b.Multiply(b.Constant(-0.5), pair), -Open, -3));
        var presolve = new Presolve(SparseProgram.Of(model, [1], All(6, 0), All(6, 10)));

        Assert.Equal([3, 4, 0, 0, 0, 0], presolve.Lower);
        Assert.Equal([3, 10, 0, 0, 10, 10], presolve.Upper);
        Assert.Equal([false, false, false, false, true, false], presolve.IsKept);
        Assert.Equal((6, 6), (presolve.RowLower[4], presolve.RowUpper[4]));
        Assert.Equal(2, presolve.ImpliedUpper[5], 1e-9);
    }

    [Fact]
    public void RowsThatDependOnOthersDoNoHarm()
    {
        var b = new GraphBuilder(3);
        var cost = b.Add(b.Add(b.Square(0), b.Square(1)), b.Square(2));
        var model = ModelOf(b, cost, (b.Subtract(0, 1), 1, 1), (b.Subtract(1, 2), 1, 1), (b.Subtract(0, 2), 2, 2));
        var solver = InteriorSolver.For(model, [1], All(3, -Open), All(3, Open));

        Assert.Equal(Progress.Converged, solver.Solve([5, 5, 5], 30));
        Assert.Equal(2, solver.Cost, 1e-12);
    }

    /// <summary>Hock and Schittkowski's problem 71.</summary>
    [Fact]
    public void TheMultipliersAreTheKnownOnes()
    {
        var b = new GraphBuilder(4);
        var cost = b.Add(b.Multiply(b.Multiply(0, 3), b.Add(b.Add(0, 1), 2)), 2);
        var squares = Enumerable.Range(0, 4).Select(b.Square).Aggregate(b.Add);
        var model = ModelOf(b, cost, (Enumerable.Range(0, 4).Aggregate(b.Multiply), 25, Open), (squares, 40, 40));
        var solver = InteriorSolver.For(model, [1], All(4, 1), All(4, 5));

        Assert.Equal(Progress.Converged, solver.Solve([1, 5, 5, 1], 30));
        var (ofRows, ofSlots) = solver.Multipliers();
        Assert.Equal(17.0140173, solver.Cost, 1e-7);
        Assert.Equal([-0.55229, 0.16147, 1.08787, 0, 0, 0], ofRows.Concat(ofSlots).Select(value => Math.Round(value, 5)));
    }

    [Fact]
    public void WhatIsCalledConvexOrGeometricIsSoAtRandomMidpoints()
    {
        var random = new Random(2);
        var (convex, geometric) = (0, 0);
        double[] lower = [0.1, 0.5, -2], upper = [3, 4, 2];
        double[] Draw() => [.. lower.Select((least, j) => least + (random.NextDouble() * (upper[j] - least)))];
        for (var trial = 0; trial < 6000; trial++)
        {
            var builder = new GraphBuilder(3);
            var model = ModelOf(builder, Composition(builder, random, depth: 1 + (trial % 4)));
            var sign = random.Next(2) == 0 ? 1 : -1;
            var shape = new Convexity(model, [sign], lower, upper);
            var (isConvex, isGeometric) = (shape.IsConvex, shape.IsGeometric);
            (convex, geometric) = (convex + (isConvex ? 1 : 0), geometric + (isGeometric ? 1 : 0));
            for (var pair = 0; pair < 20; pair++)
            {
                var (x, y) = (Draw(), Draw());
                var (atX, atY) = (ValuesAt(model, x)[0], ValuesAt(model, y)[0]);
                var slack = 1e-9 * (1 + Math.Abs(atX) + Math.Abs(atY));
                var atMean = ValuesAt(model, [.. x.Zip(y, (a, b) => (a + b) / 2)])[0];
                var atGeometricMean = ValuesAt(model, [Math.Sqrt(x[0] * y[0]), Math.Sqrt(x[1] * y[1]), (x[2] + y[2]) / 2])[0];
                Assert.False(isConvex && sign * (atMean - ((atX + atY) / 2)) > slack, TextOf(model.Graph, model.Objectives[0]));
                Assert.False(
                    isGeometric && sign * (atGeometricMean - (Math.Sqrt(atX) * Math.Sqrt(atY))) > slack, $"geometric in trial {trial}");
            }
        }

        Assert.True(convex > 1000 && geometric > 500);
    }

    [Theory, InlineData(1.9, true), InlineData(2, true), InlineData(2.1, false)]
    public void AQuadraticWithCrossTermsIsJudgedByItsEigenvalues(double cross, bool isConvex)
    {
        var b = new GraphBuilder(2);
        var model = ModelOf(b, b.Add(b.Add(b.Square(0), b.Square(1)), b.Multiply(b.Constant(cross), b.Multiply(0, 1))));

        Assert.Equal(isConvex, new Convexity(model, [1], All(2, -1), All(2, 1)).HasOneOptimum);
    }

    [Fact]
    public void ASumOfSizesIsMinimisedAtTheMedian()
    {
        var b = new GraphBuilder(1);
        double[] data = [1, 2, 7, 20, 21];
        var model = ModelOf(b, data.Select(value => b.Call(MathFunction.Abs, b.Subtract(0, b.Constant(value)))).Aggregate(b.Add));
        var solver = InteriorSolver.For(model, [1], [-100], [100]);

        Assert.Equal(Progress.Converged, solver.Solve([50], 50));
        Assert.Equal(7, solver.Design[0], 1e-7);
    }

    private static void Visit(SparsePattern pattern, Action<int, int, int> visit)
    {
        for (var line = 0; line < pattern.Lines; line++)
        {
            for (var entry = pattern.Starts[line]; entry < pattern.Starts[line + 1]; entry++)
            {
                visit(line, pattern.Indices[entry], entry);
            }
        }
    }
}
