namespace DslOpt.Studies.Tests;

public enum Finish { Matt, Gloss, Brushed }

/// <summary>Its greatest value is 7, at X = 2.</summary>
[Problem]
public partial class Hill
{
    public Action<double> OnCall { get; init; }

    [Variable(-4, 6)] public double X { get; set; }

    [Objective(Goal.Maximize)]
    public double Gain()
    {
        OnCall?.Invoke(X);
        return 7 - (X - 2) * (X - 2);
    }
}

/// <summary>A panel with &lt;script&gt; in its description.</summary>
[Problem]
public partial class Panel
{
    [Variable(1, 12, Unit = "<script>")] public int Ribs { get; set; }
    [Variable(1e-3, 10, Scale = Scale.Log, Unit = "m^{2}")] public double Area { get; set; }
    [Variable] public Finish Finish { get; set; }
    [Variable(3, 3)] public double Fixed { get; set; }

    [Objective] public double Mass => Ribs + 40 * Area + Math.Abs((int)Finish - 1) + Fixed;
    [Constraint] public bool Stiff => Ribs * Area >= 0.5;
}

public sealed record Stock([property: Unit("GPa")] double Modulus);

[Problem]
public partial class Slab([Unit("kN")] double load)
{
    public Stock Steel { get; init; } = new(210);

    public string ApiKey { get; init; } = "opensesame";

    [Tolerance(Percent = 5)] public double Factor { get; init; } = 1.5;

    [Variable(1, 9)] public double[,] Depth { get; set; } = { { 8, 8, 8 }, { 8, 8, 8 } };

    [Objective] public double Mass => Depth.Cast<double>().Sum();

    /// <summary>Tension is positive.</summary>
    [Constraint(AtLeast = -2, AtMost = 50)]
    public double[,] Stress => new[,] { { -load * Factor / Depth[0, 0], 5 }, { load / Depth[1, 0], 5 } };

    [Constraint(AtMost = 20)] public double[] Edge => [Depth[0, 0], Depth[0, 1], Depth[0, 2], Depth[1, 2]];
}

internal sealed class Listener(Action<StudyProgress> hear) : IProgress<StudyProgress>
{
    public void Report(StudyProgress value) => hear(value);
}
