using System.Globalization;

namespace DslOpt.Exporting;

/// <summary>
/// Free MPS, for a linear model. Names there end at a blank and differ by reader in what they may hold, so it numbers them.
/// </summary>
internal sealed class MpsWriter : IModelWriter
{
    private const string Cost = "COST";

    private readonly ExportedModel model;
    private readonly Separated objective;
    private readonly List<Separated> rows;

    /// <exception cref="NotSupportedException">The model is not linear.</exception>
    public MpsWriter(ExportedModel model)
    {
        this.model = model;
        if (model.Objectives.Count > 1)
        {
            throw new NotSupportedException("MPS holds one objective. Give each a Weight, or export to an .nl file.");
        }

        var separator = new Separator(model.Graph);
        Separated LinearOf(string name, int node) => separator.Separate(node) is { Nonlinear.Count: 0 } body
            ? body
            : throw new NotSupportedException($"{name} is not linear, or tests a value that can pass a million, so MPS cannot hold it. "
                + "Export to an .nl file, or narrow the variables' bounds.");

        objective = model.Objectives is [var only] ? LinearOf(only.Name, only.Node) : new(0, [], []);
        rows = model.Rows.ConvertAll(row => LinearOf(row.Name, row.Node));
    }

    public IEnumerable<string> ColumnNames => model.Columns.Select(column => column.Name);

    public IEnumerable<string> RowNames => model.Rows.Select(row => row.Name).Concat(model.Objectives.Select(own => own.Name));

    public void Write(TextWriter writer)
    {
        writer.WriteLine("NAME model");
        writer.Write(model.Objectives is [{ IsMaximised: true }] ? "OBJSENSE\n    MAX\n" : "");
        writer.WriteLine($"ROWS\n N  {Cost}");
        foreach (var (i, row) in model.Rows.Index())
        {
            writer.WriteLine($" {(row.Lower == row.Upper ? 'E' : double.IsFinite(row.Lower) ? 'G' : 'L')}  R{i}");
        }

        WriteColumns(writer);
        WriteLimits(writer);
        writer.WriteLine("BOUNDS");
        foreach (var (j, column) in model.Columns.Index())
        {
            writer.WriteLine(double.IsFinite(column.Lower) ? $" LO BOUND C{j} {Show(column.Lower)}" : $" MI BOUND C{j}");
            writer.WriteLine(double.IsFinite(column.Upper) ? $" UP BOUND C{j} {Show(column.Upper)}" : $" PL BOUND C{j}");
        }

        writer.WriteLine("ENDATA");
    }

    private static string Show(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    private void WriteColumns(TextWriter writer)
    {
        var entries = rows.SelectMany((row, i) => row.Linear.Select(term => (Column: term.Key, Row: i, Factor: term.Value)))
            .ToLookup(entry => entry.Column);
        writer.WriteLine("COLUMNS");
        foreach (var (j, column) in model.Columns.Index())
        {
            writer.Write(column.IsInteger ? " MARKER 'MARKER' 'INTORG'\n" : "");
            writer.WriteLine($" C{j} {Cost} {Show(objective.Linear.GetValueOrDefault(j))}");
            foreach (var entry in entries[j])
            {
                writer.WriteLine($" C{j} R{entry.Row} {Show(entry.Factor)}");
            }

            writer.Write(column.IsInteger ? " MARKER 'MARKER' 'INTEND'\n" : "");
        }
    }

    /// <summary>The objective's right side is minus its constant, and a range reaches up from the right side of a G row.</summary>
    private void WriteLimits(TextWriter writer)
    {
        writer.WriteLine($"RHS\n RHS {Cost} {Show(0 - objective.Constant)}");
        foreach (var (i, row) in model.Rows.Index())
        {
            writer.WriteLine($" RHS R{i} {Show((double.IsFinite(row.Lower) ? row.Lower : row.Upper) - rows[i].Constant)}");
        }

        writer.WriteLine("RANGES");
        foreach (var (i, row) in model.Rows.Index().Where(row => row.Item.Upper - row.Item.Lower is > 0 and < double.PositiveInfinity))
        {
            writer.WriteLine($" RANGE R{i} {Show(row.Upper - row.Lower)}");
        }
    }
}
