using DslOpt;
using EngineeringDesign;

IProblem[] designs =
[
    new PressureVessel(),
    new ThreeBarTruss(),
    new WeldedBeam(),
    new Spring(),
    new SpeedReducer(),
    new StockPlateVessel(),
    new GearTrain(),
];

foreach (var design in designs)
{
    Console.WriteLine(design.Solve());
    Console.WriteLine();
    Console.WriteLine();
}
