using DslOpt;

namespace Tolerances;

/// <summary>
/// A beam whose loads and material scatter (Wu, Shin, Sues and Cesare, "Safety-factor based approach for
/// probability-based design optimization").
/// </summary>
[Problem]
public partial class Cantilever
{
    [Unit("in")] private const double Length = 100;

    [Variable(1, 4, Unit = "in")] public double Width { get; set; }
    [Variable(1, 4, Unit = "in")] public double Height { get; set; }

    [Scatter(2000), Unit("psi")] public double Strength { get; set; } = 40_000;
    [Scatter(Percent = 5), Unit("psi")] public double Modulus { get; set; } = 2.9e7;
    [Scatter(100), Unit("lbf")] public double SideLoad { get; set; } = 500;
    [Scatter(100), Unit("lbf")] public double DownLoad { get; set; } = 1000;

    [Objective(Unit = "in²")] public double Area => Width * Height;

    [Constraint(AtMostFrom = nameof(Strength), Unit = "psi")]
    public double Stress => 6 * Length / Area * (DownLoad / Height + SideLoad / Width);

    [Constraint(AtMost = 2.2535, Unit = "in")]
    public double Deflection =>
        4 * Math.Pow(Length, 3) / (Modulus * Area) * double.Hypot(DownLoad / (Height * Height), SideLoad / (Width * Width));
}
