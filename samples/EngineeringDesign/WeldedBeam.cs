using DslOpt;

namespace EngineeringDesign;

/// <summary>A cantilever bar welded to a support (Ragsdell and Phillips 1976, in the form of Coello 2000).</summary>
[Problem]
public partial class WeldedBeam
{
    [Unit("lb")] private const double Load = 6000;
    [Unit("in")] private const double Overhang = 14;
    [Unit("psi")] private const double YoungsModulus = 30e6;
    [Unit("psi")] private const double ShearModulus = 12e6;

    [Variable(0.1, 2, Unit = "in")] public double WeldThickness { get; set; }
    [Variable(0.1, 10, Unit = "in")] public double WeldLength { get; set; }
    [Variable(0.1, 10, Unit = "in")] public double BarHeight { get; set; }
    [Variable(0.1, 2, Unit = "in")] public double BarThickness { get; set; }

    [Unit("lb")]
    public double BucklingLoad =>
        4.013 * YoungsModulus * Math.Sqrt(Math.Pow(BarHeight, 2) * Math.Pow(BarThickness, 6) / 36) / (Overhang * Overhang)
        * (1 - BarHeight / (2 * Overhang) * Math.Sqrt(YoungsModulus / (4 * ShearModulus)));

    [Unit("$")] private double BarCost => 0.04811 * BarHeight * BarThickness * (Overhang + WeldLength);

    [Objective(Unit = "$")]
    public double Cost => 1.10471 * WeldThickness * WeldThickness * WeldLength + BarCost;

    [Constraint(AtMost = 13_600, Unit = "psi")]
    public double WeldShear
    {
        get
        {
            var halfDepth = (WeldThickness + BarHeight) / 2;
            var radius = Math.Sqrt(WeldLength * WeldLength / 4 + halfDepth * halfDepth);
            var polarMoment = 2 * Math.Sqrt(2) * WeldThickness * WeldLength * (WeldLength * WeldLength / 12 + halfDepth * halfDepth);
            var primary = Load / (Math.Sqrt(2) * WeldThickness * WeldLength);
            var torsional = Load * (Overhang + WeldLength / 2) * radius / polarMoment;
            return Math.Sqrt(primary * primary + primary * torsional * WeldLength / radius + torsional * torsional);
        }
    }

    [Constraint(AtMost = 30_000, Unit = "psi")]
    public double BarBending => 6 * Load * Overhang / (BarThickness * BarHeight * BarHeight);

    [Constraint(AtMost = 0.25, Unit = "in")]
    public double TipDeflection => 4 * Load * Math.Pow(Overhang, 3) / (YoungsModulus * Math.Pow(BarHeight, 3) * BarThickness);

    [Constraint(Unit = "in")] public bool WeldFitsBar => WeldThickness <= BarThickness;
    [Constraint(Unit = "lb")] public bool NoBuckling => BucklingLoad >= Load;
    [Constraint(Unit = "in")] public bool MinimumWeld => WeldThickness >= 0.125;

    [Constraint(AtMost = 5, Unit = "$")]
    public double CostCap => 0.10471 * WeldThickness * WeldThickness + BarCost;
}
