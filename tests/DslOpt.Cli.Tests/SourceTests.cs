using System.Text;
using DslOpt.Cli.Commands;

namespace DslOpt.Cli.Tests;

public sealed class SourceTests(Desk desk) : IClassFixture<Desk>
{
    private const string Cubic = """
        using DslOpt;
        [Problem] public partial class P { [Variable(0, 1, Unit = "mm³")] public double X { get; set; } [Objective] public double Cost => X; }
        """;

    [Fact]
    public void NewProblemSolvesAsItIsAndIsNeverOverwritten()
    {
        desk.Run("new", desk["my-beam"]).Succeeded();
        var check = desk.Run("check", desk["my-beam.cs"]).Succeeded().Output;
        Assert.StartsWith("MyBeam: 2 variables, 1 objective, 2 constraints", check, StringComparison.Ordinal);
        Assert.Contains("0 warnings, 0 infos.", check, StringComparison.Ordinal);

        // With both constraints active, Depth³ = 24 · Load · Span / 160.
        var depth = desk.Run("solve", desk["my-beam.cs"], "--json").Succeeded().Json.GetProperty("variables").GetProperty("Depth")
            .GetDouble();
        Assert.Equal(Math.Cbrt(120_000), depth, 1e-3);
        desk.Run("new", desk["my-beam"]).Refused("exists already");
        desk.Run("new", desk["2x"]).Refused("cannot name a C# class");
    }

    [Fact]
    public void CheckShowsThePlaceAndExitsWithOneOnAProof()
    {
        var outcome = desk.Run(
            "check",
            desk.Save(
                "wrong.cs",
                "using DslOpt;\n[Problem] partial class P\n{\n\t[Variable(0, 1)] double x;\n\t[Objective] double Cost => 1 / 2 * x;\n\t[Constraint] bool G => x > 2;\n}"));
        Assert.Contains("wrong.cs(5,29): warning OPT101", outcome.Output, StringComparison.Ordinal);
        Assert.Contains(
            "    5 | [Objective] double Cost => 1 / 2 * x;\n      |                            ^^^^^\n",
            outcome.Output.ReplaceLineEndings("\n"),
            StringComparison.Ordinal);
        Assert.Equal(1, outcome.Code);
    }

    [Fact]
    public void CompileErrorIsShownWithItsLikelyCause()
    {
        var outcome = desk.Run("solve", desk.Save("bare.cs", "[Problem] partial class P { }"));
        outcome.Refused("bare.cs(1,2): error CS0246");
        outcome.Refused("'using DslOpt;'");
    }

    [Fact]
    public void CacheFollowsTheContentAndSurvivesDamage()
    {
        using var own = new Desk();
        double Solve(int least) => own.Run(
            "solve",
            own.Save(
                "p.cs",
                $"[DslOpt.Problem] partial class P {{ [DslOpt.Variable({least}, 3)] int n; [DslOpt.Objective] double Cost => n + 1 / 2; }}"),
            "--json") is var outcome
            && outcome.Errors.Contains("OPT101", StringComparison.Ordinal) ? outcome.Json.GetProperty("objective").GetDouble() : double.NaN;
        Assert.Equal(1, Solve(1));
        var entry = Assert.Single(Directory.GetFiles(own.Cache));
        var written = File.GetLastWriteTimeUtc(entry);
        Assert.Equal((1, written), (Solve(1), File.GetLastWriteTimeUtc(entry)));
        File.WriteAllBytes(entry, File.ReadAllBytes(entry)[..^500]);
        Assert.Equal((1, 2), (Solve(1), Solve(2)));
    }

    [Fact]
    public void BuiltAssemblyIsSolved() =>
        Assert.Equal(3, desk.Run("solve", typeof(Built).Assembly.Location, "--json").Succeeded().Json.GetProperty("objective").GetDouble());

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    public void UnicodeWithItsMarkGivesTheSameText(string name) =>
        Assert.Contains("mm³", desk.Run("check", desk.Save("encoded.cs", Cubic, Encoding.GetEncoding(name))).Succeeded().Output);

    [Fact]
    public void ASourceInACodePageIsRefusedWithTheCure() =>
        desk.Run("check", desk.Save("western.cs", Cubic, Encoding.GetEncoding(1252))).Refused("Save it as UTF-8");

    [Theory]
    [InlineData("solve", "huge.cs", "limit of 8 MB")]
    [InlineData("compare", "huge.csv", "limit of 64 MB")]
    public void HugeFileIsRefused(string command, string name, string says)
    {
        using (var file = File.Create(desk[name]))
        {
            file.SetLength((64 << 20) + 1);
        }

        desk.Run(command, desk[name]).Refused(says);
    }

    [Fact]
    public void WrongFilesAndCommandsAreNamed()
    {
        desk.Run("solve", desk.Save("text.dll", "no assembly")).Refused("not a .NET assembly");
        desk.Run("solve", desk.Save("App.csproj", "")).Refused("is a project");
        desk.Run("solve", desk["txet.dll"]).Refused($"Did you mean '{desk["text.dll"]}'?");
        desk.Run("solve", desk[""]).Refused("is a folder");
        desk.Run("solve").Refused("Name the model's file");
        desk.Run("slove").Refused("Did you mean 'solve'?");
    }

    [Fact]
    public void HelpSaysThatCodeIsExecuted() =>
        Assert.All([[], ["solve", "--help"], new[] { "check", "-h" }], args =>
            Assert.Contains("is executed", desk.Run(args).Succeeded().Output, StringComparison.Ordinal));

    [Fact]
    public void EveryAlgorithmIsListedAndDescribed()
    {
        var listed = desk.Run("algorithms").Succeeded().Output;
        Assert.All(Algorithm.All.Concat(ParetoAlgorithm.All), algorithm =>
        {
            Assert.NotEmpty(AlgorithmsCommand.Describe(algorithm.Name));
            Assert.Contains($"  {algorithm.Name} ", listed, StringComparison.Ordinal);
        });
    }
}

[Problem]
public partial class Built
{
    [Variable(3, 9)] public int Size { get; set; }

    [Objective] public double Cost => Size;
}
