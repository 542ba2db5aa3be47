using System.Text;

namespace DslOpt.Cli.Output;

/// <summary>
/// Results go to standard output and all else to standard error. Only a real terminal gets wrapping, colour and progress.
/// </summary>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    private const int NarrowestWidth = 40;

    /// <summary>Work that ends sooner shows no progress, which spares it the time to set the display up.</summary>
    private static readonly TimeSpan QuietTime = TimeSpan.FromMilliseconds(400);

    public TextWriter Out => output;

    /// <summary>Null when standard output is piped.</summary>
    public int? Width { get; init; }

    /// <summary>Null when standard error is piped.</summary>
    public int? ErrorWidth { get; init; }

    /// <summary>The terminal understands escape sequences.</summary>
    public bool IsCapable { get; init; }

    public bool HasColour { get; init; }

    public static Terminal OfConsole()
    {
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        }

        var isCapable = Environment.GetEnvironmentVariable("TERM") != "dumb";
        return new(Console.Out, Console.Error)
        {
            Width = Console.IsOutputRedirected ? null : WindowWidth(),
            ErrorWidth = Console.IsErrorRedirected ? null : WindowWidth(),
            IsCapable = isCapable,
            HasColour = isCapable && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
        };
    }

    public void Print(string text) => Write(output, text + "\n", Width);

    /// <summary>Writes nothing for null.</summary>
    public void Note(string? text) => Diagnose(text is null ? "" : text + "\n");

    public void Diagnose(string text) => Write(error, text, ErrorWidth);

    public void Fail(string message) => Note($"error: {message}");

    /// <summary>Runs work that may take a while. It is handed a way to say where it stands, or null if no one is watching.</summary>
    public T While<T>(string title, Func<Action<string>?, T> work)
    {
        if (ErrorWidth is not { } width || !IsCapable)
        {
            return work(null);
        }

        var status = title;
        var task = Task.Factory.StartNew(
            () => work(text => status = $"{title}: {text}"),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        if (Task.WaitAny([task], QuietTime) < 0)
        {
            Styling.ShowProgress(error, width, HasColour, task, () => status);
        }

        return task.GetAwaiter().GetResult();
    }

    private static int WindowWidth() => Console.WindowWidth is > 0 and var width ? Math.Max(width, NarrowestWidth) : 80;

    /// <summary>Text from users' files must not reach the terminal as commands.</summary>
    private static string Printable(string text)
    {
        var characters = text.ReplaceLineEndings("\n").ToCharArray();
        for (var i = 0; i < characters.Length; i++)
        {
            characters[i] = char.IsControl(characters[i]) && characters[i] != '\n' ? ' ' : characters[i];
        }

        return new(characters);
    }

    private void Write(TextWriter writer, string text, int? width)
    {
        if (text.Length == 0)
        {
            return;
        }

        text = width is null ? Printable(text) : Layout.Fit(Printable(text), width.Value);
        if (width is not null && HasColour)
        {
            Styling.Write(writer, text);
        }
        else
        {
            writer.Write(text.ReplaceLineEndings());
        }
    }
}
