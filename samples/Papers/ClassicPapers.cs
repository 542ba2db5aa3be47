using DslOpt.Studies;
using DslOpt.Suites;

namespace Papers;

/// <summary>The KMA, MLA and MA+ papers, on the classic functions.</summary>
internal static class ClassicPapers
{
    public const int KmaRuns = 30, MlaRuns = 20;

    private const int MonkeyRuns = 100, Scalable = 13;

    // KMA's program counts 5 for a swarm's step, which mostly takes 6, so its 25,000 are about 30,000 true evaluations.
    private const int KmaBudget = 25_000;
    private const double ReleasedUndercount = 5.0 / 6;

    // MLA and the monkey algorithms stop after their iterations, well before this.
    private const int NoBudget = 1_000_000;

    /// <summary>Where KMA's runs stop on F14 to F23.</summary>
    public static readonly double[] KmaTargets = [0.998, 0.0003, -1.0316, 0.398, 3, -3.86, -3.32, -10.1532, -10.4029, -10.5364];

    private static readonly int[] Centred = [1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 12, 13];

    public static Summary RunKma(Lab lab, StudyAlgorithm algorithm, int function, int dimension, int runs, bool shifted = false)
    {
        var classic = new Classic(function, function <= Scalable ? dimension : null)
        {
            Shifted = shifted,
            Bounds = function switch { 14 => (-65, 65), 17 => (-5, 5), _ => null },
        };
        var problem = new StudyProblem(classic)
        {
            Optimum = function <= Scalable ? classic.Minimum : KmaTargets[function - Scalable - 1],
            Tolerance = 0,
        };
        return lab.Run(
            algorithm,
            problem,
            runs,
            algorithm == Entrants.KmaReleased ? (long)Math.Round(KmaBudget / ReleasedUndercount) : KmaBudget,
            stopAtTarget: true);
    }

    public static Summary RunMla(Lab lab, StudyAlgorithm algorithm, int function, int runs, bool shifted = false) =>
        lab.Run(algorithm, new Classic(function) { Shifted = shifted, Bounds = function == 18 ? (-5, 5) : null }, runs, NoBudget);

    public static Summary RunMonkeys(Lab lab, StudyAlgorithm algorithm, int function, int dimension, int runs, bool shifted = false) => lab.Run(
        algorithm,
        function == 3
            ? new StudyProblem(new NestedSquares { X = new double[dimension] }) { Name = $"M3 Nested squares D{dimension}" }
            : new Classic($"M{function}", dimension) { Shifted = shifted },
        runs,
        NoBudget);

    public static void Kma(Lab lab)
    {
        var (published, runs) = (Published.Load("kma"), lab.Runs(KmaRuns));
        foreach (var dimension in lab.Dimensions(50, 100, 500, 1000))
        {
            Page.Heading($"Tables 2 to 5: {dimension} variables, {runs} runs");
            var functions = Functions("F", dimension == 50 ? 23 : Scalable, dimension);
            StudyAlgorithm[] algorithms = dimension == 50
                ? [Entrants.KmaReleased, Entrants.Ga, Entrants.KmaPrinted]
                : [Entrants.KmaReleased, Entrants.Ga];
            published.PrintRanking([.. algorithms.SelectMany(algorithm => Compare(
                published, algorithm.Name.Split(' ')[0], functions, function => RunKma(lab, algorithm, function, dimension, runs)))]);
            if (dimension > 50)
            {
                Page.Table(
                    ["Evaluations to reach 0, as the paper counts", "Published", "Mean", "Median", "Verdict"],
                    from function in Centred
                    let printed = published.Find($"F{function}", dimension, "KMA", "evaluations")
                    where printed?.Value < KmaBudget
                    let counts = new StudyResult(RunKma(
                        lab,
                        Entrants.KmaReleased,
                        function,
                        dimension,
                        runs).Runs.Select(run => run with { Objective = ReleasedUndercount * run.Evaluations })).Summaries[0]
                    select new[]
                    {
                        $"F{function}",
                        $"{printed.Value:F0}",
                        $"{counts.Mean:F0}",
                        $"{counts.Median:F0}",
                        Verdicts.OfValue(counts, printed, 0),
                    });
            }
        }

        CompareShifted(50, Centred, [Entrants.KmaReleased, Entrants.KmaPrinted], (algorithm, function, shifted) =>
            RunKma(lab, algorithm, function, 50, runs, shifted));
    }

    public static void Mla(Lab lab)
    {
        var (published, runs, functions) = (Published.Load("mla"), lab.Runs(MlaRuns), Functions("F", 23, lab.Dimensions(30)[0]));
        Page.Heading($"Tables 1 to 3: 30 variables, {runs} runs");
        published.PrintRanking(Compare(published, "MLA", functions, function => RunMla(lab, Entrants.Mla, function, runs)));
        var settings = DslOpt.Algorithms.Mla.Published;
        Sensitivity("Table 5: iterations", "T", [100, 500, 800, 1000], iterations => settings with { Iterations = iterations });
        Sensitivity("Table 6: members", "N", [20, 30, 50, 80], members => settings with { PopulationSize = members });
        CompareShifted(30, Centred, [Entrants.Mla], (algorithm, function, shifted) => RunMla(lab, algorithm, function, runs, shifted));

        void Sensitivity(string title, string symbol, int[] values, Func<int, DslOpt.Algorithm> vary)
        {
            Page.Heading($"{title}, {runs} runs");
            foreach (var variant in values.Select(value => Entrants.Enter($"{symbol}={value}", vary(value))))
            {
                Compare(Published.Load("mla-sensitivity"), variant.Name, functions, function => RunMla(lab, variant, function, runs));
            }
        }
    }

    public static void MaPlus(Lab lab)
    {
        var (published, runs) = (Published.Load("ma-plus"), lab.Runs(MonkeyRuns));
        StudyAlgorithm[] algorithms = [Entrants.MaPlus, Entrants.Ma];
        foreach (var dimension in lab.Dimensions(30, 60, 90))
        {
            Page.Heading($"Tables 2 to 5: {dimension} variables, {runs} runs");
            published.PrintRanking([.. algorithms.SelectMany(algorithm => Compare(
                published,
                algorithm.Name,
                Functions("M", 12, dimension),
                function => RunMonkeys(lab, algorithm, function, dimension, runs)))]);
        }

        CompareShifted(30, [1, 2, .. Enumerable.Range(4, 9)], algorithms, (algorithm, function, shifted) =>
            RunMonkeys(lab, algorithm, function, 30, runs, shifted));
    }

    private static Classic[] Functions(string family, int count, int dimension) =>
        [.. Enumerable.Range(1, count).Select(function => new Classic($"{family}{function}", function <= Scalable ? dimension : null))];

    /// <summary>Prints our cells beside one published column. All three papers number their functions F1, F2 and so on.</summary>
    private static List<(string Function, int Dimension, Summary Cell)> Compare(
        Published published, string column, Classic[] functions, Func<int, Summary> run)
    {
        var ours = functions.Select((function, i) => (Function: $"F{i + 1}", function.Dimension, Cell: run(i + 1))).ToList();
        var rows = ours.Zip(functions, (our, function) =>
        {
            var (printed, cell) = (published.Find(our.Function, our.Dimension, column), our.Cell);
            var leftOut = cell.FeasibleRate is > 0 and < 1 ? $" ({cell.FeasibleRate:P0} finite)" : "";
            return new[]
            {
                cell.Problem,
                printed is null ? "" : Page.Number(printed.Value),
                Page.Number(cell.Mean) + leftOut,
                Page.Number(cell.Median),
                Verdicts.OfValue(cell, printed, function.Minimum),
            };
        }).ToList();
        Page.Table([ours[0].Cell.Algorithm, "Published", "Mean", "Median", "Verdict"], rows);
        Page.Tally($"{ours[0].Cell.Algorithm} at {functions[0].Dimension}", rows.Select(row => row[^1]));
        return ours;
    }

    private static void CompareShifted(
        int dimension, int[] functions, StudyAlgorithm[] algorithms, Func<StudyAlgorithm, int, bool, Summary> run)
    {
        Page.Heading($"Origin bias: medians at {dimension} variables");
        Page.Table(
            ["Algorithm", "Function", "Centred", "Shifted", "Verdict"],
            from algorithm in algorithms
            from function in functions
            let pair = new OriginBias(run(algorithm, function, false), run(algorithm, function, true))
            select new[]
            {
                algorithm.Name,
                pair.Centred.Problem,
                Page.Number(pair.Centred.Median),
                Page.Number(pair.Shifted.Median),
                pair.IsBiased ? "biased" : "",
            });
    }
}
