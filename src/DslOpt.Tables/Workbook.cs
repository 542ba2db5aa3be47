using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace DslOpt.Tables;

/// <summary>The worksheets of an Excel file, as text that says what a CSV file would: 90% for a percentage, and all saved digits.</summary>
internal static partial class Workbook
{
    /// <summary>A worksheet's XML is about this many times as long as the same table in CSV.</summary>
    private const int MarkupFactor = 8;

    /// <summary>Excel's day 1. A time without a date lies before it.</summary>
    private static readonly DateTime FirstDay = new(1900, 1, 1);

    public static bool Is(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The visible worksheets that are not empty, or else the one that is asked for.</summary>
    public static List<(string Name, List<Row> Rows)> Read(string path, byte[] bytes, string? wanted, int megabytes)
    {
        try
        {
            using var archive = bytes[0] == 'P' ? new ZipArchive(new MemoryStream(bytes)) : null;
            if (archive?.Entries.Sum(entry => (double)entry.Length) > ((long)megabytes * MarkupFactor) << 20)
            {
                throw new TableException($"{path} unpacks to more than the limit of {megabytes * MarkupFactor} MB.");
            }

            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            var (sheets, names) = (new List<(string, List<Row>)>(), new List<string>());
            do
            {
                names.Add(reader.Name);
                var isWanted = wanted is null
                    ? reader.VisibleState is null or "visible"
                    : CellText.Key(reader.Name) == CellText.Key(wanted);
                if (isWanted
                    && RowsOf(reader, archive is null ? [] : UnsavedFormulas.In(archive, reader.Name), path, megabytes) is [_, ..] rows)
                {
                    sheets.Add((reader.Name, rows));
                }
            }
            while (reader.NextResult());

            var isKnown = wanted is null || names.Exists(name => CellText.Key(name) == CellText.Key(wanted));
            return sheets.Count > 0
                ? sheets
                : throw new TableException(isKnown ? $"{path} is empty." : Suggestions.Unknown("worksheet", wanted!, names));
        }
        catch (InvalidPasswordException)
        {
            throw new TableException($"{path} is protected by a password. Save a copy without one.");
        }
        catch (Exception broken) when (broken is ExcelReaderException or InvalidDataException or XmlException or FormatException
            or NotSupportedException)
        {
            throw new TableException($"{path} cannot be read as an Excel workbook: {broken.Message} Save it as .xlsx or as CSV.");
        }
    }

    private static List<Row> RowsOf(IExcelDataReader reader, HashSet<(int Row, int Column)> unsaved, string path, int megabytes)
    {
        var (grid, cells) = (new Grid(), new string?[reader.FieldCount]);
        var merges = (reader.MergeCells ?? []).Where(range => range.FromColumn < cells.Length).ToLookup(range => range.FromRow);
        var spreading = new List<(CellRange Range, string? Text)>();
        for (var row = 0; reader.Read(); row++)
        {
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] = unsaved.Contains((row, column)) ? CellText.Unsaved : TextOf(reader, column);
            }

            // Words that stand alone in their row are a title or a note, however many columns they span.
            spreading.RemoveAll(merge => merge.Range.ToRow < row);
            var isAlone = merges.Contains(row) && cells.Count(cell => cell is not null) == 1;
            spreading.AddRange(from range in merges[row]
                               where !isAlone || range.ToColumn == range.FromColumn || CellText.LooksLikeValue(cells[range.FromColumn])
                               select (range, cells[range.FromColumn]));
            foreach (var (range, text) in spreading)
            {
                cells.AsSpan(range.FromColumn..Math.Min(range.ToColumn + 1, cells.Length)).Fill(text);
            }

            grid.Add(row + 1, cells);
            if (grid.Size > (long)megabytes << 20)
            {
                throw new TableException($"The worksheet '{reader.Name}' of {path} holds more than the limit of {megabytes} MB.");
            }
        }

        return grid.Rows;
    }

    private static string? TextOf(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => reader.GetCellError(column) is { } error ? (error == CellError.NA ? "#N/A" : $"#{error}!") : null,
        DateTime time when time < FirstDay => time.TimeOfDay.ToString(),
        DateTime date =>
            date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFF", CultureInfo.InvariantCulture),
        (double or int) and var share when Percent().IsMatch(reader.GetNumberFormatString(column, CultureInfo.InvariantCulture) ?? "") =>
            string.Create(CultureInfo.InvariantCulture, $"{100 * Convert.ToDouble(share, CultureInfo.InvariantCulture):G15}%"),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    /// <summary>A format shows a hundred times the value if it has a percent sign that is not quoted or escaped.</summary>
    [GeneratedRegex(@"^(?:[^""\\%_]|""[^""]*""|[\\_].)*%")]
    private static partial Regex Percent();
}
