using System.Runtime.CompilerServices;

namespace DslOpt;

/// <summary>
/// Solves a sparse symmetric system with the factors of a slightly shifted one, as the preconditioner of GMRES (Saad and Schultz).
/// Plain refinement would stall on the few directions that the shift dominates, and each step here removes one.
/// </summary>
internal sealed class RefinedSolver(int size, int[] rows, int[] columns, LdlPattern pattern)
{
    private const int MostSteps = 12;

    private readonly List<double[]> basis = [], directions = [];
    private readonly double[,] hessenberg = new double[MostSteps + 1, MostSteps];
    private readonly double[] cosines = new double[MostSteps], sines = new double[MostSteps], reduced = new double[MostSteps + 1];

    /// <summary>One triangle of the matrix. The first entries are its whole diagonal.</summary>
    public double[] Entries { get; } = new double[rows.Length];

    public SparseLdl Factors { get; } = new(pattern);

    /// <summary>The residual is measured against the solution too, which for a unit diagonal is all that rounding allows.</summary>
    public bool CountsSolution { get; init; }

    /// <summary>
    /// Overwrites a right-hand side with the solution, refined until the residual is the share <paramref name="accuracy"/> of it.
    /// </summary>
    /// <returns>The share that was reached.</returns>
    public double Solve(double[] vector, double accuracy)
    {
        var length = Dense.Norm(vector);
        var residual = VectorAt(basis, 0);
        Dense.Scale(residual, -1, vector);
        Factors.Solve(vector);
        length += CountsSolution ? Dense.Norm(vector) : 0;
        AddProduct(vector, residual);
        Array.Clear(reduced);
        reduced[0] = Dense.Norm(residual);
        if (!(reduced[0] > accuracy * length))
        {
            return length == 0 ? 0 : reduced[0] / length;
        }

        Dense.Scale(residual, -1 / reduced[0], residual);
        var steps = 0;
        while (steps < MostSteps && Math.Abs(reduced[steps]) > accuracy * length && !HasStalled(steps) && Extend(steps))
        {
            steps++;
        }

        for (var k = steps - 1; k >= 0; k--)
        {
            for (var later = k + 1; later < steps; later++)
            {
                reduced[k] -= hessenberg[k, later] * reduced[later];
            }

            reduced[k] /= hessenberg[k, k];
            Dense.Add(vector, reduced[k], directions[k]);
        }

        return Math.Abs(reduced[steps]) / length;
    }

    /// <summary>Each step shrinks the residual by its sine. Two that barely do show a matrix that is singular, or rounding.</summary>
    private bool HasStalled(int steps) => steps >= 2 && Math.Abs(sines[steps - 1] * sines[steps - 2]) > 0.8;

    private bool Extend(int step)
    {
        var (direction, next) = (VectorAt(directions, step), VectorAt(basis, step + 1));
        basis[step].CopyTo(direction, 0);
        Factors.Solve(direction);
        Array.Clear(next);
        AddProduct(direction, next);
        for (var k = 0; k <= step; k++)
        {
            hessenberg[k, step] = Dense.Dot(next, basis[k]);
            Dense.Add(next, -hessenberg[k, step], basis[k]);
        }

        var rest = Dense.Norm(next);
        Dense.Scale(next, rest > 0 ? 1 / rest : 0, next);
        for (var k = 0; k < step; k++)
        {
            var (upper, lower) = (hessenberg[k, step], hessenberg[k + 1, step]);
            hessenberg[k, step] = (cosines[k] * upper) + (sines[k] * lower);
            hessenberg[k + 1, step] = (cosines[k] * lower) - (sines[k] * upper);
        }

        // A direction that the matrix all but annihilates would enter the solution at an absurd length.
        const double LeastImage = 1e-7;
        var image = double.Hypot(hessenberg[step, step], rest);
        if (!(image > LeastImage && double.IsFinite(image)))
        {
            return false;
        }

        (cosines[step], sines[step]) = (hessenberg[step, step] / image, rest / image);
        hessenberg[step, step] = image;
        (reduced[step], reduced[step + 1]) = (cosines[step] * reduced[step], -sines[step] * reduced[step]);
        return true;
    }

    private double[] VectorAt(List<double[]> vectors, int place)
    {
        if (place == vectors.Count)
        {
            vectors.Add(new double[size]);
        }

        return vectors[place];
    }

    [MethodImpl(Jit.Kernel)]
    private void AddProduct(double[] vector, double[] sum)
    {
        var entries = Entries;
        for (var k = 0; k < vector.Length; k++)
        {
            sum[k] += entries[k] * vector[k];
        }

        for (var entry = vector.Length; entry < entries.Length; entry++)
        {
            var (row, column) = (rows[entry], columns[entry]);
            sum[row] += entries[entry] * vector[column];
            sum[column] += entries[entry] * vector[row];
        }
    }
}
