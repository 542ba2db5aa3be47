using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

/// <summary>
/// Success-history differential evolution with a shrinking population: current-to-pbest/1/bin, an archive, and memories of
/// the scale factors and crossover rates that worked. As it stands it is L-SHADE; variants override its steps.
/// </summary>
internal abstract class Shade : ITrialMaker
{
    public const int LastSize = 4;

    /// <summary>A crossover memory below 0 gives the rate 0.</summary>
    protected const double Terminal = -1;

    private const int LargestDefaultSize = 2000;

    /// <summary>The scale of F and of CR around their memories.</summary>
    private const double Spread = 0.1;

    private readonly double archiveShare;
    private readonly int firstSize;
    private readonly int[] order;
    private readonly int[] winners;
    private readonly bool[] isDropped;
    private readonly int[] donors;
    private readonly double[] leastAngles, angles;
    private double pull;

    protected Shade(Search search, Population members, int cells, double firstF, double firstCR, double archiveShare)
    {
        (Search, Members, this.archiveShare, firstSize) = (search, members, archiveShare, members.Count);
        (Trials, var entries) = members.CreateCompanions(ArchiveCapacity(firstSize));
        (Mask, Archive) = (new CrossoverMask(search, firstSize), new Archive(entries));
        (MemoryF, MemoryCR) = (new double[cells], new double[cells]);
        Array.Fill(MemoryF, firstF);
        Array.Fill(MemoryCR, firstCR);
        (Factors, Rates) = (new double[Simd.RoundUp(firstSize)], new double[firstSize]);
        (angles, leastAngles) = (new double[Simd.RoundUp(firstSize)], new double[cells]);
        (order, winners, isDropped, donors) = (new int[firstSize], new int[firstSize], new bool[firstSize], new int[3 * firstSize]);
    }

    public Population Members { get; }

    public Archive Archive { get; }

    public double[] MemoryF { get; }

    public double[] MemoryCR { get; }

    /// <summary>The memory cell that the next generation with a success writes.</summary>
    public int Cell { get; private set; }

    protected Search Search { get; }

    protected Population Trials { get; }

    protected CrossoverMask Mask { get; }

    protected double[] Factors { get; }

    protected double[] Rates { get; }

    /// <summary>A default first size, cut so that large problems fit in memory and small budgets still see some generations.</summary>
    public static int FirstSize(Search search, double wanted) => (int)Math.Max(
        LastSize,
        Math.Min(
            Math.Min(Math.Round(wanted), LargestDefaultSize),
            Math.Min(search.Budget / 5.0, Modelling.Limits.PopulationTimesVariables / 10.0 / search.Dimension)));

    public void Run()
    {
        while (Search.IsRunning)
        {
            Evolve(Search.Progress);
            Shrink(Search.Progress);
        }
    }

    /// <summary>One generation, at the given share of the way through the plan.</summary>
    public void Evolve(double progress)
    {
        Search.RankBest(Members, Leaders(progress), order);
        Trials.Count = Members.Count;
        DrawParameters(progress);
        Mask.DrawBinomial(Rates.AsSpan(0, Members.Count));
        DrawDonors(Leaders(progress), MayFollowItself(progress));
        pull = Pull(progress);
        Challenge();
        Select(Search.Winners(Trials, Members, winners, orTies: AcceptsTies));
    }

    /// <summary>Drops the worst members, so that the size falls linearly to four.</summary>
    public void Shrink(double progress)
    {
        var size = Math.Max(LastSize, (int)Math.Round(firstSize + ((LastSize - firstSize) * progress), MidpointRounding.AwayFromZero));
        if (size >= Members.Count)
        {
            return;
        }

        Search.RankWorst(Members, Members.Count - size, order);
        foreach (var member in order.AsSpan(0, Members.Count - size))
        {
            isDropped[member] = true;
        }

        for (int gap = 0, last = Members.Count - 1; gap < size; gap++)
        {
            if (isDropped[gap])
            {
                for (; isDropped[last]; last--)
                {
                }

                Members.Take(gap, Members, last--);
            }
        }

        isDropped.AsSpan(0, Members.Count).Clear();
        Members.Count = size;
        ShrinkArchive(ArchiveCapacity(size));
    }

    /// <summary>v = x + c·F·(x_pbest − x) + F·(x_r1 − y), with y from the population or the archive.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Make(int from, int to)
    {
        Rows x = Members.Rows, u = Trials.Rows;
        var (members, archive, mask, factors) = (Members, Archive, Mask, Factors);
        for (var i = from; i < to; i++)
        {
            var leader = x[donors[3 * i]];
            var plus = x[donors[(3 * i) + 1]];
            var minus = archive.Joined(members, donors[(3 * i) + 2]);
            mask.Cross(i, u[i], x[i], TwoDifferences.Of(x[i], pull * factors[i], leader, factors[i], plus, minus));
        }
    }

    protected virtual bool AcceptsTies => true;

    /// <summary>Makes and evaluates the trials.</summary>
    protected virtual void Challenge() => Search.Challenge(Members, Trials, this);

    /// <summary>p: the share of the population from which x_pbest is drawn.</summary>
    protected abstract double BestShare(double progress);

    /// <summary>The factor on F in the step towards x_pbest.</summary>
    protected virtual double Pull(double progress) => 1;

    protected virtual bool MayFollowItself(double progress) => true;

    /// <summary>A memory cell's new content.</summary>
    protected virtual double Remember(double old, double mean) => mean;

    protected virtual void ShrinkArchive(int capacity) => Archive.Shrink(capacity);

    /// <summary>Called for each trial that is strictly better, before it replaces its parent.</summary>
    protected virtual void OnSuccess(int member, double gain)
    {
    }

    /// <summary>Fills <see cref="Factors"/> and <see cref="Rates"/>.</summary>
    [MethodImpl(Jit.Kernel)]
    protected virtual void DrawParameters(double progress)
    {
        // A Cauchy number that is drawn again until it is positive has a uniform angle above that of 0.
        var (random, count, factors, rates) = (Search.Random, Members.Count, Factors, Rates);
        for (var cell = 0; cell < MemoryF.Length; cell++)
        {
            leastAngles[cell] = Math.Atan(-MemoryF[cell] / Spread);
        }

        for (var i = 0; i < count; i++)
        {
            var bits = random.NextBits();
            var cell = RandomSource.Below(bits, leastAngles.Length);
            angles[i] = leastAngles[cell] + (((Math.PI / 2) - leastAngles[cell]) * ((int)(bits >> 33) + 1.0) * (1.0 / (1L << 31)));
            (factors[i], rates[i]) = (MemoryF[cell], DrawRate(cell));
        }

        for (var i = 0; i < count; i += Simd.Width)
        {
            var factor = Simd.Load(factors, i) + (Spread * Tangent(Simd.AtMost(Simd.Load(angles, i), Vector256.Create(1.5))));
            Simd.Clip(factor, Vector256.Create(1e-12), Vector256<double>.One).StoreUnsafe(ref factors[i]);
        }
    }

    /// <summary>Lambert's continued fraction: within 1e-8 of the tangent up to 1.5, beyond which every F is cut to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector256<double> Tangent(Vector256<double> angle)
    {
        var square = angle * angle;
        var numerator = angle * Term(2027025, Term(270270, Term(6930, Vector256.Create(36.0))));
        return numerator / Term(2027025, Term(945945, Term(51975, Term(630, Vector256<double>.One))));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        Vector256<double> Term(double coefficient, Vector256<double> rest) => Vector256.Create(coefficient) - (square * rest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DrawRate(int cell) =>
        MemoryCR[cell] < 0 ? 0 : double.ClampNative(MemoryCR[cell] + (Spread * Search.Random.NextNormal()), 0, 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void DrawParameters(int member, int cell)
    {
        Rates[member] = DrawRate(cell);
        Factors[member] = ScaleFactor.Draw(Search.Random, MemoryF[cell], Spread);
    }

    [MethodImpl(Jit.Kernel)]
    private void DrawDonors(int leaders, bool mayFollowItself)
    {
        var (random, size, joined) = (Search.Random, Members.Count, Members.Count + Archive.Count);
        for (var i = 0; i < size; i++)
        {
            int leader;
            do
            {
                leader = order[random.Next(leaders)];
            }
            while (leader == i && !mayFollowItself);
            var r1 = random.NextOther(size, i);
            (donors[3 * i], donors[(3 * i) + 1], donors[(3 * i) + 2]) = (leader, r1, random.NextOther(joined, i, r1));
        }
    }

    private int Leaders(double progress) =>
        Math.Max(2, (int)Math.Round(BestShare(progress) * Members.Count, MidpointRounding.AwayFromZero));

    private int ArchiveCapacity(int size) => (int)Math.Round(archiveShare * size, MidpointRounding.AwayFromZero);

    [MethodImpl(Jit.Kernel)]
    private void Select(ReadOnlySpan<int> accepted)
    {
        LehmerMean factors = default, rates = default;
        foreach (var i in accepted)
        {
            if (Search.IsBetter(Trials.OutcomeOf(i), Members.OutcomeOf(i)))
            {
                var gain = Search.Gain(Members.OutcomeOf(i), Trials.OutcomeOf(i));
                factors.Add(Factors[i], gain);
                rates.Add(Rates[i], gain);
                OnSuccess(i, gain);
                Archive.Insert(Members, i, Search.Random);
            }

            Members.Take(i, Trials, i);
        }

        if (factors.HasValue)
        {
            MemoryF[Cell] = Remember(MemoryF[Cell], factors.Value);
            MemoryCR[Cell] = Remember(MemoryCR[Cell], rates.HasValue ? rates.Value : Terminal);
            Cell = (Cell + 1) % MemoryF.Length;
        }
    }
}
