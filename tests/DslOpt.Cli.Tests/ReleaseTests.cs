using System.Runtime.InteropServices;
using System.Runtime.Loader;
using System.Text.Json;
using DslOpt.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace DslOpt.Cli.Tests;

/// <summary>
/// Released/ holds a program written against 0.1.0, and its tool's options and JSON.
/// None of it may be made again: if a test here fails, so do users' programs.
/// </summary>
public sealed class ReleaseTests(Desk desk) : IClassFixture<Desk>
{
    /// <summary>As 0.1.0 printed them.</summary>
    private static readonly string[] Printed =
        ["4.50 True Oak Boards True", "True 20000 MaxEvaluations", "6 False -12", "2.000 2.000 True", "True True", "de 6 True"];

    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Released");

    [Fact]
    public void TheProgramRunsOnceItIsRebuilt()
    {
        var sources = Directory.GetFiles(Folder, "*.cs.txt");
        var libraries = Directory.GetFiles(RuntimeEnvironment.GetRuntimeDirectory(), "System*.dll").Where(path => !path.Contains("Native"))
            .Concat(new[] { "", ".Storage", ".Studies", ".Suites" }.Select(name =>
                Path.Combine(AppContext.BaseDirectory, $"DslOpt{name}.dll")));
        Compilation compilation = CSharpCompilation.Create(
            "Released",
            sources.Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path))),
            libraries.Select(path => MetadataReference.CreateFromFile(path)),
            new(OutputKind.DynamicallyLinkedLibrary));
        CSharpGeneratorDriver.Create(new ProblemGenerator()).RunGeneratorsAndUpdateCompilation(compilation, out compilation, out _);

        using var image = new MemoryStream();
        Assert.DoesNotContain(compilation.Emit(image).Diagnostics, diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning);
        image.Position = 0;
        var run = new AssemblyLoadContext(null).LoadFromStream(image).GetType("Program").GetMethod("Run");

        Assert.Equal(Printed, run.Invoke(null, [Directory.CreateDirectory(desk["released"]).FullName]));
    }

    [Theory]
    [InlineData("solve.json", "--problem Shelf")]
    [InlineData("pareto.json", "--problem Trade --pareto")]
    public void TheJsonKeepsEveryKeyWithItsKindOfValue(string released, string options)
    {
        string Model(string name) => desk.Save(name, File.ReadAllText(Path.Combine(Folder, name + ".txt")));
        var now = desk.Run(["solve", Model("Shelf.cs"), Model("Program.cs"), "--json", .. options.Split(' ')]).Succeeded().Json;

        Assert.Empty(
            Keys(JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(Path.Combine(Folder, released))), "").Except(Keys(now, "")));
    }

    [Fact]
    public void EveryOptionIsStillThere() => Assert.All(
        File.ReadLines(Path.Combine(Folder, "options.txt")).Select(line => line.Split(' ')),
        option => Assert.Contains($" {option[1]} ", desk.Run(option[0], "--help").Output));

    /// <summary>A number that is not finite is null, so the two are one kind.</summary>
    private static IEnumerable<string> Keys(JsonElement value, string path) => value.ValueKind switch
    {
        JsonValueKind.Object => value.EnumerateObject().SelectMany(member => Keys(member.Value, $"{path}.{member.Name}")),
        JsonValueKind.Array =>
            value.EnumerateArray().Take(path == ".notes" ? 0 : 1).SelectMany(item => Keys(item, path + "[]")).Append(path + "[]"),
        JsonValueKind.True or JsonValueKind.False => [$"{path}: bool"],
        JsonValueKind.String => [$"{path}: text"],
        _ => [$"{path}: number"],
    };
}
