using System.Globalization;
using System.Text.RegularExpressions;

namespace DslOpt.Tables;

/// <summary>How one file writes its dates. The order of day and month is settled once, from all of them.</summary>
internal sealed partial class DateStyle(DateOrder order)
{
    private const int FullYear = 4;
    private const string Month = @"(?<month>(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*)[.,]?";

    private static readonly Calendar Calendar = CultureInfo.InvariantCulture.Calendar;

    public static bool LooksLikeDate(ReadOnlySpan<char> cell) =>
        Numeric().IsMatch(cell) || Worded().IsMatch(cell) || Compact().IsMatch(cell) || Clock().IsMatch(cell);

    /// <summary>The one order in which all the dates exist, or any if they all mean the same in each.</summary>
    public static DateStyle Detect(Sheet sheet, List<Row> rows, int[] columns, TableOptions options)
    {
        if (options.DateOrder is { } given)
        {
            return new(given);
        }

        var styles = Enum.GetValues<DateOrder>().Select(order => new DateStyle(order)).ToList();
        var cells = from row in rows
                    from column in columns
                    where Numeric().IsMatch(row.Span(column)) && row.Span(column).IndexOfAny("-/.") != FullYear
                    select (Row: row, Text: row[column]);
        foreach (var (_, text) in cells)
        {
            // A date that fits no order that is left is refused when it is read.
            styles = styles.Count > 1 && styles.FindAll(style => style.Parse(text) is not null) is [_, ..] fitting ? fitting : styles;
        }

        foreach (var (row, text) in styles.Count > 1 ? cells : [])
        {
            if (styles.Select(style => style.Parse(text)).Distinct().ToList() is [{ } first, { } second, ..])
            {
                throw sheet.Mistake(row, string.Create(CultureInfo.InvariantCulture, $"'{text}' may be {first:d MMMM yyyy} or ")
                    + string.Create(CultureInfo.InvariantCulture, $"{second:d MMMM yyyy}, and no other date tells. ")
                    + $"Write the dates as year-month-day, or {options.DateCure}.");
            }
        }

        return styles[0];
    }

    /// <summary>As in 1:30, 36:00:05.5, 1.02:03:04 or 4:30 PM. Two numbers are hours and minutes, as in a spreadsheet.</summary>
    public static TimeSpan? ParseTime(string cell)
    {
        if (Clock().Match(cell) is not { Success: true } clock)
        {
            return null;
        }

        decimal Part(string name) => clock.Groups[name] is { Success: true } part
            ? decimal.Parse(part.Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;
        var half = clock.Groups["half"].Value.ToUpperInvariant();
        var hours = half == "" ? Part("hours") : (Part("hours") % 12) + (half == "P" ? 12 : 0);
        var seconds = (((((Part("days") * 24) + hours) * 60) + Part("minutes")) * 60) + Part("seconds");
        var length = new TimeSpan((long)(seconds * TimeSpan.TicksPerSecond));
        return half != "" && Part("hours") > 12 ? null : clock.Groups["minus"].Success ? -length : length;
    }

    /// <summary>
    /// The clock's time as it is written, with its offset from UTC or else with none. Null if it is no date in this style.
    /// </summary>
    public DateTimeOffset? Parse(string cell)
    {
        var match = Numeric().Match(cell) is { Success: true } numeric ? numeric
            : Worded().Match(cell) is { Success: true } worded ? worded
            : Compact().Match(cell);
        if (!match.Success || DayOf(match) is not { } day)
        {
            return null;
        }

        var rest = Zone().Match(match.Groups["time"].Value);
        var clock = rest.Groups["clock"].Value;
        var time = clock.Length == 0 ? TimeSpan.Zero : ParseTime(CompactClock().Replace(clock, "$1:$2:$3").TrimEnd(':'));
        var offset = rest.Groups["hours"].Success
            ? ParseTime($"{rest.Groups["minus"].Value}{rest.Groups["hours"].Value}:{rest.Groups["minutes"].Value.PadLeft(2, '0')}")
            : TimeSpan.Zero;

        // 24:00 ends a day in hourly records.
        return time is { TotalHours: >= 0 and <= 24 } && offset is { TotalHours: >= -14 and <= 14 }
            ? new(day + time.Value, offset.Value)
            : null;
    }

    private static int? MonthOf(string name)
    {
        var names = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;
        return Array.FindIndex(names, month => month.StartsWith(name, StringComparison.OrdinalIgnoreCase)) is >= 0 and var i ? i + 1 : null;
    }

    private DateTime? DayOf(Match match)
    {
        var (a, b, c) = (match.Groups["a"].Value, match.Groups["b"].Value, match.Groups["c"].Value);
        var name = match.Groups["month"];
        var (year, month, day) = name.Success ? a.Length == FullYear ? (a, b, c) : (c, b, a)
            : a.Length == FullYear || order == DateOrder.YearMonthDay ? (a, b, c)
            : order == DateOrder.DayMonthYear ? (c, b, a)
            : (c, a, b);
        var months = name.Success ? MonthOf(name.Value) : int.Parse(month, CultureInfo.InvariantCulture);
        var (years, days) = (int.Parse(year, CultureInfo.InvariantCulture), int.Parse(day, CultureInfo.InvariantCulture));
        years = year.Length == 2 ? Calendar.ToFourDigitYear(years) : years;
        var exists = years is >= 1000 and < 9999 && months is >= 1 and <= 12
            && days >= 1 && days <= DateTime.DaysInMonth(years, months.Value);
        return exists ? new(years, months!.Value, days) : null;
    }

    [GeneratedRegex(@"^(?<a>[0-9]{4}|[0-9]{1,2})(?<mark>[-/.]) ?(?<b>[0-9]{1,2})\k<mark> ?(?<c>[0-9]{4}|[0-9]{1,2})"
        + @"(?:(?:T|,?\s+)(?<time>[0-9].*))?$")]
    private static partial Regex Numeric();

    /// <summary>As in 5 Jan 2024, 05-Jan-24 or Friday, January 5, 2024.</summary>
    [GeneratedRegex(@"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s)?"
        + @"(?:(?<a>[0-9]{4}|[0-9]{1,2})(?:st|nd|rd|th|\.)?[-\s/]?" + Month + @"[-\s/]?|"
        + Month + @"[-\s](?<a>[0-9]{1,2})(?:st|nd|rd|th)?,?[-\s])"
        + @"(?<c>[0-9]{4}|[0-9]{1,2})(?:,?\s+(?<time>[0-9].*))?$", RegexOptions.IgnoreCase)]
    private static partial Regex Worded();

    /// <summary>As in 20240105 or 20240105:1630.</summary>
    [GeneratedRegex(@"^(?<a>[0-9]{4})(?<b>[0-9]{2})(?<c>[0-9]{2})(?:[T:_\s]?(?<time>[0-9].*))?$")]
    private static partial Regex Compact();

    [GeneratedRegex(@"^([0-9]{2})([0-9]{2})([0-9]{2})?$")]
    private static partial Regex CompactClock();

    [GeneratedRegex(@"^(?<minus>-)?(?:(?<days>[0-9]{1,5})\.)?(?<hours>[0-9]{1,8}):(?<minutes>[0-5][0-9])"
        + @"(?::(?<seconds>[0-5][0-9](?:[.,][0-9]{1,9})?))?(?:\s?(?<half>[AaPp])[Mm])?$")]
    private static partial Regex Clock();

    [GeneratedRegex(@"^(?<clock>.*?)\s?(?:Z|UTC|GMT|(?:\+|(?<minus>-))(?<hours>[0-9]{2}):?(?<minutes>[0-9]{2})?)?$")]
    private static partial Regex Zone();
}
