using DslOpt.Local;

namespace DslOpt.Solvers.Tests.Proofs;

/// <summary>Sums of curves with branches, under a limit on a share. Only some are convex. DSLOPT_MODELS asks for more.</summary>
public partial class RandomCurveTests
{
    private const int Steps = 60;

    private static readonly int Count = int.TryParse(Environment.GetEnvironmentVariable("DSLOPT_MODELS"), out var given) ? given : 150;

    [Fact]
    public void NoBoundPassesADesignOfAFineGrid()
    {
        var convex = 0;
        for (var seed = 0; seed < Count; seed++)
        {
            var model = new Curves(seed);
            if (!Formulas.Of(model.AsProblem().Snapshot).HasOneOptimum)
            {
                continue;
            }

            var result = model.Solve();

            var least = Enumerable.Range(0, (Steps + 1) * (Steps + 1)).Min(place =>
            {
                (model.X, model.Y) = (3.0 * (place % (Steps + 1)) / Steps, 3.0 * (place / (Steps + 1)) / Steps);
                return model.IsShared ? model.Cost : double.PositiveInfinity;
            });
            var slack = 1 + Math.Abs(least);
            Assert.False(result.Bound > least + (1e-9 * slack), $"Seed {seed}: the bound {result.Bound} passes {least}");
            Assert.True(result.Objective <= least + (1e-5 * slack), $"Seed {seed}: {result.Objective} misses {least}");
            convex++;
        }

        Assert.InRange(convex, Count / 8, Count * 2 / 3);
    }

    [Problem]
    public partial class Curves
    {
        private readonly Func<double, double, double>[] terms;
        private readonly double mostShare;

        public Curves(int seed)
        {
            var random = new Random(seed);
            (terms, mostShare) = ([Term(random), Term(random)], random.Next(1, 11) / 10.0);
        }

        [Variable(0, 3)] public double X { get; set; }
        [Variable(0, 3)] public double Y { get; set; }
        [Objective] public double Cost => terms.Sum(term => term(X, Y));
        [Constraint] public bool IsShared => X / (X + Y + 0.5) <= mostShare;

        private static Func<double, double, double> Term(Random random)
        {
            var (along, across, shift, curve) = (random.Next(-2, 3), random.Next(1, 3), random.Next(-4, 2) / 2.0, Curve(random, depth: 2));
            return (x, y) => curve((along * x) + (across * y) + shift);
        }

        private static Func<double, double> Curve(Random random, int depth)
        {
            var (factor, joint, jump) = (random.Next(-2, 7) / 2.0, random.Next(-2, 5) / 2.0, random.Next(8) == 0 ? 0.01 : 0);
            switch (random.Next(depth > 0 ? 9 : 5))
            {
                case 0:
                    return u => factor * u;
                case 1:
                    return u => factor * (u - joint) * (u - joint);
                case 2:
                    return u => factor * u / (20 - u);
                case 3:
                    return u => factor * Math.Abs(u - joint);
                case 4:
                    return u => factor * Math.Clamp(u, joint - 10, joint + (factor * 4) + 10);
                default:
                    var (left, right) = (Curve(random, depth - 1), Curve(random, depth - 1));
                    var offset = left(joint) - right(joint) + jump;
                    return u => u < joint ? left(u) : right(u) + offset;
            }
        }
    }
}
