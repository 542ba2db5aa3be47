using System.Text.Json;

namespace DslOpt.Cli.Output;

/// <summary>
/// Results for other programs. Keys are a contract: they may be added to, never changed. A number that is not finite is null.
/// </summary>
internal static class ResultJson
{
    public static string Of(Result result, IReadOnlyList<Result>? alternatives = null) => Json.Document(json =>
    {
        json.WriteString("problem", result.Problem.Name);
        WriteDesign(json, result);
        json.WriteFinite("standardError", result.StandardError);
        json.WriteFinite("bound", result.Bound);
        json.WriteBoolean("provedOptimal", result.IsProvedOptimal);
        json.WriteBoolean("provedInfeasible", result.IsProvedInfeasible);
        json.WriteBoolean("unbounded", result.IsUnbounded);
        FitJson.Write(json, result.Fit);
        if (alternatives is not null)
        {
            json.WriteList("alternatives", alternatives, alternative => WriteDesign(json, alternative));
        }

        WriteRun(json, result.Run);
    });

    /// <summary>The keys of a single design describe the knee or, with no front, the design that came closest.</summary>
    public static string Of(ParetoResult result) => Json.Document(json =>
    {
        json.WriteString("problem", result.Problem.Name);
        WriteDesign(json, result.KneeIndex is { } knee ? result.Points[knee] : result.LeastViolating);
        json.WriteBoolean("provedOptimal", result.IsProved);
        WriteRun(json, result.Run);
        json.WriteFinite("knee", result.KneeIndex);
        json.WriteList("front", result.Points, point => WriteDesign(json, point));
    });

    private static void WriteRun(Utf8JsonWriter json, RunFacts run)
    {
        json.WriteString("algorithm", run.Algorithm.Name);
        json.WriteNumber("seed", run.Seed);
        json.WriteNumber("evaluations", run.Evaluations);
        json.WriteString("stopReason", run.StopReason.ToString());
        json.WriteNumber("seconds", run.Elapsed.TotalSeconds);
        json.WriteNotes(run.Notes);
    }

    private static void WriteDesign(Utf8JsonWriter json, DesignReport? design)
    {
        json.WriteBoolean("feasible", design?.IsFeasible == true);
        json.WriteFinite("objective", design?.Objective);
        json.WriteFinite("yield", design?.Yield);
        json.WriteStartObject("objectives");
        foreach (var objective in design?.Objectives ?? [])
        {
            json.WriteFinite(objective.Name, objective.Value);
        }

        json.WriteEndObject();
        json.WriteStartObject("variables");
        foreach (var variable in design?.Variables ?? [])
        {
            WriteVariable(json, variable);
        }

        json.WriteEndObject();
        json.WriteStartArray("constraints");
        foreach (var constraint in design?.Constraints ?? [])
        {
            json.WriteStartObject();
            json.WriteString("name", constraint.Name);
            json.WriteFinite("limit", constraint.Limit);
            json.WriteFinite("margin", constraint.Margin);
            json.WriteBoolean("satisfied", constraint.IsSatisfied);
            json.WriteBoolean("active", constraint.IsActive);
            json.WriteFinite("shadowPrice", constraint.ShadowPrice);
            json.WriteFinite("failureRate", constraint.FailureRate);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteVariable(Utf8JsonWriter json, VariableReport variable)
    {
        var axis = variable.Axis;
        if (axis.Element <= 0)
        {
            json.WritePropertyName(axis.Variable.Label.Name);
        }

        if (axis.Element == 0)
        {
            json.WriteStartArray();
        }

        switch (axis.NameOf(variable.Value))
        {
            case null when !double.IsFinite(variable.Value):
                json.WriteNullValue();
                break;
            case null:
                json.WriteNumberValue(variable.Value);
                break;
            case "true" or "false" when axis.Rows is null:
                json.WriteBooleanValue(variable.Value != 0);
                break;
            case var name:
                json.WriteStringValue(name);
                break;
        }

        if (axis.Element >= 0 && axis.Element == axis.Variable.Length - 1)
        {
            json.WriteEndArray();
        }
    }
}
