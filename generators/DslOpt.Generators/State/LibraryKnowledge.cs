using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.State;

/// <summary>What is known of code that cannot be seen. Where nothing is, a method may change and return whatever it is given.</summary>
internal static class LibraryKnowledge
{
    private static readonly string[] ReadingPrefixes =
    [
        "Contains", "TryGet", "Get", "IndexOf", "LastIndexOf", "Find", "Exists", "TrueForAll", "To", "Equals", "Compare", "BinarySearch",
        "CopyTo", "TryCopyTo", "Peek", "TryPeek", "As", "Clone", "Is", "Slice", "ForEach", "ConvertAll", "Overlaps", "SetEquals",
        "Deconstruct", "MemberwiseClone", "Write", "Join", "Concat", "Format", "Serialize", "Create", "Hash", "Invoke",
    ];

    private static readonly string[] ImmutableNamespaces =
        ["System.Text.RegularExpressions", "System.Collections.Immutable", "System.Collections.Frozen"];

    private static readonly string[] ThreadSafeNamespaces =
    [
        "System.Collections.Concurrent", "System.Threading", "System.Net.Http", "System.Buffers", "System.Diagnostics.Metrics",
        "Microsoft.Extensions.Logging", .. ImmutableNamespaces,
    ];

    private static readonly string[] ReadOnlyTypes =
        ["IEnumerable", "IReadOnly", "ReadOnly", "IComparer", "IEqualityComparer", "IFormatProvider"];

    private static readonly string[] KnownMathNamespaces = ["MathNet.Numerics.LinearAlgebra", "MathNet.Numerics.Interpolation"];

    private static readonly string[] Removals = ["TryDequeue", "TryPop", "TryTake", "Take", "Rent", "TryRead", "ReadAsync"];

    /// <summary>What the framework calls on an object only when it is asked to.</summary>
    private static readonly string[] CalledOnRequest =
    [
        "ToString", "TryFormat", "Dispose", "DisposeAsync", "Clone", "Add",
        "Remove", "Clear", "Insert", "RemoveAt", "set_Item", "Finalize",
    ];

    public static bool IsLibrary(string assembly) =>
        assembly is not ("DslOpt" or "System" or "netstandard" or "mscorlib") && !assembly.StartsWith("System.", StringComparison.Ordinal);

    /// <summary>Whether what is said here of its writes is known, and not just assumed for safety.</summary>
    public static bool IsKnown(IMethodSymbol method) => method.IsFramework() || IsKnownMath(method);

    /// <summary>A job never changes, and what it returns is new.</summary>
    public static bool IsJob(ITypeSymbol type) => type.Name == "ExternalJob" && type.IsFramework();

    public static bool IsThreadSafe(ITypeSymbol type) =>
        (IsIn(type, ThreadSafeNamespaces) && type.Name != "Builder") || type.FullName() == "System.IProgress";

    /// <summary>It hands out an object that no other thread has meanwhile.</summary>
    public static bool LendsExclusively(IMethodSymbol method) =>
        method.ContainingType.Name is "ThreadLocal" or "AsyncLocal"
            || (IsThreadSafe(method.ContainingType) && Removals.Contains(method.Name));

    public static bool IsReflection(IMethodSymbol method) =>
        method.ContainingType.FullName() == "System.Activator"
        || (method.IsFramework() && method.Name.StartsWith("GetCustomAttribute", StringComparison.Ordinal))
        || (IsIn(method.ContainingType, ["System.Reflection"]) && method.Name is "Invoke" or "GetValue" or "SetValue" or "CreateDelegate");

    public static bool IsCalledOnRequest(string name) => CalledOnRequest.Contains(name);

    public static bool MakesText(IMethodSymbol method) =>
        method.ContainingType.Name is "String" or "Console" or "StringBuilder" or "TextWriter" or "StreamWriter" or "Convert";

    /// <summary>Whether its result is a shallow copy of its receiver.</summary>
    public static bool Clones(IMethodSymbol method) => method.Name is "MemberwiseClone" or "Clone" && method.IsFramework();

    /// <summary>Whether what it returns or constructs may be, or be a view of, something that went into it.</summary>
    public static bool MayReturnInput(IMethodSymbol method)
    {
        var isConstructor = method.MethodKind == MethodKind.Constructor;
        if (IsKnownMath(method))
        {
            var wrapsStorage = method.Name is "Dense" or "Sparse" or "Diagonal" || method.Name.StartsWith("As", StringComparison.Ordinal);
            return isConstructor || wrapsStorage || method.MethodKind == MethodKind.PropertyGet;
        }

        if (!method.IsFramework())
        {
            return true;
        }

        if (isConstructor)
        {
            return !IsIn(method.ContainingType, ["System.Collections.Generic", "System.Collections.Concurrent"]);
        }

        if (IsIn(method.ContainingType, ["System.Linq"]))
        {
            return method.Name is "AsEnumerable" or "Cast" or "OfType";
        }

        var makesList = method.Name is "ConvertAll" or "FindAll" or "GetRange"
            || (method.Name, method.ContainingType.Name) is ("Slice", "List");
        return !makesList && !IsJob(method.ContainingType) && !method.Name.StartsWith("To", StringComparison.Ordinal);
    }

    public static bool WritesReceiver(IMethodSymbol method)
    {
        var type = method.ContainingType;
        var isImmutable = IsJob(type) || (IsIn(type, ImmutableNamespaces) && type.Name is not ("Builder" or "Enumerator"));
        if (method.IsStatic || isImmutable || method.MethodKind is MethodKind.Constructor or MethodKind.PropertyGet)
        {
            return false;
        }

        if (IsKnownMath(method))
        {
            return IsInPlace(method) && !method.Parameters.Any(IsResult);
        }

        if (type.IsValueType)
        {
            return IsView(type) && !IsReading(method);
        }

        var isWriter = method.Name.StartsWith("Write", StringComparison.Ordinal);
        var drawsNumbers = type.Name == "Random";
        return !method.IsFramework() || isWriter || drawsNumbers || !(IsReading(method) || IsReadOnly(type) || type.IsUnknown());
    }

    public static bool WritesArgument(IMethodSymbol method, IParameterSymbol parameter)
    {
        var type = parameter.OriginalDefinition.Type;
        if (IsReadOnly(type) || type.TypeKind == TypeKind.Delegate || parameter.IsParams)
        {
            return false;
        }

        if (IsKnownMath(method))
        {
            return IsInPlace(method) && (IsResult(parameter) || (method.IsStatic && !method.Parameters.Any(IsResult)));
        }

        if (!method.IsFramework())
        {
            return true;
        }

        if (type.IsUnknown() || method.MethodKind is MethodKind.Constructor or MethodKind.Conversion
            || IsIn(method.ContainingType, ["System.Linq"]))
        {
            return false;
        }

        var isDestination = parameter.Name is "destination" or "destinationArray" or "dst" || method.Name == "CopyTo" && !method.IsStatic;
        if (isDestination || method.ContainingType.Name is "CollectionsMarshal" or "MemoryMarshal" && method.Name != "AsSpan")
        {
            return true;
        }

        var isSource = parameter.Name is "source" or "sourceArray" or "src" || method.Name is "Clone" or "Contains";
        var isChangeable = type is IArrayTypeSymbol || IsView(type) || type.Name is "Array" or "StringBuilder"
            || IsIn(type, ["System.Collections", "System.IO"]);
        return isChangeable && !isSource && !(IsReading(method) && !IsIn(type, ["System.IO"]));
    }

    /// <summary>Another way to reach the array that it was made from.</summary>
    private static bool IsView(ITypeSymbol type) => type.Name is "Span" or "Memory" or "ArraySegment";

    private static bool IsReading(IMethodSymbol method) => StartsWithAny(method.Name, ReadingPrefixes);

    private static bool IsReadOnly(ITypeSymbol type) =>
        type.SpecialType == SpecialType.System_String || (type.IsFramework() && StartsWithAny(type.Name, ReadOnlyTypes));

    /// <summary>Math.NET's algebra, curves and static functions, which change something only where they return nothing or say so.</summary>
    private static bool IsKnownMath(IMethodSymbol method) =>
        method.RootNamespace() == "MathNet" && (method.IsStatic || IsIn(method.ContainingType, KnownMathNamespaces))
        && !IsIn(method.ContainingType, ["MathNet.Numerics.Distributions", "MathNet.Numerics.Random"])
        && !method.ContainingNamespace.ToDisplayString().EndsWith("Solvers", StringComparison.Ordinal);

    private static bool IsInPlace(IMethodSymbol method) =>
        (method.ReturnsVoid && method.MethodKind != MethodKind.Constructor) || method.Name.Contains("Inplace")
            || method.Parameters.Any(IsResult);

    private static bool IsResult(IParameterSymbol parameter) => parameter.Name is "result" or "target" or "destination";

    private static bool StartsWithAny(string name, string[] prefixes) =>
        Array.Exists(prefixes, prefix => name.StartsWith(prefix, StringComparison.Ordinal));

    private static bool IsIn(ITypeSymbol type, string[] namespaces) =>
        Array.Exists(namespaces, name => type.FullName().StartsWith(name + ".", StringComparison.Ordinal));
}
