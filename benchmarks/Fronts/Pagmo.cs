using System.Diagnostics;
using System.Globalization;

namespace Fronts;

/// <summary>The program that pagmo.cpp compiles to.</summary>
internal sealed class Pagmo(string path) : IDisposable
{
    private readonly Process process = Process.Start(
        new ProcessStartInfo(path) { RedirectStandardInput = true, RedirectStandardOutput = true })!;

    /// <summary>NSGA-II's last population, each member as its variables and then its objectives.</summary>
    public (double Seconds, double[][] Members) Solve(TestCase problem, bool hasPaperSettings, int seed)
    {
        var reply = Ask(
            $"solve {problem.Family}",
            [problem.Number, problem.Variables, problem.IsMoved ? 1 : 0, hasPaperSettings ? 1 : 0, seed, .. problem.Optimum]);
        return (reply[0], [.. reply[1..].Chunk(problem.Variables + problem.Worst.Length)]);
    }

    public double Hypervolume(double[][] points, double[] reference) =>
        Ask("volume", [reference.Length, points.Length, .. reference, .. points.SelectMany(point => point)])[0];

    public void Dispose()
    {
        process.StandardInput.Close();
        process.WaitForExit();
        process.Dispose();
    }

    private double[] Ask(string request, double[] numbers)
    {
        process.StandardInput.WriteLine($"{request} {string.Join(' ', numbers)}");
        var reply = process.StandardOutput.ReadLine() ?? throw new IOException("pagmo ended.");
        return [.. reply.Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];
    }
}
