using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Library;

/// <param name="Objective">Null if it found no solution.</param>
/// <param name="IsProved">It says that the solution is optimal.</param>
/// <param name="Seconds">Its own count of the CPU time for solving, without reading the file.</param>
internal sealed record PeerRun(double? Objective, bool IsProved, double Seconds);

/// <summary>SCIP's own program, on one thread, which reads a model's export.</summary>
internal sealed class Peer(FileInfo program)
{
    public PeerRun Solve(IProblem design, string extension, double seconds)
    {
        var folder = Directory.CreateTempSubdirectory("dslopt-peer");
        try
        {
            design.Export(Path.Combine(folder.FullName, "model" + extension));
            var commands = $"set timing clocktype 1 set limits time {seconds} read model{extension} optimize quit";
            using var process = Process.Start(new ProcessStartInfo(program.FullName, ["-c", commands])
            {
                WorkingDirectory = folder.FullName,
                RedirectStandardOutput = true,
                Environment = { ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_NUM_THREADS"] = "1" },
            })!;
            var log = process.StandardOutput.ReadToEnd();
            double? Figure(string pattern) => Regex.Match(log, pattern) is { Success: true } match
                ? double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
                : null;

            return new(
                Figure(@"Primal Bound +: (\S+) \([1-9]"),
                log.Contains("optimal solution found", StringComparison.Ordinal),
                Figure(@"Solving Time \(sec\) +: (\S+)") ?? seconds);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
