using DslOpt.Exporting;

namespace DslOpt.Solvers.Tests;

/// <summary>Random models of tests, logic and throws, at every design and every setting of the switches that were added.</summary>
public partial class ReformulationTests
{
    private const int MostSwitches = 11;

    private static readonly double[][] Designs =
    [
        .. from a in Enumerable.Range(-1, 4) from flag in Enumerable.Range(0, 2) from size in new[] { 0.5, 1, 2.25 }
           select new[] { a, flag, size },
    ];

    [Fact]
    public void TheSwitchesAllowJustWhatTheClassDoes()
    {
        var checkedModels = 0;
        foreach (var seed in Enumerable.Range(0, 120))
        {
            var model = new RandomLogic(seed);
            if (Export(model, Designs[0], isLinear: false) is not { Columns.Count: <= 3 + MostSwitches } exported)
            {
                continue;
            }

            checkedModels++;
            foreach (var design in Designs)
            {
                var added = exported.Columns.Count - design.Length;
                var costs = Enumerable.Range(0, 1 << added)
                    .Select(
                        bits => CostAt(exported, [.. design, .. Enumerable.Range(0, added).Select(bit => (double)((bits >> bit) & 1))]));

                Assert.True(model.CostAt(design) == costs.Distinct().SingleOrDefault(cost => cost is not null), $"Seed {seed}");
            }
        }

        Assert.InRange(checkedModels, 90, 120);
    }

    [Fact]
    public void TheLinearFormIsLinearAndHoldsEveryDesign()
    {
        foreach (var model in Enumerable.Range(0, 40).Select(seed => new RandomLogic(seed)))
        {
            foreach (var design in Designs.Where(design => model.CostAt(design) is not null))
            {
                var exported = Export(model, design, isLinear: true);
                new MpsWriter(exported).Write(TextWriter.Null);

                Assert.Equal(model.CostAt(design), CostAt(exported, [.. exported.Columns.Select(column => column.Start.Value)]));
            }
        }
    }

    [Fact]
    public void AtTheEdgeOfARealTestOnlyTheClassesSideIsAllowed()
    {
        var exported = Export(new Edge(), [3], isLinear: false);

        Assert.Equal([1, null], new[] { CostAt(exported, [1, 0]), CostAt(exported, [1, 1]) });
    }

    /// <returns>Null if it throws for every design.</returns>
    private static ExportedModel Export(IProblem design, double[] start, bool isLinear) =>
        design.AsProblem() is { Snapshot.Recorded: { IsComplete: true } recorded } problem
            ? ExportedModel.Of(problem.Model, recorded, start, isLinear)
            : null;

    private static double? CostAt(ExportedModel model, double[] columns)
    {
        var values = new double[model.Graph.Nodes.Length];
        model.Graph.Evaluate(columns, values);
        return model.Rows.TrueForAll(row => values[row.Node] >= row.Lower - 1e-9 && values[row.Node] <= row.Upper + 1e-9)
            ? Math.Round(values[model.Objectives[0].Node], 9)
            : null;
    }

    [Problem]
    public partial class Edge
    {
        [Variable(0, 5)] public double X { get; set; }
        [Objective] public double Cost => X < 1 ? 0 : X * X;
        [Constraint] public bool IsThick => X >= 1;
    }

    [Problem]
    public partial class RandomLogic
    {
        private readonly Func<RandomLogic, double> cost;
        private readonly Func<RandomLogic, bool> rule, throws;

        public RandomLogic(int seed)
        {
            var random = new Random(seed);
            (cost, rule, throws) = (Number(random, 2), Truth(random, 1), seed % 3 == 0 ? Truth(random, 0) : _ => false);
        }

        [Variable(-1, 2)] public int A { get; set; }
        [Variable] public bool On { get; set; }
        [Variable(Values = [0.5, 1, 2.25])] public double Size { get; set; } = 1;

        [Objective] public double Cost => throws(this) ? throw new InvalidOperationException() : cost(this);
        [Constraint] public bool Holds => rule(this);

        public double? CostAt(double[] design)
        {
            (A, On, Size) = ((int)design[0], design[1] != 0, design[2]);
            return throws(this) || !rule(this) ? null : Math.Round(cost(this), 9);
        }

        private static Func<RandomLogic, double> Number(Random random, int depth)
        {
            var constant = random.Next(-1, 3);
            if (depth == 0)
            {
                return random.Next(3) switch { 0 => m => m.A, 1 => m => m.Size, _ => m => constant + (m.On ? 1 : 0) };
            }

            var (a, b, test) = (Number(random, depth - 1), Number(random, 0), Truth(random, 0));
            return random.Next(5) switch
            {
                0 => m => a(m) - (constant * b(m)),
                1 => m => Math.Max(a(m), b(m)),
                2 => m => Math.Min(Math.Abs(a(m)), b(m)),
                _ => m => test(m) ? a(m) : b(m) + constant,
            };
        }

        private static Func<RandomLogic, bool> Truth(Random random, int depth)
        {
            if (depth > 0)
            {
                var (first, second) = (Truth(random, depth - 1), Truth(random, 0));
                return random.Next(3) switch { 0 => m => first(m) || second(m), 1 => m => first(m) && !second(m), _ => first };
            }

            var (a, b, shift) = (Number(random, 0), Number(random, 0), random.Next(2));
            return random.Next(4) switch
            {
                0 => m => a(m) < b(m) + shift,
                1 => m => a(m) >= b(m) + shift,
                2 => m => a(m) != b(m) + shift,
                _ => m => a(m) == b(m) + shift,
            };
        }
    }
}
