using System.Collections;
using System.Reflection;

namespace DslOpt.Tables;

/// <summary>A list that a table is to fill.</summary>
/// <param name="Name">The parameter's, if it is one.</param>
/// <param name="Item">The type of its items.</param>
/// <param name="TupleNames">If that is a tuple, the names of its elements.</param>
internal sealed record WantedList(string? Name, Type Item, IList<string?>? TupleNames);

/// <summary>Fills a list from a table: with a record of each row, by column name, or with one column or row of plain values.</summary>
internal sealed class ListReader
{
    /// <summary>With so many rows, an empty line after each is how the file was written, and not values that are missing.</summary>
    private const int FewestDoubleSpaced = 4;

    private readonly WantedList list;
    private readonly TableOptions options;
    private readonly RowType? rowType;
    private readonly Sheet sheet;
    private readonly List<Row> rows;
    private readonly List<ColumnReader> readers;
    private string? choice;

    public ListReader(WantedList list, TableFile file, TableOptions options)
    {
        (this.list, this.options) = (list, options);
        rowType = RowType.IsPlain(list.Item) ? null : new(list.Item, list.TupleNames);
        sheet = file.Open(chosen => RuleFor(chosen, file), options);
        var columns = rowType is null ? PlainColumns() : RecordColumns(rowType);
        int[] Where(Func<Slot, bool> fits) => [.. columns.Where(column => fits(column.Slot)).Select(column => column.Column)];

        var omissions = new Omissions(sheet);
        var body = new Body(sheet, Where(slot => slot.IsNumber), options, omissions);
        rows = body.Rows.Count > 0
            ? body.Rows
            : throw sheet.Mistake(sheet.Header, $"there is no row below this header, so {Name} would be empty.");
        if (sheet.Header.Filled == 1 && columns[0].Slot.Plain != typeof(string))
        {
            RequireNoGap();
        }

        var dates = DateStyle.Detect(sheet, rows, Where(slot => slot.IsDate), options);
        readers = columns.ConvertAll(column => new ColumnReader(sheet, body, dates, column.Slot, column.Column));
        omissions.Notes.ToList().ForEach(note => options.Log($"{sheet.Path}: {note}"));
    }

    public CompilerServices.DataFile Source => sheet.File!;

    private string Name => list.Name ?? (rowType is null ? "the list" : list.Item.Name);

    private Slot PlainSlot => new(
        IsHeading(choice) ? choice! : list.Name ?? "the list",
        list.Item,
        null,
        IsRequired: Nullable.GetUnderlyingType(list.Item) is null,
        options.Unit);

    /// <summary>
    /// The item under each name that its column may have: the one that was chosen, or else the list's, also in the singular.
    /// </summary>
    private List<Slot> PlainNames
    {
        get
        {
            string?[] names = IsHeading(choice) ? [choice] : [list.Name, list.Name?.TrimEnd('s')];
            return [.. names.OfType<string>().Distinct().Select(name => new Slot(name, list.Item, null, IsRequired: true, options.Unit))];
        }
    }

    /// <summary>New objects on each call, since a model may change them.</summary>
    public IList Read()
    {
        var items = (IList)Activator.CreateInstance(typeof(List<>).MakeGenericType(list.Item))!;
        var places = readers.ConvertAll(reader => rowType?.Slots.IndexOf(reader.Slot) ?? 0);
        foreach (var row in rows)
        {
            if (rowType is null)
            {
                readers.ForEach(reader => items.Add(reader.Read(row)));
            }
            else
            {
                items.Add(Record(row, rowType, places));
            }
        }

        Source.Mark(items);
        return items;
    }

    private static bool IsHeading(string? choice) => choice is not null && ColumnFinder.RangeOf(choice) is null;

    /// <summary>Whether the text is one of the few that a bool or an enum can be, and so no heading.</summary>
    private static bool IsWord(Type type, string text) => type == typeof(bool)
        ? CellText.Truth(text) is not null
        : type.IsEnum && Array.Exists(Enum.GetNames(type), name => CellText.Key(name) == CellText.Key(text));

    private HeaderRule RuleFor(string? chosen, TableFile file)
    {
        choice = chosen;
        var isHeading = IsHeading(chosen);
        if (rowType is not null)
        {
            var slots = rowType.Slots.FindAll(slot => RowType.FitsCell(slot.Type));
            var needs = $"{Name} needs the column{(slots.Count > 1 ? "s" : "")} {Suggestions.List(slots.ConvertAll(slot => slot.Name))}.";
            return isHeading ? throw file.Idle(chosen!) : new(top => HeaderRule.Named(top, slots), needs);
        }

        var (names, slot) = (PlainNames, PlainSlot);
        var holdsValues = slot.IsNumber || slot.IsDate || slot.Plain == typeof(TimeSpan) || slot.Plain == typeof(TimeOnly);
        TableStart? Find(List<Row> top)
        {
            // A title may have the list's name too, but the rows below it do not fit under it.
            var named = HeaderRule.Named(top, names) is { } start ? start with { Names = 1 } : null;
            var below = named is null ? -1 : top.FindIndex(named.Place + 1, row => row.HasValue);
            var fits = !holdsValues || (below >= 0 && top[below].Count <= top[named!.Place].Count);
            if (isHeading || (named is not null && fits))
            {
                return named;
            }

            return holdsValues
                ? HeaderRule.AboveValues(top)
                : top.Count > 0 ? new(0, 0, HasHeadings: !IsWord(slot.Plain, top[0][0])) : null;
        }

        return new(Find, isHeading ? $"{Name} needs the column {chosen}." : $"{Name} needs a column of values.");
    }

    private List<(Slot Slot, int Column)> PlainColumns()
    {
        var slot = PlainSlot;
        var isBarePairs = choice is null && !sheet.HasHeadings && sheet.Separator == ',' && sheet.Header.Count == 2;
        if (isBarePairs && slot.IsNumber && options.DecimalMark is null
            && sheet.Rows.TrueForAll(row => !row.HasValue || NumberStyle.IsWithDecimalComma($"{row[0]},{row[1]}")))
        {
            var (whole, part) = (sheet.Header[0], sheet.Header[1]);
            throw sheet.Mistake(sheet.Header, $"'{whole},{part}' may be the number {whole}.{part}, or the two columns {whole} and {part}. "
                + $"{options.DecimalCure}, or choose a column by adding {sheet.Choice("1")} or {sheet.Choice("2")} to the file's name.");
        }

        if (choice is null && !sheet.HasHeadings && !sheet.Rows.Skip(1).Any(row => row.HasValue || !sheet.Header.HasValue))
        {
            var first = sheet.Separator is null ? sheet.Header.FirstFilled : 0;
            return [.. Enumerable.Range(first, sheet.Header.Count - first).Select(column => (slot, column))];
        }

        var chosen = new ColumnFinder(sheet, choice).Single(slot, PlainNames);
        if (slot.Plain == typeof(string) && !PlainNames.Exists(name => ColumnFinder.Find(name, sheet.Headings).Count > 0))
        {
            options.Log($"{sheet.Path}: '{sheet.Header[chosen]}' was taken for the heading, and is not among the values.");
        }

        return [(slot, chosen)];
    }

    private List<(Slot Slot, int Column)> RecordColumns(RowType type)
    {
        var columns = new ColumnFinder(sheet, choice).Match(type.Slots);
        var unused = sheet.Headings.Where((heading, column) => heading.Text != "" && !columns.ContainsValue(column))
            .Select(heading => heading.Text).ToList();
        var unfilled = type.Slots.Where(slot => !columns.ContainsKey(slot) && !slot.IsVariable && RowType.FitsCell(slot.Type))
            .Select(slot => slot.Name).ToList();
        if (unused.Count > 0)
        {
            options.Log($"{Name} has no use for these columns of {sheet.Path}: {Suggestions.List(unused)}.");
        }

        if (unfilled.Count > 0)
        {
            options.Log($"{sheet.Path} has no column for {Suggestions.List(unfilled)}, so {Name} keeps the default.");
        }

        return columns.Count > 0
            ? [.. columns.Select(column => (column.Key, column.Value))]
            : throw sheet.Mistake(sheet.Header, $"no column is named as a member of {list.Item.Name}.");
    }

    /// <summary>In a table of one column, an empty line is an empty cell.</summary>
    private void RequireNoGap()
    {
        var lines = sheet.Rows.Select(row => row.Line).TakeWhile(line => line <= rows[^1].Line).Prepend(sheet.Header.Line).Distinct()
            .ToList();
        var steps = lines.Zip(lines.Skip(1), (above, below) => (Line: above + 1, Size: below - above)).ToList();
        var isDoubleSpaced = lines.Count >= FewestDoubleSpaced && steps.TrueForAll(step => step.Size == 2);
        if (!isDoubleSpaced && steps.Find(step => step.Size > 1) is { Size: > 1 } gap)
        {
            throw sheet.Mistake(gap.Line, "it is empty, and may be a missing value or just a gap. Fill it in or delete it.");
        }
    }

    private object Record(Row row, RowType type, List<int> places)
    {
        var values = new object?[type.Slots.Count];
        for (var i = 0; i < readers.Count; i++)
        {
            values[places[i]] = readers[i].Read(row);
        }

        try
        {
            var record = type.Create(values);

            // A number or a date that an empty cell leaves at 0 has no default of its own.
            bool IsUnset(Slot slot) => (slot.IsNumber || slot.IsDate) && !slot.IsVariable && slot.Type == slot.Plain
                && Activator.CreateInstance(slot.Type)!.Equals(RowType.ValueOf(slot, record));
            return readers.Where((reader, i) => values[places[i]] is null && IsUnset(reader.Slot)).FirstOrDefault() is { } empty
                ? throw empty.Empty(row)
                : record;
        }
        catch (TargetInvocationException refusal) when (refusal.InnerException is { } cause)
        {
            throw sheet.Mistake(row, $"making a {list.Item.Name} of it threw {cause.GetType().Name}: {cause.Message}");
        }
    }
}
