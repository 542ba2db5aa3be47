using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using DslOpt.Evaluation;
using Microsoft.Data.Sqlite;

namespace DslOpt.Storage;

/// <summary>
/// The table <c>evaluations</c>. Rows are only appended, and found through an index in memory: one on the disk would be written
/// in random order, and slow down as it outgrew the cache.
/// </summary>
internal sealed class EvaluationLog : IJournalSession
{
    public const string Table = "evaluations";

    /// <summary>The columns that a resumed run reads. They hold every bit, which SQLite's numbers do not.</summary>
    public static readonly string[] ExactColumns = ["_design", "_readings", "_checksum"];

    private static readonly string[] FactColumns = ["finished", "feasible", "failure"];

    private readonly Lock gate = new();
    private readonly SqliteJournal journal;
    private readonly JournalFile file;
    private readonly NamedColumns columns;
    private readonly Dictionary<long, long> rowOfDesign = [];
    private readonly SqliteCommand insert;
    private readonly SqliteCommand select;

    public EvaluationLog(SqliteJournal journal, JournalFile file, Problem problem)
    {
        (this.journal, this.file) = (journal, file);
        columns = new NamedColumns(problem.Snapshot.Declared, ["id", .. FactColumns, .. ExactColumns]);
        var models = new StoredModels(journal, file);
        var isKnown = models.Check(Table, problem);
        if (file.HasTable(Table))
        {
            Index(isKnown);
        }

        var named = Array.ConvertAll(columns.Names, NamedColumns.Quoted);
        file.BeginWriting(() =>
        {
            models.Save();
            file.Execute($"CREATE TABLE IF NOT EXISTS {Table} (id INTEGER PRIMARY KEY, {string.Join(", ", named)}, finished TEXT, "
                + "feasible INTEGER, failure TEXT, _design BLOB, _readings BLOB, _checksum INTEGER)");
        });
        string[] all = [.. named, .. FactColumns, .. ExactColumns];
        insert = file.Command(
            $"INSERT INTO {Table} ({string.Join(", ", all)}) VALUES ({string.Join(", ", all.Select((_, i) => $"?{i + 1}"))})",
            new object?[all.Length]);
        select = file.Command($"SELECT _design, _readings, failure FROM {Table} WHERE id = ?1", 0L);
    }

    public bool TryRead(Measurement measurement)
    {
        var design = DesignOf(measurement);
        var key = Checksum.Of(design);
        lock (gate)
        {
            return rowOfDesign.TryGetValue(key, out var row) && file.Guard(() => Read(row, design, measurement));
        }
    }

    public void Write(Measurement measurement)
    {
        var design = DesignOf(measurement);
        var readings = measurement.HasReadings ? MemoryMarshal.AsBytes(measurement.Readings.Packed().AsSpan()).ToArray() : [];

        // Passing through UTF-8 mends a lone surrogate here, as SQLite would after the sum was taken.
        var failure = measurement.Failure is null
            ? null
            : Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(RecordedFailure.Format(measurement.Failure)));
        var values = columns.ValuesOf(measurement)[..columns.Names.Length];
        var finished = DateTime.UtcNow.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);
        values.AddRange(
            finished, measurement.Outcome.IsFeasible, (object?)failure ?? DBNull.Value, design, readings, SumOf(design, readings, failure));
        lock (gate)
        {
            for (var i = 0; i < values.Count; i++)
            {
                insert.Parameters[i].Value = values[i];
            }

            file.Guard(() => file.Commit(insert));
            rowOfDesign[Checksum.Of(design)] = file.LastRow;
        }
    }

    public void Dispose()
    {
        insert.Dispose();
        select.Dispose();
        file.Dispose();
    }

    /// <summary>The variables, then the noise key if there is one, each as eight little-endian bytes.</summary>
    private static byte[] DesignOf(Measurement measurement) =>
        [.. MemoryMarshal.AsBytes(measurement.Design.AsSpan()), .. measurement.NoiseKey == 0
            ? []
            : BitConverter.GetBytes(measurement.NoiseKey)];

    private static long SumOf(byte[] design, byte[] readings, string? failure) =>
        Checksum.Of([.. design, .. readings, .. Encoding.UTF8.GetBytes(failure ?? "")]);

    private void Index(bool isModelKnown)
    {
        using var command = file.Command($"SELECT id, _design, _readings, failure, _checksum FROM {Table} ORDER BY id");
        using var rows = command.ExecuteReader();
        while (rows.Read())
        {
            if (!isModelKnown)
            {
                throw file.Damaged("it has evaluations, but not the model that they belong to");
            }

            var row = rows.GetInt64(0);
            if (rows[1] is not byte[] design || rows[2] is not byte[] readings || rows[4] is not long sum
                || sum != SumOf(design, readings, rows[3] as string))
            {
                throw file.DamagedRow(Table, row);
            }

            rowOfDesign[Checksum.Of(design)] = row;
        }
    }

    private bool Read(long row, byte[] design, Measurement measurement)
    {
        select.Parameters[0].Value = row;
        using var found = select.ExecuteReader();
        if (!found.Read() || !design.AsSpan().SequenceEqual((byte[])found[0]))
        {
            return false;
        }

        if (found[2] is string failure)
        {
            measurement.Fail(RecordedFailure.Parse(failure));
        }
        else
        {
            measurement.Succeed(MemoryMarshal.Cast<byte, double>((byte[])found[1]));
        }

        journal.CountReuse();
        return true;
    }
}
