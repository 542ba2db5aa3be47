namespace Library;

/// <summary>Our CPU time from a new instance to a proof, recording included, beside scip's on the same model as MPS.</summary>
internal static class ProofRace
{
    private const double AllowedRatio = 1.5, AllowedSeconds = 0.1;

    /// <summary>The least time counts, since the first rounds compile the solver.</summary>
    private const int Rounds = 5;

    /// <returns>1 if an optimum differs.</returns>
    public static int Run(FileInfo[] files, ClassCache cache, Peer peer, double seconds)
    {
        Console.WriteLine("| Model | Optimum | DslOpt, s | scip, s | Within 1.5 times and 0.1 s |\n|---|--:|--:|--:|---|");
        var agree = true;
        foreach (var file in files)
        {
            var name = Path.GetFileNameWithoutExtension(file.Name);
            var design = cache.Create(file);
            var (result, ours) = Enumerable.Range(0, Rounds).Select(_ => Prove(design, seconds)).MinBy(round => round.Seconds);
            var theirs = peer.Solve(design, ".mps", seconds);
            var isInTime = result.IsProvedOptimal && ours <= (AllowedRatio * theirs.Seconds) + AllowedSeconds;
            var differs = result.IsProvedOptimal && theirs.IsProved && Math.Abs(result.Objective / theirs.Objective!.Value - 1) > 1e-5;
            agree &= !differs;
            Console.WriteLine($"| {name} | {result.Objective:G9}{(differs ? $", but {theirs.Objective:G9}" : "")} "
                + $"| {(result.IsProvedOptimal ? "" : "over ")}{ours:F2} | {(theirs.IsProved ? "" : "over ")}{theirs.Seconds:F2} "
                + $"| {(isInTime ? "yes" : "no")} |");
        }

        return agree ? 0 : 1;
    }

    private static (Result Result, double Seconds) Prove(IProblem design, double seconds) =>
        CpuLimit.Solve(design, new() { Proof = ProofEffort.Full }, seconds);
}
