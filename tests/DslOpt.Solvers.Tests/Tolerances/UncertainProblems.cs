using Large;
using static System.Math;

namespace DslOpt.Solvers.Tests.Tolerances;

/// <summary>Youn and Choi, "An investigation of nonlinearity of reliability-based design optimization approaches".</summary>
internal abstract class YounChoi
{
    [Objective] public double Cost => X + Y;
    [Constraint(AtLeast = 1)] public double Product => X * X * Y / 20;
    [Constraint(AtLeast = 1)] public double Ellipse => (Pow(X + Y - 5, 2) / 30) + (Pow(X - Y - 12, 2) / 120);
    [Constraint(AtLeast = 1)] public double Parabola => 80 / ((X * X) + (8 * Y) + 5);

    protected abstract double X { get; }
    protected abstract double Y { get; }
}

[Problem]
internal sealed partial class NarrowScatter : YounChoi
{
    [Variable(0, 10), Scatter(0.3)] public double First { get; set; } = 5;
    [Variable(0, 10), Scatter(0.3)] public double Second { get; set; } = 5;

    protected override double X => First;
    protected override double Y => Second;
}

[Problem]
internal sealed partial class WideScatter : YounChoi
{
    [Variable(0, 10), Scatter(0.6)] public double First { get; set; } = 5;
    [Variable(0, 10), Scatter(0.6)] public double Second { get; set; } = 5;

    protected override double X => First;
    protected override double Y => Second;
}

[Problem]
internal sealed partial class WorstCase : YounChoi
{
    [Variable(0, 10), Tolerance(0.3)] public double First { get; set; } = 5;
    [Variable(0, 10), Tolerance(0.3)] public double Second { get; set; } = 5;

    protected override double X => First;
    protected override double Y => Second;
}

[Problem]
internal sealed partial class TolerancedReducer : Reducer
{
    [Variable(2.6, 3.6), Tolerance(0.015)] public double Face { get; set; }
    [Variable(0.7, 0.8), Tolerance(0.015)] public double Module { get; set; }
    [Variable(17, 28), Tolerance(0.015)] public double Teeth { get; set; }
    [Variable(7.3, 8.3), Tolerance(0.015)] public double FirstLength { get; set; }
    [Variable(7.3, 8.3), Tolerance(0.015)] public double SecondLength { get; set; }
    [Variable(2.9, 3.9), Tolerance(0.015)] public double FirstDiameter { get; set; }
    [Variable(5, 5.5), Tolerance(0.015)] public double SecondDiameter { get; set; }

    protected override double[] X => [Face, Module, Teeth, FirstLength, SecondLength, FirstDiameter, SecondDiameter];
}

/// <summary>The sample's cantilever behind a call that counts its runs, which makes it a black box.</summary>
[Problem]
internal sealed partial class SimulatedCantilever
{
    private static long runs;

    [Variable(1, 4)] public double Width { get; set; }
    [Variable(1, 4)] public double Height { get; set; }
    [Scatter(2000)] public double Strength { get; set; } = 40_000;
    [Scatter(1.45e6)] public double Modulus { get; set; } = 2.9e7;
    [Scatter(100)] public double SideLoad { get; set; } = 500;
    [Scatter(100)] public double DownLoad { get; set; } = 1000;

    [Objective] public double Area => Width * Height;
    [Constraint(AtMost = 0)] public double Overstress => Response.Stress - Strength;
    [Constraint(AtMost = 2.2535)] public double Deflection => Response.Deflection;

    private (double Stress, double Deflection) Response
    {
        get
        {
            Interlocked.Increment(ref runs);
            var bending = double.Hypot(DownLoad / (Height * Height), SideLoad / (Width * Width));
            return (600 / Area * ((DownLoad / Height) + (SideLoad / Width)), 4e6 / (Modulus * Area) * bending);
        }
    }
}

/// <summary>The load peaks where the speed meets a resonance, which lies inside the speed's tolerance and at neither end.</summary>
[Problem]
internal sealed partial class Resonance
{
    [Variable(0.1, 100)] public double Area { get; set; }
    [Tolerance(10)] public double Speed { get; set; } = 50;

    public double Peak { get; set; } = 53;
    public double Width { get; set; } = 2;

    [Objective] public double Mass => Area;
    [Constraint(AtMost = 1)] public double Stress => (1 + (9 / (1 + Pow((Speed - Peak) / Width, 2)))) / Area;
}

/// <summary>Two curved limits whose coefficients a test draws at random.</summary>
[Problem]
internal sealed partial class Wavy
{
    [Variable(1, 9), Tolerance(0.2)] public double X { get; set; }
    [Variable(1, 9), Tolerance(Percent = 4)] public double Y { get; set; }
    [Tolerance(0.3)] public double Phase { get; set; }

    public double[] C { get; set; } = [1, 1, 1, 1];

    [Objective] public double Cost => (C[0] * X) + Y;
    [Constraint(AtLeast = 8)] public double Carried => (X * Y) + (C[1] * Sin((C[2] * X) + Phase));
    [Constraint] public bool Clears => Abs(X - (C[3] * Y)) + Phase >= 0.2;
}

[Problem]
internal sealed partial class ScatteredEquality
{
    [Variable(0, 10), Scatter(0.1)] public double X { get; set; }
    [Variable(0, 10)] public double Y { get; set; }

    [Objective] public double Cost => (X * X) + (Y * Y);
    [Constraint(EqualTo = 4)] public double Total => X + Y;
}

[Problem]
internal sealed partial class LogNormalLoad
{
    [Variable(0, 100)] public double Capacity { get; set; }
    [Scatter(2, Distribution = Distribution.LogNormal)] public double Load { get; set; } = 10;

    [Objective] public double Cost => Capacity;
    [Constraint] public bool Carries => Load <= Capacity;
}

[Problem]
internal sealed partial class UniformLoad
{
    [Variable(0, 100)] public double Capacity { get; set; }
    [Scatter(2, Distribution = Distribution.Uniform)] public double Load { get; set; } = 10;

    [Objective] public double Cost => Capacity;
    [Constraint] public bool Carries => Load <= Capacity;
}

/// <summary>The root is undefined below 2, which the tolerance reaches from any value below 2.5.</summary>
[Problem]
internal sealed partial class RootNearItsEdge
{
    [Variable(2, 10), Tolerance(0.5)] public double X { get; set; }

    [Objective] public double Cost => X;
    [Constraint(AtMost = 5)] public double Root => Sqrt(X - 2);
}
