using DslOpt.Evaluation;
using DslOpt.Studies;

namespace DslOpt.Cluster.Serving;

/// <summary>The problems that a worker was started with. It does nothing else, whatever it is sent.</summary>
internal sealed class HostedModels
{
    private readonly Dictionary<string, (Problem Problem, ModelIdentity Identity)> byDigest = [];
    private readonly Algorithm[] algorithms;

    public HostedModels(IEnumerable<Problem> problems, params IEnumerable<Algorithm> ownAlgorithms)
    {
        algorithms = [.. Algorithm.All, .. ownAlgorithms];
        foreach (var problem in problems)
        {
            var identity = ModelIdentity.Of(problem.Snapshot);
            byDigest[identity.Digest] = (problem, identity);
        }

        Settings.Require("The number of problems", byDigest.Count, 1);
    }

    /// <summary>A seed gives one result only within one release.</summary>
    public static string Release { get; } = typeof(Problem).Assembly.GetName().Version!.ToString(3);

    public IEnumerable<Problem> Problems => byDigest.Values.Select(model => model.Problem);

    public IEnumerable<string> Digests => byDigest.Keys;

    public string? RefusalOf(string release, Dictionary<string, string> facts)
    {
        var asked = new ModelIdentity(facts);
        if (release != Release)
        {
            return $"DslOpt is {release} here and {Release} on the worker";
        }

        if (byDigest.TryGetValue(asked.Digest, out var same))
        {
            return asked.HasPrograms ? asked.DifferencesFrom(same.Identity, "on the worker") : null;
        }

        var nearest = byDigest.Values.Select(model => model.Identity).Where(model => model.Class == asked.Class)
            .MaxBy(model => model.Facts.Intersect(facts).Count());
        return nearest is null
            ? $"the worker hosts only {string.Join(", ", byDigest.Values.Select(model => model.Identity.Class).Distinct().Take(8))}"
            : asked.DifferencesFrom(nearest, "on the worker");
    }

    /// <summary>Blocks until the order is done or cancelled.</summary>
    public Reply Fulfil(Order order, CancellationToken cancellationToken)
    {
        if (!byDigest.TryGetValue(order.Model, out var hosted))
        {
            return new() { Refusal = "it does not host this model" };
        }

        if (order.Run is { } run)
        {
            return new()
            {
                Run = RunOrder.Read(run, hosted.Problem, algorithms).Execute(cancellationToken) is { } done ? RunOrder.Write(done) : null,
            };
        }

        if (!hosted.Problem.Snapshot.Declared.MayEvaluate(order.Design))
        {
            return new() { Refusal = "the design is not one that the model allows" };
        }

        var measurement = new Measurement(order.Design) { NoiseKey = order.NoiseKey };
        using var runner = new LocalRunner(hosted.Problem.Snapshot, order.Timeout);
        runner.Run(measurement, cancellationToken);
        return measurement.Failure is { } failure
            ? new() { Failure = RecordedFailure.Format(failure), Trace = failure.StackTrace }
            : new() { Readings = measurement.IsDone ? measurement.Readings.Packed() : null };
    }
}
