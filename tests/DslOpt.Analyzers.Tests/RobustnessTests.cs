using DslOpt.Generators.Declarations;
using DslOpt.Generators.Diagnostics;
using DslOpt.Generators.Formulas;
using static DslOpt.Analyzers.Tests.Editor;

namespace DslOpt.Analyzers.Tests;

/// <summary>An exception in the generator or in an analyzer fails any of these.</summary>
public class RobustnessTests
{
    /// <summary>Its conflict is too slight for any affordable number of boxes.</summary>
    private const string Hard = "[Variable(0, 1, Count = 12)] double[] V; [Constraint(AtLeast = 6.001)] double A => V.Sum(); [Constraint(AtMost = 6)] double B => V.Sum();";

    [Fact]
    public void HalfTypedCodeIsSurvived()
    {
        var random = new Random(1);
        var edits = Enumerable.Range(0, 24).Select(i =>
        {
            var source = i % 3 == 0
                ? Sample("WeldedBeam").Replace("EngineeringDesign", $"Edit{i}", StringComparison.Ordinal)
                : new RandomFormulas(i).Class($"C{i}");
            var cut = random.Next(60, source.Length - 20);
            return i % 2 == 0 ? source[..cut] : source.Remove(cut, random.Next(1, 20));
        });
        Assert.NotEmpty(FindAll(mustCompile: false, [.. edits]));
    }

    [Theory]
    [InlineData("double F(int n) => n == 0 ? X : F(n - 1); [Constraint] double G => F(3);")]
    [InlineData("double A => B + X; double B => A; [Constraint] double G => A;")]
    public void RecursionIsSurvived(string members) => Assert.Empty(Find("OPT", Model(members)));

    [Theory]
    [InlineData("X", "OPT104")]
    [InlineData("X / (N + #)", null)]
    [InlineData("N / #", "OPT101")]
    public void FiveThousandTermsAreSurvived(string term, string? id)
    {
        var sum = string.Join(" + ", Enumerable.Range(2, 5000).Select(i => term.Replace("#", $"{i}", StringComparison.Ordinal)));
        Assert.Equal(id, Find("OPT", Model($"[Constraint] double G => {sum};")).Select(finding => finding.Id).Distinct().SingleOrDefault());
    }

    [Fact]
    public void HugeLoopIsLeftAlone() =>
        Assert.Empty(Find(
            "OPT",
            Model(
                "[Constraint] double G() { var s = 0.0; for (var i = 0; i < 2_000_000_000; i++) for (var k = 0; k < i; k++) s += X; return s; }")));

    [Fact]
    public void EffortIsBoundedAndRepeats()
    {
        var spent = new[] { Rules(default), Rules(default) }.Select(rules =>
        {
            rules.Check();
            return rules.Effort.Spent;
        });
        Assert.InRange(Assert.Single(spent.Distinct()), 100_000, 1_000_000);
    }

    [Fact]
    public void SearchHonoursCancellation()
    {
        using var cancellation = new CancellationTokenSource();
        var rules = Rules(cancellation.Token);
        cancellation.Cancel();
        Assert.Throws<OperationCanceledException>(rules.Check);
    }

    private static RangeRules Rules(CancellationToken cancellationToken)
    {
        var compilation = Harness.Parse(Model(Hard));
        var problem = ProblemReader.Read(compilation.GetTypeByMetadataName("P"), compilation, cancellationToken);
        var bodies = new Bodies(compilation.GetSemanticModel(compilation.SyntaxTrees[0]), cancellationToken);
        return new(problem, new ClassFormulas(problem, bodies, new SourceMap()), bodies, new Findings(problem));
    }
}
