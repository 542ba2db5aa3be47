using DslOpt;

namespace LongRuns;

/// <summary>The lightest finned heat sink that keeps a chip cool, by the word of an external program.</summary>
[Problem]
public partial class HeatSink
{
    // This program plays the simulator too. Put the name of yours here.
    private static readonly ExternalJob Solver = new("dotnet", typeof(HeatSink).Assembly.Location, "simulator")
    {
        Input = "{{Heat}} {{Fins}} {{Height}} {{Thickness}}\n",
    };

    /// <summary>In watts.</summary>
    public double Heat { get; init; } = 40;

    [Variable(4, 30)] public int Fins { get; set; }
    [Variable(10, 80, Unit = "mm")] public double Height { get; set; }
    [Variable(0.3, 3, Unit = "mm")] public double Thickness { get; set; }

    /// <summary>Aluminium fins, 60 mm long.</summary>
    [Objective(Unit = "g")]
    public double Mass => 0.0027 * 60 * Fins * Height * Thickness;

    [Constraint(AtMost = 70, Unit = "°C")]
    public double Temperature { get; private set; }

    [Simulation]
    public void Simulate(CancellationToken cancellationToken)
    {
        using var run = Solver.Run(new { Heat, Fins, Height, Thickness }, cancellationToken);
        Temperature = run.Output.Number("Base temperature");
    }
}
