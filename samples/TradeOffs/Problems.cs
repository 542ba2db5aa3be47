using DslOpt;
using EngineeringDesign;
using PowerFlow;

namespace TradeOffs;

/// <summary>The welded beam's cost against the deflection of its tip.</summary>
[Problem]
public partial class CostAgainstDeflection : WeldedBeam
{
    [Objective(Unit = "in")] public double Deflection => TipDeflection;
}

/// <summary>The IEEE 30-bus system's fuel cost against the flatness of its voltage profile.</summary>
[Problem]
public partial class CostAgainstVoltage : OptimalPowerFlow
{
    [Objective(Unit = "p.u.")] public double Deviation => VoltageDeviation;
}
