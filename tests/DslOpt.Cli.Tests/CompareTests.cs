using System.Text;

namespace DslOpt.Cli.Tests;

public sealed class CompareTests(Desk desk) : IClassFixture<Desk>
{
    private const string Long =
        "algorithm,problem,value\nde,Träger,1.5\npso,Träger,2.25\nde,Träger,2.5\npso,Träger,1234.75\nde,b,-0.001\npso,b,4\n";
    private const string Wide = "problem,de,pso\nTräger,1.5,2.25\nTräger,2.5,1234.75\nb,-0.001,4\n";

    public static TheoryData<string> SameResults =>
    [
        Wide,
        Wide.Replace("pso\n", "pso,remarks\n,kg,kg\n", StringComparison.Ordinal)
            .Replace("2.25", "2.25,\"in two\nlines\"", StringComparison.Ordinal),
        Long.ReplaceLineEndings("\r\n"),
        Long.Replace("pso,Träger", "pso,Tra\u0308ger", StringComparison.Ordinal),
        Long.ReplaceLineEndings("\r"),
        Long.Replace("de,b", "ｄｅ,b", StringComparison.Ordinal),
        Long.Replace(',', ';').Replace('.', ','),
        Wide.Replace(',', '\t').Replace('.', ','),
        "sep=;\n" + Wide.Replace(',', ';'),
        "Results of 12\" pipes, 2024\nsecond try,,\n\n,,\n" + Wide.Replace("\n", "\n\n,,\n", StringComparison.Ordinal),
        "Our results;;\n" + Long.Replace(',', ';'),
        " Value , PROBLEM ,Run, Algorithm\n1.5,Träger,1,de\n2.25,TRÄGER,1, pso \n2.5,träger,2,DE\n\"1,234.75\",Träger,2,PSO\n−1E-03,b,1,de\n4,b,1,pso",
        "Case;de;pso\nTräger;1,5;2,25\n;2,5;1.234,75\nb;-0,001;4\nAverage;1;2\nSource: our runs",
        ",function,de,pso,\n0,Träger,1.5,2.25,\n1,Träger,2.5,1 234.75,\n2,b,-0.001,4,\n3,b,n/a,,",
        Wide.Insert(Wide.IndexOf("b,-", StringComparison.Ordinal), "problem,de,pso\n"),
    ];

    [Fact]
    public void MeansAreThoseOfTheFile() =>
        Assert.Matches(@"Träger +value +(≈ )?2 ± 0.71 +(≈ )?618.5 ± 872", Compare(Long).Succeeded().Output);

    [Theory]
    [MemberData(nameof(SameResults))]
    public void AnotherLayoutGivesTheSameResult(string text) => Assert.Equal(Compare(Long).Output, Compare(text).Succeeded().Output);

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("windows-1252")]
    public void AnotherEncodingGivesTheSameResult(string name) =>
        Assert.Equal(
            Compare(Long).Output, desk.Run("compare", desk.Save("encoded.csv", Long, Encoding.GetEncoding(name))).Succeeded().Output);

    [Fact]
    public void ANamedCodePageIsUsed() => Assert.Contains(
        "Балка", desk.Run("compare", desk.Save("ru.csv", "problem,a,b\nБалка,1,2", Encoding.GetEncoding(1251)), "--encoding", "1251")
            .Output);

    [Fact]
    public void AProblemNamedAsASummaryIsAProblem() =>
        Assert.Contains("over 3 problems", Compare("problem,a,b\nSum,1,2\nSTD,3,4\nx,7,5\nTotal,11,11\nRank,1,2").Succeeded().Output);

    [Theory]
    [InlineData("problem;a;b\nx;1.234;5", "line 2: '1.234' may have a decimal mark")]
    [InlineData("problem,a,b\nx,\"1,234\",5", "--decimal")]
    [InlineData("problem;a;b\nx;1.5;2\ny;2,5;1", "line 3: '2,5' has a decimal comma, but '1.5' on line 2")]
    [InlineData("problem,a,b\nx,1,2\ny,1,5,2,5", "line 3: it has 5 cells")]
    [InlineData("problem,a,b\nx,1,2\ny,oops,2", "line 3: 'oops' in the column 'a'")]
    [InlineData("problem,a,b\nx,1,2\n\"y,1,2\nz,3,4\n", "line 3: a quote")]
    [InlineData("problem,a,b\nx,1,2\n\",1,2\n\",3,4\n", "line 3: a quote")]
    [InlineData("problem,a,A\nx,1,2", "two columns are named")]
    [InlineData("algorithm,problem,best,mean\na,x,1,2", "--value")]
    [InlineData("name,problem,value\na,x,1", "none named algorithm")]
    [InlineData("problem,a,b\nx\0,1,2", "NUL")]
    [InlineData("1,2\n3,4", "no header")]
    [InlineData("\n\n", "is empty")]
    public void DoubtIsNamed(string text, string says) => Compare(text).Refused(says);

    [Theory]
    [InlineData("problem;a;b\nx;1.234;5", "--decimal point", "value +1.234 +5")]
    [InlineData("problem;a;b\nx;1.234;5", "--decimal comma", "value +1234 +5")]
    [InlineData("algorithm,problem,best,mean\na,x,1,2\nb,x,3,4", "--value MEAN", "value +2 +4")]
    [InlineData("a,b\n1,2\n3,4", "--maximize --format markdown", @"\*\*3 ")]
    [InlineData(
        "function,dimension,algorithm,statistic,value\nF1,10,a,mean,7\nF1,10,a,std,1\nF1,30,a,mean,8",
        "--format text",
        @"F1 D10 +value +7\s+F1 D30 +value +8")]
    public void OptionsSettleIt(string text, string options, string pattern) =>
        Assert.Matches(pattern, Compare(text, options.Split(' ')).Succeeded().Output);

    [Fact]
    public void InchMarksAreText() => Assert.Matches(
        "(?s)over 4 problems.*12\" pipe +value +9.52 .*flange +value +9.1 .*16\" pipe +value +9.55 .*Big beam +value +7 ",
        Compare("problem,de,pso\n12\" pipe,9.52,1.71\nflange,9.1,1.2\n16\" pipe,9.55,1.66\n\"Big\" beam,7,8").Succeeded().Output);

    /// <summary>The pairs are those of Unicode's normalisation forms D and C.</summary>
    [Theory]
    [InlineData("Vie\u0323\u0302t", "Vi\u1EC7t")]
    [InlineData("\u0438\u0306 \u304B\u3099", "\u0439 \u304C")]
    [InlineData("\u1112\u1161\u11AB", "\uD55C")]
    public void AccentsAreComposedInEveryScript(string decomposed, string composed) =>
        Assert.Equal([composed], Tables.Table.Read<string>(desk.Save("names.csv", $"name\n{decomposed}")));

    [Fact]
    public void AWorkbookGivesTheSameResult() =>
        Assert.Equal(
            Compare(Long).Output,
            desk.Run("compare", Workbooks.Save(desk["results.xlsx"], ("Runs", Wide.Replace(',', '|')))).Succeeded().Output);

    [Fact]
    public void NameWithTwoSpellingsIsNoticed() =>
        Assert.Contains("'de.' has no result on 'Träger'", Compare(Long + "de.,b,1").Succeeded().Errors, StringComparison.Ordinal);

    [Fact]
    public void AProblemWithTwoSpellingsIsNoticed() =>
        Assert.Contains("'b' and 'b.' differ only", Compare(Wide + "b.,1,2").Succeeded().Errors, StringComparison.Ordinal);

    [Fact]
    public void NamesStayText()
    {
        var outcome = Compare("problem,<script>,\u001b[31mred\nx,1,2", "--report", desk["report.html"]).Succeeded();
        Assert.DoesNotContain('\u001b', outcome.Output);
        Assert.Contains("&lt;script&gt;", File.ReadAllText(desk["report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void NarrowTerminalLosesNoWord()
    {
        var names = Enumerable.Range(1, 12).Select(i => $"algorithm-{i}").ToList();
        var path = desk.Save("wide.csv", $"problem,{string.Join(',', names)}\n"
            + string.Concat(Enumerable.Range(1, 4).Select(row => $"p{row % 2},{string.Join(',', names.Select((_, i) => row * i))}\n")));
        var narrow = desk.Run(80, ["compare", path], default).Output;
        Assert.All(narrow.ReplaceLineEndings("\n").Split('\n'), line => Assert.InRange(line.Length, 0, 80));
        Assert.Empty(desk.Run("compare", path).Output.Split().Except(narrow.Split()));
    }

    private Outcome Compare(string text, params string[] options) => desk.Run(["compare", desk.Save("results.csv", text), .. options]);
}
