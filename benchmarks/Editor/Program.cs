using System.Collections.Immutable;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Basic.Reference.Assemblies;
using DslOpt;
using DslOpt.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

// The least CPU time that an edit of a problem class takes: parsing it, the generator, and all analyzers with the binding that they need.
const int Rounds = 7;
const int CopiesForLargeClass = 110;

ImmutableArray<DiagnosticAnalyzer> analyzers =
    [.. typeof(ProblemGenerator).Assembly.GetExportedTypes().Where(type => type.IsSubclassOf(typeof(DiagnosticAnalyzer)))
        .Select(type => (DiagnosticAnalyzer)Activator.CreateInstance(type)!)];
var project = CSharpCompilation.Create(
    "Project",
    [CSharpSyntaxTree.ParseText("global using System;")],
    [.. Net100.References.All, MetadataReference.CreateFromFile(typeof(IProblem).Assembly.Location)],
    new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, concurrentBuild: false));
_ = project.GetDiagnostics();

string[] samples = ["GearTrain", "PressureVessel", "SpeedReducer", "Spring", "ThreeBarTruss", "WeldedBeam"];
(string Name, string Source)[] cases =
[
    .. samples.Select(name => (name, Sample(name))),
    ("WeldedBeam, in conflict", Sample("WeldedBeam").Replace("AtMost = 5,", "AtMost = 0.5,", StringComparison.Ordinal)),
    ("Spring, in conflict", Sample("Spring").Replace("[Constraint(AtMost = 1)]", "[Constraint]", StringComparison.Ordinal)),
];

Console.WriteLine("| Class | Time | Ten times the members | Ratio | Diagnostics |\n|---|---|---|---|---|");
foreach (var (name, source) in cases)
{
    var (once, tenfold) = (Measure(source), Measure(Multiply(source, 10)));
    Console.WriteLine($"| {name} | {once.Milliseconds:F1} ms | {tenfold.Milliseconds:F1} ms | "
        + $"{tenfold.Milliseconds / once.Milliseconds:F1} | {once.Found}, {tenfold.Found} |");
}

var (ours, compilers, alone) = MeasureBuild(Multiply(Sample("WeldedBeam"), CopiesForLargeClass));
Console.WriteLine($"\nA build of 5,000 lines: the generator and the analyzers take {ours:F0} ms, and the compiler {compilers:F0} ms. "
    + $"Without the adapter it would take {alone:F0} ms.");

// The compiler's part includes the adapter, and the operations that it makes for analyzers.
(double Ours, double Compilers, double Alone) MeasureBuild(string source)
{
    Compilation Fresh() => project.AddSyntaxTrees(CSharpSyntaxTree.ParseText(source));
    var (ours, compilers, alone) = (double.MaxValue, double.MaxValue, double.MaxValue);
    for (var round = 0; round < Rounds; round++)
    {
        var clock = Stopwatch.StartNew();
        Fresh().Emit(Stream.Null);
        alone = Math.Min(alone, clock.Elapsed.TotalMilliseconds);
        clock.Restart();
        var driver =
            CSharpGeneratorDriver.Create(new ProblemGenerator()).RunGeneratorsAndUpdateCompilation(Fresh(), out var generated, out _);
        generated.Emit(Stream.Null);
        var options = new CompilationWithAnalyzersOptions(new([]), null, concurrentAnalysis: false, logAnalyzerExecutionTime: true);
        var analysis = generated.WithAnalyzers(analyzers, options).GetAnalysisResultAsync(default).GetAwaiter().GetResult();
        var own = driver.GetTimingInfo().ElapsedTime.TotalMilliseconds
            + analysis.AnalyzerTelemetryInfo.Values.Sum(analyzer => analyzer.ExecutionTime.TotalMilliseconds);
        (ours, compilers) = (Math.Min(ours, own), Math.Min(compilers, clock.Elapsed.TotalMilliseconds - own));
    }

    return (ours, compilers, alone);
}

(double Milliseconds, int Found) Measure(string source) => Enumerable.Range(0, Rounds).Min(round =>
{
    var start = Environment.CpuUsage.TotalTime;
    CSharpGeneratorDriver.Create(new ProblemGenerator())
        .RunGeneratorsAndUpdateCompilation(project.AddSyntaxTrees(CSharpSyntaxTree.ParseText(source)), out var generated, out _);
    var options = new CompilationWithAnalyzersOptions(
        new([]), onAnalyzerException: null, concurrentAnalysis: false, logAnalyzerExecutionTime: false);
    var found = generated.WithAnalyzers(analyzers, options).GetAnalyzerDiagnosticsAsync().GetAwaiter().GetResult();
    return ((Environment.CpuUsage.TotalTime - start).TotalMilliseconds, found.Length);
});

static string Sample(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Samples", name + ".cs"));

// The class with several copies of all its members, each copy under names of its own.
static string Multiply(string source, int copies)
{
    var type = CSharpSyntaxTree.ParseText(source).GetRoot().DescendantNodes().OfType<ClassDeclarationSyntax>().Single();
    var names = type.Members.Select(member => member switch
    {
        PropertyDeclarationSyntax property => property.Identifier.Text,
        MethodDeclarationSyntax method => method.Identifier.Text,
        _ => ((FieldDeclarationSyntax)member).Declaration.Variables[0].Identifier.Text,
    });
    var members = type.Members.ToFullString();
    return source.Replace(members, string.Concat(Enumerable.Range(0, copies)
        .Select(copy => Regex.Replace(members, $@"\b({string.Join('|', names)})\b", $"$1_{copy}"))), StringComparison.Ordinal);
}
