using System.Globalization;
using System.Text.Json;

namespace DslOpt.Cli.Tests;

public sealed class SolveTests(Desk desk) : IClassFixture<Desk>
{
    private readonly string models = desk.Save("models.cs", Models.Source);

    [Fact]
    public void VesselReachesItsKnownOptimum()
    {
        var json = desk.Run("solve", Desk.Vessel, "--json").Succeeded().Json;
        Assert.Equal(5885.332774, json.GetProperty("objective").GetDouble(), 1e-3);
        Assert.Equal(40.3196187241, json.GetProperty("variables").GetProperty("InnerRadius").GetDouble(), 1e-4);
        Assert.True(json.GetProperty("feasible").GetBoolean());
        Assert.InRange(json.GetProperty("evaluations").GetInt64(), 1, 40_000);
        Assert.Equal(40, json.GetProperty("constraints").EnumerateArray()
            .Single(line => line.GetProperty("name").GetString() == "LengthLimit").GetProperty("margin").GetDouble(), 1e-3);
    }

    [Fact]
    public void VariablesKeepTheirKindsInJson() =>
        Assert.Equal(
            """{"Metal":"Brass","Coated":true,"Bolts":[3,1]}""",
            JsonSerializer.Serialize(Solve("kinds", "--json").Succeeded().Json.GetProperty("variables")));

    [Theory]
    [InlineData("Floor", "--set least=2.5 --set Copies=2 --set shift=1_000 --set Metal=brass --set Extras=1,2", 1108)]
    [InlineData("Needs", "--set Scale=0.5 --set Parts=3", 6)]
    public void ParametersAreSet(string problem, string settings, double objective) =>
        Assert.Equal(objective, Solve(problem, settings + " --json").Succeeded().Json.GetProperty("objective").GetDouble(), 1e-6);

    [Fact]
    public void OptionsReachTheRun()
    {
        var json = Solve("Floor", "--algorithm DE --seed -7 --evaluations 1e2 --threads 2 --time 1m --json").Json;
        Assert.Equal(
            ("de", -7, 100),
            (json.GetProperty("algorithm").GetString(), json.GetProperty("seed").GetInt32(), json.GetProperty("evaluations").GetInt32()));
        Assert.Equal(
            "TimeLimit", Solve("Floor", "--algorithm de --evaluations 1e15 --time 20ms --json").Json.GetProperty("stopReason").GetString());
    }

    [Fact]
    public void NoFeasibleDesignExitsWithOne()
    {
        var outcome = Solve("Floor", "--set Least=11");
        Assert.Equal(1, outcome.Code);
        Assert.Contains("VIOLATED", outcome.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Flor", "", "Did you mean 'Floor'?")]
    [InlineData("Floor", "--algorithm mtvwoa", "Did you mean 'mtv-woa'?")]
    [InlineData("Floor", "--sede 3", "Did you mean '--seed'?")]
    [InlineData("Floor", "--set Laest=3", "Did you mean 'Least'?")]
    [InlineData("Floor", "--set Metal=Stel", "Did you mean 'Steel'?")]
    [InlineData("Floor", "--set Least=1,5", "decimal point")]
    [InlineData("Floor", "--set Copies=1.5", "whole number")]
    [InlineData("Floor", "--set X=1", "X is a variable")]
    [InlineData("Floor", "--set Least", "Parameter=value")]
    [InlineData("Floor", "--evaluations 0", "--evaluations is '0'")]
    [InlineData("Floor", "--time soon", "--time is 'soon'")]
    [InlineData("Floor", "--seed", "--seed")]
    [InlineData("Floor", "--pareto", "one objective")]
    [InlineData("Floor", "--algorithm nsga-ii", "--pareto")]
    [InlineData("Two", "", "add --pareto")]
    [InlineData("Needs", "", "--set Scale=VALUE --set Parts=VALUE")]
    [InlineData("Needs", "--set Scale=0 --set Parts=1", "models.cs(45,")]
    [InlineData("Throws", "", "IndexOutOfRangeException at Row = 2")]
    [InlineData("Throws", "", "39 | [Objective] public double Cost => Table[Row];")]
    public void MistakeIsNamed(string problem, string options, string says) => Solve(problem, options).Refused(says);

    [Fact]
    public void SeveralProblemsNeedAChoice() => desk.Run("solve", models).Refused("--problem: Floor, Kinds, Two, Throws, Needs");

    [Fact]
    public void OutputNeverReplacesAnInput()
    {
        Solve("Floor", "--report", models).Refused("another name");
        Assert.Equal(Models.Source, File.ReadAllText(models));
    }

    [Fact]
    public void FrontIsPrintedAndSaved()
    {
        var json = Solve("Two", "--pareto --json --evaluations 3000 --csv", desk["front.csv"], "--report", desk["front.html"])
            .Succeeded().Json;
        var front = json.GetProperty("front").EnumerateArray().Select(point => point.GetProperty("objectives")).ToList();
        Assert.All(front, point =>
            Assert.Equal(2, Math.Sqrt(point.GetProperty("Near").GetDouble()) + Math.Sqrt(point.GetProperty("Far").GetDouble()), 1e-9));
        Assert.Equal(1, json.GetProperty("variables").GetProperty("X").GetDouble(), 0.05);
        Assert.Equal(front.Count + 1, File.ReadAllLines(desk["front.csv"]).Length);
        Assert.Contains("image/svg+xml", File.ReadAllText(desk["front.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void JournalResumesAndGuardsAgainstAChange()
    {
        const string Options = "--algorithm de --evaluations 60";
        Solve("Floor", Options + " --journal", desk["run.db"], "--report", desk["pages/run.html"]).Succeeded();
        Assert.Contains("Enough", File.ReadAllText(desk["pages/run.html"]), StringComparison.Ordinal);
        Assert.Contains(
            "came from the journal", Solve("Floor", Options + " --journal", desk["run.db"]).Succeeded().Errors, StringComparison.Ordinal);
        Solve("Floor", Options + " --set Least=2 --journal", desk["run.db"]).Refused("--reuse-changed-model");
    }

    [Fact]
    public void SweepFollowsTheParameter()
    {
        var outcome = desk.Run(
            "sweep",
            models,
            "--problem",
            "Floor",
            "--set",
            "Least=3..12",
            "--set",
            "Copies=2",
            "--steps",
            "4",
            "--csv",
            desk["s.csv"],
            "--report",
            desk["s.html"]).Succeeded();
        var rows = File.ReadAllLines(desk["s.csv"]).Select(line => line.Split(',')).ToList();
        Assert.Equal(["Least", "objective", "feasible", "evaluations", "X", "active"], rows[0]);
        Assert.Equal(["3 true", "6 true", "9 true", "12 false"], rows.Skip(1).Select(row => $"{row[0]} {row[2]}"));
        Assert.Equal([6, 12, 18], rows[1..4].Select(row => Math.Round(double.Parse(row[1], CultureInfo.InvariantCulture), 5)));
        Assert.Contains("█", outcome.Output, StringComparison.Ordinal);
        Assert.Contains("image/svg+xml", File.ReadAllText(desk["s.html"]), StringComparison.Ordinal);
        desk.Run("sweep", models, "--problem", "Floor", "--set", "Least=3").Refused("--set Least=1..2");
    }

    [Fact]
    public void StudyWritesWhatCompareReadsBack()
    {
        string[] study =
        [
            "study", models, "--problem", "Kinds", "--suite", "classic", "--functions", "1,f9,16", "--dimension", "3", "--algorithms",
            "de,PSO", "--runs", "4", "--evaluations", "300", "--out", desk["study"], "--journal", desk["study.db"],
        ];
        var printed = desk.Run(study).Succeeded().Output;
        Assert.Equal(1 + (2 * 4 * 4), File.ReadAllLines(desk["study/runs.csv"]).Length);
        Assert.Contains("Kinds", File.ReadAllText(desk["study/report.html"]), StringComparison.Ordinal);
        Assert.Equal(printed, desk.Run("compare", desk["study/runs.csv"]).Succeeded().Output);
        Assert.Contains("32 runs came from the journal", desk.Run(study).Succeeded().Errors, StringComparison.Ordinal);
        Assert.True(File.Exists(desk["study/runs.1.csv"]));
    }

    private Outcome Solve(string problem, string options, params string[] more) =>
        desk.Run(["solve", models, "--problem", problem, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more]);
}
