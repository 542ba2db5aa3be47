using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DslOpt.Generators.Tests;

/// <summary>The floors of docs/architecture.md.</summary>
public class FloorTests
{
    private const string ImplicitUsings = """
        global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;
        global using System.Threading; global using System.Threading.Tasks;
        """;

    [Theory]
    [InlineData("DslOpt")]
    [InlineData("DslOpt.Cli")]
    [InlineData("DslOpt.Cluster")]
    [InlineData("DslOpt.Storage")]
    [InlineData("DslOpt.Studies")]
    [InlineData("DslOpt.Suites")]
    public void NoFolderUsesOneThatUsesIt(string library)
    {
        var cycles = Cycles(FilesOf(library));

        Assert.True(cycles.Count == 0, string.Join("\n", cycles));
    }

    [Fact]
    public void EachFolderOfTheRuntimeUsesOnlyThoseDrawnAfterIt()
    {
        var drawing = File.ReadAllText(Path.Combine(SourceFolder(), "../docs/architecture.md")).Split("```")[3];
        var order = Regex.Matches(drawing, @"\b[A-Z][a-z]+\b").Select(word => word.Value).ToList();
        int PlaceOf(string folder) => folder.Split(Path.DirectorySeparatorChar).Max(order.IndexOf);

        var uses = Uses([.. FilesOf("DslOpt").Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path))]);

        var upwards = uses.Where(use => PlaceOf(use.Key.From) < 0 || PlaceOf(use.Key.To) < PlaceOf(use.Key.From)).ToList();
        Assert.True(upwards.Count == 0, string.Join("\n", upwards));
    }

    [Fact]
    public void ACycleThroughThreeFoldersIsFound() =>
        Assert.Equal(3, Cycles([("A/A.cs", "class A { B b; }"), ("B/B.cs", "class B { C c; }"), ("C/C.cs", "class C { A a; }")]).Count);

    private static string SourceFolder([CallerFilePath] string here = "") => Path.GetFullPath(Path.Combine(here, "../../../src"));

    private static IEnumerable<(string Path, string Text)> FilesOf(string library)
    {
        var root = Path.Combine(SourceFolder(), library);
        return Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(root, path))
            .Where(path => !path.StartsWith("obj", StringComparison.Ordinal) && !path.StartsWith("bin", StringComparison.Ordinal))
            .Select(path => (path, File.ReadAllText(Path.Combine(root, path))));
    }

    private static List<string> Cycles(IEnumerable<(string Path, string Text)> files)
    {
        var uses = Uses([.. files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path))]);
        var next = uses.Keys.ToLookup(use => use.From, use => use.To);
        bool Reaches(string from, string goal, HashSet<string> seen) =>
            from == goal || (seen.Add(from) && next[from].Any(folder => Reaches(folder, goal, seen)));

        return [.. uses.Where(use => Reaches(use.Key.To, use.Key.From, [])).Select(use => $"{use.Key}: {use.Value}")];
    }

    /// <summary>An example of each use of one folder by another.</summary>
    private static Dictionary<(string From, string To), string> Uses(SyntaxTree[] trees)
    {
        var mathNet = MetadataReference.CreateFromFile(typeof(MathNet.Numerics.Interpolate).Assembly.Location);
        var compilation =
            CSharpCompilation.Create("Floors", [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)], [.. Net100.References.All, mathNet]);
        var uses = new Dictionary<(string, string), string>();
        foreach (var tree in trees)
        {
            var model = compilation.GetSemanticModel(tree);
            var from = Path.GetDirectoryName(tree.FilePath);
            foreach (var name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
            {
                var info = model.GetSymbolInfo(name);
                var symbol = info.Symbol ?? info.CandidateSymbols.FirstOrDefault();
                var homes = symbol?.Locations.Where(place => place.IsInSource)
                    .Select(place => Path.GetDirectoryName(place.SourceTree.FilePath));

                // A type with parts in two folders is used where its members are.
                if (symbol is not INamespaceSymbol && homes?.Distinct().ToList() is [var to] && to != from)
                {
                    uses.TryAdd((from, to), $"{tree.FilePath} uses {name}");
                }
            }
        }

        return uses;
    }
}
