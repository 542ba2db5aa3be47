using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using CsCheck;
using DslOpt.Algorithms;
using DslOpt.Suites;
using EngineeringDesign;
using nietras.SeparatedValues;

namespace DslOpt.Studies.Tests;

public class ReportTests
{
    private static readonly SolveOptions Short = new() { Algorithm = new De { PopulationSize = 20 }, MaxEvaluations = 2000 };

    private static StudyResult Named(string name) =>
        new(from algorithm in new[] { name, "other" }
            from problem in new[] { name, "second" }
            from run in Enumerable.Range(0, 3)
            select new StudyRun(
            algorithm, problem, run - 1.5 + algorithm.Length));

    private static string Csv(StudyResult result)
    {
        using var text = new StringWriter();
        result.WriteCsv(text);
        return text.ToString();
    }

    private static List<XElement> ChartsOf(string html) =>
        [.. Regex.Matches(html, "base64,([^\"]*)")
            .Select(match => XElement.Parse(Encoding.UTF8.GetString(Convert.FromBase64String(match.Groups[1].Value))))];

    private static List<string> TextsOf(XElement chart) =>
        [.. chart.Descendants().Where(element => element.Name.LocalName == "text")
            .Select(text => text.Value.Replace("\u200b", "", StringComparison.Ordinal))];

    [Theory]
    [InlineData("<script>", "&lt;script&gt;", "<script>", "&lt;script&gt;", @"\textless{}script\textgreater{}")]
    [InlineData("=1+1", "=1+1", "'=1+1", "=1+1", "=1+1")]
    [InlineData("a,b", "a,b", "a,b", "a,b", "a,b")]
    [InlineData("50%_x", "50%_x", "50%_x", @"50%\_x", @"50\%\_x")]
    [InlineData(
        "[a|\"b\"]\\x_{1}&",
        "[a|&quot;b&quot;]\\x_{1}&amp;",
        "[a|\"b\"]\\x_{1}&",
        "\\[a\\|\"b\"\\]\\\\x\\_\\{1\\}&amp;",
        "{[}a\\textbar{}\"b\"]\\textbackslash{}x\\_\\{1\\}\\&")]
    [InlineData("a\nb\u0001鲸", "a b 鲸", "a\nb\u0001鲸", "a b 鲸", "a b 鲸")]
    public void ANameStaysPlainText(string name, string inHtml, string inCsv, string inMarkdown, string inLatex)
    {
        var result = Named(name);
        var html = result.ToHtml();
        using var csv = Sep.New(',').Reader(options => options with { Unescape = true }).FromText(Csv(result));

        Assert.Contains($">{inHtml}</td>", html);
        Assert.DoesNotContain("<script", html);
        Assert.Contains(TableText.OneLine(name), TextsOf(ChartsOf(html)[^1]));
        Assert.Equal(
            (inCsv, inCsv, -1.5 + name.Length),
            csv.Enumerate(row => (row["algorithm"].ToString(), row["problem"].ToString(), row["objective"].Parse<double>())).First());
        Assert.Contains($"\n| {inMarkdown} | ", result.ToMarkdown());
        Assert.Contains($"\n{inLatex} & ", result.ToLatex());
    }

    [Theory, InlineData("de-DE"), InlineData("ar-SA"), InlineData("sv-SE")]
    public void NumbersAreTheSameInEveryCulture(string name)
    {
        var study = new Study
        {
            Algorithms = [new Mmke { FC = 0.5 }, new Mmke()],
            Problems = [new Classic(8, 2), new Classic(1, 2)],
            Runs = 3,
            MaxEvaluations = 3000,
            TrackSearch = true,
        };
        var (runs, design) = (study.Run().Runs, new WeldedBeam().Solve(Short));
        string[] Texts() =>
            new StudyResult(runs) is var result
                ? [result.ToString(), result.ToMarkdown(), result.ToLatex(), result.ToHtml(), Csv(result), design.ToHtml(),
                    study.Plan()[0].Key, study.Plan()[0].Algorithm.Name]
                : [];
        var (usual, before) = (Texts(), CultureInfo.CurrentCulture);
        var culture = CultureInfo.CurrentCulture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat = CultureInfo.GetCultures(CultureTypes.AllCultures).FirstOrDefault(each => each.Name == name)?.NumberFormat
            ?? new() { NumberDecimalSeparator = ",", NegativeSign = "−" };
        try
        {
            Assert.Equal(usual, Texts());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void ZerosGetATickOfTheirOwnOnALogScale()
    {
        var scale = new ChartScale([0, 1e-6, 1]);

        Assert.Equal([-7, -6, 0], new[] { 0, 1e-6, 1 }.Select(scale.Map));
        Assert.Superset(
            new HashSet<string> { "0", "1e-6", "1", "y (log scale)" },
            TextsOf(XElement.Parse(Charts.Lines("x", "y", [new([(1, 1), (2, 1e-6), (3, 0)])]))).ToHashSet());
    }

    [Fact]
    public void AnyValuesGiveAPageWhoseChartsHaveOnlyFiniteCoordinates()
    {
        double[] edges = [0, 1, 1 + 1e-15, double.Epsilon, double.MaxValue, double.MinValue, double.NaN, double.PositiveInfinity];
        var value = Gen.OneOf(Gen.Double, Gen.Int[0, edges.Length - 1].Select(i => edges[i]));
        var studies = Gen.Select(
            Gen.Int[0, 2],
            Gen.Int[0, 1],
            value,
            (a, p, v) => new StudyRun($"a{a}", $"p{p}", v) { Budget = 10, Convergence = [new(2, v)] }).Array[0, 16].Cases(150);
        studies.Add([new("a", "p", double.MinValue), new("a", "p", double.MaxValue)]);

        Assert.All(studies, runs =>
            Assert.All(ChartsOf(new StudyResult(runs).ToHtml()), chart => Assert.DoesNotMatch("NaN|Infinity|∞", chart.ToString())));
    }

    [Fact]
    public void BarsJoinTheLongestRunsOfRanksWithinTheCriticalDifference() =>
        Assert.Equal([(1, 2.2), (2.2, 3.4)], RankDiagram.Groups([1, 1.5, 2.2, 3.4, 5], 1.3));

    [Fact]
    public void ASingleResultShowsItsDesignAndEachFreeVariable()
    {
        var result = new Panel().Solve(Short);
        var html = result.ToHtml();
        var charts = ChartsOf(html).ConvertAll(TextsOf);

        Assert.DoesNotContain("<script", html);
        Assert.Contains("A panel with &lt;script&gt;", html);
        Assert.Matches("Stiff</td>.*active", html);
        // Two variables within their ranges, and the share that is used of one limit.
        Assert.Equal(3, Regex.Count(html, "class=\"bar\""));
        Assert.Contains("Ribs (<script>)", charts[^3]);
        Assert.Contains("Area (m^{2}) (log scale)", charts[^2]);
        Assert.Contains("Brushed", charts[^1]);
    }

    [Fact]
    public void SlicesStayWithinBoundsAndSurviveFailuresAndCallABlackBoxOnlyWhenAskedTo()
    {
        var (seen, isSolved) = (new List<double>(), false);
        var result = new Hill { OnCall = x => seen.Add(isSolved && x > 5 ? throw new FormatException("mesh") : x) }.Solve(Short);
        (isSolved, seen) = (true, []);

        Assert.Single(ChartsOf(result.ToHtml()));
        Assert.Single(ChartsOf(result.ToHtml(TimeSpan.Zero)));
        Assert.Contains("Only 0 of 1 variables", result.ToHtml(TimeSpan.FromTicks(1)));
        Assert.Empty(seen);
        Assert.Equal(2, ChartsOf(result.ToHtml(TimeSpan.FromMinutes(1))).Count);
        Assert.Equal((-4, 5), (seen.Min(), seen.Max()));
    }

    [Fact]
    public void AReportHasTheInputsTheStartTheLimitsAndWhatItRestsOn()
    {
        var html = new Slab(load: 8).Solve(new() { Seed = 4, Nominal = true }).ToHtml();
        var text = System.Net.WebUtility.HtmlDecode(Regex.Replace(Regex.Replace(html, "<[^>]*>", " "), @"\s+", " "));
        string[] expected =
        [
            "load 8 kN", "Steel.Modulus 210 GPa", "ApiKey not shown", "Factor 1.5 ± 5 %", "Mass minimise 48 11 -77.1 %", "Depth[0,0] 8 6 ",
            "Tension is positive. -1.5 -2 -2 to 50 100 % active", "5 5 -2 to 50 10 % holds", "tolerances and scatter were ignored",
            "design.Solve(new SolveOptions { Seed = 4, Nominal = true })", "Proved best", "Checked by",
        ];

        Assert.All(expected, phrase => Assert.Contains(phrase, text));
        Assert.DoesNotMatch(@"opensesame|\d{11}", text);
        Assert.Equal(["Column", "Column", "Element, in the order of the class"], ChartsOf(html).Take(3).Select(chart => TextsOf(chart)
            .First(label => label.StartsWith("Column", StringComparison.Ordinal) || label.StartsWith('E'))));
    }

    [Fact]
    public void AnExplorationOfAnyKindOfVariableHasAMapWithFiniteCoordinates() => Assert.All<(string, string)>(
        [("Ribs", "Area"), ("Area", "Finish"), ("Finish", "Ribs")],
        pair =>
        {
            var charts = ChartsOf(new Panel().Explore(new() { MaxEvaluations = 1000 }, pair).ToHtml());

            Assert.Contains(TextsOf(charts[0]), label => label.StartsWith(pair.Item2, StringComparison.Ordinal));
            Assert.All(charts, chart => Assert.DoesNotMatch("NaN|Infinity|∞", chart.ToString()));
        });

    [Fact]
    public void AResultWithNoFeasibleDesignSaysSo()
    {
        Assert.Matches("(?s)NOT FEASIBLE.*VIOLATED", new SpeedReducer().Solve(Short with { MaxEvaluations = 5 }).ToHtml());
        Assert.Contains("NOT FEASIBLE", new SpeedReducer().Solve(Short, new CancellationToken(canceled: true)).ToHtml());
    }
}
