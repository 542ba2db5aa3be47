namespace DslOpt;

/// <summary>A positive definite estimate of the Lagrangian's Hessian, by BFGS with Powell's damping.</summary>
internal sealed class QuasiNewton(int n)
{
    private readonly double[] product = new double[n];

    public double[] Matrix { get; } = new double[n * n];

    /// <summary>No update has been made since the last reset.</summary>
    public bool IsFresh { get; private set; }

    public void Reset(double curvature)
    {
        Array.Clear(Matrix);
        for (var i = 0; i < n; i++)
        {
            Matrix[(i * n) + i] = curvature;
        }

        IsFresh = true;
    }

    /// <param name="step">The step taken.</param>
    /// <param name="change">The change in the gradient over it. Overwritten.</param>
    /// <param name="wasFull">The whole step was accepted, so the estimate may be too stiff.</param>
    public void Update(double[] step, double[] change, bool wasFull)
    {
        for (var i = 0; i < n; i++)
        {
            product[i] = Dense.Dot(Matrix.AsSpan(i * n, n), step);
        }

        var (expected, found) = (Dense.Dot(step, product), Dense.Dot(step, change));
        if (!(expected > 0 && double.IsFinite(expected + found)))
        {
            return;
        }

        // BFGS is slow to unlearn a curvature that is too large, so the whole matrix is sized to what was found.
        var size = IsFresh && found > 0 ? Math.Clamp(found / expected, 0.1, 1e6) : wasFull && found < 0.5 * expected ? 0.5 : 1;
        Dense.Scale(Matrix, size, Matrix);
        Dense.Scale(product, size, product);
        expected *= size;
        if (found < 0.2 * expected)
        {
            var share = 0.8 * expected / (expected - found);
            Dense.Scale(change, share, change);
            Dense.Add(change, 1 - share, product);
            found = 0.2 * expected;
        }

        for (var i = 0; i < n; i++)
        {
            Dense.Add(Matrix.AsSpan(i * n, n), change[i] / found, change);
            Dense.Add(Matrix.AsSpan(i * n, n), -product[i] / expected, product);
        }

        IsFresh = false;
    }
}
