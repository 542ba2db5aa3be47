using Microsoft.CodeAnalysis.Diagnostics;
using static DslOpt.Analyzers.Tests.Editor;

namespace DslOpt.Analyzers.Tests;

public class RangeTests
{
    [Theory]
    [InlineData("[Constraint] bool G => 5 <= X * X;", "X * X", "this side stays between 1 and 4, and must be at least 5")]
    [InlineData("[Constraint] bool G => N > 1 && !(X < 3);", "X", "this side stays between 1 and 2, and must be at least 3")]
    [InlineData(
        "[Constraint] bool G => X > N + 2;",
        "X > N + 2",
        "the left side stays between 1 and 2, and must be above the right side, which stays between 2 and 11")]
    [InlineData("[Constraint] bool G => X * X < X - 0.5;", "X * X < X - 0.5", "the left side minus the right side")]
    [InlineData(
        "[Constraint(AtLeast = 2.0002)] double G => X + 0.0001;", "X + 0.0001", "between 1 and 2.0001, and must be at least 2.0002")]
    [InlineData("[Constraint(EqualTo = 2.5)] double G() { var v = N; return v; }", "v", "must be equal to 2.5")]
    [InlineData("[Constraint(AtMost = 0.1)] double G => 1.0 / N;", "1.0 / N", "never falls below 0.111")]
    [InlineData("[Constraint] double G => Math.Sqrt(-X);", "Math.Sqrt(-X)", "is always NaN")]
    [InlineData("[Constraint] double[] G => [X - 3, X];", "[X - 3, X]", "'G[1]' cannot hold")]
    [InlineData("[Variable(0, 1, Count = 40)] double[] V; [Constraint(AtLeast = 41)] double G => V.Sum();", "V.Sum()", "between 0 and 40")]
    [InlineData(
        "[Variable(0, 1)] public double[] V = new double[2]; [Constraint(AtLeast = 3)] double G => V.Sum();",
        "V.Sum()",
        "assumes the default length of V")]
    [InlineData("[Variable(0, 1, Step = 0.4)] double Y; [Constraint] bool G => Y >= 0.9;", "Y", "between 0 and 0.8")]
    [InlineData("[Variable(Values = [1, 5])] double Y; [Constraint(AtLeast = 2, AtMost = 4)] double G => Y;", "Y", "between 2 and 4")]
    [InlineData("static readonly double[] T = [3, 4]; [Variable(0, 1)] int I; [Constraint] bool G => T[I] < 3;", "T[I]", "between 3 and 4")]
    [InlineData("[Constraint] bool G => X > 1.8 && X < 1.2;", "X", "(X > 1.8)")]
    [InlineData(
        "[Constraint] bool A => X + N >= 8; [Constraint] bool B => X < 1.9; [Constraint] bool C => N <= 5;",
        "X + N",
        "'A' (X + N >= 8) and 'C' (N <= 5) cannot both hold")]
    [InlineData(
        "double s; [Simulation] void Run() => s = X; [Constraint] bool A => s > 9; [Constraint] bool G => X > 3;", "X", "'G' cannot hold")]
    public void ConstraintThatCannotHold(string members, string? at, string? says) => Expect("OPT104", Model(members), at, says);

    [Theory]
    [InlineData("[Constraint] bool G => X >= 2 && N * X >= 18;")]
    [InlineData("[Constraint] bool G => X + 0.1 + 0.2 >= 2 + 0.1 + 0.2;")]
    [InlineData("[Constraint] bool G => N * 1_000_000_000 < 0;")]
    [InlineData("[Constraint] bool G => !(Math.Sqrt(X - 1.5) >= 0);")]
    [InlineData("[Constraint(EqualTo = 2.5, Tolerance = 0.5)] double G => X;")]
    [InlineData("double top = 1; [Variable(0, 1, MaxFrom = nameof(top))] double Y; [Constraint] bool G => Y * Y < -1;")]
    [InlineData("public double Need { get; init; } [Constraint] bool G => X <= Need;")]
    [InlineData("readonly double need = 5; public P() { need = 1; } [Constraint] bool G => X >= need;")]
    [InlineData("readonly double[] t = [5]; public P() { Array.Clear(t); } [Constraint] bool G => X >= t[0];")]
    [InlineData("double s = 5; [Simulation] void Run() => s = X; [Constraint] bool G => s < 2;")]
    [InlineData("[Simulation] void Run() => X *= 2; [Constraint] bool G => X > 3;")]
    [InlineData("static readonly double A = B; static readonly double B = 5; [Constraint] bool G => X > A;")]
    public void ConstraintThatMayHold(string members) => Expect("OPT104", Model(members), null);

    [Theory]
    [InlineData("public double Need { get; init; } = 5;", ". This assumes the default Need = 5")]
    [InlineData(
        "public double Load = 10; public int Parts { get; set; } = 2; double Need => Load / Parts;",
        ". This assumes the defaults Load = 10 and Parts = 2")]
    [InlineData("static readonly double Need = Math.Sqrt(25);", "")]
    public void ProofSaysWhichDefaultsItUsed(string parameters, string? says) => Assert.EndsWith(
        "must be at least 5" + says,
        Assert.Single(Find("OPT104", Model(parameters + "[Constraint] bool G => X >= Need;"))).Message,
        StringComparison.Ordinal);

    [Theory]
    [InlineData("[Constraint] bool G => X + N <= 11;", "X + N")]
    [InlineData("[Constraint] bool G => X > 0 && N < 10;", "X > 0 && N < 10")]
    [InlineData("[Constraint(AtLeast = -0.5)] double G => X * X - X;", "X * X - X")]
    [InlineData("[Constraint] bool G => X + N < 11;", null)]
    [InlineData("[Constraint] bool G => X > 0 && N < 9;", null)]
    [InlineData("[Constraint] bool G => Math.Sqrt(X - 1.5) < 9;", null)]
    public void ConstraintThatAlwaysHolds(string members, string? at) => Expect("OPT105", Model(members), at);

    [Theory]
    [InlineData("X / N", "N", "'N' is 0 at N = 0")]
    [InlineData("7 % (N - 3)", "N - 3", "N = 3")]
    [InlineData("1 / Math.Pow(X * X - 2, 2)", "Math.Pow(X * X - 2, 2)", "X = 1.414214")]
    [InlineData("Math.Sqrt(X - 1.5)", "X - 1.5", "domain of Sqrt within the bounds: 'X - 1.5' is -0.5 at X = 1")]
    [InlineData("Math.Log(N) * X", "N", "is 0 at N = 0")]
    [InlineData("Math.Asin(X)", "X", "is 2 at X = 2")]
    [InlineData("N == 0 ? 0 : X / N", null, null)]
    [InlineData("X > 1.5 ? Math.Sqrt(X - 1.5) : 0", null, null)]
    [InlineData("X != 1.3 ? 1 / (X - 1.3) : 0", null, null)]
    [InlineData("1 / (N - 2.5)", null, null)]
    [InlineData("1 / (X > 1.5 ? X : -X)", null, null)]
    [InlineData("1 / (X * X - 2 * X + 1.5) + Math.Sqrt(4 - X * X)", null, null)]
    public void OperationOutOfItsDomain(string formula, string? at, string? says) =>
        Expect("OPT106", Model($"[Constraint(AtMost = 1)] double G => {formula};"), at, says);

    [Fact]
    public async Task EachFileOfAClassShowsItsOwnMistakes()
    {
        var compilation = Harness.Generate(Model(""), "partial class P { [Constraint] bool G => X > 3; }");
        var open = compilation.GetSemanticModel(compilation.SyntaxTrees.ElementAt(1));
        Assert.Equal(
            "OPT104",
            Assert.Single(await compilation.WithAnalyzers(Editor.Analyzers).GetAnalyzerSemanticDiagnosticsAsync(open, null, default)).Id);
    }
}
