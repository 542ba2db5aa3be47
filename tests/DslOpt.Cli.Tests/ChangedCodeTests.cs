using System.Runtime.Loader;
using DslOpt.Generators;
using DslOpt.Storage;
using DslOpt.Studies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace DslOpt.Cli.Tests;

/// <summary>Journals of built programs, whose assemblies are built again one at a time.</summary>
public sealed class ChangedCodeTests(Desk desk) : IClassFixture<Desk>
{
    private const string Metals =
        "public static class Steel { static readonly double[] T = [1, 2, 3, 4]; public static double K => T[2]; }";
    private const string Physics = "public static class Beam { public static double Sag(double x) => System.Math.Sin(x) * Steel.K; }";
    private const string Printing = "public static class Page { public static int Width() => 80; }";
    private const string Rules = "public interface IRule { double Of(double x); }";

    private const string Model = """
        using DslOpt;
        [Problem] public partial class P
        {
            public IRule Rule { get; init; }
            [Variable(0, 9)] public double X { get; set; }
            [Objective] public double Cost => Beam.Sag(X) + Rule.Of(X);
            public int Unused => Page.Width();
        }
        """;

    private const string Program = """
        using DslOpt; using DslOpt.Algorithms; using System.Linq;
        public static class Setup { public static object[] Make() => [new P { Rule = new Rule() }, new Walk()]; public const int Budget = 8; }
        class Rule : IRule { public double Of(double x) => 0.25 * x; }
        record Walk : Algorithm
        {
            public override string Name => "walk";
            static double Step(double x) => new[] { x }.Sum(y => 0.5 * y);
            protected override void Run(Search search)
            {
                Population members = search.Start(1), trials = search.CreatePopulation(1);
                while (search.IsRunning) { trials[0][0] = Step(search.Random.NextDouble()); search.Evaluate(trials, members); }
            }
        }
        """;

    private static readonly MetadataReference[] Installed =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => Path.GetFileNameWithoutExtension(path) is "System.Private.CoreLib" or "System.Runtime" or "System.Linq"
                or "System.Collections" or "System.Memory" or "System.Numerics.Vectors" or "System.Runtime.Intrinsics" or "DslOpt")
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private static readonly Lazy<Dictionary<string, byte[]>> Originals = new(() => Sources().Aggregate(
        new Dictionary<string, byte[]>(), (built, source) => new(built) { [source.Key] = Compile(source.Key, source.Value, built) }));

    [Theory]
    [InlineData(nameof(Physics), "Sin", "Cos", "the library Physics differs")]
    [InlineData(nameof(Metals), "3, 4", "7, 4", "the library Metals differs")]
    [InlineData(nameof(Program), "0.25", "0.75", "the library code in parameter Rule differs")]
    public void AChangeInCodeThatAnEvaluationCanCallIsRefused(string assembly, string before, string after, string says) =>
        Assert.Contains(says, Assert.Throws<JournalException>(() => RunsReusedAfter(assembly, before, after)).Message);

    [Theory]
    [InlineData(
        nameof(Physics), "public static class", "[assembly: System.Reflection.AssemblyFileVersion(\"2.0\")] /* */ public static class", 1)]
    [InlineData(nameof(Printing), "80", "72", 1)]
    [InlineData(nameof(Program), "Budget = 8;", "Budget = 9; static int More() => new[] { 1 }.Sum(n => n + \"x\".Length);", 1)]
    [InlineData(nameof(Program), "static double Step", "static int Before() => new[] { 1 }.Sum(n => 2); static double Step", 1)]
    [InlineData(nameof(Program), "0.5 * y", "0.7 * y", 0)]
    public void ARunIsReplayedUnlessItsAlgorithmHasChanged(string assembly, string before, string after, int reused) =>
        Assert.Equal(reused, RunsReusedAfter(assembly, before, after));

    private static OrderedDictionary<string, string> Sources() => new()
    {
        [nameof(Metals)] = Metals,
        [nameof(Physics)] = Physics,
        [nameof(Printing)] = Printing,
        [nameof(Rules)] = Rules,
        [nameof(Model)] = Model,
        [nameof(Program)] = Program,
    };

    private static byte[] Compile(string name, string source, Dictionary<string, byte[]> others)
    {
        var references = others.Where(other => other.Key != name).Select(other => MetadataReference.CreateFromImage(other.Value));
        var own = CSharpCompilation.Create(
            name, [CSharpSyntaxTree.ParseText(source)], [.. Installed, .. references], new(OutputKind.DynamicallyLinkedLibrary));
        CSharpGeneratorDriver.Create(new ProblemGenerator()).RunGeneratorsAndUpdateCompilation(own, out var generated, out _);
        using var image = new MemoryStream();
        Assert.Empty(generated.Emit(image).Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error));
        return image.ToArray();
    }

    private static long Run(Dictionary<string, byte[]> images, string path)
    {
        var context = new AssemblyLoadContext(null);
        var program =
            images.ToDictionary(image => image.Key, image => context.LoadFromStream(new MemoryStream(image.Value)))[nameof(Program)];
        var made = (object[])program.GetType("Setup").GetMethod("Make").Invoke(null, null);
        var journal = new SqliteJournal(path);
        new Study
        {
            Problems = [((IProblem)made[0]).AsProblem()],
            Algorithms = [(Algorithm)made[1]],
            Runs = 1,
            MaxEvaluations = 3,
            Journal = journal,
        }.Run();
        return journal.Reused;
    }

    private long RunsReusedAfter(string assembly, string before, string after)
    {
        var path = desk[$"{Guid.NewGuid():N}.db"];
        Run(Originals.Value, path);
        var edited = Sources()[assembly].Replace(before, after, StringComparison.Ordinal);
        Assert.NotEqual(Sources()[assembly], edited);
        return Run(new(Originals.Value) { [assembly] = Compile(assembly, edited, Originals.Value) }, path);
    }
}
