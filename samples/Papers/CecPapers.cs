using DslOpt.Algorithms;
using DslOpt.Studies;
using DslOpt.Suites;

namespace Papers;

/// <summary>The MMKE and MTV-WOA papers: 20 runs of 10,000 evaluations per variable on CEC 2017, and then engineering designs.</summary>
internal static class CecPapers
{
    public const int Runs = 20;

    /// <summary>The functions on which the MMKE paper looks inside the search.</summary>
    private static readonly int[] Examined = [3, 8, 10, 16, 21, 30];

    public static void Mmke(Lab lab)
    {
        foreach (var dimension in lab.Dimensions(10, 30, 50))
        {
            Compare(
                lab,
                "Tables 3 to 6",
                Published.Load("mmke"),
                dimension,
                Entrants.Mmke,
                Entrants.Mke,
                Entrants.Quatre,
                Entrants.Woa,
                Entrants.Gwo);
        }

        var alone = Enum.GetValues<MmkeProducer>()
            .Select(producer => Entrants.Mmke with
            {
                Name = $"{producer} alone",
                Algorithm = DslOpt.Algorithms.Mmke.Published with { OnlyProducer = producer },
            });
        ExamineProducers(lab, "mmke-producers.html", [Entrants.Mmke, .. alone]);
        Designs.OfMmke(lab);
        PowerFlows.Compare(lab);
    }

    public static void MtvWoa(Lab lab)
    {
        var published = Published.Load("mtv-woa");
        foreach (var dimension in lab.Dimensions(10, 30, 50))
        {
            Compare(lab, "Tables A.1 to A.4", published.Tables("A"), dimension, Entrants.MtvWoa, Entrants.Woa, Entrants.Gwo);
            if (dimension == 10)
            {
                Compare(
                    lab,
                    "Tables B.1 and B.2",
                    published.Tables("B.1"),
                    dimension,
                    Entrants.MtvWoa,
                    Entrants.Woa,
                    Entrants.Pso,
                    Entrants.Spacma);
                Compare(
                    lab,
                    "Table B.3",
                    published.Tables("B.3"),
                    dimension,
                    Entrants.Pso,
                    Entrants.AdaptedPso,
                    Entrants.Spacma,
                    Entrants.AdaptedSpacma);
            }
        }

        var alone = Enum.GetValues<MtvWoaProducer>()
            .Select(producer => Entrants.MtvWoa with
            {
                Name = $"{producer} alone",
                Algorithm = DslOpt.Algorithms.MtvWoa.Published with { OnlyProducer = producer },
            });
        ExamineProducers(lab, "mtv-woa-producers.html", [Entrants.MtvWoa, .. alone]);
        Designs.OfMtvWoa(lab);
    }

    /// <summary>An algorithm's errors on every function, by the function's number.</summary>
    public static Dictionary<int, Summary> Column(Lab lab, StudyAlgorithm algorithm, int dimension, int runs) =>
        Cec2017.Functions.ToDictionary(function => function, function =>
            lab.Run(algorithm, new Cec2017(function, dimension, lab.DataFolder), runs, asErrors: true));

    private static void Compare(Lab lab, string tables, Published published, int dimension, params StudyAlgorithm[] algorithms)
    {
        Page.Heading($"{tables}: mean errors at {dimension} variables, {lab.Runs(Runs)} runs");
        var ours = new List<(string, int, Summary)>();
        foreach (var algorithm in algorithms)
        {
            var rows = new List<string[]>();
            foreach (var (function, cell) in Column(lab, algorithm, dimension, lab.Runs(Runs)))
            {
                var printed = published.Find($"F{function}", dimension, algorithm.Name);
                var verdict = lab.DataFolder is null ? "not comparable without --data" : Verdicts.OfError(cell.Mean, printed);
                rows.Add([$"F{function}", printed is null
                    ? ""
                    : Page.Number(printed.Value), Page.Number(cell.Mean), Page.Number(cell.Median), verdict]);
                ours.Add(($"F{function}", dimension, cell));
            }

            Page.Table([algorithm.Name, "Published", "Mean", "Median", "Verdict"], rows);
            Page.Tally($"{algorithm.Name} at {dimension}", rows.Select(row => row[^1]));
        }

        if (lab.DataFolder is not null)
        {
            published.PrintRanking(ours);
        }
    }

    private static void ExamineProducers(Lab lab, string file, StudyAlgorithm[] algorithms)
    {
        if (!lab.Dimensions(10, 30, 50).Contains(10))
        {
            return;
        }

        Page.Heading($"Each producer alone, and its share in the whole: 10 variables, {lab.Runs(Runs)} runs");
        var study = lab.Study(lab.Runs(Runs)) with
        {
            Algorithms = algorithms,
            Problems = [.. Examined.Select(function => new Cec2017(function, 10, lab.DataFolder))],
            TrackSearch = true,
        };
        var result = study.Run();
        Page.Table(
            ["Mean error", .. result.Algorithms, "Exploration", "Trials that improved"],
            result.Problems.Select(problem =>
            {
                var whole = result[algorithms[0].Name, problem].Runs;
                var rates = whole.SelectMany(run => run.Producers).GroupBy(producer => producer.Name)
                    .Select(producer =>
                        $"{producer.Key} {(double)producer.Sum(run => run.Improvements) / producer.Sum(run => run.Trials):P0}");
                return (string[])[problem, .. result.Algorithms.Select(algorithm => Page.Number(
                    result[algorithm, problem].Mean)), $"{whole.Average(run => run.ExplorationShare):P0}", string.Join(", ", rates)];
            }));
        lab.Save(file, result.ToHtml);
    }
}
