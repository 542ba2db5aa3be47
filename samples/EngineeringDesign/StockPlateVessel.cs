using DslOpt;

namespace EngineeringDesign;

/// <summary>The pressure vessel, made from plates that come in steps of a sixteenth of an inch.</summary>
[Problem]
public partial class StockPlateVessel : PressureVessel
{
    [Variable(0.0625, 6.1875, Step = 0.0625, Unit = "in")] public override double ShellThickness { get; set; }
    [Variable(0.0625, 6.1875, Step = 0.0625, Unit = "in")] public override double HeadThickness { get; set; }
}
