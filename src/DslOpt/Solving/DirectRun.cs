using DslOpt.Evaluation;
using DslOpt.Uncertainty;

namespace DslOpt;

/// <summary>Evaluates designs that no search chose, with a run's threads, workers, journal, budget and time limit.</summary>
internal sealed class DirectRun : IDisposable
{
    private readonly Probe probe;
    private readonly Crew crew;
    private readonly Snapshot layout;

    /// <param name="problem">The class.</param>
    /// <param name="options">They are valid.</param>
    /// <param name="layout">The class with room for every design that will be given. Readings come in the layout of its model.</param>
    /// <param name="cancellationToken">The user's.</param>
    public DirectRun(Problem problem, SolveOptions options, Snapshot layout, CancellationToken cancellationToken)
    {
        (this.layout, Settings) = (layout, options.SettingsFor(problem));
        Ledger = new Ledger(problem.Model, Settings, cancellationToken);
        probe = new Probe(problem.Snapshot, Settings, Ledger);
        crew = new Crew(Settings.Threads);
    }

    public RunSettings Settings { get; }

    public Ledger Ledger { get; }

    /// <returns>False if the budget, the time limit or cancellation ended the work.</returns>
    public bool Supervise(Action work)
    {
        try
        {
            return Ledger.Supervise(work);
        }
        catch (OperationCanceledException) when (probe.Remaining <= 0 || Ledger.IsInterrupted)
        {
            return false;
        }
        finally
        {
            probe.Settle();
        }
    }

    /// <summary>For supervised work.</summary>
    /// <param name="designs">No more than the budget has room for.</param>
    /// <param name="take">Gets the number and the measurement of each, on any thread.</param>
    /// <param name="noiseKeyOf">For a noisy class, the seed of each.</param>
    public void Measure(IReadOnlyList<double[]> designs, Action<int, Measurement> take, Func<int, ulong>? noiseKeyOf = null)
    {
        crew.ForEach(designs.Count, (_, number) => take(number, Aligned(designs[number], noiseKeyOf?.Invoke(number) ?? 0)), probe.Threads);
        probe.Settle();
    }

    public void Dispose()
    {
        crew.Dispose();
        probe.Dispose();
        Ledger.Dispose();
    }

    private Measurement Aligned(double[] design, ulong noiseKey)
    {
        var measurement = probe.MeasureOnce(design, noiseKey);
        Ledger.HasBegun = true;
        layout.Align(measurement);
        return measurement;
    }
}
