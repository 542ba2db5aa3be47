namespace DslOpt.Generators.Tests;

/// <summary>
/// Each random class writes a cell that it reaches through one random nest of holders, and reads it through another. Its cost is
/// right only if a copy owns the cell and both ways lead to the same one.
/// </summary>
public class ObjectGraphTests
{
    private const int Classes = 40;

    private const string Helpers = """
        public class Cell { public double V; public double[] Work = [0]; public List<double> Log = []; public Pair Inline; public Cell Self; public object Owner;
            public double P { get => V; set => V = value; } public void Set(double x) => V = x; public ref double Ref => ref V; }
        public struct Pair { public double A; public void Set(double x) => A = x; }
        public class Box<T> { public T Item; public Box<T> Self; public Box(T item) { Item = item; Self = this; } }
        public class Hider<T>(T item) { public T Get() => item; }
        public record Row<T>(T Item, int N);
        public struct Slot<T> { public T Item; }
        public interface ISource<T> { T Get(); }
        public class Source<T> : ISource<T> { readonly T item; public Source(T item) => this.item = item; T ISource<T>.Get() => item; }
        public abstract class Base<T> { public abstract T Get(); }
        public class Derived<T>(T item) : Base<T> { public override T Get() => item; }
        public class Link<T> { public T Item; public Link<T> Next; public Link<T> Last => Next is null ? this : Next.Last; }
        public class Bag<T>(T item) : IEnumerable<T> { public IEnumerator<T> GetEnumerator() { yield return item; } System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator(); }
        public class Sizer { readonly Cell cell; public Sizer(Cell cell) => this.cell = cell; public void Apply(double x) => cell.V = x; }
        public class Eager { public Eager(Cell cell, double x) => cell.V = x; }
        public static class H {
            public static T Same<T>(T x) => x;
            public static T ViaQueue<T>(T x) { var q = new Queue<T>(); q.Enqueue(x); return q.Dequeue(); }
            public static T ViaOut<T>(T x) { Give(x, out var y); return y; }
            static void Give<T>(T x, out T y) => y = x;
            public static IEnumerable<T> Yield<T>(T x) { yield return x; }
            public static async Task<T> Later<T>(T x) { await Task.CompletedTask; return x; }
            public static T Each<T>(IEnumerable<T> all) { foreach (var one in all) return one; return default; }
            public static Queue<T> Queued<T>(T x) => new([x]);
            public static Func<T> Capture<T>(T x) => () => x;
            public static void Put(ref double place, double x) => place = x;
        }
        """;

    /// <summary>In each, # is the type inside and @ the expression.</summary>
    private static readonly (string Type, string Make, string[] Open)[] Holders =
    [
        ("#[]", "new #[] { @ }", ["@[0]", "@[^1]", "@.First()", "@.AsSpan()[0]", "@.Where(_ => true).ElementAt(0)", "@[..][0]", "H.Each(@)",
            "Array.Find(@, _ => true)"]),
        ("List<#>", "new List<#> { @ }", ["@[0]", "@.Zip(new[] { 1 }).First().First", "@.ToArray()[0]", "@.Find(_ => true)",
            "@.Select((e, i) => (e, i)).Single().e", "(from e in @ let n = 1 orderby n select e).Last()",
            "@.GroupBy(_ => 1).First().First()", "@.ToDictionary(_ => 1)[1]"]),
        ("Dictionary<string, #>", "new Dictionary<string, #> { [\"a\"] = @ }", ["@[\"a\"]", "@.Values.First()", "@.First().Value",
            "@.GetValueOrDefault(\"a\")"]),
        ("IReadOnlyList<#>", "new List<#> { @ }.AsReadOnly()", ["@[0]", "@.Reverse().First()", "@.Aggregate((a, b) => a)"]),
        ("Queue<#>", "H.Queued<#>(@)", ["@.Peek()", "new Stack<#>(@).Pop()"]),
        ("LinkedList<#>", "new LinkedList<#>(new #[] { @ })", ["@.First.Value", "@.Last()"]),
        ("System.Collections.Immutable.ImmutableArray<#>", "System.Collections.Immutable.ImmutableArray.Create<#>(item: @)", ["@[0]", "H.Each(@)"]),
        ("(#, int)", "(@, 1)", ["@.Item1"]),
        ("Box<#>", "new Box<#>(@)", ["@.Item", "@.Self.Self.Item", "(@ switch { { Item: var e } => e })"]),
        ("Hider<#>", "new Hider<#>(@)", ["@.Get()"]),
        ("Row<#>", "new Row<#>(@, 1)", ["@.Item", "(@ with { N = 2 }).Item", "(@ switch { var (e, _) => e })"]),
        ("Slot<#>", "new Slot<#> { Item = @ }", ["@.Item"]),
        ("ISource<#>", "new Source<#>(@)", ["@.Get()"]),
        ("Base<#>", "new Derived<#>(@)", ["@.Get()"]),
        ("Link<#>", "new Link<#> { Next = new() { Next = new() { Item = @ } } }", ["@.Last.Item", "@.Next.Next.Item"]),
        ("Bag<#>", "new Bag<#>(@)", ["@.First()", "H.Each(@)"]),
        ("object", "@", ["((#)@)"]),
        ("Func<#>", "H.Capture<#>(@)", ["@()", "@.Invoke()"]),
        ("Lazy<#>", "new Lazy<#>(H.Capture<#>(@))", ["@.Value"]),
    ];

    private static readonly string[] Detours =
        ["@", "@", "H.Same(@)", "H.ViaQueue(@)", "H.ViaOut(@)", "H.Yield(@).First()", "H.Later(@).Result", "new { A = @ }.A", "new[] { @ }.ToList()[0]"];

    private static readonly (string Write, string Read)[] Uses =
    [
        ("@.V = X;", "@.V"), ("@.P = X;", "@.V"), ("@.Set(X);", "@.P"), ("@.Ref = X;", "@.V"), ("H.Put(ref @.V, X);", "@.V"),
        ("new Sizer(@).Apply(X);", "@.V"), ("_ = new Eager(@, X);", "@.V"), ("@.Work[0] = X;", "@.Work[0]"),
        ("Array.Fill(@.Work, X);", "@.Work.Sum()"),
        ("new[] { X }.CopyTo(@.Work, 0);", "@.Work[0]"), ("Span<double> s = @.Work; s[0] = X;", "@.Work[0]"),
        ("var c = @; c.Log.Clear(); c.Log.Add(X);", "@.Log.Sum()"),
        ("@.Inline.Set(X);", "@.Inline.A"), ("@.Self.Self.Inline.A = X;", "@.Inline.A"), ("(@.V, _) = (X, 1);", "@.V"),
        ("Action<Cell> set = c => c.V = X; set(@);", "@.V"), ("new List<Cell> { @ }.ForEach(c => c.V = X);", "@.V"),
        ("foreach (var (c, x) in new[] { @ }.Zip([X])) c.V = x;", "@.V"), ("if (@ is { Self: var c }) c.V = X;", "@.V"),
        ("", "((IHasX)@.Owner).X"),
    ];

    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public void CopiesOwnWhatTheyWrite(int seed)
    {
        var random = new Random(seed);
        var sources = Enumerable.Range(0, Classes).Select(number => RandomClass(random, number)).ToArray();
        var assembly = Harness.Load([.. sources, Helpers, "public interface IHasX { double X { get; } }"]);
        foreach (var (number, source) in sources.Index())
        {
            var design = (IProblem)Activator.CreateInstance(assembly.GetType($"P{number}"));
            var options = new SolveOptions { Algorithm = new Algorithms.De(), MaxEvaluations = 60 };
            var problem = design.AsProblem();
            IProblem[] copies = [problem.Snapshot.Instantiate([3]), problem.Snapshot.Instantiate([5])];
            Array.ForEach(copies, copy => copy.Simulate(default));

            Assert.True(copies.Select(Instances.CostOf).SequenceEqual([3, 5]), source);
            Assert.True(problem.Model.SharedState is null, $"{problem.Model.SharedState}\n{source}");
            Assert.Equal(design.Solve(options).Objective, design.Solve(options with { Threads = 4 }).Objective);
            Assert.True(design.ToString() == "0", source);
        }
    }

    private static string RandomClass(Random random, int number)
    {
        T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];
        (string Type, string Make, string Open) Nest(string member)
        {
            var (type, make, open) = ("Cell", "cell", "@");
            for (var depth = random.Next(4); depth > 0; depth--)
            {
                var holder = Pick(Holders);
                open = open.Replace("@", Pick(Detours).Replace("@", Pick(holder.Open).Replace("#", type)));
                make = holder.Make.Replace("#", type).Replace("@", make);
                type = holder.Type.Replace("#", type);
            }

            return (type, make, open.Replace("@", member));
        }

        var (written, read, use) = (Nest("written"), Nest("read"), Pick(Uses));
        return $$"""
            [Problem] public partial class P{{number}} : IHasX
            {
                readonly {{written.Type}} written;
                readonly {{read.Type}} read;
                readonly Func<string> state;
                public P{{number}}()
                {
                    var cell = new Cell { Owner = this };
                    cell.Self = cell;
                    written = {{written.Make}};
                    read = {{read.Make}};
                    state = () => $"{X + cell.V + cell.Work[0] + cell.Log.Count + cell.Inline.A}";
                }
                [Variable(1, 9)] public double X { get; set; }
                [Simulation] void Run() { {{use.Write.Replace("@", written.Open)}} }
                [Objective] double Cost => double.Parse({{use.Read.Replace("@", read.Open)}}.ToString());
                public override string ToString() => state();
            }
            """;
    }
}
