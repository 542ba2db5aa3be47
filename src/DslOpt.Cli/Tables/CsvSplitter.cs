namespace DslOpt.Cli.Tables;

/// <summary>
/// Splits separated values as spreadsheets do: a quote opens a cell only at its start, so that 12" pipe is text. Sep, which
/// writes our files, takes any quote for an opening one.
/// </summary>
internal sealed class CsvSplitter
{
    private readonly string text;
    private readonly char separator;
    private int line;

    /// <param name="text">With any line ends.</param>
    /// <param name="separator">What stands between cells.</param>
    /// <param name="start">Where to begin.</param>
    /// <param name="firstLine">The number of the line there.</param>
    public CsvSplitter(string text, char separator, int start, int firstLine)
    {
        this.text = text;
        this.separator = separator;
        line = firstLine;
        var rows = 1 + Math.Max(text.AsSpan().Count('\n'), text.AsSpan().Count('\r'));
        Grid = new(text, rows, rows + text.AsSpan().Count(separator));
        while (start < text.Length)
        {
            start = ReadRow(start);
        }
    }

    public Grid Grid { get; }

    /// <summary>The first line with a quote that may have swallowed other rows, or that is never closed.</summary>
    public int? DoubtfulLine { get; private set; }

    /// <summary>The place after the line end at <paramref name="end"/>.</summary>
    public static int AfterBreak(string text, int end) => end + (text.AsSpan(end).StartsWith("\r\n") ? 2 : 1);

    private int ReadRow(int start)
    {
        var firstLine = line;
        var end = ReadCell(start);
        while (end < text.Length && text[end] == separator)
        {
            end = ReadCell(end + 1);
        }

        Grid.EndRow(firstLine);
        line++;
        return AfterBreak(text, end);
    }

    /// <returns>The place of the separator or line end after it.</returns>
    private int ReadCell(int start)
    {
        var end = EndFrom(start);
        var cell = text.AsSpan(start..end).TrimStart();
        if (cell is not ['"', ..])
        {
            Grid.Add(start, end);
            return end;
        }

        var open = end - cell.Length;
        var close = ClosingQuote(open);
        var after = close < 0 ? end : EndFrom(close + 1);
        var inside = close < 0 ? [] : text.AsSpan((open + 1)..close);
        var breaks = Math.Max(inside.Count('\n'), inside.Count('\r'));
        if (close < 0 || !text.AsSpan((close + 1)..after).IsWhiteSpace())
        {
            // As in "Big" beam, the quotes are part of the text. One without a partner on its line is a mistake.
            DoubtfulLine ??= close < 0 || breaks > 0 ? line : null;
            Grid.Add(start, end);
            return end;
        }

        DoubtfulLine ??= breaks > 0 && HoldsRows(open, close) ? line : null;
        line += breaks;
        Grid.Add(open + 1, close, inside.Contains('"'));
        return after;
    }

    /// <summary>Whether its first and last lines would be whole rows if the quotes were ditto marks.</summary>
    private bool HoldsRows(int open, int close)
    {
        int SeparatorsAround(int place)
        {
            var from = text.AsSpan(0, place).LastIndexOfAny('\r', '\n') + 1;
            var length = text.AsSpan(from).IndexOfAny('\r', '\n');
            return (length < 0 ? text.AsSpan(from) : text.AsSpan(from, length)).Count(separator);
        }

        var width = Grid.Rows is [var header, ..] ? header.Count - 1 : int.MaxValue;
        return width > 0 && SeparatorsAround(open) == width && SeparatorsAround(close) == width;
    }

    private int EndFrom(int start) =>
        text.AsSpan(start).IndexOfAny(separator, '\r', '\n') is >= 0 and var length ? start + length : text.Length;

    private int ClosingQuote(int open)
    {
        var quote = text.IndexOf('"', open + 1);
        while (quote >= 0 && text.AsSpan(quote).StartsWith("\"\""))
        {
            quote = text.IndexOf('"', quote + 2);
        }

        return quote;
    }
}
