namespace DslOpt.Modelling;

/// <summary>The largest sizes accepted, far above real use.</summary>
internal static class Limits
{
    public const int Variables = 1_000_000;
    public const int Constraints = 1_000_000;
    public const int Residuals = 10_000_000;
    public const int Population = 1_000_000;
    public const int PopulationTimesVariables = 100_000_000;
    public const int Variations = 10_000;
    public const int Threads = 4096;

    public static void RequirePopulation(int size, int min) => Settings.Require("PopulationSize", size, min, Population);

    public static ArgumentOutOfRangeException TooManyConstraints(long count) =>
        Settings.Refusal("The number of constraints", count, $"at most {Constraints}");
}
