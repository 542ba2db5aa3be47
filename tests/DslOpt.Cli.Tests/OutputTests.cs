namespace DslOpt.Cli.Tests;

public sealed class OutputTests(Desk desk) : IClassFixture<Desk>
{
    private const string Model = """
        using DslOpt;
        [Problem] public partial class P
        {
            public string Log { get; set; } = "";
            public double Load { get; set; }
            [Variable(0, 1)] public double X { get; set; }
            [Objective] public double Cost => X + Load + MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(1).Sum();
            [Simulation] public void Run() => File.AppendAllText(Log, "x");
        }
        """;

    [Theory]
    [InlineData("a.db", "solve", "--report")]
    [InlineData("a.html", "solve", "--report")]
    [InlineData("a.csv", "sweep", "--set", "Load=1..2", "--csv")]
    [InlineData("a.nl", "export", "--out")]
    public void AJournalIsNotReplacedWhateverItsName(string name, string command, params string[] options)
    {
        Run("solve", "--evaluations", "2", "--journal", desk[name]);
        var stored = File.ReadAllBytes(desk[name]);
        var (outcome, simulations) = Run(command, [.. options, desk[name]]);

        outcome.Refused("was left as it is");
        Assert.Equal(0, simulations);
        Assert.Equal(stored, File.ReadAllBytes(desk[name]));
    }

    [Fact]
    public void AnEarlierOutputIsReplacedWhateverItsNameAndNotesAreNot()
    {
        string[] sweep = ["--set", "Load=1..2", "--steps", "2", "--evaluations", "2", "--report", desk["page"], "--csv"];
        Run("sweep", [.. sweep, desk["table.txt"]]).Outcome.Succeeded();
        Run("sweep", [.. sweep, desk["table.txt"]]).Outcome.Succeeded();
        Run("sweep", [.. sweep, desk.Save("notes.txt", "Mine, all mine")]).Outcome.Refused("not a CSV table");
        Run("solve", "--journal", desk["new.db"], "--report", desk["new.db-wal"]).Outcome.Refused("uses for something else");
    }

    [Fact]
    public void AReportRunsTheSimulationOnlyWhenAskedToAndALibraryDrawsNoWarning()
    {
        var (outcome, plain) = Run("solve", "--evaluations", "5");

        Assert.Equal("", outcome.Errors);
        Assert.Equal(plain, Run("solve", "--evaluations", "5", "--report", desk["r.html"]).Simulations);
        Assert.InRange(Run("solve", "--evaluations", "5", "--report", desk["r.html"], "--slices", "1h").Simulations - plain, 60, 61);
    }

    [Fact]
    public void AnUnboundedResultIsNoAnswerAnywhere()
    {
        var model = desk.Save("Open.cs", """
            using DslOpt;
            [Problem] public partial class Open
            {
                public double Price { get; set; } = 1;
                [Variable(Min = 0)] public double X { get; set; }
                [Objective(Goal.Maximize)] public double Profit => Price * X;
            }
            """);
        var sweep = desk.Run("sweep", model, "--set", "Price=-1..1", "--steps", "2", "--csv", desk["open.csv"]).Succeeded();

        Assert.Equal(1, desk.Run("solve", model, "--report", desk["open.html"]).Code);
        Assert.Contains("UNBOUNDED", File.ReadAllText(desk["open.html"]));
        Assert.Contains("UNBOUNDED", sweep.Output);
        Assert.StartsWith("1,Infinity,", File.ReadAllLines(desk["open.csv"])[2]);
    }

    private (Outcome Outcome, int Simulations) Run(string command, params string[] options)
    {
        var log = desk.Save("log.txt", "");
        return (desk.Run([command, desk.Save("P.cs", Model), "--set", $"Log={log}", .. options]), File.ReadAllText(log).Length);
    }
}
