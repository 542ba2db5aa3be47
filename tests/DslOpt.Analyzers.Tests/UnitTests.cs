using System.Text.RegularExpressions;
using DslOpt.Generators.Diagnostics;
using DslOpt.Generators.Units;
using Microsoft.CodeAnalysis.Diagnostics;
using Xunit.Abstractions;

namespace DslOpt.Analyzers.Tests;

/// <summary>OPT111, on both sides.</summary>
public partial class UnitTests(ITestOutputHelper output)
{
    private const string Start = """
        public record Section([Unit("mm²")] double Area, [property: Unit("cm4")] double Inertia);
        public class Tube { [Variable(1, 9, Unit = "cm")] public double Bore; public double Half => Bore / 2; }
        [Problem] public partial class P
        {
            [Variable(1, 9, Unit = "mm")] public double Span { get; set; }
            [Variable(1, 9, Unit = "m")] public double Gap { get; set; }
            [Variable(1, 9, Unit = "kN")] public double Preload { get; set; }
            [Variable(1, 9, Count = 3, Unit = "mm")] public double[] Widths { get; set; }
            [Part] public Tube Post { get; } = new();
            [Unit("MPa")] public double Yield { get; init; } = 235;
            [Unit("N")] const double Load = 500;
            [Unit("lb")] double Pounds = 1;
            [Unit("in")] double Inches = 1;
            [Unit("°C")] double Hot = 80;
            [Unit("K")] double Rise = 5;
            [Unit("°F")] double Cold = 40;
            [Unit("deg")] double Tilt = 1;
            [Unit("rpm")] double Speed = 1;
            [Unit("widgets")] double Label = 1;
            [Unit("Hz")] double Frequency = 1;
            [Unit("rad/s")] double Omega = 1;
            [Unit("pH")] double Acidity = 7;
            [Unit("MT")] double Batch = 1;
            [Unit("t")] double Capacity = 1;
            double Plain = 2;
            Section Beam = new(1, 2);
            [Objective] public double Cost => Span;
        """;

    [Theory]
    [InlineData(
        "double A => Span + Gap;",
        "Gap",
        "'Span' is in mm and 'Gap' is in m, so they cannot be added or subtracted. The factor from m to mm is 1000")]
    [InlineData("double A => Omega + Frequency;", "Frequency", "The factor from Hz to rad/s is 6.28")]
    [InlineData("bool A => Frequency * Frequency <= Omega * Omega;", "Omega * Omega", "rad²/s²")]
    [InlineData("double A => Span - 3 - Preload;", "Preload", "is in kN")]
    [InlineData("bool A => Preload / Beam.Area <= Yield;", "Yield", "kN/mm² and 'Yield' is in MPa")]
    [InlineData("double A => Plain > 0 ? Span : Gap;", "Gap", "chosen between")]
    [InlineData("double A => Math.Max(Span, Post.Half);", "Post.Half", "is 10")]
    [InlineData("[Unit(\"mm³\")] double A => Math.PI * Span * Span / 4;", "Math.PI * Span * Span / 4", "declared in mm³")]
    [InlineData("[Unit(\"mm^4\")] double A => Span * Math.Pow(Span, 2) / 12;", "Span * Math.Pow(Span, 2) / 12", "is in mm³")]
    [InlineData(
        "[Constraint(Unit = \"mm\")] double A => Math.Sqrt(Beam.Inertia / Beam.Area);", "Math.Sqrt(Beam.Inertia / Beam.Area)", "is 100")]
    [InlineData("[Constraint(Unit = \"m\")] bool A => Span >= 3;", "Span >= 3", "compares values in mm")]
    [InlineData("[Constraint(Unit = \"mm\")] double[] A => [Span, Gap];", "Gap", "declared in mm")]
    [InlineData("double A() { var s = 0.0; foreach (var w in Widths) s += w; return s + Gap; }", "Gap", "'s' is in mm")]
    [InlineData(
        "double A() { var a = new double[3]; for (var i = 0; i < 3; i++) a[i] = Widths[i] * Span; return a.Sum() + Span; }", "Span", "mm²")]
    [InlineData("double A => Widths.Zip(Widths, (a, b) => a * b).Where(a => a > 0).Max() - Span;", "Span", "mm²")]
    [InlineData("bool A => Widths.All(w => w <= Gap);", "Gap", "compared")]
    [InlineData("static double Sum(double a, double b) => a + b; double A => Sum(Span, Gap);", "Sum(Span, Gap)", "in 'Sum'")]
    [InlineData("static double Square(double a) => a * a; double A => Square(Span) + Span;", "Span", "mm²")]
    [InlineData("static double F([Unit(\"m\")] double a) => a; double A => F(Span);", "Span", "'a' is declared in m")]
    [InlineData("[Unit(\"MPa\")] double S { get; set; } [Simulation] void Run() => S = Load / Span;", "Load / Span", "N/mm")]
    [InlineData("double A => Math.Exp(-Span);", "-Span", "takes a pure number")]
    [InlineData("[Constraint] double A => Math.Log(Span);", "Span", "takes a pure number")]
    [InlineData("double A => Math.Sin(Span / Gap);", "Span / Gap", "0.001")]
    [InlineData("double A => Math.Cos(Tilt + Tilt);", "Tilt + Tilt", "takes radians")]
    [InlineData("double A => Hot - Cold;", "Cold", "a temperature has an offset")]
    [InlineData("double A => Pounds + Inches;", "Inches", "is in lb")]
    [InlineData("[Unit(\"$\")] double Usd; [Unit(\"€\")] double Eur; double A => Usd + Eur;", "Eur", "is in €")]
    [InlineData(
        "[Constraint(AtMostFrom = nameof(Yield), Unit = \"kPa\")] double A => Plain;",
        "Constraint(AtMostFrom = nameof(Yield), Unit = \"kPa\")",
        "is 1000")]
    public void UnitsThatDoNotAgree(string members, string at, string says) => Editor.Expect("OPT111", $"{Start} {members} }}", at, says);

    [Fact]
    public void CodeThatIsRightOrMayBeDrawsNoWarning() => Assert.Empty(Editor.Find("OPT111", Start + """
        double Converted => Span + 1000 * Gap + Gap * 1e3 + Inches * 25.4 + Plain + Label + 7;
        [Unit("ft")] double Feet => Inches / 12;
        [Unit("ft²")] double SquareFeet => Inches * Inches / 12 / 12;
        [Unit("$")] double Price => 0.6224 * Span * Gap * Gap + 2 * Span + 0.5 * Gap + 3 * Span * Span + Math.PI * Span * Span * 2;
        [Unit("mm²")] double Strip => 2 * Span + Math.PI * Span * 3;
        [Unit("kg")] double Mass => 4 * Span * Span * Gap;
        [Unit("MPa")] double Stress => Load / (Math.PI * Span * Span / 4) + 6 * Load * Span / (Span * Span * Span);
        [Unit("psi")] double Force => Pounds / (Inches * Inches);
        [Unit("lb/in³")] double Density => Pounds / Math.Pow(Inches, 3);
        [Unit("K")] double Absolute => Hot + Rise + 273.15;
        [Unit("°C")] double Celsius => (Cold - 32) * 5 / 9 + (Cold - 32) / 1.8;
        [Unit("m/min")] double Cutting => Math.PI * Gap * Speed;
        [Unit("rad/s")] double Turning => 2 * Math.PI * Speed / 60;
        [Unit("rad/s")] double Circular => Omega + 2 * Math.PI * Frequency + Math.Tau * Frequency;
        [Unit("Hz")] double Cycles => Frequency + Omega / (2 * Math.PI);
        [Unit("m/s")] double Wave => Frequency * Gap + Omega * Gap;
        [Constraint] bool Mild => Math.Exp(Acidity) <= 9 && Batch <= Capacity;
        [Unit("mm")] double Leaning => Span * Math.Sin(Tilt * Math.PI / 180) + Span * Math.Cos(double.DegreesToRadians(Tilt));
        [Constraint] double Fitted => 0.3 + 0.12 * Math.Log(Span) + Math.Exp(-0.1 * Hot) + Math.Pow(Span, 1.852) + 20 * Math.Log10(Gap);
        [Constraint] double Strain => Math.Log(Span) - Math.Log(Widths[0]);
        [Constraint] double[] Mixed => [Span - 3, Preload - 2];
        [Constraint] bool Slope => Span / Gap <= 4 && Span <= 4 * Gap && Span <= Gap / 0.25;
        [Unit("m")] double InPlace() { var x = Span; if (Plain > 0) x /= 1000; return x; }
        [Unit("m")] double Replaced() { var x = Span; x = Gap; return x; }
        [Unit("mm")] double State() { var y = new double[2]; y[0] = Gap; y[1] = Span; return y[1]; }
        [Unit("mm³")] double Product() { var p = Span; for (var i = 0; i < 2; i++) p *= Span; return p; }
        [Unit("m")] double Filled() { var a = Widths.ToArray(); Shrink(a); return a[0]; }
        static void Shrink(double[] a) => a[0] /= 1000;
        double Pick(int i) { if (i == 0) return Span; return Preload; }
        double Picked => Pick(1) + Preload;
        [Unit("m")] double Out { get; set; }
        [Simulation] void Run() { Out = Span; Out /= 1000; }
        double Forever(double x) => Forever(x * x) + x; double Used => Forever(1);
        }
        """));

    [Theory]
    [InlineData("mm²", "mm^2", "mm2", "mm*mm", "mm**2", "mm^{2}")]
    [InlineData("N·m", "N*m", "N m", "Nm", "N-m", "N.m", "J")]
    [InlineData("W/(m K)", "W/m/K", "W/m·K", "W m⁻¹ K⁻¹", "W m-1 K-1", "W / (m*°C)")]
    [InlineData("µm", "μm", "um", "micron")]
    [InlineData("MPa", "N/mm²", "MN/m^2")]
    [InlineData("1", "-", "rad", "m/m")]
    [InlineData("k$/MWh", "$/kWh", "USD/(kW h)")]
    public void SpellingsOfOneUnit(params string[] spellings) =>
        Assert.All(spellings, text => Assert.True(UnitParser.Parse(text).Agrees(UnitParser.Parse(spellings[0]))));

    [Theory]
    [InlineData(
        "pH", "MT", "pK", "dT", "dH", "MH", "GT", "TL", "pt",
        "", " ", "p.u.", "dB", "$/piece", "m/", "(m", "m)", "m^", "m^.", "<script>", "10 m", "kg/m*s", "Nm³/h", "/", "m//s", "((((")]
    public void AnythingElseIsALabel(params string[] labels) => Assert.All(labels, label => Assert.Null(UnitParser.Parse(label)));

    [Fact]
    public void NoTextMakesTheParserThrow()
    {
        const string Letters = "mkgNs1230 /()^*-.·²{}°$";
        var random = new Random(1);
        var texts = Enumerable.Range(0, 20_000).Select(_ => new string(random.GetItems<char>(Letters, random.Next(9))));

        Assert.InRange(texts.Count(text => UnitParser.Parse(text) is not null), 100, 10_000);
    }

    /// <summary>Every change counts as one that makes a formula inconsistent, even where only a literal's hidden unit shows it.</summary>
    [Fact]
    public async Task MostSlipsInTheSamplesAreCaught()
    {
        string[] others = ["mm", "m", "ft", "cm²", "in²", "m³", "N", "kN", "kg", "MPa", "ksi", "s"];
        var random = new Random(21);
        var slips = new List<(bool IsUnit, bool IsCaught)>();
        foreach (var name in new[] { "PressureVessel", "SpeedReducer", "Spring", "ThreeBarTruss", "WeldedBeam" })
        {
            var source = Editor.Sample(name);
            Assert.False(await Warns(source));
            foreach (var place in UnitOrExponent().Matches(source).Cast<Match>())
            {
                var (isUnit, text) = (
                    place.Groups["unit"].Success,
                    place.Groups["unit"].Success ? place.Groups["unit"] : place.Groups["power"]);
                var choices = isUnit ? others.Where(other => other != text.Value).ToArray() : [$"{text.Value} + 1", $"{text.Value} - 1"];
                var slip = choices[random.Next(choices.Length)];
                slips.Add((isUnit, await Warns(source.Remove(text.Index, text.Length).Insert(text.Index, slip))));
                output.WriteLine(slips[^1].IsCaught ? "" : $"Missed in {name}: {place.Value} to {slip}");
            }
        }

        foreach (var kind in slips.GroupBy(slip => slip.IsUnit ? "units" : "exponents"))
        {
            output.WriteLine($"Caught {kind.Count(slip => slip.IsCaught)} of {kind.Count()} {kind.Key}.");
        }

        Assert.InRange(slips.Count(slip => slip.IsCaught), 0.7 * slips.Count, slips.Count);
    }

    private static async Task<bool> Warns(string source) =>
        !(await Harness.Parse(source).WithAnalyzers([new UnitAnalyzer()]).GetAnalyzerDiagnosticsAsync()).IsEmpty;

    [GeneratedRegex("""Unit(?: = |\()"(?<unit>[^"]+)"|Math\.Pow\([^(),]+, (?<power>\d)\)""")]
    private static partial Regex UnitOrExponent();
}
