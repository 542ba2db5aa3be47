using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>What is noted of reads and writes, and what follows from the notes.</summary>
internal sealed partial class EffectWalker
{
    private readonly HashSet<Write> writes = [];

    /// <summary>
    /// For each field, array or collection that is read, the lock statements that it is read in, and null if outside any.
    /// </summary>
    private readonly Dictionary<object, HashSet<IOperation?>> readUnder = [];

    private readonly HashSet<ISymbol> staticsInModel = new(SymbolEqualityComparer.Default);

    /// <summary>The field in which a thing was found.</summary>
    private readonly Dictionary<Thing, ISymbol> holders = [];

    /// <summary>The collections that items are taken out of for use.</summary>
    private readonly Things takenFrom = [];

    private bool isAtomic;
    private bool isCounting;

    private Timeline Timeline => field ??= new(problem, bodies, effects);

    private bool IsInUsersCode => frame.Bodies.Count > 0;

    private bool IsOwn(ISymbol member) => member.ContainingType is { } type && type.SpecialType != SpecialType.System_Object
        && (problem.Type.Extends(type) || (type.Extends(problem.Type) && Attributes.Find(type, Attributes.Problem) is null));

    private Things ReadField(Things owners, ISymbol member, ITypeSymbol? type, IOperation? reference = null)
    {
        var definition = member.OriginalDefinition;
        NoteLibrary(member);
        if (member.IsStatic && !member.IsDeclaredIn(Compilation))
        {
            return type.IsTracked() ? [heap.New(definition, type)] : Things.None;
        }

        NoteUse(owners, definition);
        NoteRead(Heap.StoreOf(member), reference);
        if (reference is not null && owners.FirstOrDefault(owner => owner.IsStatic) is { Root: { } root } && IsVariable(member))
        {
            effects.ReadsOfOriginal[reference] = root;
        }

        if (!type.IsTracked())
        {
            return Things.None;
        }

        if (!member.IsStatic)
        {
            var found = heap.Load(owners, member, type);
            foreach (var thing in found.Where(thing => thing.Path?.LastOrDefault() == Heap.StoreOf(member).Name))
            {
                holders[thing] = Heap.StoreOf(member);
            }

            RunQueries(member, type, found);
            return found;
        }

        Things values = IsThreadStatic(member) ? [.. heap.Stored(member)] : [heap.Static(definition, type), .. heap.Stored(member)];
        RunQueries(member, type, values);
        return values;
    }

    private bool IsVariable(ISymbol member) => IsOwn(member) && Attributes.IsSetByRuntime(Heap.StoreOf(member));

    private static bool IsThreadStatic(ISymbol member) =>
        member.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "ThreadStaticAttribute");

    private void WriteField(Things owners, ISymbol member, Things values)
    {
        var definition = member.OriginalDefinition;
        if (member.IsStatic && !member.IsDeclaredIn(Compilation))
        {
            return;
        }

        NoteUse(owners, definition);
        if (member.IsStatic)
        {
            heap.Add(heap.Stored(member), values);
            NoteWritten(definition, IsInUsersCode);
            effects.Tallies.Add(definition);
            NoteChange(IsThreadStatic(member) ? Things.None : [heap.Static(definition, null)], null, member);
            return;
        }

        heap.Store(owners, member, values);
        if (IsOwn(member) && owners.Any(owner => !owner.IsNew))
        {
            NoteWritten(definition, IsInUsersCode);
        }

        if (owners.Contains(heap.Self) && values.Any(value => value.IsNew))
        {
            effects.Renewed.Add(definition);
        }

        // A write to a struct's field is a write to wherever the struct lies, which the caller knows.
        if (!member.ContainingType.IsValueType)
        {
            NoteChange(new(heap.Those(owners, member.ContainingType).Where(owner => owner != heap.Self)), member.ContainingType, member);
        }
    }

    private void NoteWritten(ISymbol member, bool isInUsersCode)
    {
        effects.Written.Add(member);
        if (isInUsersCode)
        {
            effects.Changed.Add(member);
        }
    }

    private void NoteUse(Things owners, ISymbol member)
    {
        if (member.IsStatic && !setting.OnlyReports)
        {
            staticsInModel.Add(member);
        }

        var isOfInstance = IsOwn(member) && owners.Any(owner => owner == heap.Self || !(owner.IsNew || owner.IsReportedTo));
        if ((member.IsStatic && !setting.OnlyReports) || isOfInstance)
        {
            heap.HasGrown |= effects.Used.Add(member) && member.ValueType()?.TypeKind == TypeKind.Delegate;
        }
    }

    private void NoteRead(object place, IOperation? reference)
    {
        var isByReference = reference?.Parent is IArgumentOperation { Parameter.RefKind: not RefKind.None };
        if (reference is not null && !(isByReference && IsAtomic(reference.Parent!.Parent) && !IsAtomicRead(reference.Parent.Parent)))
        {
            NoteRead(place);
        }
    }

    private void NoteRead(object place) => (readUnder.TryGetValue(place, out var locks) ? locks : readUnder[place] = []).Add(setting.Lock);

    /// <summary>What a callback reads only to report it does not reach the results.</summary>
    private void NoteItemsRead(IEnumerable<Thing> things)
    {
        foreach (var collection in things.Where(thing => !thing.IsNew && !setting.OnlyReports && CollectionUse.IsCollection(thing.Type)))
        {
            NoteRead(PlaceOf(collection));
        }
    }

    /// <summary>A collection is known by where it lies, whichever of its interfaces it is used through.</summary>
    private static (ISymbol? Root, string Path) PlaceOf(Thing thing) => (thing.Root, string.Join("/", thing.Path!));

    /// <summary>
    /// An exchange leaves one evaluation's value for another to find. The other atomic calls count, fill in once, or read.
    /// </summary>
    private void NoteAtomicity(IOperation? call)
    {
        isAtomic = IsAtomic(call);
        isCounting = isAtomic && call is not IInvocationOperation { TargetMethod.Name: "Exchange" or "Write" };
    }

    private static bool IsAtomicRead(IOperation? call) => call is IInvocationOperation { TargetMethod.Name: "Read" };

    private static bool IsAtomic(IOperation? call) =>
        call is IInvocationOperation { TargetMethod.ContainingType.Name: "Interlocked" or "Volatile" };

    /// <param name="targets">The objects that change.</param>
    /// <param name="type">What the write takes them for.</param>
    /// <param name="member">The field that is assigned, if one is.</param>
    /// <param name="isSure">False if it is only not known that a library leaves them alone.</param>
    private void NoteChange(Things targets, ITypeSymbol? type, ISymbol? member, bool isSure = true)
    {
        foreach (var target in Heap.WithViewed(targets).Where(target => !target.IsNew))
        {
            var known = targets.Contains(target) && type is { TypeKind: TypeKind.Class or TypeKind.Array } ? type : target.Type;
            var name = known switch
            {
                IArrayTypeSymbol => nameof(Array),
                { TypeKind: TypeKind.Class } when !known.IsUnknown() => known.MetadataName,
                _ => "",
            };
            writes.Add(
                new(new(target, name), member is null ? null : Heap.StoreOf(member), setting, isAtomic, isCounting, isSure, IsInUsersCode));
        }
    }

    private void Conclude()
    {
        if (effects.MayRunAnything)
        {
            effects.Changes.Add(new(heap.Step(heap.Self, Steps.Anything, null), ""));
        }

        foreach (var write in writes)
        {
            var target = write.Change.Target;
            var isGuarded = IsGuarded(write);
            if (target.Root is { } root && !target.IsReportedTo)
            {
                NoteWritten(root, write.IsInUsersCode);
            }

            // Journals store an object's digest, which leaves out the members that are written under a guard.
            var isGuardedInside = (write.IsAtomic || (write.Setting.Lock is not null && CollectionUse.IsCollection(target.Type)))
                && TallyOf(write) is { } member && !IsOwn(member);
            if ((isGuarded || isGuardedInside || target.IsStatic) && write.IsSure && TallyOf(write) is { } tally)
            {
                effects.Tallies.Add(tally);
            }

            if (!isGuarded && !target.IsStatic)
            {
                effects.Changes.Add(write.Change);
                effects.SurelyChanged.UnionWith(write is { IsSure: true, IsInUsersCode: true } && target.Root is { } changed
                    ? [Heap.StoreOf(changed)]
                    : []);
            }
            else if (!isGuarded && !target.IsReportedTo && staticsInModel.Contains(target.Root!))
            {
                effects.Races.Add($"an evaluation {(write.IsSure ? "writes" : "may write")} to the static '{target.Root!.Name}'");
            }
        }
    }

    /// <summary>The field that is assigned, or else the one that holds the collection.</summary>
    private ISymbol? TallyOf(Write write)
    {
        for (var thing = write.Change.Target; write.Member is null && thing is not null; thing = thing.Parent)
        {
            if (holders.TryGetValue(thing, out var holder) || (holder = thing.Parent is null ? thing.Root : null) is not null)
            {
                return holder;
            }
        }

        return write.Member;
    }

    /// <summary>Neither a lock nor an atomic call helps if another thread can write between it and the read.</summary>
    private bool IsGuarded(Write write)
    {
        var held = write.Setting.Lock;
        var isWorkingState = !write.IsCounting && !IsPool(write);
        var target = write.Change.Target;
        var place = write.Member ?? (CollectionUse.IsCollection(target.Type) ? PlaceOf(target) : (object)target);
        var reads = readUnder.TryGetValue(place, out var locks) ? locks : [];
        if (write.IsAtomic && (!isWorkingState || held is null))
        {
            return !isWorkingState || reads.Count == 0;
        }

        // An object that is made once, under a lock, may be read outside it.
        var isReference = write.Member?.ValueType() is { IsValueType: false };
        return held is not null && (isReference || !(reads.Contains(null) || (isWorkingState && reads.Any(other => other != held))));
    }

    /// <summary>An evaluation takes from a pool before it puts back. Into scratch space it puts first.</summary>
    private bool IsPool(Write write) => write.Member is null && takenFrom.Contains(write.Change.Target) && TallyOf(write) is { } holder
        && Timeline.Uses.Find(use => use.Member.Is(holder))?.Site.Parent is var first
        && (first is not IInvocationOperation || CollectionUse.Takes(first));

    /// <param name="IsAtomic">By <c>Interlocked</c>, or to a thread-safe collection.</param>
    /// <param name="IsCounting">It adds to what is there or keeps a cache, so that it does not matter which evaluation does it.</param>
    private sealed record Write(
        Change Change, ISymbol? Member, Setting Setting, bool IsAtomic, bool IsCounting, bool IsSure, bool IsInUsersCode);
}
