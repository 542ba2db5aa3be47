using System.Globalization;
using nietras.SeparatedValues;

namespace DslOpt.Storage;

internal static class CsvExport
{
    public static void Write(JournalFile file, TextWriter text)
    {
        var source = file.HasTable(EvaluationLog.Table) ? EvaluationLog.Table
            : file.HasTable(TrialLog.Table) ? $"{TrialLog.Table} WHERE state <> 'withdrawn'"
            : throw new JournalException(
                $"The journal {file.Path} holds no evaluations. A study stores whole runs, and exports them from its result.");
        using var command = file.Command($"SELECT * FROM {source} ORDER BY id");
        using var rows = command.ExecuteReader();
        var shown = Enumerable.Range(0, rows.FieldCount).Where(column => !EvaluationLog.ExactColumns.Contains(rows.GetName(column)))
            .ToArray();
        using var csv = Sep.New(',').Writer(options => options with { Escape = true }).To(text, leaveOpen: true);
        csv.Header.Add(Array.ConvertAll(shown, rows.GetName));
        while (rows.Read())
        {
            using var row = csv.NewRow();
            for (var i = 0; i < shown.Length; i++)
            {
                row[i].Set(Cell(rows[shown[i]]));
            }
        }
    }

    /// <summary>A spreadsheet would run text that starts like a formula.</summary>
    private static string Cell(object value) =>
        value is string text && text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
            ? $"'{value}"
            : Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
}
