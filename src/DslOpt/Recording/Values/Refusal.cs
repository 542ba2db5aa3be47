namespace DslOpt.Recording;

/// <summary>Why code is not read, and what the user can do about it.</summary>
/// <param name="Cause">A clause without its subject, as in "writes to a static".</param>
/// <param name="Cure">An instruction.</param>
internal sealed record Refusal(string Cause, string Cure)
{
    private const string WriteItOut = "write that step with plain arithmetic, arrays and Math";

    public static Refusal RawMemory { get; } = new("works on raw memory", WriteItOut);

    public static Refusal Outside { get; } = new(
        "reaches outside the managed code", "if its result is the same for every design, get it before solving and keep it in a field");

    public static Refusal OtherProgram { get; } = new("runs another program", "give it a budget and a journal");

    public static Refusal Hardware { get; } = new("depends on the processor's vector instructions", WriteItOut);

    public static Refusal TooLargeWhole { get; } = new("has whole numbers that can pass 2^53", "compute with doubles, or narrow the bounds")
    {
        MayYieldToCases = true,
    };

    public static Refusal OpenLoop { get; } = new(
        "has a loop that only a test on the variables ends", "give the loop a fixed number of passes")
    {
        MayYieldToCases = true,
    };

    /// <summary>It is cured by reading the loop as a block, so it reaches the user only if that fails too.</summary>
    public static Refusal HeavyLoop { get; } = new("iterates a large analysis", "give the loop a fixed number of passes");

    public static Refusal Text { get; } = new("makes text of a value that is not known", "keep numbers as numbers");

    /// <summary>It comes from a value that depends on the variables, so trying each value in turn may get past it.</summary>
    public bool MayYieldToCases { get; init; }

    public static Refusal NeedsData(string wanted) => new($"needs {wanted} that does not depend on the variables", WriteItOut)
    {
        MayYieldToCases = true,
    };

    public static Refusal Keeps(string place) => new(
        $"keeps {place} from one evaluation to the next", "compute it afresh for each design, or once before solving");

    public static Refusal WritesStatic(string place) => new($"writes to {place}, which is static", "keep it in a local or in the instance");

    public static Refusal Unsupported(string deed) => new(deed, WriteItOut);
}

/// <summary>The code cannot be read.</summary>
internal sealed class UnreadException(Refusal refusal) : Exception(refusal.Cause)
{
    public Refusal Refusal => refusal;
}

/// <summary>The path that is being followed has thrown, in the middle of an instruction.</summary>
internal sealed class PathEndedException : Exception;
