namespace DslOpt.Tests;

/// <summary>The most area within a fence: a square of side L/4, which gains L/8 per unit of fence.</summary>
[Problem]
public partial class Paddock
{
    [Variable(0, 100)] public double Width { get; set; }
    [Variable(1e-3, 1e3, Scale = Scale.Log)] public double Depth { get; set; }

    [Objective(Goal.Maximize)] public virtual double Area => Width * Depth;
    [Constraint(AtMost = 40)] public virtual double Fence => 2 * (Width + Depth);
}

[Problem]
public partial class SimulatedPaddock : Paddock
{
    private double area, fence;

    public override double Area => area;

    public override double Fence => fence;

    [Simulation] public void Survey() => (area, fence) = (Outside.Run(base.Area), Outside.Run(base.Fence));
}

/// <summary>A simulated objective beside a constraint that is a formula.</summary>
[Problem]
public partial class HalfSimulatedPaddock : Paddock
{
    private double area;

    public override double Area => area;

    [Simulation] public void Survey() => area = Outside.Run(base.Area);
}

/// <summary>Stands for a simulator: a simulation in plain C# would be read as a formula.</summary>
internal static class Outside
{
    public static double Run(double value) => Environment.TickCount64 >= 0 ? value : double.NaN;
}

[Problem]
public partial class RoundedPaddock : Paddock
{
    public override double Area => Printed(base.Area);

    public override double Fence => Printed(base.Fence);

    private static double Printed(double value) => double.Parse(value.ToString("G6", null), null);
}

[Problem]
public partial class LooselyBoundedVessel
{
    [Variable(0, 1e6)] public double Shell { get; set; }
    [Variable(0, 1e6)] public double Head { get; set; }
    [Variable(0, 1e6)] public double Radius { get; set; }
    [Variable(10, 200)] public double Length { get; set; }

    [Objective]
    public double Cost =>
        0.6224 * Shell * Radius * Length + 1.7781 * Head * Radius * Radius + Shell * Shell * (3.1661 * Length + 19.84 * Radius);
    [Constraint] public bool Holds => Shell >= 0.0193 * Radius && Head >= 0.00954 * Radius;
    [Constraint(AtLeast = 1_296_000)] public double Volume => Math.PI * Radius * Radius * (Length + 4.0 / 3 * Radius);
}

[Problem]
public partial class TwiceFencedPaddock : Paddock
{
    [Constraint] public bool Same => Width + Depth <= 20;
}

/// <summary>The nearest point to the origin on a line: x = y = 1, and the cost 2 changes by 2 per unit of the sum.</summary>
[Problem]
public partial class OnALine
{
    [Variable(-5, 5)] public double X { get; set; }
    [Variable(-5, 5)] public double Y { get; set; }

    [Objective] public double Cost => X * X + Y * Y;
    [Constraint(EqualTo = 2)] public double Sum => X + Y;
}

[Problem]
public partial class Squeezed
{
    public double Need { get; set; }

    [Variable(0, 10)] public double X { get; set; }
    [Variable(0, 3)] public double Y { get; set; }
    [Variable(0, 1)] public double Z { get; set; }

    [Objective] public double Cost => X + Y + Z;
    [Constraint(Unit = "m")] public bool Reaches => X + Y >= Need;
    [Constraint] public bool Narrow => 5 * X <= 10;
    [Constraint] public bool Unrelated => Z >= 0.5;
}

/// <summary>Flat everywhere but in a well that covers a thousandth of the box.</summary>
[Problem]
public partial class Well
{
    [Variable(0, 100)] public double X { get; set; }
    [Variable(0, 100)] public double Y { get; set; }

    [Objective] public double Cost => Math.Min(0, Math.Pow(X - 71, 2) + Math.Pow(Y - 13, 2) - 3);
}

/// <summary>The simulation says only whether a design works: within 3 of (71, 13).</summary>
[Problem]
public partial class Island
{
    [Variable(0, 100)] public double X { get; set; }
    [Variable(0, 100)] public double Y { get; set; }

    [Objective] public double Cost => X;
    [Constraint] public bool Works { get; private set; }

    [Simulation] public void Run() => Works = double.Hypot(X - 71, Y - 13) <= 3;
}

/// <summary>Three planes meet at the optimum, (1, 2), where the cost is 0.</summary>
[Problem]
public partial class Ridge
{
    [Variable(-10, 10)] public double X { get; set; }
    [Variable(-10, 10)] public double Y { get; set; }

    [Objective] public double Cost => Math.Max(3 * (X - 1) + (Y - 2), Math.Max(-(X - 1) + 2 * (Y - 2), -(X - 1) - 40 * (Y - 2)));
}

/// <summary>A sphere around a point off the origin, cut by a plane if <see cref="LeastMean"/> is above 0.5.</summary>
[Problem]
public partial class LargeSphere
{
    public double Origin { get; init; }

    public double LeastMean { get; init; }

    private double Low => Origin - 5;

    private double High => Origin + 5;

    [Variable(MinFrom = nameof(Low), MaxFrom = nameof(High))] public double[] X { get; set; } = new double[1000];

    [Objective] public double Cost => X.Sum(x => (x - Origin - 0.5) * (x - Origin - 0.5));
    [Constraint] public bool Heavy => X.Average() - Origin >= LeastMean;
}

[Problem]
public partial class Counts
{
    [Variable(0, 50, Count = 120)] public int[] N { get; set; }

    [Objective] public int Cost => Enumerable.Range(0, 120).Sum(i => (N[i] - i % 50) * (N[i] - i % 50));
}

[Problem(Noisy = true)]
public partial class Shaky
{
    [Variable(-5, 5, Count = 3)] public double[] X { get; set; }

    [Objective] public double Cost => X.Sum(x => (x - 2) * (x - 2)) + 0.01 * Noise.NextDouble();
}

/// <summary>A wide bowl with its floor at 0, and beside it a steep one with its floor at −1.</summary>
[Problem]
public partial class TwoTariffs
{
    [Variable(0, 10, Count = 3)] public double[] X { get; set; }

    [Objective] public double Cost => X[0] < 2.5 ? 50 * X.Sum(x => (x - 2) * (x - 2)) - 1 : X.Sum(x => (x - 6) * (x - 6));
}

[Problem]
public partial class WholeSheets
{
    [Variable(0, 10, Count = 50)] public double[] X { get; set; }

    [Objective] public double Cost => X.Sum(x => Math.Ceiling(x));
}
