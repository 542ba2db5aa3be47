namespace DslOpt.Recording;

/// <summary>
/// One call of a method, and the paths that wait in it. They take their turns in the order of the code, and a path that goes round a loop
/// waits for the rest of the pass, so paths that can meet do.
/// </summary>
internal sealed class Activation(Routine routine, Store frame)
{
    /// <summary>The rank of a path that only returns. It meets the others in the caller.</summary>
    public const int AtOnce = -1;

    /// <summary>The places in the order that each instruction has: its own, then the three that follow.</summary>
    private const int RanksPerInstruction = 4;

    private const int PastTest = 1, PastPass = 2, PastLoop = 3;

    /// <summary>A Debug build stores and negates a result before it tests it.</summary>
    private const int StepsToTest = 8;

    /// <summary>The next in turn comes last.</summary>
    private List<Waiting>? waiting;
    private Waiting? crowded;

    public Routine Routine => routine;

    /// <summary>No path waits in it and no log names its locals, so the next call of its method can have it.</summary>
    public bool IsSpent => !HasWaiting && frame.Stamps is null && Thrown is null;

    public Store Frame => frame;

    public Activation? Caller { get; set; }

    /// <summary>The method for which this one stands in, or null.</summary>
    public Callee? Replaced { get; set; }

    /// <summary>The handler that it runs, in its caller's frame, or null if it runs the whole method.</summary>
    public Region? Handler { get; init; }

    /// <summary>Where its part of the evaluation stack starts.</summary>
    public int Base { get; set; }

    /// <summary>The instruction that runs.</summary>
    public int At { get; set; }

    /// <summary>A caller may catch what it throws.</summary>
    public bool IsInTry { get; set; }

    /// <summary>
    /// It is an enumerator's MoveNext, which hands back each path that has an item while the others wait for the next call.
    /// </summary>
    public bool MayPause { get; set; }

    /// <summary>For a MoveNext, where its caller's own values end on the evaluation stack; else -1.</summary>
    public int CallersTop { get; set; } = -1;

    /// <summary>The path that runs must wait when it comes to this rank.</summary>
    public int NextRank { get; private set; } = int.MaxValue;

    /// <summary>Paths that wait at this rank or later stay there, as in one pass of a loop.</summary>
    public int EndRank { get; init; } = int.MaxValue;

    /// <summary>The loops whose last pass is running, by their first instructions.</summary>
    public HashSet<int>? LastPasses { get; set; }

    /// <summary>It was given a whole number that depends on the variables.</summary>
    public bool HasCases { get; set; }

    /// <summary>The locals that a path leaves behind as it returns. A handler shares its caller's.</summary>
    public Store? OwnFrame => Handler is null ? frame : null;

    public bool HasWaiting => waiting is { Count: > 0 };

    public Waiting? Returned { get; set; }

    public List<Thrown>? Thrown { get; private set; }

    /// <summary>For each loop, the tests on the variables that could have ended it since a test on data last could.</summary>
    public Dictionary<int, int>? OpenTests { get; set; }

    public static int RankOf(int instruction) => RanksPerInstruction * instruction;

    /// <summary>Makes a spent call as good as new.</summary>
    public Activation Renew(int now)
    {
        // For so few cells a loop is quicker than a block copy.
        var (cells, blank) = (frame.Cells, routine.Blank);
        for (var cell = 0; cell < cells.Length; cell++)
        {
            cells[cell] = blank[cell];
        }

        (frame.Birth, At, HasCases, OpenTests, LastPasses) = (now, 0, false, null, null);
        return this;
    }

    public int RankOfJump(int from, int to) =>
        routine.Code[to].OnlyReturns ? AtOnce : to <= from ? RankOf(routine.Code[to].LastJumpBack) + PastPass : RankOf(to);

    public void Wait(int rank, int target, Path path)
    {
        var place = PlaceOf(rank);
        if (place == waiting!.Count || waiting[place] is not { Paused: null } next || next.Rank != rank || next.Target != target)
        {
            waiting.Insert(place, new(rank, target));
        }

        waiting[place].Paths.Add(path);
        NextRank = Math.Min(NextRank, rank);
        if (waiting[place].IsCrowded)
        {
            // The path that runs stops at its next instruction, so that these can be joined.
            (crowded, NextRank) = (waiting[place], int.MinValue);
        }
    }

    public Waiting? TakeCrowded()
    {
        (var taken, crowded) = (crowded, null);
        Update();
        return taken;
    }

    /// <summary>Keeps a call for the next pass of its loop. It goes on by itself once no other path can come back to it.</summary>
    public void Keep(Activation paused, int site)
    {
        var rank = RankOfPaused(site);
        var place = PlaceOf(rank);
        waiting!.Insert(place, new(rank, site) { Paused = paused });
        NextRank = Math.Min(NextRank, rank);
    }

    /// <summary>
    /// If two calls of one loop paused, only the sum of their positions would be seen to rise, and the loop would not end.
    /// </summary>
    public bool MayKeep(int site) => (MayPause || routine.Code[site].LoopEnd >= 0) && (!HasWaiting || !HasOtherPaused(site));

    /// <summary>The rank just past the test of the result of the call that runs, or null if it is not tested at once.</summary>
    public int? RankPastTest()
    {
        for (var next = At + 1; next <= At + StepsToTest && routine.Code[next].Step <= Step.JumpIfFalse; next++)
        {
            if (routine.Code[next].Step >= Step.Jump)
            {
                return routine.Code[next].Step == Step.Jump ? null : RankOf(next) + PastTest;
            }
        }

        return null;
    }

    public Activation? TakePaused(int site, Routine called)
    {
        for (var place = 0; place < waiting?.Count; place++)
        {
            if (waiting[place] is { Paused: { } paused } && waiting[place].Target == site && paused.Routine == called)
            {
                waiting.RemoveAt(place);
                Update();
                return paused;
            }
        }

        return null;
    }

    public Waiting? TakeNext()
    {
        if (!HasWaiting)
        {
            return null;
        }

        var next = waiting![^1];
        waiting.RemoveAt(waiting.Count - 1);
        Update();
        return next;
    }

    public void PutBack(Waiting next)
    {
        waiting!.Add(next);
        Update();
    }

    /// <summary>The path that runs stops at its next instruction, so that this one finds its handler first.</summary>
    public void Add(Thrown thrown)
    {
        (Thrown ??= []).Add(thrown);
        NextRank = int.MinValue;
    }

    public List<Thrown>? TakeThrown()
    {
        (var taken, Thrown) = (Thrown, null);
        Update();
        return taken;
    }

    private bool HasOtherPaused(int site) =>
        waiting!.Exists(other => other.Paused is not null && other.Target != site && other.Rank == RankOfPaused(site));

    private int RankOfPaused(int site) => routine.Code[site].LoopEnd is >= 0 and var end ? RankOf(end) + PastLoop : int.MaxValue - 1;

    private void Update() => NextRank = Thrown is not null ? int.MinValue : HasWaiting ? waiting![^1].Rank : int.MaxValue;

    private int PlaceOf(int rank)
    {
        var place = (waiting ??= []).Count;
        while (place > 0 && waiting[place - 1].Rank <= rank)
        {
            place--;
        }

        return place;
    }
}

/// <summary>A path that has thrown, and looks for its handler.</summary>
/// <param name="Leaf">The path.</param>
/// <param name="Exception">What it threw.</param>
/// <param name="At">The instruction.</param>
internal readonly record struct Thrown(Segment Leaf, Value Exception, int At)
{
    /// <summary>The clauses before this one have had their turn.</summary>
    public int NextClause { get; init; }

    public bool HasRunFinally { get; init; }
}
