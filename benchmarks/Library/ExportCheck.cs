using DslOpt.Reformulating;

namespace Library;

/// <summary>Holds the optimum that scip finds in each export of a class to our own.</summary>
internal static class ExportCheck
{
    /// <summary>Strict limits on real values are exported 1e-5 inside their edge, and scip's tolerance is 1e-6.</summary>
    private const double Tolerance = 1e-4;

    /// <summary>A difference from an optimum of 0 is measured against this.</summary>
    private const double LeastSize = 0.01;

    /// <returns>1 if scip reaches an optimum neither by itself nor from our design, or passes it.</returns>
    public static int Run(FileInfo[] files, ClassCache cache, Peer peer, double seconds)
    {
        Console.WriteLine("| Model | Format | Ours | scip's | Its seconds | Agree |\n|---|---|--:|--:|--:|---|");
        var allAgree = true;
        foreach (var design in files.SelectMany(cache.CreateAll))
        {
            var name = design.GetType().Name;
            if (design.AsProblem().Model is { Objectives.Length: > 1, HasWeights: false })
            {
                Console.WriteLine($"| {name} | | | | | a front, and scip takes one objective |");
                continue;
            }

            var ours = design.Solve(new() { CountFailuresAsInfeasible = true, TimeLimit = TimeSpan.FromSeconds(seconds) });
            foreach (var extension in IsLinear(design) ? [".nl", ".mps"] : new[] { ".nl" })
            {
                // Where its search is too slow, it must at least take our design as a start, at our value. MPS holds no start.
                var theirs = peer.Solve(design, extension, seconds);
                var verdict = Agree(ours, theirs) ? "yes"
                    : !theirs.IsProved && Agree(ours, peer.Solve(ours.Best, ".nl", seconds)) ? "from our design"
                    : null;
                allAgree &= verdict is not null;
                Console.WriteLine(
                    $"| {name} | {extension} | {ours.Objective:G8} | {theirs.Objective:G8} | {theirs.Seconds:F2} | {verdict ?? "no"} |");
            }
        }

        return allAgree ? 0 : 1;
    }

    private static bool Agree(Result ours, PeerRun theirs) =>
        theirs.Objective is { } value && Math.Abs(value - ours.Objective) <= Tolerance * Math.Max(Math.Abs(ours.Objective), LeastSize);

    private static bool IsLinear(IProblem design)
    {
        var problem = design.AsProblem();
        return Translator.Of(problem.Model, problem.Snapshot.Recorded!, [.. problem.Model.Axes.Select(axis => axis.NearestTo(0))])
            is { IsLinear: true } algebra && algebra.Rows.TrueForAll(row => row.When < 0);
    }
}
