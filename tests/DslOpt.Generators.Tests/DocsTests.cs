using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DslOpt.Generators.Tests;

/// <summary>The C# blocks of a page, taken in order as one program, compile and run.</summary>
public partial class DocsTests
{
    private static string Run(string page, string lastStatement = "", string extraType = "")
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(root.FullName, "DslOpt.sln")))
        {
            root = root.Parent;
        }

        var blocks = CodeBlock().Matches(File.ReadAllText(Path.Combine(root.FullName, page)))
            .Select(block => CSharpSyntaxTree.ParseText(block.Groups[1].Value).GetCompilationUnitRoot()).ToList();
        var members = blocks.SelectMany(block => block.Members)
            .ToLookup(member => member is GlobalStatementSyntax, member => member.ToFullString());
        var program = Harness.Load($$"""
            {{string.Concat(blocks.SelectMany(block => block.Usings))}}
            public static class Page
            {
                public static async Task Run(System.IO.TextWriter Console) { {{string.Concat(members[true])}} {{lastStatement}} }
            }
            {{string.Concat(members[false])}} {{extraType}}
            """);
        using var output = new StringWriter();
        Task.Run(() => (Task)program.GetType("Page").GetMethod("Run").Invoke(null, [output])).Wait();
        return output.ToString();
    }

    [Fact]
    public void TheReadmeSolvesTheVessel() => Assert.Matches("(?s)5885.33277.*Proved best", Run("README.md"));

    [Fact]
    public void TheTutorialRunsAndEndsFeasible()
    {
        var output = Run("docs/tutorial.md", "Console.Write(result.IsFeasible && simulated.IsFeasible);");

        Assert.Contains("RolledColumn: feasible", output);
        Assert.Matches(@"(?s)Stand: feasible.*Legs\[0\].Tube +60.3 x 3.2.*Legs\[1\].Tube +76.1 x 3.2.*Legs\[2\].Tube +88.9 x 4", output);
        Assert.EndsWith("True", output);
    }

    /// <summary>The load may be 52 kN, which needs 20.34 mm, and the tolerance takes 0.2.</summary>
    [Fact]
    public void TheTieIsSizedForItsScatterAndItsTolerance() => Assert.Matches(@"Diameter +20\.6 ", Run("docs/tolerances.md"));

    /// <summary>SciPy's curve_fit gives 0.40037 with a standard error of 0.0050166.</summary>
    [Fact]
    public void TheCoolingCurveHasItsError() => Assert.Contains("Rate = 0.4003712 ± 0.00502 1/min", Run("docs/fits.md"));

    [Fact]
    public void TheBeamIsExploredAndHasASecondChoice() => Assert.Matches("(?s)Alone.*Total.*Larch", Run("docs/exploring.md"));

    [Fact]
    public void TheExampleAlgorithmSearches() => Assert.Equal(
        "True",
        Run(
            "docs/architecture.md",
            "Console.Write(new P().Solve(new() { Algorithm = new HillClimb() }).Objective < 1e-6);",
            "[Problem] partial class P { [Variable(-1, 2)] double x; [Objective] double Cost => x * x; }"));

    [GeneratedRegex("```csharp\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}
