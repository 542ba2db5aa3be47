using DslOpt;
using static System.Math;

namespace Quality.Problems;

/// <summary>
/// The ten-bar truss with 42 stock sections, of Rajeev and Krishnamoorthy, "Discrete optimization of structures using genetic algorithms".
/// </summary>
[Problem]
internal sealed partial class TenBarTruss
{
    private const double Modulus = 1e4; // ksi
    private static readonly (double X, double Y)[] Nodes = [(720, 360), (720, 0), (360, 360), (360, 0), (0, 360), (0, 0)];
    private static readonly (int From, int To)[] Bars = [(4, 2), (2, 0), (5, 3), (3, 1), (3, 2), (1, 0), (4, 3), (5, 2), (2, 1), (3, 0)];
    private static readonly double[] Lengths =
        [.. Bars.Select(bar => double.Hypot(Nodes[bar.To].X - Nodes[bar.From].X, Nodes[bar.To].Y - Nodes[bar.From].Y))];

    /// <summary>Each bar's lengthening per unit of each of the eight free displacements.</summary>
    private static readonly double[][] Stretch = [.. Bars.Select((bar, b) => Enumerable.Range(0, 8).Select(k =>
        ((k / 2 == bar.To ? 1 : 0) - (k / 2 == bar.From ? 1 : 0))
            * (k % 2 == 0 ? Nodes[bar.To].X - Nodes[bar.From].X : Nodes[bar.To].Y - Nodes[bar.From].Y) / Lengths[b])
            .ToArray())];

    [Variable(Count = 10, Values =
    [
        1.62, 1.8, 1.99, 2.13, 2.38, 2.62, 2.63, 2.88, 2.93, 3.09, 3.13, 3.38, 3.47, 3.55, 3.63, 3.84, 3.87, 3.88, 4.18, 4.22, 4.49,
        4.59, 4.8, 4.97, 5.12, 5.74, 7.22, 7.97, 11.5, 13.5, 13.9, 14.2, 15.5, 16, 16.9, 18.8, 19.9, 22, 22.9, 26.5, 30, 33.5,
    ])]
    public double[] Areas { get; set; } = [];

    [Objective] public double Weight => 0.1 * Enumerable.Range(0, 10).Sum(b => Areas[b] * Lengths[b]);

    /// <summary>Eight displacements over 2 in, then ten stresses over 25 ksi.</summary>
    [Constraint(AtLeast = -1, AtMost = 1)]
    public double[] Responses()
    {
        var stiffness = new double[8, 8];
        double[] moves = [0, 0, 0, -100, 0, 0, 0, -100];
        for (var entry = 0; entry < 640; entry++)
        {
            var (b, i, k) = (entry / 64, entry / 8 % 8, entry % 8);
            stiffness[i, k] += Modulus * Areas[b] / Lengths[b] * Stretch[b][i] * Stretch[b][k];
        }

        for (var pivot = 0; pivot < 8; pivot++)
        {
            for (var i = 0; i < 8; i++)
            {
                var factor = i == pivot ? 0 : stiffness[i, pivot] / stiffness[pivot, pivot];
                moves[i] -= factor * moves[pivot];
                for (var k = pivot; k < 8; k++)
                {
                    stiffness[i, k] -= factor * stiffness[pivot, k];
                }
            }
        }

        var responses = new double[18];
        for (var k = 0; k < 8; k++)
        {
            responses[k] = moves[k] / stiffness[k, k] / 2;
            for (var b = 0; b < 10; b++)
            {
                responses[8 + b] += Modulus / Lengths[b] * Stretch[b][k] * 2 * responses[k] / 25;
            }
        }

        return responses;
    }
}

/// <summary>
/// The planetary gear train in Kumar et al.: six tooth counts, a number of planets and two modules. Its best value comes from
/// enumeration, as with 40, 21, 14, 19, 17 and 69 teeth, five planets, and modules 2.5 and 2.75. The one often quoted is 0.525769.
/// </summary>
[Problem]
internal sealed partial class PlanetaryGears
{
    [Variable(17, 96)] public int N1 { get; set; }
    [Variable(14, 54)] public int N2 { get; set; }
    [Variable(14, 51)] public int N3 { get; set; }
    [Variable(17, 46)] public int N4 { get; set; }
    [Variable(14, 51)] public int N5 { get; set; }
    [Variable(48, 124)] public int N6 { get; set; }
    [Variable(3, 5)] public int Planets { get; set; }
    [Variable(Values = [1.75, 2, 2.25, 2.5, 2.75, 3])] public double M1 { get; set; }
    [Variable(Values = [1.75, 2, 2.25, 2.5, 2.75, 3])] public double M3 { get; set; }

    private double Spread => Sin(PI / Planets);

    private double Beta => Acos(Clamp((Pow(N6 - N3, 2) + Pow(N4 + N5, 2) - Pow(N3 + N5, 2)) / (2.0 * (N6 - N3) * (N4 + N5)), -1, 1));

    [Objective]
    public double RatioError => Max(
        Abs((double)N6 / N4 - 3.11),
        Max(Abs((double)N6 * (N1 * N3 + N2 * N4) / (N1 * N3 * (N6 - N4)) - 1.84), Abs(3.11 - (double)N2 * N6 / (N1 * N3))));

    [Constraint(AtMost = 220)]
    public double[] Diameters =>
        [M3 * (N6 + 2.5), M1 * (N1 + N2) + M1 * (N2 + 2), M3 * (N4 + N5) + M3 * (N5 + 2)];
    [Constraint] public bool Centres => Abs(M1 * (N1 + N2) - M3 * (N6 - N3)) <= M1 + M3;
    [Constraint] public bool Clear => (N1 + N2) * Spread >= N2 + 2.5 && (N6 - N3) * Spread >= N3 + 2.5 && (N4 + N5) * Spread >= N5 + 2.5;
    [Constraint]
    public bool Apart =>
        Pow(N6 - N3, 2) + Pow(N4 + N5, 2) - 2 * (N6 - N3) * (N4 + N5) * Cos(2 * PI / Planets - Beta) >= Pow(N3 + N5 + 2.5, 2);
    [Constraint] public bool Ring => N6 >= 2 * N3 + N4 + 5 && N6 >= N4 + 2 * N5 + 5;
    [Constraint] public bool Assembles => (N6 - N4) % Planets == 0;
}

/// <summary>
/// Thanedar and Vanderplaats, "Survey of discrete variable optimization for structural design": a cantilever of five steps.
/// Its best value comes from enumerating the stock sizes, with SciPy's SLSQP on the rest. The design that is often quoted,
/// at 63,893, deflects by 2.747.
/// </summary>
[Problem]
internal sealed partial class SteppedCantilever
{
    [Variable(1, 5)] public int FirstWidth { get; set; }
    [Variable(30, 65)] public int FirstHeight { get; set; }
    [Variable(Values = [2.4, 2.6, 2.8, 3.1], Count = 2)] public double[] StockWidths { get; set; } = [];
    [Variable(Values = [45, 50, 55, 60], Count = 2)] public double[] StockHeights { get; set; } = [];
    [Variable(1, 5, Count = 2)] public double[] FreeWidths { get; set; } = [];
    [Variable(30, 65, Count = 2)] public double[] FreeHeights { get; set; } = [];

    private double[] B => [FirstWidth, .. StockWidths, .. FreeWidths];

    private double[] H => [FirstHeight, .. StockHeights, .. FreeHeights];

    [Objective] public double Volume => 100 * Enumerable.Range(0, 5).Sum(i => B[i] * H[i]);
    [Constraint(AtMost = 14_000)]
    public double[] Stress =>
        [.. Enumerable.Range(0, 5).Select(i => 6 * 50_000 * 100.0 * (5 - i) / (B[i] * H[i] * H[i]))];
    [Constraint(AtMost = 20)] public double[] Aspect => [.. Enumerable.Range(0, 5).Select(i => H[i] / B[i])];

    [Constraint(AtMost = 2.7)]
    public double Deflection =>
        50_000 * 1e6 / (3 * 2e7) * Enumerable.Range(0, 5).Sum(i => (Pow(5 - i, 3) - Pow(4 - i, 3)) * 12 / (B[i] * Pow(H[i], 3)));
}

/// <summary>
/// Siddall's hydrostatic thrust bearing, in the form of Coello, "Treating constraints as objectives for
/// single-objective evolutionary optimization".
/// </summary>
[Problem]
internal sealed partial class ThrustBearing
{
    [Variable(1, 16)] public double Radius { get; set; }
    [Variable(1, 16)] public double Recess { get; set; }
    [Variable(1e-6, 16e-6)] public double Viscosity { get; set; }
    [Variable(1, 16)] public double Flow { get; set; }

    private double Warming => 2 * (Pow(10, (Log10(Log10(8.122e6 * Viscosity + 0.8)) - 10.04) / -3.55) - 560);

    private double Friction => 9336 * Flow * 0.0307 * 0.5 * Warming;

    private double Film => Pow(2 * PI * 750 / 60, 2) * 2 * PI * Viscosity / Friction * (Pow(Radius, 4) - Pow(Recess, 4)) / 4;

    private double Pressure => 6 * Viscosity * Flow / (PI * Pow(Film, 3)) * Log(Radius / Recess);

    private double Load => PI * Pressure / 2 * (Radius * Radius - Recess * Recess) / Log(Radius / Recess);

    [Objective] public double PowerLoss => (Flow * Pressure / 0.7 + Friction) / 12;
    [Constraint] public bool Carries => Load >= 101_000 && Pressure <= 1000 && Warming <= 50 && Film >= 0.001 && Radius >= Recess;
    [Constraint] public bool Laminar => 0.0307 / (386.4 * Pressure) * Pow(Flow / (2 * PI * Radius * Film), 2) <= 0.001;
    [Constraint] public bool Contact => Load / (PI * (Radius * Radius - Recess * Recess)) <= 5000;
}
