using static DslOpt.Analyzers.Tests.Editor;

namespace DslOpt.Analyzers.Tests;

/// <summary>The engineering samples, as they are and with the misprints of a published appendix typed in.</summary>
public class SampleTests
{
    private static readonly List<Finding> Correct = Find(
        "OPT", [.. Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Samples")).Select(File.ReadAllText)]);

    [Fact]
    public void CorrectSamplesRaiseOnlyRedundanciesAndDivisors() =>
        Assert.Equal(["OPT105", "OPT106"], Correct.Select(finding => finding.Id).Distinct().Order());

    [Fact]
    public void RedundantConstraintsAreFoundWithTheirRanges() => Assert.Equal(
        [
            "'FaceNarrowEnough' always holds within the bounds: this side stays between 3.25 and 5.15, and must be at most 12",
            "'LengthLimit' always holds within the bounds of 'StockPlateVessel': this side stays between 10 and 200, and must be at most 240 in",
            "'LengthLimit' always holds within the bounds: this side stays between 10 and 200, and must be at most 240 in",
            "'PinionSize' always holds within the bounds: its value stays between 11.9 and 22.4, and must be at most 40 cm",
            "'Shaft2Deflection' always holds within the bounds: its value stays between 0.0366 and 0.149, and must be at most 1",
        ],
        Correct.Where(finding => finding.Id == "OPT105").Select(finding => finding.Message).Order(StringComparer.Ordinal));

    [Fact]
    public void DivisorsThatVanishAreFound() => Assert.Equal(
        [
            "'CompressionBarStress' Stiffness",
            "'MiddleBarStress' OuterBarArea + Math.Sqrt(2) * MiddleBarArea",
            "'ShearStress' 12_566 * (CoilDiameter * Math.Pow(WireDiameter, 3) - Math.Pow(WireDiameter, 4))",
            "'TensionBarStress' Stiffness",
        ],
        Correct.Where(finding => finding.Id == "OPT106").Select(finding => $"{finding.Message.Split(' ')[0]} {finding.At}")
            .Order(StringComparer.Ordinal));

    // The ranges are the published ones of g = value − 1 (or 1 − value), times the limit.
    [Theory]
    [InlineData(
        2, "WeldedBeam", "AtMost = 5,", "AtMost = 0.5,", "'CostCap' (at most 0.5 $) and 'BarBending' (at most 30000 psi) cannot both hold")]
    [InlineData(
        5,
        "Spring",
        "71_785 * Math.Pow(WireDiameter, 4)",
        "71_785 * Math.Pow(WireDiameter, 2)",
        "'EnoughDeflection' cannot hold anywhere within the bounds: its value stays between 1.08e-07 and 0.184, and must be at least 1")]
    [InlineData(
        6,
        "Spring",
        "[Constraint(AtMost = 1)]",
        "[Constraint]",
        "'EnoughDeflection' (at least 1) and 'ShearStress' (at most 0) cannot both hold")]
    [InlineData(
        7,
        "SpeedReducer",
        "Deflection(Shaft1Length, Shaft1Diameter)",
        "1.93 * Math.Pow(Shaft1Length, 3) / (PinionSize * Math.Pow(Shaft1Diameter, 2))",
        "between 2.2 and 11.1")]
    [InlineData(
        8,
        "SpeedReducer",
        "Deflection(Shaft2Length, Shaft2Diameter)",
        "1.93 * Math.Pow(Shaft2Length, 3) / (PinionSize * Math.Pow(Shaft1Diameter, 2))",
        "between 2.2 and 11.1")]
    [InlineData(
        9,
        "SpeedReducer",
        "Stress(Shaft1Length, Shaft1Diameter, torsion: 16.9e6)",
        "Math.Sqrt(Math.Pow(745 * Shaft1Length / ToothModule * PinionTeeth, 2) + 16.9e6) / (0.1 * Math.Pow(Shaft1Diameter, 3))",
        "between 19400 and 102000")]
    [InlineData(
        10,
        "SpeedReducer",
        "Stress(Shaft2Length, Shaft2Diameter, torsion: 157.5e6)",
        "Math.Sqrt(Math.Pow(745 * Shaft2Length / ToothModule * PinionTeeth, 2) + 157.5e6) / (0.1 * Math.Pow(Shaft2Diameter, 3))",
        "between 6980 and 19900")]
    public void MisprintThatLeavesNoDesignIsProved(int misprint, string sample, string correct, string printed, string? says)
    {
        var found = Find("OPT104", Retype(Sample(sample), correct, printed));
        Assert.True(
            found is [var only] && only.Message.Contains(says, StringComparison.Ordinal),
            $"Misprint {misprint}: {string.Join("; ", found)}");
    }

    [Theory]
    [InlineData(
        "ThreeBarTruss",
        "Math.Sqrt(2) * OuterBarArea * OuterBarArea + 2 * OuterBarArea * MiddleBarArea",
        "Math.Sqrt(2 * OuterBarArea * OuterBarArea + 2 * OuterBarArea * MiddleBarArea)")]
    [InlineData("WeldedBeam", "=> 0.10471", "=> 1.10471")]
    [InlineData("WeldedBeam", "[Variable(0.1, 10, Unit = \"in\")] public double WeldLength", "[Variable(0.1, 2)] public double WeldLength")]
    public void MisprintThatLeavesADesignIsNotReported(string sample, string correct, string printed) =>
        Assert.Empty(Find("OPT104", Retype(Sample(sample), correct, printed)));

    private static string Retype(string source, string correct, string printed)
    {
        Assert.Contains(correct, source, StringComparison.Ordinal);
        return source.Replace(correct, printed, StringComparison.Ordinal);
    }
}
