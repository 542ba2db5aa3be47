using DslOpt;
using PowerFlow;

foreach (var design in new[] { OptimalPowerFlow.Case1, OptimalPowerFlow.Case2 })
{
    var result = design.Solve();
    var best = result.Best;
    Console.WriteLine(result);
    Console.WriteLine(FormattableString.Invariant(
        $"Fuel {best.FuelCost:F4} $/h, loss {best.Loss:F4} MW, voltage deviation {best.VoltageDeviation:F6} p.u."));
    Console.WriteLine();
}
