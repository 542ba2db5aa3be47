using DslOpt;
using DslOpt.Algorithms;
using DslOpt.Studies;
using EngineeringDesign;
using static Papers.Entrants;

namespace Papers;

/// <summary>
/// The engineering problems under both papers' protocol: 20 members, the death penalty, 10,000 evaluations per variable, the best run.
/// </summary>
internal static class Designs
{
    private const int Members = 20, Runs = 30;
    private const string Practical = ", practical mask";

    /// <summary>Within a millionth of the best known value, a run is a success.</summary>
    public static readonly StudyProblem[] Problems =
    [
        Known(new PressureVessel(), 5885.332774),
        Known(new ThreeBarTruss(), 263.8958434),
        Known(new WeldedBeam(), 1.724852309),
        Known(new Spring(), 0.01266523279),
        Known(new SpeedReducer(), 2994.471066),
    ];

    public static void OfMmke(Lab lab) => Compare(
        lab,
        "mmke",
        Problems[..4],
        Enter("MMKE", DslOpt.Algorithms.Mmke.Published with { PopulationSize = Members }),
        Enter("MMKE" + Practical, new Mmke { PopulationSize = Members }),
        Enter("MKE", DslOpt.Algorithms.Mke.Published with { PopulationSize = Members }),
        Enter("QUATRE", new Quatre { PopulationSize = Members }),
        Enter("WOA", new Woa { PopulationSize = Members }),
        Enter("GWO", new Gwo { PopulationSize = Members }));

    public static void OfMtvWoa(Lab lab) => Compare(
        lab,
        "mtv-woa",
        Problems,
        Enter("MTV-WOA", DslOpt.Algorithms.MtvWoa.Published with { PopulationSize = Members }),
        Enter("MTV-WOA" + Practical, new MtvWoa { PopulationSize = Members }),
        Enter("WOA", new Woa { PopulationSize = Members }),
        Enter("GWO", new Gwo { PopulationSize = Members }));

    private static StudyProblem Known(IProblem design, double optimum) => new(design) { Optimum = optimum, Tolerance = 1e-6 * optimum };

    private static void Compare(Lab lab, string paper, StudyProblem[] problems, params StudyAlgorithm[] algorithms)
    {
        Page.Heading($"Engineering designs: {lab.Runs(Runs)} runs");
        var published = Published.Load("designs").Tables(paper);
        Page.Table(
            ["Problem", "Algorithm", "Published", "Best", "Median", "Worst", "Feasible", "Within 1e-6", "Verdict"],
            from problem in problems
            from algorithm in algorithms
            let cell = lab.Run(algorithm, problem, lab.Runs(Runs))
            let printed = published.Find(
                problem.Name, problem.Problem.VariableCount, algorithm.Name.Replace(Practical, "", StringComparison.Ordinal), "best")
            select new[]
            {
                problem.Name, algorithm.Name, printed?.Text ?? "", $"{cell.Best:G9}", $"{cell.Median:G7}", $"{cell.Worst:G7}",
                $"{cell.FeasibleRate:P0}",
                $"{cell.Runs.Count(run => run.EvaluationsToTarget is not null)}", Verdicts.OfBest(cell.Best, printed),
            });
    }
}
