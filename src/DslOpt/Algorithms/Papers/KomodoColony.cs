namespace DslOpt.Algorithms;

/// <summary>
/// What the printed and the released Komodo mlipir algorithm share: the two phases, the sizing, and the moves of big males and females.
/// </summary>
internal abstract class KomodoColony
{
    /// <summary>The size of the first phase, of a swarm, and of each change in size.</summary>
    public const int Group = 5;

    protected const int MostPartners = 3;

    private const int ExaminedGeneration = 100, FirstPhaseLimit = 1000;
    private const double LeastImprovementRate = 0.5;

    // Mantegna's deviation for a Lévy step of index 1.5, and the step's share of the range.
    private const double LevyDeviation = 0.6965745, LevyShare = 0.05;

    private readonly int smallest;
    private readonly int patience;
    private readonly Population contest;
    private readonly int[] order;
    private readonly double[] widths;
    private Outcome record = Outcome.Worst;
    private int streak;

    protected KomodoColony(Search search, int smallest, int largest, int patience)
    {
        (Search, this.smallest, this.patience, widths) = (search, Math.Min(smallest, largest), patience, search.Widths());
        Members = search.CreatePopulation(largest);
        Members.Count = 0;
        (Moves, contest, order) = (new Batch(search, Members, largest), search.CreatePopulation(2 * largest), new int[2 * largest]);
        Draws = new double[search.Dimension];
    }

    public Population Members { get; }

    protected Search Search { get; }

    protected RandomSource Random => Search.Random;

    /// <summary>Empty between steps.</summary>
    protected Batch Moves { get; }

    /// <summary>Room for one random number per coordinate.</summary>
    protected double[] Draws { get; }

    public void Run()
    {
        RunFirstPhase();
        while (Search.IsRunning)
        {
            Generation(isFirstPhase: false);
            Adapt(SetsRecord());
        }
    }

    /// <summary>Five members search for as long as that pays, and then the colony grows to its full size.</summary>
    public void RunFirstPhase()
    {
        Append(Create(Group));
        Search.Members = Members;
        SetsRecord();
        for (int g = 1, improving = 0, lastImproving = 0; g <= FirstPhaseLimit && Search.IsRunning; g++)
        {
            Generation(isFirstPhase: true);
            (improving, lastImproving) = SetsRecord() ? (improving + 1, g) : (improving, lastImproving);
            if (g == ExaminedGeneration && (improving == 0 || improving < LeastImprovementRate * ExaminedSpan(g, lastImproving)))
            {
                break;
            }
        }

        Append(Create(Members.Capacity - Group));
        SetsRecord();
    }

    /// <summary>Eq. 10: a streak of improvements shrinks the colony, and a streak without any grows it.</summary>
    public virtual void Adapt(bool hasImproved)
    {
        streak = hasImproved ? Math.Max(streak, 0) + 1 : Math.Min(streak, 0) - 1;
        if (Math.Abs(streak) < patience)
        {
            return;
        }

        streak = 0;
        if (hasImproved)
        {
            Sort(0, Members.Count);
            Members.Count = Math.Max(smallest, Members.Count - Group);
        }
        else if (Members.Count < Members.Capacity)
        {
            AddNewcomers(Math.Min(Group, Members.Capacity - Members.Count));
        }
        else
        {
            StagnateAtFullSize();
        }
    }

    /// <summary>New members, evaluated.</summary>
    protected abstract Population Create(int count);

    /// <summary>The number of generations that the improving ones are a share of.</summary>
    protected abstract int ExaminedSpan(int generation, int lastImproving);

    protected abstract void Generation(bool isFirstPhase);

    protected virtual void StagnateAtFullSize()
    {
    }

    /// <summary>Sorts some members, best first. Pending moves are evaluated and compete for their places; the old win ties.</summary>
    protected void Sort(int first, int count)
    {
        contest.Count = count + Moves.Count;
        if (Moves.Count > 0)
        {
            Moves.Evaluate();
        }

        for (var i = 0; i < contest.Count; i++)
        {
            contest.Set(i, i < count ? Members : Moves.Trials, i < count ? first + i : i - count);
        }

        Moves.Clear();
        Search.Rank(contest, order);
        for (var i = 0; i < count; i++)
        {
            Members.Set(first + i, contest, order[i]);
        }
    }

    protected void Shuffle()
    {
        for (var i = 0; i < Members.Count; i++)
        {
            order[i] = i;
            contest.Set(i, Members, i);
        }

        Random.Shuffle(order.AsSpan(0, Members.Count));
        for (var i = 0; i < Members.Count; i++)
        {
            Members.Set(i, contest, order[i]);
        }
    }

    /// <summary>From one to <paramref name="most"/> different numbers below <paramref name="count"/>.</summary>
    protected Span<int> DrawPartners(Span<int> buffer, int most, int count)
    {
        var partners = buffer[..Math.Min(1 + Random.Next(most), count)];
        for (var k = 0; k < partners.Length; k++)
        {
            partners[k] = k == 0 ? Random.Next(count)
                : k == 1 ? Random.NextOther(count, partners[0])
                : Random.NextOther(count, partners[0], partners[1]);
        }

        return partners;
    }

    /// <summary>One term of Eq. 4: a better partner attracts, and any other attracts or repels.</summary>
    protected void MeetRival(Span<double> y, int male, Population rivals, int rival)
    {
        var isAttracted = Search.IsBetter(rivals.OutcomeOf(rival), Members.OutcomeOf(male)) || Random.Next(2) == 0;
        var step = (isAttracted ? 1 : -1) * Random.NextDouble();
        ReadOnlySpan<double> x = Members[male], z = rivals[rival];
        for (var j = 0; j < y.Length; j++)
        {
            y[j] += step * (z[j] - x[j]);
        }
    }

    /// <summary>Eq. 5: adds the two children to the moves.</summary>
    protected void Mate(int female, int winner)
    {
        Random.Fill(Draws);
        Span<double> x = Members[female], z = Members[winner], first = Moves.Add(female), second = Moves.Add(female);
        for (var j = 0; j < x.Length; j++)
        {
            // The second child of the paper comes first here, because it wins a tie.
            var r = Draws[j];
            (first[j], second[j]) = ((r * x[j]) + ((1 - r) * z[j]), (r * z[j]) + ((1 - r) * x[j]));
        }
    }

    /// <summary>Eq. 7: adds a mutant to the moves.</summary>
    protected void Mutate(int member, double chance, double radius)
    {
        var y = Moves.Add(member);
        for (var j = 0; j < y.Length; j++)
        {
            y[j] += Random.NextDouble() < chance ? Random.NextDouble(-radius, radius) * widths[j] : 0;
        }
    }

    /// <summary>Evaluates the moves. The female takes hers only if it is better; a small male always does.</summary>
    protected void Settle(int female)
    {
        Moves.Evaluate();
        for (var move = 0; move < Moves.Count; move++)
        {
            if (Moves.OwnerOf(move) == female)
            {
                Moves.AcceptIfBetter(move);
            }
            else
            {
                Moves.Accept(move);
            }
        }

        Moves.Clear();
    }

    private void AddNewcomers(int count)
    {
        for (var best = Search.IndexOfBest(Members); Moves.Count < count;)
        {
            var y = Moves.Add(best);
            for (var j = 0; j < y.Length; j++)
            {
                var (g, h) = (Random.NextNormal(), Random.NextNormal());
                y[j] += LevyShare * widths[j] * LevyDeviation * g / Math.Cbrt(h * h);
            }
        }

        Moves.Evaluate();
        Append(Moves.Trials);
        Moves.Clear();
    }

    private void Append(Population newcomers)
    {
        for (var i = 0; i < newcomers.Count; i++)
        {
            Members.Set(Members.Count++, newcomers, i);
        }
    }

    private bool SetsRecord()
    {
        var best = Members.OutcomeOf(Search.IndexOfBest(Members));
        var isRecord = Search.IsBetter(best, record);
        record = isRecord ? best : record;
        return isRecord;
    }
}
