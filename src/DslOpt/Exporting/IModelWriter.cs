namespace DslOpt.Exporting;

/// <summary>One file format.</summary>
internal interface IModelWriter
{
    /// <summary>In the file's order.</summary>
    IEnumerable<string> ColumnNames { get; }

    /// <summary>In the file's order, and then the objectives.</summary>
    IEnumerable<string> RowNames { get; }

    void Write(TextWriter writer);
}
