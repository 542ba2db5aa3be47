using BenchmarkDotNet.Attributes;

namespace Speed;

[MemoryDiagnoser]
public class DeBenchmarks
{
    public static Workload[] Workloads => Workload.All;

    [ParamsSource(nameof(Workloads))]
    public Workload Work { get; set; } = Workloads[0];

    [Benchmark]
    public double PlainLoop() => PlainDe.Run(Work);

    [Benchmark(Baseline = true)]
    public double DslOpt() => Work.Solve();

    [Benchmark]
    public double FusedLoop() => FusedDe.Run(Work);
}
