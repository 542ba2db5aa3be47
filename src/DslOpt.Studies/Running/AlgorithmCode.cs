using System.Collections.Concurrent;
using System.Reflection;
using DslOpt.Algorithms;
using DslOpt.Evaluation;

namespace DslOpt.Studies;

/// <summary>A digest of the code that an algorithm can run, that of the objects and functions in its settings included.</summary>
internal static class AlgorithmCode
{
    /// <summary>
    /// What lies behind <see cref="Search"/> serves every algorithm alike, and would make each release look like a change.
    /// </summary>
    private static readonly string?[] SharedLayers =
        [typeof(Snapshot).Namespace, typeof(Modelling.Model).Namespace, typeof(CompilerServices.Readings).Namespace];

    private static readonly ConcurrentDictionary<Type, string> OfTypes = [];

    public static string DigestOf(Algorithm algorithm)
    {
        var sources = new HashSet<MemberInfo>();
        ValueText.Of(algorithm, [], sources, out _);
        var digests = sources.Select(source => source is Type type ? OfTypes.GetOrAdd(type, DigestOf) : DigestOf(source));
        return ValueText.Digest(digests.Order(StringComparer.Ordinal));
    }

    private static string DigestOf(MemberInfo source) => CodeDigest.Of([source], IsPartOfAlgorithm);

    private static bool IsPartOfAlgorithm(Type type) => type.Assembly == typeof(Algorithm).Assembly
        ? type != typeof(Algorithm) && type != typeof(Search) && !SharedLayers.Contains(type.Namespace)
        : !Libraries.IsFramework(type.Assembly);
}
