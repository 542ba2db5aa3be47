using System.Runtime.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>A batch of points with their outcomes, in one block of memory.</summary>
public sealed class Population
{
    private readonly AlignedBuffer points;
    private int count;

    internal Population(int capacity, int dimension)
    {
        Settings.Require("The population size", capacity, 0, int.MaxValue);
        Settings.Require("The population size times the number of variables", (double)capacity * dimension, 0, Limits.PopulationTimesVariables);
        (Capacity, count, Dimension) = (capacity, capacity, dimension);
        Blocks = Simd.RoundUp(dimension) / Simd.Width;

        // Rows and columns are padded to whole vectors, so no kernel needs a remainder loop.
        var rows = Simd.RoundUp(capacity);
        points = new AlignedBuffer(rows * Blocks);
        (Costs, Violations) = (new double[rows], new double[rows]);
        Forget(0, rows);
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

    internal double[] Costs { get; }

    internal double[] Violations { get; }

    /// <summary>A member's coordinates.</summary>
    public Span<double> this[int member] => (uint)member < (uint)Capacity
        ? points.Values.Slice(member * Blocks * Simd.Width, Dimension)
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Row Row(int member) => new(ref Unsafe.Add(ref points.First, (nint)(uint)(member * Blocks)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void SetOutcome(int member, Outcome outcome) => (Costs[member], Violations[member]) = (outcome.Cost, outcome.Violation);

    /// <summary>Replaces each listed member by its trial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Replace(ReadOnlySpan<int> members, Population trials)
    {
        Rows target = new(this), source = new(trials);
        var (costs, violations, trialCosts, trialViolations, blocks) = (Costs, Violations, trials.Costs, trials.Violations, Blocks);
        foreach (var member in members)
        {
            (costs[member], violations[member]) = (trialCosts[member], trialViolations[member]);
            target[member].CopyFrom(source[member], blocks);
        }
    }

    internal void Forget(int from, int to)
    {
        for (var i = from; i < to; i++)
        {
            SetOutcome(i, Outcome.Worst);
        }
    }
}
