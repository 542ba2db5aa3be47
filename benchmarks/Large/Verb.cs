namespace Large;

/// <summary>Large models: their graphs, proofs and time limits, and races with Ipopt and NLopt.</summary>
internal static class Verb
{
    public static int Run(string[] args)
    {
        if (args is ["graphs"])
        {
            GraphCosts.Report();
            return 0;
        }

        if (args is ["recording"])
        {
            GraphCosts.ReportRecording();
            return 0;
        }

        if (args is ["sheet", var sheetPeer])
        {
            SheetRace.Report(sheetPeer);
            return 0;
        }

        if (args is ["convex"])
        {
            return ConvexProofs.Report() ? 0 : 1;
        }

        if (args is ["limits", .. var kinds])
        {
            return TimeLimits.Report(kinds) ? 0 : 1;
        }

        if (args is not [var program and not "help", .. var parts] || parts.Except(["export", "time", "growth"]).Any())
        {
            Console.Error.WriteLine("Run benchmarks/ipopt [export] [time] [growth], which builds the peer and passes its path first.");
            Console.Error.WriteLine("The arguments \"graphs\", \"recording\", \"convex\" and \"limits [KIND...]\" need no peer.");
            return 2;
        }

        bool IsWanted(string part) => parts.Length == 0 || parts.Contains(part);

        using var peer = new Peer(program);
        var agrees = !IsWanted("export") || ExportCheck.Run(peer);
        if (IsWanted("time"))
        {
            Race.BesideIpopt(peer);
        }

        if (IsWanted("growth"))
        {
            Race.Growth();
        }

        return agrees ? 0 : 1;
    }
}
