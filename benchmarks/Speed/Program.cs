using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Speed;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
switch (args)
{
    case []:
        BenchmarkRunner.Run<DeBenchmarks>(DefaultConfig.Instance.AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithIterationCount(10)));
        return 0;
    case ["ratios", .. var peerFiles]:
        new Ratios(peerFiles).Report();
        return 0;
    case ["profile", var name, var algorithm]:
        var work = Workload.All.Single(workload => workload.Name == name);
        var times = Ratios.Fastest(work.Evaluations, () => work.Solve(algorithm == "de" ? null : Algorithm.Parse(algorithm)), () => PlainDe.Run(work with { Evaluations = work.IsVessel ? work.Evaluations : 0 }));
        Console.WriteLine($"{name} {algorithm} {times[0]:F1} ns per evaluation; plain {times[1]:F1}");
        return 0;
    default:
        Console.Error.WriteLine("Arguments: none | ratios [FILE...], where the files hold the peers' figures. See benchmarks/peers.");
        return 2;
}
