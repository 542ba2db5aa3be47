// Prints both fronts. Given a folder, it also writes each there as CSV and as a page.
using DslOpt;
using DslOpt.Studies;
using TradeOffs;

foreach (var design in new IProblem[] { new CostAgainstDeflection(), new CostAgainstVoltage() })
{
    var front = design.SolvePareto();
    Console.WriteLine(front);
    Console.WriteLine();
    if (args is [var folder])
    {
        var path = Path.Combine(Directory.CreateDirectory(folder).FullName, front.Problem.Name);
        front.WriteCsv(path + ".csv");
        File.WriteAllText(path + ".html", front.ToHtml());
    }
}
