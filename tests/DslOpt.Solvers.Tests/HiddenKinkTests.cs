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

    [Fact]
    public void AClampIsTwoKinks()
    {
        var problem = new Tariff { Rates = [0, 1, 0] }.AsProblem();

        var rewritten = Local.Formulas.Of(problem.Snapshot).WithKinks;

        Assert.False(rewritten.Graph.MayJump(rewritten.Objectives));
    }

    /// <summary>
    /// It buys 5 at 1 whenever it can, and sells 0.8 · 0.8 of that at 3. In the hours at 2 it rests on its kink, since trading loses.
    /// </summary>
    [Theory, InlineData(60), InlineData(600)]
    public void AKinkThatIsPushedBothWaysIsSolvedPieceByPiece(int hours)
    {
        var result = new Battery { Power = new double[hours] }.Solve(new() { Algorithm = Algorithm.Parse("interior-point") });

        Assert.Equal(hours / 3 * (5 - (3 * 3.2)), result.Objective, 1e-4);
    }

    /// <summary>The roots of each pair of days share 4.8 + 0.2, in proportion to the squares of their prices.</summary>
    [Theory, InlineData(true), InlineData(false)]
    public void AReleaseThatIsCutOffIsDrawnBack(bool isClamped)
    {
        var result = new Reservoir { IsClamped = isClamped }.Solve(new() { Algorithm = Algorithm.Parse("interior-point") });

        Assert.Equal(Size / 2 * (1 + (2 * 2)), result.Objective, 1e-4);
    }

    /// <summary>Of three jobs, two are served at once. At the margin they cost 1 more than the third, and so does its wait.</summary>
    [Fact]
    public void AKinkThatOneUseBendsIsNotSpared()
    {
        var result = new Desk().Solve(new() { Algorithm = Algorithm.Parse("interior-point") });

        Assert.Equal(Size / 2 * (2 + 1 + 0.5), result.Objective, 1e-4);
    }

    [Fact]
    public void APieceHasTheModelsValuesJustWhereItsRowsHold()
    {
        var (random, inside) = (new Random(5), 0);
        double[] Draw() => [.. Enumerable.Range(0, 2).Select(_ => (4 * random.NextDouble()) - 1)];
        for (var trial = 0; trial < 3000; trial++)
        {
            var builder = new GraphBuilder(2);
            int Part() => RandomGraphs.Composition(builder, random, depth: 2);
            var rounded = builder.Call(CompilerServices.MathFunction.Floor + (trial % 4), builder.Subtract(0, 1));
            var choice = builder.Select(builder.Less(builder.Square(0), 1), Part(), Part());
            var model = RandomGraphs.ModelOf(builder, builder.Add(choice, rounded));
            var (centre, other) = (Draw(), Draw());

            var piece = SmoothPiece.Around(model, new HashSet<int>(), centre);

            Assert.False(piece.Graph.HasKinks || piece.Graph.MayJump(piece.Objectives), $"trial {trial}");
            Assert.DoesNotContain(RandomGraphs.ValuesAt(piece, centre)[1..], edge => edge > 0);
            if (RandomGraphs.ValuesAt(piece, other) is var values && values[1..].All(edge => edge < 0))
            {
                Assert.Equal(RandomGraphs.ValuesAt(model, other)[0], values[0]);
                inside++;
            }
        }

        Assert.InRange(inside, 200, 3000);
    }

    [Problem]
    public partial class Reservoir
    {
        public bool IsClamped { get; init; }
        [Variable(0, 20)] public double[] Release { get; set; } = [.. Enumerable.Repeat(15.0, Size)];

        [Objective(Goal.Maximize)]
        public double Yield()
        {
            var (level, yield) = (0.0, 0.0);
            foreach (var (day, wanted) in Release.Index())
            {
                level += day % 2 == 0 ? 4.8 : 0;
                var flow = IsClamped ? Math.Min(Math.Max(wanted, 0.01), level) : wanted > level ? level : wanted;
                (level, yield) = (level - flow, yield + ((1 + (day % 2)) * Math.Sqrt(flow + 0.1)));
            }

            return yield;
        }
    }

    [Problem]
    public partial class Desk
    {
        [Variable(0, 5, Count = Size)] public double[] Staff { get; set; }

        [Objective]
        public double Cost()
        {
            var (waiting, cost) = (0.0, 0.0);
            foreach (var (hour, staff) in Staff.Index())
            {
                waiting += hour % 2 == 0 ? 3 : 0;
                waiting -= Math.Min(waiting, staff);
                cost += (0.5 * staff * staff) + (hour % 2 == 0 ? waiting : 10 * waiting);
            }

            return cost;
        }
    }

    [Problem]
    public partial class Battery
    {
        [Variable(-5, 5)] public double[] Power { get; set; }
        [Objective] public double Bill => Power.Select((power, hour) => power * (1 + (hour % 3))).Sum();

        [Constraint(AtLeast = 0, AtMost = 20)]
        public double[] Charge()
        {
            var charge = 0.0;
            return [.. Power.Select(power => charge += power > 0 ? 0.8 * power : power / 0.8)];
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
