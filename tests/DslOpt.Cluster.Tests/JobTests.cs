using DslOpt.Cluster.Serving;
using DslOpt.Evaluation;

namespace DslOpt.Cluster.Tests;

public sealed class JobTests : Farm
{
    private static string Dotnet => new ExternalJob("dotnet").ProgramFile;

    [Fact]
    public async Task AWorkerRunsAProgramThatItsClientLacks()
    {
        await Start(Settings, new Versioned(Dotnet));
        var lacking = new Versioned(Path.Combine(Settings.Folder, Path.GetFileName(Dotnet)));

        var result = lacking.Solve(Plain with { MaxEvaluations = 2, Workers = Client() });

        Assert.InRange(result.Objective - result.Best.X, 8, 100);
    }

    [Fact]
    public void AWorkerWithAnotherProgramRefuses()
    {
        var other = Path.Combine(Settings.Folder, Path.GetFileName(Dotnet));
        File.Copy(Dotnet, other);
        File.AppendAllText(other, "patched");

        var facts = ModelIdentity.Of(new Versioned(other).AsProblem().Snapshot).Facts.ToDictionary();

        var worker = new HostedModels([new Versioned(Dotnet).AsProblem()]);
        Assert.Matches("the program dotnet.* differs", worker.RefusalOf(HostedModels.Release, facts));
    }
}

[Problem]
internal sealed partial class Versioned(string program)
{
    private readonly ExternalJob job = new(program, "--list-runtimes");

    [Variable(0, 1)] public double X { get; set; }

    /// <summary>The major version of the newest runtime, and X.</summary>
    [Objective]
    public double Cost
    {
        get
        {
            using var run = job.Run(new { });
            return X + Version.Parse(run.Output.Lines.Last().Split(' ', '-')[1]).Major;
        }
    }
}
