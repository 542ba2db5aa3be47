using DslOpt;
using static System.Math;

namespace Large;

/// <summary>Golinski's speed reducer with a real number of teeth.</summary>
internal abstract class Reducer
{
    [Objective]
    public double Weight => (0.7854 * X[0] * X[1] * X[1] * ((3.3333 * X[2] * X[2]) + (14.9334 * X[2]) - 43.0934))
        - (1.508 * X[0] * (Pow(X[5], 2) + Pow(X[6], 2))) + (7.4777 * (Pow(X[5], 3) + Pow(X[6], 3)))
        + (0.7854 * ((X[3] * Pow(X[5], 2)) + (X[4] * Pow(X[6], 2))));

    [Constraint(AtMost = 1)] public double Bending => 27 / (X[0] * X[1] * Size);
    [Constraint(AtMost = 1)] public double Contact => 397.5 / (X[0] * Size * Size);
    [Constraint(AtMost = 1)] public double FirstDeflection => 1.93 * Pow(X[3], 3) / (Size * Pow(X[5], 4));
    [Constraint(AtMost = 1)] public double SecondDeflection => 1.93 * Pow(X[4], 3) / (Size * Pow(X[6], 4));
    [Constraint(AtMost = 1100)] public double FirstStress => Sqrt(Pow(745 * X[3] / Size, 2) + 16.9e6) / (0.1 * Pow(X[5], 3));
    [Constraint(AtMost = 850)] public double SecondStress => Sqrt(Pow(745 * X[4] / Size, 2) + 157.5e6) / (0.1 * Pow(X[6], 3));
    [Constraint(AtMost = 40)] public double Size => X[1] * X[2];
    [Constraint] public bool IsWideEnough => X[0] / X[1] >= 5;
    [Constraint] public bool IsNarrowEnough => X[0] / X[1] <= 12;
    [Constraint] public bool FirstProportion => (1.5 * X[5]) + 1.9 <= X[3];
    [Constraint] public bool SecondProportion => (1.1 * X[6]) + 1.9 <= X[4];

    protected abstract double[] X { get; }
}

[Problem]
internal sealed partial class ScatteredReducer : Reducer
{
    [Variable(2.6, 3.6), Scatter(0.005)] public double Face { get; set; }
    [Variable(0.7, 0.8), Scatter(0.005)] public double Module { get; set; }
    [Variable(17, 28), Scatter(0.005)] public double Teeth { get; set; }
    [Variable(7.3, 8.3), Scatter(0.005)] public double FirstLength { get; set; }
    [Variable(7.3, 8.3), Scatter(0.005)] public double SecondLength { get; set; }
    [Variable(2.9, 3.9), Scatter(0.005)] public double FirstDiameter { get; set; }
    [Variable(5, 5.5), Scatter(0.005)] public double SecondDiameter { get; set; }

    protected override double[] X => [Face, Module, Teeth, FirstLength, SecondLength, FirstDiameter, SecondDiameter];
}
