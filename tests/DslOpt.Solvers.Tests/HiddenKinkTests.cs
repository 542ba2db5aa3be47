using DslOpt.Graphs;
using DslOpt.Structure;

namespace DslOpt.Solvers.Tests;

public partial class HiddenKinkTests
{
    private const int Size = 400;

    /// <summary>The targets 3 and 4 are cut to 2, where their pull of 1 + 2 meets the price of the peak.</summary>
    [Theory, InlineData(double.MinValue), InlineData(double.NegativeInfinity), InlineData(-1e30), InlineData(0)]
    public void AMaximumThatALoopSpellsOutIsProved(double seed)
    {
        var result = new Peak { Seed = seed }.Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal((300 * 2) + (100 * 2.5), result.Objective, 1e-4);
    }

    [Fact]
    public void ATestThatPassesOverNaNIsNotProvedAsAMaximum() => Assert.Null(new PeakOfRoots().Solve(new() { MaxEvaluations = 300 }).Bound);

    [Fact]
    public void ATariffKeepsItsValuesAndLosesItsTestsOnlyIfItsTiersMeet()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            double[] rates = [random.Next(-30, 30) / 10.0, random.Next(-30, 30) / 10.0, random.Next(-30, 30) / 10.0];
            var tariff = new Tariff { Rates = rates, Jump = random.Next(-1, 2) * 1e-6 };
            var recorded = tariff.AsProblem().Snapshot.Recorded;

            recorded = HiddenKinks.In(recorded.Graph, tariff.AsProblem().Model)?.Rewrite(recorded) ?? recorded;

            var graph = recorded.Graph;
            var values = new double[graph.Nodes.Length];
            for (tariff.Use = -1; tariff.Use <= 4; tariff.Use += 0.125)
            {
                graph.Evaluate([tariff.Use], values);
                Assert.Equal(tariff.Bill, values[recorded.Objectives[0]], 1e-12);
            }

            var bendsOneWay = (rates[1] - rates[0]) * (rates[2] - rates[1]) > 0;
            Assert.True(tariff.Jump != 0 || !bendsOneWay || !graph.MayJump(recorded.Objectives), string.Join(' ', rates));
        }
    }

    [Problem]
    public partial class Peak
    {
        public double Seed { get; init; }
        [Variable(-10, 10, Count = Size)] public double[] X { get; set; }

        [Objective]
        public double Cost()
        {
            var most = Seed;
            foreach (var x in X)
            {
                most = x > most ? x : most;
            }

            return (300 * most) + X.Select((x, i) => 0.5 * Math.Pow(x - 1 - (i % 4), 2)).Sum();
        }
    }

    [Problem]
    public partial class PeakOfRoots
    {
        [Variable(-1, 1, Count = Size)] public double[] X { get; set; }
        [Objective] public double Cost => X.Aggregate(-5.0, (most, x) => -Math.Sqrt(x) > most ? -Math.Sqrt(x) : most);
    }

    [Problem]
    public partial class Tariff
    {
        public double[] Rates { get; init; }
        public double Jump { get; init; }
        [Variable(-1, 4)] public double Use { get; set; }

        [Objective]
        public double Bill => Use switch
        {
            < 0.7 => Rates[0] * Use,
            <= 2.1 => (Rates[0] * 0.7) + (Rates[1] * (Use - 0.7)),
            _ => Jump + (Rates[0] * 0.7) + (Rates[1] * 1.4) + (Rates[2] * (Use - 2.1)),
        };
    }
}
