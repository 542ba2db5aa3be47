using DslOpt;

namespace EngineeringDesign;

/// <summary>A coil spring for tension or compression (Belegundu 1982; Arora 2004).</summary>
[Problem]
public partial class Spring
{
    [Variable(0.05, 2, Unit = "in")] public double WireDiameter { get; set; }
    [Variable(0.25, 1.3, Unit = "in")] public double CoilDiameter { get; set; }
    [Variable(2, 15), Unit("1")] public double ActiveCoils { get; set; }

    [Objective(Unit = "in³")]
    public double Weight => (ActiveCoils + 2) * CoilDiameter * WireDiameter * WireDiameter;

    [Constraint(AtLeast = 1)]
    public double EnoughDeflection => Math.Pow(CoilDiameter, 3) * ActiveCoils / (71_785 * Math.Pow(WireDiameter, 4));

    [Constraint(AtMost = 1)]
    public double ShearStress =>
        (4 * CoilDiameter * CoilDiameter - WireDiameter * CoilDiameter)
            / (12_566 * (CoilDiameter * Math.Pow(WireDiameter, 3) - Math.Pow(WireDiameter, 4)))
        + 1 / (5108 * WireDiameter * WireDiameter);

    [Constraint(AtLeast = 1)]
    public double SurgeFrequency => 140.45 * WireDiameter / (CoilDiameter * CoilDiameter * ActiveCoils);

    [Constraint(AtMost = 1.5, Unit = "in")]
    public double OuterDiameter => WireDiameter + CoilDiameter;
}
