namespace DslOpt.Cli.Commands;

internal static class ExitCode
{
    public const int Done = 0;
    public const int NotFeasible = 1;
    public const int Mistake = 2;

    public static int Of(bool isFeasible) => isFeasible ? Done : NotFeasible;

    public static int Of(params IEnumerable<Result> results) =>
        Of(results.Any(result => result is { IsFeasible: true, IsUnbounded: false }));
}
