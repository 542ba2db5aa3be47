using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators;

internal static class ConditionalCalls
{
    /// <summary>
    /// Whether the compiler leaves the call out, with its arguments: it is conditional, or of a partial method with no body.
    /// </summary>
    public static bool IsRemovedByCompiler(this IInvocationOperation call)
    {
        var method = call.TargetMethod;
        if (!method.ReturnsVoid)
        {
            return false;
        }

        var symbols = method.WithOverridden().SelectMany(version => version.GetAttributes())
            .Where(attribute => attribute.AttributeClass?.FullName() == "System.Diagnostics.ConditionalAttribute")
            .Select(attribute => attribute.ConstructorArguments.FirstOrDefault().Value as string).OfType<string>().ToList();
        return method is { IsPartialDefinition: true, PartialImplementationPart: null }
            || (symbols.Count > 0 && !symbols.Exists(symbol => IsDefined(symbol, call.Syntax.SyntaxTree)));
    }

    private static bool IsDefined(string symbol, SyntaxTree file)
    {
        var isDefined = file.Options.PreprocessorSymbolNames.Contains(symbol);
        for (var directive = file.GetRoot().GetFirstDirective(); directive is not null; directive = directive.GetNextDirective())
        {
            isDefined = directive switch
            {
                DefineDirectiveTriviaSyntax { IsActive: true } define when define.Name.ValueText == symbol => true,
                UndefDirectiveTriviaSyntax { IsActive: true } undefine when undefine.Name.ValueText == symbol => false,
                _ => isDefined,
            };
        }

        return isDefined;
    }
}
