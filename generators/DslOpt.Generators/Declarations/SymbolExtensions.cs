using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DslOpt.Generators.Declarations;

internal static class SymbolExtensions
{
    /// <summary>The type and its base classes, most derived first, without <see cref="object"/>.</summary>
    public static IEnumerable<INamedTypeSymbol> WithBases(this INamedTypeSymbol type)
    {
        for (var current = type; current is { SpecialType: not SpecialType.System_Object }; current = current.BaseType)
        {
            yield return current;
        }
    }

    /// <summary>The type and those that contain it, innermost first.</summary>
    public static IEnumerable<INamedTypeSymbol> WithContainers(this INamedTypeSymbol type)
    {
        for (var current = type; current is not null; current = current.ContainingType)
        {
            yield return current;
        }
    }

    /// <summary>The member and those that it overrides, most derived first.</summary>
    public static IEnumerable<ISymbol> WithOverridden(this ISymbol member)
    {
        for (ISymbol? current = member;
            current is not null;
            current = (current as IPropertySymbol)?.OverriddenProperty ?? (ISymbol?)(current as IMethodSymbol)?.OverriddenMethod)
        {
            yield return current;
        }
    }

    /// <summary>One symbol for a member, all its overrides and all their generic instances.</summary>
    public static ISymbol Root(this ISymbol member) => member.WithOverridden().Last().OriginalDefinition;

    public static bool IsOverridable(this ISymbol member) =>
        (member.IsVirtual || member.IsAbstract || member.IsOverride) && !member.IsSealed;

    /// <summary>The override of <paramref name="member"/> that runs on an instance of exactly <paramref name="type"/>.</summary>
    public static ISymbol OverrideIn(this ISymbol member, INamedTypeSymbol type) => !member.IsOverridable()
        ? member
        : type.WithBases().SelectMany(ancestor => ancestor.GetMembers(member.Name))
            .FirstOrDefault(candidate => candidate.Root().Is(member.Root())) ?? member;

    public static bool Is(this ISymbol? symbol, ISymbol? other) => SymbolEqualityComparer.Default.Equals(symbol, other);

    public static ITypeSymbol? ValueType(this ISymbol symbol) => symbol switch
    {
        IFieldSymbol field => field.Type,
        IPropertySymbol property => property.Type,
        IMethodSymbol method => method.ReturnType,
        IParameterSymbol parameter => parameter.Type,
        _ => null,
    };

    /// <summary>The type's namespace and name, without type arguments.</summary>
    public static string FullName(this ITypeSymbol type) =>
        type.ContainingNamespace is { IsGlobalNamespace: false } space ? $"{space.ToDisplayString()}.{type.Name}" : type.Name;

    public static bool IsDeclaredIn(this ISymbol symbol, Compilation compilation) => symbol.ContainingAssembly.Is(compilation.Assembly);

    public static bool IsAdapter(this SyntaxTree tree) =>
        tree.FilePath.EndsWith(".g.cs", StringComparison.Ordinal) && tree.FilePath.Contains(nameof(ProblemGenerator));

    /// <summary>The type's declarations, without those that the generator added.</summary>
    public static IEnumerable<SyntaxNode> HandWrittenParts(this INamedTypeSymbol type, CancellationToken cancellationToken) =>
        type.DeclaringSyntaxReferences.Where(part => !part.SyntaxTree.IsAdapter()).Select(part => part.GetSyntax(cancellationToken));

    public static bool IsPrimaryConstructorParameter(this ISymbol symbol) =>
        symbol is IParameterSymbol { ContainingSymbol: IMethodSymbol { MethodKind: MethodKind.Constructor } constructor }
        && constructor.DeclaringSyntaxReferences.Any(reference => reference.GetSyntax() is TypeDeclarationSyntax);

    /// <summary>A field, or a property that is known only to store a value.</summary>
    public static bool IsStorage(this ISymbol member, Compilation compilation) => member is IFieldSymbol
        || (member is IPropertySymbol { IsAbstract: false, IsExtern: false } property
            && !property.DeclaringSyntaxReferences.Any(reference =>
                reference.GetSyntax() is PropertyDeclarationSyntax declared && declared.Modifiers.Any(word => word.Text == "partial"))
            && property.IsDeclaredIn(compilation)
            && property.ContainingType.TypeKind != TypeKind.Interface
            && property.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() is { } syntax
            && (syntax is ParameterSyntax
                || (syntax is PropertyDeclarationSyntax { AccessorList: { } list }
                    && list.Accessors.All(accessor => accessor is { Body: null, ExpressionBody: null }))));

    /// <summary>The block or expression of a method or an accessor, if it is in this compilation.</summary>
    public static SyntaxNode? BodySyntax(this IMethodSymbol? method, Compilation compilation)
    {
        method = method?.OriginalDefinition;
        method = method?.PartialImplementationPart ?? method;
        if (method is null || !method.IsDeclaredIn(compilation))
        {
            return null;
        }

        return method.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() switch
        {
            ArrowExpressionClauseSyntax arrow => arrow,
            AccessorDeclarationSyntax accessor => accessor.Body ?? (SyntaxNode?)accessor.ExpressionBody,
            BaseMethodDeclarationSyntax declaration => declaration.Body ?? (SyntaxNode?)declaration.ExpressionBody,
            LocalFunctionStatementSyntax local => local.Body ?? (SyntaxNode?)local.ExpressionBody,
            _ => null,
        };
    }

    /// <summary>The method itself, or a property's getter, which an override may inherit.</summary>
    public static IMethodSymbol? Getter(this ISymbol member) =>
        member as IMethodSymbol ?? member.WithOverridden().OfType<IPropertySymbol>().Select(property => property.GetMethod)
            .FirstOrDefault(getter => getter is not null);

    public static IMethodSymbol? Setter(this ISymbol member) =>
        member.WithOverridden().OfType<IPropertySymbol>().Select(property => property.SetMethod)
            .FirstOrDefault(setter => setter is not null);

    public static bool IsBase(this IOperation? receiver) => receiver?.Syntax.IsKind(SyntaxKind.BaseExpression) == true;

    /// <summary>Whether its plain name, inside <paramref name="problem"/>, means this member or an override of it.</summary>
    public static bool IsVisibleIn(this ISymbol member, ProblemClass problem)
    {
        if (member is IParameterSymbol)
        {
            return member.ContainingType.Is(problem.Type) && problem.Type.GetMembers(member.Name).IsEmpty;
        }

        var nearest = problem.Type.WithBases()
            .Select(ancestor => ancestor.GetMembers(member.Name)
                .Where(candidate => problem.Compilation.IsSymbolAccessibleWithin(candidate, problem.Type)).ToList())
            .FirstOrDefault(candidates => candidates.Count > 0);
        return nearest is not null && nearest.Exists(candidate => candidate.Root().Is(member.Root()));
    }

    /// <summary>Whether generated code in <paramref name="problem"/> can name this static member.</summary>
    public static bool IsReachableFrom(this ISymbol member, ProblemClass problem) =>
        problem.Compilation.IsSymbolAccessibleWithin(member is IPropertySymbol ? member.Getter() ?? member : member, problem.Type)
        && !member.ContainingType.WithContainers().Any(type => type.IsFileLocal)
        && (!member.ContainingType.IsGenericType || problem.Type.WithContainers().Any(member.ContainingType.Is));
}
