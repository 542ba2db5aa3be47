using System.Globalization;
using System.Text.Json;
using CsCheck;

namespace DslOpt.Studies.Tests;

public class StatisticsTests
{
    private static readonly Case[] Cases = JsonSerializer.Deserialize<Stored>(
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "scipy-cases.json")), JsonSerializerOptions.Web).Cases;

    [Theory, InlineData("signed-rank", 19), InlineData("rank-sum", 18)]
    public void TheWilcoxonTestsAgreeWithSciPy(string test, int count)
    {
        var cases = Array.FindAll(Cases, each => each.Test == test);

        Assert.Equal(count, cases.Length);
        Assert.All(cases, each => Assert.All(each.P, p =>
        {
            var found = test == "rank-sum"
                ? RankTests.RankSum(each.Rows[0], each.Rows[1], p.Key)
                : RankTests.SignedRank(each.Rows[0], each.Rows[1], p.Key);
            Agree([each.Statistic, p.Value ?? 1], [found.Above, found.P]);
        }));
    }

    [Fact]
    public void FriedmanHolmAndNemenyiAgreeWithSciPy()
    {
        var cases = Array.FindAll(Cases, each => each.Test == "friedman");

        Assert.Equal(11, cases.Length);
        Assert.All(cases, each =>
        {
            var found = RankTests.Friedman(each.Rows);
            Agree(
                [each.Statistic, each.P[PValueMethod.Automatic] ?? 1, each.CriticalDifference, .. each.MeanRanks, .. each.Holm],
                [found.Statistic, found.P, found.CriticalDifference, .. found.MeanRanks, .. found.HolmP]);
        });
    }

    [Theory, InlineData(1), InlineData(1e-250), InlineData(1e300)]
    public void SummariesAgreeWithNumPyAtAnyScale(double scale) => Assert.All(Cases.Where(each => each.Test == "summary")
        .DefaultIfEmpty(), each =>
    {
        var found = new StudyResult(each.Rows[0].Select(value => new StudyRun("a", "p", scale * value)))["a", "p"];
        Agree([.. each.Moments.Select(moment => scale * moment)], [found.Mean, found.Median, found.Deviation]);
    });

    [Theory]
    [InlineData("PSO", 435, 0, "2.5631E-06")]
    [InlineData("LSHADE-SPACMA", 92, 343, "6.6534E-03")]
    [InlineData("LSHADE-cnEpSin", 94, 341, "7.5746E-03")]
    [InlineData("SO", 433, 2, "3.1652E-06")]
    [InlineData("COA", 435, 0, "2.5631E-06")]
    [InlineData("E-WOA", 395, 40, "1.2398E-04")]
    [InlineData("WOA", 435, 0, "2.5631E-06")]
    public void TableB2OfTheWhalePaperFollowsFromItsTableB1(string rival, double above, double below, string p)
    {
        var columns = File.ReadLines(Path.Combine(AppContext.BaseDirectory, "mtv-woa.csv")).Select(line => line.Split(','))
            .Where(cells => cells[0] == "B.1")
            .ToLookup(cells => cells[3], cells => double.Parse(cells[5], CultureInfo.InvariantCulture));
        var test = RankTests.SignedRank([.. columns[rival]], [.. columns["MTV-WOA"]], PValueMethod.Normal);

        Assert.Equal((above, below, p), (test.Above, test.Below, test.P.ToString("0.0000E+00", CultureInfo.InvariantCulture)));
        Assert.Equal(rival.StartsWith("LSHADE", StringComparison.Ordinal) ? -1 : 1, test.Direction);
    }

    [Fact]
    public void SwappingTheSamplesChangesOnlyTheDirection() =>
        Assert.All(Gen.Select(Gen.Int[0, 5], Gen.Int[0, 5]).Array[1, 14].Select(Gen.Enum<PValueMethod>()).Cases(200), sample =>
        {
            var (pairs, method) = sample;
            double[] x = [.. pairs.Select(pair => (double)pair.Item1)], y = [.. pairs.Select(pair => (double)pair.Item2)];
            foreach (var test in new[] { RankTests.SignedRank, RankTests.RankSum })
            {
                var (there, back) = (test(x, y, method), test(y, x, method));
                Assert.Equal(there.P, back.P, 1e-12);
                Assert.Equal(there.Direction, -back.Direction);
                Assert.InRange(there.P, 1e-9, 1);
            }
        });

    [Fact]
    public void WinsTiesAndLossesFollowTheGoal()
    {
        double[][] rows = [[1, 2, 3], [1, 1, 3], [3, 2, 1], [5, 5, 5]];
        foreach (var goal in Enum.GetValues<Goal>())
        {
            var result = new StudyResult(rows.SelectMany((row, p) => row.Select((value, a) =>
                new StudyRun($"{(char)('a' + a)}", $"{p}", goal == Goal.Minimize ? value : -value) { Goal = goal })));

            Assert.Equal(
                [("a", 1.875, 1, 2, 1, 0.75), ("b", 1.875, 0, 2, 2, 0.5), ("c", 2.25, 1, 1, 2, 0.5)],
                result.Standings.Select(each =>
                    (each.Algorithm, each.MeanRank, each.Wins, each.Ties, each.Losses, each.OverallEffectiveness)));
        }
    }

    [Fact]
    public void InfeasibleRunsRankBehindAndAreMarkedInEveryMean()
    {
        var result = new StudyResult(
        [
            new("threw", "p", double.NaN) { IsFeasible = false, Failure = "mesh" },
            new("far", "p", -9) { IsFeasible = false, Violation = 2 },
            new("near", "p", -1) { IsFeasible = false, Violation = 1 },
            new("lucky", "p", 1), new("lucky", "p", -50) { IsFeasible = false, Violation = 1 },
            new("steady", "p", 7), new("steady", "p", 9),
        ]);

        Assert.Equal(["steady", "lucky", "near", "far", "threw"], result.Standings.Select(each => each.Algorithm));
        Assert.Equal((1, 0.5, double.NaN), (result["lucky", "p"].Mean, result["lucky", "p"].FeasibleRate, result["far", "p"].Mean));
        Assert.Equal(new WilcoxonResult(2, 0, 2.0 / 3), result["near", "p"].CompareWith(result["steady", "p"]));
        Assert.All(new[] { result.ToString(), result.ToMarkdown(), result.ToHtml() }, text => Assert.Contains("1 †1/2", text));
        Assert.Contains(@"1 \dag{}1/2", result.ToLatex());
    }

    [Fact]
    public void AProblemThatNotAllRanIsLeftOutOfTheRanking()
    {
        var result = new StudyResult([new("a", "p", 1), new("b", "p", 2), new("a", "q", 1), new("b", "q", 2), new("b", "r", 0)]);

        Assert.Equal((2, 0), (result.Standings[0].Wins, result.Standings[0].Losses));
        Assert.Contains("2 problems that every algorithm ran, of 3", result.ToString());
    }

    [Fact]
    public void BadSamplesAreRefused()
    {
        Assert.Contains("NaN", Assert.Throws<ArgumentException>(() => RankTests.RankSum([1, double.NaN], [2])).Message);
        Assert.Contains("2 and 1 values", Assert.Throws<ArgumentException>(() => RankTests.SignedRank([1, 2], [2])).Message);
        Assert.Contains(
            "too long",
            Assert.Throws<ArgumentException>(() => RankTests.RankSum(new double[500], new double[500], PValueMethod.Exact)).Message);
        Assert.Throws<ArgumentException>(() => RankTests.Friedman([[1, 2], [1]]));
        Assert.ThrowsAny<ArgumentException>(() => RankTests.RankSum([], [2]));
    }

    private static void Agree(double[] expected, double[] found) =>
        Assert.Equal(expected, found, (first, second) => Math.Abs(first - second) <= 1e-9 * Math.Abs(first));

    private sealed record Stored(Case[] Cases);

    private sealed record Case(
        string Test,
        double[][] Rows,
        double Statistic,
        Dictionary<PValueMethod, double?> P,
        double[] MeanRanks,
        double[] Holm,
        double CriticalDifference,
        double[] Moments);
}
