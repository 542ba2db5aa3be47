using DslOpt;
using TradeOffs;

foreach (var design in new IProblem[] { new CostAgainstDeflection(), new CostAgainstVoltage() })
{
    var front = design.SolvePareto();
    Console.WriteLine(front);
    Console.WriteLine();
}
