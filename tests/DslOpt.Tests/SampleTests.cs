using DslOpt.Algorithms;
using EngineeringDesign;

namespace DslOpt.Tests;

/// <summary>The samples against published optima, and against check points and multipliers computed outside this project.</summary>
public class SampleTests
{
    private static readonly Dictionary<string, (IProblem Design, double Best, double Printed, double Reach)> Samples = new()
    {
        ["vessel"] = (new PressureVessel(), 5885.332774, 5885.3328, 5e-5),
        ["truss"] = (new ThreeBarTruss(), 263.8958434, 263.8958, 5e-5),
        ["beam"] = (new WeldedBeam(), 1.724852309, 1.72485, 5e-6),
        ["spring"] = (new Spring(), 0.01266523279, 0.012665, 1e-4 * 0.012665),
        ["reducer"] = (new SpeedReducer(), 2994.471066, 2994.47107, 5e-6),
        ["plates"] = (new StockPlateVessel(), 6059.714335, 0, 0),
    };

    public static TheoryData<string> Classic => ["vessel", "truss", "beam", "spring", "reducer"];

    private static void AssertClose(double[] expected, IEnumerable<double> actual, double relative)
    {
        Assert.Equal(expected.Length, actual.Count());
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, relative * Math.Abs(pair.First)));
    }

    /// <summary>The objective, then each numeric constraint's value and each bool's margin.</summary>
    private static IEnumerable<double> Figures(IProblem design)
    {
        var check = design.Check();
        Assert.True(check.IsFeasible);
        return check.Constraints.Select(constraint => constraint.Spec.IsRule ? constraint.Margin : constraint.Value)
            .Prepend(check.Objective);
    }

    [Fact]
    public void CheckPointsMatch()
    {
        var vessel = new PressureVessel { ShellThickness = 1, HeadThickness = 0.5, InnerRadius = 50, Length = 100 };
        AssertClose([6643.235, 1 - 0.965, 0.5 - 0.477, 1308996.939], Figures(vessel).Take(3).Append(vessel.Volume), 1e-9);
        AssertClose(
            [266.2741700, 1.982233047, 0.5177669530, 1.464466094],
            Figures(new ThreeBarTruss { OuterBarArea = 0.8, MiddleBarArea = 0.4 }),
            1e-9);
        AssertClose(
            [2.3545295, 11013.56249, 26250, 0.01429166667, 0.05, 17117.75588 - 6000, 0.125, 2.084896375],
            Figures(new WeldedBeam { WeldThickness = 0.25, WeldLength = 4, BarHeight = 8, BarThickness = 0.3 }),
            1e-9);
        AssertClose(
            [0.0216, 1.343604058, 0.8665907760, 3.3708, 0.56],
            Figures(new Spring { WireDiameter = 0.06, CoilDiameter = 0.5, ActiveCoils = 10 }),
            1e-9);
        AssertClose(
            [3315.614934, 0.8623167577, 0.7052899407, 0.4306241447, 0.09223201261, 964.3870670, 797.5671525, 12.6, (3.55 / 0.7)
                - 5, 12 - 5.071428571, 7.5 - 7.15, 8 - 7.84],
            Figures(new SpeedReducer
            {
                FaceWidth = 3.55,
                ToothModule = 0.7,
                PinionTeeth = 18,
                Shaft1Length = 7.5,
                Shaft2Length = 8,
                Shaft1Diameter = 3.5,
                Shaft2Diameter = 5.4,
            }),
            1e-9);
        AssertClose(
            [2.700857149e-12], Figures(new GearTrain { Driver1Teeth = 16, Driver2Teeth = 19, Driven1Teeth = 43, Driven2Teeth = 49 }), 1e-9);
    }

    [Theory, MemberData(nameof(Classic))]
    public void MmkeReachesThePrintedValueUnderThePapersProtocol(string name)
    {
        var results = Enumerable.Range(0, 30)
            .Select(seed => Samples[name].Design.Solve(new() { Algorithm = new Mmke { PopulationSize = 20 }, Seed = seed })).ToList();

        Assert.All(results, result => Assert.True(result.IsFeasible));
        Assert.Equal(Samples[name].Printed, results.Min(result => result.Objective), Samples[name].Reach);
    }

    [Theory, MemberData(nameof(Classic)), InlineData("plates")]
    public void TheDefaultSolverFindsTheBestKnownDesignAndSaysWhyItStopped(string name)
    {
        foreach (var (seed, proof) in Enumerable.Range(0, 5)
            .SelectMany(seed => new[] { (seed, ProofEffort.Off), (seed, ProofEffort.Brief) }))
        {
            var result = Samples[name].Design.Solve(new() { Seed = seed, Proof = proof });

            Assert.Equal((true, StopReason.Converged), (result.IsFeasible, result.StopReason));
            Assert.Equal(Samples[name].Best, result.Objective, 1e-9 * Samples[name].Best);
            Assert.Equal(proof == ProofEffort.Brief, result.IsProvedOptimal);
            Assert.Matches(proof == ProofEffort.Brief ? "Proved best" : "(?s)Stopped because .*Best found", result.ToString());
        }
    }

    [Theory, MemberData(nameof(Classic))]
    public void HalfTheSeedsReachTheBestKnownDesignWithin45Evaluations(string name)
    {
        var options = new SolveOptions { Target = Samples[name].Best * (1 + 1e-6) };

        Assert.InRange(Enumerable.Range(0, 25).Select(seed => Samples[name].Design.Solve(options with { Seed = seed }).Evaluations).Order()
            .ElementAt(12), 1, 45);
    }

    [Theory]
    [InlineData("vessel", new[] { 7249.468, 2890.607, 0.004663058, 2.369851 })]
    [InlineData("truss", new[] { 131.9479 })]
    [InlineData("beam", new[] { 4.354961e-5, 1.511320e-5, 1.353837, 4.614799e-5 })]
    [InlineData("spring", new[] { 0.01075911, 0.02437740 })]
    [InlineData("reducer", new[] { 0.2587170, 1.367547, 274.9422, 22.17377, 6474.923, 9.291206 })]
    [InlineData("plates", new[] { 6310.153, 0.004199036 })]
    public void ShadowPricesAreTheKnownMultipliers(string name, double[] multipliers)
    {
        var result = Samples[name].Design.Solve();
        var prices = result.Constraints.Where(constraint => constraint.IsActive).Select(constraint => constraint.ShadowPrice)
            .Concat(result.Variables.Where(variable => variable.IsAtBound).Select(variable => variable.ShadowPrice));

        AssertClose(multipliers, prices.OfType<double>().Select(price => -price), 1e-5);
        Assert.All(result.Constraints.Where(constraint => !constraint.IsActive), constraint => Assert.Equal(0, constraint.ShadowPrice));
    }
}
