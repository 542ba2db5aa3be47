using UnitsNet;
using UnitParser = DslOpt.Generators.Units.UnitParser;

namespace DslOpt.Analyzers.Tests;

/// <summary>Every abbreviation that both UnitsNet and the table know must mean the same in both.</summary>
public class UnitTableTests
{
    private static readonly (QuantityInfo Kind, string Si)[] Kinds =
    [
        (Length.Info, "m"), (Area.Info, "m2"), (Volume.Info, "m3"), (Mass.Info, "kg"), (Duration.Info, "s"), (Force.Info, "N"),
        (Pressure.Info, "Pa"),
        (Energy.Info, "J"), (Power.Info, "W"), (Torque.Info, "N·m"), (Speed.Info, "m/s"), (Acceleration.Info, "m/s2"),
        (Density.Info, "kg/m3"),
        (Angle.Info, "rad"), (RotationalSpeed.Info, "rad/s"), (Frequency.Info, "Hz"), (VolumeFlow.Info, "m3/s"), (MassFlow.Info, "kg/s"),
        (ForcePerLength.Info, "N/m"), (AreaMomentOfInertia.Info, "m4"), (DynamicViscosity.Info, "Pa·s"), (KinematicViscosity.Info, "m2/s"),
        (ThermalConductivity.Info, "W/(m K)"), (HeatTransferCoefficient.Info, "W/(m2 K)"), (SpecificEntropy.Info, "J/(kg K)"),
        (Ratio.Info, "1"),
        (ElectricCurrent.Info, "A"), (ElectricPotential.Info, "V"), (ElectricResistance.Info, "Ω"), (ElectricCharge.Info, "C"),
        (ElectricInductance.Info, "H"), (ElectricCapacitance.Info, "F"), (MagneticField.Info, "T"), (AmountOfSubstance.Info, "mol"),
    ];

    /// <summary>
    /// UnitsNet has these for hands, teaspoons, minutes, Mach numbers, parts of angles and so on, and S for seconds. Its Btu/ft²·°F lacks
    /// the hour, its rad/s is a frequency of turns, and its kcal/(h·m²·°C) is a thousandth of the true 1.163 W/(m²·K).
    /// </summary>
    private static readonly System.Text.RegularExpressions.Regex MeantOtherwise = new(
        @"^(Length (A|h)|Volume t\.?|Duration m|Speed MN|Angle (min|sec|g|mil)|Frequency rad/s|MassFlow .*/S|HeatTransferCoefficient (Btu/ft²·°F|kcal.*))$");

    [Fact]
    public void TheTableAgreesWithUnitsNet()
    {
        var (compared, differing) = (0, new List<string>());
        foreach (var (kind, si) in Kinds)
        {
            var sizes = from unit in kind.UnitInfos
                        from symbol in UnitsNetSetup.Default.UnitAbbreviations.GetAbbreviations(
                            unit, System.Globalization.CultureInfo.InvariantCulture)
                        group (double)UnitsNet.Quantity.From(1, unit.Value).As(kind.BaseUnitInfo.Value) by symbol;
            foreach (var size in sizes.Where(size => !MeantOtherwise.IsMatch($"{kind.Name} {size.Key}")))
            {
                if (UnitParser.Parse(size.Key)?.FactorsTo(UnitParser.Parse(si)) is { } factors)
                {
                    compared++;
                    var scale = kind == Angle.Info ? Angle.From(1, Angle.BaseUnit).Radians : kind == MassFlow.Info ? 1e-3 : 1;
                    differing.AddRange(factors.Exists(factor => size.Any(theirs => Math.Abs((factor / theirs / scale) - 1) < 1e-5))
                        ? []
                        : [$"{kind.Name} {size.Key}: {string.Join(" or ", factors)} against {size.First() * scale}"]);
                }
            }
        }

        Assert.True(differing.Count == 0, $"of {compared}\n" + string.Join("\n", differing));
        Assert.InRange(compared, 550, int.MaxValue);
    }

    [Fact]
    public void TemperaturesHaveTheSizeOfTheirDifferences()
    {
        Assert.Equal(TemperatureDelta.FromDegreesFahrenheit(1).Kelvins, UnitParser.Parse("°F").FactorsTo(UnitParser.Parse("K"))[0], 1e-12);
        Assert.Equal(TemperatureDelta.FromDegreesCelsius(1).Kelvins, UnitParser.Parse("°C").FactorsTo(UnitParser.Parse("K"))[0], 1e-12);
    }
}
