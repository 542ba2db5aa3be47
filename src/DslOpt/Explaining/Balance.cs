using DslOpt.Evaluation;

namespace DslOpt.Explaining;

/// <summary>The multipliers, none below 0, with which the active limits and bounds best balance a gradient.</summary>
internal sealed class Balance
{
    /// <summary>The share of the gradient that may be left over at a point that counts as optimal.</summary>
    private const double Residual = 1e-4;

    private readonly int n, m;
    private readonly double size;
    private readonly QuadraticProgram program;
    private readonly bool[] isAmbiguous;

    /// <param name="gradient">The gradient to balance.</param>
    /// <param name="slopes">The margins' slopes.</param>
    /// <param name="rows">The margins.</param>
    /// <param name="isActive">Which of them may take part.</param>
    /// <param name="sides">For each real variable, -1 on its lower bound, 1 on its upper bound, else 0.</param>
    public Balance(double[] gradient, Slopes slopes, MarginRow[] rows, bool[] isActive, int[] sides)
    {
        (n, m, size) = (gradient.Length, rows.Length, Dense.Norm(gradient));
        (program, isAmbiguous) = (new QuadraticProgram(n, m), new bool[m + n]);
        var (identity, normals) = (new double[n * n], new List<Normal>());
        for (var k = 0; k < n; k++)
        {
            identity[(k * n) + k] = 1;
            (program.Lower[k], program.Upper[k]) = (sides[k] < 0 ? 0 : double.NegativeInfinity, sides[k] > 0 ? 0 : double.PositiveInfinity);
            if (sides[k] != 0)
            {
                normals.Add(new(m + k, identity[(k * n)..((k + 1) * n)]));
            }
        }

        for (var i = 0; i < m; i++)
        {
            var norm = program.Norms[i] = Dense.Norm(slopes.Row(i));
            program.Floors[i] = isActive[i] && norm > 0 ? 0 : double.NegativeInfinity;
            isAmbiguous[i] = isActive[i] && norm == 0;
            if (program.Floors[i] == 0 && !(rows[i].Constraint.IsEquality && rows[i].Limit.Sign < 0))
            {
                normals.Add(new(i, slopes.Row(i).ToArray()));
            }
        }

        // The projection of the descent direction onto the feasible cone is what the multipliers leave over.
        var isSolved = program.SetHessian(identity) && program.Solve(gradient, slopes.Jacobian);
        Holds = isSolved && (normals.Count == 0 || Dense.Norm(program.Solution) <= Residual * size);
        MarkDependent(normals);
    }

    /// <summary>The point meets the first-order conditions, or nothing is active and so there is nothing to price.</summary>
    public bool Holds { get; }

    /// <summary>NaN if other multipliers would balance the gradient as well.</summary>
    public double OfRow(int row) => isAmbiguous[row] ? double.NaN : program.Multipliers[row];

    /// <inheritdoc cref="OfRow"/>
    public double OfBound(int real) =>
        isAmbiguous[m + real] ? double.NaN : program.Multipliers[m + real] + program.Multipliers[m + n + real];

    /// <summary>Whether a row, or after the rows a bound, carries a share of the gradient.</summary>
    public bool IsLoaded(int limit)
    {
        var multipliers = program.Multipliers;
        var load = limit < m ? multipliers[limit] * program.Norms[limit] : multipliers[limit] + multipliers[limit + n];
        return load > 1e-6 * size;
    }

    /// <summary>
    /// Gram-Schmidt, keeping each result as a combination of the original normals, finds every set that is linearly dependent.
    /// </summary>
    private void MarkDependent(List<Normal> normals)
    {
        var independent = new List<Normal>();
        for (var a = 0; a < normals.Count; a++)
        {
            var normal = normals[a];
            normal.Shares = new double[normals.Count];
            normal.Shares[a] = 1;
            Dense.Scale(normal.Direction, 1 / Dense.Norm(normal.Direction), normal.Direction);
            foreach (var earlier in independent)
            {
                var overlap = Dense.Dot(normal.Direction, earlier.Direction) / Dense.Dot(earlier.Direction, earlier.Direction);
                Dense.Add(normal.Direction, -overlap, earlier.Direction);
                Dense.Add(normal.Shares, -overlap, earlier.Shares);
            }

            if (Dense.Norm(normal.Direction) > 1e-7)
            {
                independent.Add(normal);
                continue;
            }

            for (var b = 0; b <= a; b++)
            {
                isAmbiguous[normals[b].Limit] |= Math.Abs(normal.Shares[b]) > 1e-5;
            }
        }
    }

    private sealed class Normal(int limit, double[] direction)
    {
        public int Limit => limit;

        public double[] Direction => direction;

        public double[] Shares { get; set; } = [];
    }
}
