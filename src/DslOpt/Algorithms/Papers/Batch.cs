namespace DslOpt.Algorithms;

/// <summary>Trials for algorithms that move only some members at a time. Each starts as a copy of the member that owns it.</summary>
internal sealed class Batch(Search search, Population members, int capacity)
{
    private readonly Population parents = search.CreatePopulation(capacity);
    private readonly int[] owners = new int[capacity];

    public Population Trials { get; } = search.CreatePopulation(capacity);

    public int Count { get; private set; }

    public int OwnerOf(int trial) => owners[trial];

    public void Clear() => Count = 0;

    /// <summary>Adds a copy of a member, for the caller to move.</summary>
    public Span<double> Add(int member)
    {
        parents.Set(Count, members, member);
        Trials.Set(Count, members, member);
        owners[Count] = member;
        return Trials[Count++];
    }

    public void RemoveLast() => Count--;

    public void Evaluate()
    {
        Trials.Count = Count;
        search.Evaluate(Trials, parents);
    }

    /// <summary>Puts a trial in its owner's place.</summary>
    public void Accept(int trial) => members.Set(owners[trial], Trials, trial);

    public bool AcceptIfBetter(int trial)
    {
        var isBetter = search.IsBetter(Trials.OutcomeOf(trial), members.OutcomeOf(owners[trial]));
        if (isBetter)
        {
            Accept(trial);
        }

        return isBetter;
    }

    /// <summary>Evaluates the trials, keeps those that beat their owner, and clears the batch.</summary>
    public void Improve()
    {
        Evaluate();
        for (var trial = 0; trial < Count; trial++)
        {
            AcceptIfBetter(trial);
        }

        Clear();
    }
}
