using System.Globalization;
using DslOpt.Generators.Declarations;
using DslOpt.Generators.State;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes Identify: the code and the parameters that an evaluation depends on.</summary>
internal sealed class IdentityWriter(CodeWriter code, ProblemClass problem, Effects effects, MemberAccess access)
{
    public void Write()
    {
        code.Open("void __IProblem.Identify(__Services.IdentityBuilder __identity)");
        var sources = effects.Reached.GroupBy(method => DisplayName(method.AssociatedSymbol ?? method)).Select(overloads => (
            Name: overloads.Key,
            Parts: overloads.Select(method => Hash(method.BodySyntax(problem.Compilation)!.DescendantTokens().Select(token => token.Text))).OrderBy(hash => hash, StringComparer.Ordinal).AsEnumerable()));
        var constants = effects.Used.OfType<IFieldSymbol>().Where(field => field.IsConst)
            .Select(field => (Name: DisplayName(field), Parts: (IEnumerable<string>)[Convert.ToString(field.ConstantValue, CultureInfo.InvariantCulture) ?? ""]));
        foreach (var (name, parts) in sources.Concat(constants).OrderBy(source => source.Name, StringComparer.Ordinal))
        {
            code.Line($"__identity.Source({Text(name)}, {Text(Hash(parts))});");
        }

        var variables = new HashSet<ISymbol>(problem.Variables.Select(variable => variable.Symbol.Root()), SymbolEqualityComparer.Default);
        var parameters = effects.Used.Where(member => !effects.Written.Contains(member) && !variables.Contains(member.Root()) && member is not IFieldSymbol { IsConst: true }
            && (!member.IsStatic || member.IsReachableFrom(problem)) && member.ValueType() is { IsRefLikeType: false, TypeKind: not (TypeKind.Pointer or TypeKind.FunctionPointer) });
        foreach (var member in parameters.OrderBy(DisplayName, StringComparer.Ordinal))
        {
            code.Line($"__identity.Parameter({Text(DisplayName(member))}, {access.Read(member)});");
        }

        code.Close();
    }

    private static string Hash(IEnumerable<string> parts) => Numbers.Hash(parts).ToString("x16", CultureInfo.InvariantCulture);

    private string DisplayName(ISymbol member) =>
        problem.Type.WithBases().Any(type => type.OriginalDefinition.Is(member.ContainingType.OriginalDefinition)) ? member.Name : $"{member.ContainingType.Name}.{member.Name}";
}
