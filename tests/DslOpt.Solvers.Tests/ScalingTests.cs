using CsCheck;

namespace DslOpt.Solvers.Tests;

/// <summary>Neither the verdict nor the design depends on an objective's offset, or on the units of anything.</summary>
public partial class ScalingTests
{
    private static readonly Gen<double> Factor = Gen.Double[-12, 12].Select(power => Math.Pow(10, power));

    public enum Kind
    {
        Basins,
        Corner,
        Circle,
        Valley,
        OpenCorner,
        OpenValley,
        Contradiction,
        Endless,
    }

    [Theory]
    [InlineData(Kind.Basins, 1.3, 1.3), InlineData(Kind.Corner, 3, 4), InlineData(Kind.Circle, 3, 4)]
    [InlineData(Kind.Valley, 1, 1), InlineData(Kind.OpenCorner, 3, 4), InlineData(Kind.OpenValley, 1, 1)]
    [InlineData(Kind.Contradiction, 0, 0), InlineData(Kind.Endless, 0, 0)]
    public void OffsetsAndUnitsChangeNothing(Kind kind, double x, double y)
    {
        var plain = new Units(0, 1, 1, 1);
        var changes = Gen.Select(Gen.Int[0, 4], Factor, Gen.Bool, (which, factor, isNegative) => which switch
        {
            0 => plain with { Offset = isNegative ? -factor : factor },
            1 => plain with { Cost = factor },
            2 => plain with { Variable = factor },
            3 => plain with { Row = factor },
            _ => plain with { Cost = factor, Variable = isNegative ? factor : 1 / factor, Row = 1 / factor },
        });
        var random = new PCG(1, 7);
        for (var trial = 0; trial < 40; trial++)
        {
            var units = changes.Generate(random, null, out _);
            IProblem model = kind switch
            {
                Kind.Circle => new OnCircle(units),
                Kind.Endless => new Endless(units),
                _ => new InBox(kind, units),
            };

            var result = model.Solve(new() { Seed = trial });

            var verdict = (result.IsProvedOptimal, result.IsProvedInfeasible, result.IsUnbounded);
            var expected = (kind < Kind.Contradiction, kind == Kind.Contradiction, kind == Kind.Endless);

            // At a smooth optimum a cost that is known to some share places the design to the root of that.
            var reach = 10 * Math.Sqrt(1e-6 + (1e-15 * Math.Abs(units.Offset)));
            var miss = double.Hypot((result.Variables[0].Value / units.Variable) - x, result.Variables[1].Value - y);
            Assert.True(verdict == expected && (!result.IsProvedOptimal || miss <= reach), $"{units}\n{result}");
        }
    }

    public sealed record Units(double Offset, double Cost, double Variable, double Row);

    /// <summary>Nearly all of the wide box overflows, and the first finite design is far up.</summary>
    [Fact]
    public void ASearchFromFarUpAnExponentialComesAllTheWayDown() =>
        Assert.Equal(new Cliff { Most = 20 }.Solve().Objective, new Cliff { Most = 1e9 }.Solve().Objective, 1e-5);

    [Problem]
    public partial class Cliff
    {
        public double Most { get; init; }
        [Variable(Min = 0.5, MaxFrom = nameof(Most))] public double[] X { get; set; } = new double[6];

        [Objective]
        public double Cost => X.Sum(x => Math.Exp(x - 3)) + Bowl + (0.56 / X[0]) + (0.59 / X[1]) + (2.85 / X[4]) + (0.65 * X[5])
            - (1.88 * X[3]) - (1.51 * X[0]) + (1.65 * Math.Exp(0.4 * (X[3] - X[5]))) + (0.82 * Math.Exp(0.4 * (X[5] - X[0])));

        [Constraint(AtMost = 2.21)] public double First => (0.66 * Math.Pow(X[3] - 1.78, 2)) + (1.89 / X[0]) + (0.64 / X[4]);
        [Constraint(AtMost = 0.87)] public double Second => (1.69 * Math.Pow(X[4] - 1.55, 2)) + (0.26 * X[1]) + (0.17 / X[3]);
        [Constraint(AtMost = -0.87)] public double Third => (1.62 * Math.Exp(0.4 * (X[5] - X[1]))) - (1.2 * X[1]) + (0.8 / X[2]);

        private double Bowl => (1.64 * Math.Pow(X[1] - 2.64, 2)) + (2.56 * Math.Pow(X[2] - 3.18, 2)) + (1.25 * Math.Pow(X[3] - 3.86, 2))
            + (1.78 * Math.Pow(X[4] - 2.16, 2));
    }

    [Problem]
    public partial class InBox(Kind kind, Units units)
    {
        private readonly Kind shape = kind;
        private readonly Units scale = units;

        public double Least => IsOpen ? 0 : -5 * scale.Variable;
        public double Most => IsOpen ? double.PositiveInfinity : 6 * scale.Variable;
        [Variable(MinFrom = nameof(Least), MaxFrom = nameof(Most))] public double Scaled { get; set; }
        [Variable(-5, 6)] public double Y { get; set; } = 4;

        [Objective] public double Cost => scale.Offset + (scale.Cost * Plain);
        [Constraint] public double Wood => scale.Row * ((4 * X) + (3 * Y) - 24);
        [Constraint] public double Hours => shape == Kind.Contradiction ? 25 - (4 * X) - (3 * Y) : (2 * X) + Y - 10;

        private double X => Scaled / scale.Variable;

        private bool IsOpen => shape is Kind.OpenCorner or Kind.OpenValley;

        private double Plain => shape switch
        {
            Kind.Basins => Ripple(X) + Ripple(Y),
            Kind.Valley or Kind.OpenValley => Math.Pow(1 - X, 2) + (100 * Math.Pow(Y - (X * X), 2)),
            _ => (-7 * X) - (5 * Y),
        };

        private static double Ripple(double x) => ((x - 1.3) * (x - 1.3)) + 10 - (10 * Math.Cos(2 * Math.PI * (x - 1.3)));
    }

    [Problem]
    public partial class OnCircle(Units units)
    {
        private readonly Units scale = units;

        public double Least => -6 * scale.Variable;
        public double Most => 7 * scale.Variable;
        [Variable(MinFrom = nameof(Least), MaxFrom = nameof(Most))] public double Scaled { get; set; }
        [Variable(-6, 7)] public double Y { get; set; }

        [Objective(Goal.Maximize)] public double Gain => scale.Offset + (scale.Cost * ((3 * X) + (4 * Y)));
        [Constraint(EqualTo = 0)] public double Radius => scale.Row * ((X * X) + (Y * Y) - 25);

        private double X => Scaled / scale.Variable;
    }

    [Problem]
    public partial class Endless(Units units)
    {
        private readonly Units scale = units;

        [Variable(Min = 0)] public double Scaled { get; set; }
        [Variable(Min = 0)] public double Y { get; set; }

        [Objective] public double Cost => scale.Offset + (scale.Cost * (Y - (2 * X)));
        [Constraint] public double Lead => scale.Row * (X - Y - 3);
        [Constraint] public double Start => 2 - X;

        private double X => Scaled / scale.Variable;
    }
}
