using DslOpt.Cli.Input;

namespace DslOpt.Cli.Tables;

/// <summary>A table as the command line names it: a path and, each after a #, a worksheet or a column or both.</summary>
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

    /// <param name="ruleFor">How to find the header, given the column that was chosen, if one was.</param>
    /// <param name="takesColumn">Whether a column can be chosen.</param>
    /// <param name="encoding">The code page of a text that is not Unicode.</param>
    /// <param name="notes">Gets what the user should know.</param>
    public Sheet Open(Func<string?, HeaderRule> ruleFor, bool takesColumn, string? encoding, List<string> notes)
    {
        var bytes = TextFile.Bytes(Path, Megabytes);
        var isWorkbook = Workbook.Is(bytes);
        var choices = new Queue<string>(Choices);
        var worksheet = isWorkbook && choices.TryDequeue(out var name) && name.Length > 0 ? name : null;
        var rule = ruleFor(takesColumn && choices.TryDequeue(out var column) ? column : null);
        if (choices.TryDequeue(out var extra))
        {
            throw new UsageException($"'#{extra}' after {Path} names nothing. Only a workbook has worksheets, "
                + "and only a list of plain values takes one column.");
        }

        if (isWorkbook)
        {
            return OnlyTable(Workbook.Read(Path, bytes, worksheet, Megabytes), rule, notes);
        }

        var text = TextFile.Decode(Path, bytes, encoding);
        notes.AddRange(text.Doubt is null ? [] : [text.Doubt]);
        return Sheet.Of(text, rule);
    }

    private Sheet OnlyTable(List<(string Name, List<Row> Rows)> worksheets, HeaderRule rule, List<string> notes)
    {
        var tables = worksheets.Select(sheet => (sheet.Name, sheet.Rows, Header: rule.Find([.. sheet.Rows.Take(Sheet.MostTitleLines)])))
            .Where(sheet => sheet.Header is not null).ToList();
        if (tables is not [var table])
        {
            throw new UsageException(tables.Count == 0
                ? $"{Path} has no header row that fits. {rule.Needs}"
                : $"{Path} has several worksheets that fit: {Names.List(tables.ConvertAll(sheet => sheet.Name))}. Choose one, "
                    + $"as in '{Path}#{tables[0].Name}'.");
        }

        notes.AddRange(worksheets.Count > 1 ? [$"Of the worksheets of {Path}, only '{table.Name}' fits, and was read."] : []);
        return Sheet.Of(worksheets.Count > 1 ? $"{Path}#{table.Name}" : Path, null, table.Rows, table.Header!.Value.Place);
    }
}
