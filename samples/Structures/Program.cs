using DslOpt;
using DslOpt.Studies;
using DslOpt.Tables;
using Structures;

var tower = new Tower(Table.Read<Member>(Path.Combine(AppContext.BaseDirectory, "members.csv"))).Solve();
var sheet = new Sheet().Solve();
Console.WriteLine(tower);
Console.WriteLine();
Console.WriteLine(sheet);
if (args is [var folder])
{
    Directory.CreateDirectory(folder);
    File.WriteAllText(Path.Combine(folder, "tower.html"), tower.ToHtml());
    File.WriteAllText(Path.Combine(folder, "sheet.html"), sheet.ToHtml());
}
