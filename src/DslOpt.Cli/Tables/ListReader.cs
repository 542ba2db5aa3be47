using System.Collections;
using System.Globalization;
using System.Reflection;
using DslOpt.Cli.Input;
using DslOpt.Generators.Units;

namespace DslOpt.Cli.Tables;

/// <summary>Fills a parameter that is a list from a table: a record from each row by column name, or one column of plain values.</summary>
internal sealed class ListReader
{
    private readonly string name;
    private readonly Type item;
    private readonly RowType? rowType;
    private readonly Sheet sheet;
    private readonly Dictionary<Slot, int> columns = [];
    private readonly List<Row> rows = [];
    private readonly NumberStyle numbers;
    private string? chosenColumn;

    /// <param name="name">The parameter's.</param>
    /// <param name="item">The type of its items.</param>
    /// <param name="tupleNames">If that is a tuple, the names of its elements.</param>
    /// <param name="file">The table.</param>
    /// <param name="encoding">The code page of a text that is not Unicode.</param>
    /// <param name="mark">The decimal mark, if the user gave it.</param>
    public ListReader(string name, Type item, IList<string?>? tupleNames, TableFile file, string? encoding, char? mark)
    {
        this.name = name;
        this.item = item;
        rowType = Values.IsPlain(item) ? null : new(item, tupleNames);
        sheet = file.Open(RuleFor, takesColumn: rowType is null, encoding, Notes);
        var isBare = rowType is null && chosenColumn is null && IsNumber(item) && NumberStyle.LooksNumeric(sheet.Header.Start);
        if (isBare)
        {
            TakeBareNumbers();
        }
        else
        {
            MatchColumns();
            TakeRows();
        }

        int[] numeric = [.. columns.Where(column => IsNumber(column.Key.Type)).Select(column => column.Value)];
        numbers = mark is { } given ? new(given) : NumberStyle.Detect(sheet, rows, numeric);
    }

    public List<string> Notes { get; } = [];

    /// <summary>Refuses a column whose heading, or the row of units below it, gives another unit than the model declares.</summary>
    /// <param name="listUnit">The parameter's own unit, for a list of numbers.</param>
    public void RequireUnits(string? listUnit)
    {
        foreach (var (slot, column) in columns.Where(column => IsNumber(column.Key.Type)))
        {
            var declared = rowType is null ? listUnit : RowType.UnitOf(item, slot.Name);
            var heading = sheet.Headings[column];
            var typed = heading.IndexOfAny(['(', '[']) is >= 0 and var start ? heading[start..] : sheet.Rows.FirstOrDefault()[column];
            typed = typed is ['(', .. var round, ')'] ? round : typed is ['[', .. var square, ']'] ? square : typed;
            if (declared is not null && !NumberStyle.LooksNumeric(typed) && Disagree(typed, declared))
            {
                throw sheet.Mistake(
                    sheet.Header, $"the column '{heading}' is in {typed}, but {slot.Name} is declared in {declared}. Convert the column.");
            }
        }
    }

    /// <summary>New objects on each call, since a model may change them.</summary>
    public IList Read()
    {
        var list = (IList)Activator.CreateInstance(typeof(List<>).MakeGenericType(item))!;
        foreach (var row in rows)
        {
            if (rowType is null)
            {
                columns.ToList().ForEach(column => list.Add(Cell(row, column.Key, column.Value)));
            }
            else
            {
                list.Add(Record(row));
            }
        }

        return list;
    }

    private static bool Disagree(string first, string second) =>
        first != "-" && UnitParser.Parse(first) is { } one && UnitParser.Parse(second) is { } other && !one.Agrees(other);

    private static bool IsNumber(Type type) => (Nullable.GetUnderlyingType(type) ?? type) is { IsEnum: false } plain
        && plain != typeof(string) && plain != typeof(bool);

    /// <summary>The heading itself, or else the heading without its unit.</summary>
    private static List<int> ColumnsNamed(string wanted, string[] headings)
    {
        List<int> Where(Func<string, bool> fits) => [.. Enumerable.Range(0, headings.Length).Where(column => fits(headings[column]))];
        List<int>[] found =
        [
            Where(heading => heading.Split('(', '[')[0].Trim() == wanted),
            Where(heading => Sheet.Key(heading) == Sheet.Key(wanted)),
            Where(heading => Sheet.HeadingKey(heading) == Sheet.Key(wanted)),
        ];
        return Array.Find(found, some => some.Count > 0) ?? [];
    }

    private HeaderRule RuleFor(string? column)
    {
        chosenColumn = column;
        var wanted = rowType?.Slots.ConvertAll(slot => slot.Name) ?? (column is null ? [name, name.TrimEnd('s')] : [column]);
        (int Place, int Fit)? Named(List<Row> top) => top.Index()
            .Select(row => (
                Place: row.Index,
                Fit: wanted.Count(heading => ColumnsNamed(heading, row.Item.Cells).Count > 0),
                Width: row.Item.Filled))
            .Where(row => row.Fit > 0).OrderByDescending(row => (row.Fit, row.Width))
            .Select(row => ((int, int)?)(row.Place, (row.Fit * Sheet.MostTitleLines) + Math.Min(row.Width, Sheet.MostTitleLines)))
            .FirstOrDefault();

        return rowType is not null || column is not null
            ? new(Named, $"{name} needs the column{(wanted.Count > 1 ? "s" : "")} {Names.List(wanted)}.")
            : new(top => Named(top) ?? Unnamed(top), $"{name} needs a column of that name, or of values alone.");
    }

    /// <summary>
    /// The row above the first number, or that row itself. A line that a decimal comma would split counts as one cell first.
    /// </summary>
    private (int Place, int Fit)? Unnamed(List<Row> top)
    {
        if (!IsNumber(item))
        {
            return top.Count > 0 ? (0, top[0].Filled) : null;
        }

        var first = top.FindIndex(row => row.HasNumber);
        return first < 0 ? null : first == 0 ? (0, top.Count == 1 ? top[0].Filled : 1) : (first - 1, top[first - 1].Filled);
    }

    /// <summary>One column or one row of numbers, with no heading.</summary>
    private void TakeBareNumbers()
    {
        rows.AddRange([sheet.Header, .. sheet.Rows]);
        if (rows.Count > 1 && rows.FindIndex(row => row.Count > 1) is >= 0 and var wide)
        {
            throw sheet.Mistake(rows[wide], $"it has several columns and no header. Put the heading {name} above the one to take.");
        }

        foreach (var column in Enumerable.Range(0, sheet.Header.Count))
        {
            columns[new(name, item, column, IsRequired: true)] = column;
        }
    }

    private void MatchColumns()
    {
        var headings = sheet.Headings;
        foreach (var slot in rowType?.Slots ?? [new(chosenColumn ?? name, item, null, IsRequired: !RowType.IsNullable(item))])
        {
            var found = ColumnsNamed(slot.Name, headings);
            found = found.Count > 0 || rowType is not null ? found : OnlyColumn();
            if (found.Count > 1)
            {
                throw sheet.Mistake(sheet.Header, $"{found.Count} columns could be {slot.Name}: "
                    + $"{Names.List(found.ConvertAll(column => headings[column]))}. Rename all but one.");
            }

            if (found is [var column])
            {
                columns[slot] = column;
            }
            else if (slot.IsRequired)
            {
                throw Lacks(slot);
            }
        }

        var unused = headings.Where((heading, column) => heading.Length > 0 && !columns.ContainsValue(column)).ToList();
        var unfilled = rowType?.Slots.Where(slot => !columns.ContainsKey(slot) && !IsVariable(slot)).Select(slot => slot.Name).ToList()
            ?? [];
        Notes.AddRange(
            unused.Count > 0 && rowType is not null ? [$"{name} has no use for these columns of {sheet.Path}: {Names.List(unused)}."] : []);
        Notes.AddRange(unfilled.Count > 0 ? [$"{sheet.Path} has no column for {Names.List(unfilled)}, so {name} keeps the default."] : []);
    }

    private List<int> OnlyColumn()
    {
        var headings = sheet.Headings;
        if (ColumnsNamed(name.TrimEnd('s'), headings) is { Count: > 0 } singular)
        {
            return singular;
        }

        var filled = Enumerable.Range(0, headings.Length).Where(column => headings[column].Length > 0).ToList();
        var fitting = filled.FindAll(column => !IsNumber(item) || sheet.Rows.Exists(row => NumberStyle.LooksNumeric(row.Span(column))));
        return fitting.Count == 1 ? fitting : throw sheet.Mistake(sheet.Header,
            $"no column is named {name}. Choose one of {Names.List(filled.ConvertAll(column => headings[column]))} by adding "
            + $"{(sheet.Separator is null ? "#WORKSHEET" : "")}#COLUMN to the file's name.");
    }

    private static bool IsVariable(Slot slot) => slot.Source is MemberInfo member && member.IsDefined(typeof(VariableAttribute));

    private UsageException Lacks(Slot slot) => sheet.Mistake(sheet.Header, Names.Unknown("column", slot.Name, sheet.Headings).Message);

    private void TakeRows()
    {
        var omissions = new Omissions(sheet);
        var numeric = columns.Where(column => IsNumber(column.Key.Type)).Select(column => column.Value).ToList();
        var last = sheet.Rows.FindLastIndex(row => numeric.Exists(column => NumberStyle.LooksNumeric(row.Span(column))));
        foreach (var (index, row) in sheet.Rows.Index().Where(row => !row.Item.Repeats(sheet.Header)))
        {
            var isUnits = index == 0 && numeric.Count > 0 && !row.HasNumber
                && numeric.Exists(column => !NumberStyle.IsMissing(row.Span(column)));
            var isRemark = numeric.Count > 0 && row.Filled == 1 && !row.HasNumber && (sheet.Header.Filled > 1 || index > last);
            if (isUnits || isRemark || (Omissions.IsTotal(row.Start) && numeric.Count > 0))
            {
                omissions.Add(row, "units, notes and totals");
                continue;
            }

            sheet.RequireWidth(row);
            rows.Add(row);
        }

        Notes.AddRange(omissions.Notes.Select(note => $"{sheet.Path}: {note}"));
        if (rows.Count == 0)
        {
            throw sheet.Mistake(sheet.Header, $"there is no row below this header, so {name} would be empty.");
        }
    }

    private object Record(Row row)
    {
        var values = new Dictionary<Slot, object>();
        foreach (var (slot, column) in columns)
        {
            if (Cell(row, slot, column) is { } value)
            {
                values[slot] = value;
            }
        }

        object record;
        try
        {
            record = rowType!.Create(values);
        }
        catch (TargetInvocationException refusal)
        {
            throw sheet.Mistake(
                row, $"making a {item.Name} of it threw {refusal.InnerException!.GetType().Name}: {refusal.InnerException.Message}");
        }

        // A member that an empty cell leaves at 0 has no default of its own.
        bool IsUnset(Slot slot) => !values.ContainsKey(slot) && !IsVariable(slot) && IsNumber(slot.Type)
            && RowType.ValueOf(slot, record) is { } value && Convert.ToDouble(value, CultureInfo.InvariantCulture) == 0;
        return columns.Keys.FirstOrDefault(IsUnset) is { } empty ? throw Empty(row, columns[empty]) : record;
    }

    private UsageException Empty(Row row, int column) =>
        sheet.Mistake(row, $"it has no value in the column '{sheet.Headings[column]}'. Fill it in, or give that member a default.");

    /// <summary>Null if the cell is empty and may be.</summary>
    private object? Cell(Row row, Slot slot, int column)
    {
        var (text, type) = (row[column], Nullable.GetUnderlyingType(slot.Type) ?? slot.Type);
        if (type == typeof(string))
        {
            return Sheet.Unguarded(text);
        }

        if (NumberStyle.IsMissing(text) && !(type.IsEnum && Enum.GetNames(type).Contains(text, StringComparer.OrdinalIgnoreCase)))
        {
            return slot.IsRequired ? throw Empty(row, column) : null;
        }

        var subject = slot.Source is int ? "a value" : $"'{sheet.Headings[column]}'";
        try
        {
            return type == typeof(bool) ? NumberStyle.Truth(text) ?? Values.Of(type, subject, text)
                : type.IsEnum
                    ? Values.Of(type, subject, Array.Find(Enum.GetNames(type), member => Sheet.Key(member) == Sheet.Key(text)) ?? text)
                : Values.Of(
                    type, subject, numbers.Plainly(text) ?? throw new UsageException($"{subject} is '{text}', which is not a number."));
        }
        catch (UsageException mistake)
        {
            throw sheet.Mistake(row, mistake.Message);
        }
    }
}
