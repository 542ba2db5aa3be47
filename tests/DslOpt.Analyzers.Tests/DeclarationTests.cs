using static DslOpt.Analyzers.Tests.Editor;

namespace DslOpt.Analyzers.Tests;

public class DeclarationTests
{
    private const string Members = "[Variable(0, 1)] public double X { get; set; } [Objective] public double Cost => X;";

    [Theory]
    [InlineData("OPT001", $"[Problem] class P {{ {Members} }}", "P")]
    [InlineData("OPT001", $"class Outer {{ [Problem] partial class P {{ {Members} }} }}", "Outer")]
    [InlineData("OPT002", "[Problem] partial class P { [Objective] public double Cost => 1; }", "P")]
    [InlineData("OPT002", "[Problem] partial class P { [Variable(0, 1)] public double X; }", "P")]
    [InlineData("OPT005", "class P { [Variable(0, 1)] public double X; }", "Variable(0, 1)")]
    [InlineData("OPT", $"partial struct Outer {{ [Problem] partial record P {{ {Members} }} }}", null)]
    [InlineData("OPT", $"class Base<T> {{ {Members} }} [Problem] partial class P : Base<int>;", null)]
    [InlineData("OPT", $"public abstract class ForOtherProjects {{ {Members} }}", null)]
    public void Classes(string id, string source, string? at) => Expect(id, source, at);

    [Theory]
    [InlineData("OPT003", "[Variable(0, 1)] public System.DateTime Y { get; set; }", "Y", "DateTime")]
    [InlineData("OPT003", "[Variable(0, 1)] public static double Y { get; set; }", "Y", "static")]
    [InlineData("OPT003", "[Variable(0, 1)] public double Y { get; }", "Y", "read-only")]
    [InlineData("OPT003", "[Constraint] public bool G(int i) => X > i;", "G", "parameters")]
    [InlineData("OPT003", "[Simulation] public async void Run() { await Task.Yield(); }", "Run", "async void")]
    [InlineData("OPT004", "[Variable(2, 1)] public double Y;", "Variable(2, 1)", "lower bound 2 above the upper bound 1")]
    [InlineData("OPT004", "[Variable(0, 1, Step = 2)] public double Y;", "Variable(0, 1, Step = 2)", "Step 2")]
    [InlineData("OPT004", "[Variable(Values = [0.5])] public int Y;", "Variable(Values = [0.5])", "whole number")]
    [InlineData("OPT004", "[Variable(0, 1, Count = 0)] public double[] Y;", "Variable(0, 1, Count = 0)", "Count 0")]
    [InlineData("OPT004", "[Variable(0, 1, Scale = Scale.Log)] public double Y;", "Variable(0, 1, Scale = Scale.Log)", "above 0")]
    [InlineData("OPT006", "[Constraint(AtLeast = 2, AtMost = 1)] public double G => X;", "Constraint(AtLeast = 2, AtMost = 1)", "no value")]
    [InlineData("OPT006", "[Constraint(AtMost = 1)] public bool G => X > 1;", "Constraint(AtMost = 1)", "bool")]
    [InlineData(
        "OPT006",
        "[Constraint(AtLeast = 0, AtMostFrom = nameof(X))] double G => N;",
        "Constraint(AtLeast = 0, AtMostFrom = nameof(X))",
        "one constraint for each limit")]
    [InlineData("OPT007", "[Variable(0, 1), Tolerance(-0.1)] public double Y;", "Tolerance(-0.1)", "at least 0")]
    [InlineData("OPT007", "[Scatter(1, Percent = 2)] public double Y;", "Scatter(1, Percent = 2)", "keep one")]
    [InlineData("OPT007", "[Scatter(1)] public double Y => 2;", "Scatter(1)", "computed")]
    [InlineData(
        "OPT007",
        "[Variable(0, 1), Scatter(1, Distribution = Distribution.LogNormal)] double Y;",
        "Scatter(1, Distribution = Distribution.LogNormal)",
        "above 0")]
    [InlineData(
        "OPT00",
        "[Variable(1, 1)] double Y; [Variable(1, 9, Step = 2, Scale = Scale.Log, Count = 2)] int[] Z; [Constraint(AtLeast = 1, AtMost = 1)] double G() => Y;",
        null,
        null)]
    public void MembersOfAProblem(string id, string members, string? at, string? says) => Expect(id, Model(members), at, says);

    [Fact]
    public void EveryHelpLinkLeadsToItsSection()
    {
        var rules = Editor.Analyzers.SelectMany(analyzer => analyzer.SupportedDiagnostics).ToList();
        Assert.Equal(typeof(Generators.Diagnostics.Rules).GetFields().Length, rules.Count);
        Assert.All(rules, rule =>
        {
            var link = rule.HelpLinkUri.Split('#');
            Assert.Equal(rule.Id, link[1].ToUpperInvariant());
            Assert.Contains($"## {rule.Id}", File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, link[0])));
        });
    }
}
