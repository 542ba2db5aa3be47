namespace DslOpt.Studies;

/// <summary>One algorithm on one function, with the optimum at the origin and away from it.</summary>
/// <param name="Centred">The runs with the optimum at the origin.</param>
/// <param name="Shifted">The runs with it moved.</param>
public sealed record OriginBias(Summary Centred, Summary Shifted)
{
    internal const double Factor = 10;

    /// <summary>The rank-sum test of the shifted runs against the centred ones.</summary>
    public WilcoxonResult Test => Shifted.CompareWith(Centred);

    /// <summary>Whether the shift makes the runs significantly worse, at 5 %, and the median error more than ten times as large.</summary>
    public bool IsBiased => Test is { Direction: > 0, P: < RankTests.Level } && !(Shifted.Median <= Factor * Centred.Median);
}

/// <summary>Whether algorithms owe their results to the optimum lying at the origin, in the centre of the box.</summary>
public sealed class OriginBiasResult : Report
{
    internal OriginBiasResult(StudyResult study, IReadOnlyList<(string Centred, string Shifted)> pairs)
    {
        Study = study;
        Pairs =
        [
            .. from algorithm in study.Algorithms
               from pair in pairs
               let centred = study.Find(algorithm, pair.Centred)
               let shifted = study.Find(algorithm, pair.Shifted)
               where centred is not null && shifted is not null
               select new OriginBias(centred, shifted),
        ];
    }

    /// <summary>All the runs.</summary>
    public StudyResult Study { get; }

    /// <summary>One for each algorithm and function.</summary>
    public IReadOnlyList<OriginBias> Pairs { get; }

    /// <inheritdoc/>
    public override string ToHtml() => new HtmlPage("Origin bias").Add(Tables()).ToString();

    internal override IEnumerable<Table> Tables()
    {
        var table = new Table(
            "Median errors, centred and shifted",
            ["Algorithm", "Problem", Cell.Right("Centred"), Cell.Right("Shifted"), Cell.Right("p"), "Verdict"]);
        foreach (var pair in Pairs)
        {
            Cell[] medians =
                [.. new[] { pair.Centred, pair.Shifted }.Select(cell => StudyTables.Marked(cell, StudyTables.Show(cell, cell.Median)))];
            table.Add(
                [pair.Centred.Algorithm, pair.Centred.Problem, .. medians, Cell.Number(pair.Test.P, "G2"), pair.IsBiased ? "biased" : ""]);
        }

        table.Notes.Add(
            "Biased: the shifted runs are worse by the rank-sum test at 5 %, and their median error is more than ten times as large.");
        table.Notes.AddRange(StudyTables.MarkNotes(Study.Summaries));
        yield return table;
    }
}
