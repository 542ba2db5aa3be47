using System.Collections.Immutable;
using System.Globalization;
using DslOpt.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace DslOpt.Analyzers.Tests;

/// <summary>A diagnostic as its reader meets it.</summary>
internal sealed record Finding(string Id, string At, string Message);

/// <summary>Runs the generator and every analyzer, as an editor does.</summary>
internal static class Editor
{
    public static ImmutableArray<DiagnosticAnalyzer> Analyzers { get; } =
        [.. typeof(ProblemGenerator).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(DiagnosticAnalyzer)))
            .Select(type => (DiagnosticAnalyzer)Activator.CreateInstance(type))];

    /// <summary>A valid problem, with X from 1 to 2 and N from 0 to 9, and further members.</summary>
    public static string Model(string members) => $$"""
        [Problem] public partial class P
        {
            [Variable(1, 2)] public double X { get; set; }
            [Variable(0, 9)] public int N { get; set; }
            [Objective] public double Cost => X + N;
            {{members}}
        }
        """;

    public static string Sample(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Samples", name + ".cs"));

    /// <summary>Fails if the code does not compile, so that a silent analyzer is not silent by accident.</summary>
    public static List<Finding> Find(string id, params string[] sources) =>
        FindAll(mustCompile: true, sources).FindAll(finding => finding.Id.StartsWith(id, StringComparison.Ordinal));

    public static List<Finding> FindAll(bool mustCompile, params string[] sources)
    {
        var all = Harness.Generate(sources).WithAnalyzers(Analyzers).GetAllDiagnosticsAsync().GetAwaiter().GetResult();
        var faults = all.Where(diagnostic => diagnostic.Id == "AD0001"
            || (mustCompile && diagnostic.Severity == DiagnosticSeverity.Error && diagnostic.Id.StartsWith("CS", StringComparison.Ordinal)))
            .ToList();
        Assert.True(faults.Count == 0, $"{faults.FirstOrDefault()}\n{string.Join("\n", sources.Where(source => source.Length < 3000))}");
        return [.. all.Where(diagnostic => diagnostic.Id.StartsWith("OPT", StringComparison.Ordinal))
            .OrderBy(diagnostic => diagnostic.Location.SourceTree.FilePath, StringComparer.Ordinal)
            .ThenBy(diagnostic => diagnostic.Location.SourceSpan.Start)
            .Select(diagnostic => new Finding(
                diagnostic.Id,
                diagnostic.Location.SourceTree.GetText().ToString(diagnostic.Location.SourceSpan),
                diagnostic.GetMessage(CultureInfo.InvariantCulture)))];
    }

    /// <summary>The rule fires once, at the code <paramref name="at"/>, or not at all if that is null.</summary>
    public static void Expect(string id, string source, string? at, string? says = null)
    {
        var found = Find(id, source);
        Assert.Equal(at is null ? [] : [at], found.Select(finding => finding.At));
        Assert.All(found, finding => Assert.Contains(says ?? "", finding.Message, StringComparison.Ordinal));
    }
}
