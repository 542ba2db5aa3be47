using System.Text;
using System.Text.RegularExpressions;

namespace DslOpt.Studies.Tests;

public class ResolutionTests
{
    [Theory]
    [InlineData(1e-11, 1e-7, null, true)]
    [InlineData(1e-6, 1e-7, null, false)]
    [InlineData(1e-11, 0, null, false)]
    [InlineData(1e-11, 1e-7, 1.0, false)]
    public void ValuesWithinTheResolutionTieUnlessAnOptimumIsKnown(double gap, double resolution, double? optimum, bool isTie)
    {
        var result = new StudyResult(
            from problem in new[] { "beam", "truss" }
            from algorithm in new[] { "a", "b" }
            from repeat in Enumerable.Range(1, 10)
            select new StudyRun(
                algorithm, problem, 1.72 + (repeat * 1e-14) + (algorithm == "b" ? gap : 0))
            { Resolution = resolution, Optimum = optimum });

        // Ten runs all behind ten others: U = 0, and the corrected normal approximation gives 1.8e-4, or 1.6e-5 if each ten tie.
        var apart = resolution > 0 && optimum is null ? 1.6e-5 : 1.8e-4;
        Assert.Equal(isTie ? 1 : apart, result["b", "beam"].CompareWith(result["a", "beam"]).P, apart / 20);
        Assert.Equal(isTie ? 2 : 0, result.Standings[1].Ties);
        Assert.Equal(resolution > 0 && optimum is null, result.ToString().Contains("at most 1e-7 of their size tie"));
    }

    [Theory, InlineData(Goal.Minimize, 1), InlineData(Goal.Maximize, -1)]
    public void ConvergenceIsChartedAsTheDistanceToTheBestOnALogScale(Goal goal, double sign)
    {
        CurvePoint[] curve = [.. Enumerable.Range(0, 7).Select(k => new CurvePoint(1 + (100 * k), 5 + (sign * Math.Pow(10, 1 - k))))];
        var page = new StudyResult([new("a", "beam", 5) { Goal = goal, Budget = 1000, Evaluations = 1000, Convergence = curve }]).ToHtml();
        var charts = Regex.Matches(page, "base64,([^\"]+)")
            .Select(image => Encoding.UTF8.GetString(Convert.FromBase64String(image.Groups[1].Value)));

        Assert.Contains(charts, chart => chart.Contains("Distance to the best (log scale)") && chart.Contains(">1e-4<"));
    }
}
