using DslOpt.Evaluation;

namespace DslOpt.Generators.Tests;

/// <summary>Each model is compiled with 3 and with 7 in place of its #.</summary>
public class FingerprintTests
{
    private static readonly string[] Edits =
    [
        "static class S { private static readonly double[] T = [#]; public static double Get() => T[0]; } double Goal => S.Get();",
        "static class S<U> { static readonly double[] T = [#]; public static double Get() => T[0]; } double Goal => S<int>.Get();",
        "MathNet.Numerics.Interpolation.IInterpolation curve = MathNet.Numerics.Interpolate.Linear([0, 1], [#, 1]); double Goal => curve.Interpolate(0);",
        "MathNet.Numerics.LinearAlgebra.Matrix<double> k = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(1, 1, #); double Goal => k.Determinant();",
        "class S { readonly double k = #; public double Get() => k; } double Goal => new S().Get();",
        "class S { public double K { get; } = #; } class T : S; double Goal => new T().K;",
        "class S(double k) { public double Get() => k; } class T() : S(#); double Goal => new T().Get();",
        "class S { double k; S(double k) => this.k = k; public S() : this(#) { } public double Get() => k; } double Goal => new S().Get();",
        "interface I { double Get(); } class S : I { public double Get() => #; } I s = new S(); double Goal => s.Get();",
        "abstract class B { public abstract double K { get; } } class S : B { public override double K => #; } B s = new S(); double Goal => s.K;",
        "record struct V(double A) { public static V operator +(V a, V b) => new(a.A + b.A + #); } double Goal => (new V(0) + new V(0)).A;",
        "struct V { public static implicit operator double(V v) => #; } double Goal => new V();",
        "Lazy<double> k = Make(#); static Lazy<double> Make(double v) => new(() => v); double Goal => k.Value;",
        "static Lazy<double[]> k = new(() => [#]); double Goal => k.Value[0];",
        "static double Load() => #; Func<double> f = () => Load(); double Goal => f();",
        "static double Load() => #; Func<double> f = Load; double Goal => f();",
        "static double K = #; Func<double> f = () => K; double Goal => f();",
        "Func<double, double> f = # > 5 ? Math.Sin : Math.Cos; double Goal => f(1);",
        "Action<double[]> fill = Make(#); static Action<double[]> Make(double k) => a => a[0] = k; double Goal { get { double[] a = [0]; fill(a); return a[0]; } }",
        "List<double> loads = [#]; double Goal { get { var sum = 0.0; loads.ForEach(load => sum += load); return sum; } }",
        "double[] loads = [#, 1]; double Goal { get { Array.Sort(loads); return loads[1]; } }",
        "double k = #; double Goal { get { if (X > 5) k = 1; return k; } }",
        "IEnumerable<double> loads = Enumerable.Range(#, 2).Select(n => 2.0 * n); double Goal => loads.Sum();",
        "static double Scale(double k = #) => k; double Goal => Scale();",
        "enum E { A = # } double Goal => (int)E.A;",
        "class S : IComparer<double> { public int Compare(double a, double b) => #; } double Goal => new[] { 1.0, 2 }.Order(new S()).First();",
        "class S { public void Deconstruct(out double a, out double b) => a = b = #; } double Goal { get { var (a, _) = new S(); return a; } }",
        "class S { public IEnumerator<double> GetEnumerator() { yield return #; } } double Goal { get { foreach (var k in new S()) return k; return 0; } }",
        "class S { public override string ToString() => \"#\"; } double Goal => double.Parse($\"{new S()}\");",
        "static double[] table; static double[] Build() => [#]; double Goal => (table ??= Build())[0];",
        "System.Text.RegularExpressions.Regex r = new(\"#\"); double Goal => double.Parse(r.Match(\"3 7\").Value);",
        "System.Collections.Immutable.ImmutableList<double> loads = [#]; double Goal => loads.Add(1)[0];",
        "class K(double v) : Attribute { public double V = v; } [K(#)] class S; double Goal => ((K)typeof(S).GetCustomAttributes(typeof(K), false)[0]).V;",
        "Random r = new(#); double Goal => r.NextDouble();",
        "System.Xml.Linq.XElement e = new(\"k\", #); double Goal => (double)e;",
        "class S { public static double Get() => #; } double Goal => (double)typeof(S).GetMethod(\"Get\").Invoke(null, null);",
        "interface I { static abstract double K { get; } } class S : I { public static double K => #; } static double Of<T>() where T : I => T.K; double Goal => Of<S>();",
    ];

    private static readonly string[] Harmless =
    [
        "double Unused => #; Func<double> f = ((System.Linq.Expressions.Expression<Func<double>>)(() => 1)).Compile(); double Goal => f();",
        "double Unused => #; double unread = #; double Goal => 1;",
        "double stress = #; [Simulation] void Run() => stress = X; double Goal => stress;",
        "static int calls = Start(); static int Start() => typeof(P).Assembly.GetName().Name.GetHashCode(); double Goal => Interlocked.Increment(ref calls) * 0;",
        "class Log { public int Calls = #; public double K = 1; } Log log = new(); double Goal { get { lock (log) log.Calls++; return log.K; } }",
        "class Row { public double K = 1; public override string ToString() => \"#\"; } List<Row> rows = [new()]; double Goal => rows.Sum(row => row.K);",
        "public Action<double> Log; class Caller { void Go(P p) => p.Log = x => Console.Write(#); } double Goal { get { Log?.Invoke(X); return 1; } }",
    ];

    private static readonly Lazy<List<IProblem>> Originals = new(() => Compile(Edits, "3"));

    [Fact]
    public void EveryEditThatAnEvaluationCouldFeelIsNoticed() =>
        Assert.Empty(Edits.Zip(Differences(Originals.Value, Edits)).Where(edit => edit.Second is null).Select(edit => edit.First));

    [Fact]
    public void OtherEditsAreNot() => Assert.All(Differences(Compile(Harmless, "3"), Harmless), Assert.Null);

    [Fact]
    public void TheSameModelIsTheSameAfterItHasRun()
    {
        foreach (var design in Originals.Value)
        {
            var before = ModelIdentity.Of(design.AsProblem().Snapshot);
            design.Solve(new() { MaxEvaluations = 5 });

            Assert.Null(ModelIdentity.Of(design.AsProblem().Snapshot).DifferencesFrom(before, "before"));
        }
    }

    [Fact]
    public void ANewOverrideIsADifferenceUnlessTheOtherSideIsTooOldToKnow()
    {
        string[] model = ["class B { public virtual double K => 1; } class S : B { # } B s = new S(); double Goal => s.K;"];
        var (before, after) = (Identity(Compile(model, "")[0]), Identity(Compile(model, "public override double K => 2;")[0]));
        var released = new ModelIdentity(
            before.Facts.Where(fact => fact.Key != "edition" && !fact.Key.StartsWith("further", StringComparison.Ordinal)).ToDictionary());

        Assert.Equal("code of S.K is not there", after.DifferencesFrom(before, "there"));
        Assert.Null(before.DifferencesFrom(released, "there"));
    }

    private static ModelIdentity Identity(IProblem design) => ModelIdentity.Of(design.AsProblem().Snapshot);

    private static List<string> Differences(List<IProblem> originals, string[] models) =>
        [.. originals.Zip(Compile(models, "7"), (first, second) => Identity(first).DifferencesFrom(Identity(second), "there"))];

    /// <summary>One assembly for each, since a stored function may be any in the project.</summary>
    private static List<IProblem> Compile(string[] models, string edit) =>
    [
        .. models.Select(model => Harness.Create(
            "new P()",
            $"[Problem] partial class P {{ [Variable(0, 9)] double X; [Objective] double Cost => X - Goal; {model.Replace("#", edit)} }}")),
    ];
}
