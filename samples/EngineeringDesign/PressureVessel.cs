using DslOpt;

namespace EngineeringDesign;

/// <summary>A cylinder with two hemispherical heads (Sandgren 1990; Kannan and Kramer 1994).</summary>
[Problem]
public partial class PressureVessel
{
    [Unit("in³")] public double MinVolume { get; init; } = 1_296_000;

    [Variable(0, 100, Unit = "in")] public virtual double ShellThickness { get; set; }
    [Variable(0, 100, Unit = "in")] public virtual double HeadThickness { get; set; }
    [Variable(10, 200, Unit = "in")] public double InnerRadius { get; set; }
    [Variable(10, 200, Unit = "in")] public double Length { get; set; }

    public double Volume => Math.PI * InnerRadius * InnerRadius * Length + 4.0 / 3 * Math.PI * Math.Pow(InnerRadius, 3);

    /// <summary>Material, forming and welding.</summary>
    [Objective(Unit = "$")]
    public double Cost =>
        0.6224 * ShellThickness * InnerRadius * Length
        + 1.7781 * HeadThickness * InnerRadius * InnerRadius
        + 3.1661 * ShellThickness * ShellThickness * Length
        + 19.84 * ShellThickness * ShellThickness * InnerRadius;

    [Constraint(Unit = "in")] public bool ShellHoldsPressure => ShellThickness >= 0.0193 * InnerRadius;
    [Constraint(Unit = "in")] public bool HeadHoldsPressure => HeadThickness >= 0.00954 * InnerRadius;
    [Constraint(Unit = "in³")] public bool EnoughVolume => Volume >= MinVolume;
    [Constraint(Unit = "in")] public bool LengthLimit => Length <= 240;
}
