namespace DslOpt.Surrogates;

/// <summary>
/// The best point of a model within a box, by sequential quadratic programming. One slack lets every limit give way by the same
/// distance, so where none can be met it finds the point that comes nearest. Lengths are in radii, and each output is scaled to rise by
/// about 1 per radius.
/// </summary>
internal sealed class Subproblem
{
    /// <summary>The price of the slack, far above any multiplier of outputs that are scaled alike.</summary>
    private const double SlackPrice = 1e4;

    private const int MostIterations = 40;
    private const int MostHalvings = 12;
    private const double LeastStep = 1e-7;

    /// <summary>A point that misses the limits by less than this many radii meets them.</summary>
    private const double LeastViolation = 1e-6;

    /// <summary>A limit that the model finds slack still costs this much to break, in the subproblem's scales.</summary>
    private const double LeastPrice = 0.1;

    private readonly IOutputModel model;
    private readonly int n;
    private readonly double radius;
    private readonly double[] scales;
    private readonly List<Side> sides = [];
    private readonly List<(double[] Normal, double Floor)> walls;
    private readonly QuadraticProgram program;
    private readonly QuasiNewton curvature;
    private readonly double[] values, slopes, normals, gradient, hessian;

    /// <param name="model">The model.</param>
    /// <param name="centre">Where the outputs' scales are taken.</param>
    /// <param name="radius">The unit of length.</param>
    /// <param name="aims">The range to aim at for each constraint's output, in its own units.</param>
    /// <param name="walls">Planes to stay behind: normal·point ≥ floor, with normals of length 1.</param>
    public Subproblem(
        IOutputModel model,
        double[] centre,
        double radius,
        (double Lower, double Upper)[] aims,
        List<(double[] Normal, double Floor)> walls)
    {
        this.model = model;
        this.radius = radius;
        this.walls = walls;
        n = centre.Length;
        values = new double[model.Count];
        slopes = new double[model.Count * n];
        model.Predict(centre, values, slopes);
        scales = [.. Enumerable.Range(0, model.Count).Select(ScaleOf)];
        for (var output = 1; output < model.Count; output++)
        {
            var (lower, upper) = aims[output - 1];
            sides.AddRange(double.IsFinite(lower) ? [new(output, 1, model.WarpOf(output).Of(lower))] : []);
            sides.AddRange(double.IsFinite(upper) ? [new(output, -1, model.WarpOf(output).Of(upper))] : []);
        }

        program = new QuadraticProgram(n + 1, Rows);
        curvature = new QuasiNewton(n);
        normals = new double[Rows * (n + 1)];
        gradient = new double[n + 1];
        hessian = new double[(n + 1) * (n + 1)];
    }

    private int Rows => sides.Count + walls.Count;

    /// <summary>What the model says of a point.</summary>
    public Proposal Judge(double[] point)
    {
        model.Predict(point, values, null);
        var violation = Violation(point);
        return new(point, values[0] / scales[0], violation < LeastViolation ? 0 : violation);
    }

    public Proposal Solve(double[] start, double[] lower, double[] upper)
    {
        var point = start.Select((share, j) => Math.Clamp(share, lower[j], upper[j])).ToArray();
        var (step, change, before) = (new double[n], new double[n], new double[n]);
        curvature.Reset(0.3);
        Linearise(point);
        for (var iteration = 0; iteration < MostIterations && SolveModel(point, lower, upper); iteration++)
        {
            var multipliers = program.Multipliers[..Rows];
            LagrangianSlopes(multipliers, before);
            if (Dense.MaxAbs(program.Solution.AsSpan(0, n)) < LeastStep
                || LineSearch(point, lower, upper, multipliers.Sum()) is not { } next)
            {
                break;
            }

            Linearise(next);
            LagrangianSlopes(multipliers, change);
            Dense.Add(change, -1, before);
            Dense.Scale(step, 1 / radius, next);
            Dense.Add(step, -1 / radius, point);
            curvature.Update(step, change, wasFull: true);
            point = next;
        }

        var prices = Prices(point);
        return Judge(point) with { Prices = prices };
    }

    private double ScaleOf(int output) =>
        radius * Dense.Norm(slopes.AsSpan(output * n, n)) is > 0 and var rise && double.IsFinite(rise)
            ? Math.Max(rise, 1e-9 * Math.Abs(values[output]))
            : 1;

    /// <summary>The cost of each constraint's output, per unit of its own and in the cost's own units.</summary>
    private double[] Prices(double[] point)
    {
        model.Predict(point, values, null);
        double PerUnit(int output) => model.WarpOf(output).SlopeAt(model.WarpOf(output).Back(values[output])) / scales[output];

        var prices = new double[model.Count];
        for (var row = 0; row < sides.Count; row++)
        {
            var output = sides[row].Output;
            prices[output] = Math.Max(prices[output], (LeastPrice + program.Multipliers[row]) * PerUnit(output) / PerUnit(0));
        }

        return prices;
    }

    private double MarginAt(int row, double[] point) => row < sides.Count
        ? sides[row].Sign * (values[sides[row].Output] - sides[row].Aim) / scales[sides[row].Output]
        : (Dense.Dot(walls[row - sides.Count].Normal, point) - walls[row - sides.Count].Floor) / radius;

    private double Violation(double[] point)
    {
        var worst = 0.0;
        for (var row = 0; row < Rows; row++)
        {
            worst = Math.Max(worst, -MarginAt(row, point));
        }

        return worst;
    }

    private void Linearise(double[] point)
    {
        model.Predict(point, values, slopes);
        Dense.Scale(gradient.AsSpan(0, n), radius / scales[0], slopes);
        gradient[n] = SlackPrice;
        for (var row = 0; row < Rows; row++)
        {
            var normal = normals.AsSpan(row * (n + 1), n + 1);
            if (row < sides.Count)
            {
                Dense.Scale(normal[..n], sides[row].Sign * radius / scales[sides[row].Output], slopes.AsSpan(sides[row].Output * n, n));
            }
            else
            {
                walls[row - sides.Count].Normal.CopyTo(normal);
            }

            normal[n] = 1;
            program.Norms[row] = Dense.Norm(normal);
            program.Floors[row] = -MarginAt(row, point);
        }
    }

    private bool SolveModel(double[] point, double[] lower, double[] upper)
    {
        for (var j = 0; j < n; j++)
        {
            curvature.Matrix.AsSpan(j * n, n).CopyTo(hessian.AsSpan(j * (n + 1)));
            program.Lower[j] = (lower[j] - point[j]) / radius;
            program.Upper[j] = (upper[j] - point[j]) / radius;
        }

        hessian[^1] = SlackPrice;
        (program.Lower[n], program.Upper[n]) = (0, double.PositiveInfinity);
        return program.SetHessian(hessian) && program.Solve(gradient, normals);
    }

    private void LagrangianSlopes(double[] multipliers, double[] result)
    {
        gradient.AsSpan(0, n).CopyTo(result);
        for (var row = 0; row < Rows; row++)
        {
            Dense.Add(result, -multipliers[row], normals.AsSpan(row * (n + 1), n));
        }
    }

    private double[]? LineSearch(double[] point, double[] lower, double[] upper, double pressure)
    {
        var penalty = (1.5 * pressure) + 1;
        double Merit(double[] at)
        {
            model.Predict(at, values, null);
            return (values[0] / scales[0]) + (penalty * Violation(at));
        }

        double[] Moved(double[] step, double length) =>
            [.. point.Select((share, j) => Math.Clamp(share + (length * radius * step[j]), lower[j], upper[j]))];

        var (start, direction) = (Merit(point), program.Solution[..n]);
        var full = Moved(direction, 1);
        if (Merit(full) < start)
        {
            return full;
        }

        // A full step along a curved limit needs the limits' curvature: a second-order correction.
        for (var row = 0; row < Rows; row++)
        {
            program.Floors[row] = Dense.Dot(direction, normals.AsSpan(row * (n + 1), n)) - MarginAt(row, full);
        }

        if (program.Solve(gradient, normals) && Moved(program.Solution, 1) is var corrected && Merit(corrected) < start)
        {
            return corrected;
        }

        return Enumerable.Range(1, MostHalvings).Select(halvings => Moved(direction, Math.ScaleB(1, -halvings)))
            .FirstOrDefault(trial => Merit(trial) < start);
    }

    private readonly record struct Side(int Output, double Sign, double Aim);
}

/// <summary>A point with what a model expects there, in the subproblem's scales.</summary>
internal sealed record Proposal(double[] Point, double Cost, double Violation)
{
    /// <summary>What a unit of violation of each output is worth, in the cost's own units.</summary>
    public double[] Prices { get; init; } = [];

    public bool Beats(Proposal other) => Violation < other.Violation || (Violation == other.Violation && Cost < other.Cost);
}
