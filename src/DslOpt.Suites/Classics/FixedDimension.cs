namespace DslOpt.Suites.Classics;

[Problem]
internal sealed partial class Foxholes : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            var sum = 1.0 / 500;
            for (var i = 0; i < 25; i++)
            {
                sum += 1 / (i + 1 + Sixth(Z(0) + 32 - (16 * (i % 5))) + Sixth(Z(1) + 32 - (16 * Math.Floor(i / 5.0))));
            }

            return 1 / sum;
        }
    }

    private static double Sixth(double value) => Square(value * value * value);
}

[Problem]
internal sealed partial class Kowalik : Shiftable
{
    private static readonly double[] Observed = [0.1957, 0.1947, 0.1735, 0.1600, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246];
    private static readonly double[] InverseRates = [0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16];

    [Objective]
    public override double Value
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < 11; i++)
            {
                var b = 1 / InverseRates[i];
                sum += Square(Observed[i] - (Z(0) * ((b * b) + (b * Z(1))) / ((b * b) + (b * Z(2)) + Z(3))));
            }

            return sum;
        }
    }
}

[Problem]
internal sealed partial class SixHumpCamel : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            double x = Z(0), y = Z(1);
            return (4 * x * x) - (2.1 * Square(x * x)) + (Square(x * x * x) / 3) + (x * y) - (4 * y * y) + (4 * Square(y * y));
        }
    }
}

[Problem]
internal sealed partial class Branin : Shiftable
{
    [Objective]
    public override double Value =>
        Square(Z(1) - (5.1 * Square(Z(0) / (2 * Math.PI))) + (5 * Z(0) / Math.PI) - 6) + (10 * (1 - (1 / (8 * Math.PI))) * Math.Cos(Z(0)))
            + 10;
}

[Problem]
internal sealed partial class GoldsteinPrice : Shiftable
{
    [Objective]
    public override double Value
    {
        get
        {
            double x = Z(0), y = Z(1);
            return (1 + (Square(x + y + 1) * (19 - (14 * x) + (3 * x * x) - (14 * y) + (6 * x * y) + (3 * y * y))))
                * (30 + (Square((2 * x) - (3 * y)) * (18 - (32 * x) + (12 * x * x) + (48 * y) - (36 * x * y) + (27 * y * y))));
        }
    }
}

[Problem]
internal sealed partial class Hartman : Shiftable
{
    private static readonly double[] Depths = [1, 1.2, 3, 3.2];

    public required double[,] Steepness { get; init; }

    public required double[,] Centres { get; init; }

    [Objective]
    public override double Value
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < 4; i++)
            {
                var distance = 0.0;
                for (var j = 0; j < X.Length; j++)
                {
                    distance += Steepness[i, j] * Square(Z(j) - Centres[i, j]);
                }

                sum -= Depths[i] * Math.Exp(-distance);
            }

            return sum;
        }
    }

    public static Hartman Three() => new()
    {
        Steepness = new[,] { { 3, 10, 30 }, { 0.1, 10, 35 }, { 3, 10, 30 }, { 0.1, 10, 35 } },
        Centres = new[,]
        {
            { 0.3689, 0.1170, 0.2673 },
            { 0.4699, 0.4387, 0.7470 },
            { 0.1091, 0.8732, 0.5547 },
            { 0.03815, 0.5743, 0.8828 },
        },
    };

    public static Hartman Six() => new()
    {
        Steepness = new[,]
        {
            { 10, 3, 17, 3.5, 1.7, 8 },
            { 0.05, 10, 17, 0.1, 8, 14 },
            { 3, 3.5, 1.7, 10, 17, 8 },
            { 17, 8, 0.05, 10, 0.1, 14 },
        },
        Centres = new[,]
        {
            { 0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886 },
            { 0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991 },
            { 0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650 },
            { 0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381 },
        },
    };
}

[Problem]
internal sealed partial class Shekel : Shiftable
{
    private static readonly double[] Widths = [0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5];

    private static readonly double[,] Centres =
    {
        { 4, 4, 4, 4 }, { 1, 1, 1, 1 }, { 8, 8, 8, 8 }, { 6, 6, 6, 6 }, { 3, 7, 3, 7 },
        { 2, 9, 2, 9 }, { 5, 5, 3, 3 }, { 8, 1, 8, 1 }, { 6, 2, 6, 2 }, { 7, 3.6, 7, 3.6 },
    };

    public int Wells { get; init; }

    [Objective]
    public override double Value
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < Wells; i++)
            {
                var distance = 0.0;
                for (var j = 0; j < 4; j++)
                {
                    distance += Square(Z(j) - Centres[i, j]);
                }

                sum -= 1 / (distance + Widths[i]);
            }

            return sum;
        }
    }
}
