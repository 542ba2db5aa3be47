using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>What is noted of reads and writes, and what follows from the notes.</summary>
internal sealed partial class EffectWalker
{
    private readonly HashSet<Write> writes = [];

    /// <summary>For each number or array that is read, the lock statements that it is read in, and null if outside any.</summary>
    private readonly Dictionary<object, HashSet<IOperation?>> readUnder = [];

    private readonly HashSet<ISymbol> staticsInModel = new(SymbolEqualityComparer.Default);

    /// <summary>The field in which a thing was found.</summary>
    private readonly Dictionary<Thing, ISymbol> holders = [];

    private bool isAtomic;
    private bool isCounting;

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
        if (type is { IsValueType: true })
        {
            NoteRead(Heap.StoreOf(member), reference);
        }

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
        if (reference is not null && !(isByReference && IsAtomic(reference.Parent!.Parent)))
        {
            (readUnder.TryGetValue(place, out var locks) ? locks : readUnder[place] = []).Add(setting.Lock);
        }
    }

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

            if ((isGuarded || target.IsStatic) && write.IsSure && TallyOf(write) is { } tally)
            {
                effects.Tallies.Add(tally);
            }

            if (!isGuarded && !target.IsStatic)
            {
                effects.Changes.Add(write.Change);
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

    /// <summary>A lock does not help if another thread can write between it and the read.</summary>
    private bool IsGuarded(Write write)
    {
        if (write.IsAtomic || write.Setting.Lock is not { } held)
        {
            return write.IsAtomic;
        }

        var target = write.Change.Target;
        var reads = readUnder.TryGetValue((object?)write.Member ?? target, out var locks) ? locks : [];
        var isWorkingState = !write.IsCounting && !target.IsStatic;
        return !reads.Contains(null) && !(isWorkingState && reads.Any(other => other != held));
    }

    /// <param name="IsAtomic">By <c>Interlocked</c>, or to a thread-safe collection.</param>
    /// <param name="IsCounting">It adds to what is there.</param>
    private sealed record Write(
        Change Change, ISymbol? Member, Setting Setting, bool IsAtomic, bool IsCounting, bool IsSure, bool IsInUsersCode);
}
