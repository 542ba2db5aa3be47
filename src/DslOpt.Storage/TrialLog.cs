using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using DslOpt.Evaluation;
using DslOpt.Modelling;
using DslOpt.Trials;

namespace DslOpt.Storage;

/// <summary>The table <c>trials</c>. Values are stored by name, so that members and choices may change their order.</summary>
internal sealed class TrialLog : ITrialLog
{
    public const string Table = "trials";

    private static readonly string[] OwnColumns = ["id", "state", "round", "changed", "_design", "_checksum"];

    private readonly JournalFile file;
    private readonly StoredModels models;
    private readonly Axis[] axes;

    public TrialLog(SqliteJournal journal, JournalFile file, Problem problem)
    {
        (this.file, models, axes) = (file, new(journal, file), problem.Snapshot.Declared.Axes);
        var isKnown = models.Check(Table, problem.Name, ModelIdentity.OfTrials(problem.Snapshot.Declared));
        Trials = !file.HasTable(Table) ? []
            : isKnown ? Read()
            : throw file.Damaged("it has trials, but not the model that they belong to");
    }

    public IReadOnlyList<TrialRecord> Trials { get; }

    public void Save(IReadOnlyList<TrialRecord> changed) => file.Guard(() => file.BeginWriting(() => Write(changed)));

    public void Dispose() => file.Dispose();

    private static long SumOf(long number, string state, long round, string design) =>
        Checksum.Of(Encoding.UTF8.GetBytes(string.Create(CultureInfo.InvariantCulture, $"{number} {state} {round} {design}")));

    private void Write(IReadOnlyList<TrialRecord> changed)
    {
        var named = string.Join(", ", NamedColumns.Distinct(axes.Select(axis => axis.Name), OwnColumns).Select(NamedColumns.Quoted));
        var places = string.Join(", ", Enumerable.Range(1, OwnColumns.Length + axes.Length).Select(place => $"?{place}"));
        var insert = $"INSERT OR REPLACE INTO {Table} ({string.Join(", ", OwnColumns)}, {named}) VALUES ({places})";
        var now = DateTime.UtcNow.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
        models.Save();
        file.Execute($"CREATE TABLE IF NOT EXISTS {Table} (id INTEGER PRIMARY KEY, {named}, state TEXT, round INTEGER, changed TEXT, "
            + "_design TEXT, _checksum INTEGER)");
        foreach (var trial in changed)
        {
            var (state, design) = (trial.State.ToString().ToLowerInvariant(), JsonOf(trial.Values));
            var sum = SumOf(trial.Number, state, trial.Round, design);
            file.Execute(insert, [trial.Number, state, trial.Round, now, design, sum, .. axes.Zip(trial.Values, NamedColumns.ValueOf)]);
        }
    }

    private string JsonOf(double[] values) => new JsonObject(axes.Zip(values, (axis, value) => KeyValuePair.Create(
        axis.Name, double.IsNaN(value) ? null : axis.NameOf(value) ?? (JsonNode?)value))).ToJsonString();

    private List<TrialRecord> Read()
    {
        var trials = new List<TrialRecord>();
        using var command = file.Command($"SELECT id, state, round, _design, _checksum FROM {Table} ORDER BY id");
        using var rows = command.ExecuteReader();
        while (rows.Read())
        {
            var number = rows.GetInt64(0);
            if (rows[1] is not string state || rows[2] is not long round || rows[3] is not string design || rows[4] is not long sum
                || sum != SumOf(number, state, round, design))
            {
                throw file.DamagedRow(Table, number);
            }

            var stored = JsonNode.Parse(design)!;
            var values = Array.ConvertAll(axes, axis => ValueOf(axis, stored[axis.Name]?.AsValue(), number));
            trials.Add(new((int)number, (int)round, Enum.Parse<TrialState>(state, ignoreCase: true), values));
        }

        return trials;
    }

    private double ValueOf(Axis axis, JsonValue? stored, long trial)
    {
        if (stored is null)
        {
            return double.NaN;
        }

        var value = stored.TryGetValue<string>(out var name) ? axis.ValueNamed(name) : axis.IsChoice ? null : stored.GetValue<double>();
        return value ?? throw new JournalException(
            $"Trial {trial} in the journal {file.Path} has {axis.Name} = {stored}, which is no longer one of its choices. Put it back, "
            + "and rule it out with a constraint.");
    }
}
