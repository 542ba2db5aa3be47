namespace DslOpt.Recording;

/// <summary>Why the reader's reflection is safe in a trimmed program.</summary>
internal static class Trimming
{
    public const string OnlyWhatRuns =
        "The reader follows only code that an evaluation runs, and trimming keeps that. What it cannot find is a black box.";
}
