using System.Runtime.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>
/// An algorithm's view of a run: a box of real coordinates, a way to evaluate batches of points, and how two outcomes compare.
/// Variable kinds, the budget, the best design, threads and storage are all handled behind it.
/// </summary>
public sealed partial class Search
{
    private readonly Evaluator evaluator;
    private readonly BoundsHandling boundsHandling;
    private EpsilonSchedule? epsilon;
    private Population? starts;
    private readonly List<(double[] Point, Measurement Measurement)> measuredStarts = [];

    internal Search(Evaluator evaluator, ConstraintHandling constraintHandling, BoundsHandling boundsHandling, int seed)
    {
        (this.evaluator, this.boundsHandling) = (evaluator, boundsHandling);
        IsDeathPenalty = constraintHandling == ConstraintHandling.DeathPenalty && Model.Constraints.Length > 0;
        epsilon = constraintHandling == ConstraintHandling.Epsilon && Model.Constraints.Length > 0 ? new EpsilonSchedule() : null;
        Random = new RandomSource((ulong)seed);
    }

    /// <summary>The number of coordinates: one per variable or array element that is not fixed. At least 1.</summary>
    public int Dimension => Model.FreeSlots.Length;

    /// <summary>The least value of each coordinate.</summary>
    public ReadOnlySpan<double> Lower => Box.Lower;

    /// <summary>The greatest value of each coordinate.</summary>
    public ReadOnlySpan<double> Upper => Box.Upper;

    /// <summary>The run's random numbers. Use no others, so that a seed gives one result.</summary>
    public RandomSource Random { get; }

    /// <summary>The most evaluations that the run may spend.</summary>
    public long Budget => Ledger.Budget;

    /// <summary>The evaluations spent so far.</summary>
    public long Evaluations => Ledger.Evaluations;

    /// <summary>The share of the budget spent, from 0 to 1.</summary>
    public double Progress => (double)Evaluations / Budget;

    /// <summary>False once the budget, the time limit, the target or cancellation has ended the run. Every loop must test it.</summary>
    public bool IsRunning => Ledger.IsRunning;

    internal ISearchObserver? Observer { get; init; }

    /// <summary>The population for an observer to measure, where the algorithm's batches are only parts of it.</summary>
    internal Population? Members { get; set; }

    /// <summary>Work to be done once, between two batches, when so many evaluations are spent.</summary>
    internal (long Evaluations, Action? Work) Appointment { get; set; } = (long.MaxValue, null);

    internal bool IsDeathPenalty { get; }

    internal Box Box => evaluator.Box;

    internal Model Model => evaluator.Model;

    internal Ledger Ledger => evaluator.Ledger;

    internal Evaluator Evaluator => evaluator;

    /// <summary>A batch of <paramref name="size"/> points, all at the origin and not evaluated.</summary>
    public Population CreatePopulation(int size) => new(size, Dimension);

    /// <summary>
    /// A first population, evaluated: the user's start designs, then uniform random points. Under the death penalty it is
    /// drawn again, on the budget, until a member is feasible.
    /// </summary>
    public Population Start(int size)
    {
        var population = CreatePopulation(size);
        var given = TakeStarts();
        var kept = Math.Min(given?.Count ?? 0, size);
        population.Count = size - kept;
        Scatter(population);
        population.Count = size;
        for (var i = 0; i < kept; i++)
        {
            population.Set(size - 1 - i, given!, i);
        }

        while (IsDeathPenalty && IsRunning && !population.OutcomeOf(IndexOfBest(population)).IsFeasible)
        {
            Scatter(population);
        }

        return population;
    }

    /// <summary>
    /// Brings each point of <paramref name="batch"/> inside the bounds, in place, and evaluates it. Points past the end of the
    /// run get <see cref="Outcome.Worst"/>.
    /// </summary>
    /// <param name="batch">The points.</param>
    /// <param name="parents">For <see cref="BoundsHandling.Midpoint"/>, the point that each one came from.</param>
    public void Evaluate(Population batch, Population? parents = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(batch.Dimension, Dimension);
        if (boundsHandling != BoundsHandling.Clip)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(parents?.Dimension ?? Dimension, Dimension);
            ArgumentOutOfRangeException.ThrowIfLessThan(parents?.Capacity ?? batch.Count, batch.Count);
            Box.Repair(batch, 0, batch.Count, parents, boundsHandling, Random);
        }

        evaluator.Evaluate(batch);
        Conclude(batch, parents ?? batch);
    }

    /// <summary>Draws every point of <paramref name="batch"/> uniformly and evaluates it.</summary>
    internal void Scatter(Population batch)
    {
        for (var i = 0; i < batch.Count; i++)
        {
            Box.Draw(batch[i], Random);
        }

        Evaluate(batch);
    }

    /// <summary>Evaluates the user's start designs, so that they count whatever the algorithm does with them.</summary>
    internal void Begin(Population given, Func<int, double[]>? designOf = null)
    {
        var measured = evaluator.EvaluateExactly(given, designOf: designOf);
        for (var i = 0; i < measured; i++)
        {
            var measurement = new Measurement(new double[Model.Axes.Length]);
            measurement.CopyFrom(evaluator.MeasurementOf(i));
            measuredStarts.Add((given[i].ToArray(), measurement));
        }

        if (IsDeathPenalty)
        {
            Condemn(given);
        }

        starts = CreatePopulation(given.Count);
        var order = new int[given.Count];
        Rank(given, order);
        for (var i = 0; i < order.Length; i++)
        {
            starts.Set(i, given, order[i]);
        }
    }

    /// <summary>What a start design gave, so that it is not paid for again. Null for any other point.</summary>
    internal Measurement? MeasurementOfStart(ReadOnlySpan<double> point)
    {
        foreach (var (start, measurement) in measuredStarts)
        {
            if (point.SequenceEqual(start))
            {
                return measurement;
            }
        }

        return null;
    }

    /// <summary>The user's start designs, evaluated, best first. Only the first caller gets them.</summary>
    internal Population? TakeStarts()
    {
        (var given, starts) = (starts, null);
        return given;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Conclude(Population batch, Population members)
    {
        if (IsDeathPenalty)
        {
            Condemn(batch);
        }
        else if (epsilon is not null)
        {
            Level = epsilon.LevelAt(Progress, batch);
            epsilon = Level > 0 ? epsilon : null;
        }

        Observer?.OnBatch(this, members);
        if (Evaluations >= Appointment.Evaluations)
        {
            KeepAppointment();
        }
    }

    private void KeepAppointment()
    {
        var work = Appointment.Work;
        Appointment = (long.MaxValue, null);
        work?.Invoke();
    }
}
