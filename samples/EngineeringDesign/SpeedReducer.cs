using DslOpt;

namespace EngineeringDesign;

/// <summary>A one-stage gearbox (Golinski 1970).</summary>
[Problem]
public partial class SpeedReducer
{
    [Variable(2.6, 3.6, Unit = "cm")] public double FaceWidth { get; set; }
    [Variable(0.7, 0.8, Unit = "cm")] public double ToothModule { get; set; }
    [Variable(17, 28), Unit("1")] public int PinionTeeth { get; set; }
    [Variable(7.3, 8.3, Unit = "cm")] public double Shaft1Length { get; set; }
    [Variable(7.3, 8.3, Unit = "cm")] public double Shaft2Length { get; set; }
    [Variable(2.9, 3.9, Unit = "cm")] public double Shaft1Diameter { get; set; }
    [Variable(5.0, 5.5, Unit = "cm")] public double Shaft2Diameter { get; set; }

    /// <summary>A volume that stands for the weight.</summary>
    [Objective(Unit = "cm³")]
    public double Weight =>
        0.7854 * FaceWidth * ToothModule * ToothModule * (3.3333 * PinionTeeth * PinionTeeth + 14.9334 * PinionTeeth - 43.0934)
        - 1.508 * FaceWidth * (Math.Pow(Shaft1Diameter, 2) + Math.Pow(Shaft2Diameter, 2))
        + 7.4777 * (Math.Pow(Shaft1Diameter, 3) + Math.Pow(Shaft2Diameter, 3))
        + 0.7854 * (Shaft1Length * Math.Pow(Shaft1Diameter, 2) + Shaft2Length * Math.Pow(Shaft2Diameter, 2));

    [Constraint(AtMost = 1)] public double ToothBending => 27 / (FaceWidth * ToothModule * PinionSize);
    [Constraint(AtMost = 1)] public double ToothContact => 397.5 / (FaceWidth * PinionSize * PinionSize);
    [Constraint(AtMost = 1)] public double Shaft1Deflection => Deflection(Shaft1Length, Shaft1Diameter);
    [Constraint(AtMost = 1)] public double Shaft2Deflection => Deflection(Shaft2Length, Shaft2Diameter);
    [Constraint(AtMost = 1100)] public double Shaft1Stress => Stress(Shaft1Length, Shaft1Diameter, torsion: 16.9e6);
    [Constraint(AtMost = 850)] public double Shaft2Stress => Stress(Shaft2Length, Shaft2Diameter, torsion: 157.5e6);
    [Constraint(AtMost = 40, Unit = "cm")] public double PinionSize => ToothModule * PinionTeeth;
    [Constraint, Unit("1")] public bool FaceWideEnough => FaceWidth / ToothModule >= 5;
    [Constraint, Unit("1")] public bool FaceNarrowEnough => FaceWidth / ToothModule <= 12;
    [Constraint(Unit = "cm")] public bool Shaft1Proportion => 1.5 * Shaft1Diameter + 1.9 <= Shaft1Length;
    [Constraint(Unit = "cm")] public bool Shaft2Proportion => 1.1 * Shaft2Diameter + 1.9 <= Shaft2Length;

    private double Deflection([Unit("cm")] double length, [Unit("cm")] double diameter) =>
        1.93 * Math.Pow(length, 3) / (PinionSize * Math.Pow(diameter, 4));

    private double Stress([Unit("cm")] double length, [Unit("cm")] double diameter, double torsion) =>
        Math.Sqrt(Math.Pow(745 * length / PinionSize, 2) + torsion) / (0.1 * Math.Pow(diameter, 3));
}
