using DslOpt;
using EngineeringDesign;

Console.WriteLine(new PressureVessel().Solve().Objective);
