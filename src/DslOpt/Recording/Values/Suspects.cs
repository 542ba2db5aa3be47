using System.Reflection;

namespace DslOpt.Recording;

/// <summary>What the members that are not read may write, so that no other member takes it for data.</summary>
internal sealed class Suspects
{
    public HashSet<(Module Module, int Token)> Assigned { get; } = [];

    /// <summary>The fields that they load. They may change a collection that one of these holds.</summary>
    public HashSet<(Module Module, int Token)> Loaded { get; } = [];

    public bool IsEmpty => Assigned.Count == 0 && Loaded.Count == 0;

    public static (Module Module, int Token) KeyOf(FieldInfo field) => (field.Module, field.MetadataToken);
}
