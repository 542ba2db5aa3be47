using DslOpt;
using DslOpt.Tables;
using FromData;

// The tool fills the same lists itself: dslopt solve Bracket.cs --set sections=@sections.csv
var sections = Table.Read<Section>(Path.Combine(AppContext.BaseDirectory, "sections.csv"));
var readings = Table.Read<Reading>(Path.Combine(AppContext.BaseDirectory, "cooling.csv"));

Console.WriteLine(new Bracket(sections).Solve());
Console.WriteLine();
Console.WriteLine(new Cooling { Readings = readings }.Solve());
