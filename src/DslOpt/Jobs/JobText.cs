using System.Text;
using System.Text.RegularExpressions;
using DslOpt.Jobs;

namespace DslOpt;

/// <summary>
/// What a program printed, or a text file that it wrote, read a line at a time. A result that is missing, doubtful or not finite is an
/// <see cref="ExternalJobException"/>.
/// </summary>
public sealed partial class JobText
{
    private const int LinesShown = 10;
    private const int BytesShown = 2000;
    private const int LongestQuoted = 40;

    private readonly string path;
    private readonly string name;
    private readonly Func<string, Exception> fail;

    internal JobText(string path, string name, Func<string, Exception> fail) => (this.path, this.name, this.fail) = (path, name, fail);

    /// <summary>Its lines, for a format of your own.</summary>
    public IEnumerable<string> Lines
    {
        get
        {
            using var reader = new StreamReader(Open());
            while (reader.ReadLine() is { } line)
            {
                yield return line;
            }
        }
    }

    /// <summary>The number after a label that appears once, as in "gain = 1.5", "gain: 1.5D+03" or "gain 1.5 dB".</summary>
    /// <param name="label">Whole words, in their letter case.</param>
    public double Number(string label) => Only(After(label), $"the label '{label}'");

    /// <summary>The number after a label's last appearance, as in a log of iterations.</summary>
    public double Last(string label) => ValueOf(After(label).LastOrDefault(), $"the label '{label}'");

    /// <summary>The number in the first group of a regular expression that matches once, within a line.</summary>
    public double Match(string pattern)
    {
        var regex = new Regex(pattern, RegexOptions.CultureInvariant);
        if (regex.GetGroupNumbers().Length < 2)
        {
            throw new ArgumentException($"The pattern {pattern} has no group. Put parentheses around the number, as in (\\S+).");
        }

        var finds = Lines.SelectMany((line, index) => regex.Matches(line).Select(found => found.Groups[1].Value.Trim())
            .Select(text => new Find(index + 1, text, PrintedNumber.Parse(text))));
        return Only(finds, $"the pattern {pattern}");
    }

    /// <summary>A column of all lines that start with a number. Blanks, commas, semicolons or bars part the cells.</summary>
    /// <param name="number">From 1.</param>
    public double[] Column(int number)
    {
        Settings.Require("The column's number", number, 1);
        return new PrintedTable(Lines, name, fail).Column(number);
    }

    /// <summary>The numbers under a heading that appears once, down to the end of its table.</summary>
    public double[] Column(string heading)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(heading);
        return new PrintedTable(Lines, name, fail).Column(heading);
    }

    /// <summary>The last lines under a title, for a message; or nothing.</summary>
    internal string Ending()
    {
        if (!File.Exists(path))
        {
            return "";
        }

        using var file = Open();
        file.Position = Math.Max(0, file.Length - BytesShown);
        var bytes = new byte[BytesShown];
        var text = Encoding.UTF8.GetString(bytes, 0, file.ReadAtLeast(bytes, BytesShown, throwOnEndOfStream: false));
        var lines = text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).TakeLast(LinesShown);
        var shown = string.Concat(lines.Select(line => $"\n  {Control().Replace(line, " ")}"));
        return shown == "" ? "" : $"\nThe end of {name}:{shown}";
    }

    private static bool Joins(string line, int left) =>
        left >= 0 && left + 1 < line.Length && IsOfWord(line[left]) && IsOfWord(line[left + 1]);

    private static bool IsOfWord(char letter) => char.IsLetterOrDigit(letter) || letter == '_';

    private FileStream Open() => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    /// <summary>A label in a sentence, with neither a sign nor a number after it, states no result.</summary>
    private IEnumerable<Find> After(string label)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(label);
        foreach (var (index, line) in Lines.Index())
        {
            for (var at = 0; (at = line.IndexOf(label, at, StringComparison.Ordinal)) >= 0; at += label.Length)
            {
                var end = at + label.Length;
                if (Joins(line, at - 1) || Joins(line, end - 1))
                {
                    continue;
                }

                var parts = Sequel().Match(line, end).Groups;
                var text = parts["value"].Value;
                if (parts["sign"].Success || label.TrimEnd()[^1] is '=' or ':' || PrintedNumber.IsMeant(text))
                {
                    yield return new(index + 1, text, PrintedNumber.ParseStart(text));
                }
            }
        }
    }

    private double Only(IEnumerable<Find> finds, string sought)
    {
        var found = finds.Take(2).ToList();
        return found is [var first, var second]
            ? throw fail($"{name} has {sought} twice, on lines {first.Line} and {second.Line}")
            : ValueOf(found.FirstOrDefault(), sought);
    }

    private double ValueOf(Find? find, string sought) => find is null
        ? throw fail($"{name} lacks {sought}")
        : find.Value ?? throw fail(
            $"{sought} on line {find.Line} of {name} has '{find.Text[..Math.Min(find.Text.Length, LongestQuoted)]}', not a finite number");

    /// <summary>After a label: its closing quote, leading dots and a sign, each if it is there, and then the value.</summary>
    [GeneratedRegex("""\G"?(?:\s*\.{2,}(?=[\s=:]))?\s*(?<sign>[=:]|,(?=\S))?\s*(?<value>\S{0,400})""")]
    private static partial Regex Sequel();

    [GeneratedRegex(@"\p{Cc}")]
    private static partial Regex Control();

    private sealed record Find(int Line, string Text, double? Value);
}
