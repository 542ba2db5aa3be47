using System.CommandLine;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using DslOpt;
using DslOpt.Cluster;
using DslOpt.Storage;
using LongRuns;

if (args is ["simulator"])
{
    return Simulator.Run();
}

Option<string> journal = new("--journal") { Description = "The file to store evaluations in.", DefaultValueFactory = _ => "heat-sink.db" };
Option<long> evaluations = new("--evaluations") { DefaultValueFactory = _ => 300 };
Option<string> folder = new("--folder") { Description = "Where a cluster on one machine lists its workers." };
Option<string> redis = new("--redis") { Description = "host:port, for a cluster across machines." };
Option<string> certificate = new("--certificate") { Description = "A .pfx file with this process's key." };
Option<string> authority = new("--authority") { Description = "The root certificate, as a .pem file." };
Option<string> address = new("--address") { Description = "This machine's address.", DefaultValueFactory = _ => "127.0.0.1" };
Option<int?> port = new("--port") { Description = "This port and the next are used." };

Command solve = new("solve", "Simulates here. Stop it at any moment and run it again: it resumes.") { journal, evaluations };
Command client = new("client", "The same run, simulated by workers.") { journal, evaluations, folder, redis, certificate, authority };
Command worker = new("worker", "Simulates for clients until it is stopped.") { folder, redis, certificate, authority, address, port };

solve.SetAction((line, stop) => Solve(line, new() { Threads = Environment.ProcessorCount }, stop));
client.SetAction(async (line, stop) =>
{
    using var workers = new ClusterWorkers(SettingsOf(line));
    return await Solve(line, new() { Workers = workers }, stop);
});
worker.SetAction(async (line, stop) =>
{
    var settings = SettingsOf(line) with { Address = IPAddress.Parse(line.GetValue(address)!), Port = line.GetValue(port) };
    await using var serving = await ClusterWorker.StartAsync([new HeatSink().AsProblem()], settings, stop);
    Console.WriteLine($"Serving at {serving.Endpoint} with {serving.Slots} slots.");
    await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
});

try
{
    var configuration = new InvocationConfiguration
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = TimeSpan.FromSeconds(15),
    };
    return await new RootCommand("Designs a heat sink with an external simulator.") { solve, client, worker }.Parse(args)
        .InvokeAsync(configuration);
}
catch (Exception error) when (error is IOException or ArgumentException or FormatException or CryptographicException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

async Task<int> Solve(ParseResult line, SolveOptions where, CancellationToken stop)
{
    var store = new SqliteJournal(line.GetValue(journal)!);
    var options = where with
    {
        Journal = store,
        MaxEvaluations = line.GetValue(evaluations),
        EvaluationTimeout = TimeSpan.FromMinutes(1),
        CountFailuresAsInfeasible = true,
    };
    var result = await new HeatSink().SolveAsync(options, stop);
    Console.WriteLine(result);
    Console.WriteLine($"{store.Reused} evaluations came from {store.Path}.");
    return result.IsFeasible ? 0 : 1;
}

ClusterSettings SettingsOf(ParseResult line) => new()
{
    Folder = line.GetValue(folder),
    Redis = line.GetValue(redis),
    Certificate = line.GetValue(certificate) is { } own ? X509CertificateLoader.LoadPkcs12FromFile(own, null) : null,
    Authority = line.GetValue(authority) is { } root ? X509CertificateLoader.LoadCertificateFromFile(root) : null,
    Log = Console.Error.WriteLine,
};
