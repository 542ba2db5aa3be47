using System.Globalization;

namespace DslOpt.Generators.Tests;

/// <summary>Every shape of class compiles without warnings and solves. Each has its least value, 1, at X = 2.</summary>
public class ShapeTests
{
    private const string Members =
        "[Variable(-5, 5)] public double X { get; set; } [Objective] public double Cost => 1 + (X - 2) * (X - 2);";

    public static TheoryData<string, string, bool> Shapes => new()
    {
        { "new P()", $"[Problem] partial class P {{ {Members} }}", true },
        { "new A.B.S.I.P()", $"namespace A.B {{ partial struct S {{ public partial interface I {{ [Problem] public sealed partial class P {{ {Members} }} }} }} }}", true },
        { "new O<int>.P<string>()", $"partial record struct O<T> where T : struct {{ [Problem] public partial class P<U> where U : class {{ {Members} }} }}", true },
        { "new A.P()", $"namespace A {{ [Problem] partial class P {{ {Members} }} [Problem] partial class p {{ {Members} }} [Problem] partial class P<T> {{ {Members} }} }} namespace B {{ [Problem] partial class P {{ {Members} }} }}", true },
        { "new P()", "[Problem] partial class P { [Variable(-5, 5)] double x; } ¶ partial class P { [Objective] double Cost() => 1 + (x - 2) * (x - 2); }", true },
        { "new @class.@int()", "namespace @class { [Problem] partial class @int { [Variable(-5, 5, Unit = \"\\\"\\n{µ}\\\\\")] double @this; /** <summary>a</summary> */ double @var = 2; [Objective] double Größe => 1 + (@this - @var) * (@this - @var); } }", true },
        { "new Träger()", $"/// <summary>A \"quoted\" */ &lt;b&gt;</summary>\n[Problem] partial class Träger {{ {Members} }} [Problem] partial class Tröger {{ {Members} }}", true },
        { "new P(2)", "[Problem] partial record P(double Goal) { [Variable(-5, 5)] public double X { get; init; } [Objective] double Cost => 1 + (X - Goal) * (X - Goal); }", true },
        { "new P(0)", "[Problem] partial record class P([property: Variable(-5, 5)] double X) { [Objective] double Cost => 1 + (X - 2) * (X - 2); }", true },
        { "new P(2) { Floor = 1 }", "[Problem] partial class P(double goal) { public required double Floor { get; init; } [Variable(-5, 5)] double x; [Objective] double Cost => Floor + (x - goal) * (x - goal); }", true },
        { "new P()", $"abstract class B {{ {Members} }} [Problem] partial class P : B;", true },
        { "new P()", "class B { [Variable(-5, 5)] double x; [Objective] private double Cost => 1 + (x - 2) * (x - 2); [Constraint] bool Near() => x < 4; } [Problem] partial class P : B { new double x; }", true },
        { "new P()", "class B<T>(double goal) where T : class, new() { [Variable(-5, 5)] double X { get; set; } [Objective] double Cost => 1 + (X - goal) * (X - goal); } [Problem] partial class P() : B<object>(2);", false },
        { "new P()", "abstract class B { [Variable(-5, 5)] public double X { get; protected set; } protected virtual double Goal => 4; [Objective] public virtual double Cost => (X - Goal) * (X - Goal); } [Problem] partial class P : B { protected override double Goal => 2; public override double Cost => base.Cost + 1; }", true },
        { "new Plain()", "[Problem] partial class P { [Variable(-5, 5)] public double X; protected virtual double Goal => 4; [Objective] double Cost => 1 + (X - Goal) * (X - Goal); } class Plain : P { protected override double Goal => 2; }", false },
        { "new N.P()", $"namespace N {{ class System; class DslOpt; class Vector256; static class Math {{ public static double Abs(double x) => 2; }} [Problem] partial class P {{ {Members} int Solve() => 0; int Evaluate, Write, Measure, Math2; new int GetType() => 0; [Constraint] double G => X - Math.Abs(X) - 1; }} }}", true },
        { "new P()", "[Problem] partial class P { double shifted; [Variable(-5, 5)] public double X { get; set { field = value; shifted = value - 2; } } [Objective] double Cost => 1 + shifted * shifted; }", false },
        { "new P()", "[Problem] partial class P { [Variable(-5, 9)] public double X { get; set => field = value - 4; } [Objective] double Cost => 1 + (X - 2) * (X - 2); }", false },
        { "new P()", "[Problem] partial class P { [Variable(-5, 5)] public double X; double y; [Simulation] async Task Run(CancellationToken token) { await Task.Yield(); y = X - 2; } [Objective] double Cost => 1 + y * y; }", false },
        { "new P()", "record Steel(double Goal); [Problem] partial class P { Steel steel = new(2); static readonly double[][] T = [[1]]; int[] low = [-5]; const int High = 5; [Variable(MinFrom = nameof(low), MaxFrom = nameof(High))] double[] x = [0]; [Objective] double Cost => T[0][0] + x.Sum(v => (v - steel.Goal) * (v - steel.Goal)); }", true },
        { "new P<int>()", "[Problem] partial class P<T> where T : unmanaged { double[] Work { get; } = new double[1]; readonly List<double> seen = []; [Variable(-5, 5)] double x; [Objective] double Cost() { Work[0] = x - 2; seen.Clear(); seen.Add(Work[0]); return 1 + seen[0] * Work[0]; } }", false },
    };

    [Theory, MemberData(nameof(Shapes))]
    public void AShapeCompilesAndSolves(string creation, string source, bool isVectorised)
    {
        var problem = Harness.Create(creation, source.Split('¶')).AsProblem();

        Assert.Equal(isVectorised, problem.Snapshot.Declared.IsAllFormulas);
        Assert.Equal(1, problem.Solve(new() { MaxEvaluations = 4000 }).Objective, 1e-8);
    }

    [Theory, InlineData("de-DE"), InlineData("sv-SE")]
    public void TheCompilersCultureChangesNothing(string culture)
    {
        const string Source = "[Problem] partial class P { [Variable(-1.5, 2500.25, Step = 0.25)] double x; [Variable(Values = [-3, -1])] int n; [Objective(Weight = 0.5)] double Cost => -1.5e-7 * Math.Pow(x, -2) + n / -2; }";
        static string Text() => Harness.Generate(Source).SyntaxTrees.Last().ToString();
        var (invariant, before) = (Text(), CultureInfo.CurrentCulture);
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            Assert.Equal(invariant, Text());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void ThreeHundredVariablesAndConstraintsStayOnTheFormulaPath()
    {
        var members = Enumerable.Range(0, 300)
            .Select(i => $"[Variable(0, 2)] double x{i}; [Constraint] bool C{i} => x{i} * x{i} + 0.5 * x{(i + 1) % 300} >= 1.5;");
        var sum = string.Join(" + ", Enumerable.Range(0, 300).Select(i => $"x{i}"));
        var problem = Harness
            .Create("new P()", $"[Problem] partial class P {{ {string.Join("\n", members)} [Objective] double Cost => {sum}; }}")
            .AsProblem();

        Assert.True(problem.Snapshot.Declared.IsAllFormulas);
        Assert.Equal(300, problem.Solve(new() { MaxEvaluations = 200 }).Constraints.Count);
    }

    [Theory, InlineData(5000, true), InlineData(7000, false)]
    public void AFormulaPastTheLimitFallsBackToTheGeneralPath(int terms, bool isVectorised)
    {
        var sum = string.Join(" + ", Enumerable.Range(1, terms).Select(i => $"{i}"));
        var problem = Harness
            .Create("new P()", $"[Problem] partial class P {{ [Variable(0, 1)] double x; [Objective] double Cost => x + {sum}; }}")
            .AsProblem();

        Assert.Equal(isVectorised, problem.Snapshot.Declared.IsAllFormulas);
        Assert.Equal(terms * (terms + 1.0) / 2, problem.Solve(new() { MaxEvaluations = 50 }).Objective, 1.0);
    }
}
