using System.Collections.Immutable;
using System.Runtime.Loader;
using DslOpt.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace DslOpt.Generators.Tests;

/// <summary>Compiles source with the generator, and loads it.</summary>
internal static class Harness
{
    private const string Usings = "global using System; global using System.Linq; global using System.Collections.Generic; global using System.Threading; global using System.Threading.Tasks; global using DslOpt;";

    private static readonly MetadataReference[] References =
    [
#if NET10_0
        .. Basic.Reference.Assemblies.Net100.References.All,
#else
        .. Directory.GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location), "*.dll").Select(file => MetadataReference.CreateFromFile(file)),
#endif
        MetadataReference.CreateFromFile(typeof(IProblem).Assembly.Location),
        MetadataReference.CreateFromFile(typeof(MathNet.Numerics.Interpolate).Assembly.Location),
        MetadataReference.CreateFromFile(typeof(UnitsNet.Length).Assembly.Location),
    ];

    public static CSharpCompilation Parse(params string[] sources) => CSharpCompilation.Create(
        "Test" + Guid.NewGuid().ToString("N"),
        sources.Append(Usings).Select((source, i) => CSharpSyntaxTree.ParseText(source, path: $"File{i}.cs")),
        References,
        new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, warningLevel: 9999));

    public static GeneratorDriver Driver() =>
        CSharpGeneratorDriver.Create(
            [new ProblemGenerator().AsSourceGenerator()], driverOptions: new(default, trackIncrementalGeneratorSteps: true));

    public static Compilation Generate(params string[] sources)
    {
        Driver().RunGeneratorsAndUpdateCompilation(Parse(sources), out var generated, out var diagnostics);
        Assert.Empty(diagnostics);
        return generated;
    }

    public static ImmutableArray<Diagnostic> Analyze(params string[] sources) =>
        Generate(sources).WithAnalyzers([new DeclarationAnalyzer()]).GetAnalyzerDiagnosticsAsync().GetAwaiter().GetResult();

    /// <summary>Fails on any error, and on any warning in generated code.</summary>
    public static System.Reflection.Assembly Load(params string[] sources) => Load(OptimizationLevel.Release, sources);

    public static System.Reflection.Assembly Load(OptimizationLevel level, params string[] sources)
    {
        var compilation = Generate(sources);
        return Load(compilation.WithOptions(compilation.Options.WithOptimizationLevel(level)), new AssemblyLoadContext(null));
    }

    /// <summary>The same with a library in an assembly of its own, and with what the analyzers say.</summary>
    public static System.Reflection.Assembly LoadWith(string library, string source, out ImmutableArray<Diagnostic> diagnostics)
    {
        using var image = new MemoryStream();
        Assert.True(Parse(library).Emit(image).Success);
        var context = new AssemblyLoadContext(null);
        context.LoadFromStream(new MemoryStream(image.ToArray()));
        Driver().RunGeneratorsAndUpdateCompilation(
            Parse(source).AddReferences(MetadataReference.CreateFromImage(image.ToArray())), out var compilation, out _);
        var analyzers = typeof(ProblemGenerator).Assembly.GetExportedTypes().Where(type => type.IsSubclassOf(typeof(DiagnosticAnalyzer)));
        diagnostics = compilation.WithAnalyzers([.. analyzers.Select(type => (DiagnosticAnalyzer)Activator.CreateInstance(type))])
            .GetAnalyzerDiagnosticsAsync().GetAwaiter().GetResult();
        return Load(compilation, context);
    }

    private static System.Reflection.Assembly Load(Compilation compilation, AssemblyLoadContext context)
    {
        using var image = new MemoryStream();
        var faults = compilation.Emit(image).Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error
            || (diagnostic.Severity == DiagnosticSeverity.Warning
                && diagnostic.Location.SourceTree?.FilePath.EndsWith(".g.cs", StringComparison.Ordinal) == true)).ToList();
        Assert.True(
            faults.Count == 0,
            string.Join(
                "\n",
                faults.Take(5).Select(fault =>
                    $"{fault}\n{fault.Location.SourceTree?.GetText().Lines[fault.Location.GetLineSpan().StartLinePosition.Line]}")));
        image.Position = 0;
        return context.LoadFromStream(image);
    }

    /// <summary>The instance that the C# expression <paramref name="creation"/> makes.</summary>
    public static IProblem Create(string creation, params string[] sources) =>
        (IProblem)Load([.. sources, $"public static class Entry {{ public static object Make() => {creation}; }}"]).GetType("Entry")
            .GetMethod("Make").Invoke(null, null);
}
