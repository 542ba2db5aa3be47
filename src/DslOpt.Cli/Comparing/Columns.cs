using DslOpt.Tables;

namespace DslOpt.Cli.Comparing;

internal enum Role
{
    Other,
    Algorithm,
    Problem,
    Dimension,
    Statistic,
    Run,
    Seed,
    Objective,
    Error,
    Value,
    Goal,
    Feasible,
    Violation,
    Evaluations,
    Failure,
}

/// <summary>What a column's heading says of it, in any letter case and with any spacing.</summary>
internal static class Columns
{
    public static HeaderRule Header { get; } = new(
        HeaderIn, "It needs the columns algorithm, problem and value, or one column per algorithm, with numbers below them.");

    public static Role RoleOf(Heading heading) => heading.Key switch
    {
        "ALGORITHM" or "ALGORITHMS" or "ALGORITHMNAME" or "ALGO" or "ALG" or "METHOD" or "SOLVER" or "OPTIMIZER" or "OPTIMISER" =>
            Role.Algorithm,
        "PROBLEM" or "PROBLEMS" or "PROBLEMNAME" or "FUNCTION" or "FUNCTIONS" or "FUNC" or "FUN" or "FN" or "F" or "NO"
            or "BENCHMARK" or "INSTANCE" or "DATASET" or "TESTFUNCTION" => Role.Problem,
        "DIMENSION" or "DIMENSIONS" or "DIM" => Role.Dimension,
        "STATISTIC" or "STAT" or "METRIC" or "MEASURE" => Role.Statistic,
        "RUN" or "RUNS" or "RUNID" or "RUNNO" or "REPEAT" or "REP" or "REPETITION" or "TRIAL" or "INDEX" or "ID" => Role.Run,
        "SEED" => Role.Seed,
        "OBJECTIVE" => Role.Objective,
        "ERROR" => Role.Error,
        "VALUE" or "FITNESS" or "BESTFITNESS" or "RESULT" or "BEST" or "BESTVALUE" or "COST" or "SCORE" or "MEAN" or "LOSS" => Role.Value,
        "GOAL" => Role.Goal,
        "FEASIBLE" => Role.Feasible,
        "VIOLATION" => Role.Violation,
        "EVALUATIONS" => Role.Evaluations,
        "FAILURE" => Role.Failure,
        _ => Role.Other,
    };

    /// <summary>
    /// Of the rows of words with numbers close below, the first that is as wide as those and, if there is one, has a known heading.
    /// </summary>
    private static TableStart? HeaderIn(List<Row> rows)
    {
        var widths = rows.Where(row => row.HasNumber).CountBy(row => row.Count);
        var usual = widths.OrderByDescending(width => width.Value).Select(width => width.Key).FirstOrDefault();
        var candidates = from i in Enumerable.Range(0, rows.Count)
                         let isKnown =
                             rows[i].Cells.Any(cell => cell is [not (>= '0' and <= '9'), ..] && RoleOf(Heading.Of(cell)) != Role.Other)
                         where rows[i].Filled > 1 && (isKnown || !rows[i].HasNumber)
                         where rows.Skip(i + 1).Take(isKnown ? 5 : 1).Any(row => row.HasNumber)
                         orderby rows[i].Count >= usual descending, isKnown && !rows[i].HasNumber descending
                         select new TableStart(i, 0);
        return candidates.FirstOrDefault();
    }
}
