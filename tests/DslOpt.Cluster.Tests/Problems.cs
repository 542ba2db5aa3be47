using System.Collections.Concurrent;

namespace DslOpt.Cluster.Tests;

[Problem]
public partial class Strut
{
    public ConcurrentQueue<double> Log { get; } = new();

    public Action<CancellationToken> OnCall { get; init; }

    public double Load { get; init; } = 2;

    public double FailsAbove { get; init; } = 99;

    [Variable(0.1, 5)] public double Width { get; set; }
    [Variable(1, 6)] public int Ribs { get; set; }

    public double Stress { get; private set; }

    [Objective(Weight = 1)] public double Mass => Width + 0.3 * Ribs;
    [Objective(Weight = 0.5)] public double Sag => Stress;
    [Constraint] public bool Holds => Stress <= 1;

    [Simulation]
    public void Run(CancellationToken cancellationToken)
    {
        Log.Enqueue(Width);
        OnCall?.Invoke(cancellationToken);
        Stress = Width > FailsAbove ? throw new FormatException("mesh: too coarse") : Load / (Width * Math.Sqrt(Ribs));
    }
}

[Problem]
public partial class Level
{
    private double[] misses = [];

    [Variable(0, 9)] public double Height { get; set; }

    [Residuals] public double[] Errors => misses;

    [Simulation]
    public void Run()
    {
        Thread.SpinWait(0);
        misses = [Height - 1, Height - 3];
    }
}

[Problem(Noisy = true)]
public partial class Dice
{
    [Variable(0, 3)] public double Side { get; set; }

    [Objective] public double Score => Side + Noise.NextDouble();
}

[Problem]
public partial class Racy
{
    private static double last;

    [Variable(0, 1)] public double X { get; set; }

    [Objective] public double Cost => last;

    [Simulation] public void Run() => last = X;
}
