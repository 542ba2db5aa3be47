namespace DslOpt.Cli.Tests;

public sealed class TrialTests : IDisposable
{
    private const string Source = """
        using DslOpt;
        public enum Flour { Wheat, Rye }
        [Problem] public partial class Bread
        {
            [Variable(150, 250, Unit = "°C")] public double Temperature { get; set; }
            [Variable(10, 60, Count = 2, Unit = "min")] public double[] Times { get; set; } = [];
            [Variable] public Flour Flour { get; set; }
            [Measured, Objective(Goal.Maximize, Unit = "mm")] public double Height { get; set; }
            [Measured, Constraint(AtMost = 5)] public double Char { get; set; }
        }
        """;

    private const string Heading = "Temperature,Times[0],Times[1],Flour,Height,Char\n";

    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public void TheTableThatAskWritesIsFilledInAndToldOnce()
    {
        var next = desk["next.csv"];
        var asked = Run("ask", "--count", "8", "--csv", next).Succeeded();
        Assert.Matches("(?s)Asked for trials 1 to 8.*8 still out.*Still out:", asked.Output);
        var lines = File.ReadAllLines(next);
        Assert.Equal("Trial," + Heading, lines[0] + "\n");
        Assert.All(lines[1..], line => Assert.Matches(@"^\d,\d{3},\d\d(\.\d)?,\d\d(\.\d)?,(Wheat|Rye),,$", line));
        var filled = lines[1..^1].Reverse().Select(line => $"{line[..^1]}{line.Split(',')[1]},1");
        File.WriteAllLines(next, [lines[0], .. filled, lines[^1]]);

        Run("ask", "--csv", next).Refused("has results that the journal lacks");
        var told = Run("tell", next).Succeeded();

        Assert.Matches(@"(?s)Stored 7 trials.*7 done, 1 still out.*Best so far +Predicted best.*Temperature +\S+ +250 ", told.Output);
        Assert.Contains("rows with no measured values", told.Errors);
        Assert.Contains("Stored 0 trials, and had 7 already", Run("tell", next).Succeeded().Output);
        Assert.Contains("Asked for trial 9", Run("ask", "--csv", next).Succeeded().Output);
    }

    [Theory]
    [InlineData(Heading + "200.5,20,30,Rye,85,2\n260,20,30,Wheat,failed,\n")]
    [InlineData("Bakes of May\r\n\r\nchar;Height [cm];flour;Times[1] (h);Times[0];Temperature (°C);Remark\r\n"
        + "2;8,5;rye;0,5;20;200,5;\r\n;;WHEAT;0,5;20;260;Failed\r\n")]
    [InlineData("Trial," + Heading + "A1,200.5,20,30,Rye,85 mm,2\nA2,260,20,30,Wheat,NaN,NaN\nA3,180,20,30,Wheat,70,\n")]
    public void ATableIsReadAsPeopleSaveIt(string table)
    {
        var status = Run("tell", desk.Save("done.csv", table), "--json").Succeeded().Json;

        Assert.Equal(
            """{"Temperature":200.5,"Times[0]":20,"Times[1]":30,"Flour":"Rye","Height":85,"Char":2}""",
            System.Text.Json.JsonSerializer.Serialize(status.GetProperty("best").GetProperty("values")));
        var trials = status.GetProperty("trials").EnumerateArray();
        Assert.Equal(["done", "failed"], trials.Select(trial => trial.GetProperty("state").GetString()));
    }

    [Theory]
    [InlineData("210,20,30,Spelt,80,1", "line 3")]
    [InlineData("210,20,30,Rye,tall,1", "'tall', which is not a number")]
    [InlineData("210,,30,Rye,80,1", "no value for Times[0]")]
    public void OneBadRowStoresNothing(string row, string says)
    {
        Run("ask").Succeeded();

        Run("tell", desk.Save("done.csv", $"{Heading}200,20,30,Rye,85,2\n{row}\n")).Refused(says);

        Assert.Contains("0 done", Run("tell").Succeeded().Output);
    }

    [Fact]
    public void ACorrectedRowIsPointedOutAndTheWrongOneWithdrawn()
    {
        Run("tell", desk.Save("done.csv", Heading + "200,20,30,Rye,850,2\n")).Succeeded();

        Assert.Contains("beside trial 1", Run("tell", desk.Save("done.csv", Heading + "200,20,30,Rye,85,2\n")).Succeeded().Output);
        Assert.Contains("best so far is trial 2", Run("tell", "--withdraw", "1").Succeeded().Output);
        Assert.Matches(@"850 +2 +withdrawn", Run("tell").Succeeded().Output);
    }

    [Fact]
    public void BoundsMayChangeButUnitsMayNot()
    {
        Run("ask").Succeeded();
        Outcome AskWith(string old, string edit) =>
            desk.Run("ask", desk.Save("Bread.cs", Source.Replace(old, edit, StringComparison.Ordinal)), "--journal", desk["bread.db"]);

        AskWith("150, 250", "100, 300").Succeeded();
        AskWith("\"min\"", "\"h\"").Refused("variable Times[0] is in h here and in min in the journal");
    }

    [Fact]
    public void TheOtherVerbsNameTheCure()
    {
        var model = desk.Save("Bread.cs", Source);

        desk.Run("solve", model).Refused("'dslopt ask' and 'dslopt tell'");
        Assert.Matches("(?s)dslopt ask.*0 warnings", desk.Run("check", model).Succeeded().Output);
        desk.Run("ask", model).Refused("--journal");
        Run("tell").Refused("There is no journal");
        desk.Run("ask", Desk.Vessel, "--journal", desk["bread.db"]).Refused("nothing in it is measured");
        var computed = Source.Replace("Char { get; set; }", "Char => Height;", StringComparison.Ordinal);
        desk.Run("ask", desk.Save("Bread.cs", computed), "--journal", desk["bread.db"])
            .Refused("'Char' cannot be [Measured]: it is read-only");
    }

    private Outcome Run(string verb, params string[] more) =>
        desk.Run([verb, desk.Save("Bread.cs", Source), .. more, "--journal", desk["bread.db"]]);
}
