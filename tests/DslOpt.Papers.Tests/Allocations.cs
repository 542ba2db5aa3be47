namespace DslOpt.Papers.Tests;

internal static class Allocations
{
    private const int Repeats = 5;

    /// <summary>
    /// The bytes that some work allocates. The thread's count also rises when the runtime compiles or collects, so the least one is true.
    /// </summary>
    public static long Of(Action work) => Enumerable.Range(0, Repeats).Min(_ =>
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    });
}
