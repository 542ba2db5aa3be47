using System.Globalization;
using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Storage;

/// <summary>The columns that users query: one per variable, objective and constraint. A resumed run never reads them.</summary>
internal sealed class NamedColumns
{
    // SQLite allows 2,000 columns. Past this many variables, each array becomes one column of JSON.
    private const int MostSpread = 500;
    private const int Most = 1900;

    private readonly Model model;
    private readonly bool spreadsArrays;

    public NamedColumns(Model model, IEnumerable<string> reserved)
    {
        (this.model, spreadsArrays) = (model, model.Axes.Length <= MostSpread);
        IEnumerable<string> names =
        [
            .. spreadsArrays ? model.Axes.Select(axis => axis.Name) : model.Variables.Select(variable => variable.Label.Name),
            .. model.Objectives.Select(objective => objective.Label.Name),
            .. model.Constraints.Select(constraint => constraint.Label.Name),
        ];
        Names = Distinct(names, reserved);
    }

    public string[] Names { get; }

    /// <summary>SQL ignores letter case, and C# does not.</summary>
    public static string[] Distinct(IEnumerable<string> names, IEnumerable<string> reserved)
    {
        var taken = new HashSet<string>(reserved, StringComparer.OrdinalIgnoreCase);
        return [.. names.Take(Most).Select(name => Enumerable.Range(1, Most).Select(n => n == 1 ? name : $"{name}_{n}").First(taken.Add))];
    }

    /// <summary>A name for SQL. One with a dictionary's key may hold any character.</summary>
    public static string Quoted(string name) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    public static object ValueOf(Axis axis, double value) =>
        axis.NameOf(value) ?? (axis.IsInteger && !double.IsNaN(value) ? (long)value : Number(value));

    /// <summary>A value for each name. Those that a failed evaluation lacks are null.</summary>
    public List<object> ValuesOf(Measurement measurement)
    {
        var values = new List<object>(Names.Length);
        for (var slot = 0; slot < model.Axes.Length;)
        {
            var (axis, value) = (model.Axes[slot], measurement.Design[slot]);
            var isWhole = axis.Variable.IsArray && !spreadsArrays;
            values.Add(isWhole
                ? Json(measurement.Design.AsSpan(slot, axis.Variable.Length))
                : ValueOf(axis, value));
            slot += isWhole ? axis.Variable.Length : 1;
        }

        if (measurement.HasReadings)
        {
            AddReadings(measurement.Readings.Values, values);
        }

        values.AddRange(Enumerable.Repeat(DBNull.Value, Math.Max(0, Names.Length - values.Count)));
        return values;
    }

    // SQLite has no NaN.
    private static object Number(double value) => double.IsNaN(value) ? DBNull.Value : value;

    private static string Json(ReadOnlySpan<double> values) =>
        $"[{string.Join(',', values.ToArray().Select(value => double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : "null"))}]";

    private void AddReadings(ReadOnlySpan<double> readings, List<object> values)
    {
        foreach (var objective in readings[..model.Objectives.Length])
        {
            values.Add(Number(objective));
        }

        for (var walk = new ConstraintWalk(model, readings); walk.MoveNext();)
        {
            values.Add(
                walk.Constraint.IsArray ? Json(walk.Readings)
                : walk.Constraint.IsRule ? Array.TrueForAll(walk.Readings.ToArray(), margin => margin >= 0)
                : Number(walk.Readings[0]));
        }
    }
}
