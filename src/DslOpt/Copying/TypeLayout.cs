using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using static System.Diagnostics.CodeAnalysis.DynamicallyAccessedMemberTypes;

namespace DslOpt.Copying;

/// <summary>What copying must know of a type: where its references are, and whether a second object of it may be made.</summary>
internal sealed class TypeLayout
{
    public const string Kept =
        "The adapter keeps the fields of the project's types, and TypeLayout those of the framework's. Others count as closed.";

    private const BindingFlags Declared = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
    private const DynamicallyAccessedMemberTypes OwnFields = PublicFields | NonPublicFields;

    private static readonly ConditionalWeakTable<Type, TypeLayout> Known = [];

    /// <summary>Collections that hold handles or per-thread state.</summary>
    private static readonly string[] Unwalkable = ["ConcurrentBag`1", "BlockingCollection`1"];

    private static readonly string[] Holders = ["Lazy`1", "Tuple`", "StrongBox`1", "StringBuilder"];

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = Kept)]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Kept)]
    [DynamicDependency(OwnFields, typeof(List<>))]
    [DynamicDependency(OwnFields, typeof(Queue<>))]
    [DynamicDependency(OwnFields, typeof(Stack<>))]
    [DynamicDependency(OwnFields, typeof(LinkedList<>))]
    [DynamicDependency(OwnFields, typeof(LinkedListNode<>))]
    [DynamicDependency(OwnFields, typeof(PriorityQueue<,>))]
    [DynamicDependency(OwnFields, typeof(SortedList<,>))]
    [DynamicDependency(OwnFields, typeof(SortedDictionary<,>))]
    [DynamicDependency(OwnFields | NonPublicNestedTypes, typeof(SortedSet<>))]
    [DynamicDependency(OwnFields | NonPublicNestedTypes, typeof(Dictionary<,>))]
    [DynamicDependency(OwnFields | NonPublicNestedTypes | PublicMethods, typeof(HashSet<>))]
    [DynamicDependency(OwnFields, typeof(Dictionary<,>.KeyCollection))]
    [DynamicDependency(OwnFields, typeof(Dictionary<,>.ValueCollection))]
    [DynamicDependency(OwnFields, typeof(Collection<>))]
    [DynamicDependency(OwnFields, typeof(ReadOnlyCollection<>))]
    [DynamicDependency(OwnFields, typeof(System.Collections.Immutable.ImmutableArray<>))]
    [DynamicDependency(OwnFields, typeof(KeyValuePair<,>))]
    [DynamicDependency(OwnFields, typeof(ValueTuple<,>))]
    [DynamicDependency(OwnFields, typeof(ValueTuple<,,>))]
    [DynamicDependency(OwnFields, typeof(ValueTuple<,,,>))]
    [DynamicDependency(OwnFields, typeof(Memory<>))]
    [DynamicDependency(OwnFields, typeof(ReadOnlyMemory<>))]
    [DynamicDependency(OwnFields, typeof(ArraySegment<>))]
    [DynamicDependency(OwnFields, typeof(Lazy<>))]
    [DynamicDependency(OwnFields, typeof(StringBuilder))]
    private TypeLayout(Type type)
    {
        Type = type;
        IsFramework = IsOfFramework(type);
        if (IsAlwaysInert(type) || type.IsArray || type.IsSubclassOf(typeof(Delegate)))
        {
            IsInert = IsAlwaysInert(type);
            HasReferences = !IsInert && (!type.IsArray || MayRefer(type.GetElementType()!));
            return;
        }

        var fields = new List<FieldInfo>();
        for (var level = type; level != typeof(object) && level != typeof(ValueType); level = level.BaseType!)
        {
            var isClosed = IsOfFramework(level) && !IsWalkable(level);
            IsUncopyable |= isClosed;
            fields.AddRange(isClosed ? [] : level.GetFields(Declared));
        }

        HasVisibleFields = fields.Count > 0;
        IsChangeable = IsFramework || fields.Exists(field => !field.IsInitOnly);
        References = [.. fields.Where(field => MayRefer(field.FieldType))];
        HasReferences = References.Length > 0;
        var hasFinaliser = type.GetMethod("Finalize", Declared & ~BindingFlags.DeclaredOnly)?.DeclaringType is { } owner
            && owner != typeof(object);
        IsUncopyable |= hasFinaliser
            || (IsFramework ? !HasVisibleFields && !type.IsValueType : fields.Exists(field => IsHandle(field.FieldType)));
    }

    /// <summary>False under NativeAOT, where reflection shows only the fields that were asked for when compiling.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "It finds out whether fields were trimmed.")]
    public static bool SeesAllFields => Probe.GetType().GetFields(Declared).Length > 0;

    public Type Type { get; }

    public bool IsFramework { get; }

    /// <summary>It never changes and leads to nothing that does: a number, a text, a comparer.</summary>
    public bool IsInert { get; }

    /// <summary>It stands for something outside memory, or for a lock or a stream of random numbers, of which there must be one.</summary>
    public bool IsUncopyable { get; }

    /// <summary>It has a field that can be assigned.</summary>
    public bool IsChangeable { get; } = true;

    public bool HasVisibleFields { get; }

    public bool HasReferences { get; }

    /// <summary>The fields that may lead to other objects.</summary>
    public FieldInfo[] References { get; } = [];

    /// <summary>The compiler's home for a lambda's captured variables.</summary>
    public bool IsClosure => Type.Name.StartsWith("<>c__DisplayClass", StringComparison.Ordinal);

    private static object Probe { get; } = new Unlisted();

    public static TypeLayout Of(object value) => Of(value.GetType());

    public static TypeLayout Of(Type type) => Known.GetValue(type, static key => new(key));

    public static bool IsOfFramework(Type type) => type.Namespace is { } space
        && (space is "System" || space.StartsWith("System.", StringComparison.Ordinal)
            || space.StartsWith("Microsoft.", StringComparison.Ordinal));

    /// <summary>The name in the source of the property, parameter or <c>this</c> that a field stores.</summary>
    public static string PlainName(FieldInfo field) => field.Name switch
    {
        "<>4__this" => "this",
        ['<', not '>', ..] name => name[1..name.LastIndexOf('>')],
        var name => name,
    };

    private static bool IsAlwaysInert(Type type) =>
        type.IsPrimitive || type.IsEnum || type.IsPointer || type.IsFunctionPointer || type == typeof(string) || type == typeof(object)
        || (IsOfFramework(type)
            && (IsComparer(type) || typeof(MemberInfo).IsAssignableFrom(type) || typeof(IFormatProvider).IsAssignableFrom(type)))
        || type == typeof(CancellationToken) || type == typeof(Uri) || type == typeof(Pointer) || type.Name == "LazyHelper";

    private static bool IsComparer(Type type) => type.Name.Contains("Comparer", StringComparison.Ordinal);

    private static bool MayRefer(Type declared) => Nullable.GetUnderlyingType(declared) is { } inner
        ? MayRefer(inner)
        : declared == typeof(object)
            || (declared.IsValueType ? !IsAlwaysInert(declared) && Of(declared).HasReferences : !IsAlwaysInert(declared));

    private static bool IsWalkable(Type type)
    {
        var isCollection = type.Namespace!.StartsWith("System.Collections", StringComparison.Ordinal) || type.Namespace == "System.Linq";
        return type.IsValueType
            || (isCollection && !Unwalkable.Contains(type.Name))
            || Array.Exists(Holders, name => type.Name.StartsWith(name, StringComparison.Ordinal));
    }

    private static bool IsHandle(Type type) =>
        type == typeof(nint) || type == typeof(nuint) || type.IsPointer || type == typeof(GCHandle)
            || typeof(SafeHandle).IsAssignableFrom(type)
        || type == typeof(SemaphoreSlim) || type == typeof(ReaderWriterLockSlim) || typeof(WaitHandle).IsAssignableFrom(type);

    private sealed class Unlisted
    {
        private readonly int value = 1;

        public override int GetHashCode() => value;
    }
}
