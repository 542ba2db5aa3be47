using System.Runtime.CompilerServices;
using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>The one door to the user's model. Every point passes it clipped, counted and compared with the best so far.</summary>
internal sealed class Evaluator : IDisposable
{
    // Below this many coordinates in a batch, waking other threads costs more than the formulas do.
    private const int ParallelFormulaWork = 32_768;

    /// <summary>The clock is read after about so many operations of a batch of formulas, which take some milliseconds.</summary>
    private const int WorkPerLook = 4_000_000;

    private readonly Crew crew;
    private readonly GeneralPath general;
    private readonly FormulaPath?[] formulas;
    private readonly Measurement confirmation;
    private readonly int pointsPerLook;
    private Population hopes = new(0, 0);
    private Derivatives? derivatives;

    public Evaluator(Snapshot snapshot, RunSettings settings, CancellationToken cancellationToken)
    {
        Snapshot = snapshot;
        Model = snapshot.Model;
        Box = new Box(Model);
        crew = new Crew(settings.Threads);
        Ledger = new Ledger(Model, settings, cancellationToken);
        general = new GeneralPath(snapshot, settings, Ledger, crew);
        formulas = new FormulaPath?[settings.Threads];
        confirmation = new Measurement(new double[Model.Axes.Length]);
        var work = Model.Axes.Length + Model.FormulaReadings + (Model.IsRecorded ? snapshot.Recorded!.Graph.Work : 0);
        pointsPerLook = Simd.RoundUp(1 + (int)(WorkPerLook / work)) * settings.Threads;
    }

    public Snapshot Snapshot { get; }

    public Model Model { get; }

    public Box Box { get; }

    public Ledger Ledger { get; }

    public Derivatives Derivatives => derivatives ??= new Derivatives(Snapshot);

    /// <summary>Whether a batch may come in parts. Threads, workers and the journal need it whole.</summary>
    public bool TakesParts => Model.IsAllFormulas && crew.Size == 1 && !general.IsObserved;

    /// <summary>The readings of a point that <see cref="EvaluateExactly"/> was last given.</summary>
    public Measurement MeasurementOf(int member) => general[member];

    /// <summary>Clips the points in place and gives each its true outcome, by the quickest path.</summary>
    public void Evaluate(Population batch)
    {
        if (!Model.IsAllFormulas)
        {
            EvaluateExactly(batch);
            return;
        }

        var count = Ledger.Admit(batch.Count);
        if (count > 0 && general.IsObserved)
        {
            // The outcomes still come from the formulas, so a journal or workers do not change the course of the run.
            Box.Clip(batch, count);
            general.Run(batch, count);
        }

        for (var from = 0; from < count; from += pointsPerLook)
        {
            EvaluatePart(batch, from, Math.Min(count, from + pointsPerLook));
        }

        EndBatch(batch, count);
    }

    /// <summary>Runs the formulas on points that the ledger has admitted. <paramref name="from"/> is a multiple of four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EvaluatePart(Population batch, int from, int to)
    {
        if (from > 0)
        {
            Ledger.HasBegun = true;
            Interruption.Poll();
        }

        if (to > from && RunFormulas(batch, from, to))
        {
            Examine(batch, from, to);
        }
        else
        {
            Ledger.Count(to - from);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndBatch(Population batch, int admitted)
    {
        batch.Forget(admitted, batch.Count);
        Ledger.EndBatch();
    }

    /// <summary>As <see cref="Evaluate"/>, through the class's own members, keeping every reading.</summary>
    /// <param name="batch">The points.</param>
    /// <param name="noiseKeys">The seed of each one's random numbers, which also has it evaluated even if it was before.</param>
    /// <param name="designOf">For a point, the design whose real values it stands for, or null.</param>
    /// <returns>How many points, from the first, have a measurement.</returns>
    public int EvaluateExactly(Population batch, ulong[]? noiseKeys = null, Func<int, double[]?>? designOf = null)
    {
        var count = Ledger.Admit(batch.Count);
        Box.Clip(batch, count);
        general.Run(batch, count, noiseKeys, designOf);
        for (var i = 0; i < count; i++)
        {
            batch.SetOutcome(i, general[i].Outcome);
            if (general[i].IsDone)
            {
                Ledger.Record(batch[i], general[i]);
            }
        }

        EndBatch(batch, count);
        return count;
    }

    /// <summary>As <see cref="Ledger.Supervise"/>. Of a batch that is abandoned, the evaluations that have finished still count.</summary>
    public bool Supervise(Action search)
    {
        if (Ledger.Supervise(search))
        {
            return true;
        }

        for (var i = 0; i < general.InProgress; i++)
        {
            if (general[i].Outcome.IsFinite || general[i].Failure is not null)
            {
                Ledger.Record(Model.Encode(general[i].Design), general[i]);
            }
        }

        Ledger.EndBatch();
        return false;
    }

    public void Dispose()
    {
        crew.Dispose();
        general.Dispose();
        Ledger.Dispose();
    }

    private bool RunFormulas(Population batch, int from, int to)
    {
        if (hopes.Capacity < to)
        {
            hopes = new Population(batch.Capacity, 0);
        }

        // The last vector may reach past the batch, into members that must keep their outcomes.
        var spare = Simd.RoundUp(to) - Simd.Width;
        var (costs, violations) = (Simd.Load(batch.Costs, spare), Simd.Load(batch.Violations, spare));
        var isNotable = true;
        if (crew.Size > 1 && (long)(to - from) * batch.Dimension >= ParallelFormulaWork)
        {
            RunFormulasInParallel(batch, from, to);
        }
        else
        {
            isNotable = FormulasOf(0).Run(batch, from, to, hopes, Ledger.Best.Outcome);
        }

        for (var i = to; i < spare + Simd.Width; i++)
        {
            batch.SetOutcome(i, new(costs[i - spare], violations[i - spare]));
        }

        return isNotable;
    }

    private void RunFormulasInParallel(Population batch, int from, int to)
    {
        var share = Simd.RoundUp((to - from + crew.Size - 1) / crew.Size);
        crew.ForEach(
            (to - from + share - 1) / share,
            (worker, part) => FormulasOf(worker)
                .Run(batch, from + (part * share), Math.Min(to, from + ((part + 1) * share)), hopes, Ledger.Best.Outcome));
    }

    /// <summary>A point that may be the best so far is confirmed by the class's own members, whose values then stand.</summary>
    private void Examine(Population batch, int from, int to)
    {
        var best = Ledger.Best;
        for (var i = from; i < to; i++)
        {
            if (best.Exists && !hopes.OutcomeOf(i).Beats(best.Outcome))
            {
                Ledger.Count(batch.OutcomeOf(i));
            }
            else if (best.Exists && batch[i].SequenceEqual(best.Point))
            {
                batch.SetOutcome(i, best.Outcome);
                Ledger.Count(best.Outcome);
            }
            else
            {
                Interruption.Poll();
                general.Confirm(batch[i], confirmation);
                batch.SetOutcome(i, confirmation.Outcome);
                Ledger.Record(batch[i], confirmation);
            }
        }
    }

    private FormulaPath FormulasOf(int worker) => formulas[worker] ??= new FormulaPath(Snapshot, Box);
}
