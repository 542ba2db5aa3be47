using DslOpt;
using static System.Math;

namespace Quality.Problems;

/// <summary>Kocis and Grossmann, "Global optimization of nonconvex MINLP problems in process synthesis".</summary>
[Problem]
internal sealed partial class ProcessSynthesis
{
    [Variable(0, 10, Count = 2)] public double[] X { get; set; } = [];
    [Variable(0, 1, Count = 3)] public int[] Y { get; set; } = [];

    [Objective] public double F => 2 * X[0] + 3 * X[1] + 1.5 * Y[0] + 2 * Y[1] - 0.5 * Y[2];
    [Constraint(EqualTo = 0)] public double[] H => [X[0] * X[0] + Y[0] - 1.25, Pow(X[1], 1.5) + 1.5 * Y[1] - 3];
    [Constraint] public bool G => X[0] + Y[0] <= 1.6 && 1.333 * X[1] + Y[1] <= 3 && Y[2] <= Y[0] + Y[1];
}

/// <summary>Floudas, "Nonlinear and Mixed-Integer Optimization".</summary>
[Problem]
internal sealed partial class FlowSheet
{
    [Variable(0.2, 1)] public double X { get; set; }
    [Variable(-2.22554, -1)] public double Z { get; set; }
    [Variable] public bool IsBuilt { get; set; }

    private double Y => IsBuilt ? 1 : 0;

    [Objective] public double F => -0.7 * Y + 5 * Pow(X - 0.5, 2) + 0.8;
    [Constraint] public double[] G => [-Exp(X - 0.2) - Z, Z + 1.1 * Y + 1, X - 1.2 * Y - 0.2];
}

/// <summary>Yuan et al., as given in Floudas et al., "Handbook of Test Problems in Local and Global Optimization".</summary>
[Problem]
internal sealed partial class Yuan
{
    [Variable(0, 10, Count = 3)] public double[] X { get; set; } = [];
    [Variable(0, 1, Count = 4)] public int[] Y { get; set; } = [];

    [Objective]
    public double F =>
        Pow(Y[0] - 1, 2) + Pow(Y[1] - 2, 2) + Pow(Y[2] - 1, 2) - Log(Y[3] + 1) + Pow(X[0] - 1, 2) + Pow(X[1] - 2, 2) + Pow(X[2] - 3, 2);

    [Constraint]
    public double[] G =>
    [
        Y[0] + Y[1] + Y[2] + X.Sum() - 5, Y[2] + X.Sum(x => x * x) - 5.5, Y[0] + X[0] - 1.2, Y[1] + X[1] - 1.8, Y[2] + X[2] - 2.5,
        Y[3] + X[0] - 1.2,
        Y[1] + X[1] * X[1] - 1.64, Y[2] + X[2] * X[2] - 4.25, Y[1] + X[2] * X[2] - 4.64,
    ];
}

/// <summary>Grossmann and Sargent, "Optimum design of multipurpose chemical plants": two products, three stages.</summary>
[Problem]
internal sealed partial class BatchPlant
{
    [Variable(1, 3, Count = 3)] public int[] Units { get; set; } = [];
    [Variable(250, 2500, Count = 3)] public double[] Volume { get; set; } = [];
    [Variable(6, 20)] public double CycleA { get; set; }
    [Variable(4, 16)] public double CycleB { get; set; }
    [Variable(40, 700)] public double BatchA { get; set; }
    [Variable(10, 450)] public double BatchB { get; set; }

    [Objective] public double Cost => Enumerable.Range(0, 3).Sum(j => 250 * Units[j] * Pow(Volume[j], 0.6));
    [Constraint] public bool Horizon => 40_000 * CycleA / BatchA + 20_000 * CycleB / BatchB <= 6000;
    [Constraint]
    public bool Fits =>
        Volume[0] >= 2 * BatchA && Volume[1] >= 3 * BatchA && Volume[2] >= 4 * BatchA && Volume[0] >= 4 * BatchB && Volume[1] >= 6 * BatchB
            && Volume[2] >= 3 * BatchB;
    [Constraint]
    public bool KeepsUp =>
        Units[0] * CycleA >= 8 && Units[1] * CycleA >= 20 && Units[2] * CycleA >= 8 && Units[0] * CycleB >= 16 && Units[1] * CycleB >= 4
            && Units[2] * CycleB >= 4;
}

/// <summary>
/// Sandgren's coil spring, as in Lampinen and Zelinka, "Mixed integer-discrete-continuous optimization by differential evolution".
/// </summary>
[Problem]
internal sealed partial class StockWireSpring
{
    [Variable(1, 70)] public int Coils { get; set; }
    [Variable(0.6, 3)] public double Diameter { get; set; }

    [Variable(Values =
    [
        0.009, 0.0095, 0.0104, 0.0118, 0.0128, 0.0132, 0.014, 0.015, 0.0162, 0.0173, 0.018, 0.02, 0.023, 0.025, 0.028, 0.032, 0.035, 0.041,
        0.047, 0.054, 0.063,
        0.072, 0.08, 0.092, 0.105, 0.12, 0.135, 0.148, 0.162, 0.177, 0.192, 0.207, 0.225, 0.244, 0.263, 0.283, 0.307, 0.331, 0.362, 0.394,
        0.4375, 0.5,
    ])]
    public double Wire { get; set; }

    private double Index => Diameter / Wire;

    private double Rate => 11.5e6 * Pow(Wire, 4) / (8 * Coils * Pow(Diameter, 3));

    [Objective] public double Volume => PI * PI * Diameter * Wire * Wire * (Coils + 2) / 4;
    [Constraint(AtMost = 189_000)]
    public double Shear =>
        8 * ((4 * Index - 1) / (4 * Index - 4) + 0.615 / Index) * 1000 * Diameter / (PI * Pow(Wire, 3));
    [Constraint(AtMost = 14)] public double FreeLength => 1000 / Rate + 1.05 * (Coils + 2) * Wire;
    [Constraint] public bool Shape => Wire >= 0.2 && Index >= 3;
    [Constraint] public bool Travel => 300 / Rate <= 6 && 700 / Rate >= 1.25;
}

/// <summary>Amir and Hasegawa, "Nonlinear mixed-discrete structural optimization".</summary>
[Problem]
internal sealed partial class ConcreteBeam
{
    [Variable(Values = [6, 6.16, 6.32, 6.6, 7, 7.11, 7.2, 7.8, 7.9, 8, 8.4])] public double Steel { get; set; }
    [Variable(28, 40)] public int Depth { get; set; }
    [Variable(5, 10)] public double Width { get; set; }

    [Objective] public double Cost => 29.4 * Steel + 0.6 * Depth * Width;
    [Constraint] public bool Slender => Depth / Width <= 4;
    [Constraint] public bool Strong => 180 + 7.375 * Steel * Steel / Width <= Steel * Depth;
}

/// <summary>The series system of Tillman, Hwang and Kuo: how many components in each stage, and how reliable.</summary>
[Problem]
internal sealed partial class Redundancy
{
    private static readonly double[] Price = [2.33e-5, 1.45e-5, 0.541e-5, 8.05e-5, 1.95e-5], Bulk = [1, 2, 3, 4, 2], Mass = [7, 8, 8, 6, 9];

    [Variable(1, 10, Count = 5)] public int[] Copies { get; set; } = [];
    [Variable(0.5, 0.999999, Count = 5)] public double[] Each { get; set; } = [];

    [Objective(Goal.Maximize)] public double Reliability => Stage(0) * Stage(1) * Stage(2) * Stage(3) * Stage(4);
    [Constraint(AtMost = 110)] public double Volume => Enumerable.Range(0, 5).Sum(i => Bulk[i] * Copies[i] * Copies[i]);
    [Constraint(AtMost = 175)]
    public double Cost =>
        Enumerable.Range(0, 5).Sum(i => Price[i] * Pow(-1000 / Log(Each[i]), 1.5) * (Copies[i] + Exp(Copies[i] / 4.0)));
    [Constraint(AtMost = 200)] public double Weight => Enumerable.Range(0, 5).Sum(i => Mass[i] * Copies[i] * Exp(Copies[i] / 4.0));

    private double Stage(int i) => 1 - Pow(1 - Each[i], Copies[i]);
}

/// <summary>A knapsack from Kreher and Stinson, "Combinatorial Algorithms".</summary>
[Problem]
internal sealed partial class Knapsack
{
    private static readonly int[] Weights = [70, 73, 77, 80, 82, 87, 90, 94, 98, 106, 110, 113, 115, 118, 120];
    private static readonly int[] Profits = [135, 139, 149, 150, 156, 163, 173, 184, 192, 201, 210, 214, 221, 229, 240];

    [Variable(Count = 15)] public bool[] Takes { get; set; } = [];

    [Objective(Goal.Maximize)] public int Profit => Enumerable.Range(0, 15).Sum(i => Takes[i] ? Profits[i] : 0);
    [Constraint] public bool Fits => Enumerable.Range(0, 15).Sum(i => Takes[i] ? Weights[i] : 0) <= 750;
}
