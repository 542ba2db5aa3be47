using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>What a study's tables say, in every format.</summary>
internal static class StudyTables
{
    private const int FailuresShown = 10;

    // Past this many algorithms the table of means is too wide to read, and a sparse one would be mostly empty.
    private const int MostColumns = 100;

    public static string Measure(Summary cell) =>
        cell.Runs[0].Optimum is not null ? "error" : cell.Sign > 0 ? "value" : "value (more is better)";

    /// <summary>A statistic, with a mark and a count if infeasible runs were left out of it.</summary>
    public static Cell Marked(Summary cell, string text) =>
        Cell.Right(
            cell.FeasibleRate == 1 ? text : $"{(cell.FeasibleRate == 0 ? "none feasible" : text)} †{cell.Values.Length}/{cell.Runs.Count}");

    /// <summary>An error needs few digits. Objectives often differ only in their last ones.</summary>
    public static string Show(Summary cell, double value) => Rounded(value, cell.Runs[0].Optimum is null ? 7 : 3);

    public static Cell MeanOf(Summary? cell) =>
        cell is null
            ? Cell.Right("")
            : Marked(cell, Show(cell, cell.Mean) + (double.IsNaN(cell.Deviation) ? "" : $" ± {Rounded(cell.Deviation, 2)}"));

    public static IEnumerable<string> MarkNotes(IEnumerable<Summary> cells) => cells.All(cell => cell.FeasibleRate == 1)
        ? []
        : ["†k/n: only k of n runs ended feasible, and the figure is of those alone. The others rank behind every feasible run."];

    public static IEnumerable<Table> Overview(StudyResult study) => new[] { Ranking(study), Means(study), Failures(study) }.OfType<Table>();

    public static Table? Ranking(StudyResult study)
    {
        if (study is not { Friedman: { } test, Standings: [var leader, ..] }
            || leader.Wins + leader.Ties + leader.Losses is not (> 1 and var problems))
        {
            return null;
        }

        var table = new Table("Ranking", ["Algorithm",
            .. Heads("Mean rank", "Wins", "Ties", "Losses", "Effectiveness", "Holm p", "R+", "R-", "Wilcoxon p"), "Against the leader"]);
        foreach (var standing in study.Standings)
        {
            var signed = standing.AgainstLeader;
            Cell[] tests = ReferenceEquals(standing, leader)
                ? ["", "", "", "", ""]
                : [Cell.Number(standing.HolmP, "G2"), Cell.Number(signed.Above, "0.#"), Cell.Number(signed.Below, "0.#"),
                    Cell.Number(signed.P, "G2"), Verdict(signed)];
            table.Add([standing.Algorithm, Cell.Number(standing.MeanRank, "F2"),
                .. new[] { standing.Wins, standing.Ties, standing.Losses }.Select(count => Cell.Number(count, "F0")),
                Cell.Percent(standing.OverallEffectiveness), .. tests]);
        }

        var skipped = problems < study.Problems.Count ? $" that every algorithm ran, of {study.Problems.Count}" : "";
        table.Notes.Add($"Friedman's test over {problems} problems{skipped}: chi-squared {Number(test.Statistic, "G4")}, "
            + $"p = {Number(test.P, "G2")}. "
            + "A win is a best mean of its own, a tie a shared one, and effectiveness the share of problems not lost.");
        table.Notes.Add("Holm p tests the mean rank against the leader's. "
            + "R+ and R- are the signed-rank sums where the leader is better and worse, and the verdict is that test's, at 5 %.");
        return table;
    }

    public static Table Means(StudyResult study)
    {
        var shown = study.Algorithms.Take(MostColumns).ToList();
        var table = new Table("Means", ["Problem", "Measure", .. shown.Select(Cell.Right)]);
        var hasEquals = false;
        foreach (var row in study.Rows)
        {
            var best = row.MinBy(cell => cell.Standing)!;
            table.Add([row[0].Problem, Measure(best), .. shown.Select(algorithm => study.Find(algorithm, best.Problem)).Select(cell =>
            {
                var isBest = cell?.Standing == best.Standing;
                var isClose = !isBest && cell is { Runs.Count: > 1, FeasibleRate: > 0 } && best.Runs.Count > 1
                    && cell.CompareWith(best).P >= RankTests.Level;
                hasEquals |= isClose;
                var mean = MeanOf(cell);
                return mean with
                {
                    Text = isClose ? $"≈ {mean.Text}" : mean.Text,
                    IsBold = isBest && row.Length > 1 && best.FeasibleRate > 0,
                };
            })]);
        }

        table.Notes.AddRange(study.IsComplete ? [] : [$"The study was cancelled after {study.Runs.Count} of {study.Planned} runs."]);
        table.Notes.AddRange(shown.Count == study.Algorithms.Count ? [] : [$"Only the first {MostColumns} algorithms are shown here."]);
        table.Notes.AddRange(study.Summaries.Any(cell => cell.Runs.Count > 1)
            ? [$"Mean ± standard deviation.{(hasEquals ? " ≈: the rank-sum test does not tell it from the best at 5 %." : "")}"]
            : []);
        if (study.Summaries.Select(cell => cell.Resolution).DefaultIfEmpty().Max() is > 0 and var resolution)
        {
            table.Notes.Add($"Values that differ by at most {Number(resolution, "0.##e0")} of their size tie.");
        }

        table.Notes.AddRange(MarkNotes(study.Summaries));
        return table;
    }

    public static Table? Failures(StudyResult study)
    {
        var failed = study.Runs.Where(run => run.Failure is not null).ToList();
        var table = new Table("Runs that failed", ["Algorithm", "Problem", Cell.Right("Seed"), "Cause"]);
        failed.Take(FailuresShown).ToList().ForEach(run => table.Add(run.Algorithm, run.Problem, Cell.Number(run.Seed, "F0"), run.Failure));
        table.Notes.Add($"Runs that failed rank last. There are {failed.Count} in all, and the CSV has every cause.");
        return failed.Count > 0 ? table : null;
    }

    /// <summary>Null where each cell is one bare value, which the table of means already shows.</summary>
    public static Table? Details(Summary[] row)
    {
        var best = row.MinBy(cell => cell.Standing)!;
        var table = new Table(
            $"{best.Problem}: {Measure(best)}",
            ["Algorithm", .. Heads(
                "Runs",
                "Best",
                "Median",
                "Mean",
                "Worst",
                "Deviation",
                "Feasible",
                "Success",
                "Evaluations to target",
                "Exploration / exploitation"), "Rank-sum test against the best"]);
        foreach (var cell in row)
        {
            var test = cell == best ? (WilcoxonResult?)null : cell.CompareWith(best);
            var exploration = cell.Runs.Average(run => run.ExplorationShare);
            table.Add(
                cell.Algorithm, Cell.Number(cell.Runs.Count, "F0"), Show(cell, cell.Best), Show(cell, cell.Median),
                Marked(cell, Show(cell, cell.Mean)), Show(cell, cell.Worst),
                Rounded(cell.Deviation, 3), Cell.Percent(cell.FeasibleRate), Cell.Percent(cell.SuccessRate), Cell.Number(
                    cell.EvaluationsToTarget, "N0"),
                exploration is { } share ? $"{Number(100 * share, "F0")} / {Number(100 - (100 * share), "F0")} %" : "",
                test is { } found ? $"{Verdict(found)}, p = {Rounded(found.P, 2)}" : "");
        }

        table.Notes.AddRange(MarkNotes(row));
        foreach (var cell in row.Where(cell => cell.Runs.Any(run => run.Producers.Count > 0)))
        {
            var rates = cell.Runs.SelectMany(run => run.Producers).GroupBy(producer => producer.Name)
                .Select(producer =>
                    $"{producer.Key} {Cell.Percent((double)producer.Sum(run => run.Improvements) / producer.Sum(run => run.Trials)).Text}");
            table.Notes.Add($"Trials that improved in {cell.Algorithm}: {string.Join(", ", rates)}.");
        }

        return Array.TrueForAll(row, cell => cell.Runs is [{ Evaluations: 0 }]) ? null : table;
    }

    /// <summary>So many significant digits, with an exponent only where that is shorter. Empty for NaN.</summary>
    private static string Rounded(double value, int digits) => Math.Abs(value) switch
    {
        double.NaN => "",
        > 0 and (< 1e-3 or >= 1e7) => Number(value, $"0.{new string('#', digits - 1)}e0"),
        var size => Number(value, size >= Math.Pow(10, digits) - 0.5 ? "F0" : $"G{digits}"),
    };

    private static IEnumerable<Cell> Heads(params string[] names) => names.Select(Cell.Right);

    private static string Verdict(WilcoxonResult test) =>
        test.P >= RankTests.Level ? "not told apart" : test.Direction > 0 ? "worse" : "better";
}
