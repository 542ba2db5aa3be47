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
        BenchmarkRunner.Run<DeBenchmarks>(
            DefaultConfig.Instance.AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithIterationCount(10)));
        return 0;
    case ["ratios", .. var peerFiles]:
        new Ratios(peerFiles).Report();
        return 0;
    case ["growth"]:
        Growth.Report();
        return 0;
    case ["profile", var name, var algorithm]:
        var work = Workload.All.Append(new("rosenbrock10000", 10_000, 100, 20_000)).Single(workload => workload.Name == name);
        var times = Ratios.Fastest(work.Evaluations, () => work.Solve(algorithm == "de" ? null : Algorithm.Parse(algorithm)));
        Console.WriteLine($"{algorithm} on {name}: {times[0]:F1} ns per evaluation");
        return 0;
    default:
        Console.Error.WriteLine("Arguments: none | ratios [PEER_FIGURES...] | growth | profile WORK ALGORITHM");
        return 2;
}
