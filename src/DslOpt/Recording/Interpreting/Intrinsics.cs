using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using DslOpt.CompilerServices;

namespace DslOpt.Recording;

/// <summary>
/// The methods that have no IL, or whose IL works on raw memory. Each gives the true answer or refuses. This part has those of objects,
/// types and threads.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Trimming.OnlyWhatRuns)]
internal static class Intrinsics
{
    /// <summary>No thread has this number, so a query that was made before solving is never taken for one that is free to use.</summary>
    private const int NoThread = -1;

    private static readonly Intrinsic Nothing = (_, _) => Value.Void;

    public static Intrinsic? For(Callee callee)
    {
        var type = callee.Owner.Type;
        if (type.IsSubclassOf(typeof(MulticastDelegate)))
        {
            return callee.Method.IsConstructor ? (run, x) => NewClosure(run, callee.Owner, x[1], x[2])
                : callee.Name == "Invoke" ? (run, x) => run.CallDelegate(x)
                : null;
        }

        if (type.IsArray)
        {
            return ArrayIntrinsics.OfGrid(callee);
        }

        if (callee.Method.GetCustomAttribute<UnsafeAccessorAttribute>() is { } accessor)
        {
            return OfAccessor(callee, accessor);
        }

        if (EquationIntrinsics.For(callee) is { } equations)
        {
            return equations;
        }

        if (type == typeof(ExternalJob))
        {
            return (_, _) => throw new UnreadException(Refusal.OtherProgram);
        }

        if (!callee.Owner.IsFramework)
        {
            return null;
        }

        return OfObject(callee) ?? OfRuntime(callee) ?? MemoryIntrinsics.For(callee) ?? ArrayIntrinsics.For(callee)
            ?? NumberIntrinsics.For(callee) ?? VectorIntrinsics.For(callee) ?? CollectionIntrinsics.For(callee)
            ?? MachineIntrinsics.For(callee);
    }

    private static Intrinsic? OfObject(Callee callee) => (callee.Owner.Type.Name, callee.Name) switch
    {
        ("Object", ".ctor") => Nothing,
        ("Object", "GetType") => (run, x) => run.Choices.Map(x[0], own => Value.Reference(Memory.ShapeOf(own).Type)),
        ("Object", "MemberwiseClone") => (run, x) => run.ForEachOption(x[0], own => Value.Reference(Clone(run, own.As<Store>()))),
        ("Object" or "RuntimeHelpers", "GetHashCode") => (run, x) => run.Choices.Map(x[0], IdentityOf),
        ("Type", "GetTypeFromHandle") => (_, x) => x[0].Parts[0],
        ("Type", "op_Equality") => (run, x) => run.Arithmetic.Apply(Operator.Equal, x[0], x[1]),
        ("Type", "op_Inequality") => (run, x) => run.Arithmetic.Apply(Operator.NotEqual, x[0], x[1]),
        ("Type", "get_IsValueType") => (_, x) => x[0].Target is Type own ? Value.Of(own.IsValueType) : null,
        ("Activator", "CreateInstance") when callee.Method.IsGenericMethod => (run, _) => NewOf(run, callee.Result!),
        ("Enum", "Equals") => (run, x) => AreEqualBoxes(run, x[0], x[1]),
        ("Enum", "GetHashCode") =>
            (run, x) => run.Memory.Load(run.Memory.StartOf(x[0])) is { Kind: Kind.Int } own && IsOfInt(x[0]) ? own : null,
        ("Enum", "HasFlag") =>
            (run, x) => HasFlag(run, run.Memory.Load(run.Memory.StartOf(x[0])), run.Memory.Load(run.Memory.StartOf(x[1]))),
        ("RuntimeHelpers", "EnumEquals") => (run, x) => run.Arithmetic.Apply(Operator.Equal, x[0], x[1]),
        ("ValueType", "Equals") => (run, x) => AreEqualBoxes(run, x[0], x[1]),
        ("Lazy`1", "get_Value") => (run, x) => ValueOfLazy(run, callee, x[0]),
        ("SZGenericArrayEnumeratorBase", "MoveNext") => (run, x) => IsSharedEmpty(x[0]) ? Value.Of(false) : null,
        ("SR", _) when callee.Result?.Type == typeof(string) => (_, _) => Value.Poison(Refusal.Text),
        (_, ".ctor") when typeof(Exception).IsAssignableFrom(callee.Owner.Type) => (run, x) => Obscure(run, x[0]),
        (nameof(SymmetricSystem), _) => SystemIntrinsics.For(callee),
        (nameof(MemberList), nameof(MemberList.Yield)) => (run, x) => Yield(run, x[0]),
        _ => null,
    };

    private static Intrinsic? OfRuntime(Callee callee) => (callee.Owner.Type.Name, callee.Name) switch
    {
        ("GC", "KeepAlive" or "SuppressFinalize") or ("Monitor", "Exit") or ("Debug", "Assert") => Nothing,
        ("Monitor", "Enter") => (run, x) => TakeLock(run, x),
        ("Lock", "Enter" or "Exit") => Nothing,
        ("Lock", "EnterScope") => (_, _) => callee.Result!.Default,
        ("Environment", "get_CurrentManagedThreadId") => (run, _) => IsIterator(run.Active!.Routine) ? Value.Of(NoThread) : null,
        (_, "get_IsHardwareAccelerated" or "get_IsSupported") when callee.Method.IsStatic && IsVectorType(callee.Owner.Type) =>
            (run, _) => run.Active!.Routine.IsFramework ? Value.Of(false) : throw new UnreadException(Refusal.Hardware),
        _ => null,
    };

    /// <summary>The adapter reaches private and init-only members through these, whose bodies the runtime makes.</summary>
    private static Intrinsic? OfAccessor(Callee callee, UnsafeAccessorAttribute accessor)
    {
        const BindingFlags Own =
            BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        var (name, owner) = (accessor.Name ?? callee.Name, callee.Parameters.FirstOrDefault());
        return accessor.Kind switch
        {
            UnsafeAccessorKind.Field or UnsafeAccessorKind.StaticField when owner?.GetField(name, Own) is { } field =>
                (run, x) => run.AddressOf(x[0], Field.Of(field)),
            UnsafeAccessorKind.Method when owner?.GetMethod(name, Own, callee.Parameters[1..]) is { } method =>
                (run, x) => run.CallVirtual(Callee.Of(method), x),
            UnsafeAccessorKind.StaticMethod when owner?.GetMethod(name, Own, callee.Parameters[1..]) is { } method =>
                (run, x) => run.Call(Callee.Of(method), x[1..]),
            _ => null,
        };
    }

    private static bool IsVectorType(Type type) =>
        type.Namespace?.StartsWith("System.Runtime.Intrinsics", StringComparison.Ordinal) == true || type.Name is "Vector" or "Vector`1";

    private static bool IsIterator(Routine routine) => routine.IsFramework || routine.Method.DeclaringType!.Name.StartsWith('<');

    /// <summary>The one enumerator of all empty collections notes in itself that it has ended.</summary>
    private static bool IsSharedEmpty(in Value enumerator) =>
        enumerator.Target is Store { Backing: Origin } store && store[store.Shape!.CellOf("_endIndex")].Int == 0;

    private static bool IsOfInt(in Value box) => box.Target is Store { Shape.Code: TypeCode.Int32 };

    private static Value Yield(Interpreter run, in Value value)
    {
        run.Yielded.Add(new(run.Paths.Guard, value));
        return Value.Void;
    }

    private static Value Obscure(Interpreter run, in Value exception)
    {
        run.Obscure(exception.As<Store>());
        return Value.Void;
    }

    private static Value TakeLock(Interpreter run, ReadOnlySpan<Value> arguments)
    {
        run.ThrowIf(run.Graph.Not(run.Arithmetic.TruthOf(arguments[0])), typeof(ArgumentNullException));
        if (arguments is [_, var isTaken])
        {
            run.Memory.Save(isTaken, Value.Of(true));
        }

        return Value.Void;
    }

    private static Value NewClosure(Interpreter run, Shape shape, Value receiver, Value method) =>
        run.Choices.Map(method, own => Value.Reference(new Closure(shape, own.As<Callee>().Method, receiver) { Link = own.Target }));

    private static Value NewOf(Interpreter run, Shape shape) => shape.Type.GetConstructor(Type.EmptyTypes) is { } constructor
        ? run.Construct(Callee.Of(constructor), [])
        : shape.IsValueType ? shape.Default : throw new UnreadException(Refusal.Outside);

    /// <summary>A real object keeps its own number, under which real tables have filed it.</summary>
    private static Value IdentityOf(Value reference) =>
        Value.Of(RuntimeHelpers.GetHashCode(reference.Target is Store { Backing: Origin origin } ? origin.Target : reference.Target));

    public static Store Clone(Interpreter run, Store original)
    {
        if (original.Side is not null)
        {
            throw new UnreadException(Refusal.RawMemory);
        }

        var cells = new Value[original.Cells.Length];
        for (var cell = 0; cell < cells.Length; cell++)
        {
            cells[cell] = original[cell];
        }

        var extent = original.Extent is { } own ? new Extent(own.Length, own.Places) { Lengths = own.Lengths } : null;
        return new Store(original.Shape, cells, run.Paths.Now) { Extent = extent };
    }

    private static Value HasFlag(Interpreter run, Value value, Value flag) =>
        run.Arithmetic.Apply(Operator.Equal, run.Arithmetic.Apply(Operator.And, value, flag), flag);

    /// <summary>An enum, or a struct without an Equals of its own, whose fields are then compared by theirs.</summary>
    private static Value AreEqualBoxes(Interpreter run, Value first, Value second) =>
        run.ForEachOption(first, a => run.ForEachOption(second, b => AreEqual(run, a, b)));

    private static Value AreEqual(Interpreter run, Value a, Value b)
    {
        var shape = Memory.ShapeOf(a);
        if (b.IsNull || Memory.ShapeOf(b) != shape)
        {
            return Value.Of(false);
        }

        if (shape.Kind != Kind.Struct)
        {
            return run.Arithmetic.Apply(Operator.Equal, a.As<Store>()[0], b.As<Store>()[0]);
        }

        var all = run.Graph.True;
        foreach (var field in shape.Leaves.Select(leaf => Field.Of(leaf.Path[0])).Distinct())
        {
            Value Part(Value box) => run.Box(Memory.Load(box.As<Store>(), field.Cell, field.Shape), field.Shape);

            var equals = typeof(object).GetMethod(nameof(Equals), BindingFlags.Public | BindingFlags.Static)!;
            all = run.Graph.And(all, run.Arithmetic.TruthOf(run.Invoke(equals, Part(a), Part(b))));
        }

        return run.Choices.Truth(all);
    }

    /// <summary>One that all copies share is computed once, by whichever comes first.</summary>
    private static Value? ValueOfLazy(Interpreter run, Callee getter, Value lazy)
    {
        if (lazy.Target is not Store { Backing: Origin origin } || !(origin.Lineage.IsStatic || origin.Lineage.Twin == origin.Target))
        {
            return null;
        }

        return run.Importer.Import(NativeCall.Invoke(run, () => getter.Method.Invoke(origin.Target, null)), getter.Result!, origin.Lineage);
    }
}
