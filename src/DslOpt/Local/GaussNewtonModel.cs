using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>
/// A sum of squares with its residuals and constraints linearised, and its best step within a radius. Steps are scaled by the lengths of
/// the Jacobian's columns, as in Moré, "The Levenberg-Marquardt algorithm: implementation and theory", so units do not matter.
/// </summary>
internal sealed class GaussNewtonModel
{
    /// <summary>A step may pass the radius by this factor, which spares solving for the damping exactly.</summary>
    private const double Overshoot = 1.1;

    private const int MostDampings = 12;

    /// <summary>Stands in for a sum of 0, with room to be squared and scaled.</summary>
    private const double LeastSum = 1e-200;

    /// <summary>The penalties stay this far above the multipliers, so that the merit's minimum is the problem's.</summary>
    private const double PenaltyMargin = 2;

    private readonly LocalProblem problem;
    private readonly ResidualSlopes slopes;
    private readonly int n, m;
    private readonly QuadraticProgram program;
    private readonly double[] scales, gradient, triangle, damped, normals, aims, penalties;
    private readonly double[][] stacked;
    private double[][] weighted = [];
    private double[] curvatures = [];

    /// <summary>The share of the program's solution that fits within the radius.</summary>
    private double share;

    public GaussNewtonModel(LocalProblem problem, ResidualSlopes slopes)
    {
        (this.problem, this.slopes, n, m) = (problem, slopes, problem.Reals.Length, problem.Rows.Length);
        program = new QuadraticProgram(n, m);
        (scales, gradient, Lengths) = (new double[n], new double[n], new double[n]);
        (triangle, damped, normals) = (new double[n * n], new double[n * n], new double[m * n]);
        (aims, penalties, Multipliers) = (new double[m], new double[m], new double[m]);
        stacked = [.. scales.Select(_ => new double[2 * n])];
        for (var i = 0; i < m; i++)
        {
            if (problem.Rows[i] is { Constraint.IsEquality: true, Limit.Sign: > 0 })
            {
                program.Pair(i, i + 1);
            }
        }
    }

    /// <summary>That of each weighted column here. Its scale is the greatest so far.</summary>
    public double[] Lengths { get; }

    /// <summary>Of the last step, for each unit of the sum.</summary>
    public double[] Multipliers { get; }

    /// <summary>What the last step would gain without the radius.</summary>
    public double Outlook { get; private set; }

    /// <summary>How far, in scaled units, moving every variable by its own size would be.</summary>
    public double Reach { get; private set; }

    /// <summary>Half the slope of the sum along an axis.</summary>
    public double SlopeAlong(int k) => gradient[k] * scales[k];

    public void Forget()
    {
        Array.Clear(scales);
        Array.Clear(penalties);
        Array.Clear(Multipliers);
    }

    public bool HasScaleAbove(double factor) => scales.Where((scale, k) => Lengths[k] > 0 && scale > factor * Lengths[k]).Any();

    /// <param name="point">Where the slopes were taken.</param>
    /// <param name="stiffness">The least curvature of a robust loss, as a share of what reweighted least squares would give it.</param>
    /// <returns>False if the slopes overflow.</returns>
    public bool Build(Sample point, double stiffness)
    {
        var residuals = slopes.Residuals;
        var pulls = residuals.Weighted(static (loss, residual) => loss.Pull(residual) * residual);
        curvatures = residuals.Weighted((loss, residual) => Math.Max(loss.Curvature(residual), stiffness * loss.Pull(residual)));
        var roots = Array.ConvertAll(curvatures, Math.Sqrt);
        weighted = weighted.FirstOrDefault()?.Length == roots.Length ? weighted : [.. scales.Select(_ => new double[roots.Length])];

        // A variable without any effect gets a scale too small to outlast the first real one.
        var leastEffect = Descent.Epsilon * Math.Sqrt(Math.Max(residuals.Sum, LeastSum));
        Reach = 0;
        for (var k = 0; k < n; k++)
        {
            Multiply(slopes.Columns[k], roots, weighted[k]);
            Lengths[k] = Dense.Norm(weighted[k]);
            var (axis, place) = (slopes.Axes[k], slopes.Place[k]);
            scales[k] = Math.Max(Math.Max(scales[k], Lengths[k]), leastEffect / axis.SizeAt(place));
            Dense.Scale(weighted[k], 1 / scales[k], weighted[k]);
            gradient[k] = Dense.Dot(slopes.Columns[k], pulls) / scales[k];
            (program.Lower[k], program.Upper[k]) = ((axis.Min - place) * scales[k], (axis.Max - place) * scales[k]);
            Reach = double.Hypot(Reach, Lengths[k] * (place == 0 ? axis.Typical : axis.SizeAt(place)));
        }

        GramSchmidt.Factor(weighted, triangle);
        SetConstraints(point);
        return double.IsFinite(Reach + Dense.Norm(gradient));
    }

    /// <returns>The scaled step, or null if the linearised constraints contradict each other.</returns>
    public double[]? StepWithin(double radius, Sample from)
    {
        var damping = slopes.Error * slopes.Error;
        for (var tries = 0; Solve(damping); tries++)
        {
            if (tries == 0)
            {
                UpdatePenalties();
                Outlook = Gain(program.Solution, from);
            }

            var length = Dense.Norm(program.Solution);
            if (length <= Overshoot * radius || tries == MostDampings)
            {
                UpdatePenalties();
                share = length <= Overshoot * radius ? 1 : radius / length;
                return Array.ConvertAll(program.Solution, part => share * part);
            }

            // Newton's step on 1/length, which is nearly linear in the damping.
            damping = Math.Max(Overshoot * damping, damping + (((length / radius) - 1) * Math.Pow(length / DampedSolveNorm(), 2)));
        }

        return null;
    }

    /// <summary>
    /// The last step again, allowing for how the residuals bent along one that was tried. It follows a curved valley as the geodesic
    /// acceleration of Transtrum and Sethna does, in "Improvements to the Levenberg-Marquardt algorithm for nonlinear least-squares
    /// minimization".
    /// </summary>
    public double[]? Corrected(double[] tried, ResidualVector there)
    {
        var here = slopes.Residuals.Values;
        if (share < 1 || there.Values.Length != here.Length)
        {
            return null;
        }

        double[] bend = [.. there.Values];
        Dense.Add(bend, -1, here);
        for (var k = 0; k < n; k++)
        {
            Dense.Add(bend, -tried[k] / scales[k], slopes.Columns[k]);
        }

        Multiply(bend, curvatures, bend);
        double[] shifted = [.. gradient.Select((slope, k) => slope + (Dense.Dot(slopes.Columns[k], bend) / scales[k]))];
        return program.Solve(shifted, normals) ? [.. program.Solution] : null;
    }

    /// <summary>What the model says that a scaled step takes off the merit.</summary>
    public double Gain(double[] step, Sample from)
    {
        var gain = -2 * Dense.Dot(gradient, step);
        for (var j = 0; j < n; j++)
        {
            var along = 0.0;
            for (var i = j; i < n; i++)
            {
                along += triangle[(i * n) + j] * step[i];
            }

            gain -= along * along;
        }

        for (var i = 0; i < m; i++)
        {
            gain += Penalty(i, from.Margins[i]) - Penalty(i, from.Margins[i] + Dense.Dot(step, normals.AsSpan(i * n, n)));
        }

        return gain;
    }

    /// <summary>What the merit adds to the sum for the constraints that a point misses.</summary>
    public double PenaltyAt(Sample point)
    {
        var sum = 0.0;
        for (var i = 0; i < m; i++)
        {
            // A constraint without a slope cannot be won back, so a step may not break it.
            var isLost = program.Norms[i] == 0 && aims[i] >= 0 && point.Margins[i] < 0;
            sum += isLost ? double.PositiveInfinity : Penalty(i, point.Margins[i]);
        }

        return sum;
    }

    /// <summary>A scaled step along the axes. One that reaches a bound passes it, so that it is clipped to exactly there.</summary>
    public double[] Unscaled(double[] step) =>
        [.. step.Select((part, k) => part != 0 && ReachesBound(part, k) ? part * double.PositiveInfinity : part / scales[k])];

    private static void Multiply(double[] first, double[] second, double[] product)
    {
        for (var i = 0; i < product.Length; i++)
        {
            product[i] = first[i] * second[i];
        }
    }

    private bool ReachesBound(double part, int k) =>
        Math.Abs(part) >= ScaledBox.AllButRounding * (part < 0 ? -program.Lower[k] : program.Upper[k]);

    private double Penalty(int row, double margin) => penalties[row] > 0 ? penalties[row] * Math.Max(0, aims[row] - margin) : 0;

    private void SetConstraints(Sample point)
    {
        for (var i = 0; i < m; i++)
        {
            for (var k = 0; k < n; k++)
            {
                normals[(i * n) + k] = slopes.InBox.Row(i)[k] / slopes.Axes[k].UnitsPerRange(slopes.Place[k]) / scales[k];
            }

            var norm = program.Norms[i] = Dense.Norm(normals.AsSpan(i * n, n));
            var isModelled = norm > 0 && double.IsFinite(norm + point.Margins[i]);
            aims[i] = isModelled ? problem.Clearance(i, 0) : Math.Min(0, point.Margins[i]);
            program.Floors[i] = isModelled ? aims[i] - point.Margins[i] : double.NegativeInfinity;
        }
    }

    private void UpdatePenalties()
    {
        for (var i = 0; i < m; i++)
        {
            // The program minimises half the sum.
            Multipliers[i] = 2 * program.Multipliers[i];
            var needed = PenaltyMargin * Multipliers[i];
            penalties[i] = Math.Max(needed, (penalties[i] + needed) / 2);
        }
    }

    private bool Solve(double damping)
    {
        for (var k = 0; k < n; k++)
        {
            Array.Clear(stacked[k]);
            triangle.AsSpan(k * n, n).CopyTo(stacked[k]);
            stacked[k][n + k] = Math.Sqrt(damping);
        }

        GramSchmidt.Factor(stacked, damped);
        program.SetFactor(damped);
        return program.Solve(gradient, normals) && double.IsFinite(Dense.Norm(program.Solution));
    }

    /// <summary>The length of L⁻¹·step, for the damped factor L.</summary>
    private double DampedSolveNorm()
    {
        var solved = new double[n];
        for (var i = 0; i < n; i++)
        {
            solved[i] = (program.Solution[i] - Dense.Dot(damped.AsSpan(i * n, i), solved)) / damped[(i * n) + i];
        }

        return Dense.Norm(solved);
    }
}
