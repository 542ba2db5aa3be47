using System.Collections.Immutable;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using DslOpt.Cli.Input;
using DslOpt.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Emit;
using Microsoft.CodeAnalysis.Text;

namespace DslOpt.Cli.Models;

/// <summary>What compiling gave.</summary>
/// <param name="Image">Null after an error.</param>
/// <param name="Messages">In the order of the source.</param>
internal sealed record Build(byte[]? Image, List<Message> Messages);

/// <summary>
/// Compiles sources as a console project would, with the generator and the analyzers. The only type here that loads Roslyn.
/// </summary>
internal static class Compiler
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq; "
        + "global using System.Net.Http; global using System.Threading; global using System.Threading.Tasks;";

    /// <summary>The feature admits the <c>#!</c> and <c>#:package</c> lines of a single-file app.</summary>
    private static readonly CSharpParseOptions Language = new CSharpParseOptions(LanguageVersion.CSharp14).WithFeatures(
        [new("FileBasedProgram", "true")]);

    private static readonly MetadataReference[] References =
    [
        .. from path in ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
           let name = Path.GetFileNameWithoutExtension(path)
           where path.StartsWith(RuntimeEnvironment.GetRuntimeDirectory(), StringComparison.Ordinal)
               || name is "DslOpt" or "DslOpt.Storage" or "DslOpt.Studies" or "DslOpt.Suites" or "DslOpt.Tables" or "MathNet.Numerics"
           select MetadataReference.CreateFromFile(path),
    ];

    private static readonly ImmutableArray<DiagnosticAnalyzer> Analyzers =
    [
        .. typeof(ProblemGenerator).Assembly.GetExportedTypes().Where(type => type.IsSubclassOf(typeof(DiagnosticAnalyzer)))
            .Select(type => (DiagnosticAnalyzer)Activator.CreateInstance(type)!),
    ];

    public static Build Compile(List<SourceFile> sources, CancellationToken cancellationToken)
    {
        var trees = sources.ConvertAll(source =>
            CSharpSyntaxTree.ParseText(TextOf(source), Language, source.Path, cancellationToken));
        var hasStatements = trees.Exists(tree =>
            tree.GetCompilationUnitRoot(cancellationToken).Members.Any(member => member is GlobalStatementSyntax));

        // As in every project, a library that was built for an earlier .NET draws no warning.
        var options = new CSharpCompilationOptions(
            hasStatements ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary,
            optimizationLevel: OptimizationLevel.Release,
            allowUnsafe: true,
            deterministic: true,
            specificDiagnosticOptions: [new("CS1701", ReportDiagnostic.Suppress), new("CS1702", ReportDiagnostic.Suppress)],
            nullableContextOptions: NullableContextOptions.Enable);
        var own = CSharpCompilation.Create(
            "Model",
            [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings, Language, "Usings.g.cs", Encoding.UTF8, cancellationToken)],
            References,
            options);
        CSharpGeneratorDriver.Create([new ProblemGenerator().AsSourceGenerator()], parseOptions: Language)
            .RunGeneratorsAndUpdateCompilation(own, out var compilation, out var generated, cancellationToken);

        using var image = new MemoryStream();
        var analysis = compilation.WithAnalyzers(Analyzers).GetAnalyzerDiagnosticsAsync(cancellationToken);
        var emitted = compilation.Emit(
            image, options: new EmitOptions(debugInformationFormat: DebugInformationFormat.Embedded), cancellationToken: cancellationToken);
        var all = generated.Concat(emitted.Diagnostics).Concat(analysis.GetAwaiter().GetResult())
            .Where(diagnostic => diagnostic.Severity > DiagnosticSeverity.Hidden && !diagnostic.IsSuppressed).ToList();

        // An error in generated code follows from one in the user's, if there is any.
        var hasOwnError = all.Exists(diagnostic =>
            diagnostic.Severity == DiagnosticSeverity.Error && trees.Contains(diagnostic.Location.SourceTree!));
        var shown = all
            .Where(diagnostic => trees.Contains(diagnostic.Location.SourceTree!) || !(hasOwnError && diagnostic.Location.IsInSource))
            .OrderBy(diagnostic => trees.IndexOf(diagnostic.Location.SourceTree!))
            .ThenBy(diagnostic => diagnostic.Location.SourceSpan.Start)
            .ThenBy(diagnostic => diagnostic.ToString(), StringComparer.Ordinal);
        return new(
            all.Exists(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error) ? null : image.ToArray(),
            [.. shown.Select(Describe)]);
    }

    private static SourceText TextOf(SourceFile source)
    {
        try
        {
            var strict = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);
            var text = SourceText.From(new MemoryStream(source.Bytes), strict);
            return text.ToString().Contains('\0', StringComparison.Ordinal) ? throw new InvalidDataException() : text;
        }
        catch (Exception bad) when (bad is DecoderFallbackException or InvalidDataException)
        {
            throw new UsageException($"{source.Path} is not text in UTF-8, or in UTF-16 with a byte-order mark. Save it as UTF-8.");
        }
    }

    private static Message Describe(Diagnostic diagnostic)
    {
        var severity = diagnostic.Severity switch
        {
            DiagnosticSeverity.Error => Severity.Error,
            DiagnosticSeverity.Warning => Severity.Warning,
            _ => Severity.Info,
        };
        var message = new Message(severity, diagnostic.Id, diagnostic.GetMessage(CultureInfo.InvariantCulture));
        if (diagnostic.Location is not { SourceTree: { } tree, SourceSpan: var span })
        {
            return message;
        }

        var line = tree.GetText().Lines.GetLineFromPosition(span.Start);
        return message with
        {
            Place = new(
                tree.FilePath, line.LineNumber + 1, line.ToString(), span.Start - line.Start, Math.Min(span.End, line.End) - span.Start),
        };
    }
}
