using System.Net;
using System.Security.Cryptography;

namespace DslOpt.Cli.Tests;

/// <summary>Fits, explorations, alternatives and what a report says of its origin.</summary>
public sealed class QuestionTests(Desk desk) : IClassFixture<Desk>
{
    private const string Line = """
        using DslOpt;
        public sealed record Point(double X, double Y);
        [Problem] public partial class Line
        {
            public List<Point> Points { get; init; } = [];
            public string Password { get; init; } = "";
            [Unit("mm")] public double Shift { get; init; }
            [Variable(0, 5)] public double Slope { get; set; } = 1;
            [Variable(1.5, 5)] public double Offset { get; set; } = 2;
            [Residuals] public IEnumerable<double> Errors => Points.Select(point => Slope * point.X + Offset + Shift - point.Y);
        }
        """;

    private string[] Fit =>
        [desk.Save("Line.cs", Line), "--set", $"Points=@{desk.Save("my points.csv", "X,Y\n0,1\n1,3.2\n2,4.9\n3,7.1\n")}"];

    [Fact]
    public void AFitHasItsKeys()
    {
        var json = desk.Run(["solve", .. Fit, "--alternatives", "2", "--within", "10%", "--json"]).Succeeded().Json;
        var parameters = json.GetProperty("fit").GetProperty("parameters");
        var others = json.GetProperty("alternatives").EnumerateArray();
        var least = json.GetProperty("objective").GetDouble();

        Assert.Equal(Math.Sqrt(least / 3 / 14), parameters.GetProperty("Slope").GetProperty("standardError").GetDouble(), 1e-9);
        Assert.Equal("AtBound", parameters.GetProperty("Offset").GetProperty("state").GetString());
        Assert.Equal([true, true], others.Select(other => other.GetProperty("objective").GetDouble() <= 1.1 * least));
    }

    [Fact]
    public void AReportNamesItsFilesAndItsCommandButNoPassword()
    {
        desk.Run(["solve", .. Fit, "--set", "Password=swordfish", "--seed", "7", "--report", desk["fit.html"]]).Succeeded();
        var page = WebUtility.HtmlDecode(File.ReadAllText(desk["fit.html"]));

        Assert.Contains("my points.csv\" --set Password=... --seed 7", page);
        Assert.Contains(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(desk["my points.csv"]))), page);
        Assert.Matches("Points</td>.*4 rows.*my points.csv(?s).*Shift</td>.*mm.*Residuals", page);
        Assert.DoesNotContain("swordfish", page);
    }

    [Fact]
    public void ExploreGivesIndicesAndATable()
    {
        string[] command = ["explore", Desk.Vessel, "--evaluations", "5000", "--map", "length,InnerRadius", "--csv", desk["samples.csv"]];
        var ofShell = desk.Run([.. command, "--json"]).Succeeded().Json.GetProperty("influence").GetProperty("ShellHoldsPressure");

        Assert.Equal(0.9987, ofShell.GetProperty("ShellThickness").GetProperty("alone").GetDouble(), 0.05);
        Assert.Equal(0, ofShell.GetProperty("Length").GetProperty("total").GetDouble());
        Assert.StartsWith("ShellThickness,HeadThickness,InnerRadius,Length,Cost,", File.ReadAllText(desk["samples.csv"]));
    }

    [Theory]
    [InlineData("explore --map Length", "two variables")]
    [InlineData("explore --map Lenght,InnerRadius", "Length")]
    [InlineData("explore --evaluations 3", "at least 10")]
    [InlineData("solve --within 0.1", "needs --alternatives")]
    [InlineData("solve --alternatives 2 --pareto", "does not go with --pareto")]
    public void MistakesAreNamed(string command, string says) => desk.Run([.. command.Split(), Desk.Vessel]).Refused(says);
}
