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
    public static Role RoleOf(string heading) => Key(heading.Split('(', '[')[0]) switch
    {
        "ALGORITHM" or "ALGORITHMS" or "ALGORITHMNAME" or "ALGO" or "ALG" or "METHOD" or "SOLVER" or "OPTIMIZER" or "OPTIMISER" => Role.Algorithm,
        "PROBLEM" or "PROBLEMS" or "PROBLEMNAME" or "FUNCTION" or "FUNCTIONS" or "FUNC" or "FUN" or "FN" or "F" or "NO" or "BENCHMARK" or "INSTANCE" or "DATASET" or "TESTFUNCTION" => Role.Problem,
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

    public static string Key(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();
}
