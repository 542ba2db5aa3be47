using System.Runtime.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>A batch of points with their outcomes.</summary>
public sealed class Population
{
    private const int BlockBytes = Simd.Width * sizeof(double);

    /// <summary>Where each row starts in <see cref="memory"/>, in bytes: one after another, until some are traded.</summary>
    private readonly nint[] offsets;
    private readonly RowMemory memory;
    private int count;

    internal Population(int capacity, int dimension)
        : this(capacity, dimension, new RowMemory()) => memory.Allocate();

    private Population(int capacity, int dimension, RowMemory memory)
    {
        Settings.Require("The population size", capacity, 0, int.MaxValue);
        Settings.Require(
            "The population size times the number of variables", (double)capacity * dimension, 0, Limits.PopulationTimesVariables);
        (Capacity, count, Dimension, this.memory) = (capacity, capacity, dimension, memory);
        Blocks = Simd.RoundUp(dimension) / Simd.Width;

        // Rows and columns are padded to whole vectors, so no kernel needs a remainder loop.
        var rows = Simd.RoundUp(capacity);
        var first = memory.Reserve(rows * Blocks);
        (offsets, Costs, Violations) = (new nint[rows], new double[rows], new double[rows]);
        for (var i = 0; i < rows; i++)
        {
            (offsets[i], Costs[i], Violations[i]) = (
                (nint)(first + (i * Blocks)) * BlockBytes,
                Outcome.Worst.Cost,
                Outcome.Worst.Violation);
        }
    }

    /// <summary>The most members it can hold.</summary>
    public int Capacity { get; }

    /// <summary>The number of members in use, from 0 to <see cref="Capacity"/>.</summary>
    public int Count
    {
        get => count;
        set => count = (uint)value <= (uint)Capacity ? value : throw Settings.Refusal(nameof(Count), value, $"from 0 to {Capacity}");
    }

    internal int Dimension { get; }

    /// <summary>The number of vectors in a row.</summary>
    internal int Blocks { get; }

    internal Rows Rows
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(ref memory.Buffer.First, offsets);
    }

    internal double[] Costs { get; }

    internal double[] Violations { get; }

    /// <summary>A member's coordinates.</summary>
    public Span<double> this[int member] => (uint)member < (uint)Capacity
        ? memory.Buffer.Values.Slice((int)(offsets[member] / sizeof(double)), Dimension)
        : throw new ArgumentOutOfRangeException(nameof(member));

    /// <summary>What the member's last evaluation gave.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Outcome OutcomeOf(int member) => new(Costs[member], Violations[member]);

    /// <summary>Replaces a member, with its outcome, by one of <paramref name="source"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int member, Population source, int sourceMember)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(source.Blocks, Blocks);
        SetOutcome(member, source.OutcomeOf(sourceMember));
        Row(member).CopyFrom(source.Row(sourceMember), Blocks);
    }

    /// <summary>
    /// A population for the trials and one for an archive, in one memory with this one, so that the three can trade rows.
    /// </summary>
    internal (Population Trials, Population Spare) CreateCompanions(int spareCapacity = 0)
    {
        var companions = (new Population(Capacity, Dimension, memory), new Population(spareCapacity, Dimension, memory));
        memory.Allocate();
        return companions;
    }

    /// <summary>Exchanges the coordinates of two points without copying them. The other is in this population or in a companion.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Trade(int member, Population other, int otherMember) =>
        (offsets[member], other.offsets[otherMember]) = (other.offsets[otherMember], offsets[member]);

    /// <summary>As <see cref="Set"/>, by <see cref="Trade"/>: the source's coordinates are lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Take(int member, Population source, int sourceMember)
    {
        SetOutcome(member, source.OutcomeOf(sourceMember));
        Trade(member, source, sourceMember);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Row Row(int member) => Rows[member];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void SetOutcome(int member, Outcome outcome) => (Costs[member], Violations[member]) = (outcome.Cost, outcome.Violation);

    /// <summary>Each listed member takes its trial.</summary>
    [MethodImpl(Jit.Kernel)]
    internal void Take(ReadOnlySpan<int> members, Population trials)
    {
        var (costs, violations, rows) = (Costs, Violations, offsets);
        var (trialCosts, trialViolations, trialRows) = (trials.Costs, trials.Violations, trials.offsets);
        foreach (var i in members)
        {
            (costs[i], violations[i], rows[i], trialRows[i]) = (trialCosts[i], trialViolations[i], trialRows[i], rows[i]);
        }
    }

    internal void Forget(int from, int to)
    {
        for (var i = from; i < to; i++)
        {
            SetOutcome(i, Outcome.Worst);
        }
    }

    /// <summary>The coordinates of a population and its companions. Growing it moves them, so no row may be held meanwhile.</summary>
    private sealed class RowMemory
    {
        private int reserved;

        public AlignedBuffer Buffer { get; private set; }

        /// <returns>The first of the vectors, which exist after <see cref="Allocate"/>.</returns>
        public int Reserve(int blocks) => (reserved += blocks) - blocks;

        public void Allocate()
        {
            var grown = new AlignedBuffer(reserved);
            Buffer.Values.CopyTo(grown.Values);
            Buffer = grown;
        }
    }
}
