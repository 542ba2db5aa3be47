using System.Globalization;
using nietras.SeparatedValues;

namespace DslOpt.Storage.Tests;

public partial class ColumnTests : Scratch
{
    [Fact]
    public void MembersAreColumnsThatSqlCanQuery()
    {
        var result = new Bracket().Solve(Journalled);
        const string Best = "FROM evaluations WHERE feasible ORDER BY Mass LIMIT 1";

        Assert.Equal(result.Objective, Query($"SELECT Mass {Best}"));
        Assert.Equal((long)result.Best.Ribs, Query($"SELECT Ribs {Best}"));
        Assert.Equal(result.Best.Finish.ToString(), Query($"SELECT Finish {Best}"));
        Assert.Equal(result.Best.Offset[1], Query($"SELECT \"Offset[1]\" {Best}"));
        Assert.Equal(result.Best.Offset[1], (double)Query($"SELECT Reach ->> 1 {Best}"), 1e-15);
        Assert.Equal(0L, Query("SELECT count(*) FROM evaluations WHERE Holds <> (2 / (Width * sqrt(Ribs)) <= 1)"));
    }

    [Fact]
    public void ClashingNamesLongArraysAndNaNAreStoredAndReplayed()
    {
        var first = new Awkward().Solve(Journalled);
        var journal = new SqliteJournal(FilePath);

        Assert.Equal(Print(first), Print(new Awkward().Solve(Plain with { Journal = journal })));
        Assert.Equal((60, 3000L), (journal.Reused, Query("SELECT json_array_length(Select_2) FROM evaluations")));
        Assert.Equal(first.NonFiniteEvaluations, Query("SELECT count(*) FROM evaluations WHERE Failure_2 IS NULL AND Id_2 < 0"));
        Assert.NotEqual(0, first.NonFiniteEvaluations);
    }

    [Fact]
    public void TheCsvHoldsEveryRowWithAllItsDigitsInAnyCulture()
    {
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "," } };
        var result = new Bracket { FailsAbove = 3 }.Solve(Journalled with { CountFailuresAsInfeasible = true });
        var path = Path.Combine(Folder, "run.csv");
        new SqliteJournal(FilePath).ExportCsv(path);
        using var csv = Sep.Reader(options => options with { Unescape = true }).FromFile(path);
        var rows = csv
            .Enumerate(row => (Mass: row["Mass"].ToString(), Feasible: row["feasible"].ToString(), Failure: row["failure"].ToString()))
            .ToList();

        Assert.Equal("id,Width,Ribs,Finish,Offset[0],Offset[1],Mass,Holds,Reach,finished,feasible,failure", File.ReadLines(path).First());
        Assert.Equal(60, rows.Count);
        Assert.Equal(
            result.Objective, rows.Where(row => row.Feasible == "1").Min(row => double.Parse(row.Mass, CultureInfo.InvariantCulture)));
        Assert.Equal(
            result.FailedEvaluations, rows.Count(row => row is { Mass: "", Failure: "FormatException: =mesh, \"coarse\"\nline 2" }));
    }

    [Fact]
    public void AnExportNeverDestroysAFile()
    {
        var (journal, path) = (new SqliteJournal(FilePath), Path.Combine(Folder, "old.csv"));
        File.WriteAllText(path, "old");

        Assert.Contains("no journal", Assert.Throws<JournalException>(() => journal.ExportCsv(path)).Message);
        Assert.Contains("the journal itself", Assert.Throws<ArgumentException>(() => journal.ExportCsv(FilePath)).Message);
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(Folder))));
    }

    [Problem]
    private sealed partial class Awkward
    {
        [Variable(-1, 1)] public double Id { get; set; }
        [Variable(0, 1)] private double select;
        [Variable(0, 1, Count = 3000)] public double[] Select { get; set; }

        public double Root { get; private set; }

        [Objective] public double Failure => Root;

        [Simulation] public void Run() => Root = Math.Sqrt(Id) + select + Select[7];
    }
}
