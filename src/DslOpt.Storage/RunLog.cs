using System.Globalization;
using System.Text;

namespace DslOpt.Storage;

/// <summary>The table <c>runs</c>: a study's finished runs.</summary>
internal sealed class RunLog : IRunLog
{
    private readonly Lock gate = new();
    private readonly SqliteJournal journal;
    private readonly JournalFile file;

    public RunLog(SqliteJournal journal, JournalFile file, IReadOnlyList<Problem> problems)
    {
        (this.journal, this.file) = (journal, file);
        var models = new StoredModels(journal, file);
        foreach (var problem in problems)
        {
            models.Check(OwnerOf(problem), problem);
        }

        if (file.HasTable("runs"))
        {
            Verify();
        }

        file.BeginWriting(() =>
        {
            models.Save();
            file.Execute("""
                CREATE TABLE IF NOT EXISTS runs (id INTEGER PRIMARY KEY, problem TEXT, variables INTEGER, algorithm TEXT, repeat INTEGER, seed INTEGER,
                    objective REAL, feasible INTEGER, evaluations INTEGER, _key TEXT UNIQUE, _data TEXT, _checksum INTEGER)
                """);
        });
    }

    public string? Read(Problem problem, RunKey key)
    {
        lock (gate)
        {
            var data = file.Guard(() => DataOf(KeyOf(problem, key)) ?? Adopt(problem, key));
            if (data is not null)
            {
                journal.CountReuse();
            }

            return data;
        }
    }

    public void Write(Problem problem, StoredRun run)
    {
        var key = KeyOf(problem, run.Key);
        lock (gate)
        {
            using var insert = file.Command(
                "INSERT OR IGNORE INTO runs (problem, variables, algorithm, repeat, seed, objective, feasible, evaluations, _key, _data, "
                + "_checksum) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11)",
                [problem.Name, problem.VariableCount, run.Algorithm, run.Repeat, run.Seed, double.IsNaN(run.Objective)
                    ? null
                    : run.Objective, run.IsFeasible, run.Evaluations, key, run.Data, SumOf(key, run.Data)]);
            file.Guard(() => file.Commit(insert));
        }
    }

    public void Dispose() => file.Dispose();

    /// <summary>A sweep over dimension has problems of one name in several sizes.</summary>
    private static string OwnerOf(Problem problem) =>
        string.Create(CultureInfo.InvariantCulture, $"runs of {problem.Name} in {problem.VariableCount} variables");

    private static string KeyOf(Problem problem, RunKey key) => $"{KeyWithoutCode(problem, key)}|code={key.Code}";

    private static string KeyWithoutCode(Problem problem, RunKey key) =>
        string.Create(CultureInfo.InvariantCulture, $"{problem.VariableCount}|{key.Settings}");

    private static long SumOf(string key, string data) => Checksum.Of(Encoding.UTF8.GetBytes(key + data));

    private string? DataOf(string key) => file.Execute("SELECT _data FROM runs WHERE _key = ?1", key) as string;

    /// <summary>
    /// Earlier releases did not store the algorithm's code. Such a run is taken for one of the code that first asks for it.
    /// </summary>
    private string? Adopt(Problem problem, RunKey key)
    {
        var (old, current) = (KeyWithoutCode(problem, key), KeyOf(problem, key));
        var data = DataOf(old);
        if (data is not null)
        {
            file.Execute("UPDATE runs SET _key = ?2, _checksum = ?3 WHERE _key = ?1", old, current, SumOf(current, data));
        }

        return data;
    }

    private void Verify()
    {
        using var command = file.Command("SELECT id, _key, _data, _checksum FROM runs");
        using var rows = command.ExecuteReader();
        while (rows.Read())
        {
            if (rows[1] is not string key || rows[2] is not string data || rows[3] is not long sum || sum != SumOf(key, data))
            {
                throw file.DamagedRow("runs", rows.GetInt64(0));
            }
        }
    }
}
