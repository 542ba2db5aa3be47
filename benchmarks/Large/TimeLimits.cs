using System.Diagnostics;
using DslOpt;
using DslOpt.Algorithms;

namespace Large;

/// <summary>How long after its time limit a solve returns, for one large model of each kind.</summary>
internal static class TimeLimits
{
    /// <summary>A solve may be late by so many seconds, or by this share of its limit if that is more.</summary>
    private const double AllowedSeconds = 0.5, AllowedShare = 0.1;

    private static readonly double[] Limits = [0.2, 1, 5];

    private static readonly (string Name, Func<SolveOptions, (long Evaluations, bool IsFeasible)> Solve)[] Kinds =
    [
        ("linear", options => Solve(new Covering(10_000), options)),
        ("nonlinear", options => Solve(new Plate(140), options)),
        ("dense", options => Solve(new Cam(300), options with { Algorithm = new Sqp() })),
        ("yes-no", options => Solve(new Cut(2000), options)),
        ("mixed", options => Solve(new Depots(40, 100), options)),
        ("proof", options => Solve(new Cam(400), options with { Proof = ProofEffort.Full })),
        ("tour", options => Solve(new Tour(2000), options)),
        ("scatter", options => Solve(new ScatteredRing(300), options)),
        ("tolerances", options => Solve(new ToleratedRing(1000), options)),
        ("population", options => Solve(new Covering(10_000), options with { Algorithm = new Jso() })),
        ("cma-es", options => Solve(new Cam(200), options with { Algorithm = new CmaEs() })),
        ("black-box", options => Solve(new Opaque(2000), options)),
        ("surrogate", options => Solve(new Opaque(100), options with { Algorithm = new Surrogate() })),
        ("noisy", options => Solve(new NoisyBowl(40), options)),
        ("stuck", options => Solve(new Stalling(), options)),
        ("front", options => new TwoBowls(2000).SolvePareto(options) is var front ? (front.Evaluations, front.IsFeasible) : default),
    ];

    /// <param name="wanted">The names of some kinds, or none for all.</param>
    /// <returns>Whether every solve was on time.</returns>
    public static bool Report(string[] wanted)
    {
        var headings = Limits.Select(limit => $"Late after {limit} s, ms");
        Console.WriteLine($"| Kind | {string.Join(" | ", headings)} | Evaluations in the last |");
        var areOnTime = true;
        foreach (var (name, solve) in Kinds.Where(kind => wanted.Length == 0 || wanted.Contains(kind.Name)))
        {
            var (cells, last) = (new List<string>(), (Evaluations: 0L, IsFeasible: false));
            foreach (var limit in Limits)
            {
                var clock = Stopwatch.StartNew();
                last = solve(new SolveOptions { TimeLimit = TimeSpan.FromSeconds(limit) });
                var late = clock.Elapsed.TotalSeconds - limit;
                var isOnTime = late <= Math.Max(AllowedSeconds, AllowedShare * limit);
                cells.Add(late < 0 ? "ended sooner" : $"{1000 * late:F0}{(isOnTime ? "" : " TOO LATE")}");
                areOnTime &= isOnTime;
            }

            cells.Add($"{last.Evaluations:N0}{(last.IsFeasible ? "" : ", none feasible")}");
            Console.WriteLine($"| {name} | {string.Join(" | ", cells)} |");
        }

        return areOnTime;
    }

    private static (long, bool) Solve(IProblem design, SolveOptions options) =>
        design.Solve(options) is var result ? (result.Evaluations, result.IsFeasible) : default;
}
