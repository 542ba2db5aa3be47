using System.Globalization;
using DslOpt.Studies;

namespace Papers;

/// <summary>A printed figure.</summary>
internal sealed record Figure(string Table, string Function, int Dimension, string Algorithm, string Statistic, string Text)
{
    public double Value => double.Parse(Text, CultureInfo.InvariantCulture);
}

/// <summary>Some of a paper's figures.</summary>
internal sealed class Published(IEnumerable<Figure> source)
{
    private readonly Figure[] figures = [.. source];

    public static Published Load(string name)
    {
        using var reader = new StreamReader(typeof(Published).Assembly.GetManifestResourceStream(name)!);
        var rows = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Skip(1)
            .Select(line => line.Split(','));
        return new(rows.Select(cells =>
            new Figure(cells[0], cells[1], int.Parse(cells[2], CultureInfo.InvariantCulture), cells[3], cells[4], cells[5])));
    }

    public Published Tables(string prefix) => new(figures.Where(figure => figure.Table.StartsWith(prefix, StringComparison.Ordinal)));

    public Figure? Find(string function, int dimension, string algorithm, string statistic = "mean") =>
        Array.Find(figures, figure =>
            (figure.Function, figure.Dimension, figure.Algorithm, figure.Statistic) == (function, dimension, algorithm, statistic));

    /// <summary>Ranks our means among the published ones of the rivals that we did not run.</summary>
    /// <param name="ours">Each cell with the paper's name of its function and its dimension.</param>
    public void PrintRanking(IReadOnlyList<(string Function, int Dimension, Summary Cell)> ours)
    {
        var (ran, places) = (
            ours.Select(our => our.Cell.Algorithm).ToHashSet(),
            ours.Select(our => (our.Function, our.Dimension)).ToHashSet());
        var rivals = figures.Where(
            figure => figure.Statistic == "mean" && !ran.Contains(figure.Algorithm) && places.Contains((figure.Function, figure.Dimension)))
            .DistinctBy(figure => (figure.Algorithm, figure.Function))
            .Select(figure => new StudyRun($"{figure.Algorithm} (published)", figure.Function, figure.Value));

        // The papers print four or five digits, and a rank should not hang on more.
        var result = new StudyResult(ours.Select(our => new StudyRun(
            our.Cell.Algorithm, our.Function, double.Parse($"{our.Cell.Mean:G5}", CultureInfo.InvariantCulture))).Concat(rivals));
        Page.Table(
            ["Algorithm", "Mean rank", "Wins/ties/losses", "Effectiveness", "Signed-rank test against the first"],
            result.Standings.Select(standing => new[]
            {
                standing.Algorithm, $"{standing.MeanRank:F2}", $"{standing.Wins}/{standing.Ties}/{standing.Losses}",
                $"{standing.OverallEffectiveness:P0}",
                standing.AgainstLeader switch
                {
                    { Direction: 0 } => "",
                    var test => $"{(test.P >= 0.05 ? "not told apart" : test.Direction > 0 ? "worse" : "better")}, p = {test.P:G2}",
                },
            }));
    }
}
