using System.Collections.Concurrent;
using System.Reflection;

namespace DslOpt.Recording;

/// <summary>The reader's own version of a method. It gives null to leave the call to the other ways.</summary>
internal delegate Value? Intrinsic(Interpreter run, ReadOnlySpan<Value> arguments);

/// <summary>A method, and the ways in which the reader can take a call of it. It is the same for every recording.</summary>
internal sealed class Callee
{
    public const int MostNumbers = 3;

    private static readonly ConcurrentDictionary<MethodBase, Callee> Known = [];

    private ConcurrentDictionary<Shape, Tuple<Shape, Callee>>? overrides;
    private Tuple<Shape, Callee>? lastOverride;
    private System.Runtime.CompilerServices.StrongBox<Field?>? getter;

    private Callee(MethodBase method)
    {
        Method = method;
        Owner = Shape.Of(method.DeclaringType ?? throw new UnreadException(Refusal.Unsupported("calls code that was made at run time")));
        Parameters = Array.ConvertAll(method.GetParameters(), parameter => parameter.ParameterType);
        Arity = Parameters.Length + (method.IsStatic ? 0 : 1);
        Result = method is MethodInfo { ReturnType: var type } && type != typeof(void) ? Shape.Of(type) : null;
        Intrinsic = Intrinsics.For(this);
        Native = NativeCall.For(this);
        StandIn = StandIns.Catalogue.For(method) is { } standIn ? Of(standIn) : null;
        IsKeyed = Owner.IsFramework && !method.IsStatic && method.IsPublic && Owner.Type.Name is "Dictionary`2" or "HashSet`1"
            or "SortedDictionary`2" or "SortedList`2" or "SortedSet`1" or "ImmutableDictionary`2" or "ImmutableHashSet`1"
            or "ImmutableSortedDictionary`2" or "ConcurrentDictionary`2" or "FrozenDictionary`2" or "FrozenSet`1" or "Lookup`2";
        GrowsFast = method.IsPublic && (Owner.Type.Namespace == "MathNet.Numerics.LinearAlgebra"
            || (Owner.IsFramework
                && (Owner.Type.DeclaringType ?? Owner.Type).Name is "SortedSet`1" or "LinkedList`1" or "PriorityQueue`2"));
        IsDispatched = method.IsVirtual && !Owner.IsDelegate;
        IsPlain = Intrinsic is null && Native is null && StandIn is null && !IsKeyed && !GrowsFast;
        IsOfNumbers = method.IsStatic && !Owner.IsFramework && Owner.Type.Assembly != typeof(Callee).Assembly
            && Arity <= MostNumbers && Result?.Type.IsPrimitive == true && Array.TrueForAll(Parameters, own => own.IsPrimitive);
    }

    public MethodBase Method { get; }

    public Shape Owner { get; }

    public Type[] Parameters { get; }

    /// <summary>The number of its arguments, the receiver included.</summary>
    public int Arity { get; }

    public Shape? Result { get; }

    public Intrinsic? Intrinsic { get; }

    public NativeCall? Native { get; }

    public Callee? StandIn { get; }

    /// <summary>It belongs to a collection that finds a key, its first parameter, by steps that only data can take.</summary>
    public bool IsKeyed { get; }

    /// <summary>
    /// Work on a matrix of symbols that is no block grows as the cube of its order. A tree whose shape the variables decide has every
    /// node as a child of every other.
    /// </summary>
    public bool GrowsFast { get; }

    /// <summary>The type of the receiver decides what runs.</summary>
    public bool IsDispatched { get; }

    /// <summary>Its IL is all there is to it.</summary>
    public bool IsPlain { get; }

    /// <summary>It is a static method of the user's that takes a few numbers and gives one.</summary>
    public bool IsOfNumbers { get; }

    /// <summary>Its name without the interface that it implements.</summary>
    public string Name => Method.IsConstructor ? Method.Name : Method.Name[(Method.Name.LastIndexOf('.') + 1)..];

    public Shape[] TypeArguments => Array.ConvertAll(Method.IsGenericMethod ? Method.GetGenericArguments() : [], Shape.Of);

    /// <exception cref="UnreadException">It has no IL, or IL that the runtime does not run.</exception>
    public Routine Routine => field ??= Routine.Of(Method) is not { } routine ? throw new UnreadException(Refusal.Outside)
        : IsReplacedByRuntime(routine) ? throw new UnreadException(Refusal.RawMemory)
        : routine;

    /// <summary>The field of one cell that it only returns, or null. A third of all calls are of such getters.</summary>
    public Field? Getter => (getter ??= new(IsPlain && Arity == 1 && !Method.IsStatic ? FieldReturnedBy(Routine) : null)).Value;

    public static Callee Of(MethodBase method) => Known.GetOrAdd(method, static method => new Callee(method));

    /// <summary>What a virtual call of it runs on an object of a type.</summary>
    public Callee On(Shape receiver)
    {
        if (lastOverride is { } last && last.Item1 == receiver)
        {
            return last.Item2;
        }

        var found = lastOverride = (overrides ??= []).GetOrAdd(receiver, static (own, declared) => new(own, declared.Resolve(own)), this);
        return found.Item2;
    }

    private static Field? FieldReturnedBy(Routine routine) =>
        routine.Code is [{ Step: Step.LoadLocal, Number: 0 }, { Step: Step.LoadField } load, { Step: Step.Return }]
        && Field.Of(routine.FieldOf(load.Number)) is { Shape.Kind: not Kind.Struct, IsStatic: false } own
        && (own.IsSimple || own.Owner.IsValueType)
            ? own
            : null;

    private Callee Resolve(Shape receiver)
    {
        if (receiver.Element is not null && Owner.Type is { IsInterface: true, IsGenericType: true })
        {
            return Of(StandIns.Catalogue.ForArray((MethodInfo)Method)
                ?? throw new UnreadException(Refusal.Unsupported($"calls {Name} on an array")));
        }

        return Of(Dispatch.Resolve((MethodInfo)Method, receiver.Element is null ? receiver.Type : typeof(Array)));
    }

    /// <summary>The body of such a method only throws, which is not what a call of it does.</summary>
    private bool IsReplacedByRuntime(Routine routine)
    {
        static bool IsMarked(MemberInfo member) => member.CustomAttributes.Any(mark => mark.AttributeType.Name == "IntrinsicAttribute");

        return Owner.IsFramework && routine.Code[0].IsDoomed
            && (IsMarked(Method) || IsMarked(Owner.Type) || Owner.Type.Name is "Unsafe" or "RuntimeHelpers" or "MemoryMarshal");
    }
}
