using DslOpt;
using DslOpt.Studies;
using Tolerances;

// The worst case, and then the same design in numbers that a drawing can carry.
var tank = new Tank().Solve();
Console.WriteLine(tank);
Console.WriteLine(tank.RoundTo(3));

// What scatter does to the nominal optimum, and the design that withstands it.
var nominal = new Cantilever().Solve(new SolveOptions { Nominal = true });
Console.WriteLine(nominal.Best.Check());
var reliable = new Cantilever().Solve();
Console.WriteLine(reliable);

// Argument: a file for the report.
if (args is [var report])
{
    File.WriteAllText(report, reliable.ToHtml());
}

return tank.IsFeasible && reliable.IsFeasible ? 0 : 1;
