using System.Globalization;

namespace DslOpt.Solvers.Tests;

/// <summary>benchmarks/ipopt has AMPL's own library read the files. These tests need no such reader.</summary>
public sealed partial class ExportTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("dslopt-export");

    private string Nl => Path.Combine(folder.FullName, "model.nl");

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public void ASmallModelIsWrittenAsTheFormatAsksInAnyCulture()
    {
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "~" } };
        new Mixed { Size = 1.5 }.Export(Nl);
        CultureInfo.CurrentCulture = culture;

        Assert.Equal(["Size", "Count"], File.ReadAllLines(Path.ChangeExtension(Nl, "col")));
        Assert.Equal(["Curved", "Straight", "Gain"], File.ReadAllLines(Path.ChangeExtension(Nl, "row")));
        Assert.Equal(
            "g3 1 1 0|2 2 1 0 1|1 0|0 0|1 0 0|0 0 0 1|0 1 0 0 0|4 1|8 5|0 0 0 0 0|C0|o44|v0|C1|n0|O0 1|n2|x1|0 1.5|r|1 9|4 3.5|b|2 0.5|0 1 4|k1|2"
            + "|J0 2|0 0|1 -1|J1 2|0 1|1 1|G0 1|1 3",
            string.Join('|', File.ReadAllLines(Nl).Select(line => line.Split('#')[0].Trim())));
        Assert.Equal(3, folder.GetFiles().Length);
    }

    [Fact]
    public void GridsAndListsGetWholeVariables()
    {
        new Stocked().Export(Nl);

        Assert.Equal(
            ["Thickness", "Wire", "Wire.is[0]", "Wire.is[1]", "Thickness.steps"],
            File.ReadAllLines(Path.ChangeExtension(Nl, "col")));
        Assert.Equal(["Thickness.grid", "Wire.one", "Wire.value", "Area"], File.ReadAllLines(Path.ChangeExtension(Nl, "row")));
    }

    /// <summary>SCIP reads no tangent, which is o38.</summary>
    [Fact]
    public void ATangentIsASineOverACosine()
    {
        new Ramp().Export(Nl);

        Assert.Contains("|o3|o41|v0|o46|v0|", string.Join('|', File.ReadAllLines(Nl)));
    }

    [Fact]
    public void WhatCannotBeExportedIsNamedAndNothingIsLost()
    {
        File.WriteAllText(Nl, "earlier");

        Assert.Matches("Timed cannot be exported: Age", Assert.Throws<NotSupportedException>(() => new Timed().Export(Nl)).Message);
        Assert.Equal("earlier", File.ReadAllText(Assert.Single(folder.GetFiles()).FullName));
    }

    [Fact]
    public void AnotherExtensionIsRefused() =>
        Assert.Contains(".nl", Assert.Throws<ArgumentException>(() => new Mixed().Export(Path.ChangeExtension(Nl, "cs"))).Message);

    [Problem]
    public partial class Mixed
    {
        [Variable(1, 4)] public int Count { get; set; }
        [Variable(Min = 0.5)] public double Size { get; set; }
        [Objective(Goal.Maximize)] public double Gain => (3.0 * Count) + 2;
        [Constraint(EqualTo = 4.5)] public double Straight => Size + Count + 1;
        [Constraint(AtMost = 9)] public double Curved => Math.Exp(Size) - Count;
    }

    [Problem]
    public partial class Ramp
    {
        [Variable(0.1, 1)] public double Angle { get; set; }
        [Objective] public double Rise => Math.Tan(Angle);
    }

    [Problem]
    public partial class Stocked
    {
        [Variable(0.25, 2, Step = 0.25)] public double Thickness { get; set; }
        [Variable(Values = [0.3, 0.7])] public double Wire { get; set; }
        [Objective] public double Area => Thickness + Wire;
    }

    [Problem]
    public partial class Timed
    {
        [Variable(0, 1)] public double X { get; set; }
        [Objective] public double Cost => X;
        [Constraint(AtLeast = 0)] public double Age => X + Environment.TickCount64;
    }
}
