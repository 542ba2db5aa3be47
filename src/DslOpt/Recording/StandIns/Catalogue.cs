using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace DslOpt.Recording.StandIns;

/// <summary>
/// Finds a method's stand-in: a static method of the same name, without "get_" or "op_", whose parameters are the receiver and then the
/// original's. A constructor's is called Construct.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2055", Justification = "The stand-ins are kept whole.")]
[UnconditionalSuppressMessage("Trimming", "IL2060", Justification = "The stand-ins are kept whole.")]
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "The stand-ins are kept whole.")]
[UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Without IL, nothing is read.")]
internal static class Catalogue
{
    private const DynamicallyAccessedMemberTypes Kept = DynamicallyAccessedMemberTypes.PublicMethods;

    public static MethodInfo? For(MethodBase original)
    {
        var owner = original.DeclaringType!;
        return HomeOf(owner) is { } home && !IsExplicit(original)
            ? Find(home, original, owner.IsValueType ? owner.MakeByRefType() : owner)
            : null;
    }

    /// <summary>The runtime makes up an array's generic interfaces, so they have no IL.</summary>
    public static MethodInfo? ForArray(MethodInfo declared) =>
        Find(typeof(ArrayInterfaces), declared, declared.DeclaringType!.GenericTypeArguments[0].MakeArrayType());

    /// <summary>The member of a table that answers for that of a dictionary or a set.</summary>
    [DynamicDependency(Kept, typeof(DictionaryTable<,>))]
    [DynamicDependency(Kept, typeof(SetTable<>))]
    public static MethodInfo? OnTable(MethodBase original)
    {
        var types = original.DeclaringType!.GenericTypeArguments;
        var table = (types.Length == 2 ? typeof(DictionaryTable<,>) : typeof(SetTable<>)).MakeGenericType(types);
        var parameters = Array.ConvertAll(original.GetParameters(), parameter => parameter.ParameterType);
        var member = table.GetMethod(original.Name, BindingFlags.Public | BindingFlags.Instance | BindingFlags.ExactBinding, parameters);
        return member?.DeclaringType == typeof(object) ? null : member;
    }

    public static MethodInfo Walking(Type sequence) =>
        typeof(Walks).GetMethod(nameof(Walks.Items))!.MakeGenericMethod(sequence.GenericTypeArguments);

    public static MethodInfo Chaining(Type enumerator) =>
        typeof(Walks).GetMethod(nameof(Walks.Chain))!.MakeGenericMethod(enumerator.GenericTypeArguments);

    private static Type Outermost(Type type) => type.DeclaringType is { } outer ? Outermost(outer) : type;

    private static bool IsExplicit(MethodBase method) => !method.IsConstructor && method.Name.Contains('.', StringComparison.Ordinal);

    [return: DynamicallyAccessedMembers(Kept)]
    private static Type? HomeOf(Type owner) => (owner.Namespace, Outermost(owner).Name) switch
    {
        ("System", "Math" or "MathF" or "Double" or "Single") => typeof(Reals),
        ("System", "Decimal") => typeof(Decimals),
        ("System.Numerics", "Complex") => typeof(Complexes),
        ("System", "Array" or "MemoryExtensions") => typeof(Searches),
        ("System.Linq", "Enumerable") when !owner.IsNested => typeof(Queries),
        ("System.Collections.Generic", "Stack`1" or "Queue`1") => typeof(Piles),
        ("System.Collections.Generic", "SortedSet`1") => typeof(Trees),
        ("System.Collections.Generic", "List`1") => typeof(Lists),
        ("System.Collections.Generic", "Dictionary`2" or "HashSet`1") or (_, "CollectionsMarshal") => typeof(Tables),
        ("System.Collections.Generic", var name) when name.Contains("ArraySortHelper", StringComparison.Ordinal) => typeof(Sorts),
        ("System.Threading", "Interlocked" or "Volatile") or ("System.Threading.Tasks", "Parallel") => typeof(Threads),
        ("MathNet.Numerics.Threading", "CommonParallel") => typeof(Threads),
        ("MathNet.Numerics.Providers.LinearAlgebra", "ManagedLinearAlgebraProvider") => typeof(Matrices),
        ("MathNet.Numerics.LinearAlgebra", "Matrix`1") => typeof(Matrices),
        ("System.Runtime.CompilerServices", "DefaultInterpolatedStringHandler") => typeof(Interpolation),
        _ => null,
    };

    private static MethodInfo? Find([DynamicallyAccessedMembers(Kept)] Type home, MethodBase original, Type receiver)
    {
        var name = original.IsConstructor ? "Construct"
            : original.Name.StartsWith("set_", StringComparison.Ordinal) ? $"Set{original.Name[4..]}"
            : original.Name[(original.Name.IndexOf('_', StringComparison.Ordinal) + 1)..];
        Type[] wanted = [.. original.IsStatic ? Type.EmptyTypes : [receiver], .. SignatureOf(original)];
        MethodInfo? best = null;
        foreach (var candidate in home.GetMethods(BindingFlags.Public | BindingFlags.Static))
        {
            var isNarrower = candidate.Name == name
                && candidate.GetGenericArguments().Length < (best?.GetGenericArguments().Length ?? int.MaxValue);
            best = isNarrower ? Instantiate(candidate, wanted) ?? best : best;
        }

        return best;
    }

    private static Type[] SignatureOf(MethodBase method) =>
        [.. Array.ConvertAll(method.GetParameters(), parameter => parameter.ParameterType),
            (method as MethodInfo)?.ReturnType ?? typeof(void)];

    private static MethodInfo? Instantiate(MethodInfo candidate, Type[] wanted)
    {
        var (own, arguments) = (SignatureOf(candidate), new Type?[candidate.GetGenericArguments().Length]);
        if (own.Length != wanted.Length || !own.Zip(wanted).All(pair => Unify(pair.First, pair.Second, arguments)))
        {
            return null;
        }

        try
        {
            return arguments.Length == 0 ? candidate : candidate.MakeGenericMethod(arguments!);
        }
        catch (ArgumentException)
        {
            // The types do not meet its constraints.
            return null;
        }
    }

    private static bool Unify(Type pattern, Type type, Type?[] arguments)
    {
        if (pattern.IsGenericMethodParameter)
        {
            return (arguments[pattern.GenericParameterPosition] ??= type) == type;
        }

        if (pattern.HasElementType)
        {
            return pattern.IsByRef == type.IsByRef && pattern.IsSZArray == type.IsSZArray && type.HasElementType
                && Unify(pattern.GetElementType()!, type.GetElementType()!, arguments);
        }

        return pattern.ContainsGenericParameters
            ? type.IsGenericType && pattern.GetGenericTypeDefinition() == type.GetGenericTypeDefinition()
                && pattern.GetGenericArguments().Zip(type.GenericTypeArguments).All(pair => Unify(pair.First, pair.Second, arguments))
            : pattern == type;
    }
}
