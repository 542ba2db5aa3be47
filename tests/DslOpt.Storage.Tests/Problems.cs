using System.Collections.Concurrent;

namespace DslOpt.Storage.Tests;

public enum Finish { Bare, Painted }

/// <summary>A simulated problem with several kinds of variable and constraint. It logs each design that it is shown.</summary>
[Problem]
public partial class Bracket
{
    /// <summary>The best design is simulated once more, outside the budget and the journal.</summary>
    public const int LastCheck = 1;

    public ConcurrentQueue<string> Log { get; } = new();

    public Action<int> OnCall { get; init; }

    public double Load { get; init; } = 2;

    public double FailsAbove { get; init; } = 99;

    [Variable(0.1, 5)] public double Width { get; set; }
    [Variable(1, 6)] public int Ribs { get; set; }
    [Variable] public Finish Finish { get; set; }
    [Variable(-1, 1, Count = 2)] public double[] Offset { get; set; }

    public double Stress { get; private set; }

    [Objective] public double Mass => Width + 0.3 * Ribs + (int)Finish + Offset[0] * Offset[0] + Math.Sin(3 * Offset[1]);
    [Constraint] public bool Holds => Stress <= 1;
    [Constraint(AtMost = 0.9)] public double[] Reach => [Offset[0], Offset[1]];

    [Simulation]
    public void Run()
    {
        Log.Enqueue(FormattableString.Invariant($"{Width} {Ribs} {Finish} {Offset[0]} {Offset[1]}"));
        OnCall?.Invoke(Log.Count);
        Stress = Width > FailsAbove ? throw new FormatException("=mesh, \"coarse\"\nline 2") : Load / (Width * Math.Sqrt(Ribs));
    }
}

[Problem]
public partial class Dish
{
    [Variable(-5, 5, Count = 3)] public double[] X { get; set; }

    [Objective] public double Cost => Math.Exp(X[0]) - X[0] + X[1] * X[1] + Math.Pow(X[2] - 1, 2);
    [Constraint] public bool Above => X[1] + X[2] >= 2;
}

[Problem(Noisy = true)]
public partial class Dice
{
    public ConcurrentQueue<int> Log { get; } = new();

    [Variable(0, 3)] public int Side { get; set; }

    public double Thrown { get; private set; }

    [Objective] public double Score => Thrown;

    [Simulation]
    public async Task Throw()
    {
        Log.Enqueue(Side);
        await Task.Yield();
        Thrown = Side + Noise.NextDouble();
    }
}

/// <summary>Its simulation is whatever a test needs.</summary>
[Problem(ThreadSafe = true)]
public partial class Rig
{
    public Func<double, CancellationToken, Task> Work { get; init; }

    [Variable(0, 1)] public double X { get; set; }

    public double Output { get; private set; }

    [Objective] public double Cost => Output;

    [Simulation]
    public async Task Run(CancellationToken cancellationToken)
    {
        await Work(X, cancellationToken);
        Output = 1 - X;
    }
}
