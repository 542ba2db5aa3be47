namespace DslOpt.Studies;

/// <summary>The study at one value of a sweep.</summary>
/// <param name="Value">The setting's value, or the dimension.</param>
/// <param name="Result">Its runs.</param>
public sealed record SweepStep(double Value, StudyResult Result);

/// <summary>A study repeated as one number changes.</summary>
public sealed class SweepResult : Report
{
    internal SweepResult(string setting, IReadOnlyList<SweepStep> steps) => (Setting, Steps) = (setting, steps);

    /// <summary>What was changed.</summary>
    public string Setting { get; }

    /// <summary>The steps, in the order given.</summary>
    public IReadOnlyList<SweepStep> Steps { get; }

    private StudyResult First => Steps[0].Result;

    /// <inheritdoc/>
    public override string ToHtml()
    {
        var page = new HtmlPage($"Sweep of {Setting}");
        page.Add(Tables()).Heading("Charts").Legend(First.Algorithms);
        return page.Figures(Enumerable.Range(0, First.Problems.Count).Take(HtmlPage.MostCharts).Select(problem => new Figure(
            NameOf(problem),
            Charts.Lines(
                Setting,
                $"Mean {StudyTables.Measure(First.Rows[problem][0])}",
                [.. Enumerable.Range(0, First.Algorithms.Count).Select(algorithm => LineOf(algorithm, problem))])))).ToString();
    }

    internal override IEnumerable<Table> Tables()
    {
        var table = new Table($"Means by {Setting}", ["Problem", "Algorithm", .. Steps.Select(step => Cell.Number(step.Value, "G6"))]);
        var pairs = from problem in Enumerable.Range(0, First.Problems.Count)
                    from algorithm in Enumerable.Range(0, First.Algorithms.Count)
                    select (problem, algorithm);
        foreach (var (problem, algorithm) in pairs)
        {
            table.Add(
                [NameOf(problem), First.Algorithms[algorithm], .. Steps.Select(step => StudyTables.MeanOf(At(step, algorithm, problem)))]);
        }

        table.Notes.AddRange(StudyTables.MarkNotes(Steps.SelectMany(step => step.Result.Summaries)));
        yield return table;
    }

    /// <summary>Names may change from step to step, so cells are found by their place.</summary>
    private static Summary? At(SweepStep step, int algorithm, int problem) =>
        algorithm < step.Result.Algorithms.Count && problem < step.Result.Problems.Count
            ? step.Result.Find(step.Result.Algorithms[algorithm], step.Result.Problems[problem])
            : null;

    /// <summary>A mean that leaves out infeasible runs cannot be marked on a line, so it is a gap.</summary>
    private Line LineOf(int algorithm, int problem) => new(
        [.. Steps.OrderBy(step => step.Value)
            .Select(step => (step.Value, At(step, algorithm, problem) is { FeasibleRate: 1 } cell ? cell.Mean : double.NaN))],
        algorithm)
    { HasMarkers = true };

    /// <summary>The words that the problem's name has in every step.</summary>
    private string NameOf(int problem)
    {
        var names = Steps.Where(step => problem < step.Result.Problems.Count).Select(step => step.Result.Problems[problem].Split(' '))
            .ToList();
        var common = string.Join(' ', names[0].Where(word => names.TrueForAll(name => name.Contains(word))));
        return common.Length > 0 ? common : First.Problems[problem];
    }
}
