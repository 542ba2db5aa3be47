using System.Globalization;
using CsCheck;
using DslOpt.Tables;

namespace DslOpt.Cli.Tests;

/// <summary>The reader itself, as a program uses it.</summary>
public sealed class TableReadTests(Desk desk) : IClassFixture<Desk>
{
    private static readonly TableOptions Quiet = new() { Log = _ => { } };

    [Theory]
    [InlineData("x y\n1 100\n2 250", "#y", "100 250")]
    [InlineData("# t (s)   y (m)\n 1   100\n10\t 250\n", "#y", "100 250")]
    [InlineData("1 100\n2 250", "#2", "100 250")]
    [InlineData("0,5\n1,6", "#2", "5 6")]
    [InlineData("0,5\n1\n1,6", "", "0.5 1 1.6")]
    [InlineData("Peak load\n0,5\n1,6", "", "0.5 1.6")]
    [InlineData("Load\n1 100\n950", "", "1100 950")]
    [InlineData("1\n2\n3", "", "1 2 3")]
    [InlineData("１．５\n2", "", "1.5 2")]
    [InlineData("time,a,b\n20240101:0000,1,2\n20240101:0100,3,4\n\nMade by the office, 2024", "#b", "2 4")]
    [InlineData("|a|b|\n|---|---|\n|1|2|", "#b", "2")]
    [InlineData("1,2,3\n4,5,6", "#3", "3 6")]
    [InlineData("site,2023,2024\na,1,2\nb,3,4", "#2024", "2 4")]
    [InlineData("Our loads\nForce\n1\n2", "", "1 2")]
    [InlineData("1 2 3", "", "1 2 3")]
    [InlineData("Site,Oslo\nLatitude,59\n\ntime,load\n,kW\n00:00,5\n01:00,7\n\nload: mean of the hour", "", "5 7")]
    [InlineData("Load\r\r\n1\r\r\n2\r\r\n3\r\r\n", "", "1 2 3")]
    [InlineData("Share\n90%\n5,5 %", "", "0.9 0.055")]
    [InlineData("Price\n\"$1,200.50\"\n-$3", "", "1200.5 -3")]
    public void ASeriesIsRead(string text, string choice, string values) => Assert.Equal(values, Show(Read<double>(text, choice)));

    [Theory]
    [InlineData("x y\n1 100\n2 250", "Choose one of x, y")]
    [InlineData("1 100\n2 250", "2 columns and no header")]
    [InlineData("x y\n1 100\n2\n3", "line 2: '1 100' may be one number or two columns")]
    [InlineData("0,5\n1,6", "'0,5' may be the number 0.5, or the two columns 0 and 5")]
    [InlineData("Time,Load\n00:00,5\n01:00,\n02:00,7", "line 3: it has no value")]
    [InlineData("Time,Load\n00:00,NA\n01:00,6", "line 2: it has no value")]
    [InlineData("Time,Load\n00:00,5\n01:00,", "line 3: it has no value")]
    [InlineData("Load\n5\nNaN\n7", "line 3: it has no value")]
    [InlineData("Load\n5\n\n7", "line 3: it is empty")]
    [InlineData("Load\nNA\n5\n7", "line 2: it has no value")]
    [InlineData("Load\n5\nsensor was down\n7\n8", "line 3: 'Load' is 'sensor was down'")]
    [InlineData("Load\n5\n---\n7", "line 3")]
    [InlineData("Load\n?\n5", "line 2: 'Load' is '?'")]
    [InlineData("Load\nerror\n5", "line 2: 'Load' is 'error'")]
    [InlineData("day,load\nmon,5\ntue\nwed,7\nthu,8", "line 3: it has no value")]
    [InlineData("5\nerror\n7\n8", "line 2: a value is 'error'")]
    [InlineData("Share\n90%\n85", "may be a percentage or a share")]
    [InlineData("Price\n10K", "is '10K', which is not a number")]
    public void ASeriesWithTwoReadingsOrAGapIsRefused(string text, string says) => Assert.Contains(says, Refusal<double>(text));

    [Theory]
    [InlineData("A,1,2\nSTD,3,5\nXS,4,6", "A STD XS")]
    [InlineData("Total,1,2\nAverage,3,5\nSum,2,1", "Total Average Sum")]
    [InlineData("A,1,10\nB,2,20\nC,3,30", "A B C")]
    [InlineData("A,1,2\nB,3,5\nSubtotal,4,7\nC,1,1\nSubtotal,1,\nGrand total,5,8", "A B C")]
    [InlineData("A,1.1,2\nB,3.1,5\nTOTAL,4.3,7", "A B")]
    [InlineData("Thin walled pipes\nA,1,2\n\nB,3,5\n\nConfidential\nWall: in mm (0 = none, 9 = most)", "A B")]
    [InlineData("A,1,2\n# checked,2024\nB,3,5\nSource: maker,2024", "A B")]
    public void ARowIsDataUnlessItShowsOtherwise(string rows, string names) =>
        Assert.Equal(names, Show(Read<Pipe>("Name,Wall,Mass\n" + rows).Select(pipe => pipe.Name)));

    [Theory]
    [InlineData("A,1,2\nB\nC,3,5", "line 3: it has no value in the column 'Wall'")]
    [InlineData("A,tbd,tbd\nC,3,5", "line 2: 'Wall' is 'tbd'")]
    [InlineData("A,1,2\nB,3,5\nTotal,4,9", "line 4: it is labelled as totals")]
    [InlineData("A,1,2\nB,3,5\n,4,7", "line 4: its numbers are the sums")]
    [InlineData("A,1,2\nB,3,6\nMean,2,4", "line 4: its numbers are the means")]
    [InlineData("A,1,2\n\nPrices hold until March,31,2024", "line 4: 'Prices hold until March' may start a note")]
    [InlineData("A,1,2\n\nB,tbd,tbd", "line 4: 'Wall' is 'tbd'")]
    [InlineData("A,1,#N/A", "line 2: 'Mass' is '#N/A', an error")]
    [InlineData("A,1,2\n\"B,3,5\n\"C\",4,6", "line 3: a quote")]
    public void ARowWithTwoReadingsIsRefused(string rows, string says) => Assert.Contains(says, Refusal<Pipe>("Name,Wall,Mass\n" + rows));

    [Theory]
    [InlineData("Iy (10^6 mm4)\n5.41", 541, 0, 0)]
    [InlineData("Iy [×10⁶ mm⁴]\n5.41", 541, 0, 0)]
    [InlineData("IY (CM4)\n541", 541, 0, 0)]
    [InlineData("Iy (x10^6) (mm4)\n5.41", 541, 0, 0)]
    [InlineData("Iy in mm4,T\n5410000,0", 541, 0, 0)]
    [InlineData("mm4,K\nIy,T\n5410000,1", 541, 1, 0)]
    [InlineData("Iy_mm4\n5410000", 541, 0, 0)]
    [InlineData("Iy,T\n10^4 mm4,°F\n541,32", 541, 273.15, 0)]
    [InlineData("\"T\n(°C)\",Yield\n20,90%", 0, 293.15, 90)]
    [InlineData("Yield (%)\n90", 0, 0, 90)]
    [InlineData("Yield (-)\n0.9", 0, 0, 90)]
    public void AColumnIsConvertedToItsMembersUnit(string text, double iy, double temperature, double yield) =>
        Assert.Equal([new(iy, temperature, yield)], Read<Measured>(text));

    [Theory]
    [InlineData("Iy (106 mm4)\n5.41", "is in 106 mm4, which is not a unit that is known")]
    [InlineData("Iy (mm4) x 10^6\n5.41", "not a unit that is known")]
    [InlineData("Iy T\n1 2\n1 2 3\n1 2 3", "line 3: it has 3 cells")]
    [InlineData("Rise (°C)\n5", "whether these are temperatures or differences")]
    [InlineData("Iy (cm4),T\nmm4,K\n1,1", "in cm4 by its heading and in mm4 by the row below")]
    [InlineData("Iy,Spare\n1,2", "a cell cannot give the Double[] that Spare is")]
    public void AColumnThatCannotBeConvertedIsRefused(string text, string says) => Assert.Contains(says, Refusal<Measured>(text));

    [Theory]
    [InlineData("2024-02-13 16:30", "2024-02-13T16:30:00+01:00", "2024/2/13 4:30 PM", "20240213:1630")]
    [InlineData("13.02.2024 16:30", "13-Feb-24 16:30", "13 February 2024 16:30:00")]
    [InlineData("2/13/2024 16:30", "2/13/2024 4:30:00 pm", "\"Tue, Feb 13, 2024 16:30\"")]
    public void DatesAreReadInTheirUsualSpellings(params string[] spellings) => Assert.All(spellings, spelling => Assert.Equal(
        new DateTime(2024, 2, 13, 16, 30, 0), Read<Hour>($"Time,Load\n{spelling},1")[0].Time));

    [Fact]
    public void DayAndMonthAreSettledByTheWholeFileOrRefused()
    {
        Assert.Equal([new(2024, 2, 1), new DateOnly(2024, 2, 13)], Read<DateOnly>("Day\n01/02/2024\n13/02/2024"));
        Assert.Contains("line 3: '01/02/2024' may be 1 February 2024 or 2 January 2024", Refusal<DateOnly>("Day\n01/01/2024\n01/02/2024"));
        Assert.Equal([new DateOnly(2024, 1, 2)], Read<DateOnly>("Day\n01/02/2024", isMonthFirst: true));
        Assert.Contains("line 3", Refusal<DateOnly>("Day\n13/02/2024\n02/14/2024"));
        Assert.Equal([1.5, 36, 1.5, 0.5], Read<TimeSpan>("Lasts (min)\n1:30\n36:00:00\n1.5 h\n30").Select(time => time.TotalHours));
    }

    [Fact]
    public void AFirstWordThatIsAValueIsNoHeading()
    {
        Assert.Equal([true, false], Read<bool>("yes\nno"));
        Assert.Equal([DayOfWeek.Monday, DayOfWeek.Friday], Read<DayOfWeek>("monday,Friday"));
        Assert.Equal([DayOfWeek.Friday], Read<DayOfWeek>("Day\nFriday"));
    }

    [Theory, InlineData("Load in kW"), InlineData("P_kW"), InlineData("P / kW"), InlineData("kW"), InlineData("Load\nkW")]
    public void ASeriesIsConvertedWhereverItsUnitStands(string heading) =>
        Assert.Equal([5000], Table.Read<double>(desk.Save("table.csv", heading + "\n5"), Quiet with { Unit = "W" }));

    [Fact]
    public void AWorkbookGivesWhatItShows()
    {
        string Book(string cells) => Workbooks.Save(desk["book.xlsx"], ("Data", cells));

        Assert.Equal([new(0, 0, 90)], Table.Read<Measured>(Book("Yield\n0.9%"), Quiet));
        Assert.Equal([new("A", 1, 2), new Pipe("B", 3, 2)], Table.Read<Pipe>(Book("Name|Wall|Mass|Other\nA|1|2|=1+1\nB|3|^|#REF!"), Quiet));
        Assert.Equal(new DateTime(2024, 1, 1, 18, 0, 0), Table.Read<Hour>(Book("Time|Load\n45292.75d|1"), Quiet)[0].Time);
        Assert.Contains(
            "row 2: 'Iy' is a formula", Assert.Throws<TableException>(() => Table.Read<Measured>(Book("T|Iy\n1|=A2"), Quiet)).Message);
    }

    [Fact]
    public void AnExactNameWinsAndARepeatedHeadingMustBeChosen()
    {
        const string Twice = "Name,Wall,Mass,Size,Wall,Mass,Size\nA,1,2,3,4,5,6";

        Assert.Equal([(20.0, 42.0)], Read<Bearing>("D,d\n42,20").Select(bearing => (bearing.d, bearing.D)));
        Assert.Contains("as in #1..4 or #5..7", Refusal<Pipe>(Twice));
        Assert.Equal([new Pipe("A", 4, 5)], Read<Pipe>(Twice, "#5..7"));
    }

    [Fact]
    public void HoweverATableIsSavedItGivesTheSameRows()
    {
        var pipes = Gen.Select(
            OneOf("STD", "12\" pipe", "Träger", "a,b;c", "HE 200 B", "Mean"),
            Gen.Int[1, 99_999],
            Gen.Int[1, 999],
            (name, wall, mass) => new Pipe(name, wall / 100.0, mass)).List[1, 8];
        var files = Gen.Select(pipes, OneOf(",", ";", "\t", "|", "   "), OneOf("\n", "\r\n", "\r"), Gen.Int[0, 300], Gen.Bool);
        var random = new PCG(1, 7);
        for (var i = 0; i < 100; i++)
        {
            var (rows, separator, end, preamble, hasFooter) = files.Generate(random, null, out _);
            string Line(params object[] cells) => string.Join(separator, cells.Select(cell => cell is string text
                ? text.Contains(separator) ? $"\"{text}\"" : text
                : Show([cell]).Replace('.', separator == ";" ? ',' : '.')));
            string[] footer = [Line("Total", Math.Round(rows.Sum(row => row.Wall), 2), rows.Sum(row => row.Mass)), "", "Made by us, today"];
            string[] lines =
            [
                .. Enumerable.Range(0, preamble).Select(line => line % 2 == 0 ? $"Name: \"list {line}" : Line("Offset", line)),
                Line("NAME", "wall", "Mass"), .. rows.Select(row => Line(row.Name, row.Wall, row.Mass)), .. hasFooter ? footer : [],
            ];

            Assert.Equal(rows, Read<Pipe>(string.Join(end, lines)));
        }
    }

    private static Gen<string> OneOf(params string[] texts) => Gen.Int[0, texts.Length - 1].Select(i => texts[i]);

    private static string Show<T>(IEnumerable<T> values) =>
        string.Join(' ', values.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture)));

    private List<T> Read<T>(string text, string choice = "", bool isMonthFirst = false) =>
        Table.Read<T>(desk.Save("table.csv", text) + choice, Quiet with { DateOrder = isMonthFirst ? DateOrder.MonthDayYear : null });

    private string Refusal<T>(string text) => Assert.Throws<TableException>(() => Read<T>(text)).Message;

    private sealed record Pipe(string Name, double Wall, double Mass);

    private sealed record Hour(DateTime Time, double Load);

    private sealed record Measured(
        [Unit("cm4")] double Iy = 0, [Unit("K")] double T = 0, [Unit("%")] double Yield = 0, [Unit("K")] double Rise = 0,
        double[] Spare = null);

    private sealed class Bearing
    {
        public double d { get; set; }

        public double D { get; set; }
    }
}
