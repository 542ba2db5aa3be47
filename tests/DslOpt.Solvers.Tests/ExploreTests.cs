namespace DslOpt.Solvers.Tests;

[Problem]
public partial class Ishigami
{
    public Func<double, double> Meter { get; init; } = value => value;

    [Variable(-Math.PI, Math.PI)] public double X { get; set; }

    [Variable(-Math.PI, Math.PI)] public double Y { get; set; }

    [Variable(-Math.PI, Math.PI)] public double Z { get; set; }

    [Objective] public double F => Meter(Math.Sin(X) + (7 * Math.Pow(Math.Sin(Y), 2)) + (0.1 * Math.Pow(Z, 4) * Math.Sin(X)));
}

[Problem]
public partial class SobolsG(double[] a)
{
    [Variable(0, 1)] public double[] X { get; set; } = new double[a.Length];

    [Objective]
    public double G => X.Zip(a).Aggregate(1.0, (all, each) => all * (Math.Abs((4 * each.First) - 2) + each.Second) / (1 + each.Second));
}

[Problem]
public partial class ScatteredSum
{
    [Scatter(2)] public double Load { get; init; } = 10;

    [Tolerance(3)] public double Gap { get; init; } = 5;

    [Variable(0, 6)] public double Width { get; set; }

    [Variable] public bool IsBraced { get; set; }

    [Objective] public double Cost => 1e9 + Width + (IsBraced ? 2 : 0);

    [Constraint] public bool Carries => Load + Gap - Width <= 30;
}

public class ExploreTests
{
    private const double Wanted = 0.02;

    /// <summary>The figures are the closed forms for a = 7 and b = 0.1.</summary>
    [Theory, InlineData(false, 0), InlineData(true, 1)]
    public void IshigamisFunctionHasItsIndices(bool isBlackBox, int seed)
    {
        var found = new Ishigami { Meter = isBlackBox ? Unreadable.Pass : value => value }.Explore(new() { Seed = seed });

        AssertNear([0.3139, 0.4424, 0], found.Influence.Select(each => each.Alone.Value));
        AssertNear([0.5576, 0.4424, 0.2437], found.Influence.Select(each => each.Total));
        Assert.All(found.Influence, each => Assert.InRange(each.TotalError, 1e-6, Wanted / 2));
        Assert.Equal(("X", "Y", false), (found.Map.Across.Name, found.Map.Up.Name, found.IsScreening));
        Assert.InRange(found.Map.Objective.Min(row => row.Min()) - found.Optimum.Objective, -1e-6, 0.1);
    }

    [Theory, InlineData(new[] { 0, 1, 4.5, 9, 99, 99, 99, 99 }), InlineData(new[] { 0.0, 0, 0, 0, 0, 0 })]
    public void TheGFunctionHasItsIndices(double[] a)
    {
        var parts = Array.ConvertAll(a, each => 1 / (3 * Math.Pow(1 + each, 2)));
        var product = parts.Aggregate(1.0, (all, part) => all * (1 + part));
        var found = new SobolsG(a).Explore();

        AssertNear([.. parts.Select(part => part / (product - 1))], found.Influence.Select(each => each.Alone.Value));
        AssertNear([.. parts.Select(part => part * product / (1 + part) / (product - 1))], found.Influence.Select(each => each.Total));
    }

    [Fact]
    public void ScatteredParametersAndChoicesAreInputsOfEachOutput()
    {
        var found = new ScatteredSum().Explore(new() { MaxEvaluations = 20_000 });
        double[] Totals(string output) => [.. "Load Gap Width IsBraced".Split().Select(input => found.InfluenceOf(output, input).Total)];

        // The variances are 4, 3, 3 and 1.
        AssertNear([0, 0, 0.75, 0.25], Totals("Cost"));
        AssertNear([0.4, 0.3, 0.3, 0], Totals("Carries"));
        Assert.InRange(found.Evaluations, 17_000, 20_000);
    }

    [Fact]
    public void ASmallBudgetScreensAndItsDesignsFillTheSpace()
    {
        var found = new SobolsG([99, 0, 9]).Explore(new() { MaxEvaluations = 128 });

        Assert.Equal(["X[1]", "X[2]", "X[0]"], found.Influence.OrderByDescending(each => each.Total).Select(each => each.Input));
        Assert.All(found.Influence, each => Assert.Null(each.Alone));
        Assert.Contains("this is a screening", found.ToString());
        Assert.Equal((128, null), (found.Evaluations, found.Map));
        Assert.Equal(32, found.Samples.DistinctBy(sample => (int)(32 * sample.Values[0])).Count());
    }

    [Fact]
    public void ThreadsChangeNothing()
    {
        Exploration With(int threads) => new Ishigami().Explore(new() { MaxEvaluations = 2000, Threads = threads }, ("Z", "X"));

        Assert.Equal(With(1).Influence, With(3).Influence);
    }

    [Fact]
    public void FailuresAreRefusedOrCounted()
    {
        var design = new Ishigami { Meter = value => Unreadable.Pass(value) > 12 ? throw new FormatException("mesh") : value };
        var options = new SolveOptions { MaxEvaluations = 900 };

        Assert.Throws<EvaluationException>(() => design.Explore(options));
        Assert.Contains("The first: mesh", string.Concat(design.Explore(options with { CountFailuresAsInfeasible = true }).Notes));
    }

    [Fact]
    public void CancellationReturnsTheSamplesSoFar()
    {
        using var source = new CancellationTokenSource();
        var calls = 0;
        double Counted(double value)
        {
            (++calls == 103 ? source : null)?.Cancel();
            return Unreadable.Pass(value);
        }

        var found = new Ishigami { Meter = Counted }.Explore(new() { MaxEvaluations = 900 }, cancellationToken: source.Token);

        Assert.Contains("stopped after 20 samples", found.Notes[0]);
    }

    [Fact]
    public void BadSettingsAreRefusedWithTheCure()
    {
        var tiny = new SolveOptions { MaxEvaluations = 7 };

        Assert.Contains("at least 8", Assert.ThrowsAny<ArgumentException>(() => new Ishigami().Explore(tiny)).Message);
        Assert.Contains("has X, Y, Z", Assert.Throws<ArgumentException>(() => new Ishigami().Explore(map: ("X", "W"))).Message);
    }

    private static void AssertNear(double[] expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (wanted, found) => Math.Abs(found - wanted) <= Wanted);
}
