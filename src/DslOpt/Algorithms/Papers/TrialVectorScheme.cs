using System.Runtime.CompilerServices;

namespace DslOpt.Algorithms;

/// <summary>
/// The multi-trial-vector scheme of MMKE and MTV-WOA: three producers share the population, the most successful one of
/// each window gets the largest group, and replaced members go to an archive.
/// </summary>
internal sealed class TrialVectorScheme : ITrialProducers
{
    public const int Producers = 3;

    private readonly Search search;
    private readonly int window;
    private readonly TriangularMask maskKind;
    private readonly int[] order;
    private readonly int[] indices;
    private readonly int[] winners;
    private readonly int[] producerOf;
    private readonly int[] groupEnds = new int[Producers];
    private readonly long[] tried = new long[Producers];
    private readonly long[] succeeded = new long[Producers];

    public TrialVectorScheme(Search search, Population members, string[] names, int firstWinner, int window, bool printedMask)
    {
        (this.search, Members, Names, Winner, this.window) = (search, members, names, firstWinner, window);
        maskKind = printedMask ? TriangularMask.Printed : TriangularMask.Practical;
        var size = members.Count;
        (Trials, var entries) = members.CreateCompanions(size);
        (Mask, Archive) = (new CrossoverMask(search, size), new Archive(entries));
        (order, indices, winners, producerOf) = (new int[size], [.. Enumerable.Range(0, size)], new int[size], new int[size]);
    }

    public Population Members { get; }

    public string[] Names { get; }

    public Population Trials { get; }

    public CrossoverMask Mask { get; }

    public Archive Archive { get; }

    public int Winner { get; private set; }

    /// <summary>The number of the current generation, from 1.</summary>
    public long Generation { get; private set; }

    /// <summary>Starts a generation. At the end of a window the producer with the best success rate becomes the winner.</summary>
    public void Advance()
    {
        if (++Generation % window != 0)
        {
            return;
        }

        Winner = 0;
        for (var producer = 1; producer < Producers; producer++)
        {
            Winner = Rate(producer) > Rate(Winner) ? producer : Winner;
        }

        Array.Clear(tried);
        Array.Clear(succeeded);
    }

    /// <summary>Cuts the shuffled population into groups of the given sizes, the third taking the rest, and draws the mask.</summary>
    public void Deal(int first, int second)
    {
        var size = Trials.Count = Members.Count;
        indices.AsSpan(0, size).CopyTo(order);
        search.Random.Shuffle(order.AsSpan(0, size));
        (groupEnds[0], groupEnds[1], groupEnds[2]) = (first, first + second, size);
        for (var producer = 0; producer < Producers; producer++)
        {
            tried[producer] += Group(producer).Length;
            foreach (var member in Group(producer))
            {
                producerOf[member] = producer;
            }
        }

        Mask.DrawTriangular(size, maskKind);
    }

    /// <summary>Gives one producer the whole population.</summary>
    public void DealAllTo(int producer) => Deal(producer == 0 ? Members.Count : 0, producer == 1 ? Members.Count : 0);

    public ReadOnlySpan<int> Group(int producer) => order.AsSpan((producer == 0 ? 0 : groupEnds[producer - 1])..groupEnds[producer]);

    public int ProducerOf(int member) => producerOf[member];

    /// <summary>A range of members. All of them come group by group, so that a branch on the producer is predicted.</summary>
    public ReadOnlySpan<int> Range(int from, int to) => (to - from == Members.Count ? order : indices).AsSpan(from..to);

    /// <summary>A random element of the population joined with the archive, for <see cref="Donor"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DrawDonor() => search.Random.Next(Members.Count + Archive.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Row Donor(int drawn) => Archive.Joined(Members, drawn);

    /// <summary>Makes and evaluates the trials, and lists the members that they beat. Follow it with <see cref="Replace"/>.</summary>
    public ReadOnlySpan<int> EvaluateTrials(ITrialMaker maker)
    {
        search.Challenge(Members, Trials, maker);
        var improved = search.Winners(Trials, Members, winners);
        search.Observer?.OnTrials(search, this, improved);
        return improved;
    }

    /// <summary>Counts a success, archives the member and puts its trial in its place.</summary>
    /// <returns>The gain, or 0 if it is not finite.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Replace(int member)
    {
        var gain = search.Gain(Members.OutcomeOf(member), Trials.OutcomeOf(member));
        succeeded[producerOf[member]]++;
        Archive.Append(Members, member);
        Members.Take(member, Trials, member);
        return gain;
    }

    private double Rate(int producer) => tried[producer] == 0 ? 0 : (double)succeeded[producer] / tried[producer];
}
