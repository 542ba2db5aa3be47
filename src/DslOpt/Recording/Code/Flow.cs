namespace DslOpt.Recording;

/// <summary>Finds a method's loops and dead ends. Compilers lay a loop out in one piece, which ends at its last jump back.</summary>
internal static class Flow
{
    public static void Analyse(Instruction[] code, Clause[] clauses)
    {
        for (var at = code.Length - 1; at >= 0; at--)
        {
            MarkEnds(code, at);
            foreach (var next in Successors(code[at], at))
            {
                code[next].LastJumpBack = next <= at ? Math.Max(code[next].LastJumpBack, at) : code[next].LastJumpBack;
            }

            foreach (var clause in clauses)
            {
                code[at].IsInTry |= clause.MayCatch && clause.Try.Contains(at);
            }
        }

        // An inner loop starts later, so its marks replace those of the loops around it.
        for (var head = 0; head < code.Length; head++)
        {
            if (code[head].LastJumpBack >= 0)
            {
                MarkLoop(code, head, code[head].LastJumpBack);
            }
        }
    }

    private static int[] Successors(Instruction instruction, int at) => instruction.Step switch
    {
        Step.Jump or Step.Leave => [instruction.Number],
        Step.JumpIfTrue or Step.JumpIfFalse => [instruction.Number, at + 1],
        Step.Switch => [.. instruction.Targets, at + 1],
        Step.Return or Step.EndHandler or Step.Throw or Step.Rethrow or Step.Unsupported => [],
        _ => [at + 1],
    };

    private static void MarkEnds(Instruction[] code, int at)
    {
        var (instruction, successors) = (code[at], Successors(code[at], at));
        instruction.IsDoomed = successors.Length == 0
            ? instruction.Step is Step.Throw or Step.Rethrow
            : Array.TrueForAll(successors, next => next > at && code[next].IsDoomed);
        instruction.OnlyReturns = instruction.Step switch
        {
            Step.Return => true,
            Step.Nothing or Step.LoadLocal => code[at + 1].OnlyReturns,
            _ => false,
        };
    }

    private static void MarkLoop(Instruction[] code, int head, int end)
    {
        var goesRound = new bool[end - head + 1];
        bool Stays(int next) => next == head || (next > head && next <= end && goesRound[next - head]);

        for (var hasChanged = true; hasChanged;)
        {
            hasChanged = false;
            for (var at = end; at >= head; at--)
            {
                var isNew = !goesRound[at - head] && Array.Exists(Successors(code[at], at), Stays);
                goesRound[at - head] |= isNew;
                hasChanged |= isNew;
            }
        }

        for (var at = head; at <= end; at++)
        {
            code[at].LoopEnd = end;
            code[at].EndsLoop = goesRound[at - head]
                && Array.Exists(Successors(code[at], at), next => !Stays(next) && !code[next].IsDoomed);
        }
    }
}
