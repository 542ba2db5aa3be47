using System.Text;

namespace DslOpt;

/// <summary>The prose below a result's tables.</summary>
internal static class Sentences
{
    private const int Columns = 80;
    private const string Indent = "  ";

    /// <summary>Appends a line that is folded between words to fit a terminal. What goes on is indented.</summary>
    public static void AppendFolded(this StringBuilder text, string sentence)
    {
        var (rest, indent) = (sentence, "");
        while (rest.Length > Columns - indent.Length && FoldIn(rest, Columns - indent.Length) is > 0 and var fold)
        {
            text.Append(indent).AppendLine(rest[..fold]);
            (rest, indent) = (rest[(fold + 1)..], Indent);
        }

        text.Append(indent).AppendLine(rest);
    }

    /// <summary>The last space within the room that does not part a number from its percent sign, or else the first one beyond.</summary>
    private static int FoldIn(string line, int room)
    {
        var space = line.LastIndexOf(' ', room);
        if (space > 0 && line.AsSpan(space + 1).StartsWith('%'))
        {
            space = line.LastIndexOf(' ', space - 1);
        }

        return space > 0 ? space : line.IndexOf(' ', room);
    }
}
