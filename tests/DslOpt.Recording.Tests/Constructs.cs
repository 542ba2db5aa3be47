using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Globalization;
using System.Numerics;
using System.Text;
using MathNet.Numerics;
using MathNet.Numerics.Interpolation;

namespace DslOpt.Recording.Tests.Constructs;

public enum Grade { Mild = 1, High = 3, Extra = 4 }

public abstract class Inputs
{
    [Variable(-3, 3)] public double X { get; set; }
    [Variable(0.5, 4)] public double Y { get; set; }
    [Variable(0, 4)] public int N { get; set; }
    [Variable] public Grade Grade { get; set; }
    [Variable(Count = 4)] public bool[] On { get; set; }
    [Variable(-2, 2, Count = 4)] public double[] V { get; set; }
}

[Problem]
public partial class Control : Inputs
{
    [Objective] public double Sum => X + Y;

    [Constraint]
    public double Exits()
    {
        var total = 0.0;
        for (var i = 0; i < 4; i++)
        {
            if (V[i] < -1)
            {
                continue;
            }

            foreach (var other in V)
            {
                if (other > 1.5)
                {
                    break;
                }

                if (other * V[i] > 2)
                {
                    return total - i;
                }

                total += other;
            }

            if (total > 3)
            {
                break;
            }

            total *= 0.5;
        }

        return total;
    }

    [Constraint]
    public double Switches()
    {
        var total = X;
        for (var i = 0; i < 3; i++)
        {
            switch (N + i)
            {
                default:
                    total -= 1;
                    break;
                case 1:
                case 2 when On[i]:
                    total *= Y;
                    continue;
                case > 4:
                    return -total;
            }

            total += 10;
        }

        return total;
    }

    [Constraint]
    public double WholeLoops()
    {
        var (product, k) = (1.0, 0);
        do
        {
            product *= Y;
        }
        while (++k < N);
        return product + Enumerable.Range(1, N).Sum(i => X * i);
    }

    [Constraint]
    public double Guards()
    {
        if (X > 2.5)
        {
            throw new InvalidOperationException("Too far.");
        }

        try
        {
            return Math.Sqrt(Y) + (X > 0 ? 1 : 2);
        }
        catch (ArithmeticException)
        {
            return 0;
        }
    }

    [Constraint]
    public double ByReference()
    {
        static void Order(ref double a, ref double b, out bool swapped)
        {
            swapped = a > b;
            (a, b) = swapped ? (b, a) : (a, b);
        }

        double[] pair = [X, Y];
        ref var first = ref pair[0];
        Order(ref first, ref pair[1], out var swapped);
        first += swapped ? 1 : 0;
        return pair[0] - (2 * pair[^1]);
    }

    [Constraint]
    public double Captures()
    {
        var (steps, count) = (new List<Func<double>>(), 0);
        for (var i = 0; i < 3; i++)
        {
            var own = V[i];
            steps.Add(() => own * (i + ++count));
        }

        double Factorial(int n) => n == 0 ? X : n * Factorial(n - 1);
        var scale = 1.0;
        var late = V.Select(v => v * scale);
        scale = Y;
        return steps.Sum(step => step()) + count + Factorial(4) + late.Sum();
    }

    [Constraint] public double Iterators => Positive().Take(2).Select((v, i) => v * (i + 1)).Sum() + Powers().Take(4).Sum();
    [Constraint] public IEnumerable<double> Filtered => Positive().Concat([X]);
    [Constraint] public bool Patterns => (X, N) is ( > 0, < 2) or (_, 4) && V is [< 1, _, var third, _] && third is not (> 0 and < 1);
    [Constraint] public int Wholes => (N * 1_000_000_000 / 7 % 13) + (N << 2) + (N & 1) + (int)(X * Y) + ((int)Grade / 2) + Math.Sign(X);

    private IEnumerable<double> Positive()
    {
        foreach (var v in V)
        {
            if (v < -1.8)
            {
                yield break;
            }

            if (v > 0)
            {
                yield return v;
            }
        }
    }

    private IEnumerable<double> Powers()
    {
        for (var power = 1.0; ; power *= Y)
        {
            yield return power;
        }
    }
}

[Problem]
public partial class Collections : Inputs
{
    private static readonly FrozenDictionary<Grade, double> Yield =
        new Dictionary<Grade, double> { [Grade.Mild] = 235, [Grade.High] = 355, [Grade.Extra] = 460 }.ToFrozenDictionary();

    private readonly Dictionary<string, double> rates = new(StringComparer.OrdinalIgnoreCase) { ["Day"] = 2 };
    private readonly Dictionary<(int, int), double> distance = new() { [(0, 0)] = 1, [(0, 1)] = 5, [(1, 0)] = 7, [(1, 1)] = 2 };
    private readonly HashSet<int> special = [1, 3];
    private readonly ImmutableArray<double> weights = [1, 2, 3, 4, 5];
    private readonly double[,] grid = { { 1, 2 }, { 3, 4 }, { 5, 6 }, { 7, 8 }, { 9, 10 } };

    [Objective]
    public double Lookups =>
        Yield[Grade] + (rates["DAY"] * X) + distance[(N % 2, On[0] ? 1 : 0)] + weights[N] + grid[N, On[1] ? 0 : 1];
    [Constraint]
    public double Sets =>
        (special.Contains(N) ? X : Y) + new[] { 2, 2, 3 }.Distinct().Sum(i => V[i]) + (new[] { 1, 4 }.Contains(N) ? 1 : 0);
    [Constraint]
    public double Skills => Enumerable.Range(0, 40).Where(p => V[p % 3] > p / 40.0).SelectMany(p => new[] { p % 7, p % 11, 20 + (p % 5) })
        .Append(0).Distinct().Count();
    [Constraint]
    public double Spans()
    {
        var supports = Enumerable.Range(0, 40).Where(p => V[p % 3] > p % 7 / 7.0).Prepend(-1).Append(40).ToList();
        return supports.Zip(supports.Skip(1), (from, to) => to - from).Max() + supports.Zip(supports.Skip(N)).Sum(pair => pair.Second);
    }

    [Constraint]
    public double Kinds => new[] { N, N % 2, 3, On[0] ? N + 1 : 0 }.Where((_, i) => i != 2 || X > Y).Distinct().Count()
        + (10 * new[] { On[0] ? "a" : null, On[1] ? new string('a', 1) : "b", "c" }.ToHashSet().Count);
    [Constraint] public double Sorted => V.OrderByDescending(v => v).Zip(weights, (v, w) => v * w).Sum() + V.Order().ElementAt(1);
    [Constraint] public double Extremes => V.Index().MaxBy(item => item.Item).Index + V.Min(Math.Abs) + V.Max(v => Math.Sqrt(v + 1));
    [Constraint]
    public double Firsts =>
        V.FirstOrDefault(v => v > 0) + V.LastOrDefault(v => v < 0, 9) + V.Count(v => v > X)
            + V.Where(v => v > 0).DefaultIfEmpty().Average();
    [Constraint]
    public double Whiles =>
        V.TakeWhile(v => v < 1).Sum() + V.SkipWhile(v => v < 0).Skip(1).Sum() + V.Take(N).Sum() + V[1..^1].Sum();
    [Constraint]
    public double Chunks =>
        V.Chunk(2).Sum(pair => pair[0] * pair[1]) + V.SelectMany(v => V, (a, b) => a * b).Aggregate(Math.Max);
    [Constraint] public double[,] Table => new[,] { { X, Y }, { X * Y, N } };
    [Constraint] public List<bool> Rules => [.. V.Where((_, i) => On[i]).Select(v => v < X)];

    [Constraint]
    public double Containers()
    {
        var (totals, stack, kept) = (new Dictionary<string, double>(), new Stack<double>(), new List<double>());
        foreach (var (index, v) in V.Index())
        {
            var key = $"k{index % 2}";
            totals[key] = totals.GetValueOrDefault(key) + v;
            stack.Push(v * index);
            if (On[index])
            {
                kept.Add(v);
            }
        }

        var copy = new double[5];
        Array.Copy(V, copy, 4);
        Array.Sort(copy);
        copy[N] += X;
        Array.Clear(copy, 0, 1);
        return totals["k0"] - totals.Values.Last() + stack.Pop() + stack.First() + kept.Count + kept.Sum() + copy[2]
            + Array.IndexOf(On, true);
    }

    [Constraint]
    public double SwappedRows()
    {
        double[][] rows = [[X, 1], [Y, 2], [V[0], 3]];
        for (var i = 0; i < 2; i++)
        {
            var other = rows[i][0] < rows[2][0] ? 2 : i;
            (rows[i], rows[other]) = (rows[other], rows[i]);
            rows[i][1] *= rows[i][0];
        }

        return rows[0][1] - (rows[1][1] * rows[2][1]);
    }
}

public struct Tally
{
    internal double Total;

    public void Add(double value) => Total += value;
}

public abstract class Shape(double size)
{
    public virtual double Area => size * size;

    public double Scale { get; init => field = 2 * value; } = 1;
}

public sealed class Disc(double radius) : Shape(radius * 2)
{
    public override double Area => base.Area * Math.PI / 4;
}

public sealed class Square(double side) : Shape(side);

public readonly record struct Force(double Newtons)
{
    public static implicit operator Force(double newtons) => new(newtons);

    public static Force operator +(Force a, Force b) => a.Newtons + b.Newtons;
}

[Problem]
public partial class Objects : Inputs
{
    private readonly Func<double, double> load = x => 3 * x * x;
    private readonly double? cap = 2;

    [Objective]
    public double Structs()
    {
        var (one, many) = (default(Tally), new Tally[2]);
        one.Add(X);
        var copy = one;
        copy.Add(Y);
        many[On[0] ? 0 : 1] = copy;
        many[1].Add(many[N % 2].Total);
        many[0].Total *= 3;
        List<Tally> boxed = [one];
        boxed[0].Add(100);
        return one.Total + many[0].Total - many[1].Total + boxed[0].Total;
    }

    [Constraint]
    public double Virtuals()
    {
        Shape shape = On[0] ? new Disc(Y) { Scale = X } : new Square(X);
        return (shape.Area * shape.Scale) + (shape is Disc ? 1 : 0) + ((shape as Square)?.Area ?? 7);
    }

    [Constraint]
    public double Operators =>
        (new Force(X) + Y + new Force(1) with { Newtons = N }).Newtons + (new Force(N) == new Force(2) ? 1 : 0);
    [Constraint] public double Generic => Largest(X, Y) + Largest(N, 2) + load(X) + Math.Min(X, cap ?? 0);
    [Constraint]
    public double Complexes =>
        (Complex.Exp(new(X, Y)) / Complex.Sqrt(new(Y, X)) + Complex.Pow(new(X, 1), 3) + Complex.Tanh(new(X, Y))).Real;
    [Constraint]
    public double Functions =>
        double.Hypot(X, Y) + Math.Round(X, 1) + Math.Round(X, MidpointRounding.AwayFromZero) + Math.Log(Y, 3) + double.RootN(X, 3);
    [Constraint] public float Singles => Vector2.Distance(new((float)X, 1), Vector2.One * (float)Y) + MathF.Sin((float)X);
    [Constraint] public decimal Decimals => (0.1m * N) + ((decimal)Y / 3);

    private static T Largest<T>(T a, T b)
        where T : INumber<T> => a > b ? a : b + a;
}

/// <summary>Libraries that the recorder knows nothing of, used on data alone.</summary>
[Problem]
public partial class DataOnly : Inputs
{
    private static readonly Lazy<double[]> Table = new(() => [1, 2, 3, 4, 5]);
    private readonly IInterpolation curve = Interpolate.CubicSpline([0, 1, 2, 3, 4], [1, 3, 2, 5, 4]);

    [Objective] public double Splines => (curve.Interpolate(1.5) * X) + curve.Interpolate(N) + SpecialFunctions.Gamma(3.5) + Table.Value[N];
    [Constraint] public double Integrals => X * Integrate.OnClosedInterval(t => t * t, 0, 1);
    [Constraint] public double Dates => Y * (new DateTime(2024, 3, 1) - new DateTime(2024, 2, 1)).TotalDays;
    [Constraint] public double Names => X * (Grade.High.ToString() + $"{Grade.Mild}{1.5:F2}").Length * Grade.ToString().Length;

    [Constraint]
    public double Text()
    {
        var text = new StringBuilder("1.5").Append(';').Append("2.5").ToString();
        return text.Split(';').Sum(cell => double.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? number * X : 0);
    }

    [Constraint]
    public double Matrices()
    {
        var matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfArray(new[,] { { 2.0, 1 }, { 1, 3 } });
        matrix[0, 1] = 0.5;
        return (2 * matrix.Inverse())[0, 0] * X;
    }
}
