using Basic.Reference.Assemblies;
using DslOpt.CodeFixes;
using DslOpt.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Testing;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Testing;
using static DslOpt.Analyzers.Tests.Editor;

namespace DslOpt.Analyzers.Tests;

/// <summary>Each case is fixed one diagnostic at a time, and by Fix All in the document, the project and the solution.</summary>
public class FixTests
{
    private const string Members = "[Variable(0, 1)] public double X { get; set; } [Objective] public double Cost => X;";

    private const string Lengths = "[Unit(\"mm\")] double A; [Unit(\"m\")] double B; [Unit(\"cm\")] int C; ";

    private static readonly MetadataReference[] References =
        [Net100.References.SystemRuntime, MetadataReference.CreateFromFile(typeof(IProblem).Assembly.Location)];

    [Fact]
    public Task MakesClassesPartial() => Verify<DeclarationAnalyzer, MakePartialFix>(
        $"public static class {{|OPT001:Outer|}} {{ [Problem] public sealed record class {{|OPT001:P|}} {{ {Members} }} }}",
        $"public static partial class Outer {{ [Problem] public sealed partial record class P {{ {Members} }} }}");

    [Fact]
    public Task SwapsBounds() => Verify<DeclarationAnalyzer, SwapBoundsFix>(
        Model("[{|OPT004:Variable(2.5, -1, Unit = \"m\")|}] double Y; [{|OPT004:Variable(max: 0, min: 1)|}] int Z;"),
        Model("[Variable(-1, 2.5, Unit = \"m\")] double Y; [Variable(max: 1, min: 0)] int Z;"));

    [Fact]
    public Task LeavesOtherBadRanges() =>
        Verify<DeclarationAnalyzer, SwapBoundsFix>(Model("[{|OPT004:Variable(0, 1, Step = -1)|}] double Y;"), null);

    [Fact]
    public Task MarksTheClass() => Verify<DeclarationAnalyzer, MarkProblemFix>(
        "class Outer\n{\n    /// <summary>A beam.</summary>\n    public class P { [{|OPT005:Variable(0, 1)|}] double X; [{|OPT005:Objective|}] double Cost => X; }\n}",
        "partial class Outer\n{\n    /// <summary>A beam.</summary>\n    [Problem]\n    public partial class P { [Variable(0, 1)] double X; [Objective] double Cost => X; }\n}");

    [Fact]
    public Task DividesAsReals() => Verify<IntegerDivisionAnalyzer, RealDivisionFix>(
        Model("double V => {|OPT101:4 / 3|} * X + {|OPT101:N / 2|} + {|OPT101:N * N / (N + 1)|}; float F => {|OPT101:1 / 2|};"),
        Model("double V => 4.0 / 3 * X + N / 2.0 + (double)N * N / (N + 1); float F => 1f / 2;"));

    [Fact]
    public Task WritesEqualTo() => Verify<RealEqualityAnalyzer, EqualToFix>(
        Model(
            "[Constraint] bool A => {|OPT107:X * X == 2|}; [Constraint(Unit = \"m\")] bool B() { return {|OPT107:X == N - 1.5|}; } [Constraint] bool C => {|OPT107:Math.PI == X|};"),
        Model(
            "[Constraint(EqualTo = 2)] double A => X * X; [Constraint(EqualTo = 0, Unit = \"m\")] double B() { return X - (N - 1.5); } [Constraint(EqualTo = Math.PI)] double C => X;"));

    [Fact]
    public Task LeavesAnEqualityThatMustStayABool() =>
        Verify<RealEqualityAnalyzer, EqualToFix>(
            Model("[Constraint] bool A => N > 1 && {|OPT107:X == 2|}; [Constraint] bool B => {|OPT107:X == 2|}; bool C => !B;"), null);

    [Fact]
    public Task WritesPowersAsTheyWereMeant() => Verify<CaretAnalyzer, PowerFix>(
        Model("double V => 3 * X {|OPT109:^|} 2 + -(X + 1){|OPT109:^|}-N; double W => X {|OPT109:^|} 2 {|OPT109:^|} X;"),
        Model("double V => 3 * Math.Pow(X, 2) + -Math.Pow((X + 1), -N); double W => Math.Pow(X, Math.Pow(2, X));"),
        CompilerDiagnostics.None);

    [Fact]
    public Task KeepsAnIntWhereOneIsNeeded() => Verify<CaretAnalyzer, PowerFix>(
        Model("int V => N {|OPT109:^|} 2; double W => X * (10 {|OPT109:^|} 6);"),
        Model("int V => (int)Math.Pow(N, 2); double W => X * (Math.Pow(10, 6));"));

    [Fact]
    public Task ConvertsToRadians() => Verify<DegreesAnalyzer, RadiansFix>(
        Model("[Variable(0, 90, Unit = \"deg\")] int A; double V => Math.Sin({|OPT110:A|}) * Math.Cos({|OPT110:2 * A|});"),
        Model(
            "[Variable(0, 90, Unit = \"deg\")] int A; double V => Math.Sin(double.DegreesToRadians(A)) * Math.Cos(double.DegreesToRadians(2 * A));"));

    [Fact]
    public Task InsertsTheFactorBetweenUnits() => Verify<UnitAnalyzer, UnitFactorFix>(
        Model(Lengths
            + "double V => A + {|OPT111:B|} - {|OPT111:C|}; [Unit(\"in\")] double W => {|OPT111:A + A|}; bool F => B < {|OPT111:C|};"),
        Model(Lengths + "double V => A + B * 1000 - C * 10.0; [Unit(\"in\")] double W => (A + A) / 25.4; bool F => B < C / 100.0;"));

    [Fact]
    public Task LeavesOtherDimensionsAndTemperatures() => Verify<UnitAnalyzer, UnitFactorFix>(
        Model("[Unit(\"°C\")] double A; [Unit(\"°F\")] double B; [Unit(\"kg\")] double C; double V => A + {|OPT111:B|} + {|OPT111:C|};"),
        null);

    [Fact]
    public Task MarksTheHolderAsAPartInItsOwnFile()
    {
        const string Tube = "using DslOpt; public class Tube { [Variable(1, 2)] public double Bore; }";
        var test = new CSharpCodeFixTest<DeclarationAnalyzer, MarkPartFix, DefaultVerifier>
        {
            TestState =
            {
                Sources =
                {
                    Tube.Replace("Variable(1, 2)", "{|#0:Variable(1, 2)|}"),
                    "using DslOpt;\n" + Model("Tube[] {|#1:posts|} = [];"),
                },
            },
            FixedState = { Sources = { Tube, "using DslOpt;\n" + Model("[Part] Tube[] posts = [];") } },
            ReferenceAssemblies = new ReferenceAssemblies("net10.0"),
        };
        test.TestState.AdditionalReferences.AddRange(References);
        test.TestState.ExpectedDiagnostics.Add(DiagnosticResult.CompilerWarning("OPT005").WithLocation(0).WithLocation(1));
        return test.RunAsync();
    }

    /// <param name="after">Null if no fix may be offered.</param>
    private static Task Verify<TAnalyzer, TFix>(string before, string after, CompilerDiagnostics compiler = CompilerDiagnostics.Errors)
        where TAnalyzer : DiagnosticAnalyzer, new()
        where TFix : CodeFixProvider, new()
    {
        var test = new CSharpCodeFixTest<TAnalyzer, TFix, DefaultVerifier>
        {
            TestCode = "using System; using DslOpt;\n" + before,
            FixedCode = "using System; using DslOpt;\n" + (after ?? before),
            ReferenceAssemblies = new ReferenceAssemblies("net10.0"),
            CompilerDiagnostics = compiler,
        };
        test.TestState.AdditionalReferences.AddRange(References);
        return test.RunAsync();
    }
}
