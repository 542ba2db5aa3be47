using System.Text.Json;
using System.Text.Json.Nodes;
using DslOpt.Trials;

namespace DslOpt.Cli.Output;

/// <summary>Where an experiment stands, for scripts.</summary>
internal static class StatusJson
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    public static string Of(ExperimentStatus<IProblem> status) => new JsonObject
    {
        ["problem"] = status.Problem.Name,
        ["best"] = Of(status.Space, status.BestSoFar, status.Best?.Number),
        ["predicted"] = Of(status.Space, status.Predicted, null),
        ["trials"] = new JsonArray([.. status.Trials.Select(trial => new JsonObject
        {
            ["trial"] = trial.Number,
            ["state"] = trial.State.ToString().ToLowerInvariant(),
            ["values"] = Of(status.Space, trial.Record.Values),
        })]),
    }.ToJsonString(Indented);

    private static JsonObject? Of(TrialSpace space, Assessment<IProblem>? design, int? trial) => design is null ? null : new()
    {
        ["trial"] = trial,
        ["feasible"] = design.IsFeasible,
        ["objective"] = Finite(design.Objective),
        ["standardError"] = Finite(design.StandardError),
        ["values"] = Of(space, design.Values),
        ["standardErrors"] = new JsonObject(design.StandardErrors.Select(error => KeyValuePair.Create(error.Key, Finite(error.Value)))),
    };

    private static JsonObject Of(TrialSpace space, double[] values) =>
        new(space.Axes.Zip(values, (axis, value) => KeyValuePair.Create(axis.Name, axis.NameOf(value) ?? Finite(value))));

    private static JsonNode? Finite(double value) => double.IsFinite(value) ? value : null;
}
