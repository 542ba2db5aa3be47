using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace DslOpt.Solvers.Tests;

/// <summary>Each kind of analysis as a function of three variables, with several results.</summary>
[Problem]
public partial class Analyses(string kind, int seed)
{
    private const int Order = 6;

    private readonly double[] data = Draw(new Random(seed));

    [Variable(1, 2, Count = 3)] public double[] P { get; set; }
    [Constraint(AtMost = 1e9)] public double[] Results => Kinds[kind](this);

    public static Dictionary<string, Func<Analyses, double[]>> Kinds { get; } = new()
    {
        ["root"] = m => [Equations.Root(x => (x * x * x) + (m.P[0] * x) - (m.P[1] * m.P[2]), 0, 5 * m.P[0])],
        ["nested roots"] = m => [Equations.Root(x => Equations.Root(y => y + Math.Exp(y) - x - m.P[0], -9, 9) + x - m.P[1], -5, 5)],
        ["system"] = m => Equations.Solve(x => [(x[0] * x[0]) + (3 * x[1]) - (9 * m.P[0]), x[0] - (m.P[1] * x[1]) + m.P[2]], [2, 2]),
        ["system with scratch"] = m => m.WithScratch(),
        ["brent"] = m => [Brent.FindRoot(x => Math.Exp(x) - m.P[0] + (x * m.P[1]), -3, 3, 1e-13)],
        ["try bisection"] = m => [Bisection.TryFindRoot(x => (x * x) - m.P[0], 0, 3, 1e-13, 99, out var root) ? root * m.P[1] : 0],
        ["newton"] = m => [FindRoots.OfFunctionDerivative(x => (m.P[1] * x * x) - m.P[0], x => 2 * m.P[1] * x, 0.1, 3, 1e-13)],
        ["broyden"] = m => Broyden.FindRoot(x => [(x[0] * x[0]) + x[1] - (3 * m.P[0]), x[0] - (m.P[1] * x[1])], [1.0, 1], 1e-12),
        ["caught"] = m => m.Caught(),
        ["integration"] = m => [.. Equations.Integrate(
            (t, y) => [y[1], (-m.P[0] * y[0]) - (0.1 * y[1] * y[1] * y[1]) + Math.Sin(t)], [m.P[1], 0], [m.P[2] - 2, 1, 2 * m.P[2]])
            .SelectMany(state => state)],
        ["stiff"] = m => Equations.Integrate((_, y) => [-1e5 * (y[0] - (m.P[0] * y[1])), -m.P[1] * y[0]], [0, m.P[2]], [0, 1])[1],
        ["switched"] = m => Equations.Integrate((t, y) => [t < m.P[0] ? m.P[1] : -y[0]], [m.P[2]], [0, 3])[1],
        ["sparse"] = m => m.Sparse(),
        ["solve"] = m => [.. m.Square.Solve(m.Load)],
        ["sparse solve"] = m => [.. Matrix<double>.Build.SparseOfDiagonalArray([.. m.P, .. m.P]).Solve(m.Load + 1)],
        ["inverse"] = m => m.Square.Inverse().ToColumnMajorArray(),
        ["lu"] = m => m.Square.LU() is var lu ? [lu.Determinant, lu.L[4, 1], lu.U[2, 5]] : [],
        ["cholesky"] = m => m.Definite.Cholesky() is var factors ? [.. factors.Solve(m.Load), .. factors.Factor.Column(1)] : [],
        ["least squares"] = m => [.. m.Filled(Order, 4).Solve(m.Load)],
        ["eigenvalues"] = m =>
            m.Definite.Evd() is var found ? [.. found.EigenValues.Select(z => z.Real).Order(), .. found.EigenVectors.Column(2)] : [],
        ["singular values"] = m => [.. m.Filled(Order, 4).Svd().S],
        ["product"] = m => [.. m.Filled(25, 22).TransposeThisAndMultiply(m.Filled(25, 21)).Row(3)],
        ["loop"] = m => m.Loop(),
        ["loop on arrays"] = m => m.LoopOnArrays(),
        ["loop on vectors"] = m => m.LoopOnVectors(),
        ["loops in a loop"] = m => m.NestedLoops(),
    };

    private Matrix<double> Square => Filled(Order, Order) + Matrix<double>.Build.DenseIdentity(Order);

    private Matrix<double> Definite => Square.TransposeThisAndMultiply(Square);

    private Vector<double> Load => Vector<double>.Build.Dense(Order, k => data[k] * P[k % 3]);

    private static double[] Draw(Random random) => [.. Enumerable.Range(0, 700).Select(_ => random.NextDouble() - 0.5)];

    private static double SquareRoot(double of)
    {
        for (var x = of; ; x = (x + (of / x)) / 2)
        {
            if (Math.Abs((x * x) - of) < 1e-13)
            {
                return x;
            }
        }
    }

    private Matrix<double> Filled(int rows, int columns) =>
        Matrix<double>.Build.Dense(rows, columns, (i, j) => data[(i * columns) + j] * P[(i + j) % 3]);

    private double[] WithScratch()
    {
        var scratch = new double[2];
        return Equations.Solve(x => { (scratch[0], scratch[1]) = ((x[0] * x[1]) - P[0], x[0] - (P[1] * x[1])); return scratch; }, [1, 1]);
    }

    private double[] Caught()
    {
        try
        {
            return [Equations.Root(x => (x * x) - P[0] + 1.5, 0, 3)];
        }
        catch (AnalysisException)
        {
            return [P[1]];
        }
    }

    private double[] Sparse()
    {
        var system = new SymmetricSystem(Order);
        for (var k = 0; k < Order; k++)
        {
            system.Add(k, k, 3 * P[k % 3]);
            system.Add(k, (k + 2) % Order, data[k] * P[1] * P[0]);
            system.Add((k + 2) % Order, k, P[0] * P[1] * data[k]);
        }

        return system.Solve(system.Solve([.. Load]));
    }

    private double[] Loop()
    {
        double x = 0, before;
        do
        {
            (before, x) = (x, (Math.Cos(x) / (1 + P[0])) + P[1]);
        }
        while (Math.Abs(x - before) > 1e-13);
        return [x * P[2]];
    }

    private double[] LoopOnArrays()
    {
        var (x, change) = (new double[2], 1.0);
        while (change > 1e-13)
        {
            double[] next = [P[0] + (Math.Sin(x[1]) / 3), P[1] - (x[0] / (2 + P[2]))];
            (change, x) = (next.Zip(x, (a, b) => Math.Abs(a - b)).Sum(), next);
        }

        return [x[0], x[1]];
    }

    private double[] LoopOnVectors()
    {
        var (x, matrix) = (Load, Definite + (5 * Matrix<double>.Build.DenseIdentity(Order)));
        while ((matrix * x + x.Map(Math.Sin) - Load) is var residual && residual.DotProduct(residual) > 1e-26)
        {
            x -= matrix.Solve(residual);
        }

        return [.. x];
    }

    private double[] NestedLoops()
    {
        var x = P[0];
        while (Math.Abs(SquareRoot(x + P[1]) - x) > 1e-12)
        {
            x = SquareRoot(x + P[1]);
        }

        return [x, SquareRoot(P[2])];
    }
}

/// <summary>
/// The eigenvalues are C ∓ |(A − 1, B)|, which meet at the optimum. So the limit's price is the cost's whole slope along C.
/// </summary>
[Problem]
public partial class Bimodal
{
    [Variable(0, 3)] public double A { get; set; }
    [Variable(-1, 2)] public double B { get; set; }
    [Variable(1, 9)] public double C { get; set; }
    [Objective] public double Cost => (2 * C) + (0.5 * A) + (0.3 * B);

    [Constraint(AtLeast = 3)]
    public double Lowest => Matrix<double>.Build.DenseOfArray(new[,] { { C + A - 1, B }, { B, C - A + 1 } })
        .Evd(Symmetricity.Symmetric).EigenValues[0].Real;
}

/// <summary>Without drag, the best angle is 45°. The range is a staircase, since the flight ends on a whole step.</summary>
[Problem]
public partial class Projectile
{
    [Variable(0.1, 1.5)] public double Angle { get; set; }

    [Objective(Goal.Maximize)]
    public double Range
    {
        get
        {
            var (x, y, rise) = (0.0, 0.0, 20 * Math.Sin(Angle));
            for (; y >= 0; rise -= 0.01 * 10)
            {
                (x, y) = (x + (0.01 * 20 * Math.Cos(Angle)), y + (0.01 * rise));
            }

            return x;
        }
    }
}

/// <summary>The root is √(Load / Size), so the least size is Load / 4 at the highest load.</summary>
[Problem]
public partial class TolerantRoot
{
    [Tolerance(1)] public double Load { get; set; } = 10;
    [Variable(1, 9)] public double Size { get; set; }
    [Objective] public double Cost => Size;
    [Constraint(AtMost = 2)] public double Sag => Equations.Root(x => (Size * x * x) - Load, 0, 10);
}

/// <summary>
/// Springs in a row under a budget. The best areas go as the roots of the forces, and the stretch is (Σ √force)² / budget.
/// </summary>
[Problem]
public partial class Springs(int count)
{
    [Variable(0.01, 50)] public double[] Area { get; set; } = [.. Enumerable.Repeat(1.0, count)];
    [Constraint(EqualTo = 300)] public double Budget => Area.Sum();

    [Objective]
    public double Stretch
    {
        get
        {
            var system = new SymmetricSystem(count);
            system.Add(0, 0, Area[0]);
            for (var i = 1; i < count; i++)
            {
                system.Add(i, i, Area[i]);
                system.Add(i - 1, i - 1, Area[i]);
                system.Add(i, i - 1, -Area[i]);
                system.Add(i - 1, i, -Area[i]);
            }

            return system.Solve([.. Enumerable.Repeat(1.0, count)])[^1];
        }
    }
}
