using System.Globalization;
using DslOpt;
using FromData;

// The tool fills the same lists itself: dslopt solve Bracket.cs --set sections=@sections.csv
List<Section> sections = [.. Rows("sections.csv").Select(row => new Section(row[0], Number(row[1]), Number(row[2])))];
List<Reading> readings = [.. Rows("cooling.csv").Select(row => new Reading(Number(row[0]), Number(row[1])))];

Console.WriteLine(new Bracket(sections).Solve());
Console.WriteLine();
Console.WriteLine(new Cooling { Readings = readings }.Solve());

static IEnumerable<string[]> Rows(string file) =>
    File.ReadLines(Path.Combine(AppContext.BaseDirectory, file)).Skip(1).Select(line => line.Split(','));

static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
