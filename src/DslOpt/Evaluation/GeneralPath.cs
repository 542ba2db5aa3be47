using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>Evaluates a batch through the class's own members: from the cache, else the journal, else here or on the workers.</summary>
internal sealed class GeneralPath : IDisposable
{
    private readonly Snapshot snapshot;
    private readonly Model model;
    private readonly RunSettings settings;
    private readonly Ledger ledger;
    private readonly Crew crew;
    private readonly LocalRunner?[] runners;
    private readonly IJournalSession? journal;
    private readonly IWorkerSession? remote;
    private readonly DesignCache? cache;
    private readonly bool keepsInstances;
    private readonly Action<int, int> runItem;
    private readonly List<Measurement> measurements = [];
    private readonly List<DesignCache.Entry> entries = [];
    private readonly List<int> pending = [];
    private int firstFailure;

    public GeneralPath(Snapshot snapshot, RunSettings settings, Ledger ledger, Crew crew)
    {
        this.snapshot = snapshot;
        this.settings = settings;
        this.ledger = ledger;
        this.crew = crew;
        model = snapshot.Model;
        runners = new LocalRunner?[crew.Size];
        runItem = RunItem;
        var isCostly = model.Has(ModelTraits.Simulated) || settings.OpenJournal is not null || settings.OpenWorkers is not null;
        cache = isCostly && !model.Has(ModelTraits.Noisy) ? new DesignCache() : null;
        keepsInstances = (model.Has(ModelTraits.Simulated) || model.Has(ModelTraits.Noisy)) && !model.Has(ModelTraits.SharesState);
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

    /// <summary>Whether someone else must see every evaluation, even those that the formula path could do alone.</summary>
    public bool IsObserved => journal is not null || remote is not null;

    /// <summary>The measurement of a point of the last batch.</summary>
    public Measurement this[int member] => measurements[member];

    /// <summary>How many points the batch has that is being measured, or 0 between batches.</summary>
    public int InProgress { get; private set; }

    /// <summary>Measures the first <paramref name="count"/> points, which are inside the box. Nothing is counted yet.</summary>
    public void Run(Population batch, int count, ulong[]? noiseKeys = null, Func<int, double[]?>? designOf = null)
    {
        var cache = noiseKeys is null ? this.cache : null;
        entries.Clear();
        pending.Clear();
        for (var i = 0; i < count; i++)
        {
            if (i == measurements.Count)
            {
                measurements.Add(new Measurement(new double[model.Axes.Length]));
            }

            var measurement = measurements[i];
            measurement.Reset();
            model.Decode(batch[i], designOf?.Invoke(i), measurement.Design);
            measurement.NoiseKey = noiseKeys?[i] ?? (model.Has(ModelTraits.Noisy) ? NoiseKey(ledger.Evaluations + i) : 0);
            var isNew = true;
            if (cache is not null)
            {
                entries.Add(cache.Find(measurement.Design, out isNew));
            }

            if (isNew)
            {
                pending.Add(i);
            }
        }

        firstFailure = InProgress = count;
        crew.ForEach(
            pending.Count, runItem, remote is not null && settings.Threads == 1 ? Math.Clamp(remote.Slots, 1, Limits.Threads) : crew.Size);
        InProgress = 0;
        if (cache is not null)
        {
            ShareRepeats(cache, count);
        }

        // One thread would have stopped at the failure, so what others finished past it is stored but not counted.
        for (var i = firstFailure + 1; i < count; i++)
        {
            measurements[i].Reset();
        }
    }

    /// <summary>Measures one point on this thread, outside the cache and the journal.</summary>
    public void Confirm(ReadOnlySpan<double> point, Measurement measurement)
    {
        measurement.Reset();
        model.Decode(point, measurement.Design);
        RunnerOf(0).Run(measurement, CancellationToken.None);
        snapshot.Verify(measurement, ledger);
        Judge(measurement);
    }

    public void Dispose()
    {
        using (journal)
        {
            remote?.Dispose();
        }
    }

    private void ShareRepeats(DesignCache cache, int count)
    {
        foreach (var i in pending)
        {
            cache.Fill(entries[i], measurements[i]);
        }

        for (var i = 0; i < count; i++)
        {
            if (!measurements[i].IsDone)
            {
                entries[i].CopyTo(measurements[i]);
                Judge(measurements[i]);
            }
        }
    }

    private void RunItem(int worker, int item)
    {
        if (pending[item] > Volatile.Read(ref firstFailure) || ledger.IsInterrupted)
        {
            return;
        }

        var measurement = measurements[pending[item]];
        var isStored = journal is not null && journal.TryRead(measurement)
            && (measurement.Failure is null || StillStands(measurement.Failure));
        if (!isStored)
        {
            measurement.Reset();
            ((IDesignRunner?)remote ?? RunnerOf(worker)).Run(measurement, ledger.Token);
        }

        ledger.HasBegun = true;
        if (measurement.Failure is not null && !settings.Forgives(measurement.Failure))
        {
            lock (pending)
            {
                firstFailure = Math.Min(firstFailure, pending[item]);
            }

            return;
        }

        var isNew = measurement.IsDone && !isStored;
        measurement.IsForeign = isStored || remote is not null;
        if (measurement.IsForeign)
        {
            measurement.Unpack(snapshot.Declared);
        }

        if (isNew && journal is not null)
        {
            measurement.Outcome = measurement.HasReadings ? snapshot.Declared.Judge(measurement.Readings.Values) : Outcome.Worst;
            journal.Write(measurement);
        }

        snapshot.Verify(measurement, ledger);
        Judge(measurement);
        if (model.IsAllFormulas && !MayBeShown(measurement.Outcome))
        {
            // The graph can give them again, and a batch of long ones would fill the memory.
            measurement.Readings.Residuals = [];
        }

        if (isNew && keepsInstances && remote is null && measurement.HasReadings && MayBeShown(measurement.Outcome))
        {
            measurement.Instance = StateCopier.CopyOf(RunnerOf(worker).Instance);
        }
    }

    private bool MayBeShown(Outcome outcome) => settings.ShowsEveryFeasible ? outcome.IsFeasible : outcome.Beats(ledger.Best.Outcome);

    /// <summary>A stored failure is tried again where it would end the run, and a timeout where the limit has changed.</summary>
    private bool StillStands(Exception failure) =>
        settings.Forgives(failure) && !LocalRunner.IsOtherTimeout(failure, settings.EvaluationTimeout);

    private void Judge(Measurement measurement) =>
        measurement.Outcome = measurement.HasReadings ? model.Judge(measurement.Readings.Values) : Outcome.Worst;

    private LocalRunner RunnerOf(int worker) => runners[worker] ??= LocalRunner.For(snapshot, settings);

    private ulong NoiseKey(long evaluation)
    {
        var state = (ulong)settings.Seed;
        state = RandomSource.SplitMix(ref state) + (ulong)evaluation;
        return RandomSource.SplitMix(ref state) | 1;
    }
}
