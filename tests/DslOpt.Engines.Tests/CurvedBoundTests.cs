using DslOpt.Automatic;
using DslOpt.Discrete;
using DslOpt.Graphs;
using DslOpt.Local;
using DslOpt.Reformulating;
using DslOpt.Solvers.Tests.Proofs;

namespace DslOpt.Engines.Tests;

/// <summary>What an engine may claim of a curved model.</summary>
public partial class CurvedBoundTests
{
    /// <summary>Left to itself, SCIP crashes on the first, never ends on the second, and passes the optimum of the others.</summary>
    private static readonly int[] RareSeeds =
        [-7544, 162895, 38644, 103658, 95821, 109698, -121207, -140890, 1047073, 1077085, 59569, 1024597, 109714, -325650, 462601];

    [Fact]
    public void NoBoundPassesADesignOfARandomModel()
    {
        var solved = new List<int>();
        foreach (var seed in Enumerable.Range(0, 600).Concat(RareSeeds))
        {
            var model = new RandomModel(seed);
            var best = model.CostOf(model.BestByBruteForce());
            if (double.IsFinite(best) && AlgebraOf(model) is { } algebra)
            {
                var task = new EngineTask(algebra, Seed: 0, Steps: 100_000_000, HasStart: false);
                var bound = Engine.Installed.Solve(task, new ReformulationTests.Deaf(), CancellationToken.None).Bound;

                Assert.True(bound - algebra.CostDoubt <= best + (1e-5 * (1 + Math.Abs(best))), $"Seed {seed}: {bound} passes {best}");
                solved.Add(seed);
            }
        }

        Assert.InRange(solved.Count, 100, 600 + RareSeeds.Length);
        Assert.Empty(RareSeeds.Except(solved));
    }

    [Fact]
    public void AnEntropyThatStartsAtZeroDoesNotCrashTheEngine()
    {
        var algebra = ReformulationTests.Translate(new Mixing().AsProblem(), [1, 1]);

        var verdict = Engine.Installed.Solve(new(algebra, 0, 1_000_000_000, false), new ReformulationTests.Deaf(), CancellationToken.None);

        Assert.Equal(-0.3 * 6 * (Math.Log(6) + 1.7), verdict.Bound, 1e-4);
    }

    [Theory, InlineData(1, true), InlineData(2, false)]
    public void AnEngineIsBelievedThatNoDesignIsFeasibleOnlyOfALinearModel(int power, bool isBelieved)
    {
        using var run = new SolveRun(new Rings { Power = power }.AsProblem(), new(), CancellationToken.None);
        var problem = new LocalProblem(run.Search);
        var engine = new Pessimist();
        var stage = new EngineStage(problem, engine);
        problem.Starts.Survey();

        stage.Settles(share: 1, long.MaxValue);

        Assert.Equal((1, isBelieved), (engine.Calls, stage.IsInfeasible));
    }

    /// <summary>A class would throw on a look-up outside its table, and one that rounds to float is never proved.</summary>
    private static AlgebraicModel AlgebraOf(RandomModel model)
    {
        if (Array.Exists(model.Recorded.Graph.Nodes, node => node.Op is Op.Lookup or Op.Single))
        {
            return null;
        }

        try
        {
            var algebra = Translator.Of(model.Model, model.Recorded, model.Witness);
            return Engine.Installed.Takes(algebra) && algebra is { IsWellScaled: true, AssumesNoOverflow: false } ? algebra : null;
        }
        catch (NotSupportedException)
        {
            return null;
        }
    }

    [Problem]
    public partial class Mixing
    {
        [Variable(0, 6)] public double Moles { get; set; }
        [Variable(1, 1.7)] public double Potential { get; set; }
        [Objective] public double Energy => -0.3 * (Moles * (Math.Log(Moles) + Potential));
    }

    /// <summary>A sum of even numbers is never odd.</summary>
    [Problem]
    public partial class Rings
    {
        public int Power { get; init; }
        [Variable(0, 40)] public int[] Radii { get; set; } = new int[24];
        [Objective] public int Total => Radii.Sum();
        [Constraint(EqualTo = 1001)] public int Size => Radii.Sum(radius => 2 * radius * (Power == 1 ? 1 : radius));
    }

    private sealed class Pessimist : Engine
    {
        public int Calls { get; private set; }

        public override bool Takes(AlgebraicModel model) => true;

        public override EngineVerdict Solve(EngineTask task, IEngineListener listener, CancellationToken stop)
        {
            Calls++;
            return new(nameof(Pessimist), double.PositiveInfinity, IsFinished: true, Steps: 0);
        }
    }
}
