using static DslOpt.Analyzers.Tests.Editor;

namespace DslOpt.Analyzers.Tests;

public class UsageTests
{
    private const string Y = "[Variable(0, 1)] public double Y { get; set; } ";

    [Theory]
    [InlineData("")]
    [InlineData("public P() { Y = 0.5; } public override string ToString() => $\"{Y}\";")]
    [InlineData("double Unused => Y * 2; [Constraint] double G => nameof(Y).Length - X;")]
    public void VariableThatNothingReads(string members) => Expect("OPT102", Model(Y + members), "Y");

    [Theory]
    [InlineData("[Constraint] double G => Enumerable.Range(0, 3).Aggregate(0.0, (s, i) => s + Y) - 1;")]
    [InlineData("[Constraint] double G => Of(this); static double Of(P p) => p.Y;")]
    [InlineData("[Constraint] double G => System.Text.Json.JsonSerializer.Serialize(this).Length;")]
    [InlineData("readonly Func<double> f; public P() { f = () => Y; } [Constraint] double G => f();")]
    [InlineData(
        "readonly Part part; public P() { part = new(this); } record Part(P Owner) { public double V => Owner.Y; } [Constraint] double G => part.V;")]
    [InlineData("double s; [Simulation] void Run() => s = Y; [Constraint] double G => s;")]
    [InlineData("double H() => Y; [Constraint] double G => new Func<double>(H)();")]
    [InlineData("[Constraint] double G => this is { Y: > 0.5 } ? 1 : 0;")]
    [InlineData("[Constraint] double G => throw new NotImplementedException();")]
    [InlineData("double z; [Variable(0, 1)] double Z { get => 0; set => z = value + Y; } [Constraint] double G => z;")]
    public void VariableInUse(string members) =>
        Assert.DoesNotContain(Find("OPT10", Model(Y + members)), finding => finding.Id is "OPT102" or "OPT103");

    [Fact]
    public void VariableReadThroughABaseClassIsInUse() => Assert.Empty(Find("OPT", """
        public abstract class Base { protected abstract double Size { get; } [Objective] public double Cost => Size; protected virtual double Z { get; set; } [Constraint] public bool G => Z > 0.5; }
        [Problem] public partial class P : Base { [Variable(0, 1)] double y; protected override double Size => y; [Variable(0, 1)] protected override double Z { get; set; } }
        """));

    [Theory]
    [InlineData("public double Limit { get; set; } = 2; [Constraint] bool G => Limit > 1;", "Limit > 1")]
    [InlineData(
        "const double K = 2; double H => K; double s; [Simulation] void Run() => s = X; [Constraint] double G() { return H - 3; }",
        "H - 3")]
    [InlineData("[Simulation] void Run() => G = X; [Constraint] public double G { get; set; }", null)]
    [InlineData("readonly List<double> s = []; [Simulation] void Run() => s.Add(X); [Constraint] double G => s[0];", null)]
    [InlineData(
        "[Simulation] void Run() => System.IO.File.WriteAllText(\"f\", $\"{X}\"); [Constraint] double G => System.IO.File.ReadAllText(\"f\").Length;",
        null)]
    [InlineData("[Variable(0, 5), Constraint(AtMost = 2)] double Y { get; set; }", null)]
    public void OutputThatDependsOnNoVariable(string members, string? at) => Expect("OPT103", Model(members), at);

    [Theory]
    [InlineData("int calls; [Constraint] double G => X - calls++;", "calls", "writes to 'calls'")]
    [InlineData("static double last; double H() => last = X; [Constraint] double G => H();", "last", "'G' writes")]
    [InlineData("List<double> log = []; [Constraint] double G() { log.Add(X); return X; }", "log", null)]
    [InlineData("[Constraint] double G => X - Random.Shared.NextDouble();", "Random.Shared", "random numbers")]
    [InlineData("Random r = new(1); [Constraint] double G => X - r.NextDouble();", "r.NextDouble()", "Noisy")]
    [InlineData("[Constraint] double G => X - Noise.NextDouble();", "Noise.NextDouble()", null)]
    [InlineData("[Constraint] double G => X - DateTime.Now.Second;", "DateTime.Now", "the clock")]
    [InlineData(
        "double a, b; static double Swap(ref double from, ref double to) => to = from; [Constraint] double G => X + Swap(ref a, ref b);",
        "b",
        null)]
    [InlineData("[Constraint] double G => X - new Random(7).NextDouble();", null, null)]
    [InlineData("double s; [Simulation] void Run() => s = X; [Constraint] double G => s;", null, null)]
    [InlineData(
        "double[] t; double[] u; [Constraint] double G() { if (u is null) u = [1]; u[0] = X; return (t ??= [2])[0] * u[0]; }", null, null)]
    [InlineData(
        "class Sum { public double V; public void Add(double v) => V += v; } [Constraint] double G() { var s = new Sum { V = 1 }; s.Add(X); return s.V; }",
        null,
        null)]
    public void OutputThatMayNotRepeat(string members, string? at, string? says) => Expect("OPT108", Model(members), at, says);

    [Fact]
    public void NoisyProblemMayDrawNumbers() =>
        Expect("OPT108", Model("[Constraint] double G => X - Random.Shared.NextDouble();")
            .Replace("[Problem]", "[Problem(Noisy = true)]", StringComparison.Ordinal), null);

    [Theory]
    [InlineData("[Constraint] double G => 2 * Math.BitIncrement(X);", "Math.BitIncrement(X)", "a call to 'Math.BitIncrement'")]
    [InlineData("double s; [Simulation] void Run() => s = X; [Constraint] double G => s - 1;", null, null)]
    [InlineData("[Constraint] double G => X - Math.BitIncrement(2.0);", null, null)]
    [InlineData(
        "[Constraint] double G => X - System.IO.File.ReadAllBytes(\"a\").Length;", "System.IO.File.ReadAllBytes(\"a\")", "ReadAllBytes")]
    [InlineData("[Constraint] double G => Math.Sin(X) - N;", null, null)]
    public void GeneralPathNamesItsCause(string members, string? at, string? says) => Expect("OPT201", Model(members), at, says);

    [Fact]
    public void InheritedMistakeIsReportedOnce() =>
        Expect("OPT108", Model("int calls; [Constraint] public double G => X - calls++;") + "[Problem] partial class Q : P;", "calls");
}
