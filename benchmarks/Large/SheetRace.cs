using System.Diagnostics;
using System.Globalization;
using DslOpt;
using DslOpt.Graphs;
using Structures;

namespace Large;

/// <summary>The sheet's gradient beside one analysis, and its whole optimisation beside the program that sheet.cpp compiles to.</summary>
internal static class SheetRace
{
    private const double Closeness = 1.001;

    /// <summary>One search comes within 1e-5 of the optimum in so many analyses.</summary>
    private const int BudgetForOptimum = 100;

    private const int Rounds = 15;

    public static void Report(string peer)
    {
        Console.WriteLine(
            "| Elements | Gradient ÷ analysis | Seconds to 0.1 % | NLopt's | Ratio | Analyses | NLopt's | Bytes ÷ factor's entries |");
        Console.WriteLine("|--:|--:|--:|--:|--:|--:|--:|--:|");
        WarmUp();
        foreach (var (columns, rows, repeats) in new[] { (40, 20, Rounds), (200, 100, 1) })
        {
            var sheet = new Sheet(columns, rows);
            var (gradient, bytes) = MeasureGradient(sheet);
            var target = Closeness * sheet.Solve(new SolveOptions { MaxEvaluations = BudgetForOptimum }).Objective;
            var runs =
                Enumerable.Range(0, repeats).Select(_ => (Ours: Solve(sheet, target), Theirs: Ask(peer, columns, rows, target))).ToList();
            var (ours, theirs) = (runs.Min(run => run.Ours), runs.Min(run => run.Theirs));
            Console.WriteLine(
                $"| {columns * rows:N0} | {gradient:F2} | {ours.Seconds:G3} | {theirs.Seconds:G3} | {ours.Seconds / theirs.Seconds:F2} "
                + $"| {ours.Analyses} | {theirs.Analyses} | {bytes:F0} |");
        }
    }

    /// <summary>The peer is compiled ahead of time, while our code is optimised only once it has run for a while.</summary>
    private static void WarmUp()
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 4;)
        {
            MeasureGradient(new Sheet());
            new Sheet().Solve(new SolveOptions { MaxEvaluations = BudgetForOptimum / 4 });
        }
    }

    /// <summary>In turns, so that all meet the same noise.</summary>
    private static double[] LeastSeconds(params Action[] works)
    {
        var least = Array.ConvertAll(works, _ => double.PositiveInfinity);
        for (var turn = 0; turn < Rounds * works.Length; turn++)
        {
            var clock = Stopwatch.StartNew();
            works[turn % works.Length]();
            least[turn % works.Length] = Math.Min(least[turn % works.Length], clock.Elapsed.TotalSeconds);
        }

        return least;
    }

    /// <returns>
    /// The time of a value with its gradient over that of the quicker analysis, the class's or the graph's, and the memory kept.
    /// </returns>
    private static (double Ratio, double BytesPerEntry) MeasureGradient(Sheet sheet)
    {
        var before = GC.GetTotalMemory(forceFullCollection: true);
        var recorded = sheet.AsProblem().Snapshot.Recorded!;
        var (adjoints, design) = (new Adjoints(recorded.Graph), sheet.Thickness.Cast<double>().ToArray());

        // Each turn has a new design, so that no factors are reused.
        double[] Next()
        {
            sheet.Thickness[0, 0] = design[0] += 1e-9;
            return design;
        }

        void Differentiate()
        {
            adjoints.MoveTo(Next());
            adjoints.Seed(recorded.Objectives[0], 1);
            adjoints.TakeGradient(new double[design.Length]);
        }

        var seconds = LeastSeconds(() => _ = (Next(), sheet.Compliance), () => adjoints.MoveTo(Next()), Differentiate);
        var bytes = GC.GetTotalMemory(forceFullCollection: true) - before;
        var factors = DslOpt.Analysis.Recent<DslOpt.Analysis.SymmetricFactors>.Factors!;
        GC.KeepAlive(adjoints);
        return (seconds[2] / Math.Min(seconds[0], seconds[1]), (double)bytes / factors.Pattern.Ordered.Offsets[^1]);
    }

    private static (double Seconds, long Analyses) Solve(Sheet sheet, double target)
    {
        // The last matrix's ordering is kept, and the peer has to find its own.
        _ = new Sheet(2, 2).Compliance;
        var clock = Stopwatch.StartNew();
        var result = sheet.Solve(new SolveOptions { Target = target });
        return (result.StopReason == StopReason.TargetReached ? clock.Elapsed.TotalSeconds : double.PositiveInfinity, result.Evaluations);
    }

    private static (double Seconds, long Analyses) Ask(string peer, params double[] arguments)
    {
        var words = arguments.Select(number => number.ToString(CultureInfo.InvariantCulture));
        using var process = Process.Start(new ProcessStartInfo(peer, words) { RedirectStandardOutput = true })!;
        var reply =
            Array.ConvertAll(process.StandardOutput.ReadToEnd().Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture));
        return (reply[0], (long)reply[1]);
    }
}
