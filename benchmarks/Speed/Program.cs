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
    default:
        Console.Error.WriteLine("Arguments: none | ratios [FILE...], where the files hold the peers' figures. See benchmarks/peers.");
        return 2;
}
