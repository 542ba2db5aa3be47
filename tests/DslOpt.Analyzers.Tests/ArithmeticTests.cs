using static DslOpt.Analyzers.Tests.Editor;

namespace DslOpt.Analyzers.Tests;

public class ArithmeticTests
{
    [Theory]
    [InlineData("double V => 4 / 3 * Math.PI * X;", "4 / 3", "is 1, not 1.333333")]
    [InlineData("double V => Math.Pow(X, 1 / 3);", "1 / 3", "is 0, not 0.3333333")]
    [InlineData("double V => X - 2 * (N / 4) + 1;", "N / 4", "drops its fraction")]
    [InlineData("double V => (double)(N * N / (N + 1));", "N * N / (N + 1)", null)]
    [InlineData("double V => Math.Ceiling((double)(N / 2));", "N / 2", null)]
    [InlineData("double V() { var half = 1 / 2; return half * X; }", "1 / 2", null)]
    [InlineData("const double Third = 1 / 3;", "1 / 3", null)]
    [InlineData("[Constraint(AtMost = 3 / 2)] double G => X;", "3 / 2", null)]
    public void IntegerDivisionInARealFormula(string members, string? at, string? says) => Expect("OPT101", Model(members), at, says);

    [Theory]
    [InlineData("double[] t = new double[9]; double V => t[N / 2] * X;")]
    [InlineData("double V() { var s = 0.0; for (var i = 0; i < N / 2; i++) s += X; return s / (N / 2); }")]
    [InlineData("double V() { int pairs = N / 2; return pairs * X; }")]
    [InlineData("double[] t = new double[9]; double V => t.Take(N / 2).Sum() / (t.Length / 2);")]
    [InlineData("double V => 4 / 2 * X + 4.0 / 3 + X * 4 / 3;")]
    [InlineData("double V => X * (int)(N / 2) + Math.Floor((double)(N / 3));")]
    [InlineData("double V => X * ((N + 3) / 4) + X * (N / 5 * 5) + N * (N + 1) / 2;")]
    [InlineData("int k = 3; double V => X * ((N + k - 1) / k);")]
    [InlineData("double V => X * (N / 3) + X * (N % 3) + Math.Pow(-1, N / 2);")]
    [InlineData("[Constraint(AtMost = 2)] int G => N / 2; bool H => N / 2 > 1;")]
    public void IntegerDivisionThatCounts(string members) => Expect("OPT101", Model(members), null);

    [Fact]
    public void CodeOutsideTheModelIsCheckedOnlyIfAnEvaluationUsesIt() => Expect(
        "OPT101",
        Model("[Constraint] double G => Shapes.Ball(X) - 9;")
            + "static class Shapes { public static double Ball(double r) => 4 / 3 * r; public static double Other => 1 / 2; }",
        "4 / 3");

    [Theory]
    [InlineData("[Constraint] bool G => X * X == 2;", "X * X == 2")]
    [InlineData("[Constraint] bool G() { var v = X * N; return N > 1 && v == 3; }", "v == 3")]
    [InlineData("[Variable(0, 1, Count = 2)] double[] V; [Constraint] bool G => V.All(v => v == X);", "v == X")]
    [InlineData("[Constraint] bool G => N == 2;", null)]
    [InlineData("[Constraint] bool G => X == 1 ? N > 1 : N < 3;", null)]
    [InlineData("[Constraint] bool G => X == 0 || N / X > 1;", null)]
    [InlineData("[Variable(Values = [0.2, 0.3])] double Y; [Constraint] bool G => Y == 0.3 && Math.Round(X) == N;", null)]
    [InlineData("bool Helper => X == 2;", null)]
    public void EqualityOfReals(string members, string? at) => Expect("OPT107", Model(members), at);

    [Theory]
    [InlineData("double V => X ^ 2;", "Math.Pow(X, 2)")]
    [InlineData("double V => 3.5 * N ^ 2 + 1;", "Math.Pow(N, 2)")]
    [InlineData("double V => X * (10 ^ 6);", "Math.Pow(10, 6)")]
    [InlineData("bool V => (X + 1) ^ N <= 4;", "Math.Pow((X + 1), N)")]
    [InlineData("int V => N ^ 2;", "Math.Pow(N, 2)")]
    [InlineData("bool V => X > 1 ^ 2 < N;", null)]
    [InlineData("int V => (N ^ 1) + (N ^ 0x3) + (N ^ 397);", null)]
    [InlineData("int V => (N >> 1) ^ 2;", null)]
    public void CaretForAPower(string members, string? says)
    {
        var found = FindAll(mustCompile: says is null, Model(members)).Where(finding => finding.Id == "OPT109");
        Assert.Equal(
            says is null ? [] : [$"In C#, ^ is exclusive or, not a power. Write {says}"], found.Select(finding => finding.Message));
    }

    [Theory]
    [InlineData("deg", "Math.Sin(A)", "A")]
    [InlineData("°", "double.Cos(-A)", "-A")]
    [InlineData("Degrees", "Math.Tan(A / 2)", "A / 2")]
    [InlineData("rad", "Math.Sin(A)", null)]
    [InlineData("deg", "Math.Sin(A * Math.PI / 180) + Math.Cos(double.DegreesToRadians(A)) + Math.Sqrt(A)", null)]
    public void DegreesForRadians(string unit, string formula, string? at) =>
        Expect("OPT110", Model($"[Variable(0, 90, Unit = \"{unit}\")] double A; double V => {formula};"), at);
}
