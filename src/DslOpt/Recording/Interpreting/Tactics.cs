namespace DslOpt.Recording;

/// <summary>Dearer ways to read code, taken up where the plain way was refused.</summary>
internal sealed class Tactics
{
    /// <summary>Each one starts the recording again.</summary>
    private const int Most = 6;

    private readonly Dictionary<Routine, Region> apart = [];
    private readonly HashSet<System.Reflection.MethodBase> byCases = [];

    /// <summary>By their last instructions. False for a loop that could not be made a block.</summary>
    private readonly Dictionary<(Routine Routine, int End), bool> blocks = [];
    private readonly List<(Routine Routine, int End)> heavy = [];

    public bool TakesCases => byCases.Count > 0;

    /// <summary>Whether a method is run for each value of its whole arguments in turn, as Euclid's algorithm must be.</summary>
    public bool IsByCases(Callee callee) => byCases.Contains(callee.Method);

    /// <summary>Whether paths stay apart in a loop. A binary search ends only on paths that each know their own interval.</summary>
    public bool IsApart(Routine routine, int instruction) =>
        apart.Count > 0 && apart.TryGetValue(routine, out var loop) && loop.Contains(instruction);

    /// <summary>Whether a loop is one block, as an iteration on real numbers must be.</summary>
    public bool IsBlock(Routine routine, int end) => blocks.Count > 0 && blocks.GetValueOrDefault((routine, end));

    public bool MayBeBlock(Routine routine, int end) => !routine.IsFramework && !blocks.ContainsKey((routine, end));

    /// <returns>Whether there was one left to try.</returns>
    public bool Extend(Refusal refusal, Interpreter stopped)
    {
        if (stopped.Active is not { } innermost)
        {
            return false;
        }

        var (routine, end) = (innermost.Routine, innermost.Routine.Code[innermost.At].LoopEnd);
        var isOfLoop = end >= 0 && (refusal == Refusal.OpenLoop || refusal == Refusal.HeavyLoop);
        if (refusal.MayYieldToCases && apart.Count + byCases.Count < Most && TriesCases(innermost, isOfLoop ? end : -1))
        {
            return true;
        }

        if (isOfLoop && MayBeBlock(routine, end))
        {
            apart.Remove(routine);
            heavy.AddRange(refusal == Refusal.HeavyLoop ? [(routine, end)] : []);
            return blocks[(routine, end)] = true;
        }

        // A heavy loop that ends by itself can still be written out.
        var canGoBack = heavy.Count > 0;
        heavy.ForEach(loop => blocks[loop] = false);
        heavy.Clear();
        return canGoBack;
    }

    private bool TriesCases(Activation innermost, int end)
    {
        var code = innermost.Routine.Code;
        if (end >= 0 && apart.TryAdd(innermost.Routine, new(Array.FindIndex(code, head => head.LastJumpBack == end), end + 1)))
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
