using System.Runtime.ExceptionServices;
using DslOpt.Algorithms;
using DslOpt.CompilerServices;

namespace DslOpt.Evaluation;

/// <summary>One design on the general path: what was asked, and what came of it. Reused from batch to batch.</summary>
internal sealed class Measurement(double[] design)
{
    public double[] Design { get; } = design;

    /// <summary>
    /// Seeds <see cref="Noise"/>. It follows from the run's seed and the evaluation's number, and is 0 unless the problem is noisy.
    /// </summary>
    public ulong NoiseKey { get; set; }

    public Readings Readings { get; } = new();

    /// <summary>False if the run ended before this design was finished.</summary>
    public bool IsDone { get; set; }

    /// <summary>What the user's code threw.</summary>
    public Exception? Failure { get; set; }

    public Outcome Outcome { get; set; }

    /// <summary>The simulated instance, kept if it may be the best so that it need not be simulated again.</summary>
    public IProblem? Instance { get; set; }

    /// <summary>Its readings came from a journal or a worker.</summary>
    public bool IsForeign { get; set; }

    public bool HasReadings => IsDone && Failure is null;

    public ReadOnlySpan<double> ReadingsOrNone => HasReadings ? Readings.Values : [];

    public void Reset() => (IsDone, Failure, Instance, Outcome) = (false, null, null, Outcome.Worst);

    public void Succeed(ReadOnlySpan<double> readings)
    {
        Readings.Clear();
        Readings.Load(readings);
        IsDone = true;
    }

    /// <summary>For readings that a journal or a worker has just given.</summary>
    public void Unpack(Modelling.Model declared)
    {
        if (HasReadings && declared.HasResiduals)
        {
            Readings.Unpack(declared);
        }
    }

    public void Fail(Exception failure) => (IsDone, Failure) = (true, failure);

    public void CopyFrom(Measurement source)
    {
        source.Design.CopyTo(Design, 0);
        Readings.CopyFrom(source.Readings);
        IsForeign = source.IsForeign;
        (NoiseKey, IsDone, Failure, Outcome, Instance) = (source.NoiseKey, source.IsDone, source.Failure, source.Outcome, source.Instance);
    }

    public void ThrowIfFailed()
    {
        if (Failure is not null)
        {
            ExceptionDispatchInfo.Throw(Failure);
        }
    }
}

/// <summary>Somewhere that a design can be evaluated.</summary>
internal interface IDesignRunner : IDisposable
{
    /// <summary>
    /// Blocks until the measurement has readings or the user's failure. On cancellation it is left not done. An exception means
    /// that the runner itself broke, and ends the run.
    /// </summary>
    void Run(Measurement measurement, CancellationToken cancellationToken);
}

/// <summary>Workers that have accepted a model. It is used from all threads at once.</summary>
internal interface IWorkerSession : IDesignRunner
{
    /// <summary>How many designs they can take at once, as of now.</summary>
    int Slots { get; }
}

/// <summary>An open journal. Both methods are called from all threads at once.</summary>
internal interface IJournalSession : IDisposable
{
    /// <summary>Finishes the measurement from the store, if its design and noise key are there.</summary>
    bool TryRead(Measurement measurement);

    /// <summary>Stores a measurement that is done, before returning.</summary>
    void Write(Measurement measurement);
}
