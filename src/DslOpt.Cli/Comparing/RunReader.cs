using DslOpt.Cli.Input;
using DslOpt.Studies;

namespace DslOpt.Cli.Comparing;

/// <summary>Makes runs of a sheet that has a row per run, or a column per algorithm. Whatever it leaves out, it says so.</summary>
/// <param name="sheet">The file.</param>
/// <param name="valueColumn">The column to compare, if the user chose one.</param>
/// <param name="mark">The decimal mark, if the user gave it.</param>
/// <param name="goal">The direction, if the user gave it.</param>
internal sealed class RunReader(Sheet sheet, string? valueColumn, char? mark, Goal? goal)
{
    private readonly Role[] roles = Array.ConvertAll(sheet.Header.Cells, Columns.RoleOf);
    private readonly Dictionary<string, string> algorithms = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> problems = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, List<int>> skipped = [];
    private readonly List<string> remarks = [];

    public List<string> Notes =>
        [.. skipped.Select(reason => $"Left out {reason.Key}: line{(reason.Value.Count > 1 ? "s" : "")} {Names.List([.. reason.Value.Distinct().Select(line => $"{line}")])}."), .. remarks];

    public List<StudyRun> Read()
    {
        var headings = sheet.Header.Cells.Where(heading => heading.Length > 0);
        if (headings.CountBy(heading => heading, StringComparer.OrdinalIgnoreCase).FirstOrDefault(heading => heading.Value > 1).Key is { } twice)
        {
            throw sheet.Mistake(sheet.Header, $"two columns are named '{twice}'. Give each a name of its own.");
        }

        var runs = Find(Role.Algorithm) >= 0 ? ReadLong() : valueColumn is null ? ReadWide()
            : throw sheet.Mistake(sheet.Header, "--value needs a column named algorithm. Here each column is taken for an algorithm.");
        NoteGap(runs);
        return runs.Count > 0 ? runs : throw new UsageException($"{sheet.Path} has no results. {string.Join(" ", Notes)}".TrimEnd());
    }

    /// <summary>Spellings that differ only in letter case are one name. The apostrophe that kept a spreadsheet from running it is dropped.</summary>
    private static string Spelling(Dictionary<string, string> known, string name)
    {
        name = name is ['\'', '=' or '+' or '-' or '@', ..] ? name[1..] : name;
        name = string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return known.TryAdd(name, name) ? name : known[name];
    }

    private int Find(Role role) => Array.IndexOf(roles, role);

    /// <summary>A gap is most often a name that is spelled in two ways.</summary>
    private void NoteGap(List<StudyRun> runs)
    {
        var names = runs.Select(run => run.Algorithm).Distinct().ToList();
        if (runs.GroupBy(run => run.Problem, run => run.Algorithm).FirstOrDefault(problem => problem.Distinct().Count() < names.Count) is { } gap)
        {
            remarks.Add($"'{names.Except(gap).First()}' has no result on '{gap.Key}'. Only problems that all algorithms ran are ranked; check that each name has one spelling.");
        }
    }

    private List<StudyRun> ReadLong()
    {
        var (value, rows) = (ValueColumn(), Results(Find(Role.Problem)));

        // A study's own file has both; its tables show the error wherever the optimum is known.
        var error = valueColumn is null && roles[value] is Role.Objective or Role.Error ? Find(Role.Error) : -1;
        var numbers = StyleOf(rows, [value, error, Find(Role.Violation)]);
        var withError = rows.Where(result => !NumberStyle.IsMissing(result.Row[error])).Select(result => result.Problem).ToHashSet();
        var runs = new List<StudyRun>();
        foreach (var (row, problem) in rows)
        {
            var isError = withError.Contains(problem) && goal is null;
            var (algorithm, failure) = (row[Find(Role.Algorithm)], row[Find(Role.Failure)]);
            if ((Number(row, isError ? error : value, numbers) ?? (failure.Length > 0 ? double.NaN : null)) is not { } objective)
            {
                Skip(row, "rows without a value");
                continue;
            }

            runs.Add(new(Spelling(algorithms, algorithm.Length > 0 ? algorithm : throw sheet.Mistake(row, "it names no algorithm.")), problem, objective)
            {
                Goal = goal ?? (isError ? Goal.Minimize : GoalOf(row)),
                Optimum = isError ? 0 : null,
                IsFeasible = IsFeasible(row),
                Violation = Number(row, Find(Role.Violation), numbers) ?? 0,
                Failure = failure.Length > 0 ? failure : null,
                Seed = int.TryParse(row[Find(Role.Seed)], out var seed) ? seed : 0,
            });
        }

        return runs;
    }

    private List<StudyRun> ReadWide()
    {
        // A first column of words holds the problems, whatever its heading. Without a heading, one of numbers counts the rows.
        var first = Enumerable.Range(0, roles.Length).First(column => sheet.Header[column].Length > 0 || sheet.Rows.Exists(row => row[column].Length > 0));
        var isLabel = roles[first] == Role.Other && sheet.Rows.TrueForAll(row => !NumberStyle.LooksNumeric(row[first])) && sheet.Rows.Exists(row => !NumberStyle.IsMissing(row[first]));
        var label = Find(Role.Problem) >= 0 ? Find(Role.Problem) : isLabel ? first : -1;
        int[] columns = [.. Enumerable.Range(0, roles.Length).Where(column => column != label && sheet.Header[column].Length > 0 && roles[column] is not (Role.Problem or Role.Dimension or Role.Statistic or Role.Run or Role.Seed))];
        if (Array.FindIndex(columns, column => roles[column] != Role.Other) is >= 0 and var odd)
        {
            throw sheet.Mistake(sheet.Header, $"it has a column '{sheet.Header[columns[odd]]}' but none named algorithm. Rename the column that holds the algorithms, or give each its own.");
        }

        var rows = Results(label);
        var words = columns.Where(column => !rows.Exists(result => NumberStyle.LooksNumeric(result.Row[column]))).ToList();
        remarks.AddRange(words.Select(column => $"Left out the column '{sheet.Header[column]}', which has no number."));
        columns = [.. columns.Except(words)];
        foreach (var (row, _) in rows)
        {
            if (Enumerable.Range(first + 1, roles.Length - first - 1).Any(column => sheet.Header[column].Length == 0 && row[column].Length > 0))
            {
                throw sheet.Mistake(row, "it has a value in a column without a heading. Name each algorithm's column.");
            }
        }

        var numbers = StyleOf(rows, columns);
        var runs = new List<StudyRun>();
        foreach (var ((row, problem), column) in rows.SelectMany(_ => columns, (result, column) => (result, column)))
        {
            if (Number(row, column, numbers) is { } objective)
            {
                runs.Add(new(Spelling(algorithms, sheet.Header[column]), problem, objective) { Goal = goal ?? Goal.Minimize });
            }
            else
            {
                Skip(row, "cells without a value");
            }
        }

        return runs;
    }

    private int ValueColumn()
    {
        if (valueColumn is not null)
        {
            return Array.IndexOf(sheet.Header.Cells, Names.Find("column", valueColumn, sheet.Header.Cells, heading => heading));
        }

        List<int> With(params Role[] wanted) => [.. Enumerable.Range(0, roles.Length).Where(column => wanted.Contains(roles[column]) && sheet.Header[column].Length > 0)];
        var numeric = With(Role.Other).FindAll(column => sheet.Rows.Exists(row => NumberStyle.LooksNumeric(row[column])));
        var candidates = new[] { With(Role.Objective), With(Role.Value, Role.Error), numeric }.FirstOrDefault(found => found.Count > 0, []);
        return candidates is [var only] ? only : throw sheet.Mistake(sheet.Header, candidates.Count == 0
            ? "no column holds the values to compare. Name one 'value'."
            : $"several columns could be compared: {Names.List(candidates.ConvertAll(column => sheet.Header[column]))}. Choose one with --value.");
    }

    /// <summary>The rows that hold results, each with its problem. An empty label repeats the one above, as under merged cells.</summary>
    private List<(Row Row, string Problem)> Results(int label)
    {
        var (results, name, dimension) = (new List<(Row, string)>(), "", "");
        var hasDimensions = sheet.Rows.Select(row => row[Find(Role.Dimension)]).Where(NumberStyle.LooksNumeric).Distinct().Skip(1).Any();
        var hasStatistics = sheet.Rows.Select(row => Columns.Key(row[Find(Role.Statistic)])).Where(key => key.Length > 0).Distinct().Skip(1).Any();
        foreach (var row in sheet.Rows)
        {
            var summary = row.Cells.First(cell => cell.Length > 0);
            if (row.Cells.SequenceEqual(sheet.Header.Cells, StringComparer.OrdinalIgnoreCase))
            {
                continue;
            }

            var isUnits = ReferenceEquals(row, sheet.Rows[0]) && !Array.Exists(row.Cells, NumberStyle.LooksNumeric);
            if (isUnits || (row.Filled == 1 && !NumberStyle.LooksNumeric(summary))
                || (summary != row[Find(Role.Statistic)] && Columns.Key(summary) is "TOTAL" or "SUM" or "MEAN" or "AVERAGE" or "MEDIAN" or "STD" or "RANK" or "MEANRANK" or "AVERAGERANK"))
            {
                Skip(row, "units, notes and totals");
                continue;
            }

            (name, dimension) = (row[label] is { Length: > 0 } given ? given : name, row[Find(Role.Dimension)] is { Length: > 0 } size ? size : dimension);
            if (hasStatistics && Columns.Key(row[Find(Role.Statistic)]) is not ("MEAN" or "AVERAGE" or "AVG" or "AVE"))
            {
                Skip(row, "statistics other than the mean");
                continue;
            }

            var problem = label < 0 ? "all" : name.Length > 0 ? name : throw sheet.Mistake(row, "it names no problem.");
            results.Add((row, Spelling(problems, hasDimensions ? $"{problem} D{dimension}" : problem)));
        }

        return results;
    }

    private NumberStyle StyleOf(List<(Row Row, string Problem)> rows, int[] columns) =>
        mark is { } given ? new(given) : NumberStyle.Detect(sheet, rows.SelectMany(result => columns, (result, column) => (result.Row, result.Row[column])));

    private double? Number(Row row, int column, NumberStyle numbers) => NumberStyle.IsMissing(row[column])
        ? null
        : numbers.Parse(row[column]) ?? throw sheet.Mistake(row, $"'{row[column][..Math.Min(row[column].Length, 60)]}' in the column '{sheet.Header[column]}' is not a number.");

    private Goal GoalOf(Row row) => Columns.Key(row[Find(Role.Goal)]) switch
    {
        "" or "MIN" or "MINIMIZE" or "MINIMISE" => Goal.Minimize,
        "MAX" or "MAXIMIZE" or "MAXIMISE" => Goal.Maximize,
        _ => throw sheet.Mistake(row, $"the goal is '{row[Find(Role.Goal)]}'; it must be minimize or maximize."),
    };

    private bool IsFeasible(Row row) => Columns.Key(row[Find(Role.Feasible)]) switch
    {
        "" or "TRUE" or "YES" or "Y" or "T" or "1" => true,
        "FALSE" or "NO" or "N" or "F" or "0" => false,
        _ => throw sheet.Mistake(row, $"feasible is '{row[Find(Role.Feasible)]}'; it must be true or false."),
    };

    private void Skip(Row row, string reason) => (skipped.TryGetValue(reason, out var lines) ? lines : skipped[reason] = []).Add(row.Line);
}
