using DslOpt.Generators.Declarations;
using DslOpt.Recording;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using static DslOpt.Generators.Lowering.Terms;

namespace DslOpt.Generators.Lowering;

// Patterns and deconstruction.
internal sealed partial class Lowerer
{
    /// <param name="pattern">The pattern.</param>
    /// <param name="value">A term that can be read any number of times.</param>
    private string Pattern(IPatternOperation pattern, string value) => pattern switch
    {
        IDiscardPatternOperation => True,
        IConstantPatternOperation constant => IsConstant(value, constant.Value),
        IRelationalPatternOperation relation => Apply(relation.OperatorKind.ToString(), value, Expression(relation.Value)),
        INegatedPatternOperation negated => Not(Pattern(negated.Pattern, value)),
        IBinaryPatternOperation { OperatorKind: BinaryOperatorKind.And } both =>
            And(Pattern(both.LeftPattern, value), Pattern(both.RightPattern, value)),
        IBinaryPatternOperation either => Or(Pattern(either.LeftPattern, value), Pattern(either.RightPattern, value)),
        ITypePatternOperation type => IsType(value, type.InputType, type.MatchedType),
        IDeclarationPatternOperation declaration => Naming(
            declaration.DeclaredSymbol,
            value,
            declaration is { MatchesNull: false, MatchedType: { } type } ? IsType(value, declaration.InputType, type) : True),
        IRecursivePatternOperation parts =>
            Naming(parts.DeclaredSymbol, value, And(IsType(value, parts.InputType, parts.MatchedType), PartsMatch(parts, value))),
        IListPatternOperation list when !list.Patterns.Any(item => item is ISlicePatternOperation) =>
            Naming(list.DeclaredSymbol, value, ItemsMatch(list, value)),
        _ => Unread("it uses a slice pattern", escapes: false),
    };

    private string Naming(ISymbol? variable, string value, string test) =>
        variable is ILocalSymbol ? Let([Declare(variable, IsNullable(variable) ? value : Term(TermKind.Present, value))], test) : test;

    private static bool IsNullable(ISymbol variable) =>
        variable is ILocalSymbol { Type: var type } && (type.IsReferenceType || !WithoutNullable(type).Is(type));

    private string IsConstant(string value, IOperation constant) => Expression(constant) switch
    {
        Null => IsNull(value),
        var nan when constant.ConstantValue.Value is double.NaN or float.NaN => Term(TermKind.AreEqual, value, nan),
        var other => Apply(nameof(BinaryOperatorKind.Equals), value, other),
    };

    private string IsType(string value, ITypeSymbol? known, ITypeSymbol wanted)
    {
        var conversion = known is null ? default : compilation.ClassifyCommonConversion(WithoutNullable(known)!, wanted);
        if (conversion.IsIdentity || conversion is { IsImplicit: true, IsReference: true })
        {
            return Not(IsNull(value));
        }

        if (!shapes.IsOwn(wanted) || wanted is INamedTypeSymbol { IsGenericType: true })
        {
            return UnreadWith($"it tests for the type {wanted.Name}", escapes: false, [value]);
        }

        shapes.AddSubtypesOf(known);
        shapes.AddSubtypesOf(wanted);
        return Term(TermKind.IsType, Word(shapes.NumberOf((INamedTypeSymbol)wanted)), value);
    }

    private string PartsMatch(IRecursivePatternOperation pattern, string value)
    {
        var before = new List<string>();
        var positions = pattern.DeconstructionSubpatterns;
        var parts = positions.IsEmpty ? [] : PartsOf(value, pattern.MatchedType, positions.Length, before);
        var tests = positions.Select((inner, i) => Matching(inner, parts[i].Term))
            .Concat(pattern.PropertySubpatterns.Select(inner => inner.Member is IMemberReferenceOperation reference
                ? Matching(inner.Pattern, Member(reference.Member, value, [], isVirtual: true).Read())
                : NotRead(inner)));
        return Let(before, tests.Aggregate(True, And));
    }

    private string ItemsMatch(IListPatternOperation list, string value)
    {
        var hasLength = And(Not(IsNull(value)), Apply(nameof(BinaryOperatorKind.Equals), LengthOf(value), Int(list.Patterns.Length)));
        return list.Patterns.Select((inner, i) => Matching(inner, Term(TermKind.Element, value, Int(i)))).Aggregate(hasLength, And);
    }

    private string Matching(IPatternOperation pattern, string value)
    {
        var before = new List<string>();
        var kept = Keep(value, before);
        return Let(before, Pattern(pattern, kept));
    }

    /// <summary>The parts of a tuple, a record or anything else with a Deconstruct.</summary>
    private List<(string Term, ITypeSymbol? Type)> PartsOf(string value, ITypeSymbol? type, int count, List<string> before)
    {
        if (type is INamedTypeSymbol named && (named.IsTupleType || KnownLibraries.BundleOf(named)?.Kind == "Tuple"))
        {
            var types = named.IsTupleType ? [.. named.TupleElements.Select(item => item.Type)] : named.TypeArguments;
            return [.. Enumerable.Range(0, count).Select(i => (Item(i, value), (ITypeSymbol?)types[i]))];
        }

        var members = (type as INamedTypeSymbol)?.WithBases().SelectMany(ancestor => ancestor.GetMembers()).ToList() ?? [];
        var method = members.OfType<IMethodSymbol>()
            .FirstOrDefault(member => member.Name == "Deconstruct" && member.Parameters.Length == count);
        if (method is null)
        {
            return [.. Enumerable.Repeat((Unread($"it deconstructs a {type?.Name}", escapes: true), (ITypeSymbol?)null), count)];
        }

        if (method.IsImplicitlyDeclared || (type!.IsRecord && !shapes.IsOwn(type)))
        {
            var properties = method.Parameters.Select(parameter => members.Find(member => member.Name == parameter.Name));
            return [.. properties.Select(property => property is IPropertySymbol or IFieldSymbol
                ? (Member(property, value, [], isVirtual: true).Read(), property.ValueType())
                : (Unread($"it deconstructs a {type?.Name}", escapes: true), null))];
        }

        var parts = method.Parameters.Select(parameter => (Term: Keep(Unset, before), Type: (ITypeSymbol?)parameter.Type)).ToList();
        before.Add(Call(method, value, parts.ConvertAll(part => Term(TermKind.Address, part.Term)), isVirtual: true));
        return parts;
    }

    /// <summary>As in C#: the targets are found first, then the value is computed, then the parts are assigned.</summary>
    private string Deconstruct(IOperation targets, string value, ITypeSymbol? type)
    {
        var steps = new List<string>();
        var assign = Assigner(targets, steps);
        var kept = Keep(value, steps);
        assign(kept, type);
        return Let(steps, kept);
    }

    private Action<string, ITypeSymbol?> Assigner(IOperation target, List<string> steps)
    {
        switch (target)
        {
            case IDeclarationExpressionOperation declaration:
                return Assigner(declaration.Expression, steps);
            case ITupleOperation tuple:
                var inner = tuple.Elements.Select(element => Assigner(element, steps)).ToList();
                return (value, type) =>
                {
                    var parts = PartsOf(value, type, inner.Count, steps);
                    for (var i = 0; i < inner.Count; i++)
                    {
                        inner[i](Keep(parts[i].Term, steps), parts[i].Type);
                    }
                };
            case ILocalReferenceOperation { IsDeclaration: true } local:
                return (value, type) => steps.Add(Declare(local.Local, Convert(value, type, local.Type)));
            default:
                var place = TargetOf(target, steps);
                return (value, type) => steps.Add(place.Write(Convert(value, type, target.Type)));
        }
    }
}
