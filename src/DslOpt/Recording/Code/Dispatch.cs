using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace DslOpt.Recording;

/// <summary>Which method a virtual call runs on a type.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2062", Justification = Trimming.OnlyWhatRuns)]
[UnconditionalSuppressMessage("Trimming", "IL2060", Justification = Trimming.OnlyWhatRuns)]
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = Trimming.OnlyWhatRuns)]
[UnconditionalSuppressMessage("Trimming", "IL2072", Justification = Trimming.OnlyWhatRuns)]
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Trimming.OnlyWhatRuns)]
[UnconditionalSuppressMessage("AOT", "IL3050", Justification = Trimming.OnlyWhatRuns)]
internal static class Dispatch
{
    private const BindingFlags OwnMethods =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public static MethodInfo Resolve(MethodInfo declared, Type type)
    {
        var found = declared.DeclaringType!.IsInterface ? Implementation(declared, type) : Override(declared, type);
        return found.IsGenericMethodDefinition ? found.MakeGenericMethod(declared.GetGenericArguments()) : found;
    }

    public static MethodInfo[] MethodsOf(Type type) => type.GetMethods(OwnMethods);

    private static MethodInfo Implementation(MethodInfo declared, Type type)
    {
        // Variance lets a type answer for an interface that it does not name. Among several such, the runtime's choice is its own.
        var (wanted, offered) = (declared.DeclaringType!, type.GetInterfaces());
        var fitting = Array.IndexOf(offered, wanted) >= 0
            ? [wanted]
            : Array.FindAll(offered, other => other.HasSameMetadataDefinitionAs(wanted) && wanted.IsAssignableFrom(other));
        if (fitting is not [var contract])
        {
            throw new UnreadException(Refusal.Unsupported($"calls {wanted.Name} on a {type.Name} that implements it in no single way"));
        }

        var map = type.GetInterfaceMap(contract);
        return map.TargetMethods[Array.FindIndex(map.InterfaceMethods, declared.HasSameMetadataDefinitionAs)];
    }

    private static MethodInfo Override(MethodInfo declared, Type type)
    {
        var descent = new Stack<Type>();
        for (var level = type; level is not null && level != declared.DeclaringType; level = level.BaseType)
        {
            descent.Push(level);
        }

        var found = declared;
        foreach (var level in descent)
        {
            found = Array.Find(MethodsOf(level), method => Overrides(method, found)) ?? found;
        }

        return found;
    }

    /// <summary>An override with a narrower result, as a derived record has for "with", takes a slot of its own.</summary>
    private static bool Overrides(MethodInfo method, MethodInfo inherited) =>
        method.IsVirtual && method.Name == inherited.Name
        && (method.GetBaseDefinition().HasSameMetadataDefinitionAs(inherited.GetBaseDefinition())
            || (method.IsDefined(typeof(PreserveBaseOverridesAttribute), inherit: false) && HaveSameParameters(method, inherited)));

    private static bool HaveSameParameters(MethodInfo a, MethodInfo b) =>
        a.GetParameters().Select(parameter => parameter.ParameterType).SequenceEqual(
            b.GetParameters().Select(other => other.ParameterType));
}
