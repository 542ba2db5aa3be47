using System.Text;

namespace DslOpt.Tables;

/// <summary>A table as the user names it: a path and, each after a #, a worksheet or columns or both.</summary>
internal sealed record TableFile(string Path, string[] Choices)
{
    private const int Megabytes = 64;

    /// <summary>A # belongs to the path as far as such a file exists.</summary>
    public static TableFile Parse(string argument)
    {
        var parts = argument.Split('#');
        var length = Enumerable.Range(1, parts.Length).LastOrDefault(count => File.Exists(string.Join('#', parts[..count])), parts.Length);
        return new(string.Join('#', parts[..length]), parts[length..]);
    }

    /// <param name="ruleFor">How to find the header, given the columns that were chosen, if any were.</param>
    /// <param name="options">The user's.</param>
    public Sheet Open(Func<string?, HeaderRule> ruleFor, TableOptions options)
    {
        // The library's default code page, and those of old workbooks, are not built into .NET.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var bytes = InputFile.Bytes(Path, Megabytes);
        var isWorkbook = Workbook.Is(bytes);
        var choices = new Queue<string>(Choices);
        var worksheet = isWorkbook && choices.TryDequeue(out var name) && name.Length > 0 ? name : null;
        var rule = ruleFor(choices.TryDequeue(out var columns) ? columns : null);
        if (choices.TryDequeue(out var extra))
        {
            throw Idle(extra);
        }

        try
        {
            var sheet = isWorkbook
                ? OnlyTable(Workbook.Read(Path, bytes, worksheet, Megabytes), rule, options)
                : SeparatedText.Read(Path, bytes, rule, options);
            return sheet with { File = new(sheet.Path, bytes) };
        }
        catch (DecoderFallbackException)
        {
            throw new TableException($"{Path} has bytes that are no characters in its encoding. Save it as UTF-8.");
        }
    }

    public TableException Idle(string choice) => new($"'#{choice}' after {Path} names nothing. Only a workbook has worksheets, "
        + "and only a list of plain values takes one column by its name.");

    private Sheet OnlyTable(List<(string Name, List<Row> Rows)> worksheets, HeaderRule rule, TableOptions options)
    {
        var tables = worksheets.Select(sheet => (sheet.Name, sheet.Rows, Start: rule.Find(HeaderRule.Top(sheet.Rows, row => row.Count))))
            .Where(sheet => sheet.Start is not null).ToList();
        if (tables is not [var table])
        {
            throw new TableException(tables.Count == 0
                ? $"{Path} has no header row that fits. {rule.Needs}"
                : $"{Path} has several worksheets that fit: {Suggestions.List(tables.ConvertAll(sheet => sheet.Name))}. Choose one, "
                    + $"as in '{Path}#{tables[0].Name}'.");
        }

        if (worksheets.Count > 1)
        {
            options.Log($"Of the worksheets of {Path}, only '{table.Name}' fits, and was read.");
        }

        var isNamed = worksheets.Count > 1 || Choices is [{ Length: > 0 }, ..];
        return Sheet.Of(isNamed ? $"{Path}#{table.Name}" : Path, null, table.Rows, table.Start!.Place, table.Start.HasHeadings);
    }
}
