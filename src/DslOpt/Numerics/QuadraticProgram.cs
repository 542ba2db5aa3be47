namespace DslOpt;

/// <summary>
/// Minimises ½·dᵀ·H·d + gᵀ·d for a positive definite H, within bounds and subject to rows aᵢ·d ≥ bᵢ, by Goldfarb and Idnani,
/// "A numerically stable dual method for solving strictly convex quadratic programs".
/// </summary>
internal sealed class QuadraticProgram(int n, int rows)
{
    /// <summary>A smaller program is solved in about a millisecond.</summary>
    private const int LeastWatchedSize = 50;

    /// <summary>Row k is column k of J = L⁻ᵀ·Q. The first columns span the active normals, and the others the free directions.</summary>
    private readonly double[] basis = new double[n * n];
    private readonly double[] triangle = new double[n * n];
    private readonly double[] cholesky = new double[n * n];
    private readonly double[] projected = new double[n];
    private readonly double[] primalStep = new double[n];
    private readonly double[] dualStep = new double[n];
    private readonly double[] duals = new double[n + 1];
    private readonly int[] active = new int[n + 1], lastActive = new int[n + 1];
    private readonly bool[] isActive = new bool[rows + (2 * n)];

    /// <summary>For each row, the offset to the row that faces it, or 0.</summary>
    private readonly int[] toOpposite = new int[rows];
    private int count;

    public double[] Lower { get; } = new double[n];

    public double[] Upper { get; } = new double[n];

    /// <summary>bᵢ. A row with −∞ is left out.</summary>
    public double[] Floors { get; } = new double[rows];

    /// <summary>The length of each aᵢ, which must be above 0 for the rows in use.</summary>
    public double[] Norms { get; } = new double[rows];

    public double[] Solution { get; } = new double[n];

    /// <summary>One per row, then one per lower bound, then one per upper bound.</summary>
    public double[] Multipliers { get; } = new double[rows + (2 * n)];

    /// <summary>A constraint that is missed by less is met but for rounding.</summary>
    private double LeastDistance => -1e-15 - (1e-13 * Dense.MaxAbs(Solution));

    /// <summary>Declares two rows to be the sides of one equality. While one is active, only rounding could violate the other.</summary>
    public void Pair(int first, int second) => (toOpposite[first], toOpposite[second]) = (second - first, first - second);

    /// <summary>Factors H, of which the lower triangle is read.</summary>
    /// <returns>False if it is not positive definite.</returns>
    public bool SetHessian(double[] hessian)
    {
        for (var i = 0; i < n; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var rest = hessian[(i * n) + j] - Dense.Dot(cholesky.AsSpan(i * n, j), cholesky.AsSpan(j * n, j));
                if (j == i && !(rest > 1e-15 * hessian[(i * n) + i] && rest < double.PositiveInfinity))
                {
                    return false;
                }

                cholesky[(i * n) + j] = j == i ? Math.Sqrt(rest) : rest / cholesky[(j * n) + j];
            }
        }

        return true;
    }

    /// <summary>Takes H as L·Lᵀ, given the rows of the lower triangle L. That loses half as many digits.</summary>
    public void SetFactor(double[] lower) => lower.CopyTo(cholesky, 0);

    /// <returns>False if the rows and bounds contradict each other.</returns>
    public bool Solve(double[] gradient, double[] normals)
    {
        // Taking up the last active set first saves searching every row for each of them.
        var lastCount = count;
        active.AsSpan().CopyTo(lastActive);
        StartUnconstrained(gradient);
        foreach (var constraint in lastActive.AsSpan(0, lastCount))
        {
            if (IsOpen(constraint) && Distance(constraint, normals) < LeastDistance && !Satisfy(constraint, normals))
            {
                return false;
            }
        }

        for (var round = 0; round < 20 + (10 * (n + rows)); round++)
        {
            if (n >= LeastWatchedSize)
            {
                Interruption.Poll();
            }

            var violated = MostViolated(normals);
            if (violated < 0)
            {
                Finish();
                return true;
            }

            if (!Satisfy(violated, normals))
            {
                return false;
            }
        }

        return false;
    }

    private static void Rotate(Span<double> first, Span<double> second, double cos, double sin)
    {
        for (var i = 0; i < first.Length; i++)
        {
            var (a, b) = (first[i], second[i]);
            first[i] = (cos * a) + (sin * b);
            second[i] = (cos * b) - (sin * a);
        }
    }

    private Span<double> Column(int k) => basis.AsSpan(k * n, n);

    private void StartUnconstrained(double[] gradient)
    {
        count = 0;
        Array.Clear(isActive);
        Array.Clear(basis);
        Array.Clear(Solution);
        for (var i = 0; i < n; i++)
        {
            var column = Column(i)[..(i + 1)];
            column[i] = 1;
            for (var k = 0; k < i; k++)
            {
                Dense.Add(column[..(k + 1)], -cholesky[(i * n) + k], Column(k));
            }

            Dense.Scale(column, 1 / cholesky[(i * n) + i], column);
            Dense.Add(Solution.AsSpan(0, i + 1), -Dense.Dot(column, gradient), column);
        }
    }

    /// <summary>The distance of the solution from a constraint, below 0 on the wrong side.</summary>
    private double Distance(int constraint, double[] normals) =>
        constraint < rows ? (Dense.Dot(Solution, normals.AsSpan(constraint * n, n)) - Floors[constraint]) / Norms[constraint]
        : constraint < rows + n ? Solution[constraint - rows] - Lower[constraint - rows]
        : Upper[constraint - rows - n] - Solution[constraint - rows - n];

    /// <summary>Whether a constraint is in use, and neither it nor the other side of its equality is active.</summary>
    private bool IsOpen(int constraint) => !isActive[constraint]
        && (constraint >= rows || (!isActive[constraint + toOpposite[constraint]] && Floors[constraint] > double.NegativeInfinity));

    private int MostViolated(double[] normals)
    {
        var (worst, least) = (-1, LeastDistance);
        var (x, floors, norms, lower, upper) = (Solution, Floors, Norms, Lower, Upper);
        for (var i = 0; i < floors.Length; i++)
        {
            if (!IsOpen(i))
            {
                continue;
            }

            var excess = Dense.Dot(x, normals.AsSpan(i * n, n)) - floors[i];
            if (excess < least * norms[i])
            {
                (worst, least) = (i, excess / norms[i]);
            }
        }

        for (var k = 0; k < x.Length; k++)
        {
            var (bound, distance) = x[k] < lower[k] ? (rows + k, x[k] - lower[k]) : (rows + n + k, upper[k] - x[k]);
            if (distance < least && !isActive[bound])
            {
                (worst, least) = (bound, distance);
            }
        }

        return worst;
    }

    /// <summary>Moves to the constraint, dropping active ones whose multipliers reach 0 on the way.</summary>
    private bool Satisfy(int constraint, double[] normals)
    {
        for (var dual = 0.0; ;)
        {
            var free = Project(constraint, normals);
            var (blocking, partial) = (-1, double.PositiveInfinity);
            for (var k = count - 1; k >= 0; k--)
            {
                var known = Dense.Dot(triangle.AsSpan((k * n) + k + 1, count - k - 1), dualStep.AsSpan(k + 1));
                dualStep[k] = (projected[k] - known) / triangle[(k * n) + k];
                if (dualStep[k] > 1e-12 && duals[k] / dualStep[k] < partial)
                {
                    (blocking, partial) = (k, duals[k] / dualStep[k]);
                }
            }

            var distance = Distance(constraint, normals);
            var full = free > 0 ? -distance / free : double.PositiveInfinity;
            var length = Math.Min(partial, full);
            if (!double.IsFinite(length))
            {
                // A normal that depends on the active ones can be missed by rounding alone; it is then left as it is.
                return isActive[constraint] = dual == 0 && distance > -1e-11;
            }

            Dense.Add(duals.AsSpan(0, count), -length, dualStep);
            dual += length;
            if (free > 0)
            {
                Dense.Add(Solution, length, primalStep);
            }

            if (full <= partial)
            {
                Activate(constraint, dual);
                return true;
            }

            Drop(blocking);
        }
    }

    /// <summary>Computes Jᵀ·a for the unit normal a, and the step along the free directions.</summary>
    /// <returns>How fast that step approaches the constraint; 0 if the normal depends on the active ones.</returns>
    private double Project(int constraint, double[] normals)
    {
        var normal = constraint < rows ? normals.AsSpan(constraint * n, n) : [];
        for (var k = 0; k < n; k++)
        {
            projected[k] = constraint < rows ? Dense.Dot(Column(k), normal) / Norms[constraint]
                : constraint < rows + n ? basis[(k * n) + constraint - rows]
                : -basis[(k * n) + constraint - rows - n];
        }

        Array.Clear(primalStep);
        for (var k = count; k < n; k++)
        {
            Dense.Add(primalStep, projected[k], Column(k));
        }

        var free = Dense.Dot(projected.AsSpan(count), projected.AsSpan(count));
        return free > 1e-24 * Dense.Dot(projected, projected) ? free : 0;
    }

    private void Activate(int constraint, double dual)
    {
        for (var k = n - 1; k > count; k--)
        {
            if (projected[k] != 0)
            {
                var length = Math.Sqrt((projected[k - 1] * projected[k - 1]) + (projected[k] * projected[k]));
                Rotate(Column(k - 1), Column(k), projected[k - 1] / length, projected[k] / length);
                projected[k - 1] = length;
            }
        }

        for (var k = 0; k <= count; k++)
        {
            triangle[(k * n) + count] = projected[k];
        }

        (active[count], duals[count], isActive[constraint]) = (constraint, dual, true);
        count++;
    }

    private void Drop(int place)
    {
        isActive[active[place]] = false;
        count--;
        Array.Copy(active, place + 1, active, place, count - place);
        Array.Copy(duals, place + 1, duals, place, count - place);
        for (var k = 0; k <= count; k++)
        {
            Array.Copy(triangle, (k * n) + place + 1, triangle, (k * n) + place, count - place);
        }

        for (var k = place; k < count; k++)
        {
            var (top, bottom) = (triangle[(k * n) + k], triangle[((k + 1) * n) + k]);
            var length = Math.Sqrt((top * top) + (bottom * bottom));
            Rotate(triangle.AsSpan((k * n) + k, count - k), triangle.AsSpan(((k + 1) * n) + k, count - k), top / length, bottom / length);
            Rotate(Column(k), Column(k + 1), top / length, bottom / length);
        }
    }

    private void Finish()
    {
        Array.Clear(Multipliers);
        for (var k = 0; k < count; k++)
        {
            var constraint = active[k];
            Multipliers[constraint] = Math.Max(0, duals[k]) / (constraint < rows ? Norms[constraint] : 1);
            if (constraint >= rows)
            {
                var j = (constraint - rows) % n;
                Solution[j] = constraint < rows + n ? Lower[j] : Upper[j];
            }
        }
    }
}
