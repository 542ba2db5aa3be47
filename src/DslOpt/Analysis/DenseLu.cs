namespace DslOpt.Analysis;

/// <summary>Gaussian elimination with row exchanges.</summary>
internal sealed class DenseLu
{
    private readonly double[][] rows;
    private readonly int[] order;

    private DenseLu(double[][] rows, int[] order) => (this.rows, this.order) = (rows, order);

    /// <param name="rows">The matrix, which is used up.</param>
    /// <returns>Null if a pivot is 0 or not finite.</returns>
    public static DenseLu? Of(double[][] rows)
    {
        // Each row is in units of its own, so pivots are compared as shares of their rows.
        var (order, sizes) = (new int[rows.Length], new double[rows.Length]);
        for (var i = 0; i < rows.Length; i++)
        {
            (order[i], sizes[i]) = (i, Dense.MaxAbs(rows[i]));
        }

        for (var k = 0; k < rows.Length; k++)
        {
            var best = k;
            for (var i = k + 1; i < rows.Length; i++)
            {
                best = Math.Abs(rows[i][k]) * sizes[order[best]] > Math.Abs(rows[best][k]) * sizes[order[i]] ? i : best;
            }

            (rows[k], rows[best], order[k], order[best]) = (rows[best], rows[k], order[best], order[k]);
            if (rows[k][k] == 0 || !double.IsFinite(rows[k][k]))
            {
                return null;
            }

            foreach (var row in rows.AsSpan(k + 1))
            {
                row[k] /= rows[k][k];
                if (row[k] != 0)
                {
                    Dense.Add(row.AsSpan(k + 1), -row[k], rows[k].AsSpan(k + 1));
                }
            }
        }

        return new(rows, order);
    }

    /// <summary>The Jacobian by forward differences, or by backward ones where the function ends just ahead.</summary>
    /// <param name="f">The function.</param>
    /// <param name="x">The point.</param>
    /// <param name="values">The function's values there.</param>
    /// <param name="sizes">The usual size of each unknown.</param>
    public static double[][] Jacobian(Func<double[], double[]> f, double[] x, double[] values, double[] sizes)
    {
        // The square root of the precision balances rounding against curvature.
        const double StepShare = 1.5e-8;
        double[] moved = [.. x];
        var rows = Array.ConvertAll(values, _ => new double[x.Length]);
        for (var j = 0; j < x.Length; j++)
        {
            moved[j] = x[j] + (StepShare * sizes[j]);
            var there = f(moved);
            if (!Array.TrueForAll(there, double.IsFinite))
            {
                moved[j] = x[j] - (StepShare * sizes[j]);
                there = f(moved);
            }

            for (var i = 0; i < rows.Length; i++)
            {
                rows[i][j] = (there[i] - values[i]) / (moved[j] - x[j]);
            }

            moved[j] = x[j];
        }

        return rows;
    }

    public double[] SolveTransposed(double[] right)
    {
        double[] y = [.. right], x = new double[right.Length];
        for (var i = 0; i < y.Length; i++)
        {
            y[i] /= rows[i][i];
            Dense.Add(y.AsSpan(i + 1), -y[i], rows[i].AsSpan(i + 1));
        }

        for (var i = y.Length - 1; i >= 0; i--)
        {
            Dense.Add(y.AsSpan(0, i), -y[i], rows[i]);
            x[order[i]] = y[i];
        }

        return x;
    }

    public double[] Solve(double[] right)
    {
        var x = new double[right.Length];
        Solve(right, x);
        return x;
    }

    public void Solve(ReadOnlySpan<double> right, Span<double> x)
    {
        for (var i = 0; i < x.Length; i++)
        {
            x[i] = right[order[i]];
        }

        for (var i = 1; i < x.Length; i++)
        {
            x[i] -= Dense.Dot(rows[i].AsSpan(0, i), x);
        }

        for (var i = x.Length - 1; i >= 0; i--)
        {
            x[i] = (x[i] - Dense.Dot(rows[i].AsSpan(i + 1), x[(i + 1)..])) / rows[i][i];
        }
    }
}
