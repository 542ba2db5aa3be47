using DslOpt;
using DslOpt.Studies;
using EngineeringDesign;

namespace Papers;

/// <summary>What a user gets from each algorithm as it comes.</summary>
internal static class Defaults
{
    private const int Runs = 20, BiasBudget = 30_000;

    private static readonly string[] Names =
    [
        "mmke", "mke", "quatre", "mtv-woa", "woa", "kma", "kma-released", "mla", "ma", "ma-plus", "ga", "pso", "gwo", "lshade-spacma",
        "adapted-pso", "adapted-lshade-spacma",
    ];

    public static void Run(Lab lab)
    {
        var study = lab.Study(lab.Runs(Runs)) with { Algorithms = [.. Names.Select(Algorithm.Parse)] };
        var designs = (study with { Problems = Designs.Problems }).Run();
        var bias = (study with { MaxEvaluations = BiasBudget }).CheckOriginBias();
        Page.Heading($"Median relative errors on five designs, and the functions of six on which a shift shows a bias: {study.Runs} runs");
        Page.Table(
            ["Algorithm", .. designs.Problems, "Biased on", "Sphere", "Sphere, shifted"],
            from name in Names
            let pairs = bias.Pairs.Where(pair => pair.Centred.Algorithm == name).ToList()
            select (string[])
            [
                name,
                .. Designs.Problems.Select(problem =>
                    $"{designs[name, problem.Name].Median / problem.Optimum:0e0}".Replace("0e0", "0", StringComparison.Ordinal)),
                $"{pairs.Count(pair => pair.IsBiased)}", Page.Number(pairs[0].Centred.Median), Page.Number(pairs[0].Shifted.Median),
            ]);
        lab.Save("designs.html", designs.ToHtml);
        lab.Save("origin-bias.html", bias.ToHtml);
        lab.Save("welded-beam.html", () => new WeldedBeam().Solve().ToHtml());
    }
}
