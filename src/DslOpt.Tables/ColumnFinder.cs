using System.Globalization;
using System.Text.RegularExpressions;

namespace DslOpt.Tables;

/// <summary>Matches a table's columns to the members that they fill.</summary>
/// <param name="sheet">The table.</param>
/// <param name="choice">What the user wrote after the file's name: a heading, a column's number, or a range of numbers.</param>
internal sealed partial class ColumnFinder(Sheet sheet, string? choice)
{
    private readonly Heading[] headings = sheet.Headings;

    /// <summary>The columns, from 0, that a choice such as 3 or 85..166 names. Null for a heading, as 2024 is.</summary>
    public static (int First, int Last)? RangeOf(string? choice)
    {
        static int Number(Group digits) => int.Parse(digits.Value, CultureInfo.InvariantCulture) - 1;
        return Range().Match(choice ?? "") is { Success: true, Groups: var ends }
            ? (Number(ends[1]), Number(ends[2].Success ? ends[2] : ends[1]))
            : null;
    }

    /// <summary>
    /// The columns that fit a member best: by its very name, else in any letter case and spacing, else with a unit after it.
    /// </summary>
    public static List<int> Find(Slot slot, Heading[] headings, Func<int, bool>? isFree = null)
    {
        List<int> Where(Func<Heading, bool> fits) =>
            [.. Enumerable.Range(0, headings.Length).Where(i => fits(headings[i]) && isFree?.Invoke(i) != false)];
        bool IsAlike(Heading heading) => heading.Key == slot.Key || (heading.Unit != "" && CellText.Key(heading.Text) == slot.Key);
        return Where(heading => heading.Name == slot.Name || heading.Text == slot.Name) is [_, ..] exact ? exact
            : Where(IsAlike) is [_, ..] alike ? alike
            : Where(heading => slot.Unit is not null
                && heading.Splits.Any(split => CellText.Key(split.Name) == slot.Key && Measures(slot, split.Unit)));
    }

    /// <summary>Whether the text is a unit of what the member measures.</summary>
    public static bool Measures(Slot slot, string unit) => slot.Unit is not null && Conversion.AreAlike(unit, slot.Unit);

    /// <summary>The column of each member that has one.</summary>
    public Dictionary<Slot, int> Match(List<Slot> slots)
    {
        var columns = new Dictionary<Slot, int>();
        foreach (var slot in slots)
        {
            bool IsFree(int column) => headings[column].Name == slot.Name || !slots.Exists(other => other.Name == headings[column].Name);
            var found = Find(slot, headings, IsFree);
            if (found.Count == 0 && slot.IsRequired)
            {
                throw sheet.Mistake(sheet.Header, Suggestions.Unknown("column", slot.Name, headings.Select(heading => heading.Text)));
            }

            if (found.Count > 0)
            {
                var column = Only(slot, found);
                columns[slot] = columns.FirstOrDefault(other => other.Value == column).Key is { } rival
                    ? throw sheet.Mistake(
                        sheet.Header, $"the column '{headings[column].Text}' could be {rival.Name} or {slot.Name}. Name it exactly.")
                    : column;
            }
        }

        return columns;
    }

    /// <summary>The one column of a list of plain values.</summary>
    /// <param name="slot">The item.</param>
    /// <param name="names">The item under each name that its column may have.</param>
    public int Single(Slot slot, IEnumerable<Slot> names)
    {
        var named = names.Select(name => Find(name, headings)).FirstOrDefault(found => found.Count > 0);
        if (RangeOf(choice) is var (first, last) && first == last && !Array.Exists(headings, heading => heading.Text == choice))
        {
            return first < headings.Length
                ? first
                : throw sheet.Mistake(sheet.Header, $"it has {headings.Length} columns, so there is no column {choice}.");
        }

        if (named is not null)
        {
            return Only(slot, named);
        }

        var filled = Enumerable.Range(0, headings.Length).Where(column => !sheet.Header.Span(column).IsEmpty).ToList();
        var fitting = filled.Count == 1 ? filled : filled.FindAll(column => sheet.Rows.Exists(row => MayHold(slot, row[column])));
        var listed = Suggestions.List(filled.ConvertAll(column => headings[column].Text));
        return fitting is [var only] ? only : throw sheet.Mistake(sheet.Header, sheet.HasHeadings
            ? $"it does not show which column {slot.Name} is. Choose one of {listed} by adding {sheet.Choice("COLUMN")} to the file's name."
            : $"it has {filled.Count} columns and no header. Add the number of one to the file's name, as in {sheet.Choice("2")}.");
    }

    private static bool MayHold(Slot slot, string cell) =>
        slot.IsNumber ? NumberStyle.LooksNumeric(CellText.Split(cell).Number) : !slot.IsDate || DateStyle.LooksLikeDate(cell);

    private int Only(Slot slot, List<int> found)
    {
        var chosen = found.Count > 1 && RangeOf(choice) is var (first, last)
            ? found.FindAll(column => column >= first && column <= last)
            : found;
        return chosen is [var only] ? only : throw sheet.Mistake(sheet.Header, $"{found.Count} columns could be {slot.Name}: "
            + $"{Suggestions.List(found.ConvertAll(column => $"'{headings[column].Text}' (column {column + 1})"))}. "
            + $"Rename all but one, or add the columns to prefer to the file's name, as in {sheet.Choice($"1..{found[1]}")} or "
            + $"{sheet.Choice($"{found[1] + 1}..{headings.Length}")}.");
    }

    [GeneratedRegex(@"^([1-9][0-9]{0,2})(?:\.\.([1-9][0-9]{0,3}))?$")]
    private static partial Regex Range();
}
