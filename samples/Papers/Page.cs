namespace Papers;

/// <summary>Prints Markdown that also reads well in a terminal.</summary>
internal static class Page
{
    public static void Heading(string text) => Console.WriteLine($"\n## {text}");

    public static string Number(double value) => double.IsNaN(value) ? "none finite" : value.ToString("G4", null).Replace('E', 'e');

    public static void Table(string[] heads, IEnumerable<string[]> rows)
    {
        string[][] lines = [heads, .. rows];
        int[] widths = [.. heads.Select((_, column) => lines.Max(line => line[column].Length))];
        string Line(IEnumerable<string> cells) =>
            $"| {string.Join(" | ", cells.Select((cell, column) => cell.PadRight(widths[column])))} |";
        Console.WriteLine(
            $"\n{Line(heads)}\n{Line(widths.Select(width => new string('-', width)))}\n{string.Join('\n', lines.Skip(1).Select(Line))}\n");
    }

    /// <summary>How often each verdict was given.</summary>
    public static void Tally(string subject, IEnumerable<string> verdicts)
    {
        var counts = verdicts.CountBy(verdict => verdict).OrderByDescending(count => count.Value);
        Console.WriteLine($"{subject}: {string.Join(", ", counts.Select(count => $"{count.Key} {count.Value}"))}.");
    }
}
