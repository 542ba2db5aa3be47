using System.Globalization;

namespace DslOpt.Generators.Tests;

/// <summary>Seeded random classes that stay within the formula language but seek out its edges.</summary>
internal sealed class RandomFormulas(int seed, bool isSmooth = false)
{
    private const string Declarations = """
        public enum Kind { A = 1, B = 4, C = 5 }
        static readonly double[] Table = [0.5, -2, 7, 1e3];
        readonly int[,] grid = { { 1, 2 }, { 3, 4 } };
        public double P { get; init; } = 1.75;
        public int Q { get; set; } = 7;
        [Variable(-3, 3)] public double X { get; set; }
        [Variable(0, 2)] public double Y { get; set; }
        [Variable(-4, 4)] public int N { get; set; }
        [Variable(0, 3)] public int M;
        [Variable] public bool F { get; set; }
        [Variable] public Kind K { get; set; }
        [Variable(-1, 1)] public double[] V { get; set; } = new double[5];
        [Variable(1, 2, Count = 20)] public double[] W { get; set; }
        static double Twice(double v, double by = 2) { v *= by; return v; }
        [System.Diagnostics.Conditional("NEVER")] static void Pad(double[] a) => a[0] += 100;
        static double Padded(double v) { double[] a = [v]; Pad(a); return a[0]; }
        """;

    private readonly Random random = new(seed);

    public string Class(string name) => $$"""
        [Problem] public partial class {{name}}
        {
            {{Declarations}}
            double Helper => {{Real(2).Replace("Helper", "P", StringComparison.Ordinal)}};
            [Objective] public double Cost() { {{Body()}} }
            [Constraint] public bool Rule => {{Truth(3)}};
            [Constraint] public bool Guarded { get { if ({{Truth(1)}}) return {{Truth(1)}}; var t = {{Real(2)}}; return t <= {{Real(1)}}; } }
            [Constraint(AtLeast = -5)] public int Whole => {{Whole(3)}};
            [Constraint] public double[] Several => [{{Real(3)}}, {{Real(2)}}];
        }
        """;

    private string Pick(params Func<string>[] options) => options[random.Next(options.Length)]();

    private string One(params string[] options) => options[random.Next(options.Length)];

    private string Body() => Pick(
        () => $"return {Real(4)};",
        () =>
            $"var s = {Real(1)}; for (var i = 0; i < V.Length - 1; i++) {{ if (V[i] > {Real(1)}) continue; s += V[i + 1] * {Real(1)} - i; }} return s;",
        () =>
            $"double a = 1, b = {Real(1)}; foreach (var w in W) {{ var t = a; a = b; b = t + w; if (b > 9 + {Real(1)}) break; }} return a;",
        () =>
            $"for (int i = 0; i <= 18; i++) {{ double s = 0; for (int k = 0; k < i; k++) s += W[k] * X; if (s > 7 + {Real(1)}) return s + i; }} return {Real(2)};",
        () =>
            $"var t = new double[3]; for (var i = 0; i < 3; i++) t[i] = V[i] + {Real(1)}; if ({Truth(1)}) t[1] *= X; return t[M % 3] + t[^1];",
        () =>
            $"var s = 0.0; switch (K) {{ case Kind.A: s = {Real(1)}; break; case Kind.B when {Truth(1)}: return {Real(1)}; default: s--; break; }} return s * Y;",
        () => $"var n = 0; for (var i = 0; i < V.Length; i++) n += i > 0 && V[i - 1] < V[i] ? {Whole(1)} : 1; return n + X;");

    private string Real(int depth) => depth == 0
        ? Pick(() => One("X", "Y", "X", "V[2]", "W[19]", "P", "Helper"), () =>
            (random.Next(-40, 40) / 8.0).ToString("(0.0##);(-0.0##)", CultureInfo.InvariantCulture))
        : Pick(
            () => $"({Real(depth - 1)} {One("+", "-", "*", "/")} {Real(depth - 1)})",
            () => $"({Real(depth - 1)} {One("+", "-", "*")} {Whole(depth - 1)})",
            () =>
                $"Math.{One("Sqrt", "Abs", "Tanh", "Atan", "Cbrt", "Log10", "Asin", "Tan", "Sinh", "Acosh", "Log2", "Acos", "Asinh", "Cosh", "Atanh")}({Real(depth - 1)})",
            () => $"Math.{One("Min", "Max", "Atan2")}({Real(depth - 1)}, {Real(depth - 1)})",
            () => $"({Truth(depth - 1)} ? {Real(depth - 1)} : -{Real(depth - 1)})",
            () => $"{One("Twice", "Padded")}({Real(depth - 1)})",
            () => $"V.{One("Sum", "Max", "Min", "Average")}(v{depth} => v{depth} * {Real(depth - 1)})",
            () => isSmooth
                ? Pick(() => $"Math.{One("Sin", "Cos", "Exp", "Log")}({Real(depth - 1)})", () =>
                    $"Math.Pow({Real(depth - 1)}, {One("2", "3", "-2", "7", "1.5", "Y")})")
                : Pick(
                    () => $"Math.{One("Floor", "Ceiling", "Round", "Truncate")}({Real(depth - 1)})",
                    () => $"({Real(depth - 1)} % {Real(depth - 1)})",
                    () => $"(1.0 / ({Whole(depth - 1)} + N))",
                    () => $"{One("Math", "double")}.Clamp({Real(depth - 1)}, {One("-1", "-Math.Sqrt(X)")}, {One("Y", "Math.Sqrt(V[2])")})",
                    () => $"Math.{One("Floor", "Ceiling")}({NearlyWhole()})",
                    () => $"({NearlyWhole()} {One("<", "<=", "==")} M ? X : (int){NearlyWhole()})",
                    () => $"Table[{One("M", "M", "N", "Q % 4")}]",
                    () => $"(({Real(depth - 1)} + X) switch {{ < 0 or 1 => {Real(0)}, double.NaN => 3.0, _ => Math.Pow(Y, 0.3) }})"));

    /// <summary>Whole but for the last place, which vectors round in another way.</summary>
    private string NearlyWhole() => One(
        "(Math.Log(Math.Pow(N + 7, M)) / Math.Log(N + 7))", "Math.Exp(Math.Log(N + 5))", "Math.Log(Math.Exp(M))",
        "(Math.Pow(Math.Sin(N), 2) + Math.Pow(Math.Cos(N), 2))", "Math.Pow(Math.Cbrt(N + 5), 3)", "Math.Pow(1.0 / (M + 2), -3)");

    private string Whole(int depth) => depth == 0
        ? One("N", "M", "Q", "(int)K", "3", "(-2)", "grid[1, 0]", "V.Length")
        : Pick(
            () => $"({Whole(depth - 1)} {One("+", "-", "*")} {Whole(depth - 1)})",
            () => $"({Whole(depth - 1)} {One("/", "%")} {One("N", "2", "(-3)", "Q", "(M + 1)")})",
            () => $"(int)(X * {Real(depth - 1)})",
            () => $"Math.{One("Min", "Max")}({Whole(depth - 1)}, -{Whole(depth - 1)})",
            () => $"(N != 0 ? {Whole(depth - 1)} / N : Math.Abs({Whole(depth - 1)}))",
            () => $"({One("N", "Q")} * 700_000_000)");

    private string Truth(int depth) => depth == 0
        ? Pick(() => "F", () => "(K == Kind.B)", () => $"({Real(0)} {One("<", "<=", ">", ">=")} {Real(0)})")
        : Pick(
            () => $"({Real(depth)} {One("<", "<=", ">", ">=", "==", "!=")} {Real(depth - 1)})",
            () => $"({Whole(depth)} {One("<", "<=", ">", "==", "!=")} {Whole(depth - 1)})",
            () => $"({Truth(depth - 1)} {One("&&", "||", "&&", "||", "&", "|", "^", "==")} {Truth(depth - 1)})",
            () => $"!{Truth(depth - 1)}",
            () => $"(N != 0 && 7 / N > {Whole(depth - 1)})",
            () => $"W.{One("All", "Any")}(w{depth} => w{depth} > 1.05 + Y / 2)");
}
