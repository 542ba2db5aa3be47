namespace DslOpt.Suites.Classics;

/// <summary>A function's facts. The box has one interval for all variables, or one for each.</summary>
internal sealed record Entry(string Id, string Title, Func<Shiftable> Create, params (double Min, double Max)[] Box)
{
    public int? Dimension { get; init; }

    public double Minimum { get; init; }

    public double MinimumPerVariable { get; init; }

    public bool MovesWithItsBox => Dimension is not null || MinimumPerVariable != 0;
}

internal static class Catalogue
{
    public static readonly Entry[] Entries =
    [
        new("F1", "Sphere", () => new Sphere(), (-100, 100)),
        new("F2", "Schwefel 2.22", () => new Schwefel222(), (-10, 10)),
        new("F3", "Schwefel 1.2", () => new Schwefel12(), (-100, 100)),
        new("F4", "Schwefel 2.21", () => new Schwefel221(), (-100, 100)),
        new("F5", "Rosenbrock", () => new Rosenbrock(), (-30, 30)),
        new("F6", "Step", () => new Steps(), (-100, 100)),
        new("F7", "Noisy quartic", () => new NoisyQuartic(), (-1.28, 1.28)),
        new("F8", "Schwefel 2.26", () => new Schwefel226(), (-500, 500)) { MinimumPerVariable = -418.9828872724338 },
        new("F9", "Rastrigin", () => new Rastrigin(), (-5.12, 5.12)),
        new("F10", "Ackley", () => new Ackley(), (-32, 32)),
        new("F11", "Griewank", () => new Griewank(), (-600, 600)),
        new("F12", "Penalized 1", () => new Penalized1(), (-50, 50)),
        new("F13", "Penalized 2", () => new Penalized2(), (-50, 50)),
        new("F14", "Foxholes", () => new Foxholes(), (-65.536, 65.536)) { Dimension = 2, Minimum = 0.998003837794450 },
        new("F15", "Kowalik", () => new Kowalik(), (-5, 5)) { Dimension = 4, Minimum = 0.000307485987805607 },
        new("F16", "Six-hump camel", () => new SixHumpCamel(), (-5, 5)) { Dimension = 2, Minimum = -1.03162845348988 },
        new("F17", "Branin", () => new Branin(), (-5, 10), (0, 15)) { Dimension = 2, Minimum = 0.397887357729738 },
        new("F18", "Goldstein-Price", () => new GoldsteinPrice(), (-2, 2)) { Dimension = 2, Minimum = 3 },
        new("F19", "Hartman 3", Hartman.Three, (0, 1)) { Dimension = 3, Minimum = -3.86278214782076 },
        new("F20", "Hartman 6", Hartman.Six, (0, 1)) { Dimension = 6, Minimum = -3.32236801141552 },
        new("F21", "Shekel 5", () => new Shekel { Wells = 5 }, (0, 10)) { Dimension = 4, Minimum = -10.1531996790582 },
        new("F22", "Shekel 7", () => new Shekel { Wells = 7 }, (0, 10)) { Dimension = 4, Minimum = -10.4029405668187 },
        new("F23", "Shekel 10", () => new Shekel { Wells = 10 }, (0, 10)) { Dimension = 4, Minimum = -10.5364098166920 },
        new("M1", "Sphere", () => new Sphere(), (-5.12, 5.12)),
        new("M2", "Schwefel 2.22", () => new Schwefel222(), (-10, 10)),
        new("M3", "Schwefel 1.2", () => new Schwefel12(), (-100, 100)),
        new("M4", "Rosenbrock", () => new Rosenbrock(), (-30, 30)),
        new("M5", "Ackley", () => new Ackley(), (-32, 32)),
        new("M6", "Griewank", () => new Griewank(), (-600, 600)),
        new("M7", "Sum of squares", () => new SumOfSquares(), (-10, 10)),
        new("M8", "Dixon-Price", () => new DixonPrice(), (-10, 10)),
        new("M9", "Bent cigar", () => new BentCigar(), (-100, 100)),
        new("M10", "Different powers", () => new DifferentPowers(), (-1, 1)),
        new("M11", "Holzman", () => new Holzman(), (-10, 10)),
        new("M12", "Hyperellipsoid", () => new Hyperellipsoid(), (-5.12, 5.12)),
    ];

    public static Entry? Find(string? id) => Array.Find(Entries, entry => entry.Id.Equals(id?.Trim(), StringComparison.OrdinalIgnoreCase));
}
