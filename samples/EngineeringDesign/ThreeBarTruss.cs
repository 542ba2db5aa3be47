using DslOpt;

namespace EngineeringDesign;

/// <summary>A symmetric truss under one load (Nowacki 1974).</summary>
[Problem]
public partial class ThreeBarTruss
{
    [Unit("cm")] private const double Height = 100;
    [Unit("kN")] private const double Load = 2;
    [Unit("kN/cm²")] private const double AllowedStress = 2;

    [Variable(0, 1, Unit = "cm²")] public double OuterBarArea { get; set; }
    [Variable(0, 1, Unit = "cm²")] public double MiddleBarArea { get; set; }

    [Unit("cm⁴")]
    private double Stiffness => Math.Sqrt(2) * OuterBarArea * OuterBarArea + 2 * OuterBarArea * MiddleBarArea;

    [Objective(Unit = "cm³")]
    public double Volume => (2 * Math.Sqrt(2) * OuterBarArea + MiddleBarArea) * Height;

    [Constraint(AtMost = AllowedStress, Unit = "kN/cm²")]
    public double TensionBarStress => Load * (Math.Sqrt(2) * OuterBarArea + MiddleBarArea) / Stiffness;

    [Constraint(AtMost = AllowedStress, Unit = "kN/cm²")]
    public double CompressionBarStress => Load * MiddleBarArea / Stiffness;

    [Constraint(AtMost = AllowedStress, Unit = "kN/cm²")]
    public double MiddleBarStress => Load / (OuterBarArea + Math.Sqrt(2) * MiddleBarArea);
}
