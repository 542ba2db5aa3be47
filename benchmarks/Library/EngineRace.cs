using Google.OrTools.ModelBuilder;

namespace Library;

/// <summary>The CPU time in which each solver of OR-Tools proves the MPS export of a linear model, on one thread.</summary>
internal static class EngineRace
{
    private static readonly (string Name, string Settings)[] Solvers =
    [
        ("scip", ""), ("highs", "threads=1\nmip_rel_gap=1e-6\noutput_flag=false"), ("sat", "num_workers:1"), ("glop", ""),
    ];

    public static void Run(FileInfo[] files, ClassCache cache, double seconds)
    {
        var path = Path.Combine(Directory.CreateTempSubdirectory("dslopt-engines").FullName, "model.mps");
        var rows = new List<string>();
        foreach (var design in files.SelectMany(cache.CreateAll))
        {
            design.Export(path);
            var model = new Model();
            if (!model.ImportFromMpsString(File.ReadAllText(path)))
            {
                throw new InvalidDataException($"OR-Tools cannot read the export of {design.GetType().Name}.");
            }

            var isReal = !Enumerable.Range(0, model.VariablesCount()).Any(model.Helper.VarIsIntegral);
            var times = Solvers.Select(solver => solver.Name == (isReal ? "sat" : "glop") ? "" : TimeOf(solver, model, seconds));
            var ours = ProofRace.Prove(design, seconds);
            rows.Add($"| {design.GetType().Name} | {string.Join(" | ", times)} | {(ours.IsProved ? "" : "over ")}{ours.Seconds:F2} |");
        }

        // HiGHS prints a banner, which must not part the rows.
        Directory.Delete(Path.GetDirectoryName(path)!, recursive: true);
        Console.WriteLine($"| Model | SCIP | HiGHS | CP-SAT | GLOP | DslOpt |\n|---|--:|--:|--:|--:|--:|\n{string.Join('\n', rows)}");
    }

    private static string TimeOf((string Name, string Settings) kind, Model model, double seconds)
    {
        var solver = new Solver(kind.Name);
        solver.SetSolverSpecificParameters(kind.Settings);
        solver.SetTimeLimitInSeconds(seconds);
        var start = Environment.CpuUsage.TotalTime;
        var status = solver.Solve(model);
        return $"{(status == SolveStatus.OPTIMAL ? "" : "over ")}{(Environment.CpuUsage.TotalTime - start).TotalSeconds:F2}";
    }
}
