using System.CommandLine;
using System.Text;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;
using Microsoft.CodeAnalysis.CSharp;

namespace DslOpt.Cli.Commands;

internal sealed class NewCommand : ToolCommand
{
    /// <summary>The example's members and the types that it names. A class with one of these names would not compile.</summary>
    private static readonly string[] Taken =
        ["Load", "Span", "Width", "Depth", "Mass", "Stress", "NotTooSlender", "DslOpt", "System", "Program"];

    private readonly Argument<string> name = new("NAME") { Description = "The class's name. The file is NAME.cs." };

    public NewCommand()
        : base("new", "Writes a small commented problem that solves as it is.") => Arguments.Add(name);

    public override int Run(ParseResult arguments, Session session)
    {
        var given = arguments.GetValue(name)!;
        var path = given.EndsWith(".cs", StringComparison.OrdinalIgnoreCase) ? given : given + ".cs";
        var words = Path.GetFileNameWithoutExtension(path).Split(['-', ' ', '.'], StringSplitOptions.RemoveEmptyEntries);
        var type = string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        if (!SyntaxFacts.IsValidIdentifier(type) || !char.IsLetter(type[0]))
        {
            throw new UsageException(
                $"'{given}' cannot name a C# class. Use letters and digits, starting with a letter, as in 'dslopt new Beam'.");
        }

        if (Path.Exists(path))
        {
            throw new UsageException($"{path} exists already, and was left as it is. Choose another name.");
        }

        using var template = new StreamReader(typeof(NewCommand).Assembly.GetManifestResourceStream("NewProblem")!);
        var file = Path.GetFileName(path);
        var source = template.ReadToEnd().Replace("$File$", Quoted(file), StringComparison.Ordinal)
            .Replace("$Name$", Taken.Contains(type) ? type + "Problem" : type, StringComparison.Ordinal);
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using (var output = new FileStream(path, FileMode.CreateNew))
        {
            output.Write(Encoding.UTF8.GetBytes(source));
        }

        session.Terminal.Print($"Wrote {path}. Next: dslopt solve {Quoted(path)}");
        return ExitCode.Done;
    }

    private static string Quoted(string path) => path.Contains(' ', StringComparison.Ordinal) ? $"\"{path}\"" : path;
}
