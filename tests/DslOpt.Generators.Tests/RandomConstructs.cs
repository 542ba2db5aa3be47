namespace DslOpt.Generators.Tests;

/// <summary>Seeded random classes of collections, queries, records, lambdas and loops, nested in one another.</summary>
internal sealed class RandomConstructs(int seed)
{
    public const string Types = """
        public record Item(string Name, double Size, int Count);
        public readonly record struct Pair(double A, double B)
        {
            public static Pair operator +(Pair p, Pair q) => new(p.A + q.A, p.B + q.B);
            public static Pair operator *(double k, Pair p) => new(k * p.A, k * p.B);
            public double Cross(Pair q) => A * q.B - B * q.A;
        }
        public class Tally { public double Sum; public Tally Add(double v) { if (v > 0) Sum += v; else Sum *= 0.5; return this; } }
        public class Piece { [Variable(1, 2)] public double Width { get; set; } = 1; public double Area => Width * Width; }
        """;

    private const string Declarations = """
        static readonly List<Item> Items = [new("a", 0.5, 2), new("b", -1.25, 1), new("c", 3, 4), new("d", 2, 2)];
        readonly Dictionary<string, double> rates = new() { ["a"] = 1.5, ["b"] = -2, ["c"] = 0.25, ["d"] = 4 };
        public int Steps { get; init; } = 3;
        [Variable(-2, 2)] public double X { get; set; }
        [Variable(0, 3)] public int M { get; set; }
        [Variable] public bool[] On { get; set; } = new bool[3];
        [Variable(-1, 1)] public List<double> V { get; set; } = [0, 0, 0];
        [Variable(0, 1)] public double[,] G { get; set; } = new double[2, 2];
        [Variable(From = nameof(Items))] public Item Row { get; set; } = Items[0];
        [Variable(Permutation = true)] public int[] Order { get; set; } = [0, 1, 2];
        [Part] public List<Piece> Pieces { get; } = [new(), new()];
        static double Apply(Func<double, double> f, double v) => f(f(v) / 4);
        static IEnumerable<double> Running(IEnumerable<double> s) { var t = 0.0; foreach (var v in s) yield return t += v; }
        static IEnumerable<double> Above(IEnumerable<double> s, double k) { foreach (var v in s) { if (v > k) yield return v; } }
        static void Split(double v, out double low, ref double high) { low = Math.Min(v, 0); high += Math.Max(v, 0); }
        static double Power(double v, int n) => n == 0 ? 1 : v * Power(v, n - 1);
        """;

    private readonly Random random = new(seed);
    private int names;

    public string Class(string name) => $$"""
        [Problem] public partial class {{name}}
        {
            {{Declarations}}
            [Objective] public double Cost() { {{Body()}} }
            [Constraint] public bool Rule => {{Truth(2)}};
            [Constraint(AtMost = 9)] public double Value => {{Real(3)}};
            [Constraint] public IEnumerable<double> Several => {{Full(2)}};
            [Constraint] public bool Early() { foreach (var v in {{Filtered(1)}}) { if (v > {{Real(1)}}) return false; } return true; }
        }
        """;

    private string Pick(params Func<string>[] options) => options[random.Next(options.Length)]();

    private string One(params string[] options) => options[random.Next(options.Length)];

    private string Lambda(Func<string, string> body)
    {
        var name = $"e{names++}";
        return $"{name} => {body(name)}";
    }

    private string Body() => Pick(
        () => $"var l = new List<double>(); foreach (var v in {Filtered(1)}) l.Add(v * {Real(1)}); l.Add(X); return l.Sum() + l.Count;",
        () => $"var a = new double[Steps, 2]; for (var i = 1; i < Steps; i++) a[i, i % 2] = a[i - 1, 1] + {Real(2)}; return a[2, 0];",
        () => $"var d = Items.ToDictionary(i => i.Name, i => i.Size); d[\"b\"] += {Real(2)}; return d[Row.Name] + d.Values.Sum();",
        () => $"var (a, b) = ({Real(1)}, {Real(1)}); for (var i = 0; i < Steps; i++) if (On[i]) (a, b) = (b, a + V[i]); return a - 2 * b;",
        () => $"var high = {Real(1)}; Split({Real(2)}, out var low, ref high); double Mix(double k) => k * low + high; return Mix(X);",
        () => $"var t = new Tally(); var u = t; foreach (var v in {Filtered(2)}) u.Add(v); return t.Sum;",
        () => $"var a = new double[4]; a[M] = {Real(2)}; a[Order[1]] += X; return a[1] - a[3];",
        () => $"var s = new Stack<double>({Full(1)}); var top = s.Pop(); while (s.Count > 0) top = top / 2 + s.Pop(); return top;",
        () => $"var p = new Pair(X, 1); var q = p; if ({Truth(1)}) q = q with {{ B = {Real(1)} }}; return p.Cross(q);");

    private string Real(int depth) => depth == 0
        ? One("X", "V[1]", "G[1, 0]", "Row.Size", "Items[M].Size", "rates[Row.Name]", "Pieces[1].Area", "V[Order[0]]", "0.75")
        : Pick(
            () => $"({Real(depth - 1)} {One("+", "-", "*")} {Real(depth - 1)})",
            () => $"({Truth(depth - 1)} ? {Real(depth - 1)} : {Real(depth - 1)})",
            () => $"{Full(depth - 1)}.{One("Sum", "Max", "Min", "Average", "First", "Last")}()",
            () => $"{Filtered(depth - 1)}.{One("Sum()", "DefaultIfEmpty(1).Max()", "FirstOrDefault()", "Count() * 0.5")}",
            () => $"{Filtered(depth - 1)}.Aggregate({Real(0)}, (a{names}, b{names}) => a{names} / 2 + b{names++})",
            () => $"Apply({Lambda(v => $"{v} * {Real(depth - 1)}")}, {Real(depth - 1)})",
            () => $"(new Pair({Real(depth - 1)}, 1) + X * new Pair(2, {Real(depth - 1)})).{One("A", "B")}",
            () => $"(new System.Numerics.Complex({Real(depth - 1)}, X) * new System.Numerics.Complex(1, {Real(0)})).Imaginary",
            () => $"Power({Real(depth - 1)}, Steps)",
            () => $"Items.MinBy({Lambda(v => $"Math.Abs({v}.Size - X)")}).Count * {Real(depth - 1)}");

    /// <summary>A sequence whose length is data, and at least 1.</summary>
    private string Full(int depth) => depth == 0
        ? One("V", "G.Cast<double>()", "Pieces.Select(p => p.Width)", "Order.Select(o => V[o])", "Items.Select(t => t.Size * X)")
        : Pick(
            () => $"{Full(depth - 1)}.Select({Lambda(v => $"{v} + {Real(depth - 1)}")})",
            () => $"{Full(depth - 1)}.Zip({Full(depth - 1)}, (a{names}, b{names}) => a{names} * b{names++})",
            () => $"{Full(depth - 1)}.Concat({Full(depth - 1)}).Skip(1)",
            () => $"{Full(depth - 1)}.{One("ToList()", "ToArray()", "AsEnumerable().Reverse()", "Take(2)", "Append(X)", "Order()")}",
            () => $"Running({Full(depth - 1)})",
            () => Query(Full(depth - 1)));

    private string Query(string source)
    {
        var (item, step) = ($"q{names++}", $"q{names++}");
        return $"(from {item} in {source} from {step} in Enumerable.Range(1, 2) select {item} / {step})";
    }

    /// <summary>A sequence whose length may depend on the design.</summary>
    private string Filtered(int depth) => Pick(
        () => $"{Full(depth)}.Where({Lambda(v => $"{v} > {Real(0)}")})",
        () => $"Above({Full(depth)}, {Real(0)})",
        () => $"{Full(depth)}.TakeWhile({Lambda(v => $"{v} < {Real(0)}")})",
        () => $"{Full(depth)}.Select(d => Math.Floor(d)).Distinct()",
        () => $"{Full(depth)}.GroupBy(k => k > 0.25).Select(g => g.Key ? g.Sum() : g.Max() + g.Count())",
        () => "Enumerable.Range(0, 3).GroupBy(n => (On[n], M > n), n => V[n]).Select(g => g.Last())",
        () => "Enumerable.Range(0, 3).Where(n => On[n]).Select(n => V[n])");

    private string Truth(int depth) => depth == 0
        ? One("On[1]", "(M > 1)", "(Row.Count == 2)", "(X < V[0])", "(X is > -1 and < 0.5)", "(Row is { Size: > 1 })")
        : Pick(
            () => $"({Real(depth)} {One("<", ">=")} {Real(depth - 1)})",
            () => $"({Truth(depth - 1)} {One("&&", "||")} {Truth(depth - 1)})",
            () => $"{Filtered(depth - 1)}.{One("All", "Any")}({Lambda(v => $"{v} <= {Real(depth - 1)}")})");
}
