using DslOpt.Cluster.Sending;
using DslOpt.Evaluation;

namespace DslOpt.Cluster;

/// <summary>
/// The workers of a cluster, for <see cref="SolveOptions.Workers"/> and <see cref="Studies.Study.Workers"/>. It connects on first
/// use, serves any number of runs, and uses every slot unless <see cref="SolveOptions.Threads"/> sets a limit above 1.
/// </summary>
public sealed class ClusterWorkers : Workers, IDisposable
{
    private readonly Lock gate = new();
    private readonly ClusterSettings settings;
    private Connection? connection;
    private bool isDisposed;

    /// <summary>Names a cluster; when <paramref name="settings"/> is null, the default one on this machine.</summary>
    /// <exception cref="ArgumentException">A setting is bad, or an address beyond loopback has no certificate.</exception>
    public ClusterWorkers(ClusterSettings? settings = null) => (this.settings = settings ?? new()).Validate();

    /// <summary>Disconnects. The workers go on.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            connection?.Dispose();
            (connection, isDisposed) = (null, true);
        }
    }

    internal override IWorkerSession Open(Problem problem, SolveOptions options, CancellationToken cancellationToken)
    {
        var model = ModelIdentity.Of(problem.Snapshot);
        return new Session(Connect([model], cancellationToken), model, options.EvaluationTimeout);
    }

    internal override IRunSender OpenRuns(IReadOnlyList<Problem> problems, CancellationToken cancellationToken)
    {
        var models = problems.ToDictionary(problem => problem, problem => ModelIdentity.Of(problem.Snapshot));
        return new RunSender(Connect([.. models.Values], cancellationToken), models);
    }

    private Connection Connect(List<ModelIdentity> models, CancellationToken cancellationToken)
    {
        Connection link;
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(isDisposed, this);
            link = connection ??= new Connection(settings);
        }

        link.Introduce(models, cancellationToken);
        return link;
    }

    private sealed class RunSender(Connection connection, Dictionary<Problem, ModelIdentity> models) : IRunSender
    {
        public int Slots => models.Values.Max(model => connection.Roster.SlotsFor(model.Digest));

        public string? Send(Problem problem, string order, CancellationToken cancellationToken)
        {
            var reply = connection.Sender.Send(models[problem], new() { Model = models[problem].Digest, Run = order }, cancellationToken);
            return reply?.Failure is { } failure
                ? Studies.RunOrder.Write(new Studies.StudyRun("", "", double.NaN) { IsFeasible = false, Failure = failure })
                : reply?.Run;
        }
    }

    private sealed class Session(Connection connection, ModelIdentity model, TimeSpan? timeout) : IWorkerSession
    {
        public int Slots => connection.Roster.SlotsFor(model.Digest);

        public void Run(Measurement measurement, CancellationToken cancellationToken)
        {
            var order = new Order
            {
                Model = model.Digest,
                Design = [.. measurement.Design],
                NoiseKey = measurement.NoiseKey,
                Timeout = timeout,
            };
            switch (connection.Sender.Send(model, order, cancellationToken))
            {
                case { Failure: { } failure } reply:
                    measurement.Fail(RecordedFailure.Parse(failure, reply.Trace));
                    break;
                case { Readings: { } readings }:
                    measurement.Succeed(readings);
                    break;
            }
        }

        public void Dispose()
        {
            // The connection outlives the run.
        }
    }
}
