using System.Diagnostics;
using System.Globalization;
using DslOpt;

namespace LongRuns;

/// <summary>The lightest finned heat sink that keeps a chip cool, by the word of an external program.</summary>
[Problem]
public partial class HeatSink
{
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
    public async Task Simulate(CancellationToken cancellationToken)
    {
        // This program plays the simulator too. Put the path of yours here.
        var start = new ProcessStartInfo("dotnet", [typeof(HeatSink).Assembly.Location, "simulator"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        try
        {
            // Both streams are read at once, or a full pipe would block the simulator.
            var output = process.StandardOutput.ReadToEndAsync(cancellationToken);
            var errors = process.StandardError.ReadToEndAsync(cancellationToken);
            await process.StandardInput.WriteLineAsync(FormattableString.Invariant($"{Heat} {Fins} {Height} {Thickness}"));
            await process.WaitForExitAsync(cancellationToken);
            Temperature = process.ExitCode == 0
                ? double.Parse(await output, CultureInfo.InvariantCulture)
                : throw new InvalidOperationException($"The simulator ended with code {process.ExitCode}: {(await errors).Trim()}");
        }
        finally
        {
            // After a timeout or a cancellation it is still running.
            process.Kill(entireProcessTree: true);
        }
    }
}
