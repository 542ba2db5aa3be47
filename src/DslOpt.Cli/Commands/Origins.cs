using System.Buffers;
using System.CommandLine;
using DslOpt.Cli.Models;
using DslOpt.CompilerServices;
using DslOpt.Studies;

namespace DslOpt.Cli.Commands;

/// <summary>What a report says of the command and the files that it came from.</summary>
internal static class Origins
{
    /// <summary>A shell expands these even between double quotes.</summary>
    private static readonly SearchValues<char> Expanded = SearchValues.Create("\"$`!");

    public static Origin Of(ParseResult arguments, ModelFiles files)
    {
        var words = arguments.Tokens.Select(token => token.Value).ToList();
        var shown = words.Select((word, place) => place > 0 && words[place - 1] == "--set" ? Concealed(word) : word);
        return new(string.Join(' ', shown.Select(Quoted).Prepend("dslopt")))
        {
            Sources = files.Sources.Count > 0
                ? files.Sources.ConvertAll(source => new DataFile(source.Path, source.Bytes))
                : [new DataFile(files.Paths[0], File.ReadAllBytes(files.Paths[0]))],
            Tables = files.Tables.Files,
        };
    }

    private static string Concealed(string word)
    {
        var setting = Setting.Parse(word);
        var isText = setting.File is null && !double.TryParse(setting.Text, System.Globalization.CultureInfo.InvariantCulture, out _);
        return isText && Parameters.MayBeSecret(word) ? $"{setting.Name}=..." : word;
    }

    private static string Quoted(string word) =>
        word.Length > 0 && word.All(sign => char.IsLetterOrDigit(sign) || "-_=+.,:/@".Contains(sign, StringComparison.Ordinal)) ? word
        : word.AsSpan().ContainsAny(Expanded) || word.EndsWith('\\') ? $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'"
        : $"\"{word}\"";
}
