namespace DslOpt.Recording;

/// <summary>Dearer ways to read code, taken up where the plain way was refused.</summary>
internal sealed class Tactics
{
    /// <summary>Each one starts the recording again.</summary>
    private const int Most = 6;

    private readonly Dictionary<Routine, Region> apart = [];
    private readonly HashSet<System.Reflection.MethodBase> byCases = [];

    public bool TakesCases => byCases.Count > 0;

    /// <summary>Whether a method is run for each value of its whole arguments in turn, as Euclid's algorithm must be.</summary>
    public bool IsByCases(Callee callee) => byCases.Contains(callee.Method);

    /// <summary>Whether paths stay apart in a loop. A binary search ends only on paths that each know their own interval.</summary>
    public bool IsApart(Routine routine, int instruction) =>
        apart.Count > 0 && apart.TryGetValue(routine, out var loop) && loop.Contains(instruction);

    /// <returns>Whether there was one left to try.</returns>
    public bool Extend(Refusal refusal, Interpreter stopped)
    {
        if (!refusal.MayYieldToCases || apart.Count + byCases.Count == Most || stopped.Active is not { } innermost)
        {
            return false;
        }

        var code = innermost.Routine.Code;
        if (refusal == Refusal.OpenLoop && code[innermost.At].LoopEnd is >= 0 and var end
            && apart.TryAdd(innermost.Routine, new(Array.FindIndex(code, head => head.LastJumpBack == end), end + 1)))
        {
            return true;
        }

        for (var call = innermost; call.Caller is not null; call = call.Caller)
        {
            if (call.HasCases && byCases.Add(call.Routine.Method))
            {
                return true;
            }
        }

        return false;
    }
}
