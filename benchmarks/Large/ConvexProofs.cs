using DslOpt;

namespace Large;

/// <summary>What a proof adds to the solve of a convex model of 10,000 variables.</summary>
internal static class ConvexProofs
{
    private const int Rounds = 3;

    /// <returns>Whether each was proved, with a bound that does not pass its known optimum.</returns>
    public static bool Report()
    {
        (IProblem Design, double Optimum)[] models =
        [
            (new Cantilever(10_000), Cantilever.LeastMass(10_000)),
            (new Transport(100), Transport.LeastCost(100)),
            (new Portfolio(10_000), Portfolio.LeastVariance(10_000)),
        ];
        var allHold = true;
        Console.WriteLine("| Model | Proved | Bound below the optimum by | Time, as a multiple of the solve alone |\n|---|---|--:|--:|");
        foreach (var (design, optimum) in models)
        {
            var (alone, proving) = (Quickest(design, ProofEffort.Off), Quickest(design, ProofEffort.Brief));
            allHold &= proving.IsProvedOptimal && proving.Bound <= optimum;
            var (gap, ratio) = (1 - (proving.Bound / optimum), proving.Elapsed / alone.Elapsed);
            Console.WriteLine(
                FormattableString.Invariant($"| {design.GetType().Name} | {proving.IsProvedOptimal} | {gap:G2} | {ratio:F2} |"));
        }

        return allHold;
    }

    private static Result Quickest(IProblem design, ProofEffort proof) =>
        Enumerable.Range(0, Rounds).Select(_ => design.AsProblem().Solve(new() { Proof = proof })).MinBy(result => result.Elapsed)!;
}
