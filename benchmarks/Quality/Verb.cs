using System.Globalization;
using DslOpt;

namespace Quality;

/// <summary>How often the default solver succeeds, and at what cost.</summary>
internal static class Verb
{
    public static int Run(string[] args)
    {
        var seeds = args is [not ("bounds" or "fits" or "fit-times"), var count, ..] ? int.Parse(count, CultureInfo.InvariantCulture) : 25;
        var tuning = Case.Literature.Where((_, index) => !Case.IsSetAside(index)).ToList();
        List<Case> chosen = args.Length < 3
            ? [.. Case.Samples, .. tuning]
            : [.. Case.Samples.Concat(Case.Literature).Where(problem => args.Contains(problem.Name))];
        switch (args)
        {
            case []:
                Successes.Report("Samples", Case.Samples, seeds);
                Successes.Report("Used for tuning", tuning, seeds);
                Successes.Report("Set aside", [.. Case.Literature.Where((_, index) => Case.IsSetAside(index))], seeds);
                break;
            case ["tuning", ..]:
                Successes.Report("Used for tuning", chosen, seeds);
                break;
            case ["small-budgets"] or ["small-budgets", _]:
                SmallBudgets.Report("Samples", Case.Samples, seeds, withPeer: true);
                SmallBudgets.Report("Used for tuning", tuning, seeds, withPeer: true);
                SmallBudgets.Report("Set aside", [.. Case.Literature.Where((_, index) => Case.IsSetAside(index))], seeds, withPeer: true);
                break;
            case ["small-tuning", ..]:
                SmallBudgets.Report("Used for tuning", chosen, seeds, withPeer: false);
                break;
            case ["budgets", ..]:
                SmallBudgets.ReportByBudget(Case.Samples, seeds);
                break;
            case ["noisy", ..]:
                Simulators.ReportNoisy(seeds);
                break;
            case ["coverage", ..]:
                Simulators.ReportCoverage(seeds);
                break;
            case ["threads", ..]:
                Simulators.ReportThreads(seeds);
                break;
            case ["trials", ..]:
                Experiments.Report("Samples and those used for tuning", chosen, seeds);
                Experiments.Report("Set aside", args.Length < 3 ? Case.Literature.Where((_, index) => Case.IsSetAside(index)) : [], seeds);
                break;
            case ["noisy-trials", ..]:
                Experiments.ReportNoisy(seeds);
                break;
            case ["step-time"]:
                Simulators.ReportStepTime();
                break;
            case ["power-flow", ..]:
                LargeProblems.ReportPowerFlow(seeds);
                break;
            case ["stops", ..]:
                Stops.Report(args.Length < 3 ? [.. Case.Samples, .. Case.Literature] : chosen, seeds);
                break;
            case ["proofs"]:
                Proofs.ReportSamples();
                break;
            case ["bounds", .. var names]:
                var named = Case.Samples.Concat(Case.Literature).Where(problem => names.Length == 0 || names.Contains(problem.Name));
                return Proofs.ReportBounds(named) ? 0 : 1;
            case ["fits", var folder, .. var seed]:
                return Fits.ReportEvaluations(CertifiedFit.In(folder), int.Parse(seed.FirstOrDefault("0"), null)) ? 0 : 1;
            case ["fit-times", var folder, var python]:
                return Fits.ReportTimes(CertifiedFit.In(folder), python) ? 0 : 1;
            case ["intervals"]:
                SyntheticFits.ReportCoverage();
                break;
            case ["long-fits"]:
                SyntheticFits.ReportGrowth();
                break;
            case ["large"]:
                LargeProblems.ReportThousandVariables();
                break;
            case ["cec", _, var dimension, var data]:
                CecRanks.Report(data, int.Parse(dimension, CultureInfo.InvariantCulture), seeds);
                break;
            default:
                Console.Error.WriteLine(
                    "Arguments: none | tuning, small-tuning, stops, trials [SEEDS [NAME...]] | small-budgets, budgets, noisy, coverage, "
                    + "threads, noisy-trials, power-flow [SEEDS] "
                    + "| step-time | proofs | bounds [NAME...] | large | cec SEEDS DIMENSION DATA_FOLDER "
                    + "| fits NIST_FOLDER [SEED] | fit-times NIST_FOLDER PYTHON | intervals | long-fits");
                return 2;
        }

        return 0;
    }
}
