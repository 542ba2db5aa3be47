using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;
using DslOpt.Cli.Input;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace DslOpt.Cli.Tables;

/// <summary>The worksheets of an Excel file. Cells give the values that were saved, not what their format shows.</summary>
internal static class Workbook
{
    /// <summary>A worksheet's XML is about this many times as long as the same table in CSV.</summary>
    private const int MarkupFactor = 8;

    public static bool Is(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The visible worksheets that are not empty, or else the one that is asked for.</summary>
    public static List<(string Name, List<Row> Rows)> Read(string path, byte[] bytes, string? wanted, int megabytes)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            RequireSize(path, bytes, megabytes);
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            var (sheets, names) = (new List<(string, List<Row>)>(), new List<string>());
            do
            {
                names.Add(reader.Name);
                var isWanted = wanted is null ? reader.VisibleState is null or "visible" : Sheet.Key(reader.Name) == Sheet.Key(wanted);
                if (isWanted && RowsOf(reader, path, megabytes) is { Count: > 0 } rows)
                {
                    sheets.Add((reader.Name, rows));
                }
            }
            while (reader.NextResult());

            var isKnown = wanted is null || names.Exists(name => Sheet.Key(name) == Sheet.Key(wanted));
            return sheets.Count > 0
                ? sheets
                : throw (isKnown ? new UsageException($"{path} is empty.") : Names.Unknown("worksheet", wanted!, names));
        }
        catch (InvalidPasswordException)
        {
            throw new UsageException($"{path} is protected by a password. Save a copy without one.");
        }
        catch (Exception broken) when (broken is ExcelReaderException or InvalidDataException or XmlException or FormatException
            or NotSupportedException)
        {
            throw new UsageException($"{path} cannot be read as an Excel workbook: {broken.Message} Save it as .xlsx or as CSV.");
        }
    }

    private static void RequireSize(string path, byte[] bytes, int megabytes)
    {
        if (bytes[0] == 'P')
        {
            using var archive = new ZipArchive(new MemoryStream(bytes));
            if (archive.Entries.Sum(entry => (double)entry.Length) > ((long)megabytes * MarkupFactor) << 20)
            {
                throw new UsageException($"{path} unpacks to more than the limit of {megabytes * MarkupFactor} MB.");
            }
        }
    }

    private static List<Row> RowsOf(IExcelDataReader reader, string path, int megabytes)
    {
        var text = new StringBuilder();
        var rows = new List<(int Line, int[] Ends)>();
        var (ends, size) = (new List<int>(), 0L);
        for (var line = 1; reader.Read(); line++)
        {
            var (start, filled) = (text.Length, 0);
            ends.Clear();
            for (var column = 0; column < reader.FieldCount; column++)
            {
                var before = text.Length;
                ends.Add(text.Append(TextOf(reader, column)).Length);
                filled = text.Length > before ? column + 1 : filled;
            }

            if (filled > 0)
            {
                rows.Add((line, [.. ends[..filled]]));
            }

            size += text.Length - start + filled;
            if (size > (long)megabytes << 20)
            {
                throw new UsageException($"The worksheet '{reader.Name}' of {path} holds more than the limit of {megabytes} MB.");
            }
        }

        var (grid, position) = (new Grid(text.ToString()), 0);
        foreach (var row in rows)
        {
            foreach (var end in row.Ends)
            {
                grid.Add(position, end);
                position = end;
            }

            grid.EndRow(row.Line);
        }

        return grid.Rows;
    }

    private static string? TextOf(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => reader.GetCellError(column) is { } error ? (error == CellError.NA ? "#N/A" : $"#{error}!") : null,
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
