using DslOpt.Cli.Input;
using DslOpt.Studies;
using DslOpt.Tables;

namespace DslOpt.Cli.Comparing;

/// <summary>Makes runs of a sheet that has a row per run, or a column per algorithm. Whatever it leaves out, it says so.</summary>
/// <param name="sheet">The file.</param>
/// <param name="valueColumn">The column to compare, if the user chose one.</param>
/// <param name="options">What the user said of the file.</param>
/// <param name="goal">The direction, if the user gave it.</param>
/// <param name="resolution">The relative difference within which values tie.</param>
internal sealed class RunReader(Sheet sheet, string? valueColumn, TableOptions options, Goal? goal, double resolution)
{
    private static readonly string[] Statistics = ["MEAN", "AVERAGE", "MEDIAN", "STD", "RANK", "MEANRANK", "AVERAGERANK"];

    private readonly Role[] roles = Array.ConvertAll(sheet.Headings, Columns.RoleOf);
    private readonly string[] headings = Array.ConvertAll(sheet.Headings, heading => heading.Text);
    private readonly Spellings algorithms = new();
    private readonly Spellings problems = new();
    private readonly Omissions omissions = new(sheet);
    private readonly List<string> remarks = [];

    /// <summary>Runs that are copied from one pattern share what they have in common.</summary>
    private readonly StudyRun valuePattern = new("", "", 0) { Goal = goal ?? Goal.Minimize, Resolution = resolution };

    public List<string> Notes => [.. omissions.Notes, .. remarks];

    public List<StudyRun> Read()
    {
        if (headings.Where(heading => heading.Length > 0).CountBy(heading => heading, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(heading => heading.Value > 1).Key is { } twice)
        {
            throw sheet.Mistake(sheet.Header, $"two columns are named '{twice}'. Give each a name of its own.");
        }

        var runs = Find(Role.Algorithm) >= 0 ? ReadLong() : valueColumn is null ? ReadWide()
            : throw sheet.Mistake(sheet.Header, "--value needs a column named algorithm. Here each column is taken for an algorithm.");
        NoteGap(runs);
        NoteNamesakes(runs);
        return runs.Count > 0 ? runs : throw new UsageException($"{sheet.Path} has no results. {string.Join(" ", Notes)}".TrimEnd());
    }

    private int Find(Role role) => Array.IndexOf(roles, role);

    /// <summary>A gap is most often a name that is spelled in two ways.</summary>
    private void NoteGap(List<StudyRun> runs)
    {
        var names = runs.Select(run => run.Algorithm).Distinct().ToList();
        if (runs.GroupBy(run => run.Problem, run => run.Algorithm)
            .FirstOrDefault(problem => problem.Distinct().Count() < names.Count) is { } gap)
        {
            remarks.Add($"'{names.Except(gap).First()}' has no result on '{gap.Key}'. Only problems that all algorithms ran are ranked; "
                + "check that each name has one spelling.");
        }
    }

    private void NoteNamesakes(List<StudyRun> runs)
    {
        if (runs.Select(run => run.Problem).Distinct().GroupBy(CellText.Key).FirstOrDefault(alike => alike.Count() > 1) is { } names)
        {
            remarks.Add($"'{names.First()}' and '{names.Last()}' differ only in punctuation, and count as two problems.");
        }
    }

    private List<StudyRun> ReadLong()
    {
        var value = ValueColumn();

        // A study's own file has both; its tables show the error wherever the optimum is known.
        var error = valueColumn is null && roles[value] is Role.Objective or Role.Error ? Find(Role.Error) : -1;
        var body = new Body(sheet, [value, error, Find(Role.Violation)], options, omissions);
        var (rows, numbers) = (Results(body.Rows, Find(Role.Problem)), body.Numbers);
        var withError = rows.Where(result => !CellText.IsMissing(result.Row.Span(error))).Select(result => result.Problem).ToHashSet();
        var errorPattern = valuePattern with { Optimum = 0 };
        var runs = new List<StudyRun>(rows.Count);
        foreach (var (row, problem) in rows)
        {
            var isError = withError.Contains(problem) && goal is null;
            var failure = row[Find(Role.Failure)] is { Length: > 0 } cause ? cause : null;
            if ((Number(row, isError ? error : value, numbers) ?? (failure is null ? null : double.NaN)) is not { } objective)
            {
                omissions.Add(row, "rows without a value");
                continue;
            }

            var algorithm = row[Find(Role.Algorithm)] is { Length: > 0 } name ? name : throw sheet.Mistake(row, "it names no algorithm.");
            var pattern = isError ? errorPattern : valuePattern;
            runs.Add((failure is null ? pattern : pattern with { Failure = failure }) with
            {
                Algorithm = algorithms.Of(algorithm),
                Problem = problem,
                Objective = objective,
                Goal = goal ?? (isError ? Goal.Minimize : GoalOf(row)),
                IsFeasible = IsFeasible(row),
                Violation = Number(row, Find(Role.Violation), numbers) ?? 0,
                Seed = int.TryParse(row.Span(Find(Role.Seed)), out var seed) ? seed : 0,
            });
        }

        return runs;
    }

    private List<StudyRun> ReadWide()
    {
        var first = Enumerable.Range(0, roles.Length)
            .First(column => HasHeading(column) || sheet.Rows.Exists(row => !row.Span(column).IsEmpty));
        var label = Find(Role.Problem) >= 0 ? Find(Role.Problem) : HoldsNames(first) ? first : -1;
        var columns = Enumerable.Range(0, roles.Length).Where(column => column != label && HasHeading(column))
            .Where(column => roles[column] is not (Role.Problem or Role.Dimension or Role.Statistic or Role.Run or Role.Seed)).ToList();
        if (columns.FindIndex(column => roles[column] != Role.Other) is >= 0 and var odd)
        {
            throw sheet.Mistake(sheet.Header, $"it has a column '{headings[columns[odd]]}' but none named algorithm. "
                + "Rename the column that holds the algorithms, or give each its own.");
        }

        var words = columns.FindAll(column => !sheet.Rows.Exists(row => NumberStyle.LooksNumeric(row.Span(column))));
        remarks.AddRange(words.Select(column => $"Left out the column '{headings[column]}', which has no number."));
        columns.RemoveAll(words.Contains);
        var body = new Body(sheet, [.. columns], options, omissions, IsStatistic);
        var (rows, numbers) = (Results(body.Rows, label), body.Numbers);
        RequireHeadings(rows, first);
        var runs = new List<StudyRun>(rows.Sum(result => result.Row.Count));
        foreach (var (row, problem) in rows)
        {
            foreach (var column in columns)
            {
                if (Number(row, column, numbers) is { } objective)
                {
                    runs.Add(
                        valuePattern with { Algorithm = algorithms.Of(headings[column]), Problem = problem, Objective = objective });
                }
                else
                {
                    omissions.Add(row, "cells without a value");
                }
            }
        }

        return runs;
    }

    private bool HasHeading(int column) => !sheet.Header.Span(column).IsEmpty;

    /// <summary>
    /// A first column of words holds the problems, whatever its heading. Without a heading, one of numbers counts the rows.
    /// </summary>
    private bool HoldsNames(int column) => roles[column] == Role.Other
        && !sheet.Rows.Exists(row => NumberStyle.LooksNumeric(row.Span(column)))
        && sheet.Rows.Exists(row => !CellText.IsMissing(row.Span(column)));

    private void RequireHeadings(List<(Row Row, string Problem)> rows, int first)
    {
        var width = rows.Select(result => result.Row.Count).DefaultIfEmpty().Max();
        foreach (var column in Enumerable.Range(0, width).Where(column => column > first && !HasHeading(column)))
        {
            if (rows.FindIndex(result => !result.Row.Span(column).IsEmpty) is >= 0 and var index)
            {
                throw sheet.Mistake(rows[index].Row, "it has a value in a column without a heading. Name each algorithm's column.");
            }
        }
    }

    private int ValueColumn()
    {
        if (valueColumn is not null)
        {
            return Array.IndexOf(headings, Names.Find("column", valueColumn, headings, heading => heading));
        }

        List<int> With(params Role[] wanted) =>
            [.. Enumerable.Range(0, roles.Length).Where(column => wanted.Contains(roles[column]) && HasHeading(column))];
        var numeric = With(Role.Other).FindAll(column => sheet.Rows.Exists(row => NumberStyle.LooksNumeric(row.Span(column))));
        var candidates = new[] { With(Role.Objective), With(Role.Value, Role.Error), numeric }.FirstOrDefault(found => found.Count > 0, []);
        return candidates is [var only] ? only : throw sheet.Mistake(sheet.Header, candidates.Count == 0
            ? "no column holds the values to compare. Name one 'value'."
            : $"several columns could be compared: {Names.List(candidates.ConvertAll(column => sheet.Header[column]))}. "
                + "Choose one with --value.");
    }

    /// <summary>The rows that hold results, each with its problem. An empty label repeats the one above, as under merged cells.</summary>
    private List<(Row Row, string Problem)> Results(List<Row> rows, int label)
    {
        var results = new List<(Row, string)>(sheet.Rows.Count);
        var (name, dimension) = ("", "");
        var hasDimensions = Varies(Role.Dimension, cell => NumberStyle.LooksNumeric(cell) ? cell : "");
        var hasStatistics = Varies(Role.Statistic, cell => CellText.Key(cell));
        foreach (var row in rows)
        {
            name = row[label] is { Length: > 0 } given ? given : name;
            dimension = row[Find(Role.Dimension)] is { Length: > 0 } size ? size : dimension;
            if (hasStatistics && CellText.Key(row[Find(Role.Statistic)]) is not ("MEAN" or "AVERAGE" or "AVG" or "AVE"))
            {
                omissions.Add(row, "statistics other than the mean");
                continue;
            }

            var problem = label < 0 ? "all" : name.Length > 0 ? name : throw sheet.Mistake(row, "it names no problem.");
            results.Add((row, problems.Of(hasDimensions ? $"{problem} D{dimension}" : problem)));
        }

        return results;
    }

    private bool Varies(Role role, Func<string, string> meaning) => Find(role) is >= 0 and var column
        && sheet.Rows.Select(row => meaning(row[column])).Where(value => value.Length > 0).Distinct().Skip(1).Any();

    /// <summary>A paper's table ends with rows that rank or average the others.</summary>
    private bool IsStatistic(Row row) => row.FirstFilled != Find(Role.Statistic) && Statistics.Contains(CellText.Key(row[row.FirstFilled]));

    private double? Number(Row row, int column, NumberStyle numbers)
    {
        var cell = row.Span(column);
        return CellText.IsMissing(cell) ? null : numbers.Parse(cell)
            ?? throw sheet.Mistake(row, $"{CellText.Quoted(cell)} in the column '{headings[column]}' is not a number.");
    }

    private Goal GoalOf(Row row) => row[Find(Role.Goal)] is not { Length: > 0 } cell ? Goal.Minimize : CellText.Key(cell) switch
    {
        "" or "MIN" or "MINIMIZE" or "MINIMISE" => Goal.Minimize,
        "MAX" or "MAXIMIZE" or "MAXIMISE" => Goal.Maximize,
        _ => throw sheet.Mistake(row, $"the goal is '{cell}'; it must be minimize or maximize."),
    };

    private bool IsFeasible(Row row) => row[Find(Role.Feasible)] is not { Length: > 0 } cell || CellText.Key(cell).Length == 0
        || (CellText.Truth(cell) ?? throw sheet.Mistake(row, $"feasible is '{cell}'; it must be true or false."));
}
