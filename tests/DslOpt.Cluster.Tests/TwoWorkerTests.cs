using DslOpt.Algorithms;
using static DslOpt.Cluster.Tests.Farm;

namespace DslOpt.Cluster.Tests;

public sealed class TwoWorkers : Farm
{
    public Strut[] Struts { get; } = [new(), new()];

    public SolveOptions Remote { get; private set; }

    public override async Task InitializeAsync()
    {
        foreach (var strut in Struts)
        {
            await Start(Settings, strut, new Strut { FailsAbove = 3 }, new Dice(), new Level());
        }

        Remote = Plain with { Workers = Client() };
    }
}

public class TwoWorkerTests(TwoWorkers farm) : IClassFixture<TwoWorkers>
{
    [Fact]
    public void FitsExplorationsAndAlternativesRunOnWorkers()
    {
        var (here, options) = (new Strut(), farm.Remote with { Algorithm = new Auto(), MaxEvaluations = 40 });
        var fit = new Level().Solve(options);

        Assert.Equal(1, fit.Variables[0].StandardError.Value, 1e-6);
        Assert.Single(fit.Alternatives(1, within: 0.5));
        Assert.Equal(new Strut().Explore(options with { Workers = null }).Influence, here.Explore(options).Influence);
        Assert.Empty(here.Log);
    }

    [Fact]
    public void EveryAlgorithmGivesItsLocalResultAndBothWorkersShareTheWork()
    {
        foreach (var algorithm in Algorithm.All)
        {
            var (here, options) = (new Strut(), farm.Remote with { Algorithm = algorithm, MaxEvaluations = 130 });
            var (local, remote) = (new Strut().Solve(options with { Workers = null }), here.Solve(options));

            Assert.Equal(Print(local), Print(remote));
            Assert.Equal(local.Best.Stress, remote.Best.Stress);
            Assert.Equal([remote.Best.Width], here.Log);
        }

        Assert.InRange((double)farm.Struts[0].Log.Count / farm.Struts[1].Log.Count, 0.2, 5);
    }

    [Fact]
    public void AFrontAndANoisyProblemGiveTheirLocalResults()
    {
        var options = farm.Remote with { Algorithm = new ParetoDe { PopulationSize = 12 }, MaxEvaluations = 200 };

        Assert.Equal(
            new Strut().SolvePareto(options with { Workers = null }).Designs.Select(design => (design.Width, design.Stress)),
            new Strut().SolvePareto(options).Designs.Select(design => (design.Width, design.Stress)));
        Assert.Equal(Print(new Dice().Solve(Plain)), Print(new Dice().Solve(farm.Remote)));
    }

    [Fact]
    public void AFailureOnAWorkerComesBackWithItsTypeMessageAndTrace()
    {
        var strut = new Strut { FailsAbove = 3 };
        var here = Plain with { Start = [new Strut { Width = 2, Ribs = 2 }, new Strut { Width = 4, Ribs = 2 }] };
        var there = here with { Workers = farm.Remote.Workers };
        var (local, remote) = (
            Assert.Throws<EvaluationException>(() => strut.Solve(here)),
            Assert.Throws<EvaluationException>(() => strut.Solve(there)));

        Assert.Equal(local.Message, remote.Message);
        Assert.Contains("Strut.Run", remote.InnerException.StackTrace);
        Assert.Equal(
            Print(strut.Solve(here with { CountFailuresAsInfeasible = true })),
            Print(strut.Solve(there with { CountFailuresAsInfeasible = true })));
    }

    [Fact]
    public void AnotherModelIsRefusedWithWhatDiffers()
    {
        Assert.Contains(
            "parameter Load is 7 here and 2 on the worker",
            Assert.Throws<ClusterException>(() => new Strut { Load = 7 }.Solve(farm.Remote)).Message);
        Assert.Contains("hosts only Strut, Dice", Assert.Throws<ClusterException>(() => new Racy().Solve(farm.Remote)).Message);
    }
}
