using DslOpt.Evaluation;
using DslOpt.Modelling;
using MathNet.Numerics.LinearAlgebra;

namespace DslOpt.Explaining;

/// <summary>
/// The covariance s²·(JᵀJ)⁻¹ of a fit's parameters, within the directions that bounds and active limits leave free. It works on columns
/// of length 1 and never forms JᵀJ, so neither units nor strong correlations cost digits.
/// </summary>
internal sealed class FitCovariance
{
    /// <summary>A bound or a limit holds the fit if it is within this share of a standard error.</summary>
    private const double HoldingReach = 1e-3;

    /// <summary>A variable takes part in a direction of length 1 if its component is above this.</summary>
    private const double LeastComponent = 1e-5;

    /// <summary>Active limits whose normals are this near to dependent are one limit, as the two sides of an equality are.</summary>
    private const double SameLimit = 1e-6;

    /// <summary>The share of the model's terms that rounding may leave in a residual.</summary>
    private const double Rounding = 1e-13;

    /// <summary>An open variable is not fixed if its error is so many times its size, and another if that is its range.</summary>
    private const double HopelessError = 1e3;

    private readonly Axis[] axes;
    private readonly double[] values, lengths;
    private readonly int n;

    /// <summary>Row k is how parameter k moves for each independent error of size 1.</summary>
    private readonly Matrix<double>? spread;

    public FitCovariance(Axis[] axes, double[] values, ResidualVector residuals, FitSlopes slopes)
    {
        (this.axes, this.values, n) = (axes, values, axes.Length);
        lengths = new double[n];
        var (triangle, pulls) = Factor(residuals, slopes);
        var rounding = Rounding * Dense.Norm([.. lengths.Zip(values, (length, value) => length * value)]);
        var reach = rounding + (HoldingReach * Math.Sqrt(residuals.Sum / Math.Max(1, residuals.Values.Length)));

        // A fit may drift onto a bound along a direction that the data leave open. It does not press on it then, and is not held.
        var gradient = triangle.TransposeThisAndMultiply(pulls).ToArray();
        bool[] isOnBound = [.. Enumerable.Range(0, n).Select(k => RestsOnBound(k, reach))];
        States = [.. gradient.Select((slope, k) => isOnBound[k] && Math.Abs(slope) > reach ? FitState.AtBound : FitState.Estimated)];
        var active = ActiveLimits(slopes, reach);
        var limits = active.FindAll(normal => Math.Abs(Dense.Dot(normal, gradient)) > reach || IsSideOfEquality(normal, active));
        RestsOnLimits = limits.Count > 0;
        if (FreeDirections([.. limits, .. BoundNormals()]) is not { } free)
        {
            Mark(FitState.HeldByLimit, _ => true);
            return;
        }

        var svd = (triangle * free).Svd();
        var directions = free.TransposeAndMultiply(svd.VT);
        Rank = svd.S.Count(singular => singular > slopes.Error);
        var leastComponent = Math.Max(LeastComponent, 10 * slopes.Error);
        Mark(FitState.HeldByLimit, k => free.Row(k).L2Norm() < LeastComponent);
        Mark(FitState.Undetermined, k => Dense.Norm(directions.Row(k).ToArray().AsSpan(Rank)) > leastComponent);
        Mark(FitState.AtBound, k => isOnBound[k]);
        var deviation = Math.Sqrt(VarianceOf(residuals, Rank));
        if (Rank == 0 || !double.IsFinite(deviation))
        {
            Mark(FitState.Unknown, _ => true);
            return;
        }

        spread = Matrix<double>.Build.Dense(n, Rank, (k, j) => directions[k, j] / svd.S[j] / ScaleOf(k));
        Deviation = deviation;
        Mark(FitState.Undetermined, k => !(ErrorOf(k) <= HopelessErrorOf(k)));
        var stillToGain = Dense.Norm(svd.U.TransposeThisAndMultiply(pulls).ToArray().AsSpan(0, Rank));
        IsOffOptimum = stillToGain > deviation + rounding;
    }

    public FitState[] States { get; }

    /// <summary>How many combinations of the parameters the data fix.</summary>
    public int Rank { get; }

    public bool RestsOnLimits { get; }

    /// <summary>The least sum lies more than a standard error away.</summary>
    public bool IsOffOptimum { get; }

    private double Deviation { get; }

    public double ErrorOf(int k) => Deviation * spread!.Row(k).L2Norm();

    public double CorrelationOf(int j, int k) =>
        j == k ? 1 : Math.Clamp(spread!.Row(j).Normalize(2).DotProduct(spread.Row(k).Normalize(2)), -1, 1);

    /// <summary>
    /// Equation 7.78 of Huber and Ronchetti, "Robust Statistics". For plain squares it is their sum over the degrees of freedom.
    /// </summary>
    private static double VarianceOf(ResidualVector residuals, int rank)
    {
        var count = residuals.Values.Length;
        var (pulled, curvature, squaredCurvature) = (0.0, 0.0, 0.0);
        foreach (var (start, length, weight, loss) in residuals.Groups)
        {
            foreach (var residual in residuals.Values.AsSpan(start, length))
            {
                var (pull, bend) = (loss.Pull(residual) * residual, loss.Curvature(residual));
                pulled += weight * pull * pull;
                curvature += bend;
                squaredCurvature += bend * bend;
            }
        }

        var mean = curvature / count;
        var correction = 1 + ((double)rank / count * ((squaredCurvature / count / (mean * mean)) - 1));
        return count > rank && mean > 0 ? Math.Pow(correction / mean, 2) * pulled / (count - rank) : double.NaN;
    }

    private static bool IsSideOfEquality(double[] normal, List<double[]> all) =>
        all.Exists(other => Dense.Dot(normal, other) < SameLimit - 1);

    private static Matrix<double> Upper(double[] lower, int stride, int size) =>
        Matrix<double>.Build.Dense(size, size, (row, column) => lower[(column * stride) + row]);

    private double ScaleOf(int k) => lengths[k] > 0 ? lengths[k] : 1;

    /// <returns>R of the scaled Jacobian, and Qᵀ times the residuals as the loss weighs them.</returns>
    private (Matrix<double> Triangle, Vector<double> Pulls) Factor(ResidualVector residuals, FitSlopes slopes)
    {
        double[][] columns = [.. slopes.Columns!, residuals.Values.ToArray()];
        foreach (var (start, count, weight, loss) in residuals.Groups)
        {
            foreach (ref var residual in columns[n].AsSpan(start, count))
            {
                residual *= loss.Pull(residual);
            }

            Array.ForEach(columns, column => Dense.Scale(column.AsSpan(start, count), Math.Sqrt(weight), column.AsSpan(start, count)));
        }

        for (var k = 0; k < n; k++)
        {
            lengths[k] = Dense.Norm(columns[k]);
            Dense.Scale(columns[k], 1 / ScaleOf(k), columns[k]);
        }

        var lower = new double[(n + 1) * (n + 1)];
        GramSchmidt.Factor(columns, lower);
        return (Upper(lower, n + 1, n), Vector<double>.Build.Dense(n, j => lower[(n * (n + 1)) + j]));
    }

    private bool RestsOnBound(int k, double reach) =>
        axes[k].SideOf(values[k]) != 0 && lengths[k] * Math.Min(values[k] - axes[k].Min, axes[k].Max - values[k]) <= reach;

    private List<double[]> ActiveLimits(FitSlopes slopes, double reach)
    {
        var normals = new List<double[]>();
        foreach (var (row, margin) in slopes.Margins.Index())
        {
            double[] normal = [.. slopes.MarginColumns.Select((column, k) => (column?[row] ?? 0) / ScaleOf(k))];
            var norm = Dense.Norm(normal);
            if (double.IsNormal(norm) && margin <= reach * norm)
            {
                Dense.Scale(normal, 1 / norm, normal);
                normals.Add(normal);
            }
        }

        return normals;
    }

    private IEnumerable<double[]> BoundNormals() => Enumerable.Range(0, n).Where(k => States[k] == FitState.AtBound)
        .Select(held => Enumerable.Range(0, n).Select(k => k == held ? 1.0 : 0).ToArray());

    /// <returns>Orthonormal columns that change none of the normals, or null if there is no such direction.</returns>
    private Matrix<double>? FreeDirections(List<double[]> normals)
    {
        if (normals.Count == 0)
        {
            return Matrix<double>.Build.DenseIdentity(n);
        }

        var lower = new double[n * n];
        GramSchmidt.Factor([.. Enumerable.Range(0, n).Select(k => normals.Select(normal => normal[k]).ToArray())], lower);
        var svd = Upper(lower, n, n).Svd();
        var held = svd.S.Count(singular => singular > SameLimit);
        return held == n ? null : svd.VT.SubMatrix(held, n - held, 0, n).Transpose();
    }

    private double HopelessErrorOf(int k) => axes[k].IsOpen
        ? HopelessError * Math.Max(Math.Abs(values[k]), axes[k].Unit)
        : axes[k].Max - axes[k].Min;

    private void Mark(FitState state, Func<int, bool> applies)
    {
        for (var k = 0; k < n; k++)
        {
            States[k] = States[k] == FitState.Estimated && applies(k) ? state : States[k];
        }
    }
}
