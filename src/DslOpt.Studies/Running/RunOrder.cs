using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace DslOpt.Studies;

/// <summary>
/// A <see cref="RunRequest"/> as plain data, for a worker. The algorithm is a name and settings: the worker must have its code.
/// </summary>
internal sealed record RunOrder(
    RunKey Key, string Problem, double? Optimum, double Tolerance, string Algorithm, JsonNode? Settings,
    ConstraintHandling? ConstraintHandling, BoundsHandling? BoundsHandling,
    int StudySeed, int Repeat, long Budget, bool StopAtTarget, bool TrackSearch, bool CountFailuresAsInfeasible)
{
    private static readonly JsonSerializerOptions Json = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        IgnoreReadOnlyProperties = true,
    };

    /// <summary>Journals hold this form, so it must stay readable.</summary>
    public static string Write(StudyRun run) => JsonSerializer.Serialize(run, Json);

    public static StudyRun ReadRun(string json) => JsonSerializer.Deserialize<StudyRun>(json, Json)!;

    /// <exception cref="ArgumentException">The algorithm holds something that is not plain data.</exception>
    public static string Write(RunRequest request)
    {
        var (rules, problem, entry) = (request.Rules, request.Problem, request.Algorithm);
        return JsonSerializer.Serialize(
            new RunOrder(
                request.KeyWithCode, problem.Name, problem.Optimum, problem.Tolerance, entry.Algorithm.GetType().FullName!,
                SettingsOf(entry), entry.ConstraintHandling, entry.BoundsHandling,
                rules.Seed, request.Repeat, request.Budget, rules.StopAtTarget, rules.TrackSearch, rules.CountFailuresAsInfeasible),
            Json);
    }

    /// <summary>
    /// The request that an order stands for. No type is looked up by name: it must be that of one of <paramref name="known"/>.
    /// </summary>
    /// <exception cref="ArgumentException">The algorithm is not known, or a setting is bad.</exception>
    public static RunRequest Read(string json, Problem problem, IEnumerable<Algorithm> known)
    {
        var order = JsonSerializer.Deserialize<RunOrder>(json, Json)!;
        var type = known.Select(algorithm => algorithm.GetType()).FirstOrDefault(type => type.FullName == order.Algorithm)
            ?? throw new ArgumentException(
                $"it does not have the algorithm {order.Algorithm}; list it in the worker's ClusterSettings.Algorithms");
        var request = new RunRequest(
            new RunRules(order.StudySeed, order.Budget, order.StopAtTarget, order.TrackSearch, order.CountFailuresAsInfeasible),
            new StudyAlgorithm((Algorithm)order.Settings.Deserialize(type, Json)!)
            {
                ConstraintHandling = order.ConstraintHandling,
                BoundsHandling = order.BoundsHandling,
            },
            new StudyProblem(problem) { Name = order.Problem, Optimum = order.Optimum, Tolerance = order.Tolerance },
            order.Repeat);
        request.Validate();
        return request.KeyWithCode == order.Key
            ? request
            : throw new ArgumentException($"its {request.Algorithm.Name} has other settings or other code than the client's");
    }

    private static JsonNode? SettingsOf(StudyAlgorithm entry)
    {
        var (algorithm, type) = (entry.Algorithm, entry.Algorithm.GetType());
        try
        {
            var settings = JsonSerializer.SerializeToNode(algorithm, type, Json);
            return Evaluation.ValueText.Of(settings.Deserialize(type, Json)) == Evaluation.ValueText.Of(algorithm)
                ? settings
                : throw new NotSupportedException();
        }
        catch (Exception error) when (error is NotSupportedException or JsonException or InvalidOperationException)
        {
            throw new ArgumentException($"{entry.Name} cannot be sent to workers, which take data only. "
                + $"Its settings must be public properties that hold plain values.", error);
        }
    }
}
