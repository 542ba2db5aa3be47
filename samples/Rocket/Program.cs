using DslOpt;
using DslOpt.Studies;
using Trajectories;

// Arguments: the number of time steps, and then a file for the report.
var steps = args is [var first, ..] && int.TryParse(first, out var given) && given > 0 ? given : 400;
var result = new Rocket(steps).Solve();
Console.WriteLine(result);
if (args is [_, var report, ..])
{
    File.WriteAllText(report, result.ToHtml());
}

return result.IsFeasible ? 0 : 1;
