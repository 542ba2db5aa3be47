namespace DslOpt.Generators.Tests;

/// <summary>What copies of an instance own, what they share, and when threads are refused.</summary>
public class OwnershipTests
{
    private const string Start = """
        using MathNet.Numerics.LinearAlgebra;
        public class Box { public double V; public double[] Data = [0]; }
        [Problem] public partial class P { [Variable(0, 9)] public double X { get; set; }
        """;

    private const string Cost = "[Objective] double Cost => X;";

    /// <summary>In each, the cost is X if the copy owns its state.</summary>
    [Theory]
    [InlineData("Box[] boxes = [new()]; [Simulation] void Run() { lock (this) boxes[0].V = X; } [Objective] double Cost => boxes[0].V;")]
    [InlineData("Box box = new(); [Simulation] void Run() { lock (box) box.V = X; } [Objective] double Cost => box.V;")]
    [InlineData(
        "Box box = new(); [Simulation] void Run() { lock (box) box.V = X; } [Objective] double Cost() { lock (box) return box.V; }")]
    [InlineData("Func<double, double> f; public P() => f = t => t * X; [Objective] double Cost => f(1);")]
    [InlineData("Func<double> f; public P() { var k = 1.0; f = () => k * X; } [Objective] double Cost => f();")]
    [InlineData("Func<double> f; public P() => f = Read; double Read() => X; [Objective] double Cost => f();")]
    [InlineData("IEnumerable<double> q; public P() => q = new[] { 1.0 }.Select(k => k * X); [Objective] double Cost => q.Sum();")]
    [InlineData(
        "Box box = new(); Action<double> set; public P() { var b = box; set = x => b.V = x; } [Simulation] void Run() => set(X); [Objective] double Cost => box.V;")]
    [InlineData(
        "class S(Box b) { public void Set(double x) => b.V = x; } Box box = new(); Action<double> set; public P() => set = Make(box); class F { public static Action<double> Of(Box b) => new S(b).Set; } static Action<double> Make(Box b) => F.Of(b); [Simulation] void Run() => set(X); [Objective] double Cost => box.V;")]
    [InlineData(
        "Func<double, double> f = Make(); static Func<double, double> Make() { var last = 0.0; return x => x < 0 ? last : last = x; } [Simulation] void Run() => f(X); [Objective] double Cost => f(-1);")]
    [InlineData(
        "Box key = new(); Dictionary<Box, double> factor = []; HashSet<Box> all = []; public P() { factor[key] = 1; all.Add(key); } [Simulation] void Run() => key.V = X; [Objective] double Cost => all.Contains(key) ? factor[key] * key.V : -1;")]
    [InlineData(
        "class C : ICloneable { public Box B = new(); public object Clone() => MemberwiseClone(); } C c = new(); [Simulation] void Run() => c.B.V = X; [Objective] double Cost => c.B.V;")]
    [InlineData(
        "class C : ICloneable { public double V; public Random R = new(); public object Clone() => new C(); } C c = new(); [Simulation] void Run() => c.V = X + c.R.Next(1); [Objective] double Cost => c.V;")]
    [InlineData(
        "Matrix<double> m = Matrix<double>.Build.Dense(2, 2); [Simulation] void Run() => m[1, 1] = X; [Objective] double Cost => m.Trace();")]
    [InlineData(
        "Vector<double> one = Vector<double>.Build.Dense(1, 1.0), v = Vector<double>.Build.Dense(1); [Simulation] void Run() => one.Multiply(X, v); [Objective] double Cost => v[0];")]
    [InlineData(
        "class L : List<double>; L list = []; [Simulation] void Run() { list.Clear(); list.Add(X); } [Objective] double Cost => list.Sum();")]
    [InlineData(
        "interface I { double V { get; set; } } struct S : I { public double V { get; set; } } I boxed = new S(); [Simulation] void Run() => boxed.V = X; [Objective] double Cost => boxed.V;")]
    [InlineData(
        "class N { public double V; public static N operator <<(N n, double x) { n.V = x; return n; } } N n = new(); [Simulation] void Run() => _ = n << X; [Objective] double Cost => n.V;")]
    [InlineData(
        "class D(Box b, double x) : IDisposable { public void Dispose() => b.V = x; } Box box = new(); [Simulation] void Run() { using var d = new D(box, X); } [Objective] double Cost => box.V;")]
    [InlineData(
        "Box box = new(); [Simulation] void Run() => typeof(Box).GetField(\"V\").SetValue(box, X); [Objective] double Cost => box.V;")]
    [InlineData(
        "Lazy<double[]> work = new(() => new double[1]); [Simulation] void Run() => work.Value[0] = X; [Objective] double Cost => work.Value[0];")]
    [InlineData(
        "Box box = new(); event Action<double> Changed; public P() => Changed += x => box.V = x; [Simulation] void Run() => Changed(X); [Objective] double Cost => box.V;")]
    [InlineData(
        "double[] big = new double[50_000], alias; public P() => alias = big; [Simulation] void Run() => big[0] = X; [Objective] double Cost => alias[0];")]
    [InlineData("Box a = new(), b; [Simulation] void Run() { b = a; b.V = X; } [Objective] double Cost => a.V;")]
    [InlineData(
        "Box box = new(); [Simulation] void Run() => Parallel.For(0, 1, i => box.Data[i] = X); [Objective] double Cost => box.Data[0];")]
    [InlineData(
        "class L { public double V; public void Hear(S s, int i) => s.Changed += x => V = x[i]; } class S { public event Action<double[]> Changed; public void Say(double[] x) => Changed(x); } L l = new(); S s = new(); public P() => l.Hear(s, 0); [Simulation] void Run() => s.Say([X]); [Objective] double Cost => l.V;")]
    [InlineData(
        "Box box = new(); System.Collections.ObjectModel.ObservableCollection<double> o = [0]; public P() => o.CollectionChanged += (_, _) => box.V = o[0]; [Simulation] void Run() => o[0] = X; [Objective] double Cost => box.V;")]
    [InlineData(
        "Memory<double> view; ArraySegment<double> part; public P() => view = part = new double[1]; [Simulation] void Run() => new[] { X }.CopyTo(view); [Objective] double Cost => part[0];")]
    public void TwoCopiesDoNotDisturbEachOther(string members)
    {
        var design = Harness.Create("new P()", $"{Start} {members} }}");
        var problem = design.AsProblem();
        IProblem[] copies = [problem.Snapshot.Instantiate([3]), problem.Snapshot.Instantiate([5])];
        Array.ForEach(copies, copy => copy.Simulate(default));

        Assert.Equal([3, 5, 0], copies.Append(design).Select(Instances.CostOf));
        Assert.Null(problem.Model.SharedState);
    }

    [Theory]
    [InlineData("static double[] work = new double[1]; [Simulation] void Run() => work[0] = X;", "the static 'work'")]
    [InlineData("static int calls; [Simulation] void Run() => calls++;", "the static 'calls'")]
    [InlineData(
        "static List<Box> all = [new()]; [Simulation] void Run() { foreach (var (b, x) in all.Zip([X])) b.V = x; }", "the static 'all'")]
    [InlineData(
        "interface I { void Go(); } class C : I { static int n; public void Go() => n++; } I i = new C(); [Simulation] void Run() => i.Go();",
        "the static 'n'")]
    [InlineData(
        "static Box Main = new(); Box box = Main; [Simulation] void Run() => box.V = X + Main.V;", "the static 'Main' holds it too")]
    [InlineData(
        "Random random = new(); [Simulation] void Run() => random.Next();",
        "the object in 'random', which all copies share because a Random cannot be copied")]
    [InlineData(
        "System.IO.TextWriter log = new System.IO.StringWriter(); [Simulation] void Run() => log.WriteLine(X);", "the object in 'log'")]
    [InlineData(
        "class Native { public nint Handle; public double V; } Native n = new(); [Simulation] void Run() => n.V = X;",
        "a Native cannot be copied")]
    [InlineData("Task<Box> box = Task.FromResult(new Box()); [Simulation] void Run() => box.Result.V = X;", "a Task cannot be copied")]
    [InlineData(
        "Box key = new(); System.Collections.Frozen.FrozenSet<Box> set; public P() => set = System.Collections.Frozen.FrozenSet.Create(key); [Simulation] void Run() => key.V = X;",
        "cannot be copied")]
    public void WhatCannotBeCopiedIsRefusedOnThreads(string members, string reason)
    {
        var design = Harness.Create("new P()", $"{Start} {Cost} {members} }}");

        Assert.Contains(reason, Assert.ThrowsAny<ArgumentException>(() => design.Solve(new() { Threads = 2 })).Message);
        Assert.True(design.Solve(new() { MaxEvaluations = 20 }).IsFeasible);
    }

    [Theory]
    [InlineData("Random r = new(); [Simulation] void Run() { r = new(1); r.Next(); }")]
    [InlineData(
        "static double[][] T = [[1]]; [Simulation] void Run() { var a = T.Select(r => (double[])r.Clone()).ToArray(); a[0][0] = X; var b = T.Select(r => r.ToArray()).ToList(); b[0][0] = X; }")]
    [InlineData(
        "static double[] T = [1]; [Simulation] void Run() { var a = new double[1]; T.CopyTo(a, 0); Array.Copy(T, a, 1); T.AsSpan().CopyTo(a); Array.Sort(a); a[0] = T.Max() + Array.IndexOf(T, X); double[] b = [.. T]; b[0] = 1; var c = T[..]; c[0] = 1; new List<double>(T).Sort(); }")]
    [InlineData(
        "static Box Steel = new(); static Box Pick(Box b) => b; [Simulation] void Run() { var b = Pick(new Box()); b.V = Pick(Steel).V; b.Data[0] = Steel.Data[0]; }")]
    [InlineData(
        "record R(double[] D) { public double V { get; set; } } static R Steel = new([1]); [Simulation] void Run() { var r = Steel with { V = X }; r.V = 2; }")]
    [InlineData(
        "struct S { public double V; public void Set(double x) => V = x; } static S Zero = new(); [Simulation] void Run() { var s = Zero; s.Set(X); s.V = 1; }")]
    [InlineData(
        "static Matrix<double> K = Matrix<double>.Build.DenseIdentity(2); static double[] F = [1, 2]; [Simulation] void Run() { var u = (K * X + K).Solve(Vector<double>.Build.DenseOfArray(F)); u[0] = MathNet.Numerics.Interpolate.Linear(F, F).Interpolate(X); }")]
    [InlineData(
        "static Dictionary<string, Box> Steels = new() { [\"a\"] = new() }; [Simulation] void Run() { var found = new List<Box>(); if (Steels.TryGetValue(\"a\", out var s)) found.Add(s); found.Sort((a, b) => a.V.CompareTo(b.V)); found.Clear(); Console.Write(\"\", s.Data); }")]
    [InlineData(
        "ThreadLocal<Box> own = new(() => new()); [ThreadStatic] static double[] work; [Simulation] void Run() { own.Value.V = X; (work ??= new double[1])[0] = X; }")]
    public void WhatIsOnlyReadOrGuardedIsAllowedOnThreads(string members) =>
        Assert.True(Harness.Create("new P()", $"{Start} {Cost} {members} }}").Solve(new() { Threads = 2, MaxEvaluations = 20 }).IsFeasible);

    /// <summary>Each makes a problem and says how many simulations the caller has seen.</summary>
    [Theory]
    [InlineData(
        "public Box Count = new(); [Simulation] void Run() { lock (Count) Count.V++; }", "var p = new P(); return (p, () => p.Count.V);")]
    [InlineData(
        "public int[] Count = [0]; [Simulation] void Run() => Interlocked.Increment(ref Count[0]);",
        "var p = new P(); return (p, () => p.Count[0]);")]
    [InlineData(
        "public Action Tick; [Simulation] void Run() => Tick();",
        "var n = 0; P p = null; p = new P { Tick = () => { if (++n < 0) Console.Write(p.X); } }; return (p, () => n);")]
    [InlineData(
        "public Action<double> Log; [Simulation] void Run() => Log(X);",
        "var seen = new List<double>(); return (new P { Log = x => seen.Add(x + seen.Count) }, () => seen.Count);")]
    [InlineData(
        "public Func<double, double> F; [Simulation] void Run() => F(X);",
        "var n = 0; P p = null; p = new P { F = x => { n++; return x; } }; return (p, () => n + p.X);")]
    public void TheCallersCountersAndLogsStayTheCallers(string members, string make)
    {
        var assembly = Harness.Load(
            $"{Start} {Cost} {members} }} public static class E {{ public static (IProblem, Func<double>) Make() {{ {make} }} }}");
        var (design, count) = ((IProblem, Func<double>))assembly.GetType("E").GetMethod("Make").Invoke(null, null);
        design.AsProblem().Check();

        Assert.Equal(1, count());
    }

    [Fact]
    public void DataThatIsOnlyReadIsShared()
    {
        dynamic design = Harness.Create("new P()", Start + Cost + """
            public class Mesh { public Box Work = new(), Table = new(); public List<Box> Rows = [new()]; }
            public Mesh M = new();
            public double[] Large = new double[100_000];
            [Simulation] void Run() => M.Work.Data[0] = M.Table.Data[0] + M.Rows[0].V + Large[0]; }
            """);
        dynamic copy = ((IProblem)design).AsProblem().Snapshot.Instantiate([1]);

        Assert.NotSame(design.M.Work.Data, copy.M.Work.Data);
        Assert.Same(design.M.Table, copy.M.Table);
        Assert.Same(design.M.Rows, copy.M.Rows);
        Assert.Same(design.Large, copy.Large);
    }

    [Fact]
    public void SettersThatForwardToAPartChangeNeitherTheCallerNorAnEarlierResult()
    {
        dynamic design = Harness.Create("new Q()", """
            public class Tube { public double Diameter { get; set; } = 100; }
            [Problem] public partial class Q {
                public Tube Post { get; } = new();
                [Variable(20, 200)] public double Diameter { get => Post.Diameter; set => Post.Diameter = value; }
                [Objective] public double Mass => Post.Diameter; }
            """);
        var first = ((IProblem)design).Solve();
        ((IProblem)design).Solve(new() { MaxEvaluations = 3 });

        Assert.Equal(100, design.Diameter);
        Assert.Equal(20, ((dynamic)first.Best).Mass, 1e-6);
    }

    [Fact]
    public void AChainOfAHundredThousandObjectsIsCopiedWithoutRecursion()
    {
        var design = Harness.Create("new P()", Start + """
            class Link { public Link Next; public double V; }
            Link head = Enumerable.Range(0, 100_000).Aggregate(new Link(), (next, _) => new Link { Next = next });
            [Objective] double Cost() { var last = head; while (last.Next != null) last = last.Next; return last.V += X + 1; } }
            """);

        Assert.Equal(1, design.Check().Objective);
        Assert.Equal(1, Instances.CostOf(design));
    }
}
