using System.Text.Json;

namespace DslOpt.Cli.Output;

/// <summary>The key <c>fit</c> of a result.</summary>
internal static class FitJson
{
    public static void Write(Utf8JsonWriter json, FitReport? fit)
    {
        if (fit is null)
        {
            json.WriteNull("fit");
            return;
        }

        json.WriteStartObject("fit");
        json.WriteNumber("points", fit.Points);
        json.WriteNumber("degreesOfFreedom", fit.DegreesOfFreedom);
        json.WriteFinite("sumOfSquares", fit.SumOfSquares);
        json.WriteFinite("residualStandardDeviation", fit.ResidualStandardDeviation);
        json.WriteFinite("rootMeanSquare", fit.RootMeanSquare);
        json.WriteFinite("aic", fit.Aic);
        json.WriteFinite("bic", fit.Bic);
        json.WriteFinite("durbinWatson", fit.DurbinWatson);
        json.WriteByName("parameters", fit.Parameters, parameter => parameter.Name, parameter =>
        {
            json.WriteFinite("value", parameter.Value);
            json.WriteFinite("standardError", parameter.StandardError);
            json.WriteFinite("lower", parameter.Lower);
            json.WriteFinite("upper", parameter.Upper);
            json.WriteString("state", parameter.State.ToString());
        });
        json.WriteByName("correlations", fit.Parameters.Zip(fit.Correlations), row => row.First.Name, row =>
        {
            foreach (var (other, correlation) in fit.Parameters.Zip(row.Second))
            {
                json.WriteFinite(other.Name, correlation);
            }
        });
        json.WriteNotes(fit.Notes);
        json.WriteEndObject();
    }
}
