using System.CommandLine;
using DslOpt.Cli.Input;
using DslOpt.Cli.Output;
using DslOpt.Modelling;
using DslOpt.Storage;

namespace DslOpt.Cli.Commands;

/// <summary>The options of a command that can resume. SQLite is loaded only if they are used.</summary>
internal sealed class JournalOptions
{
    private readonly string stored;
    private readonly Option<string> file;
    private readonly Option<bool> reuse;

    /// <param name="command">Gets the options.</param>
    /// <param name="stored">What the journal holds, in the plural.</param>
    /// <param name="purpose">Why, if not to resume.</param>
    public JournalOptions(ToolCommand command, string stored, string purpose = "so that the same command resumes")
    {
        this.stored = stored;
        file = command.AddText("--journal", "FILE", $"Stores the {stored}, {purpose}.");
        reuse = command.AddFlag("--reuse-changed-model", "Trusts the journal although the model has changed.");
    }

    public string? PathIn(ParseResult arguments) =>
        arguments.GetValue(file) ?? (arguments.GetValue(reuse) ? throw new UsageException($"{reuse.Name} needs {file.Name}.") : null);

    /// <summary>Runs the work with the journal that was asked for, or with null.</summary>
    public T With<T>(ParseResult arguments, Terminal terminal, Func<Journal?, T> work) =>
        PathIn(arguments) is { } path ? WithFile(path, arguments.GetValue(reuse), terminal, work) : work(null);

    private T WithFile<T>(string path, bool reuseChangedModel, Terminal terminal, Func<Journal?, T> work)
    {
        try
        {
            var journal = new SqliteJournal(path) { ReuseChangedModel = reuseChangedModel };
            var result = work(journal);
            terminal.Note(journal.Reused > 0 ? $"{NumberText.Number(journal.Reused, "N0")} {stored} came from the journal." : null);
            return result;
        }
        catch (JournalException refusal)
        {
            throw new UsageException(
                refusal.Message.Replace($"set {nameof(SqliteJournal.ReuseChangedModel)}", $"add {reuse.Name}", StringComparison.Ordinal));
        }
    }
}
