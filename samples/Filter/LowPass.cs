using DslOpt;

namespace Filter;

/// <summary>The filter that rejects 3 MHz best and passes up to 1 MHz. Theory says that it is Chebyshev's, with 30.78 dB.</summary>
[Problem]
public partial class LowPass
{
    public static ExternalJob Spice { get; } = new("ngspice", "-n", "-b", "low-pass.cir")
    {
        Templates = [Path.Combine(AppContext.BaseDirectory, "low-pass.cir")],
        Timeout = TimeSpan.FromMinutes(1),
    };

    [Variable(1, 10, Unit = "nF")] public double C1 { get; set; }
    [Variable(2, 20, Unit = "µH")] public double L2 { get; set; }
    [Variable(1, 10, Unit = "nF")] public double C3 { get; set; }

    [Objective(Goal.Maximize, Unit = "dB")] public double Rejection { get; private set; }

    /// <summary>At every 50 kHz.</summary>
    [Constraint(AtMost = 0.5, Unit = "dB")] public double[] Loss { get; private set; } = [];

    [Simulation]
    public void Simulate(CancellationToken cancellationToken)
    {
        using var run = Spice.Run(new { C1, L2, C3 }, cancellationToken);
        Rejection = run.Output.Number("rejection");
        Loss = run.File("pass.txt").Column(2);
    }
}
