using System.Globalization;
using System.Reflection;

namespace DslOpt.Tables;

/// <summary>Makes a member's values of one column's cells, in the member's unit.</summary>
internal sealed class ColumnReader
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private readonly Sheet sheet;
    private readonly Slot slot;
    private readonly int column;
    private readonly NumberStyle numbers;
    private readonly DateStyle dates;
    private readonly string subject;

    /// <summary>The unit that the heading or the row of units gives, or empty.</summary>
    private readonly string columnUnit;

    /// <summary>By the unit that stands in a cell, which is mostly none.</summary>
    private readonly Dictionary<string, Conversion> conversions = [];

    public ColumnReader(Sheet sheet, Body body, DateStyle dates, Slot slot, int column)
    {
        (this.sheet, this.slot, this.column, numbers, this.dates) = (sheet, slot, column, body.Numbers, dates);
        var heading = sheet.Headings[column];
        subject = sheet.HasHeadings ? $"'{heading.Text}'" : "a value";
        if (!RowType.FitsCell(slot.Type))
        {
            throw sheet.Mistake(sheet.Header,
                $"a cell cannot give the {slot.Plain.Name} that {slot.Name} is. Rename the column {subject} to leave it out.");
        }

        var below = body.Units is { } units && units[column] != sheet.Header[column] ? Heading.Unbracketed(units[column]) : "";
        string[] given = [.. new[] { heading.Unit == "" ? UnmarkedUnit(heading) : heading.Unit, below }.Where(SaysSomething)];
        columnUnit = given.FirstOrDefault("");
        if (slot.IsNumber && slot.Unit is not null && given.Select(unit => Convert(sheet.Header, unit, slot.Unit)).Distinct().Count() > 1)
        {
            throw sheet.Mistake(sheet.Header, $"the column {subject} is in {given[0]} by its heading and in {given[1]} by the row below.");
        }

        if (slot.IsNumber && columnUnit == "")
        {
            RequireOneScale(body.Rows);
        }
    }

    public Slot Slot => slot;

    public TableException Empty(Row row) => sheet.Mistake(row, $"it has no value{(sheet.HasHeadings ? $" in the column {subject}" : "")}. "
        + (slot.Source is null ? "Fill it in, since the later values would move up." : "Fill it in, or give that member a default."));

    /// <summary>Null if the cell is empty and may be.</summary>
    public object? Read(Row row)
    {
        var text = row[column];
        if (CellText.IsError(text))
        {
            throw sheet.Mistake(row, text == CellText.Unsaved
                ? $"{subject} is a formula that was saved without its value. Open the workbook in a spreadsheet program and save it."
                : $"{subject} is '{text}', an error of the spreadsheet. Correct it there.");
        }

        if (slot.Plain == typeof(string))
        {
            return CellText.Text(text);
        }

        var choice = slot.Plain.IsEnum ? Choice(text) : null;
        if (choice is null && (CellText.IsMissing(text) || text.Equals("NaN", StringComparison.OrdinalIgnoreCase)))
        {
            return slot.IsRequired ? throw Empty(row) : null;
        }

        return choice ?? Parse(row, text) ?? throw sheet.Mistake(row, $"{subject} is {CellText.Quoted(text)}{Complaint(text)}");
    }

    /// <summary>Text without brackets, in the heading or just above it, is a unit only if it measures what the member does.</summary>
    private string UnmarkedUnit(Heading heading)
    {
        // A single letter is more often a quantity's symbol.
        var inHeading = heading.Key == slot.Key
            ? []
            : heading.Splits.Select(split => split.Unit).Prepend(heading.Key.Length > 1 ? heading.Text : "");
        var above = sheet.Above?[column] is { } cell && cell != sheet.Header[column] ? Heading.Unbracketed(cell) : "";
        return inHeading.Append(above).FirstOrDefault(unit => ColumnFinder.Measures(slot, unit), "");
    }

    /// <summary>A dash says that the numbers are pure, which matters only to a member that is a share of some kind.</summary>
    private bool SaysSomething(string unit) => unit != "" && (unit is not ("-" or "–") || slot.Unit is "%" or "‰" or "ppm");

    /// <summary>Beside 90%, a bare 85 or 0.85 may be either.</summary>
    private void RequireOneScale(List<Row> rows)
    {
        var isShare = slot.Unit is null or "1";
        bool IsOpen(Row row) =>
            numbers.Parse(row.Span(column)) is { } bare && Math.Abs(bare) > 0 && (isShare ? Math.Abs(bare) > 1 : Math.Abs(bare) <= 1);
        if (rows.FindIndex(row => row.Span(column) is [.., '%']) is >= 0 and var percent && rows.FindIndex(IsOpen) is >= 0 and var other)
        {
            throw sheet.Mistake(rows[other], $"{subject} is '{rows[other][column]}' here and '{rows[percent][column]}' on "
                + $"{sheet.PlaceOf(rows[percent].Line)}, so it may be a percentage or a share. Write them alike.");
        }
    }

    private object? Choice(string text)
    {
        var names = Enum.GetNames(slot.Plain);
        var fitting = names.Contains(text) ? [text] : Array.FindAll(names, name => CellText.Key(name) == CellText.Key(text));
        return fitting is [var only] ? Enum.Parse(slot.Plain, only) : null;
    }

    private object? Parse(Row row, string text)
    {
        var type = slot.Plain;
        return type switch
        {
            { IsEnum: true } => null,
            _ when slot.IsNumber => NumberIn(row, text) is { } number ? AsOwnType(number) : null,
            _ when slot.IsDate => dates.Parse(text) is { } date ? AsOwnType(date) : null,
            _ when type == typeof(bool) => CellText.Truth(text),
            _ when type == typeof(char) => text is [var letter] ? letter : null,
            _ when type == typeof(TimeSpan) => DateStyle.ParseTime(text) ?? Duration(row, text),
            _ when type == typeof(TimeOnly) =>
                DateStyle.ParseTime(text) is { TotalHours: >= 0 and < 24 } time ? TimeOnly.FromTimeSpan(time) : null,
            _ => ParseByItself(text),
        };
    }

    /// <summary>The number as C# writes it, in the member's unit.</summary>
    private string? NumberIn(Row row, string text)
    {
        var (number, unit) = CellText.Split(text);

        // In a column of its own a number may have blanks between thousands, but so may two columns that a row has not filled.
        var mayBeTwo = sheet.Header.Count == 1 && sheet.Separator is not null && number.Contains(' ', StringComparison.Ordinal)
            && (!sheet.HasHeadings || sheet.Headings[0].Name.Contains(' ', StringComparison.Ordinal));
        if (mayBeTwo)
        {
            throw sheet.Mistake(row, $"'{text}' may be one number or two columns. Give each line as many cells, or take the blank out.");
        }

        return numbers.Plainly(number) is { } plain ? ConversionOf(row, unit)?.Apply(plain) : null;
    }

    /// <summary>
    /// A member without a unit takes its column's, or a pure number for a percentage, or any currency. Null for other text.
    /// </summary>
    private Conversion? ConversionOf(Row row, string cellUnit)
    {
        if (conversions.TryGetValue(cellUnit, out var known))
        {
            return known;
        }

        var isMoney = cellUnit is [var sign] && char.GetUnicodeCategory(sign) == UnicodeCategory.CurrencySymbol;
        var given = cellUnit == "" ? columnUnit : cellUnit;
        var wanted = slot.Unit ?? (cellUnit == "" || Conversion.IsUnit(columnUnit) ? columnUnit
            : isMoney ? conversions.Keys.FirstOrDefault(unit => unit != "", cellUnit)
            : cellUnit is "%" or "‰" ? "1"
            : null);
        return wanted is null ? null : conversions[cellUnit] = given == "" ? Conversion.None : Convert(row, given, wanted);
    }

    private Conversion Convert(Row row, string given, string wanted) => Conversion.Between(given, wanted, slot.Name, out var obstacle)
        ?? throw sheet.Mistake(
            row, $"{slot.Name} is in {wanted}, but {subject} is in {given}, which {obstacle}. Give the column in {wanted}.");

    private TimeSpan? Duration(Row row, string text)
    {
        var (number, unit) = CellText.Split(text);
        unit = unit == "" ? columnUnit : unit;
        return unit != "" && numbers.Plainly(number) is { } plain
            && double.Parse(Convert(row, unit, "s").Apply(plain), Invariant) is var seconds
                && Math.Abs(seconds) < TimeSpan.MaxValue.TotalSeconds
                ? TimeSpan.FromSeconds(seconds)
                : null;
    }

    private object? AsOwnType(string number)
    {
        if (slot.Plain == typeof(double) || slot.Plain == typeof(float))
        {
            return slot.Plain == typeof(double) ? double.Parse(number, Invariant) : (object)float.Parse(number, Invariant);
        }

        try
        {
            var fits = decimal.TryParse(number, NumberStyles.Float, Invariant, out var exact)
                && (slot.Plain == typeof(decimal) || decimal.IsInteger(exact));
            return fits ? System.Convert.ChangeType(exact, slot.Plain, Invariant) : null;
        }
        catch (OverflowException)
        {
            return null;
        }
    }

    private object? AsOwnType(DateTimeOffset date) => slot.Plain == typeof(DateTimeOffset) ? date
        : slot.Plain == typeof(DateTime) ? (object)date.DateTime
        : date.TimeOfDay == TimeSpan.Zero ? DateOnly.FromDateTime(date.DateTime)
        : null;

    /// <summary>A quantity gets its number as C# writes it, with the cell's unit or the column's.</summary>
    private object? ParseByItself(string text)
    {
        var (number, unit) = CellText.Split(text);
        var amount = numbers.Plainly(number) is { } plain && slot.Plain != typeof(Guid)
            ? $"{plain} {(unit == "" ? columnUnit : unit)}"
            : text;
        try
        {
            return RowType.ParserOf(slot.Plain)!.Invoke(null, [amount.TrimEnd(), Invariant]);
        }
        catch (TargetInvocationException)
        {
            return null;
        }
    }

    private string Complaint(string text) => slot switch
    {
        { Plain.IsEnum: true } => $". {Suggestions.Unknown(slot.Plain.Name, text, Enum.GetNames(slot.Plain))}",
        { IsNumber: true } when numbers.Plainly(text) is null => ", which is not a number.",
        { IsNumber: true } => $"; it must be a {(slot.Plain == typeof(decimal) ? "" : "whole ")}number that fits its {slot.Plain.Name}.",
        { IsDate: true } =>
            $"; it must be a date such as 2024-12-31{(slot.Plain == typeof(DateOnly) ? "" : " 16:30")}, in the order of the others.",
        _ when slot.Plain == typeof(bool) => "; it must be true or false.",
        _ when slot.Plain == typeof(TimeSpan) => "; it must be a time such as 1:30:00 or 90 min.",
        _ => $", which is not a {slot.Plain.Name}.",
    };
}
