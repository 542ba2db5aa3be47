using System.Diagnostics;
using System.Text.Json;

namespace DslOpt.Cli.Tests;

/// <summary>What only a process of its own can show.</summary>
public sealed class ProcessTests(Desk desk) : IClassFixture<Desk>
{
    private const string Talkative = """
        [DslOpt.Problem] public partial class Talkative
        {
            [DslOpt.Variable(0, 1)] public double X { get; set; }
            [DslOpt.Objective] public double Cost => X;
            [DslOpt.Simulation] void Run()
            {
                Console.WriteLine("Loaded: " + string.Join(" ", AppDomain.CurrentDomain.GetAssemblies().Select(assembly => assembly.GetName().Name)));
                Thread.Sleep(5);
            }
        }
        """;

    [UnixFact]
    public async Task CachedSolveLoadsNoCompilerAndStopsWithTheBestSoFar()
    {
        var model = desk.Save("talk.cs", Talkative);
        string[] args = [Path.Combine(AppContext.BaseDirectory, "DslOpt.Cli.dll"), "solve", model, "--json", "--algorithm", "de"];
        desk.Run([.. args[1..], "--evaluations", "1"]).Succeeded();
        using var tool = Process.Start(new ProcessStartInfo("dotnet", args)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["DSLOPT_CACHE"] = desk.Cache },
        });
        await tool.StandardError.ReadLineAsync();
        var loaded = await tool.StandardError.ReadLineAsync();

        // A process started in the background ignores SIGINT; the tool treats both signals alike.
        using var signal = Process.Start("sh", ["-c", $"kill -TERM {tool.Id}"]);
        var (output, _) = (tool.StandardOutput.ReadToEndAsync(), await tool.StandardError.ReadToEndAsync());
        await tool.WaitForExitAsync();

        Assert.StartsWith("Loaded:", loaded, StringComparison.Ordinal);
        Assert.DoesNotContain("CodeAnalysis", loaded, StringComparison.Ordinal);
        Assert.Equal(0, tool.ExitCode);
        Assert.Equal("Cancelled", JsonSerializer.Deserialize<JsonElement>(await output).GetProperty("stopReason").GetString());
    }

    private sealed class UnixFactAttribute : FactAttribute
    {
        public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "It sends a POSIX signal." : null;
    }
}
