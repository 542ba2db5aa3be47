using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace DslOpt.Copying;

/// <summary>A field or stored property that generated code cannot name, such as another class's private static.</summary>
/// <param name="Assembly">Where it is.</param>
/// <param name="Name">The full name of its class, a colon, and its own name.</param>
internal sealed record NamedField(Assembly Assembly, string Name)
{
    private const BindingFlags Any =
        BindingFlags.Static | BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>
    /// Null if <paramref name="instance"/> has no such member, or the class fails to initialise; an evaluation will report that.
    /// </summary>
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = TypeLayout.Kept)]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = TypeLayout.Kept)]
    public object? ValueIn(object? instance)
    {
        var colon = Name.IndexOf(':', StringComparison.Ordinal);
        var type = Assembly.GetType(Name[..colon]);
        var field = Array.Find(type?.GetFields(Any) ?? [], candidate => TypeLayout.PlainName(candidate) == Name[(colon + 1)..]);
        try
        {
            return field is not null && (field.IsStatic || type!.IsInstanceOfType(instance)) ? field.GetValue(instance) : null;
        }
        catch (Exception failure) when (failure is TypeInitializationException or TargetInvocationException)
        {
            return null;
        }
    }
}
