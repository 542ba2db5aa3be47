namespace DslOpt.Tables;

/// <summary>Reads a CSV file or an Excel workbook as the tool's <c>--set NAME=@FILE</c> does.</summary>
public static class Table
{
    /// <summary>
    /// Makes a record, class or struct of each row, from the columns that are named as its members, in their <see cref="UnitAttribute"/>.
    /// If <typeparamref name="T"/> is a number, a text, a date or the like, it reads one column.
    /// </summary>
    /// <param name="path">
    /// The file. After it, each behind a #, may come a worksheet and a column, as in <c>site.xlsx#Winter#Snow</c>.
    /// </param>
    /// <param name="options">Settle what the file leaves open.</param>
    /// <exception cref="TableException">
    /// The file has a mistake, or can be read in two ways. The message names the line and the cure.
    /// </exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    /// <exception cref="ArgumentException">No column could fill a <typeparamref name="T"/>, or an option is bad.</exception>
    public static List<T> Read<T>(string path, TableOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        options ??= new();
        if (options.DecimalMark is not (null or '.' or ','))
        {
            throw new ArgumentException($"DecimalMark is '{options.DecimalMark}'; it must be '.' or ','.");
        }

        if (!RowType.CanFill(typeof(T)))
        {
            throw new ArgumentException(
                $"A table cannot fill a {typeof(T).Name}, which has no public constructor or settable member for a cell's value.");
        }

        return (List<T>)new ListReader(new(null, typeof(T), null), TableFile.Parse(path), options).Read();
    }
}
