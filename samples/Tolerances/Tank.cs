using DslOpt;

namespace Tolerances;

/// <summary>A tank that must hold its volume and its pressure however the workshop uses its tolerances.</summary>
[Problem]
public partial class Tank
{
    [Variable(200, 1500, Unit = "mm"), Tolerance(2)] public double Radius { get; set; }
    [Variable(500, 4000, Unit = "mm"), Tolerance(5)] public double Length { get; set; }
    [Variable(2, 30, Unit = "mm"), Tolerance(Percent = 5)] public double Wall { get; set; }

    [Tolerance(Percent = 10), Unit("MPa")] public double Pressure { get; set; } = 1.6;

    [Objective(Unit = "kg")] public double Mass => 7.85e-6 * 2 * Math.PI * Radius * (Length + Radius) * Wall;

    [Constraint(AtLeast = 2000, Unit = "L")] public double Volume => 1e-6 * Math.PI * Radius * Radius * Length;
    [Constraint(AtMost = 160, Unit = "MPa")] public double HoopStress => Pressure * Radius / Wall;
}
