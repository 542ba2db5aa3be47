using Spectre.Console;

namespace DslOpt.Cli.Output;

/// <summary>Colour and progress. Colour only stresses words that are there anyway, so nothing is lost without it.</summary>
internal static class Styling
{
    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(100);

    private static readonly (string Word, Color Colour)[] Stressed =
    [
        ("NOT FEASIBLE", Color.Red), ("VIOLATED", Color.Red), ("error:", Color.Red), (": error", Color.Red), (": warning", Color.Yellow),
        (": info", Color.Blue),
        (": feasible", Color.Green), ("  active", Color.Yellow), ("  at min", Color.Yellow), ("  at max", Color.Yellow),
    ];

    public static void Write(TextWriter writer, string text)
    {
        var console = Open(writer, int.MaxValue, hasColour: true);
        foreach (var line in text.TrimEnd('\n').Split('\n'))
        {
            var (word, colour) = line.Contains(" | ", StringComparison.Ordinal)
                ? default
                : Array.Find(Stressed, stress => line.Contains(stress.Word, StringComparison.Ordinal));
            if (word is null)
            {
                writer.WriteLine(line);
                continue;
            }

            var plain = word.TrimStart(':', ' ');
            var end = line.IndexOf(word, StringComparison.Ordinal) + word.Length;
            writer.Write(line[..(end - plain.Length)]);
            console.Write(new Text(plain, new Style(colour)));
            writer.WriteLine(line[end..]);
        }

        writer.Write(text.EndsWith("\n\n", StringComparison.Ordinal) ? writer.NewLine : "");
    }

    public static void ShowProgress(TextWriter writer, int width, bool hasColour, Task work, Func<string> status)
    {
        string Line() => Markup.Escape(status() is var text && text.Length > width - 4 ? text[..(width - 5)] + "…" : text);
        Open(writer, width, hasColour).Status().Start(Line(), context =>
        {
            while (Task.WaitAny([work], Refresh) < 0)
            {
                context.Status = Line();
            }
        });
    }

    private static IAnsiConsole Open(TextWriter writer, int width, bool hasColour)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = OperatingSystem.IsWindows() ? AnsiSupport.Detect : AnsiSupport.Yes,
            ColorSystem = hasColour ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
            Interactive = InteractionSupport.Yes,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = Math.Min(width, 1000);
        return console;
    }
}
