using CsCheck;

namespace DslOpt.Studies.Tests;

internal static class Seeded
{
    /// <summary>The same cases in every run. <c>Sample</c> takes a seed for its first case only.</summary>
    public static List<T> Cases<T>(this Gen<T> generator, int count)
    {
        var random = new PCG(1, 7);
        return [.. Enumerable.Range(0, count).Select(index => generator.Generate(random, null, out _))];
    }
}
