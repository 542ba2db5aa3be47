using System.Globalization;
using DslOpt;
using static System.Math;

namespace Quality;

/// <summary>A file of the nonlinear regressions in NIST's Statistical Reference Datasets.</summary>
internal sealed record CertifiedFit(string Name, double[][] Table, double SumOfSquares, double[][] Rows)
{
    private const int HeaderLines = 60;

    private static readonly Dictionary<string, Curve> Curves = new()
    {
        ["Bennett5"] = (b, x) => b[0] * Pow(b[1] + x[1], -1 / b[2]),
        ["BoxBOD"] = Saturation,
        ["Chwirut1"] = Chwirut,
        ["Chwirut2"] = Chwirut,
        ["DanWood"] = (b, x) => b[0] * Pow(x[1], b[1]),
        ["ENSO"] = (b, x) => b[0] + Wave(b[1], b[2], x[1] / 12) + Wave(b[4], b[5], x[1] / b[3]) + Wave(b[7], b[8], x[1] / b[6]),
        ["Eckerle4"] = (b, x) => b[0] / b[1] * Exp(-0.5 * Pow((x[1] - b[2]) / b[1], 2)),
        ["Gauss1"] = TwoPeaks,
        ["Gauss2"] = TwoPeaks,
        ["Gauss3"] = TwoPeaks,
        ["Hahn1"] = Cubics,
        ["Kirby2"] = (b, x) => (b[0] + (x[1] * (b[1] + (x[1] * b[2])))) / (1 + (x[1] * (b[3] + (x[1] * b[4])))),
        ["Lanczos1"] = ThreeDecays,
        ["Lanczos2"] = ThreeDecays,
        ["Lanczos3"] = ThreeDecays,
        ["MGH09"] = (b, x) => b[0] * x[1] * (x[1] + b[1]) / ((x[1] * (x[1] + b[2])) + b[3]),
        ["MGH10"] = (b, x) => b[0] * Exp(b[1] / (x[1] + b[2])),
        ["MGH17"] = (b, x) => b[0] + (b[1] * Exp(-x[1] * b[3])) + (b[2] * Exp(-x[1] * b[4])),
        ["Misra1a"] = Saturation,
        ["Misra1b"] = (b, x) => b[0] * (1 - Pow(1 + (b[1] * x[1] / 2), -2)),
        ["Misra1c"] = (b, x) => b[0] * (1 - Pow(1 + (2 * b[1] * x[1]), -0.5)),
        ["Misra1d"] = (b, x) => b[0] * b[1] * x[1] / (1 + (b[1] * x[1])),
        ["Nelson"] = (b, x) => b[0] - (b[1] * x[1] * Exp(-b[2] * x[2])),
        ["Rat42"] = (b, x) => b[0] / (1 + Exp(b[1] - (b[2] * x[1]))),
        ["Rat43"] = (b, x) => b[0] / Pow(1 + Exp(b[1] - (b[2] * x[1])), 1 / b[3]),
        ["Roszman1"] = (b, x) => b[0] - (b[1] * x[1]) - (Atan(b[2] / (x[1] - b[3])) / PI),
        ["Thurber"] = Cubics,
    };

    public double[] FarStart => Column(0);

    public double[] NearStart => Column(1);

    public double[] StandardErrors => Column(3);

    /// <summary>The certified sum to six digits. That of Lanczos1 is rounding, which doubles know to two.</summary>
    public double Target => (SumOfSquares * (1 + 1e-6)) + 1e-26;

    public Curve Model => Curves[Name];

    public static List<CertifiedFit> In(string folder) => [.. Curves.Keys.Select(name => Read(name, Path.Combine(folder, name + ".dat")))];

    private static CertifiedFit Read(string name, string path)
    {
        var lines = File.ReadAllLines(path);
        var parameters = lines.Where(line => line.TrimStart() is ['b', >= '1' and <= '9', ' ', '=', ..]);
        double[][] table = [.. parameters.Select(line => Numbers(line.Split('=')[1]))];
        var sum = Numbers(Array.Find(lines, line => line.StartsWith("Residual Sum", StringComparison.Ordinal))!.Split(':')[1])[0];
        double[][] rows = [.. lines.Skip(HeaderLines).Select(Numbers).Where(row => row.Length > 0)];

        // Nelson's model is one of the logarithm.
        return new(name, table, sum, name == "Nelson" ? [.. rows.Select(row => (double[])[Log(row[0]), .. row[1..]])] : rows);
    }

    private static double[] Numbers(string text) =>
        [.. text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    private static double Saturation(double[] b, double[] x) => b[0] * (1 - Exp(-b[1] * x[1]));

    private static double Chwirut(double[] b, double[] x) => Exp(-b[0] * x[1]) / (b[1] + (b[2] * x[1]));

    private static double Wave(double cosine, double sine, double turns) => (cosine * Cos(Tau * turns)) + (sine * Sin(Tau * turns));

    private static double TwoPeaks(double[] b, double[] x) =>
        (b[0] * Exp(-b[1] * x[1])) + (b[2] * Exp(-Pow((x[1] - b[3]) / b[4], 2))) + (b[5] * Exp(-Pow((x[1] - b[6]) / b[7], 2)));

    private static double ThreeDecays(double[] b, double[] x) =>
        (b[0] * Exp(-b[1] * x[1])) + (b[2] * Exp(-b[3] * x[1])) + (b[4] * Exp(-b[5] * x[1]));

    private static double Cubics(double[] b, double[] x) =>
        (b[0] + (x[1] * (b[1] + (x[1] * (b[2] + (x[1] * b[3])))))) / (1 + (x[1] * (b[4] + (x[1] * (b[5] + (x[1] * b[6]))))));

    private double[] Column(int column) => Array.ConvertAll(Table, row => row[column]);
}

/// <summary>A model's value at a row, whose first entry is the measurement.</summary>
internal delegate double Curve(double[] parameters, double[] row);

[Problem]
internal sealed partial class CurveFit(Curve curve, double[][] rows)
{
    [Variable(double.NegativeInfinity, double.PositiveInfinity)] public double[] B { get; set; } = [];

    [Residuals] public IEnumerable<double> Errors => rows.Select(row => curve(B, row) - row[0]);
}

[Problem]
internal sealed partial class WrittenCurveFit(Curve curve, double[][] rows)
{
    [Variable(double.NegativeInfinity, double.PositiveInfinity)] public double[] B { get; set; } = [];

    [Objective] public double Error => rows.Sum(row => Pow(curve(B, row) - row[0], 2));
}
