using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using DslOpt.Studies;

namespace DslOpt.Tests.Fronts;

public partial class PageTests
{
    private static readonly SolveOptions Quick = new() { MaxEvaluations = 2000 };

    [Fact]
    public void TwoObjectivesAreAScatterWithAMarkPerDesign()
    {
        var mixed = new Mixed();
        var result = mixed.SolvePareto(Quick);
        var (calls, page) = (mixed.Log.Count, result.ToHtml());
        var chart = Charts(page)[0];

        Assert.Equal(result.Points.Count + 1, chart.Descendants().Count(element => element.Name.LocalName == "ellipse"));
        Assert.Contains("Mass (kg), minimise", chart.Value);
        Assert.Contains("Strength, maximise", chart.Value);
        Assert.Equal(calls, mixed.Log.Count);
    }

    [Fact]
    public void MoreObjectivesAreParallelCoordinatesWithALinePerDesignAndAxis()
    {
        var result = new Globe().SolvePareto(Quick);
        var lines = Charts(result.ToHtml())[0].Descendants().Where(element => element.Name.LocalName == "polyline").ToList();

        Assert.Equal(result.Points.Count + 3, lines.Count);
    }

    [Fact]
    public void NamesStayTextAndOddFrontsHavePagesToo()
    {
        var page = new Curve().AsProblem().Named("<script>").SolvePareto(Quick).ToHtml();

        Assert.Contains("<h1>&lt;script&gt;</h1>", page);
        Assert.DoesNotContain("<script", page);
        Assert.Matches("(?s)NOT FEASIBLE.*Within.*VIOLATED", new Swamp { Limit = 0.5 }.SolvePareto(Quick).ToHtml());
        Assert.Single(Charts(new Frozen().SolvePareto().ToHtml()));
        Assert.Contains("No design was evaluated", new Curve().SolvePareto(Quick, new CancellationToken(true)).ToHtml());
    }

    private static List<XElement> Charts(string page) =>
        [.. Image().Matches(page)
            .Select(image => XElement.Parse(Encoding.UTF8.GetString(Convert.FromBase64String(image.Groups[1].Value))))];

    [GeneratedRegex("svg\\+xml;base64,([^\"]+)")]
    private static partial Regex Image();
}
