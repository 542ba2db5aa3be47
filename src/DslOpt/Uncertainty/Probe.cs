using System.Collections.Concurrent;
using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Uncertainty;

/// <summary>
/// Runs the class's own members at actual values, which may lie off the bounds: from memory, else the journal, else here or on the
/// workers. It is used from all threads at once. Once the budget or the time is spent, it throws <see cref="OperationCanceledException"/>.
/// </summary>
internal sealed class Probe : IDisposable
{
    /// <summary>A design with its readings takes some hundred bytes, so this many stay below about 100 MB.</summary>
    private const int MostRemembered = 100_000;

    private readonly Snapshot snapshot;
    private readonly RunSettings settings;
    private readonly Ledger ledger;
    private readonly IJournalSession? journal;
    private readonly IWorkerSession? remote;
    private readonly ConcurrentDictionary<double[], Lazy<Measurement>> known = new(DesignCache.DesignComparer.Instance);
    private readonly ConcurrentBag<LocalRunner> runners = [];
    private long uncounted;

    public Probe(Snapshot snapshot, RunSettings settings, Ledger ledger)
    {
        this.snapshot = snapshot;
        this.settings = settings;
        this.ledger = ledger;
        journal = settings.OpenJournal?.Invoke();
        try
        {
            remote = settings.OpenWorkers?.Invoke(ledger.Token);
        }
        catch
        {
            journal?.Dispose();
            throw;
        }
    }

    public long Remaining => ledger.Budget - ledger.Evaluations - Interlocked.Read(ref uncounted);

    public int Threads => remote is not null && settings.Threads == 1 ? Math.Clamp(remote.Slots, 1, Limits.Threads) : settings.Threads;

    /// <summary>The readings as the class declares them. The measurement is shared, so it must not be changed.</summary>
    public Measurement Measure(double[] design) => known.GetOrAdd(design, _ => new(() => MeasureOnce(design))).Value;

    /// <summary>What <see cref="Measure"/> gave, or null if it was never asked.</summary>
    public Measurement? Recall(double[] design) => known.TryGetValue(design, out var entry) && entry.IsValueCreated ? entry.Value : null;

    /// <summary>Measures a design that will not come again.</summary>
    public Measurement MeasureOnce(double[] design, ulong noiseKey = 0)
    {
        if (ledger.IsInterrupted || Remaining <= 0)
        {
            throw new OperationCanceledException();
        }

        Interlocked.Increment(ref uncounted);
        var measurement = new Measurement(design) { NoiseKey = noiseKey };
        measurement.IsForeign = journal is not null && journal.TryRead(measurement) && measurement.Failure is null;
        if (measurement.IsForeign)
        {
            measurement.Unpack(snapshot.Declared);
        }
        else
        {
            Run(measurement);
        }

        return measurement;
    }

    /// <summary>Runs a class of formulas, which costs next to nothing and is not counted.</summary>
    public Measurement MeasureFreely(double[] design)
    {
        var measurement = new Measurement(design);
        RunHere(measurement, CancellationToken.None);
        return measurement;
    }

    /// <summary>Enters what was spent in the ledger. No other thread may be measuring.</summary>
    public void Settle()
    {
        ledger.CountPart(uncounted);
        uncounted = 0;
        ledger.EndBatch();
        if (known.Count > MostRemembered)
        {
            known.Clear();
        }
    }

    public void Dispose()
    {
        known.Clear();
        using (journal)
        {
            remote?.Dispose();
        }
    }

    private void Run(Measurement measurement)
    {
        measurement.Reset();
        if (remote is null)
        {
            RunHere(measurement, ledger.Token);
        }
        else
        {
            remote.Run(measurement, ledger.Token);
            measurement.Unpack(snapshot.Declared);
            measurement.IsForeign = true;
        }

        if (!measurement.IsDone)
        {
            throw new OperationCanceledException();
        }

        measurement.Outcome = measurement.HasReadings ? snapshot.Declared.Judge(measurement.Readings.Values) : Outcome.Worst;
        journal?.Write(measurement);
    }

    private void RunHere(Measurement measurement, CancellationToken cancellationToken)
    {
        var runner = runners.TryTake(out var idle) ? idle : LocalRunner.For(snapshot, settings);
        measurement.Readings.Comparisons = snapshot.Declared.IsAllFormulas ? null : [];
        runner.Run(measurement, cancellationToken);
        runners.Add(runner);
    }
}
