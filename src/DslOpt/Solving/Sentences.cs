using System.Text;

namespace DslOpt;

/// <summary>The prose below a result's tables.</summary>
internal static class Sentences
{
    private const int Columns = 80;
    private const int ShortestLine = 20;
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

    /// <summary>
    /// The end of the last clause within the room, so that phrases stay whole. Else the last space, or the first one beyond.
    /// </summary>
    private static int FoldIn(string line, int room)
    {
        var last = -1;
        for (var place = room; place > 0; place--)
        {
            if (line[place] != ' ' || line.AsSpan(place + 1).StartsWith('%'))
            {
                continue;
            }

            if (place >= ShortestLine && line[place - 1] is '.' or ',' or ':' or ';')
            {
                return place;
            }

            last = Math.Max(last, place);
        }

        return last > 0 ? last : line.IndexOf(' ', room);
    }
}
