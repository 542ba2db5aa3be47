using DslOpt;
using DslOpt.Studies;
using EngineeringDesign;
using static Papers.ClassicPapers;
using static Papers.Entrants;

namespace Papers;

/// <summary>
/// Bands that an algorithm meets under its table settings and that its likely misreadings do not. They come from the published
/// columns and from an independent implementation, so a change that fails one has changed the algorithm.
/// </summary>
internal static class Acceptance
{
    private const double Any = double.PositiveInfinity;
    private const int MonkeyRuns = 10;

    public static void Run(Lab lab)
    {
        var (passed, failed, skipped) = (0, 0, 0);
        foreach (var rule in Rules(lab).Where(rule => rule.IsCheap || !lab.IsQuick))
        {
            if (rule.NeedsData && lab.DataFolder is null)
            {
                Console.WriteLine($"SKIP {rule.Name}: needs --data");
                skipped++;
                continue;
            }

            var checks = rule.Checks().ToList();
            var isPassed = checks.Count(check => !check.IsMet) <= rule.MissesAllowed;
            Console.WriteLine($"{(isPassed ? "PASS" : "FAIL")} {rule.Name}: {checks.Count(check => check.IsMet)} of {checks.Count} checks");
            checks.ForEach(check => Console.WriteLine($"     {check}"));
            (passed, failed) = isPassed ? (passed + 1, failed) : (passed, failed + 1);
        }

        Console.WriteLine($"Rules met: {passed}. Not met: {failed}. Skipped: {skipped}.");
        lab.HasFailed = failed > 0;
    }

    private static Rule[] Rules(Lab lab)
    {
        Published mmke = Published.Load("mmke"), whales = Published.Load("mtv-woa");
        Check[] MmkeBands(Dictionary<int, Summary> f) => [new("median F4", f[4].Median, 0.01, 0.2), new("mean F5", f[5].Mean, 0, 6)];
        Rule Cec(StudyAlgorithm algorithm, Published published, int matches, Func<Dictionary<int, Summary>, Check[]> further) =>
            new($"{algorithm.Name} {algorithm.BoundsHandling}".Trim(), () =>
            {
                var column = CecPapers.Column(lab, algorithm, 10, CecPapers.Runs);
                var found = column.Count(cell =>
                    Verdicts.OfError(cell.Value.Mean, published.Find($"F{cell.Key}", 10, algorithm.Name)) == Verdicts.Matches);
                return [new("functions matched", found, matches, column.Count), .. further(column)];
            })
            { NeedsData = true };

        return
        [
            Cec(Mmke, mmke, 22, MmkeBands) with { IsCheap = true },
            Cec(Mmke with { BoundsHandling = BoundsHandling.Clip }, mmke, 19, MmkeBands),
            Cec(Mke, mmke, 22, f => [new("median F4", f[4].Median, 0.003, 0.1), new("mean F5", f[5].Mean, 6, Any)]),
            Cec(Quatre, mmke, 23, f => [new("median F4", f[4].Median, 0, 1e-6), new("mean F5", f[5].Mean, 6, Any)]),
            Cec(MtvWoa, whales, 26, f =>
                [new("mean F1", f[1].Mean, 0.01, 0.2), new("mean F6", f[6].Mean, 0.02, 0.3)]) with { IsCheap = true },
            Cec(Woa, whales, 23, f => [new("median F1", f[1].Median, 1e4, 1e7)]),
            Cec(Pso, whales, 24, f => [new("median F1", f[1].Median, 1e7, Any)]),
            Cec(Spacma, whales, 26, _ => []),
            Cec(AdaptedPso, whales, 21, f => [new("mean F1", f[1].Mean, 10, 1e4)]),
            Cec(AdaptedSpacma, whales, 20, f => [new("mean F5 + mean F8", f[5].Mean + f[8].Mean, 4, Any)]),
            new("KMA as released", () => ReleasedKma(lab)) { MissesAllowed = 1, IsCheap = true },
            new("KMA as printed", () => PrintedKma(lab)) { IsCheap = true },
            new("MLA", () => MutatedLeader(lab)) { IsCheap = true },
            new("MA+", () => Monkeys(
                lab,
                Entrants.MaPlus,
                288_000,
                290_050,
                (1, 1e-42, 3e-38),
                (2, 1e-24, 3e-21),
                (4, 25, 27.5),
                (5, 0, 1e-13),
                (6, 0, 1e-15),
                (8, 0.666, 0.668),
                (11, 1e-63, 1e-53))) { IsCheap = true },
            new("MA", () => Monkeys(lab, Ma, 27_000, 27_550, (1, 1.1, 2), (2, 6.5, 10), (4, 4e3, 6e4), (5, 6, 9.5), (9, 7e8, 2.2e9)))
            {
                IsCheap = true,
            },
            new("MMKE on the optimal power flow", () => PowerFlows.Cases.Select(flow =>
            {
                var cell = PowerFlows.LongRun(lab, flow.Name, flow.Design, PowerFlows.LongRuns);
                return new Check(
                    $"{flow.Name}, worst run",
                    cell.FeasibleRate == 1 ? cell.Worst : double.NaN,
                    flow.Optimum - 1e-4,
                    flow.Optimum * (1 + PowerFlows.Closeness));
            })),
        ];
    }

    private static IEnumerable<Check> ReleasedKma(Lab lab)
    {
        Summary F(int function) => RunKma(lab, KmaReleased, function, 50, KmaRuns);
        (int Function, double Min, double Max)[] zeros =
            [(1, 2500, 2750), (2, 4850, 5200), (3, 2850, 3200), (4, 5050, 5450), (6, 50, 100), (9, 140, 260), (11, 170, 260)];
        return
        [
            .. zeros.Select(band => new Check(
                $"median evaluations to reach 0 on F{band.Function}",
                F(band.Function).Median == 0 ? MedianEvaluations(F(band.Function)) : double.NaN,
                band.Min,
                band.Max)),
            .. Medians(F, (5, 46, 48.6), (7, 7e-5, 4e-4), (8, -19_000, -14_500), (10, 0, 1e-15), (12, 2e-4, 3e-3), (13, 5e-3, 0.12)),
            .. Medians(F, [.. KmaTargets.Select((target, i) => (14 + i, -Any, 14 + i == 15 ? 3.1e-4 : target + 1e-4))]),
        ];
    }

    private static IEnumerable<Check> PrintedKma(Lab lab) =>
    [
        .. Medians(
            function => RunKma(lab, KmaPrinted, function, 50, KmaRuns), (1, 150, 500), (9, 25, 55), (15, 0, 3.2e-4), (21, -Any, -10.15)),
        .. Medians(function => RunKma(lab, KmaPrinted, function, 50, KmaRuns, shifted: true), (1, 600, 2500), (9, 110, 170)),
        new("median on the pressure vessel", lab.Run(KmaPrinted, new PressureVessel().AsProblem(), KmaRuns, 40_000).Median, 5885, 5886),
    ];

    private static IEnumerable<Check> MutatedLeader(Lab lab) =>
    [
        .. Medians(
            function => RunMla(lab, Entrants.Mla, function, MlaRuns),
            (1, 1e-264, 1e-257),
            (2, 1e-143, 1e-139),
            (3, 1e-44, 1e-36),
            (4, 1e-104, 1e-100),
            (5, 26.5, 28.8),
            (9, 0, 0),
            (12, 0.015, 0.1),
            (16, -Any, -1.0316),
            (19, -Any, -3.8627)),
        new(
            "runs with 100,050 evaluations",
            RunMla(lab, Entrants.Mla, 1, MlaRuns).Runs.Count(run => run.Evaluations == 100_050),
            MlaRuns,
            MlaRuns),
    ];

    private static IEnumerable<Check> Monkeys(
        Lab lab, StudyAlgorithm algorithm, int fewest, int most, params (int, double, double)[] bands) =>
    [
        .. Medians(function => RunMonkeys(lab, algorithm, function, 30, MonkeyRuns), bands),
        new("median evaluations", MedianEvaluations(RunMonkeys(lab, algorithm, 1, 30, MonkeyRuns)), fewest, most),
    ];

    private static IEnumerable<Check> Medians(Func<int, Summary> run, params (int Function, double Min, double Max)[] bands) =>
        bands.Select(band =>
            run(band.Function) is var cell ? new Check($"median on {cell.Problem}", cell.Median, band.Min, band.Max) : default);

    private static double MedianEvaluations(Summary cell) =>
        MathNet.Numerics.Statistics.Statistics.Median(cell.Runs.Select(run => (double)run.Evaluations));

    private sealed record Rule(string Name, Func<IEnumerable<Check>> Checks)
    {
        public int MissesAllowed { get; init; }

        public bool NeedsData { get; init; }

        public bool IsCheap { get; init; }
    }

    private readonly record struct Check(string Name, double Value, double Min, double Max)
    {
        public bool IsMet => Value >= Min && Value <= Max;

        public override string ToString() => $"{(IsMet ? "ok  " : "MISS")} {Name}: {Value:G7} in [{Min:G7}, {Max:G7}]";
    }
}
