namespace DslOpt.Cli.Tests;

public sealed class FailureTests(Desk desk) : IClassFixture<Desk>
{
    private string Model => desk.Save("P.cs", """
        using DslOpt;
        [Problem] public partial class P
        {
            public bool Hangs { get; set; }
            [Variable(1, 4)] public int N { get; set; }
            [Objective] public double Cost => N;
            [Simulation] async Task Run(CancellationToken token)
            {
                if (N < 3) await (Hangs ? Task.Delay(-1, token) : throw new ArithmeticException("no root"));
            }
        }
        """);

    [Fact]
    public void AModelThatThrowsIsToldOfTheFlagThatLetsItGoOn()
    {
        desk.Run("solve", Model).Refused("add --failures-are-infeasible");

        Assert.Equal(
            3, desk.Run("solve", Model, "--failures-are-infeasible", "--json").Succeeded().Json.GetProperty("objective").GetDouble());
    }

    [Fact]
    public void AnEvaluationThatHangsFailsAfterTheTimeout()
    {
        string[] command = ["solve", Model, "--set", "Hangs=true", "--timeout", "1s"];
        desk.Run(command).Refused("took longer than --timeout");

        Assert.Equal(
            3, desk.Run([.. command, "--failures-are-infeasible", "--json"]).Succeeded().Json.GetProperty("objective").GetDouble());
    }

    /// <summary>The constructor stands in for Ctrl+C, since it runs after compiling and before the code is read.</summary>
    [Theory]
    [InlineData("check")]
    [InlineData("export", "--out", "long.nl")]
    public void ReadingALongClassCanBeStopped(string command, params string[] options)
    {
        using var stop = new CancellationTokenSource();
        AppContext.SetData($"stop {command}", stop);
        var model = desk.Save($"{command}.cs", $$"""
            using DslOpt;
            [Problem] public partial class Long
            {
                public Long() => ((CancellationTokenSource)AppContext.GetData("stop {{command}}")!).Cancel();
                [Variable(1, 4)] public double X { get; set; }
                [Objective] public double Cost => Enumerable.Range(1, 100_000).Where(i => i > X).Sum(i => X / i);
            }
            """);

        var outcome = desk.Run(null, [command, model, .. options.Select(word => word == "long.nl" ? desk[word] : word)], stop.Token);

        Assert.Equal((1, "Cancelled."), (outcome.Code, outcome.Errors.Trim()));
    }

    [Fact]
    public void AStudyTakesTheFlagToo()
    {
        string[] command = ["study", Model, "--algorithms", "de", "--runs", "2", "--evaluations", "50", "--out", desk["out"]];

        Assert.Contains("add --failures-are-infeasible", desk.Run(command).Errors);
        desk.Run([.. command, "--failures-are-infeasible"]).Succeeded();
    }
}
