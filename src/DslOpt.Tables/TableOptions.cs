using System.Text;

namespace DslOpt.Tables;

/// <summary>What a table's file may leave open. Without them, such a file is refused.</summary>
public sealed record TableOptions
{
    /// <summary>'.' or ',', for a file whose numbers all leave it open, as 1,234 does.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>For a file whose dates all leave it open, as 01/02/2024 does.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>The code page of a text file that is not Unicode. When null, Windows-1252.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>For a list of plain numbers, the unit to convert them to.</summary>
    public string? Unit { get; init; }

    /// <summary>
    /// Told of the rows and columns that are left out, and of members that get no column. It writes to standard error by default.
    /// </summary>
    public Action<string> Log { get; init; } = note => Console.Error.WriteLine(note);

    /// <summary>How messages tell the user to give the decimal mark.</summary>
    internal string DecimalCure { get; init; } = $"Set {nameof(TableOptions)}.{nameof(DecimalMark)}";

    internal string DateCure { get; init; } = $"set {nameof(TableOptions)}.{nameof(DateOrder)}";
}

/// <summary>The order of the numbers in a date.</summary>
public enum DateOrder
{
    /// <summary>As in 31/12/2024.</summary>
    DayMonthYear,

    /// <summary>As in 12/31/2024.</summary>
    MonthDayYear,

    /// <summary>As in 24/12/31. A year of four digits in front is always read so.</summary>
    YearMonthDay,
}
