namespace DslOpt.Cli.Output;

/// <summary>An exploration for other programs. Its keys are a contract, as those of a result are.</summary>
internal static class ExplorationJson
{
    public static string Of(Exploration exploration) => Json.Document(json =>
    {
        json.WriteString("problem", exploration.Problem.Name);
        json.WriteBoolean("screening", exploration.IsScreening);
        json.WriteByName("influence", exploration.Influence.GroupBy(each => each.Output), output => output.Key, output =>
        {
            foreach (var each in output)
            {
                json.WriteStartObject(each.Input);
                json.WriteFinite("alone", each.Alone);
                json.WriteFinite("aloneError", each.AloneError);
                json.WriteFinite("total", each.Total);
                json.WriteFinite("totalError", each.TotalError);
                json.WriteEndObject();
            }
        });
        json.WriteNumber("seed", exploration.Options.Seed);
        json.WriteNumber("evaluations", exploration.Evaluations);
        json.WriteNumber("seconds", exploration.Elapsed.TotalSeconds);
        json.WriteNotes(exploration.Notes);
    });
}
