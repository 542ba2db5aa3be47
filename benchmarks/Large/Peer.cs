using System.Diagnostics;
using System.Globalization;
using DslOpt;

namespace Large;

/// <summary>The program that peer.c compiles to, and a folder for the models that it reads.</summary>
internal sealed class Peer(string program) : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("dslopt-large");

    private string Stub => Path.Combine(folder.FullName, "model");

    public string[] ColumnNames => File.ReadAllLines(Stub + ".col");

    public string[] RowNames => File.ReadAllLines(Stub + ".row");

    public void Load(IProblem design) => design.Export(Stub + ".nl");

    /// <summary>The seconds leave out the model's own evaluations, so that a slow reader of the file cannot count against Ipopt.</summary>
    public (bool HasConverged, double Objective, double Seconds) Solve()
    {
        var reply = Ask("solve", "");
        return (reply[0] is 0 or 1, reply[1], reply[4]);
    }

    /// <summary>The objective and each row's margin.</summary>
    public double[] ValuesAt(IEnumerable<double> point) => Ask("values", string.Join(' ', point));

    public void Dispose() => folder.Delete(recursive: true);

    private double[] Ask(string verb, string input)
    {
        var start = new ProcessStartInfo(program, [verb, Stub]) { RedirectStandardInput = true, RedirectStandardOutput = true };
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        using var process = Process.Start(start)!;
        process.StandardInput.WriteLine(input);
        process.StandardInput.Close();
        var reply = process.StandardOutput.ReadToEnd().Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        process.WaitForExit();
        return process.ExitCode == 0
            ? [.. reply.Select(number => double.Parse(number, CultureInfo.InvariantCulture))]
            : throw new IOException($"The peer ended with code {process.ExitCode}.");
    }
}
