namespace DslOpt.Generators.Tests;

/// <summary>Safe to call at once is not safe to share: scratch space is copied or refused, and logs, caches and pools are shared.</summary>
public class SharedCollectionTests
{
    /// <summary>Each has a member <c>S</c>, and a cost of X if that is the copy's own.</summary>
    private static readonly string[] Scratch =
    [
        "ConcurrentDictionary<int, double> S = new(); void Go() => S[0] = X; double Get() => S[0];",
        "ConcurrentDictionary<int, double> S = new(); void Go() { S.Clear(); S.TryAdd(0, X); } double Get() => S.Values.Sum();",
        "ConcurrentDictionary<int, double> S = new(); void Go() => S.AddOrUpdate(0, X, (_, _) => X); double Get() => Of(S);",
        "ConcurrentQueue<double> S = new(); void Go() => S.Enqueue(X); double Get() { var sum = 0.0; foreach (var x in S) sum += x; return sum; }",
        "ConcurrentStack<double> S = new(); void Go() => S.Push(X); double Get() => S.TryPop(out var x) ? x : 0;",
        "Dictionary<int, double> S = []; void Go() { lock (S) S[0] = X; } double Get() { lock (S) return S[0]; }",
        "double[] S = [0]; void Go() => Interlocked.Exchange(ref S[0], X); double Get() => Volatile.Read(ref S[0]);",
    ];

    private static readonly string[] Shared =
    [
        "ConcurrentQueue<double> S = new(); void Go() => S.Enqueue(X); double Get() => X + 0 * S.Count;",
        "ConcurrentDictionary<double, double> S = new(); void Go() { } double Get() => S.GetOrAdd(X, x => x);",
        "ConcurrentDictionary<double, double> S = new(); void Go() { if (S.Count > 9) S.Clear(); if (!S.ContainsKey(X)) S[X] = X; } double Get() => S[X];",
        "Dictionary<double, double> S = []; void Go() { } double Get() { lock (S) if (S.TryGetValue(X, out var v)) return v; lock (S) return S[X] = X; }",
        "BlockingCollection<int> S = [1]; void Go() { var seat = S.Take(); S.Add(seat); } double Get() => X;",
        "Stack<int> S = new([1]); void Go() { int seat; lock (S) seat = S.Pop(); lock (S) S.Push(seat); } double Get() => X;",
        "double[] S = [0]; void Go() => Interlocked.Exchange(ref S[0], X); double Get() => X;",
    ];

    [Fact]
    public void ScratchSpaceIsEachCopysOwn() => Assert.All(Compile(Scratch, "public"), problem =>
    {
        IProblem[] copies = [problem.Snapshot.Instantiate([3]), problem.Snapshot.Instantiate([5])];
        Array.ForEach(copies, copy => copy.Simulate(default));

        Assert.Equal([3, 5], copies.Select(Instances.CostOf));
        Assert.Null(problem.Model.SharedState);
    });

    [Fact]
    public void StaticScratchSpaceIsRefusedOnThreads() =>
        Assert.All(Compile(Scratch, "static"), problem => Assert.Contains("the static 'S'", problem.Snapshot.Declared.SharedState));

    [Fact]
    public void LogsCachesAndPoolsAreShared()
    {
        Assert.All(Compile(Shared, "static"), problem => Assert.Null(problem.Snapshot.Declared.SharedState));
        Assert.All(Compile(Shared, "public"), problem =>
            Assert.Same(((dynamic)problem.Snapshot.Instantiate([3])).S, ((dynamic)problem.Snapshot.Instantiate([5])).S));
    }

    private static List<Problem> Compile(string[] models, string modifier)
    {
        var assembly = Harness.Load([.. models.Select((members, i) => $$"""
            using System.Collections.Concurrent;
            [Problem] public partial class P{{i}}
            {
                [Variable(0, 9)] public double X { get; set; }
                [Simulation] void Run() => Go();
                [Objective] double Cost => Get();
                static double Of(IReadOnlyDictionary<int, double> table) => table[0];
                {{modifier}} {{members}}
            }
            """)]);
        return [.. models.Select((_, i) => ((IProblem)Activator.CreateInstance(assembly.GetType($"P{i}"))).AsProblem())];
    }
}
