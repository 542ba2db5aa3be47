using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace DslOpt.Cli.Tests;

/// <summary>
/// Small models as people write them. Each "// Check:" line in Cases gives the right objective, the tool's flags, and what else must
/// hold: formulas (every member is read), proved, stops (by itself), evaluations=N (at most), quiet (no warning),
/// or-told=ID (that warning is right too).
/// </summary>
public sealed class CaseTests(Desk desk) : IClassFixture<Desk>
{
    private const string Mark = "// Check: ";

    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Cases");

    public static IEnumerable<object[]> Checks() =>
        from file in Directory.GetFiles(Folder).Order(StringComparer.Ordinal)
        from line in File.ReadLines(file)
        where line.StartsWith(Mark, StringComparison.Ordinal)
        select new object[] { Path.GetFileNameWithoutExtension(file), line[Mark.Length..] };

    [Theory, MemberData(nameof(Checks))]
    public void AModelGetsItsRightValue(string name, string check)
    {
        var words = check.Split(' ').ToLookup(word => word.StartsWith("--", StringComparison.Ordinal));
        var wanted = words[false].Select(word => word.Split('=')).ToDictionary(pair => pair[0], pair => pair[^1]);
        var file = desk.Save(name + ".cs", File.ReadAllText(Path.Combine(Folder, name + ".txt")));
        var settings = words[true].Where(flag => flag.Split('=')[0] is "--problem" or "--set");
        var checkup = desk.Run(["check", file, .. settings]);
        var said = checkup.Output + checkup.Errors;
        var isWarned = said.Contains("warning OPT", StringComparison.Ordinal);
        if (wanted.TryGetValue("or-told", out var id) && said.Contains($"warning {id}:", StringComparison.Ordinal))
        {
            return;
        }

        Assert.False(isWarned && wanted.ContainsKey("quiet"), said);
        Assert.False(said.Contains("OPT201", StringComparison.Ordinal) && wanted.ContainsKey("formulas"), said);
        string[] proof = wanted.ContainsKey("proved") ? ["--prove"] : [];
        AssertRight(desk.Run(["solve", file, "--json", .. words[true], .. proof]).Succeeded().Json, wanted);
    }

    [Fact]
    public void AModelWhoseSlopesAreNoiseStillEndsOnTheSafeSide()
    {
        var file = desk.Save("NoisyReliability.cs", File.ReadAllText(Path.Combine(Folder, "NoisyReliability.txt")));

        Assert.InRange(Objective(desk.Run("solve", file, "--json", "--seed", "4")), 146.5, 149);
    }

    [Fact]
    public void TheBracketIsTheLightestOfAllItsCombinations()
    {
        var outcome = desk.Run("solve", Desk.Sample("Bracket"), "--set", $"sections=@{Table("sections")}", "--json");

        // From solving all 100,000 with NumPy.
        Assert.Equal(55.77425, Objective(outcome), 1e-9);
    }

    [Fact]
    public void TheCoolingCurveIsSciPysFit()
    {
        var outcome = desk.Run("solve", Desk.Sample("Cooling"), "--set", $"Readings=@{Table("cooling")}", "--json");

        Assert.Equal(0.8080884924, Objective(outcome), 1e-8);
    }

    [Fact]
    public void ThePlantIsScheduledAndItsPageDrawsEachStep()
    {
        var outcome = desk.Run("solve", Desk.Sample("Plant"), "--set", $"orders=@{Table("orders")}", "--json", "--report", desk["p.html"]);

        // From scip 10.0.3 on the export.
        Assert.Equal(660, Objective(outcome));
        var image = Regex.Match(File.ReadAllText(desk["p.html"]), "(?s)<h2>Schedule</h2>.*?base64,([^\"]+)").Groups[1].Value;
        var chart = Encoding.UTF8.GetString(Convert.FromBase64String(image));
        Assert.Contains("Paint booth", chart);
        Assert.Equal(8 * 3, Regex.Count(chart, @"<rect [^>]*stroke:rgb\(255,255,255\)"));
    }

    private static string Table(string name) => Path.ChangeExtension(Desk.Sample(name), ".csv");

    private static double Objective(Outcome outcome) => outcome.Succeeded().Json.GetProperty("objective").GetDouble();

    private static void AssertRight(JsonElement result, Dictionary<string, string> wanted)
    {
        Assert.True(result.GetProperty("feasible").GetBoolean());
        if (wanted.TryGetValue("objective", out var text))
        {
            var right = double.Parse(text, CultureInfo.InvariantCulture);
            var share = double.Parse(wanted.GetValueOrDefault("within", "1e-4"), CultureInfo.InvariantCulture);
            Assert.Equal(right, result.GetProperty("objective").GetDouble(), right == 0 ? 1e-9 : share * Math.Abs(right));
        }

        var most = long.Parse(wanted.GetValueOrDefault("evaluations", $"{long.MaxValue}"), CultureInfo.InvariantCulture);
        Assert.InRange(result.GetProperty("evaluations").GetInt64(), 0, most);
        Assert.True(!wanted.ContainsKey("stops") || result.GetProperty("stopReason").GetString() == "Converged");
        Assert.True(!wanted.ContainsKey("proved") || result.GetProperty("provedOptimal").GetBoolean());
    }
}
