namespace DslOpt.Generators.Tests;

/// <summary>What the generator does for code that is not a formula.</summary>
public class GeneralPathTests
{
    private const string Start = "[Problem] partial class P { [Variable(0, 9)] public double X = 3; [Objective] double Cost => X; static double Opaque(double x) => double.Parse(x.ToString()); ";

    [Theory]
    [InlineData("=> Opaque(X) <= 5;", 2)]
    [InlineData("=> !(Opaque(X) > 1);", -2)]
    [InlineData("=> Opaque(X) >= 1 && Opaque(X) < 3.5;", 0.5)]
    [InlineData("=> Opaque(X) >= 7 || Opaque(X) <= 2;", -1)]
    [InlineData("=> Opaque(X) < 1 && Array.Empty<int>()[0] > 0;", -2)]
    [InlineData("=> (object)X is double d && d <= 7;", 4)]
    [InlineData("{ get { if (X > 8) return false; Func<double> f = () => { return X; }; return f() >= 4; } }", -1)]
    [InlineData("=> X.ToString().StartsWith('3');", 1)]
    [InlineData("=> X.ToString().StartsWith('4');", -1)]
    [InlineData("=> stored <= 10; double stored; [Simulation] void Run() => stored = 2 * X;", 4)]
    public void AComparisonGivesAMargin(string body, double margin)
    {
        var constraint = Harness.Create("new P()", $"{Start} [Constraint] bool Rule {body} }}").Check().Constraints.Single();

        Assert.Equal(margin, constraint.Margin);
    }

    [Theory]
    [InlineData("static int calls; [Simulation] void Run() => Interlocked.Increment(ref calls);")]
    [InlineData("static List<double> log = []; [Simulation] void Run() { lock (log) log.Add(X); }")]
    [InlineData("class Log { int n; public void Add() { lock (this) n++; } } Log log = new(); [Simulation] void Run() => log.Add();")]
    [InlineData("class Box { public double V; } Box box; [Simulation] void Run() { box = new(); box.V = X; }")]
    [InlineData(
        "class Box : ICloneable { public double V; public object Clone() => new Box(); } Box box = new(); [Simulation] void Run() => box.V = X;")]
    [InlineData(
        "double[][] rows = [[0]]; Dictionary<int, double> map = []; [Simulation] void Run() { var row = rows[0]; row[0] = map[1] = X; }")]
    [InlineData(
        "class Box { public double V = 1; public double Times(double x) => V * x; } Box box = new(); List<double> table = [1]; [Simulation] void Run() => box.Times(table[0] + table.IndexOf(X));")]
    public void StateThatEachCopyOwnsOrGuardsIsAllowedOnThreads(string members) =>
        Assert.True(Harness.Create("new P()", $"{Start} {members} }}").Solve(new() { Threads = 2, MaxEvaluations = 20 }).IsFeasible);

    [Fact]
    public void TheOriginalsArraysAndListsAreNeverChanged()
    {
        var design = Harness.Create("new P([0])", """
            class B { double[] hidden = [0]; protected void Hide(double x) => hidden[0] = x; public double Hidden => hidden[0]; }
            [Problem] partial class P(double[] given) : B
            {
                readonly double[][] rows = [[0]];
                List<double> Seen { get; } = [];
                [Variable(1, 2)] double[] x = [0];
                [Simulation] void Run() { Hide(given[0] = rows[0][0] = x[0]); Seen.Add(1); }
                [Objective] double Cost => x[0];
                public override string ToString() => $"{Hidden + given[0] + rows[0][0] + x[0] + Seen.Count}";
            }
            """);

        Assert.NotEqual("0", design.Solve(new() { MaxEvaluations = 20 }).Best.ToString());
        Assert.Equal("0", design.ToString());
    }

    [Fact]
    public void AFormulaThatWouldThrowDoesThrow()
    {
        var design = Harness.Create("new P()", "[Problem] partial class P { [Variable(0, 3)] int n; [Objective] int Cost => 6 / n; }");

        Assert.IsType<DivideByZeroException>(Assert.Throws<EvaluationException>(() => design.Solve()).InnerException);
    }
}
