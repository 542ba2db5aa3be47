using System.Globalization;
using DslOpt.Experiments;
using DslOpt.Modelling;
using DslOpt.Trials;

namespace DslOpt.Tables;

/// <summary>Reads the trials of a table. A row that lacks a measured value is still out, unless it says that it failed.</summary>
internal sealed class TrialReader
{
    private static readonly string[] WordsForFailure = ["FAILED", "FAIL", "FAILURE", "NAN"];

    private readonly TrialSpace space;
    private readonly Sheet sheet;
    private readonly Omissions omissions;

    /// <summary>For each of the model's slots, its column and reader. A fixed variable may have none.</summary>
    private readonly (int Column, ColumnReader Reader)?[] columns;
    private readonly int numberColumn;

    public TrialReader(TrialSpace space, TableFile file, TableOptions options)
    {
        this.space = space;
        var slots = space.Axes.Select(axis =>
            new Slot(axis.Name, axis.IsChoice ? typeof(string) : typeof(double?), axis, !axis.IsFixed, axis.Variable.Label.Unit)).ToList();
        var needs = $"A table of trials needs the columns {Suggestions.List(slots.ConvertAll(slot => slot.Name))}.";
        sheet = file.Open(_ => new(top => HeaderRule.Named(top, slots), needs), options);
        KeepIndicesInNames();
        var found = new ColumnFinder(sheet, file.Choices.LastOrDefault()).Match(slots);
        var numberKey = CellText.Key(TrialText.NumberHeading(space));
        numberColumn = Array.FindIndex(sheet.Headings, heading => heading.Key == numberKey);
        omissions = new(sheet);
        var body = new Body(sheet, [.. found.Where(column => column.Key.IsNumber).Select(column => column.Value)], options, omissions);
        var dates = DateStyle.Detect(sheet, body.Rows, [], options);
        columns = [.. slots.Select(slot => found.TryGetValue(slot, out var column)
            ? (column, new ColumnReader(sheet, body, dates, slot with { IsRequired = false }, column))
            : ((int, ColumnReader)?)null)];
        Rows = [.. body.Rows.Select(Read).OfType<ToldRow>()];

        var unused = sheet.Headings
            .Where((heading, column) => heading.Text != "" && column != numberColumn && !found.ContainsValue(column));
        if (unused.Any())
        {
            options.Log($"{sheet.Path}: These columns are not stored: {Suggestions.List([.. unused.Select(heading => heading.Text)])}.");
        }

        omissions.Notes.ToList().ForEach(note => options.Log($"{sheet.Path}: {note}"));
    }

    public List<ToldRow> Rows { get; }

    /// <summary>Whether a row has only some of its measured values.</summary>
    public bool HasPartialRows { get; private set; }

    private static bool SaysFailed(string cell) => WordsForFailure.Contains(CellText.Key(cell));

    /// <summary>In X[0] the brackets hold no unit.</summary>
    private void KeepIndicesInNames()
    {
        foreach (var (column, text) in sheet.Headings.Select(heading => heading.Text).ToList().Index())
        {
            var names = space.Axes.Select(axis => axis.Name).Where(name => name.Contains('[', StringComparison.Ordinal)
                && text.StartsWith(name, StringComparison.OrdinalIgnoreCase) && Heading.Of(text[name.Length..]).Name == "");
            if (names.MaxBy(name => name.Length) is { } own)
            {
                sheet.Headings[column] = new(text, text[..own.Length], Heading.Unbracketed(text[own.Length..].Trim()));
            }
        }
    }

    private ToldRow? Read(Row row)
    {
        var cells = Array.ConvertAll(space.MeasuredSlots, slot => row[columns[slot]!.Value.Column]);
        var isEmpty = Array.TrueForAll(cells, cell => CellText.IsMissing(cell));

        // Beside empty cells, a column of remarks or states may say so.
        var hasFailed = Array.Exists(isEmpty ? row.Cells : cells, SaysFailed);
        if (!hasFailed && Array.Exists(cells, cell => CellText.IsMissing(cell)))
        {
            HasPartialRows |= !isEmpty;
            omissions.Add(row, $"rows with {(isEmpty ? "no" : "only some")} measured values (write 'failed' if no more will come)");
            return null;
        }

        double[] values = [.. space.Axes.Select((axis, slot) => hasFailed && axis.Variable.IsMeasured ? double.NaN : ValueOf(row, slot))];
        int? number = numberColumn >= 0 && int.TryParse(row[numberColumn], CultureInfo.InvariantCulture, out var own) ? own : null;
        return new($"{sheet.Path}, {sheet.PlaceOf(row.Line)}", number, hasFailed ? TrialState.Failed : TrialState.Done, values);
    }

    private double ValueOf(Row row, int slot) => (columns[slot]?.Reader.Read(row), space.Axes[slot]) switch
    {
        (double number, _) => number,
        (string name, var axis) when name != "" => ChoiceOf(row, axis, name),
        (_, { IsFixed: true } axis) => axis.Min,
        (_, var axis) => throw sheet.Mistake(row, $"it has no value for {axis.Name}. Fill in the one that the trial was made with."),
    };

    private double ChoiceOf(Row row, Axis axis, string text)
    {
        bool IsAlike(string name) => CellText.Key(name) == CellText.Key(text)
            || (axis.Names.Count == 2 && bool.TryParse(name, out var truth) && CellText.Truth(text) == truth);

        return axis.ValueNamed(text) ?? (axis.Names.Where(IsAlike).ToList() is [var only] ? axis.ValueNamed(only) : null)
            ?? throw sheet.Mistake(row, Suggestions.Unknown(axis.Name, text, axis.Names));
    }
}
