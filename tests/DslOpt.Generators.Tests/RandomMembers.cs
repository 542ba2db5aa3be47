namespace DslOpt.Generators.Tests;

/// <summary>
/// Seeded random members of awkward C#: structs, references, iterators, queries, collections, patterns, exceptions and the edges of whole
/// numbers, nested in one another. They read the variables N, M, On and X, whose values form a small grid.
/// </summary>
internal sealed class RandomMembers(int seed)
{
    public const string Types = """
        public enum Grade { Low, Mid = 2, High = 5 }
        public interface ITally { void Add(double v); double Total { get; } double Half => Total / 2; }
        public struct Tally : ITally { public double V; public int Count; public void Add(double v) { V += v; Count++; } public double Total => V; }
        public struct Nest { public Tally Inner; public int? Mark; }
        public record Part(string Name, double Size) { public virtual double Weight => Size; }
        public record Heavy(string Name, double Size, int Factor) : Part(Name, Size) { public override double Weight => Factor * base.Weight; }
        public readonly record struct Pair(int A, double B);
        public class Node { public double Value; public Node Next; public readonly Tally Fixed; }
        public class Refusal(int code) : Exception("No.") { public int Code => code; }
        public sealed class Guard(Action end) : IDisposable { public void Dispose() => end(); }
        public abstract class Inputs
        {
            [Variable(-2, 3)] public int N { get; set; }
            [Variable(0, 2)] public int M { get; set; }
            [Variable] public bool On { get; set; }
            [Variable(Values = [-1.5, 0, 0.75])] public double X { get; set; }
            protected static readonly double[] Knots = [-2, -0.5, 0, 1, 2.5];
            protected readonly int[,] Grid = { { 3, -1, 4 }, { 1, 5, -9 }, { 2, 6, 0 } };
            protected readonly List<Part> Parts = [new("a", 1.5), new Heavy("b", -2, 3), new("c", 0.25)];
            protected readonly Dictionary<int, double> Rates = new() { [-1] = 2, [0] = 0.5, [2] = -3, [7] = 1 };
            protected readonly Dictionary<string, int> Codes = new() { ["a"] = 4, ["b"] = -7, ["k1"] = 9 };
            protected static T Twice<T>(T v) where T : System.Numerics.INumber<T> => v + v;
            protected static ref double Larger(ref double a, ref double b) => ref a > b ? ref a : ref b;
            protected static double Minus(double a, double b) => a - b;
            protected static double Flip(in double x, double[] v) { v[0] = -3; return x; }
            protected static void AddTo<T>(ref T t, double v) where T : ITally => t.Add(v);
            protected static int Gcd(int a, int b) { while (b != 0) (a, b) = (b, a % b); return a; }
            protected static int Factorial(int n) => n <= 1 ? 1 : n * Factorial(n - 1);
            protected static double Checked(double v) => v > 1 ? throw new Refusal((int)v) : v < -2 ? throw new ArgumentException($"{v}") : v;
            protected static IEnumerable<double> Until(IEnumerable<double> s, double k)
            { foreach (var v in s) { if (v > k) yield break; if (v != 0) yield return v; else yield return k; } yield return 1; }
        }
        """;

    private readonly Random random = new(seed);
    private readonly List<string> reals = [];
    private readonly List<string> wholes = [];
    private int names;

    public string Class(string name)
    {
        reals.Clear();
        wholes.Clear();
        reals.Add("t");
        wholes.Add("k");
        var body = string.Join(" ", Enumerable.Range(0, 1 + random.Next(3)).Select(_ => Statement(2)));
        return $"[Problem] public partial class {name} : Inputs {{ [Objective] public double Cost() {{ var t = X; var k = N; {body} return t + k; }} }}";
    }

    private string Pick(params Func<string>[] options) => options[random.Next(options.Length)]();

    private string One(params string[] options) => options[random.Next(options.Length)];

    private string Name() => $"v{names++}";

    private string With(List<string> scope, Func<string, string> write)
    {
        var name = Name();
        scope.Add(name);
        var text = write(name);
        scope.Remove(name);
        return text;
    }

    private string Named(Func<string, string> write) => write(Name());

    private string OfReal(Func<string> body) => With(reals, name => $"{name} => {body()}");

    private string Whole(int depth) => depth == 0
        ? Pick(() => One("N", "M", "N", "M"), () => One([.. wholes]), () => $"Math.Min({random.Next(-3, 5)}, 9)")
        : Pick(
            () => Whole(0),
            () => $"({Whole(depth - 1)} {One("+", "-", "*", "+", "-", "&", "|", "^")} {Whole(0)})",
            () => $"({Whole(depth - 1)} {One("/", "%")} {One("2", "3", "-2", Whole(0))})",
            () => $"({Whole(depth - 1)} {One("<<", ">>", ">>>")} {One("1", "2", "M", "30")})",
            () => $"({One("-", "~")}{Whole(0)})",
            () => $"(int)({One("byte", "sbyte", "short", "ushort", "uint", "long", "char")})({Whole(0)} * {One("50", "20000", "1")})",
            () => $"({Whole(0)} * {One("1_000_000_000", "700_000_001")} % 7)",
            () => $"(int)((uint){Whole(0)} {One("/ 3u", "% 5u", ">> 28")})",
            () => $"(int)(((long){Whole(0)} * 3_000_000_000L) {One("/ 1_000_000_007L", "% 11", ">> 31")})",
            () => $"checked({One("N", "M")} * 900_000_000) / 500_000_000",
            () => $"(int)({Real(depth - 1)} % 9)",
            () => $"Math.{One("Min", "Max")}({Whole(depth - 1)}, {Whole(0)})",
            () => $"Math.{One("Abs", "Sign")}({Whole(depth - 1)})",
            () => $"({Truth(depth - 1)} ? {Whole(depth - 1)} : {Whole(0)})",
            () => $"({Whole(0)} switch {{ < 0 => {Whole(0)}, 0 or 2 => 7, var {Name()} when {Truth(0)} == On => 1, _ => -2 }})",
            () => $"Grid[{One("M", "1", "N")}, {One("M", "2", "2 - M")}]",
            () => $"Codes.GetValueOrDefault({One("Parts[M].Name", "$\"k{M}\"", "On ? \"a\" : \"z\"")}, 1)",
            () => $"{One("Gcd(N, M + 2)", "Factorial(N)", "Factorial(M + 1)", "(int)Enum.GetValues<Grade>()[M]", "N.ToString().Length")}",
            () => $"Array.{One("BinarySearch", "IndexOf")}(Knots, {Real(0)})",
            () => $"{Sequence(depth - 1)}.Count({OfReal(() => Truth(0))})",
            () => $"({Real(0)}).CompareTo({Real(0)})");

    private string Real(int depth) => depth == 0
        ? Pick(() => "X", () => One([.. reals]), () => $"(double){Whole(0)}", () => One("0.5", "Knots[1]", "2.0"))
        : Pick(
            () => Real(0),
            () => $"({Real(depth - 1)} {One("+", "-", "*", "/")} {Real(depth - 1)})",
            () => $"(double)({Whole(depth)})",
            () => $"Math.{One("Abs", "Floor", "Round", "Sin", "Sqrt", "Truncate")}({Real(depth - 1)})",
            () => $"Math.{One("Min", "Max", "Atan2", "CopySign")}({Real(depth - 1)}, {Real(0)})",
            () => $"Math.Round({Real(0)} / 3, {One("1", "MidpointRounding.AwayFromZero")})",
            () => $"Math.Clamp({Real(depth - 1)}, -1, {One("1", "M", "N")})",
            () => $"({Truth(depth - 1)} ? {Real(depth - 1)} : {Real(0)})",
            () => $"Twice({Real(depth - 1)})",
            () => $"(double)((float){Real(0)} * 0.1f)",
            () => $"Knots[{One("M", "N", "^(M + 1)", "M + 2")}]",
            () => $"Parts[{One("M", "1", "N")}].{One("Weight", "Size")}",
            () => $"(Parts[M] with {{ Size = {Real(0)} }}).Weight",
            () => $"(Parts[M] is Heavy {{ Factor: > 2 }} ? {Real(0)} : 1)",
            () => Named(v => $"(Rates.TryGetValue({Whole(0)}, out var {v}) ? {v} : {Real(0)})"),
            () => $"((({Truth(0)} ? {Real(0)} : (double?)null) * 2) ?? {Real(0)})",
            () => $"Checked({Real(0)})",
            () => $"{Sequence(depth - 1)}.{One("Sum()", "Sum()", "Max()", "Min()", "Average()", "First()", "Last()", "FirstOrDefault()", "LastOrDefault()")}",
            () => $"{Sequence(depth - 1)}.{One("ElementAt(M)", "ElementAtOrDefault(1)", "Aggregate(Minus)", "Aggregate(1.0, Minus)", "SingleOrDefault()")}",
            () => $"{Sequence(depth - 1)}.{One("MinBy", "MaxBy", "Sum", "Max")}({OfReal(() => Real(0))})");

    private string Truth(int depth) => depth == 0
        ? Pick(() => One("On", "!On"), () => $"({Whole(0)} {Relation()} {Whole(0)})", () => $"({Real(0)} {Relation()} {Real(0)})")
        : Pick(
            () => $"({Whole(depth)} {Relation()} {Whole(0)})",
            () => $"({Real(depth)} {Relation()} {Real(0)})",
            () => $"({Truth(depth - 1)} {One("&&", "||", "&", "|", "^", "==")} {Truth(depth - 1)})",
            () => $"((uint){Whole(0)} {Relation()} (uint){Whole(0)})",
            () => $"({Whole(0)} is {One("> 0 and not 2", "-1 or 1", "<= 0")})",
            () => $"(({Whole(0)}, {Real(0)}) is {One("(> 0, < 1)", "(0, _) or (_, 0)")})",
            () => $"({Sequence(depth - 1)}.ToArray() is {One("[_, > 0, ..]", "[]", "[.., < 1]", "[_, .. [> 0, ..]]")})",
            () => $"(new Pair({Whole(0)}, {Real(0)}) == new Pair(1, X))",
            () => $"new Tally {{ V = {Real(0)} }}.Equals(new Tally())",
            () => $"((Grade){Whole(0)}).HasFlag(Grade.Mid)",
            () => $"double.{One("IsNaN", "IsFinite", "IsInteger")}({Real(depth)})",
            () => $"{Sequence(depth - 1)}.{One("Any", "All")}({OfReal(() => Truth(0))})",
            () => $"{Sequence(depth - 1)}.Contains({Real(0)})");

    private string Relation() => One("<", "<=", ">", ">=", "==", "!=");

    private string Sequence(int depth) => depth == 0
        ? Pick(
            () => $"new[] {{ {Real(0)}, {Real(0)}, {Real(0)} }}.AsEnumerable()",
            () => $"new List<double> {{ {Real(0)}, {Real(0)} }}.AsEnumerable()",
            () => $"Knots.Where({OfReal(() => Truth(0))})",
            () => $"Enumerable.Range({One("0", "N")}, {One("3", "M")}).Select({With(wholes, i => $"{i} => {Real(0)}")})")
        : Pick(
            () => Sequence(0),
            () => $"{Sequence(depth - 1)}.{One("Where", "Where", "TakeWhile", "SkipWhile")}({OfReal(() => Truth(0))})",
            () => $"{Sequence(depth - 1)}.{One("Select", "OrderBy", "OrderByDescending", "DistinctBy")}({OfReal(() => Real(0))})",
            () => $"{Sequence(depth - 1)}.{One("Take", "Skip", "TakeLast", "SkipLast")}({One("1", "2", "M", "N")})",
            () => $"{Sequence(depth - 1)}.{One("Reverse()", "Distinct()", "Order()", "ToList().AsEnumerable()", "ToArray().AsEnumerable()", "DefaultIfEmpty()", "Append(X)")}",
            () => $"{Sequence(depth - 1)}.{One("Concat", "Union", "Except", "Intersect")}({Sequence(0)})",
            () => $"{Sequence(depth - 1)}.Zip({Sequence(0)}, Minus)",
            () => Named(g => $"{Sequence(depth - 1)}.GroupBy({OfReal(() => Truth(0))}).Select({g} => {g}.Sum() + {g}.Count())"),
            () => $"Until({Sequence(depth - 1)}, {Real(0)})",
            () => $"({Truth(0)} ? {Sequence(0)} : {Sequence(0)})");

    private string Statement(int depth) => depth == 0
        ? Pick(() => $"t {One("+=", "-=", "*=", "=")} {Real(2)};", () => $"k {One("+=", "=", "-=")} {Whole(2)};")
        : Pick(() => Control(depth - 1), () => Control(depth - 1), () => Memory(), () => Collection(), () => Statement(0));

    private string Control(int depth) => Pick(
        () => $"if ({Truth(2)}) {{ {Statement(depth)} }} else {{ {Statement(depth)} }}",
        () => $"if ({Truth(1)}) {One($"return {Real(1)};", "throw new Refusal(k);")}",
        () => With(wholes, i => $"for (var {i} = 0; {i} < {One("3", "N", "M + 1")}; {i}++) {{ if ({Truth(0)}) {One("break", "continue")}; {Statement(0)} }}"),
        () => Sequence(2) is var items ? With(reals, v => $"foreach (var {v} in {items}) {{ t = t / 2 + {v}; if ({Truth(0)}) {One("break", "continue", "return t")}; k++; }}") : "",
        () => $"switch ({Whole(1)}) {{ case 1: default: {{ {Statement(depth)} }} break; case 0: t++; goto case 2; case 2: case 3: k *= 2; break; case < -1 when On: return 4; }}",
        () => Named(v => $"{{ var {v} = 0; again{v}: t += {Real(0)}; if (++{v} < 3 && {Truth(0)}) goto again{v}; }}"),
        () => Named(v => $"{{ var {v} = N; do {{ t += {v}; }} while (--{v} > 0); }}"),
        () => $"try {{ t += Checked({Real(1)}); {Statement(depth)} }} catch (Refusal e{names}) when (e{names++}.Code > M) {{ k--; }} catch (Exception) {{ t = 7; }} finally {{ t *= 2; }}",
        () => $"try {{ k += {Whole(2)}; }} catch (ArithmeticException) {{ k = 11; }} catch (IndexOutOfRangeException) {{ k = -11; }}",
        () => $"using (new Guard(() => t -= 1)) {{ if ({Truth(0)}) return t; {Statement(depth)} }}",
        () => Named(v => $"{{ IEnumerable<double> {v}() {{ try {{ for (var {v}i = 0; {v}i < 4; {v}i++) {{ k += 2; if ({Truth(0)} || {v}i == 1) yield return t + {v}i; }} }} finally {{ k -= 5; }} }} foreach (var {v}e in {v}()) if ({v}e > {Real(0)}) break; }}"),
        () => Named(v => $"{{ var {v} = {Sequence(1)}.Select({v}e => {v}e + k++); t = {Real(0)}; t += {v}.{One("Sum()", "FirstOrDefault()", "Count()", "Take(2).Sum()")}; }}"),
        () => Named(v => $"using (var {v} = {Sequence(1)}.GetEnumerator()) {{ if ({v}.MoveNext()) t += {v}.Current; while ({v}.MoveNext()) t -= {v}.Current / 2; }}"));

    private string Memory() => Named(v => Pick(
        () => $"{{ var {v} = new Tally(); {v}.Add({Real(1)}); var {v}c = {v}; if ({Truth(0)}) {v}c.Add(2); ITally {v}b = {v}c; {v}b.Add(t); AddTo(ref {v}, 1); t = {v}.V + 2 * {v}c.Total + {v}b.Half; }}",
        () => $"{{ var {v} = new Nest[3]; {v}[M].Inner.Add({Real(1)}); {v}[{One("1", "N", "2 - M")}].Mark = {Whole(0)}; foreach (var {v}e in {v}) {{ {v}e.Inner.Add(9); t += {v}e.Inner.V * ({v}e.Mark ?? 3); }} }}",
        () => $"{{ double {v}a = {Real(1)}, {v}b = {Real(0)}; Larger(ref {v}a, ref {v}b) += 3; ref var {v} = ref {Truth(0)} ? ref {v}a : ref t; {v} *= 2; t += {v}a - {v}b; }}",
        () => $"{{ double[] {v} = [{Real(0)}, {Real(0)}]; t += Flip(in {v}[{One("0", "M")}], {v}) + Minus(b: {v}[0]++, a: {v}[0]--); }}",
        () => $"{{ var {v} = new Node {{ Value = {Real(0)} }}; var {v}n = {Truth(0)} ? {v} : new Node {{ Next = {v} }}; {v}n.Value += 4; {v}n.Fixed.Add(1); t += {v}.Value + ({v}n.Next?.Value ?? 8) + {One(v + "n.Fixed.V", v + "n.Next.Value")}; }}",
        () => $"{{ Span<double> {v} = stackalloc double[] {{ 1, {One("2", Real(0))}, 3, 4 }}; {v}[M..][1] += t; {v}.Slice(1, 2).{One("Reverse()", "Fill(X)", "Clear()")}; t = {v}[0] + 2 * {v}[1] + 3 * {v}[2] - {v}[^1]; }}",
        () => $"{{ object {v} = {Truth(0)} ? {Whole(0)} : {One("(object)X", "\"a\"", "null", "(object)Grade.Mid")}; t += {v} switch {{ int {v}i => {v}i, double {v}d => {v}d, null => 3, _ => 5 }}; k += {One("0", $"(int){v}")}; }}",
        () => $"{{ Func<double, double> {v} = {Truth(0)} ? Math.Abs : {v}e => {v}e * t; t = {Real(0)}; t += {v}({Real(1)}); }}",
        () => $"{{ Part[] {v} = On ? new Heavy[1] : new Part[1]; {v}[0] = Parts[M]; t += {v}[0].Weight; }}",
        () => $"{{ var {v} = new double[3]; Parallel.For(0, 3, {v}i => {v}[{v}i] = X * {v}i + N); t += {v}[M]; }}"));

    private string Collection() => Named(v => Pick(
        () => $"{{ var {v} = new List<double> {{ 1 }}; if ({Truth(0)}) {v}.Add({Real(1)}); {v}.Add(t); {One($"{v}.Sort();", $"{v}.RemoveAt(0);", $"{v}.Insert(M, 5);", $"{v}.Reverse();", $"{v}.Remove(X);", $"{v}.RemoveAll({v}e => {v}e < X);", "")} if ({Truth(0)}) {v}.Add(3); t = {One($"{v}[^1]", $"{v}[M]", $"{v}.Aggregate(0.0, Minus)")} + {v}.Count; }}",
        () => $"{{ var {v} = new Stack<double>(); {v}.Push(1); if ({Truth(0)}) {v}.Push({Real(1)}); if ({Truth(0)}) {v}.Pop(); t += {One($"{v}.Peek()", $"{v}.Aggregate(0.0, Minus)")}; }}",
        () => $"{{ var {v} = new Queue<double>([2, t]); if ({Truth(0)}) {v}.Enqueue({Real(0)}); if ({Truth(0)}) t -= {v}.Dequeue(); t += {v}.Peek() * {v}.Count; }}",
        () => $"{{ var {v} = new Dictionary<int, double> {{ [1] = 2 }}; {v}[{Whole(0)}] = {Real(0)}; if ({Truth(0)}) {v}.{One("TryAdd", "Add")}({Whole(0)}, t); {One($"{v}.Remove({Whole(0)});", "")} foreach (var ({v}k, {v}v) in {v}) t = t / 2 + {v}k * {v}v; k += {v}.Count; }}",
        () => $"{{ var {v} = new HashSet<int> {{ N, M, 1 }}; if ({v}.{One("Add", "Remove", "Contains")}({Whole(1)})) t++; k += {v}.Count + {v}.Sum(); }}",
        () => $"{{ var {v} = new {One("SortedDictionary", "SortedList")}<int, double> {{ [3] = t, [-1] = X, [1] = 2 }}; {v}[{One("2", "M", "1")}] = 7; foreach (var {v}e in {v}) t = t / 2 + {v}e.Key * {v}e.Value; }}",
        () => $"{{ var {v} = new SortedSet<int> {{ 4, -1, 2 }}; if ({Truth(0)}) {v}.{One("Add(0)", "Remove(-1)")}; k += {v}.Min + {v}.Count; }}",
        () => $"{{ var {v} = new LinkedList<double>([1, t]); if ({Truth(0)}) {v}.AddFirst(X); {v}.RemoveLast(); t += {v}.First.Value + {v}.Count; }}",
        () => $"{{ var {v} = new PriorityQueue<int, double>(); {v}.Enqueue(1, {Real(0)}); {v}.Enqueue(2, X); {v}.Enqueue(3, 0.5); k += {v}.Dequeue() * 4 + {v}.Peek(); }}",
        () => $"{{ int[] {v}k = [N, M, 1, {Whole(0)}]; double[] {v} = [1, 2, X, 4]; Array.Sort({v}k, {v}); t += {v}.Aggregate(Minus) + {v}[1] * {v}k[2]; }}"));
}
