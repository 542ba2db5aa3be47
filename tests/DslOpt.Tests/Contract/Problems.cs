using System.Collections.Concurrent;

namespace DslOpt.Tests.Contract;

public enum Metal { Steel = 3, Brass = 7, Tin = 20 }

/// <summary>Every kind of variable, on the general path. It logs what it is shown and what it answers.</summary>
[Problem]
public partial class Witness
{
    public ConcurrentQueue<(Witness Design, double Cost, bool Holds)> Log { get; } = new();

    public Action<int> OnCall { get; init; }

    [Variable(-2, 3)] public double Real { get; set; }
    [Variable(-3, 4)] public int Whole { get; set; }
    [Variable(1, 1)] public int One { get; set; }
    [Variable(0, 63, Step = 5)] public double Stepped { get; set; }
    [Variable(1e-6, 1e3, Scale = Scale.Log)] public double Wide { get; set; }
    [Variable(Values = [0.4, 0.2, 0.31])] public double Stock { get; set; }
    [Variable] public bool Flag { get; set; }
    [Variable] public Metal Metal { get; set; }
    [Variable(1, 2, Count = 2)] public double[] Pair { get; set; }

    public double Formula =>
        Real * Real + Whole * Whole + Math.Abs(Stepped - 62) + Math.Abs(Math.Log10(Wide)) + Stock + (Flag ? 0 : 1) + (int)Metal + Pair[0]
            - Pair[1];

    [Objective]
    public double Cost()
    {
        var seen = (Witness)MemberwiseClone();
        seen.Pair = [.. Pair];
        Log.Enqueue((seen, Formula, Holds));
        OnCall?.Invoke(Log.Count);
        return Formula;
    }

    [Constraint] public bool Holds => Real + Pair[0] >= 1.5;
}

/// <summary>A bowl cut by a line. The least value, 0.5, is at (0.5, 1.5).</summary>
[Problem]
public partial class Bowl
{
    public double Offset { get; init; }

    public double Factor { get; init; } = 1;

    [Variable(-5, 5)] public double X { get; set; }
    [Variable(-5, 5)] public double Y { get; set; }

    public double Height => Math.Pow(X - 1, 2) + Math.Pow(Y - 2, 2);

    [Objective] public double Cost => Offset + Factor * Height;
    [Constraint] public bool Below => X + Y <= 2;
}

[Problem]
public partial class Hill
{
    [Variable(-4, 6)] public double X { get; set; }

    [Objective(Goal.Maximize)] public double Gain => 7 - (X - 2) * (X - 2);
}

/// <summary>The objective is <see cref="Poison"/> wherever X is below <see cref="Edge"/>.</summary>
[Problem]
public partial class Swamp
{
    public double Poison { get; init; }

    public double Edge { get; init; }

    [Variable(-5, 5)] public double X { get; set; }
    [Variable(-5, 5)] public double Y { get; set; }

    [Objective] public double Cost => X < Edge ? Poison : (X - 2) * (X - 2) + Y * Y;
}

[Problem]
public partial class Impossible
{
    [Variable(0, 1)] public double X { get; set; }
    [Variable(0, 1)] public double Y { get; set; }

    [Objective] public double Cost => X + Y;
    [Constraint] public bool Fine => X <= Limit;
    [Constraint] public bool OutOfReach => X + Y >= Limit;

    public double Limit { get; init; } = double.Parse("3", System.Globalization.CultureInfo.InvariantCulture);
}

[Problem]
public partial class Frozen
{
    [Variable(2, 2)] public double X { get; set; }
    [Variable(1, 1)] public int N { get; set; }

    [Objective] public double Cost => X + N;
}

/// <summary>A simulation that is right only if no other thread touches its array.</summary>
[Problem]
public partial class Scratch
{
    private readonly double[] work = new double[64];

    [Variable(-1, 1, Count = 3)] public double[] X { get; set; }

    public double Total { get; private set; }

    [Objective] public double Cost => Total;

    [Simulation]
    public void Run()
    {
        for (var i = 0; i < work.Length; i++)
        {
            work[i] = Math.Pow(X[i % 3] - 0.3, 2);
            Thread.SpinWait(1);
        }

        Total = work.Sum();
    }
}
