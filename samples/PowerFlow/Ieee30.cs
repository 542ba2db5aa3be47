using System.Numerics;

namespace PowerFlow;

/// <summary>A line or transformer. Impedances are per unit, the charging is that of each end, and the rating is in MVA.</summary>
public sealed record Branch(int From, int To, double R, double X, double Charging, double Rating)
{
    public Complex Admittance { get; } = 1 / new Complex(R, X);
}

/// <summary>Limits in MW and MVAr. Making P MW costs Linear·P + Quadratic·P² dollars an hour.</summary>
public sealed record Generator(
    int Bus, double MinPower, double MaxPower, double MinReactive, double MaxReactive, double Linear, double Quadratic);

/// <summary>
/// The IEEE 30-bus system of O. Alsac and B. Stott, "Optimal load flow with steady-state security" (1974), as tabulated in the
/// IEEE PES Power Grid Library (case30_as, © IEEE, CC BY 4.0). Changes: the charging is taken per end, the two fixed shunts are
/// left out, all six generator buses hold their voltage, and four branches have taps. Buses and branches count from 1.
/// </summary>
public static class Ieee30
{
    public const int Buses = 30;
    public const double BaseMva = 100;

    /// <summary>MW and MVAr at each bus.</summary>
    public static readonly Complex[] Loads =
    [
        new(0, 0), new(21.7, 12.7), new(2.4, 1.2), new(7.6, 1.6), new(94.2, 19), new(0, 0),
        new(22.8, 10.9), new(30, 30), new(0, 0), new(5.8, 2), new(0, 0), new(11.2, 7.5),
        new(0, 0), new(6.2, 1.6), new(8.2, 2.5), new(3.5, 1.8), new(9, 5.8), new(3.2, 0.9),
        new(9.5, 3.4), new(2.2, 0.7), new(17.5, 11.2), new(0, 0), new(3.2, 1.6), new(8.7, 6.7),
        new(0, 0), new(3.5, 2.3), new(0, 0), new(0, 0), new(2.4, 0.9), new(10.6, 1.9),
    ];

    public static readonly Branch[] Branches =
    [
        new(1, 2, 0.0192, 0.0575, 0.0264, 130), new(1, 3, 0.0452, 0.1852, 0.0204, 130),
        new(2, 4, 0.0570, 0.1737, 0.0184, 65), new(3, 4, 0.0132, 0.0379, 0.0042, 130),
        new(2, 5, 0.0472, 0.1983, 0.0209, 130), new(2, 6, 0.0581, 0.1763, 0.0187, 65),
        new(4, 6, 0.0119, 0.0414, 0.0045, 90), new(5, 7, 0.0460, 0.1160, 0.0102, 70),
        new(6, 7, 0.0267, 0.0820, 0.0085, 130), new(6, 8, 0.0120, 0.0420, 0.0045, 32),
        new(6, 9, 0.0000, 0.2080, 0, 65), new(6, 10, 0.0000, 0.5560, 0, 32),
        new(9, 11, 0.0000, 0.2080, 0, 65), new(9, 10, 0.0000, 0.1100, 0, 65),
        new(4, 12, 0.0000, 0.2560, 0, 65), new(12, 13, 0.0000, 0.1400, 0, 65),
        new(12, 14, 0.1231, 0.2559, 0, 32), new(12, 15, 0.0662, 0.1304, 0, 32),
        new(12, 16, 0.0945, 0.1987, 0, 32), new(14, 15, 0.2210, 0.1997, 0, 16),
        new(16, 17, 0.0824, 0.1932, 0, 16), new(15, 18, 0.1070, 0.2185, 0, 16),
        new(18, 19, 0.0639, 0.1292, 0, 16), new(19, 20, 0.0340, 0.0680, 0, 32),
        new(10, 20, 0.0936, 0.2090, 0, 32), new(10, 17, 0.0324, 0.0845, 0, 32),
        new(10, 21, 0.0348, 0.0749, 0, 32), new(10, 22, 0.0727, 0.1499, 0, 32),
        new(21, 22, 0.0116, 0.0236, 0, 32), new(15, 23, 0.1000, 0.2020, 0, 16),
        new(22, 24, 0.1150, 0.1790, 0, 16), new(23, 24, 0.1320, 0.2700, 0, 16),
        new(24, 25, 0.1885, 0.3292, 0, 16), new(25, 26, 0.2544, 0.3800, 0, 16),
        new(25, 27, 0.1093, 0.2087, 0, 16), new(28, 27, 0.0000, 0.3960, 0, 65),
        new(27, 29, 0.2198, 0.4153, 0, 16), new(27, 30, 0.3202, 0.6027, 0, 16),
        new(29, 30, 0.2399, 0.4533, 0, 16), new(8, 28, 0.0636, 0.2000, 0.0214, 32),
        new(6, 28, 0.0169, 0.0599, 0.0065, 32),
    ];

    /// <summary>The first is the slack generator, which makes up the balance.</summary>
    public static readonly Generator[] Generators =
    [
        new(1, 50, 200, -20, 250, 2, 0.00375),
        new(2, 20, 80, -20, 100, 1.75, 0.0175),
        new(5, 15, 50, -15, 80, 1, 0.0625),
        new(8, 10, 35, -15, 60, 3.25, 0.00834),
        new(11, 10, 30, -10, 50, 3, 0.025),
        new(13, 12, 40, -15, 60, 3, 0.025),
    ];

    /// <summary>Each has its tap at the "from" end.</summary>
    public static readonly int[] TappedBranches = [11, 12, 15, 36];

    public static readonly int[] CompensatedBuses = [10, 12, 15, 17, 20, 21, 23, 24, 29];

    public static readonly int[] LoadBuses = [.. Enumerable.Range(1, Buses).Except(Generators.Select(generator => generator.Bus))];
}
