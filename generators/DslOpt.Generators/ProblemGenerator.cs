using System.Globalization;
using DslOpt.Generators.Declarations;
using DslOpt.Generators.Emit;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DslOpt.Generators;

/// <summary>Adds the adapter to each <c>[Problem]</c> class. Mistakes are reported by the analyzers.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class ProblemGenerator : IIncrementalGenerator
{
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var files = context.SyntaxProvider
            .ForAttributeWithMetadataName("DslOpt.ProblemAttribute", static (node, _) => node is TypeDeclarationSyntax, Generate)
            .SelectMany(static (files, _) => files);
        context.RegisterSourceOutput(files, static (output, file) => output.AddSource(file.Name, file.Text));
    }

    private static List<GeneratedFile> Generate(GeneratorAttributeSyntaxContext context, CancellationToken cancellationToken)
    {
        // With the attribute on two parts, which is an error, only the first part generates.
        if (context.TargetSymbol is not INamedTypeSymbol type || Attributes.Find(type, Attributes.Problem) != context.Attributes[0])
        {
            return [];
        }

        var problem = ProblemReader.Read(type, context.SemanticModel.Compilation, cancellationToken);
        if (!problem.IsExtensible)
        {
            return [];
        }

        if (problem.Mistakes.FirstOrDefault() is { } mistake)
        {
            return [AdapterWriter.WriteRefusal(problem, $"{mistake.Id}: {mistake.GetMessage(CultureInfo.InvariantCulture)}")];
        }

        try
        {
            return AdapterWriter.Write(problem, new Bodies(context.SemanticModel, cancellationToken));
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            // An exception that left the generator would take every other class's adapter with it.
            return [AdapterWriter.WriteRefusal(problem, $"DslOpt could not generate the adapter of {type.Name}: {failure}")];
        }
    }
}
