using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>The forms that take a value apart: loops, patterns and deconstruction.</summary>
internal sealed partial class EffectWalker
{
    private void Iterate(IForEachLoopOperation loop)
    {
        var collection = frame[loop.Collection];
        NoteItemsRead(collection);
        if (loop.LoopControlVariable is IVariableDeclaratorOperation { Symbol: var item })
        {
            heap.Add(frame[item], Enumerate(collection, item.Type, loop));
            NoteChange(item.RefKind == RefKind.Ref ? collection : Things.None, null, null);
            return;
        }

        var type = loop.LoopControlVariable.Type;
        var sequence = loop.Collection is IConversionOperation { Operand.Type: { } source } ? source : loop.Collection.Type;
        var element = sequence?.AllInterfaces.Prepend(sequence as INamedTypeSymbol)
            .FirstOrDefault(face => face?.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T);
        type = element?.TypeArguments[0] ?? sequence.Arguments().FirstOrDefault() ?? type;
        Deconstruct(loop.LoopControlVariable, Enumerate(collection, type, loop), null, type);
    }

    /// <summary>The items of collections, the project's own included.</summary>
    private Things Enumerate(Things collections, ITypeSymbol? type, object site)
    {
        var items = heap.Items(new(collections.Where(thing => heap.IsOpenToLibraries(thing.Type))), type);
        var enumerators = RunOnRequest(collections, "GetEnumerator", site);
        if (enumerators.Count > 0)
        {
            RunOnRequest(enumerators, "MoveNext", site);
            items.UnionWith(RunOnRequest(enumerators, "get_Current", site));
            items.UnionWith(heap.Items(enumerators, type));
        }

        return items;
    }

    private void Deconstruct(IOperation target, Things values, IOperation? source, ITypeSymbol? type = null)
    {
        target = target is IDeclarationExpressionOperation declaration ? declaration.Expression : target;
        while (source is IConversionOperation { OperatorMethod: null } conversion)
        {
            source = conversion.Operand;
        }

        if (target is not ITupleOperation tuple)
        {
            Assign(target, values);
            return;
        }

        for (var i = 0; i < tuple.Elements.Length; i++)
        {
            var literal = source is ITupleOperation written && written.Elements.Length == tuple.Elements.Length
                ? written.Elements[i]
                : null;
            var (part, partType) = PartOf(values, type ?? source?.Type, i, tuple.Elements.Length, tuple);
            Deconstruct(tuple.Elements[i], literal is null ? part : frame[literal], literal, partType);
        }
    }

    /// <summary>One of the values that deconstructing gives.</summary>
    private (Things Values, ITypeSymbol? Type) PartOf(Things wholes, ITypeSymbol? type, int position, int count, IOperation site)
    {
        var named = type as INamedTypeSymbol;
        var method = named?.WithBases().SelectMany(ancestor => ancestor.GetMembers("Deconstruct")).OfType<IMethodSymbol>()
            .FirstOrDefault(candidate => candidate.Parameters.Length == count);
        if (method is null || !method.IsDeclaredIn(Compilation))
        {
            var element = named is { IsTupleType: true } && named.TupleElements.Length == count ? named.TupleElements[position].Type : null;
            element ??= method?.Parameters[position].Type;
            return (heap.Items(wholes, element), element);
        }

        var parameter = method.Parameters[position];
        if (!method.IsImplicitlyDeclared)
        {
            return (Enter(method, site, wholes, [])[parameter], parameter.Type);
        }

        var member = named!.WithBases().SelectMany(ancestor => ancestor.GetMembers(parameter.Name)).First();
        return (Get(wholes, member), parameter.Type);
    }

    private Things Match(IPatternOperation pattern)
    {
        var declared = pattern switch
        {
            IDeclarationPatternOperation declaration => declaration.DeclaredSymbol,
            IRecursivePatternOperation recursive => recursive.DeclaredSymbol,
            IListPatternOperation list => list.DeclaredSymbol,
            _ => null,
        };
        if (declared is not null || pattern.Parent is IRecursivePatternOperation or IListPatternOperation)
        {
            var input = InputOf(pattern);
            heap.Add(declared is null ? [.. input] : frame[declared], input);
        }

        return Things.None;
    }

    private Things InputOf(IOperation? pattern)
    {
        switch (pattern?.Parent)
        {
            case IIsPatternOperation test:
                return frame[test.Value];
            case ISwitchExpressionArmOperation { Parent: ISwitchExpressionOperation choice }:
                return frame[choice.Value];
            case IPatternCaseClauseOperation { Parent.Parent: ISwitchOperation choice }:
                return frame[choice.Value];
            case IPropertySubpatternOperation member:
                return frame[member.Member];
            case IRecursivePatternOperation whole:
                var parts = whole.DeconstructionSubpatterns;
                return PartOf(InputOf(whole), whole.MatchedType, parts.IndexOf((IPatternOperation)pattern), parts.Length, whole).Values;
            case IListPatternOperation list when pattern is not ISlicePatternOperation:
                var items = heap.Items(InputOf(list), ((IPatternOperation)pattern).InputType);
                return list.IndexerSymbol is { } indexer && indexer.IsDeclaredIn(Compilation) ? Get(InputOf(list), indexer) : items;
            case IPatternOperation outer:
                return InputOf(outer);
            default:
                return Things.None;
        }
    }
}
