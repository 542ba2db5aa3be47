using DslOpt;

namespace EngineeringDesign;

/// <summary>Four gears whose overall ratio should be close to 1/6.931 (Sandgren 1990).</summary>
[Problem]
public partial class GearTrain
{
    [Variable(12, 60)] public int Driver1Teeth { get; set; }
    [Variable(12, 60)] public int Driver2Teeth { get; set; }
    [Variable(12, 60)] public int Driven1Teeth { get; set; }
    [Variable(12, 60)] public int Driven2Teeth { get; set; }

    public double Ratio => (double)(Driver1Teeth * Driver2Teeth) / (Driven1Teeth * Driven2Teeth);

    [Objective] public double RatioError => Math.Pow(1 / 6.931 - Ratio, 2);
}
