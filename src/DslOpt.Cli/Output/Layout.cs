namespace DslOpt.Cli.Output;

/// <summary>
/// Fits plain text to a terminal: sentences are wrapped, and a wide table is cut into panels that repeat its first column.
/// </summary>
internal static class Layout
{
    private const string Gap = "  ";

    public static string Fit(string text, int width)
    {
        var (lines, fitted) = (text.Split('\n'), new List<string>());
        for (var start = 0; start < lines.Length;)
        {
            var end = start + 1;
            while (IsRow(lines[start]) && end < lines.Length && IsRow(lines[end]))
            {
                end++;
            }

            var block = lines[start..end];
            fitted.AddRange(Array.TrueForAll(block, line => line.Length <= width) || IsExcerpt(block[0]) ? block
                : block.Length == 1 ? Wrap(block[0], width, Gap)
                : Panels(block, width));
            start = end;
        }

        return string.Join('\n', fitted);
    }

    private static bool IsExcerpt(string line) => line.Length > 7 && line[6] == '|';

    private static bool IsRow(string line) => line.StartsWith(Gap, StringComparison.Ordinal);

    private static IEnumerable<string> Wrap(string line, int width, string indent)
    {
        while (line.Length > width
            && (line.LastIndexOf(' ', width) is var last && last > indent.Length ? last : line.IndexOf(' ', width)) is > 0 and var cut)
        {
            yield return line[..cut].TrimEnd();
            line = indent + line[cut..].TrimStart();
        }

        yield return line;
    }

    private static List<string> Panels(string[] rows, int width)
    {
        // A column ends where two blanks run down the whole table.
        var length = rows.Max(row => row.Length);
        var padded = Array.ConvertAll(rows, row => row.PadRight(length + Gap.Length));
        bool IsBlank(int place) => Array.TrueForAll(padded, row => row[place] == ' ');
        var ends = Enumerable.Range(1, length).Where(place => !IsBlank(place - 1) && IsBlank(place) && IsBlank(place + 1)).ToList();
        var (key, panels) = (ends[0], new List<string>());
        for (var next = 1; next < ends.Count; next++)
        {
            var from = ends[next - 1];
            while (next + 1 < ends.Count && key + ends[next + 1] - from <= width)
            {
                next++;
            }

            var indent = new string(' ', Math.Min(key + Gap.Length, width / 2));
            panels.AddRange(panels.Count > 0 ? [""] : []);
            panels.AddRange(padded.Where(row => from == key || !row.AsSpan(from..ends[next]).IsWhiteSpace())
                .SelectMany(row => Wrap((row[..key] + row[from..ends[next]]).TrimEnd(), width, indent)).ToList());
        }

        return ends.Count == 1 ? [.. rows] : panels;
    }
}
