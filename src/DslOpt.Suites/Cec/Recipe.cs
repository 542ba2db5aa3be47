using static DslOpt.Suites.Cec.Basis;

namespace DslOpt.Suites.Cec;

internal enum Basis
{
    BentCigar, Discus, Elliptic, Zakharov, Rosenbrock, Rastrigin, Levy, Schwefel, Ackley, Weierstrass,
    Griewank, Katsuura, HappyCat, HGBat, GriewankRosenbrock, SchafferF6, SchafferF7, Lunacek,
}

/// <summary>A basic function on some tenths of the variables.</summary>
internal readonly record struct Share(Basis Basis, int Tenths);

/// <summary>One shifted and rotated term: a basic function, or a hybrid of several. In a composition it has a σ and a λ.</summary>
internal sealed record Ingredient(Share[] Shares, double Sigma = 0, double Lambda = 1)
{
    public bool IsHybrid => Shares.Length > 1;
}

/// <summary>The data of one ingredient: its shift, its matrix row by row, and a hybrid's permutation, counted from 0.</summary>
internal sealed record Placement(double[] Shift, double[][]? Matrix, int[]? Order);

/// <summary>What a function is made of.</summary>
internal sealed record Recipe(int Number, params Ingredient[] Ingredients)
{
    public bool IsComposition => Ingredients.Length > 1;

    public bool IsShuffled => Ingredients[0].IsHybrid;

    /// <summary>The organisers' program rotates F6 and then uses the vector from before.</summary>
    public bool IsRotated => Number != 6;

    public static Recipe? Of(int number) => number switch
    {
        1 => new(number, Whole(BentCigar)),
        3 => new(number, Whole(Zakharov)),
        4 => new(number, Whole(Rosenbrock)),
        5 or 8 => new(number, Whole(Rastrigin)),
        6 => new(number, Whole(SchafferF7)),
        7 => new(number, Whole(Lunacek)),
        9 => new(number, Whole(Levy)),
        10 => new(number, Whole(Schwefel)),
        >= 11 and <= 20 => new(number, Hybrid(number)),
        21 => new(number, Whole(Rosenbrock, 10), Whole(Elliptic, 20, 1e-6), Whole(Rastrigin, 30)),
        22 => new(number, Whole(Rastrigin, 10), Whole(Griewank, 20, 10), Whole(Schwefel, 30)),
        23 => new(number, Whole(Rosenbrock, 10), Whole(Ackley, 20, 10), Whole(Schwefel, 30), Whole(Rastrigin, 40)),
        24 => new(number, Whole(Ackley, 10, 10), Whole(Elliptic, 20, 1e-6), Whole(Griewank, 30, 10), Whole(Rastrigin, 40)),
        25 =>
            new(
                number,
                Whole(Rastrigin, 10, 10),
                Whole(HappyCat, 20),
                Whole(Ackley, 30, 10),
                Whole(Discus, 40, 1e-6),
                Whole(Rosenbrock, 50)),
        26 =>
            new(
                number,
                Whole(SchafferF6, 10, 5e-4),
                Whole(Schwefel, 20),
                Whole(Griewank, 20, 10),
                Whole(Rosenbrock, 30),
                Whole(Rastrigin, 40, 10)),
        27 =>
            new(
                number,
                Whole(HGBat, 10, 10),
                Whole(Rastrigin, 20, 10),
                Whole(Schwefel, 30, 2.5),
                Whole(BentCigar, 40, 1e-26),
                Whole(Elliptic, 50, 1e-6),
                Whole(SchafferF6, 60, 5e-4)),
        28 =>
            new(
                number,
                Whole(Ackley, 10, 10),
                Whole(Griewank, 20, 10),
                Whole(Discus, 30, 1e-6),
                Whole(Rosenbrock, 40),
                Whole(HappyCat, 50),
                Whole(SchafferF6, 60, 5e-4)),
        29 => new(number, Hybrid(15, 10), Hybrid(16, 30), Hybrid(17, 50)),
        30 => new(number, Hybrid(15, 10), Hybrid(18, 30), Hybrid(19, 50)),
        _ => null,
    };

    /// <summary>What a basic function's input is multiplied by, to bring [−100, 100] to its own range.</summary>
    public static double ScaleOf(Basis basis) => basis switch
    {
        Rosenbrock => 2.048 / 100,
        Rastrigin => 5.12 / 100,
        Schwefel => 10,
        Weierstrass => 0.5 / 100,
        Griewank => 6,
        Katsuura or HappyCat or HGBat or GriewankRosenbrock => 5.0 / 100,
        Lunacek => 0.2,
        _ => 1,
    };

    private static Ingredient Whole(Basis basis, double sigma = 0, double lambda = 1) => new([new(basis, 10)], sigma, lambda);

    private static Ingredient Hybrid(int number, double sigma = 0) => new(
        number switch
        {
            11 => [new(Zakharov, 2), new(Rosenbrock, 4), new(Rastrigin, 4)],
            12 => [new(Elliptic, 3), new(Schwefel, 3), new(BentCigar, 4)],
            13 => [new(BentCigar, 3), new(Rosenbrock, 3), new(Lunacek, 4)],
            14 => [new(Elliptic, 2), new(Ackley, 2), new(SchafferF7, 2), new(Rastrigin, 4)],
            15 => [new(BentCigar, 2), new(HGBat, 2), new(Rastrigin, 3), new(Rosenbrock, 3)],
            16 => [new(SchafferF6, 2), new(HGBat, 2), new(Rosenbrock, 3), new(Schwefel, 3)],
            17 => [new(Katsuura, 1), new(Ackley, 2), new(GriewankRosenbrock, 2), new(Schwefel, 2), new(Rastrigin, 3)],
            18 => [new(Elliptic, 2), new(Ackley, 2), new(Rastrigin, 2), new(HGBat, 2), new(Discus, 2)],
            19 => [new(BentCigar, 2), new(Rastrigin, 2), new(GriewankRosenbrock, 2), new(Weierstrass, 2), new(SchafferF6, 2)],
            _ => [new(HGBat, 1), new(Katsuura, 1), new(Ackley, 2), new(Rastrigin, 2), new(Schwefel, 2), new(SchafferF7, 2)],
        },
        sigma);
}
