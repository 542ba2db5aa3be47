namespace DslOpt.Cli.Tests;

/// <summary>--set from a file. The model prints what its parameters hold.</summary>
public sealed class TableTests(Desk desk) : IClassFixture<Desk>
{
    private const string Model = """
        using DslOpt;
        public enum Grade { Mild, HighTensile }
        public record Section(string Name, [Unit("mm²")] double Area, int Bolts, Grade Grade = Grade.Mild);
        public class Point { public double X { get; set; } public double? Y { get; set; } public bool Fixed; public double Weight { get; set; } = 1; }
        [Problem] public partial class P
        {
            public List<Section> Sections { get; set; } = [];
            public List<Point> Points { get; } = [];
            public IReadOnlyList<(double Time, decimal Price)> Prices { get; init; } = [];
            [Unit("kN")] public double[] Loads { get; set; } = [];
            public string Note { get; set; } = "";
            [Variable(0, 1)] public double V { get; set; }
            [Objective] public double Cost => V;
            [Simulation] void Show() => throw new Exception("<" + string.Join(" ", [
                .. Sections.Select(s => $"{s.Name}:{s.Area}:{s.Bolts}:{s.Grade}"), .. Points.Select(p => $"{p.X}:{p.Y}:{p.Fixed}:{p.Weight}"),
                .. Prices.Select(p => $"{p.Time}:{p.Price}"), .. Loads.Select(l => $"{l}")]) + Note + ">");
        }
        """;

    private const string Read = "<Träger 12\":1234.5:4:Mild B:0.125:6:HighTensile>";

    [Theory]
    [InlineData("Name,Area,Bolts,Grade\nTräger 12\",1234.5,4,Mild\nB,0.125,6,HighTensile")]
    [InlineData(
        "Catalogue, 2024\r\n\r\nGRADE;bolts;Area (mm²);Name;Remark\r\n;pcs;mm²;\r\n;4;1.234,5;\"Tra\u0308ger 12\"\"\";old\r\nhigh tensile;6,0;1,25E-1;B\r\nTotal;10\r\nSource: ours")]
    [InlineData(
        "sep=\t\n\tname\tarea [mm2]\tbolts\tgrade\n\tTräger 12\"\t1 234.5\t4\tmild\n\tname\tarea [mm2]\tbolts\tgrade\n\t B \t.125\t6\tHighTensile\n")]
    public void RecordsAreFilledByColumnName(string table) => Set("Sections", table).Refused(Read);

    [Theory]
    [InlineData("Loads", "1.5\n2\n-3", "<1.5 2 -3>")]
    [InlineData("Loads", "1.5,2,-3", "<1.5 2 -3>")]
    [InlineData("Loads", "1,5\n2\n-3", "<1.5 2 -3>")]
    [InlineData("Loads", "Force (kN)\n1,5\n2", "<1.5 2>")]
    [InlineData("Loads", "Load\nN\n1500", "<1.5>")]
    [InlineData("Loads", "Load\nhour,force (kN)\na,1.5\nb,2", "<1.5 2>")]
    [InlineData("Loads", "case,force\na,1.5\nb,2", "<1.5 2>")]
    [InlineData("Loads", "hour,load\n1,1.5\n2,2", "<1.5 2>")]
    [InlineData("Points", "x,y,fixed,weight\n1,,yes,\n2,3,FALSE,4", "<1::True:1 2:3:False:4>")]
    [InlineData("Prices", "price,time\n0.10,1", "<1:0.10>")]
    public void OtherListsAre(string parameter, string table, string read) => Set(parameter, table).Refused(read);

    [Theory]
    [InlineData("Sections", "Name,Aera,Bolts\na,1,2", "There is no column 'Area'. Did you mean 'Aera'?")]
    [InlineData("Sections", "Name,Area,Bolts\na,,2", "line 2: it has no value in the column 'Area'")]
    [InlineData("Sections", "Name,Area,Bolts\na,9,2\nb,5%,2", "line 3: Area is in mm², but 'Area' is in %")]
    [InlineData("Sections", "Name,Area,Bolts\na,1,2.5", "line 2: 'Bolts' is '2.5'; it must be a whole number")]
    [InlineData("Sections", "Name,Area,Bolts\na,1,5,2", "line 2: it has 4 cells")]
    [InlineData("Sections", "Name;Area;Bolts\na;1.234;2", "--decimal")]
    [InlineData("Sections", "Name,Area (mm2),Area (in2),Bolts\na,1,2,3", "2 columns could be Area")]
    [InlineData("Sections", "Name,Area (cm),Bolts\na,1,2", "Area is in mm², but 'Area (cm)' is in cm, which measures something else")]
    [InlineData("Sections", "Name,Area,Bolts", "there is no row below")]
    [InlineData("Points", "x,y\n,1", "line 2: it has no value in the column 'x'")]
    [InlineData("Points", "x,why\n1,1", "has no column for Y, Weight, Fixed")]
    [InlineData("Loads", "a,b\n1,2", "Choose one of a, b")]
    public void DoubtIsNamed(string parameter, string table, string says) => Set(parameter, table).Refused(says);

    [Fact]
    public void AColumnCanBeChosenAndAStringKeepsItsAtSign() =>
        Solve($"Loads=@{desk.Save("a#1.csv", "a,b\n1,2")}#B", "--set", "Note=@home").Refused("<2@home>");

    [Fact]
    public void AWorkbookIsReadFromTheWorksheetThatFits()
    {
        const string Cells = "Our sections\n\n|Name|Area|Bolts|Grade\n|Träger 12\"|1234.5|4\n|B|0.125|6|HighTensile";
        var book = desk["book.xlsx"];

        Solve($"Sections=@{Workbooks.Save(book, ("Notes", "By us|2024"), ("Steel", Cells))}").Refused(Read);
        Solve($"Sections=@{Workbooks.Save(book, ("Old", "Name|Area|Bolts\nA|#DIV/0!|1"), ("Steel", Cells))}")
            .Refused("several worksheets that fit: Old, Steel");
        Solve($"Sections=@{book}#steel").Refused(Read);
        Solve($"Sections=@{book}#Old").Refused("row 2: 'Area' is '#DIV0!'");
        Solve($"Loads=@{book}#Steel#Area").Refused("<1234.5 0.125>");
        Solve($"Loads=@{desk.Save("broken.xlsx", "PK\u0003\u0004 and no more")}").Refused("cannot be read as an Excel workbook");
    }

    [Fact]
    public void CheckShowsTheUnitsOfParametersAndColumns() =>
        Assert.Matches(
            "(?s)Sections +0 rows +Area in mm².*Loads +1, 2 +kN", desk.Run("check", desk.Save("P.cs", Model), "--set", "Loads=1,2").Output);

    [Fact]
    public void ATableIsNeverOverwritten() =>
        Solve($"Loads=@{desk.Save("loads.csv", "1")}", "--report", desk["loads.csv"]).Refused("loads.csv");

    private Outcome Set(string parameter, string table) => Solve($"{parameter}=@{desk.Save("table.csv", table)}");

    private Outcome Solve(string setting, params string[] more) => desk.Run(["solve", desk.Save("P.cs", Model), "--set", setting, .. more]);
}
