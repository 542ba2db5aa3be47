using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace DslOpt.Generators.Tests;

public class PipelineTests
{
    private const string Formulas = """
        namespace Shop;

        [Problem]
        public sealed partial class Can
        {
            public double MinVolume { get; init; } = 330;

            /// <summary>The inner radius.</summary>
            [Variable(1, 10, Unit = "cm")] public double Radius { get; set; }
            [Variable(1, 20, Step = 0.5)] public double Height { get; set; }
            [Variable(0, 1)] public double[] Ribs { get; set; } = new double[40];

            double Lid => Math.PI * Math.Pow(Radius, 2);

            [Objective] public double Area => 2 * Lid + 2 * Math.PI * Radius * Height + Ribs.Sum(rib => rib * rib);
            [Constraint] public bool Fits => Lid * Height >= MinVolume && Height < 4 * Radius;
        }
        """;

    private const string Simulated = """
        using static System.Math;

        [Problem(Noisy = true)]
        public partial class Rig
        {
            readonly double[] loads = new double[3];

            [Variable] public DayOfWeek Day { get; set; }
            [Variable(Values = [0.4, 0.2])] public double Gauge { get; init; }

            [Simulation] async Task Run(CancellationToken token) => loads[0] = await Task.FromResult(Gauge);

            [Objective(Goal.Maximize)] public double Output => loads[0];
            [Constraint(AtLeast = 1, AtMost = 2)] public double[] Loads => loads;
            [Constraint] public bool Safe => BitIncrement(loads[1]) <= 3;
        }
        """;

    [ModuleInitializer]
    internal static void Initialize() => VerifySourceGenerators.Initialize();

    [Fact]
    public Task FormulaClass() => Verify(Harness.Driver().RunGenerators(Harness.Parse(Formulas))).UseDirectory("Snapshots");

    [Fact]
    public Task SimulatedClass() => Verify(Harness.Driver().RunGenerators(Harness.Parse(Simulated))).UseDirectory("Snapshots");

    [Fact]
    public void OnlyAnEditThatMattersRegenerates()
    {
        var compilation = Harness.Parse(Formulas, Simulated);
        var driver = Harness.Driver().RunGenerators(compilation);
        int Regenerated(Compilation edited) => driver.RunGenerators(edited).GetRunResult().Results[0].TrackedOutputSteps
            .SelectMany(step => step.Value).SelectMany(step => step.Outputs)
            .Count(output => output.Reason != IncrementalStepRunReason.Cached);
        Compilation Edit(string from, string to) =>
            compilation.ReplaceSyntaxTree(
                compilation.SyntaxTrees[0], CSharpSyntaxTree.ParseText(Formulas.Replace(from, to, StringComparison.Ordinal)));

        Assert.Equal(0, Regenerated(compilation.AddSyntaxTrees(CSharpSyntaxTree.ParseText("class Other;"))));
        Assert.Equal(0, Regenerated(Edit("double Lid", "int Unrelated() => 1; // a comment\n\n double Lid")));
        Assert.Equal(1, Regenerated(Edit("2 * Lid", "3 * Lid")));
    }

    [Theory]
    [InlineData("OPT001", "[Problem] class Bad { [Variable(0, 1)] double x; [Objective] double F => x; }")]
    [InlineData("OPT002", "[Problem] partial class Bad { [Variable(0, 1)] double x; }")]
    [InlineData("OPT003", "[Problem] partial class Bad { [Variable(0, 1)] string x; [Objective] double F => 1; }")]
    [InlineData("OPT004", "[Problem] partial class Bad { [Variable(2, 1)] double x; [Objective] double F => x; }")]
    [InlineData("OPT005", "class Bad { [Variable(0, 1)] double x; }")]
    [InlineData(
        "OPT006",
        "[Problem] partial class Bad { [Variable(0, 1)] double x; [Objective] double F => x; [Constraint(AtMost = 1)] bool G => x > 0; }")]
    public void ABadClassGetsItsOwnDiagnosticAndTakesNoOtherDown(string id, string source)
    {
        Assert.Equal(id, Assert.Single(Harness.Analyze(source, Formulas)).Id);
        Assert.True(Harness.Create("new Shop.Can()", source, Formulas).Solve(new() { MaxEvaluations = 500 }).IsFeasible);
    }
}
