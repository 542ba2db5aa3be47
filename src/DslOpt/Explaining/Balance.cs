using DslOpt.Evaluation;

namespace DslOpt.Explaining;

/// <summary>The multipliers, none below 0, with which the active limits and bounds best balance a gradient.</summary>
internal sealed class Balance
{
    /// <summary>The share of the gradient that may be left over at a point that counts as optimal.</summary>
    private const double Residual = 1e-4;

    /// <summary>Multipliers on two sides of a point agree within this share, which curvature alone does not reach.</summary>
    private const double Agreement = 1e-3;

    // A unit normal depends on others if they leave less than the first length of it, and on each that has more than the second share.
    private static readonly (double Length, double Share) ForExactSlopes = (1e-7, 1e-5);

    /// <summary>Differences give two equal limits slopes that differ by the rounding of a whole simulation over the step.</summary>
    private static readonly (double Length, double Share) ForDifferences = (1e-3, 3e-3);

    private readonly int n, m;
    private readonly double size;
    private readonly QuadraticProgram program;
    private readonly bool[] isAmbiguous;

    /// <param name="gradient">The gradient to balance.</param>
    /// <param name="slopes">The margins' slopes.</param>
    /// <param name="rows">The margins.</param>
    /// <param name="isActive">Which of them may take part.</param>
    /// <param name="sides">For each real variable, -1 on its lower bound, 1 on its upper bound, else 0.</param>
    /// <param name="areExact">False if any slope comes from differences.</param>
    public Balance(double[] gradient, Slopes slopes, MarginRow[] rows, bool[] isActive, int[] sides, bool areExact)
    {
        (n, m, size) = (gradient.Length, rows.Length, Dense.Norm(gradient));
        (program, isAmbiguous) = (new QuadraticProgram(n, m), new bool[m + n]);
        var identity = new double[n * n];
        var normals = new List<int>();
        for (var k = 0; k < n; k++)
        {
            identity[(k * n) + k] = 1;
            (program.Lower[k], program.Upper[k]) = (sides[k] < 0 ? 0 : double.NegativeInfinity, sides[k] > 0 ? 0 : double.PositiveInfinity);
            if (sides[k] != 0)
            {
                normals.Add(m + k);
            }
        }

        for (var i = 0; i < m; i++)
        {
            var norm = program.Norms[i] = Dense.Norm(slopes.Row(i));
            program.Floors[i] = isActive[i] && norm > 0 ? 0 : double.NegativeInfinity;
            isAmbiguous[i] = isActive[i] && norm == 0;
            if (program.Floors[i] == 0 && !(rows[i].Constraint.IsEquality && rows[i].Limit.Sign < 0))
            {
                normals.Add(i);
            }
        }

        // The projection of the descent direction onto the feasible cone is what the multipliers leave over.
        var isSolved = program.SetHessian(identity) && program.Solve(gradient, slopes.Jacobian);
        Holds = isSolved && (normals.Count == 0 || Dense.Norm(program.Solution) <= Residual * size);
        MarkDependent(normals, slopes, areExact ? ForExactSlopes : ForDifferences);
    }

    /// <summary>The point meets the first-order conditions, or nothing is active and so there is nothing to price.</summary>
    public bool Holds { get; }

    /// <summary>NaN if other multipliers would balance the gradient as well.</summary>
    public double OfRow(int row) => isAmbiguous[row] ? double.NaN : MultiplierOf(row);

    /// <inheritdoc cref="OfRow"/>
    public double OfBound(int real) => OfRow(m + real);

    /// <summary>Whether a row, or after the rows a bound, carries a share of the gradient.</summary>
    public bool IsLoaded(int limit) => MultiplierOf(limit) * NormOf(limit) > 1e-6 * size;

    /// <summary>On a kink, the slopes of each side may balance in their own way. Only multipliers that both share are prices.</summary>
    public void KeepWhereAlike(Balance oneSide, Balance otherSide)
    {
        for (var limit = 0; limit < m + n; limit++)
        {
            var difference = Math.Abs(oneSide.MultiplierOf(limit) - otherSide.MultiplierOf(limit));
            var isUnlike = difference > Agreement * MultiplierOf(limit) && difference * NormOf(limit) > Residual * size;
            isAmbiguous[limit] |= isUnlike || oneSide.isAmbiguous[limit] || otherSide.isAmbiguous[limit];
        }
    }

    private double MultiplierOf(int limit) => program.Multipliers[limit] + (limit < m ? 0 : program.Multipliers[limit + n]);

    private double NormOf(int limit) => limit < m ? program.Norms[limit] : 1;

    /// <summary>
    /// Gram-Schmidt, keeping each result as a combination of the independent normals, finds every set that is linearly dependent.
    /// No more normals than variables are independent, so the memory does not grow with the number of active limits.
    /// </summary>
    private void MarkDependent(List<int> limits, Slopes slopes, (double Length, double Share) least)
    {
        var independent = new List<Normal>();
        var direction = new double[n];
        var shares = new double[n + 1];
        foreach (var limit in limits)
        {
            Interruption.Poll();
            WriteUnitNormal(limit, slopes, direction);
            Array.Clear(shares);
            shares[independent.Count] = 1;
            foreach (var earlier in independent)
            {
                var overlap = Dense.Dot(direction, earlier.Direction) / earlier.SquaredLength;
                Dense.Add(direction, -overlap, earlier.Direction);
                Dense.Add(shares, -overlap, earlier.Shares);
            }

            if (independent.Count < n && Dense.Norm(direction) > least.Length)
            {
                independent.Add(new(limit, [.. direction], [.. shares], Dense.Dot(direction, direction)));
                continue;
            }

            isAmbiguous[limit] = true;
            for (var b = 0; b < independent.Count; b++)
            {
                isAmbiguous[independent[b].Limit] |= Math.Abs(shares[b]) > least.Share;
            }
        }
    }

    private void WriteUnitNormal(int limit, Slopes slopes, double[] direction)
    {
        if (limit < m)
        {
            Dense.Scale(direction, 1 / program.Norms[limit], slopes.Row(limit));
            return;
        }

        Array.Clear(direction);
        direction[limit - m] = 1;
    }

    private sealed record Normal(int Limit, double[] Direction, double[] Shares, double SquaredLength);
}
