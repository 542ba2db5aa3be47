namespace Drills;

/// <summary>Drills and timings for the journal, the cluster and tables. A drill that fails sets the exit code.</summary>
internal static class Verb
{
    public static async Task<int> Run(string[] args)
    {
        switch (args)
        {
            case ["victim", var path]:
                KillDrill.Victim(path);
                return 0;
            case ["worker", var shared, var name, var redis, var certificate, var slots, var milliseconds, var isPrinting]:
                await new ClusterDrill(
                    shared, name, redis, certificate).Serve(int.Parse(slots, null), int.Parse(milliseconds, null), bool.Parse(isPrinting));
                return 0;
        }

        var folder = Directory.CreateTempSubdirectory("dslopt-").FullName;
        try
        {
            Action[] drills = args switch
            {
                ["kill"] => [() => KillDrill.Run(folder)],
                ["local"] =>
                    [new ClusterDrill(folder, "kill-one").KillOne, new ClusterDrill(folder, "add-one").AddOneThenKillAll,
                        new ClusterDrill(folder, "long").Outlast],
                ["crash"] => [new ClusterDrill(folder, "crash").Crash],
                ["redis", var plain, var secure, var certificate] =>
                    [new ClusterDrill(
                        folder,
                        "redis",
                        secure,
                        certificate).KillOne, () => new ClusterDrill(folder, "stranger", secure, certificate).RefuseStranger(plain)],
                ["time-journal"] => [() => Timings.Journal(folder)],
                ["time-tables"] => [() => TableTimings.Run(folder)],
                ["time-cluster"] => [() => Timings.Cluster(folder)],
                _ => [() => Drill.Require(
                    false, "the arguments are kill, local, crash, redis PLAIN TLS CERTIFICATE, time-journal, time-tables or time-cluster")],
            };

            // They mostly wait, so they run side by side.
            await Task.WhenAll(drills.Select(drill => Task.Factory.StartNew(drill, TaskCreationOptions.LongRunning)));
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }

        return Environment.ExitCode;
    }
}
