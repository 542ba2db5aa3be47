namespace Library;

/// <summary>Counts of the runs by size and by kind.</summary>
internal static class Summary
{
    private static readonly (int From, int To)[] Sizes = [(1, 10), (11, 30), (31, 100), (101, 300), (301, int.MaxValue)];

    public static void Print(List<Run> runs)
    {
        Console.WriteLine("\n| Instances | Count | Solved | Worse | Infeasible | Converged on worse | Better | Proved | Unsound | CPU s |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|---|");
        foreach (var (from, to) in Sizes)
        {
            var label = to == int.MaxValue ? $"{from} variables and more" : $"{from} to {to} variables";
            Line(label, runs.FindAll(run => run.Instance.Variables.Length >= from && run.Instance.Variables.Length <= to));
        }

        Line("Real variables only", runs.FindAll(run => !run.Instance.HasDiscretes));
        Line("With discrete variables", runs.FindAll(run => run.Instance.HasDiscretes));
        Line("All", runs);
        if (runs.Exists(run => run.OfPeer is not null))
        {
            Console.WriteLine($"\nscip solves {runs.Count(run => run.IsSolvedByPeer)}.");
        }
    }

    private static void Line(string label, List<Run> runs)
    {
        Func<Run, bool>[] columns =
        [
            _ => true, run => run.IsSolved, run => run.IsWorse, run => !run.Result.IsFeasible, run => run.HasConvergedOnWorse,
            run => run.IsBetter, run => run.Result.IsProvedOptimal, run => run.IsUnsound,
        ];
        if (runs.Count > 0)
        {
            Console.WriteLine(
                $"| {label} | {string.Join(" | ", columns.Select(counts => runs.Count(counts)))} | {runs.Sum(run => run.CpuSeconds):F0} |");
        }
    }
}
