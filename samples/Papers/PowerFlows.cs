using DslOpt;
using DslOpt.Algorithms;
using DslOpt.Studies;
using PowerFlow;
using static Papers.Entrants;

namespace Papers;

/// <summary>The optimal power flow of the MMKE paper's Tables 12 and 13.</summary>
internal static class PowerFlows
{
    public const int LongRuns = 10;

    /// <summary>Within this share, two costs count as the same.</summary>
    public const double Closeness = 5e-4;

    private const int Runs = 20, Members = 50, Generations = 200, LongBudget = 240_000;

    public static readonly (string Name, OptimalPowerFlow Design, double Optimum)[] Cases =
        [("Case 1", OptimalPowerFlow.Case1, 799.0706), ("Case 2", OptimalPowerFlow.Case2, 822.6066)];

    /// <summary>MMKE with its default settings, feasibility first and 10,000 evaluations per variable.</summary>
    public static Summary LongRun(Lab lab, string name, OptimalPowerFlow design, int runs) =>
        lab.Run(
            Enter("MMKE, 240,000 evaluations", new Mmke()) with { ConstraintHandling = ConstraintHandling.FeasibilityFirst },
            new(design) { Name = name },
            runs,
            LongBudget);

    public static void Compare(Lab lab)
    {
        Page.Heading($"Optimal power flow: the best of {lab.Runs(Runs)} runs of {Members} members and {Generations} generations");
        StudyAlgorithm[] algorithms =
        [
            Enter("MMKE", DslOpt.Algorithms.Mmke.Published with { PopulationSize = Members }),
            Enter("MKE", DslOpt.Algorithms.Mke.Published with { PopulationSize = Members }),
            Enter("QUATRE", new Quatre { PopulationSize = Members }),
            Enter("WOA", new Woa { PopulationSize = Members }),
            Enter("GWO", new Gwo { PopulationSize = Members }),
        ];
        var (published, rows) = (Published.Load("designs"), new List<string[]>());
        foreach (var (name, design, optimum) in Cases)
        {
            var cells = algorithms.Select(algorithm =>
                lab.Run(algorithm, new(design) { Name = name }, lab.Runs(Runs), Members * Generations));
            foreach (var cell in cells.Append(LongRun(lab, name, design, lab.Runs(LongRuns))))
            {
                var (fuel, deviation) = (
                    published.Find(name, 24, cell.Algorithm, "fuel"),
                    published.Find(name, 24, cell.Algorithm, "deviation"));
                var printed = fuel?.Value + (design.DeviationWeight * deviation?.Value);
                var verdict = (cell.Best / printed) switch
                {
                    null => Verdicts.Unpublished,
                    < 1 - Closeness => "better",
                    <= 1 + Closeness => Verdicts.Matches,
                    _ => "worse",
                };
                rows.Add([
                    name, cell.Algorithm, fuel is null ? "" : $"{printed:F3} ({fuel.Text}, {deviation?.Text})",
                    $"{cell.Best:F4} {Parts(cell)}", $"{cell.Median:F4}", $"{cell.FeasibleRate:P0}",
                    printed < optimum ? $"{verdict}; the published value is below the optimum" : verdict]);
            }
        }

        Page.Table(["Case", "Algorithm", "Published (fuel, deviation)", "Best (fuel, deviation)", "Median", "Feasible", "Verdict"], rows);
    }

    private static string Parts(Summary cell)
    {
        if (cell.Runs.Where(run => run.IsFeasible).MinBy(run => run.Objective)?.Design.ToArray() is not { } controls)
        {
            return "";
        }

        var flow = new OptimalPowerFlow
        {
            Power = controls[..5],
            Voltage = controls[5..11],
            Tap = controls[11..15],
            Compensation = controls[15..],
        };
        flow.SolvePowerFlow();
        return $"({flow.FuelCost:F3}, {flow.VoltageDeviation:F3})";
    }
}
