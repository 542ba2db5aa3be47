using DslOpt;
using DslOpt.Studies;
using DslOpt.Tables;
using Scheduling;

// The tool does the same: dslopt solve Plant.cs --set orders=@orders.csv --report plant.html
var orders = Table.Read<Order>(Path.Combine(AppContext.BaseDirectory, "orders.csv"));
var result = new Plant(orders).Solve();
Console.WriteLine(result);

var page = Path.Combine(args is [var folder] ? folder : Path.GetTempPath(), "plant.html");
File.WriteAllText(page, result.ToHtml());
Console.WriteLine($"The schedule is drawn in {page}.");
