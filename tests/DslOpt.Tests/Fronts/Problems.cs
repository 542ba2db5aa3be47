using System.Collections.Concurrent;

namespace DslOpt.Tests.Fronts;

public enum Metal { Steel = 3, Brass = 7 }

/// <summary>The front is Second = 1 − √First, before the factor and the offset.</summary>
[Problem]
public partial class Curve
{
    public double Factor { get; init; } = 1;

    public double Offset { get; init; }

    [Variable(0, 1)] public double X { get; set; }
    [Variable(-1, 1, Count = 3)] public double[] Y { get; set; }

    public double Height => 1 - Math.Sqrt(X) + Math.Pow(Y[0] - 0.3, 2) + Math.Pow(Y[1] - X / 2, 2) + Math.Pow(Y[2] + 0.6, 2);

    [Objective] public double First => X;
    [Objective] public double Second => Offset + Factor * Height;
}

/// <summary>Every kind of variable and of inequality, a maximised objective, and a simulation that logs what it sees.</summary>
[Problem]
public partial class Mixed
{
    public ConcurrentQueue<Mixed> Log { get; } = new();

    public Action<int> OnCall { get; init; }

    [Variable(0.5, 3)] public double Real { get; set; }
    [Variable(1, 4)] public int Whole { get; set; }
    [Variable(2, 2)] public int Fixed { get; set; }
    [Variable(0, 63, Step = 5)] public double Stepped { get; set; }
    [Variable(1e-3, 1e3, Scale = Scale.Log)] public double Wide { get; set; }
    [Variable(Values = [0.4, 0.2, 0.31])] public double Stock { get; set; }
    [Variable] public bool Flag { get; set; }
    [Variable] public Metal Metal { get; set; }

    public double Output { get; private set; }

    [Objective(Unit = "kg")] public double Mass => Real * Whole + Stock + Math.Pow(Math.Log10(Wide), 2) + (int)Metal + Fixed;
    [Objective(Goal.Maximize)] public double Strength => Output;

    [Constraint] public bool Fits => Real * Whole <= 9 || Flag;
    [Constraint(AtLeast = 5, AtMost = 50)] public double Gauge => Stepped;
    [Constraint] public double[] Limits => [Real - 2.5, Stock - 0.35];

    [Simulation]
    public void Run()
    {
        Output = Math.Sqrt(Real * Whole) + Stepped / 100 - (Flag ? 0.2 : 0);
        Log.Enqueue((Mixed)MemberwiseClone());
        OnCall?.Invoke(Log.Count);
    }
}

/// <summary>The front is the part of the unit sphere where all three are positive.</summary>
[Problem]
public partial class Globe
{
    [Variable(0, 2, Count = 3)] public double[] X { get; set; }

    [Objective(Goal.Maximize)] public double A => X[0];
    [Objective(Goal.Maximize)] public double B => X[1];
    [Objective(Goal.Maximize)] public double C => X[2];

    [Constraint] public bool Inside => X[0] * X[0] + X[1] * X[1] + X[2] * X[2] <= 1;
}

/// <summary>The front is a quarter of the unit circle, held by two equalities.</summary>
[Problem]
public partial class Ring
{
    [Variable(0, 2)] public double X { get; set; }
    [Variable(0, 2)] public double Y { get; set; }
    [Variable(-3, 3)] public double Z { get; set; }

    [Objective] public double A => X;
    [Objective] public double B => Z;

    [Constraint(EqualTo = 1)] public double Radius => X * X + Y * Y;
    [Constraint(EqualTo = 0)] public double Tie => Z - Y;
}

[Problem]
public partial class Agreeing
{
    [Variable(-3, 3)] public double X { get; set; }
    [Variable(-3, 3)] public double Y { get; set; }

    [Objective] public double A => Math.Pow(X - 1, 2) + Y * Y;
    [Objective(Goal.Maximize)] public double B => 5 - 3 * Math.Pow(X - 1, 2) - 0.1 * Y * Y;
}

/// <summary>Thirty designs, of which only five differ and are not dominated.</summary>
[Problem]
public partial class Few
{
    [Variable(0, 4)] public int N { get; set; }
    [Variable(0, 2)] public int Waste { get; set; }
    [Variable] public bool Colour { get; set; }

    [Objective] public int A => N + (Colour ? Waste : 2 - Waste);
    [Objective] public int B => (4 - N) * (4 - N);
}

[Problem]
public partial class Swamp
{
    public double Poison { get; init; }

    public double Edge { get; init; }

    public double Limit { get; init; } = 9;

    [Variable(0, 1)] public double X { get; set; }

    [Objective] public double A => X;
    [Objective] public double B => X < Edge ? Poison : 1 - X;

    [Constraint] public bool Within => X + 1 <= Limit;
}

[Problem]
public partial class Frozen
{
    [Variable(2, 2)] public double X { get; set; }

    [Objective] public double A => X;
    [Objective] public double B => -X;
}

[Problem]
public partial class Lone
{
    [Variable(0, 1)] public double X { get; set; }

    [Objective] public double A => X;
}
