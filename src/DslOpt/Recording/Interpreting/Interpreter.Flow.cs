using System.Runtime.CompilerServices;

namespace DslOpt.Recording;

// Jumps, forks and joins. Each method that decides where the path goes gives its next instruction, or -1 if it has stopped.
internal sealed partial class Interpreter
{
    /// <summary>At 16 bytes a node and half as much to find it, the largest graph takes half a gigabyte to build.</summary>
    private const int MostNodes = 20_000_000;

    /// <summary>Calls and passes of loops, which bounds the time spent on code that only computes from data.</summary>
    private const long MostSteps = 20_000_000;

    /// <summary>Each node earns so many more, since a query takes several calls for each of its operations.</summary>
    private const int StepsPerNode = 10;

    /// <summary>So many options of a choice take as long as a call.</summary>
    private const int OptionsPerStep = 2;

    private const int MostNodesOfCall = 20_000;

    private const int StepsBetweenClocks = 1024;

    /// <summary>A loop that only tests on the variables can end is written out for up to this many of them.</summary>
    private const int MostOpenTests = 4000;

    /// <summary>The check of a graph looks for designs on both sides of this many tests from each place in the code.</summary>
    private const int TestsPerPlace = 16;

    /// <summary>A pass of this many operations is an analysis, such as a Newton step, and no term of a sum.</summary>
    private const int NodesOfHeavyPass = 2000;

    /// <summary>A loop that is allowed more heavy passes usually ends after far fewer, while its graph would make them all.</summary>
    private const int MostHeavyPasses = 8;

    private readonly Dictionary<Instruction, int> timesMet = [];
    private readonly Dictionary<Instruction, (int Size, int HeavyPasses)> atLastExit = [];
    private long steps;

    /// <summary>The result of a call that had only one path, which needs no join.</summary>
    private Value onlyResult = Value.Ended;

    /// <summary>Tests on the variables that were met, each with the truth of getting there.</summary>
    public HashSet<(int Guard, int Truth)> Tests { get; } = [];

    /// <summary>While it is set, a test on the variables is refused for this reason.</summary>
    public Refusal? NoForks { get; set; }

    /// <summary>The size that the graph may reach within the call of a library that is running.</summary>
    private int Ceiling { get; set; } = int.MaxValue;

    /// <summary>Runs something for each option of a pick that this path can have, and joins the paths again.</summary>
    public Value Cases(Pick pick, Func<Value, Value> run)
    {
        var (results, done) = (new Value[pick.Options.Length], new List<Path>());
        for (var option = 0; option < results.Length; option++)
        {
            CountStep();
            var truth = Choices.IsOption(pick.Selector, results.Length, option);
            var known = option == results.Length - 1 ? true : Choices.Ranges.Decide(truth);
            if (known == false)
            {
                continue;
            }

            var rest = known is null ? Paths.Fork(truth) : null;
            Paths.Assume(truth, holds: true);
            if (Attempt(run, pick.Options[option]) is { Kind: not Kind.Ended } result)
            {
                results[option] = result;
                done.Add(new(Paths.Current, []));
            }

            if (rest is null)
            {
                break;
            }

            Paths.GoTo(rest);
        }

        if (done.Count == 0)
        {
            return Value.Ended;
        }

        Paths.Join(done);
        return Choices.Choose(pick.Selector, results);
    }

    /// <summary>The same for a value that may be no pick.</summary>
    public Value ForEachOption(Value value, Func<Value, Value> run) =>
        Choices.Settle(value) is var settled && settled.Target is Pick pick ? Cases(pick, run) : run(settled);

    private static Value Attempt(Func<Value, Value> run, Value option)
    {
        try
        {
            return run(option);
        }
        catch (PathEndedException)
        {
            return Value.Ended;
        }
    }

    /// <summary>Runs a call's paths, from an instruction or from where they wait, until all have returned or it pauses.</summary>
    private Value Run(Activation call, int start)
    {
        RunPaths(call, start);
        if (call.Returned?.Paths is not { } returned)
        {
            return TakeOnlyResult();
        }

        call.Returned = null;
        if (call is { CallersTop: >= 0, MayPause: false })
        {
            SendOnFinished(call, returned);
        }

        return Paths.Join(returned, call.OwnFrame) is [var result] ? result : Value.Void;
    }

    private void RunPaths(Activation call, int start)
    {
        (call.Caller, call.Base, Active) = (Active, top, call);
        for (var at = start >= 0 ? start : TakeTurn(call); at >= 0; at = TakeTurn(call))
        {
            try
            {
                Execute(call, at);
            }
            catch (PathEndedException)
            {
                // It has been handed to its handlers, or ended.
            }
        }

        (Active, top) = (call.Caller, call.Base);
    }

    /// <summary>
    /// The paths on which an enumerator has ended pass the caller's test by themselves. Joined with the others, they would hold back the
    /// range of its position for ever.
    /// </summary>
    private void SendOnFinished(Activation call, List<Path> returned)
    {
        static bool IsFinished(Path path) => path.Stack is [{ IsKnownWhole: true, Bits: 0 }];

        var (caller, finished) = (call.Caller!, returned.FindAll(IsFinished));
        if (finished.Count > 0 && finished.Count < returned.Count && caller.RankPastTest() is { } rank)
        {
            returned.RemoveAll(IsFinished);
            Paths.Join(finished, call.Frame);
            caller.Wait(rank, caller.At + 1, new(Paths.Current, [.. stack[caller.Base..call.CallersTop], Value.Of(false)]));
        }
    }

    private Value TakeOnlyResult()
    {
        (var result, onlyResult) = (onlyResult, Value.Ended);
        return result;
    }

    private void Return(Activation call)
    {
        if (call.Returned is null && call.NextRank == int.MaxValue)
        {
            onlyResult = top > call.Base ? Pop() : Value.Void;
            return;
        }

        var returned = call.Returned ??= new(Activation.AtOnce, call.At);
        returned.Paths.Add(Suspend(call));

        // An enumerator's paths are sorted by their results first.
        if (returned.IsCrowded && call.CallersTop < 0)
        {
            returned.JoinLatest(Paths, call.OwnFrame);
        }
    }

    private int TakeTurn(Activation call)
    {
        while (call.NextRank != int.MaxValue)
        {
            top = call.Base;
            FindHandlers(call);
            if (call.TakeCrowded() is { } crowded && !tactics.IsApart(call.Routine, crowded.Target))
            {
                crowded.JoinLatest(Paths, finished: null);
            }

            if ((call.MayPause && call.Returned is not null) || call.NextRank >= call.EndRank || call.TakeNext() is not { } next)
            {
                break;
            }

            if (next.Paused is { } paused)
            {
                call.At = next.Target;
                if (Finish(paused, start: -1) is { Kind: not Kind.Ended } result)
                {
                    Push(result);
                    return next.Target + 1;
                }

                continue;
            }

            foreach (var value in Paths.Join(tactics.IsApart(call.Routine, next.Target) ? TakeOne(call, next) : next.Paths))
            {
                Push(value);
            }

            if (call.Routine.Code[next.Target].LastJumpBack is >= 0 and var end && next.Rank > Activation.RankOf(end)
                && tactics.IsBlock(call.Routine, end) && !RunAsBlock(call, next.Target))
            {
                continue;
            }

            return next.Target;
        }

        return -1;
    }

    private static List<Path> TakeOne(Activation call, Waiting next)
    {
        if (next.Paths.Count > Choices.MostCases)
        {
            throw new UnreadException(Refusal.OpenLoop);
        }

        var path = next.Paths[^1];
        next.Paths.RemoveAt(next.Paths.Count - 1);
        if (next.Paths.Count > 0)
        {
            call.PutBack(next);
        }

        return [path];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Path Suspend(Activation call) => new(Paths.Current, top == call.Base ? [] : stack[call.Base..top]);

    private int Jump(Activation call, int target)
    {
        if (IsFatal(call, target))
        {
            Fail();
            return -1;
        }

        if (target <= call.At)
        {
            CountStep();
        }

        var rank = call.RankOfJump(call.At, target);
        if (rank < call.NextRank && (target > call.At || !tactics.IsBlock(call.Routine, call.Routine.Code[target].LastJumpBack)))
        {
            return target;
        }

        call.Wait(rank, target, Suspend(call));
        return -1;
    }

    private int Branch(Activation call, Instruction instruction)
    {
        var (value, jumpsIfTrue) = (Pop(), instruction.Step == Step.JumpIfTrue);
        var truth = value.IsKnownWhole ? (value.Bits != 0 ? Graph.True : Graph.False) : Arithmetic.TruthOf(value);
        if (truth != Graph.True && truth != Graph.False)
        {
            return Branch(call, instruction, jumpsIfTrue ? truth : Graph.Not(truth), instruction.Number);
        }

        NoteDataTest(call, instruction);
        return truth == Graph.True == jumpsIfTrue ? Jump(call, instruction.Number) : call.At + 1;
    }

    /// <summary>Sends the designs for which a truth holds to a target, and goes on with the others.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Branch(Activation call, Instruction instruction, int jumps, int target)
    {
        // The user's comparisons keep their margins even where the bounds decide them.
        if (Choices.Ranges.Decide(jumps, byBoundsOfReals: call.Routine.IsFramework || target <= call.At) is { } known)
        {
            NoteDataTest(call, instruction);
            return known ? Jump(call, target) : call.At + 1;
        }

        NoteTest(jumps);
        if (IsFatal(call, target) || IsFatal(call, call.At + 1))
        {
            var jumpIsFatal = IsFatal(call, target);
            FailIf(jumpIsFatal ? jumps : Graph.Not(jumps));
            return jumpIsFatal ? call.At + 1 : Jump(call, target);
        }

        NoteOpenTest(call, instruction, Graph[jumps].Op == Graphs.Op.Not ? Graph[jumps].A : jumps);
        var jumper = Paths.Fork(Graph.Not(jumps));
        call.Wait(call.RankOfJump(call.At, target), target, Suspend(call) with { Leaf = jumper });
        return call.At + 1;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Switch(Activation call, Instruction instruction)
    {
        var (selector, targets, next) = (Choices.Settle(Pop()), instruction.Targets, call.At + 1);
        if (!selector.IsSymbol)
        {
            return (uint)selector.Int < (uint)targets.Length ? Jump(call, targets[selector.Int]) : next;
        }

        for (var k = 0; k < targets.Length; k++)
        {
            var matches = Arithmetic.Test(Operator.Equal, selector, Value.Of(k));
            if (targets[k] != next && Branch(call, instruction, matches, targets[k]) is var at && at != next)
            {
                return at;
            }
        }

        return next;
    }

    private static void NoteDataTest(Activation call, Instruction instruction)
    {
        if (instruction.EndsLoop)
        {
            call.OpenTests?.Remove(instruction.LoopEnd);
        }
    }

    private void NoteOpenTest(Activation call, Instruction instruction, int test)
    {
        CountStep();
        if (NoForks is { } reason)
        {
            throw new UnreadException(reason);
        }

        if (instruction.EndsLoop)
        {
            // A count that the variables give is no iteration, and its loop may be proved.
            var isCount = !Graph[test].IsTruth || Choices.Ranges.Everywhere(Graph[test].A).Has(Traits.Whole);
            var isHeavy = atLastExit.TryGetValue(instruction, out var last) && Graph.Size - last.Size >= NodesOfHeavyPass && !isCount;
            atLastExit[instruction] = (Graph.Size, isHeavy ? last.HeavyPasses + 1 : 0);
            if (isHeavy && last.HeavyPasses >= MostHeavyPasses && tactics.MayBeBlock(call.Routine, instruction.LoopEnd))
            {
                throw new UnreadException(Refusal.HeavyLoop);
            }

            var tests = (call.OpenTests ??= [])[instruction.LoopEnd] = call.OpenTests.GetValueOrDefault(instruction.LoopEnd) + 1;
            if (tests > MostOpenTests)
            {
                throw new UnreadException(Refusal.OpenLoop);
            }
        }
    }

    private void NoteTest(int truth)
    {
        ref var times = ref System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(
            timesMet, Active!.Routine.Code[Active.At], out _);
        if (rehearsing is null && times++ < TestsPerPlace)
        {
            Tests.Add((Paths.Guard, Graph[truth].Op == Graphs.Op.Not ? Graph[truth].A : truth));
        }
    }

    private void CountStep()
    {
        if (Graph.Size > Ceiling)
        {
            throw new UnreadException(new(
                "grows past 20,000 operations on the variables", "use a dense matrix or a SymmetricSystem, or else arrays and loops"));
        }

        if (++steps % StepsBetweenClocks != 0)
        {
            return;
        }

        Interruption.Poll();
        var work = steps + (Choices.OptionsVisited / OptionsPerStep);
        if (Graph.Size > MostNodes || work > MostSteps + ((long)StepsPerNode * Graph.Size))
        {
            throw new UnreadException(new(
                "takes the class past 20,000,000 operations, or as many calls and passes of loops",
                "compute what does not depend on the variables before solving"));
        }
    }
}
