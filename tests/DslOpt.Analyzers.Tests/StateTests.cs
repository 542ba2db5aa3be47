namespace DslOpt.Analyzers.Tests;

/// <summary>OPT112 to OPT114 and OPT117, on both sides of each rule.</summary>
public class StateTests
{
    /// <summary>A library call of which nothing is known.</summary>
    private const string Fit =
        "double[] r = [1, 2]; static double Fit(double[] a, double x) => MathNet.Numerics.Distributions.Categorical.CDF(a, x); ";

    [Theory]
    [InlineData("[Variable(0, 1)] double Y; [Constraint(AtMostFrom = nameof(Y))] double G => 0.5;")]
    [InlineData("[Variable(0, 1)] double Y; double Cap => 2 * Y; [Constraint(AtMostFrom = nameof(Cap))] double G => X;")]
    [InlineData("[Scatter(1)] double S { get; set; } = 9; [Constraint(AtMostFrom = nameof(S))] double G => X;")]
    public void ALimitThatMovesCountsAsARead(string members) => Assert.Empty(Editor.Find("OPT", Editor.Model(members)));

    [Theory]
    [InlineData("double[] r; double[] R => r ??= [X * 2]; [Constraint] double G => R[0];", "r")]
    [InlineData("double? r; [Constraint] double G => r ?? (r = Solve(X)).Value; static double Solve(double x) => x;", "r")]
    [InlineData(
        "bool done; double s; void Ensure() { if (done) return; var a = X * X; s = a; done = true; } [Constraint] double G() { Ensure(); return s; }",
        "done")]
    [InlineData("double s = double.NaN; double S(double x) { if (double.IsNaN(s)) s = x; return s; } [Constraint] double G => S(X);", "s")]
    [InlineData(
        "Dictionary<string, double> c = []; [Constraint] double G() { if (!c.TryGetValue(\"s\", out var s)) c[\"s\"] = s = X; return s; }",
        "c")]
    [InlineData("Lazy<double> s; public P() => s = new(() => X * 2); [Constraint] double G => s.Value;", "s")]
    [InlineData("class M { double? k; public double K(double x) => k ??= x; } M m = new(); [Constraint] double G => m.K(X);", "k")]
    [InlineData("double[] r = new double[2]; [Constraint] double A => r[1]; [Constraint] double B() { r[1] = X; return r[0]; }", "r")]
    [InlineData(
        "double[] r = new double[2]; static void Fill(double[] a, double x) => a[1] = x; [Constraint] double A => r[1]; [Constraint] double B() { Fill(r, X); return X; }",
        "r")]
    [InlineData("double[] t; [Constraint] double G => X * (t ??= [1, 2])[0];", null)]
    [InlineData("double[] w; [Constraint] double G() { w ??= [X]; w[0] = X; return w[0]; }", null)]
    [InlineData("double[] r; [Simulation] void Run() => r = null; [Constraint] double G => (r ??= [X])[0];", null)]
    [InlineData(
        "double[] r; [Variable(0, 1)] double Y { get; set { field = value; r = null; } } [Constraint] double G => (r ??= [X + Y])[0];",
        null)]
    [InlineData("double last = -1, s; [Constraint] double G() { if (last != X) { last = X; s = X * X; } return s; }", null)]
    [InlineData(
        "Dictionary<double, double> c = []; double S(double x) { if (!c.TryGetValue(x, out var s)) c[x] = s = x; return s; } [Constraint] double G => S(X);",
        null)]
    [InlineData("class M(double x) { double? k; public double K => k ??= x; } [Constraint] double G => new M(X).K;", null)]
    [InlineData("Lazy<double> s = new(() => 2); [Constraint] double G => s.Value * X;", null)]
    [InlineData("double[] r = new double[2]; [Constraint] double A() { r[1] = X; return r[0]; } [Constraint] double B => r[1];", null)]
    [InlineData("double guess = 1, s; [Simulation] void Run() => s = guess = (guess + X) / 2; [Constraint] double G => s;", null)]
    [InlineData(
        "[Variable(0, 1)] double[] H = new double[2]; static double Of(double[] a) => a[1]; [Constraint] double A => H[0]; [Constraint] double B => Of(H);",
        null)]
    [InlineData(
        "public class T { [Variable(0, 1)] public double D; } [Part] T t = new(); static double Of(T a) => a.D; [Constraint] double A => t.D; [Constraint] double B => Of(t);",
        null)]
    [InlineData(Fit + "[Constraint] double A => r[1]; [Constraint] double B => Fit(r, X);", null)]
    [InlineData(Fit + "double Of(double[] a) => Fit(a, X); [Constraint] double A => r[1]; [Constraint] double B => Of(r);", null)]
    [InlineData(
        "MathNet.Numerics.Distributions.Normal n = new(); [Constraint] double A => n.Mean; [Constraint] double B => n.Density(X);", null)]
    public void AResultThatGoesStale(string members, string? at) => Editor.Expect("OPT112", Editor.Model(members), at);

    [Theory]
    [InlineData("[Constraint] int G => N * 300_000_000;", "N * 300_000_000", "is 2700000000 at N = 9")]
    [InlineData("[Constraint] double G => X * (-200_000_000 * N - 2_000_000_000);", "-200_000_000 * N - 2_000_000_000", "at N = ")]
    [InlineData("[Constraint] bool G { get { var s = 1; for (var i = 0; i < 10; i++) s *= N; return s > 5; } }", "s *= N", "at N = 9")]
    [InlineData("public int Load = 100_000, Span = 50_000; [Constraint] double G => Load * Span * X;", "Load * Span", "is 5000000000")]
    [InlineData("[Constraint] int G => N * 200_000_000;", null, null)]
    [InlineData("[Constraint] int G => N < 5 ? N * 300_000_000 : 0;", null, null)]
    [InlineData("[Constraint] double G => N * 3e8;", null, null)]
    [InlineData("[Constraint] int G => checked(N * 300_000_000);", null, null)]
    [InlineData("[Constraint] int G => unchecked(N * 300_000_000);", null, null)]
    public void IntArithmeticThatWraps(string members, string? at, string? says) =>
        Editor.Expect("OPT113", Editor.Model(members), at, says);

    [Theory]
    [InlineData("static P Current; public P() => Current = this; [Constraint] double G => Current.X;", "Current.X")]
    [InlineData("static Func<double> f; public P() => f = () => X; [Constraint] double G => f();", "X")]
    [InlineData("Func<double> f; public P() => f = () => X; [Constraint] double G => f();", null)]
    [InlineData("static P Current; [Simulation] void Run() => Current = this; [Constraint] double G => Current.X;", null)]
    public void AVariableReadThroughAStatic(string members, string? at) => Editor.Expect("OPT114", Editor.Model(members), at);

    [Theory]
    [InlineData("[Constraint(AtMost = 2)] double A => X * X; [Constraint(AtLeast = 2)] double B => A;", "Constraint(AtLeast = 2)")]
    [InlineData("[Constraint] bool A => X * X <= N && X * X >= N;", "Constraint")]
    [InlineData("[Constraint(AtMost = 0)] double A => X * X - 2; [Constraint] double B => -A;", "Constraint")]
    [InlineData("[Constraint(AtMost = 2.1)] double A => X * X; [Constraint(AtLeast = 2)] double B => A;", null)]
    [InlineData("[Constraint(AtMost = 2, Tolerance = 1e-6)] double A => X * X; [Constraint(AtLeast = 2)] double B => A;", null)]
    [InlineData("[Constraint(AtMost = 4)] double A => N * N; [Constraint(AtLeast = 4)] double B => A;", null)]
    public void LimitsThatLeaveNoRoom(string members, string? at) => Editor.Expect("OPT117", Editor.Model(members), at);

    [Theory, InlineData("", null), InlineData("#define PAD\n", "a[0]")]
    public void AConditionalCallCountsOnlyWhereItIsCompiled(string define, string? at) => Editor.Expect(
        "OPT104",
        define + Editor.Model("""
            [System.Diagnostics.Conditional("PAD")] static void Pad(double[] a) => a[0] += 100;
            [Constraint] bool Ok { get { double[] a = [X]; Pad(a); return a[0] <= 1.5; } }
            """),
        at);
}
