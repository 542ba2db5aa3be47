extern alias TradeOffSample;

using System.Globalization;
using DslOpt.Algorithms;
using TradeOffSample::TradeOffs;

namespace DslOpt.Tests.Fronts;

public class DefaultMethodTests
{
    [Fact]
    public void ACurveIsCoveredEvenlyFromEndToEnd()
    {
        var result = new Curve().SolvePareto();
        var gaps = result.Designs.Zip(result.Designs.Skip(1), (a, b) => double.Hypot(a.First - b.First, a.Second - b.Second)).ToList();

        Assert.IsType<ParetoDe>(result.Algorithm);
        Assert.Equal(0, result.Designs[0].First, 1e-9);
        Assert.Equal(0, result.Designs[^1].Second, 1e-6);
        Assert.InRange(gaps.Max() / gaps.Min(), 1, 1.5);
        Assert.InRange(result.Igd(Enumerable.Range(0, 1001).Select(i => new[] { i / 1000.0, 1 - Math.Sqrt(i / 1000.0) })), 0.003, 0.0042);

        // x + 1 − √x is least at ¼.
        Assert.Equal(0.25, result.Knee.X, 0.04);
    }

    [Fact]
    public void ThreeMaximisedObjectivesCoverTheirSurface()
    {
        var result = new Globe().SolvePareto();

        Assert.Equal(100, result.Designs.Count);
        Assert.All(result.Designs, design => Assert.InRange(design.X.Sum(x => x * x), 0.95, 1));
        Assert.All(Enumerable.Range(0, 3), k => Assert.Equal(1, result.Designs.Max(design => design.X[k]), 1e-6));
        Assert.InRange(result.Hypervolume(0, 0, 0) / (Math.PI / 6), 0.85, 1);
        Assert.All(result.Knee.X, x => Assert.Equal(Math.Sqrt(1.0 / 3), x, 0.12));
    }

    [Fact]
    public void ObjectivesThatDoNotConflictGiveOneDesign()
    {
        var result = new Agreeing().SolvePareto();

        Assert.Equal(1, Assert.Single(result.Designs).X, 1e-5);
        Assert.Same(result.Designs[0], result.Knee);
        Assert.Contains("no trade-off", result.ToString());
    }

    [Fact]
    public void TheWeldedBeamRunsFromItsCheapestDesignToItsStiffest()
    {
        var result = new CostAgainstDeflection().SolvePareto();

        // The published least cost of this form of the problem.
        Assert.Equal(1.724852, result.Designs[0].Cost, 1e-6);
        Assert.Equal(100, result.Designs.Count);
        Assert.Equal(0, result.Points[^1].Constraints.Single(constraint => constraint.Name == "CostCap").Margin, 1e-3);
        Assert.Matches(@"(?s)Cost \(\$\) +Deflection \(in\).*best Cost.*knee.*best Deflection", result.ToString());
    }

    [Fact]
    public void TheCsvHasEveryDigitInAnyCulture()
    {
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "," } };
        var result = new Mixed().SolvePareto(new() { MaxEvaluations = 500 });
        var rows = FrontTests.Csv(result).Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','))
            .ToList();

        Assert.Equal(["Mass", "Strength", "Real", "Whole", "Fixed", "Stepped", "Wide", "Stock", "Flag", "Metal", "is knee"], rows[0]);
        Assert.Equal(
            result.Designs.Select(design => (design.Strength, design.Metal)),
            rows.Skip(1).Select(row => (double.Parse(row[1], CultureInfo.InvariantCulture), Enum.Parse<Metal>(row[9]))));
        Assert.Same(rows[1 + result.KneeIndex.Value], Assert.Single(rows, row => row[^1] == "1"));
    }
}
