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

internal sealed class Listener(Action<StudyProgress> hear) : IProgress<StudyProgress>
{
    public void Report(StudyProgress value) => hear(value);
}
