using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.State;

/// <summary>
/// Which things may be found in which. Sets only grow, so walking the code until none does gives every possibility. Two paths
/// may end at one object, so what is stored in an old object may be found in any other.
/// </summary>
internal sealed class Heap(ProblemClass problem)
{
    /// <summary>Longer paths, and those that meet a type twice, are summed up by <see cref="Steps.Anything"/>.</summary>
    private const int LongestPath = 8;

    private readonly Dictionary<(ISymbol? Root, string Path, bool IsReportedTo), List<Thing>> old = [];
    private readonly Dictionary<object, List<Thing>> made = [];
    private readonly Dictionary<ISymbol, Things> storedInOld = new(SymbolEqualityComparer.Default);
    private readonly Things itemsStoredInOld = [];

    /// <summary>The old ones among those, by the member that they lie under.</summary>
    private readonly Dictionary<ISymbol, Things> storedByRoot = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<Thing, Thing> standsFor = [];

    public Thing Self { get; } = new(problem.Type) { Path = [] };

    public bool HasGrown { get; set; }

    /// <summary>How many things were looked at. One call into a library can look at each many times.</summary>
    public long Work { get; private set; }

    public static Things Slot(Dictionary<ISymbol, Things> slots, ISymbol key) =>
        slots.TryGetValue(key, out var things) ? things : slots[key] = [];

    /// <summary>One symbol for a property and its backing field, and for all their generic instances.</summary>
    public static ISymbol StoreOf(ISymbol member) => ((member as IFieldSymbol)?.AssociatedSymbol ?? member).OriginalDefinition;

    public void Add(Things target, IEnumerable<Thing> things)
    {
        var before = target.Count;
        var added = things as Things ?? [.. things];
        Work += added.Count;
        target.UnionWith(added);
        HasGrown |= target.Count > before;
    }

    public Things Those(IEnumerable<Thing> things, ITypeSymbol? type) => new(things.Where(thing =>
    {
        Work++;
        return thing.MayBe(type, problem.Compilation);
    }));

    /// <summary>What the expression <paramref name="site"/> makes.</summary>
    public Thing New(object site, ITypeSymbol? type, bool isExact = false)
    {
        var known = made.TryGetValue(site, out var list) ? list : made[site] = [];
        return known.Find(thing => thing.Type.Is(type)) ?? Added(known, new(type) { IsExact = isExact });
    }

    public Thing Static(ISymbol member, ITypeSymbol? type) => Old(null, member, [member.Name], type, isReportedTo: false);

    /// <summary>The old things one step from an old thing.</summary>
    public Thing Step(Thing from, string step, ITypeSymbol? type, ISymbol? member = null, bool isReportedTo = false) =>
        Old(from, from.Root ?? member, PathFrom(from, step, type), type, from.IsReportedTo || isReportedTo);

    public Thing Retagged(Thing thing, bool isReportedTo) => Old(thing.Parent, thing.Root, thing.Path!, thing.Type, isReportedTo);

    /// <summary>Generic code loses the types of what it handles, and the expression that takes the result knows them again.</summary>
    public Things Narrowed(Things things, ITypeSymbol? type)
    {
        bool IsVague(Thing thing) => !thing.IsNew && thing.Type.IsUnknown();
        return type.IsUnknown() || !things.Any(IsVague)
            ? things
            : new(things.Select(thing => IsVague(thing) ? Old(thing.Parent, thing.Root, thing.Path!, type, thing.IsReportedTo) : thing));
    }

    public Things Stored(ISymbol member) => Slot(storedInOld, StoreOf(member));

    public Things Load(Things owners, ISymbol member, ITypeSymbol? type)
    {
        var store = StoreOf(member);
        var found = new Things();
        foreach (var owner in With(owners, thing => thing.Copied))
        {
            if (!owner.IsNew)
            {
                found.Add(Step(owner, store.Name, type, member.OriginalDefinition));
            }

            found.UnionWith(owner.IsNew ? Slot(owner.Fields, store) : Stored(store));
        }

        // A struct can exist without any expression having made it.
        found.UnionWith(member.ContainingType.IsValueType ? Stored(store) : Things.None);
        return found;
    }

    public void Store(Things owners, ISymbol member, Things values)
    {
        if (owners.Count == 0 && member.ContainingType.IsValueType)
        {
            Add(Stored(member), values);
        }

        foreach (var owner in owners)
        {
            Add(owner.IsNew ? Slot(owner.Fields, StoreOf(member)) : Stored(member), values);
        }
    }

    /// <summary>The values of a type that arrays, collections, tuples or objects of a library may hold.</summary>
    public Things Items(Things containers, ITypeSymbol? type)
    {
        var found = new Things();
        if (type is not null && !type.IsTracked())
        {
            return found;
        }

        // A pair is no object of its own: its parts count as items of the container.
        var isPair = type is { IsValueType: true } && type.IsFramework();
        foreach (var container in With(containers, thing => thing.Copied.Concat(thing.Viewed)))
        {
            found.UnionWith(Those(container.IsNew ? container.Items : itemsStoredInOld, type));
            if (isPair || (container.IsNew && type?.Name == "IGrouping"))
            {
                found.Add(StandIn(container, type!));
            }
            else if (!container.IsNew && MayHoldObjects(container.Type))
            {
                found.Add(Step(container, Steps.Items, type));
            }
        }

        return found;
    }

    public void StoreItems(Things containers, Things values)
    {
        var holders = values.Count == 0 ? Things.None : WithViewed(containers);
        foreach (var holder in holders.Where(holder => holder.IsNew))
        {
            Add(holder.Items, values);
        }

        if (holders.Any(holder => !holder.IsNew))
        {
            Add(itemsStoredInOld, values);
            foreach (var value in values.Where(value => value.Root is not null))
            {
                Slot(storedByRoot, value.Root!).Add(value);
            }
        }
    }

    /// <summary>The things, and all that a library could find inside them.</summary>
    public Things WithContents(Things things)
    {
        // Each container is opened once, since the results of a chain of calls are all views of the same few.
        var opened = new Things();
        IEnumerable<Thing> Unopened(Thing thing) => thing.Copied.Concat(thing.Viewed).Where(opened.Add);
        return With(things, thing => IsOpenToLibraries(thing.Type) && opened.Add(thing) ? With([thing], Unopened).SelectMany(Inside) : []);
    }

    public static Things WithViewed(Things things) => With(things, thing => thing.Viewed);

    /// <summary>A class of the project shows a library nothing but what it inherits from one.</summary>
    public bool IsOpenToLibraries(ITypeSymbol? type) =>
        type is not INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct, IsAnonymousType: false } named
        || type.IsUnknown()
        || named.WithBases().Any(ancestor => !ancestor.IsDeclaredIn(problem.Compilation) && ancestor.Name != "ValueType");

    /// <summary>The container itself, taken for one of its pairs or groups.</summary>
    private Thing StandIn(Thing container, ITypeSymbol type)
    {
        if (!container.IsNew)
        {
            return Old(container.Parent, container.Root, container.Path!, type, container.IsReportedTo);
        }

        var whole = standsFor.TryGetValue(container, out var first) ? first : container;
        var standIn = New(whole, type);
        standsFor[standIn] = whole;
        Add(standIn.Copied, [whole]);
        return standIn;
    }

    /// <summary>Of what was stored in old objects, one holds only that which lies under its own member.</summary>
    private IEnumerable<Thing> Inside(Thing container)
    {
        var stored = container.IsNew ? container.Items : container.Root is { } root ? Slot(storedByRoot, root) : itemsStoredInOld;
        Work += stored.Count;
        return !container.IsNew && MayHoldObjects(container.Type) ? stored.Append(Step(container, Steps.Items, null)) : stored;
    }

    private static bool MayHoldObjects(ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => array.ElementType.IsTracked(),
        INamedTypeSymbol { IsGenericType: true, Name: not "Lazy" } named when named.IsFramework() =>
            named.Name.EndsWith("Enumerable", StringComparison.Ordinal) || named.Arguments().Exists(TypeFacts.IsTracked),
        _ => true,
    };

    private static Things With(Things things, Func<Thing, IEnumerable<Thing>> next)
    {
        var all = new Things(things);
        var pending = new Stack<Thing>(things);
        while (pending.Count > 0)
        {
            foreach (var found in next(pending.Pop()).ToList().Where(all.Add))
            {
                pending.Push(found);
            }
        }

        return all;
    }

    private static Thing Added(List<Thing> known, Thing thing)
    {
        known.Add(thing);
        return thing;
    }

    private static string[] PathFrom(Thing from, string step, ITypeSymbol? type)
    {
        var path = from.Path!;
        var summary = Array.IndexOf(path, Steps.Anything);
        string[] Below(int length) => [.. path.Take(length), Steps.Anything];
        if (step == Steps.Items)
        {
            // What a library finds inside may be handed to it again, under each type that it returns.
            var isVague = type is null || from.Type.IsUnknown();
            var isEndless = (isVague && path.LastOrDefault() is Steps.Items or Steps.Anything) || path.Length > LongestPath;
            return isEndless ? Below(summary < 0 ? path.Length : summary) : [.. path, step];
        }

        if (summary >= 0)
        {
            return [.. Below(summary), step];
        }

        for (var earlier = from; earlier?.Root is not null; earlier = earlier.Parent)
        {
            if (path.Length >= LongestPath || (earlier.Type.Is(type) && earlier.Path!.Last() != Steps.Captured))
            {
                return [.. Below(path.Length >= LongestPath ? 1 : earlier.Path!.Length), step];
            }
        }

        return [.. path, step];
    }

    private Thing Old(Thing? parent, ISymbol? root, string[] path, ITypeSymbol? type, bool isReportedTo)
    {
        type = type is ITypeParameterSymbol ? null : type;
        var key = (root, string.Join("/", path), isReportedTo);
        var known = old.TryGetValue(key, out var list) ? list : old[key] = [];
        return known.Find(thing => thing.Type.Is(type))
            ?? Added(known, new(type) { Path = path, Root = root, Parent = parent, IsReportedTo = isReportedTo });
    }
}
