using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Interior;
using DslOpt.Intervals;
using DslOpt.Proving;
using DslOpt.Structure;
using static DslOpt.Solvers.Tests.RandomGraphs;

namespace DslOpt.Solvers.Tests;

/// <summary>The shapes that the rules of composition cannot give.</summary>
public class CurvatureTests
{
    private static readonly MathFunction[] Bends =
    [
        MathFunction.Tanh, MathFunction.Atan, MathFunction.Sin, MathFunction.Cos, MathFunction.Tan, MathFunction.Sinh, MathFunction.Cbrt,
        MathFunction.Log2, MathFunction.Log10,
    ];

    private static readonly int Trials = int.TryParse(Environment.GetEnvironmentVariable("DSLOPT_MODELS"), out var given) ? given : 8000;

    [Fact]
    public void WhatIsCalledConvexLiesAboveEachOfItsPlanes()
    {
        var (random, curved, branched) = (new Random(3), 0, 0);
        for (var trial = 0; trial < Trials; trial++)
        {
            var builder = new GraphBuilder(1 + (trial % 5 / 3));
            var model = ModelOf(builder, Branching(builder, random, depth: 1 + (trial % 3)));
            var (sign, root) = (random.Next(2) == 0 ? 1 : -1, model.Objectives[0]);
            double[] lower = [.. Enumerable.Range(0, builder.Inputs).Select(_ => random.Next(-2, 2) / 2.0)];
            var upper = Array.ConvertAll(lower, least => least + (random.Next(1, 7) / 2.0));
            var shapes = new Convexity(model, [sign], lower, upper);
            if (!shapes.IsConvex)
            {
                continue;
            }

            curved += shapes.CurveAt(root) is null ? 0 : 1;
            branched += shapes.CurveAt(root) is not null && model.Graph.Nodes[root].Op == Op.Select ? 1 : 0;

            // Half of the points lie on the grid of the joints and the bounds.
            double[] Draw() => [.. lower.Zip(upper, (least, most) => double.Lerp(least, most, random.NextDouble()))
                .Select(value => random.Next(2) == 0 ? value : (Math.Round(2 * value) / 2) + 0.0)];
            for (var pair = 0; pair < 30; pair++)
            {
                var (here, there) = (Draw(), Draw());
                var tangent = new Tangent(model, shapes, here);
                tangent.Add(Interval.Of(sign), root, 0);
                var slopes = tangent.Slopes(new StationaryPoint(here, [], [], []));
                var plane = slopes.Select((slope, j) => slope * Interval.Of(there[j] - here[j])).Aggregate(tangent.Height, (a, b) => a + b);
                var value = sign * ValuesAt(model, there)[0];

                if (!plane.MayBeNaN && !tangent.Height.HasInfinity && plane.Low > value + (1e-9 * (1 + Math.Abs(value))))
                {
                    Assert.Fail($"{sign} {TextOf(model.Graph, root)} from {here[0]} to {there[0]}, within {lower[0]} and {upper[0]}");
                }
            }
        }

        Assert.True(curved > 300 && branched > 30, $"{curved} curves, {branched} with branches");
    }

    [Fact]
    public void ACurveKeepsItsValuesWhenItsCornersAreTakenOut()
    {
        var (random, split) = (new Random(4), 0);
        for (var trial = 0; trial < Trials / 4; trial++)
        {
            var builder = new GraphBuilder(1);
            var model = ModelOf(builder, Branching(builder, random, depth: 1 + (trial % 2)));
            var ranges = Array.ConvertAll(model.Graph.Nodes, _ => new Interval(0.25, 3));
            Enclosures.Enclose(model.Graph, ranges);

            var rewritten = CurveKinks.TakeOut(model, ranges);

            split += rewritten == model ? 0 : 1;
            for (var x = 0.25; x <= 3 && rewritten != model; x += 0.125)
            {
                var (before, after) = (ValuesAt(model, [x])[0], ValuesAt(rewritten, [x])[0]);
                Assert.True(before.Equals(after) || Math.Abs(after - before) <= 1e-9 * (1 + Math.Abs(before)), $"trial {trial} at {x}");
            }
        }

        Assert.InRange(split, 100, Trials);
    }

    [Theory]
    [InlineData(1, 0.5, true)]
    [InlineData(2, 0.75, true)]
    [InlineData(0.5, 0, false)]
    [InlineData(1, 0.499999, false)]
    [InlineData(1, 0.500001, false)]
    public void BranchesMustMeetAndTurnUpwards(double slope, double shift, bool isConvex)
    {
        var b = new GraphBuilder(1);
        var size = b.Call(MathFunction.Abs, 0);
        var straight = b.Multiply(b.Constant(slope), b.Subtract(size, b.Constant(shift)));
        var model = ModelOf(b, b.Select(b.Less(size, b.True), b.Multiply(b.Constant(0.5), b.Square(0)), straight));

        Assert.Equal(isConvex, new Convexity(model, [1], [double.NegativeInfinity], [double.PositiveInfinity]).IsConvex);
    }

    [Theory, InlineData(0, false), InlineData(0.001, true)]
    public void AFixedChargeIsConvexOnlyAwayFromZero(double least, bool isConvex)
    {
        var b = new GraphBuilder(1);
        var model = ModelOf(b, b.Select(b.Less(b.False, 0), b.Add(b.Constant(5), b.Square(0)), b.False));

        Assert.Equal(isConvex, new Convexity(model, [1], [least], [10]).IsConvex);
    }

    [Theory, InlineData(0.3, true), InlineData(0.31, false)]
    public void PowersAreConcaveTogetherWhileTheirExponentsAddUpToOne(double exponent, bool isConcave)
    {
        var b = new GraphBuilder(2);
        var model = ModelOf(b, b.Multiply(b.Call(MathFunction.Pow, 0, b.Constant(0.7)), b.Call(MathFunction.Pow, 1, b.Constant(exponent))));

        Assert.Equal(isConcave, new Convexity(model, [-1], [0, 0], [5, 5]).IsConvex);
    }

    /// <summary>x² + x·y + y² − 3x has the least value −3.</summary>
    [Theory, InlineData(3.5, true), InlineData(3, true), InlineData(2.99, false)]
    public void TheRootOfAQuadraticIsANormIfThatIsNeverNegative(double constant, bool isConvex)
    {
        var b = new GraphBuilder(2);
        var form = b.Subtract(b.Add(b.Add(b.Square(0), b.Multiply(0, 1)), b.Square(1)), b.Multiply(b.Constant(3), 0));
        var model = ModelOf(b, b.Call(MathFunction.Sqrt, b.Add(form, b.Constant(constant))));

        Assert.Equal(isConvex, new Convexity(model, [1], [-5, -5], [5, 5]).IsConvex);
    }

    [Theory, InlineData(2, 1, true), InlineData(2.1, 1, false), InlineData(1, -1, false)]
    public void AQuadraticIsJudgedApartFromTheOtherTerms(double cross, double kink, bool isConvex)
    {
        var b = new GraphBuilder(2);
        var first = b.Add(b.Square(0), b.Multiply(b.Constant(kink), b.Call(MathFunction.Abs, 1)));
        var model = ModelOf(b, b.Add(b.Add(first, b.Square(1)), b.Multiply(b.Constant(cross), b.Multiply(0, 1))));

        Assert.Equal(isConvex, new Convexity(model, [1], [-1, -1], [1, 1]).IsConvex);
    }

    [Fact]
    public void ASizeHasTheSignThatItsOperandHasWithinTheBounds()
    {
        var b = new GraphBuilder(1);
        var model = ModelOf(b, b.Multiply(0, b.Call(MathFunction.Abs, b.Subtract(0, b.Constant(5)))));

        Assert.False(new Convexity(model, [-1], [6], [9]).IsConvex);
        Assert.True(new Convexity(model, [1], [6], [9]).IsConvex);
    }

    /// <summary>Most branches are shifted so that they meet.</summary>
    private static int Branching(GraphBuilder builder, Random random, int depth)
    {
        int Part() => random.Next(4) == 0 && depth > 1 ? Branching(builder, random, depth - 1) : Composition(builder, random, depth);

        var (first, second, joint) = (Part(), Part(), random.Next(-1, 5) / 2.0);
        double ValueAtJoint(int node) => ValuesAt(ModelOf(builder, node), [.. Enumerable.Repeat(joint, builder.Inputs)])[0];

        var shift = builder.Constant(random.Next(5) == 0 ? 0 : ValueAtJoint(first) - ValueAtJoint(second));
        var test = random.Next(2) == 0 ? builder.Less(0, builder.Constant(joint)) : builder.LessOrEqual(builder.Constant(joint), 0);
        return random.Next(5) switch
        {
            0 => builder.Call(Bends[random.Next(Bends.Length)], first),
            1 => builder.Multiply(first, second),
            2 => builder.Add(first, second),
            _ => builder.Select(test, first, builder.Add(second, shift)),
        };
    }
}
