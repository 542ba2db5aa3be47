using DslOpt.Modelling;

namespace DslOpt.Studies;

internal enum Tone
{
    Plain,
    Full,
    Bad,
}

/// <summary>Plain text; each format escapes it. A column is aligned as its head is.</summary>
internal sealed record Cell(string Text)
{
    public bool IsRight { get; init; }

    public bool IsBold { get; init; }

    /// <summary>On a page, a mark on a bar in place of the text: from 0 at the left to 1 at the right.</summary>
    public double? Position { get; init; }

    /// <summary>On a page, a bar that is filled so far, from 0 to 1, in place of the text.</summary>
    public double? Fill { get; private init; }

    /// <summary>The colour of that bar.</summary>
    public Tone Tone { get; init; }

    /// <summary>On a page, a second line in small print.</summary>
    public string? Detail { get; init; }

    /// <summary>Empty for null or NaN.</summary>
    public static Cell Bar(double? share) => new("") { Fill = share is null or double.NaN ? null : Math.Clamp(share.Value, 0, 1) };

    public static implicit operator Cell(string? text) => new(text ?? "");

    public static Cell Right(string text) => new(text) { IsRight = true };

    /// <summary>Empty for null or NaN.</summary>
    public static Cell Number(double? value, string format = "G5") =>
        Right(value is null or double.NaN ? "" : NumberText.Number(value.Value, format));

    public static Cell Percent(double? share) => Right(share is null ? "" : NumberText.Number(100 * share.Value, "0.#") + " %");
}

/// <summary>A table in no format yet. A column that is empty below its head is left out.</summary>
internal sealed class Table(string title, Cell[] heads)
{
    private readonly List<Cell[]> rows = [];

    public string Title => title;

    public List<string> Notes { get; } = [];

    public void Add(params Cell[] cells) => rows.Add(cells);

    /// <summary>The heads and then the rows; nothing if there is no row.</summary>
    public List<Cell[]> Lines()
    {
        int[] used = [.. Enumerable.Range(0, heads.Length)
            .Where(column => rows.Exists(row => row[column] is { Text.Length: > 0 } or { Position: not null } or { Fill: not null }))];
        return used.Length == 0
            ? []
            : [.. rows.Prepend(heads)
                .Select(row => Array.ConvertAll(used, column => row[column] with { IsRight = heads[column].IsRight }))];
    }
}
