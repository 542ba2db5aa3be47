namespace Library;

/// <summary>Our CPU time from a new instance to a proof, recording included, beside scip's on the same model as MPS.</summary>
internal static class ProofRace
{
    private const double AllowedRatio = 1.5, AllowedSeconds = 0.1;

    /// <summary>The least time counts, since the first rounds compile the solver. No round begins after so many seconds.</summary>
    private const int MostRounds = 20;
    private const double MostSeconds = 4;

    /// <returns>1 if an optimum differs.</returns>
    public static int Run(FileInfo[] files, ClassCache cache, Peer peer, double seconds)
    {
        Console.WriteLine("| Model | Optimum | DslOpt, s | scip, s | Within 1.5 times and 0.1 s |\n|---|--:|--:|--:|---|");
        var agree = true;
        foreach (var design in files.SelectMany(cache.CreateAll))
        {
            var (name, (result, isProved, ours)) = (design.GetType().Name, Prove(design, seconds));
            var theirs = peer.Solve(design, ".mps", seconds);
            var isInTime = isProved && ours <= (AllowedRatio * theirs.Seconds) + AllowedSeconds;
            var differs = isProved && theirs.IsProved && Math.Abs(result.Objective / theirs.Objective!.Value - 1) > 1e-5;
            agree &= !differs;
            Console.WriteLine($"| {name} | {result.Objective:G9}{(differs ? $", but {theirs.Objective:G9}" : "")} "
                + $"| {(isProved ? "" : "over ")}{ours:F2} | {(theirs.IsProved ? "" : "over ")}{theirs.Seconds:F2} "
                + $"| {(isInTime ? "yes" : "no")} |");
        }

        return agree ? 0 : 1;
    }

    public static (Result Result, bool IsProved, double Seconds) Prove(IProblem design, double seconds)
    {
        var rounds = new List<(Result Result, double Seconds)>();
        while (rounds.Count < MostRounds && rounds.Sum(round => round.Seconds) < MostSeconds)
        {
            rounds.Add(CpuLimit.Solve(design, new() { Proof = ProofEffort.Full }, seconds));
        }

        var (result, least) = rounds.MinBy(round => round.Seconds);
        return (result, result.IsProvedOptimal, least);
    }
}
