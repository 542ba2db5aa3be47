using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Intervals;

/// <summary>
/// What parameters and tables hold unless the caller says otherwise: an initialiser, if no code of the class may replace it.
/// </summary>
internal sealed class Defaults(ProblemClass problem, ClassFormulas formulas, Bodies bodies)
{
    private readonly Dictionary<ISymbol, HashSet<string>> changedNames = new(SymbolEqualityComparer.Default);

    /// <summary>Whether a caller can give it another value, so that a proof must say that it used this one.</summary>
    public static bool IsReplaceable(ISymbol member) => member switch
    {
        IParameterSymbol => true,
        IFieldSymbol field => field.DeclaredAccessibility != Accessibility.Private && (!field.IsReadOnly || field.Type is IArrayTypeSymbol),
        _ =>
            member.Setter() is { DeclaredAccessibility: not Accessibility.Private }
                || (member.ValueType() is IArrayTypeSymbol && member.DeclaredAccessibility != Accessibility.Private),
    };

    /// <summary>Of a variable's array only the length is taken.</summary>
    public bool IsVariable(ISymbol member) => problem.Variables.Exists(variable => variable.Symbol.Is(member));

    /// <summary>The value, or each element of the array. Null if it is not known.</summary>
    public List<Node>? Of(ISymbol member)
    {
        var syntax = member.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax(bodies.CancellationToken);
        if (syntax is null || !member.IsDeclaredIn(problem.Compilation)
            || member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true } || MayChange(member))
        {
            return null;
        }

        var initializer = syntax switch
        {
            PropertyDeclarationSyntax property => property.Initializer,
            VariableDeclaratorSyntax field => field.Initializer,

            // A derived class may pass its own argument.
            ParameterSyntax parameter
                when member.ContainingType.Is(problem.Type)
                    && problem.Type.InstanceConstructors.Count(constructor => !constructor.IsImplicitlyDeclared) == 1 => parameter.Default,
            _ => null,
        };
        var value = initializer is null
            ? null
            : (bodies.ModelOf(initializer).GetOperation(initializer, bodies.CancellationToken) as ISymbolInitializerOperation)?.Value;
        var nodes = value is null ? null : formulas.ReadExpression(value);
        return nodes is not null && Node.Reach(nodes).TrueForAll(node => node.Op != Op.Parameter || IsSetBefore(node.Symbol!, member))
            ? nodes
            : null;
    }

    /// <summary>A static initialiser that runs before another sees 0 in its place.</summary>
    private static bool IsSetBefore(ISymbol used, ISymbol user) => !user.IsStatic || !used.ContainingType.Is(user.ContainingType)
        || (used.Locations[0].SourceTree == user.Locations[0].SourceTree
            && used.Locations[0].SourceSpan.Start < user.Locations[0].SourceSpan.Start);

    /// <summary>Goes by names, which errs on the safe side and binds nothing.</summary>
    private static bool IsChanged(IdentifierNameSyntax name, bool isArray)
    {
        SyntaxNode use = name.Parent is MemberAccessExpressionSyntax access && access.Name == name ? access : name;
        if (isArray && use.Parent is not ElementAccessExpressionSyntax)
        {
            return use.Parent is not (ForEachStatementSyntax or MemberAccessExpressionSyntax
            {
                Name.Identifier.Text: "Length" or "Sum"
                or "Select" or "Min" or "Max" or "Average" or "All" or "Any" or "Count"
            });
        }

        for (use = isArray ? use.Parent! : use; use.Parent is ParenthesizedExpressionSyntax;)
        {
            use = use.Parent;
        }

        return use.Parent switch
        {
            AssignmentExpressionSyntax assignment => assignment.Left == use,
            ArgumentSyntax argument => argument.Parent is TupleExpressionSyntax || !argument.RefKindKeyword.IsKind(SyntaxKind.None),
            var parent => parent?.Kind() is SyntaxKind.RefExpression or SyntaxKind.PreIncrementExpression
                or SyntaxKind.PreDecrementExpression
                or SyntaxKind.PostIncrementExpression or SyntaxKind.PostDecrementExpression,
        };
    }

    private bool MayChange(ISymbol member) => problem.Type.WithBases().Append(member.ContainingType)
        .Any(type => ChangedIn(type.OriginalDefinition)
            .Contains(member.ValueType() is IArrayTypeSymbol && !IsVariable(member) ? member.Name + "[]" : member.Name));

    private HashSet<string> ChangedIn(INamedTypeSymbol type)
    {
        if (!changedNames.TryGetValue(type, out var names))
        {
            changedNames[type] = names = [];
            foreach (var name in type.HandWrittenParts(bodies.CancellationToken).SelectMany(part => part.DescendantNodes())
                .OfType<IdentifierNameSyntax>())
            {
                if (IsChanged(name, isArray: false))
                {
                    names.Add(name.Identifier.ValueText);
                }

                if (IsChanged(name, isArray: true))
                {
                    names.Add(name.Identifier.ValueText + "[]");
                }
            }
        }

        return names;
    }
}
