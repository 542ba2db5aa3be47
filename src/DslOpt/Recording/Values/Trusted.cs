namespace DslOpt.Recording;

/// <summary>The libraries whose objects may be asked for data. An object of any other type could run code with effects.</summary>
internal static class Trusted
{
    public static bool IsFramework(Type type) => IsIn(type, "System");

    public static object? Require(object? target) => target is null || (target is not Delegate && IsLibrary(target.GetType()))
        ? target
        : throw Value.Of(target).Unexpected("plain data");

    private static bool IsLibrary(Type type) => type.IsEnum || IsFramework(type) || IsIn(type, "MathNet.Numerics");

    private static bool IsIn(Type type, string space) =>
        type.Namespace is { } own && own.StartsWith(space, StringComparison.Ordinal)
            && (own.Length == space.Length || own[space.Length] == '.');
}
