using System.Runtime.CompilerServices;

namespace DslOpt;

/// <summary>
/// The models of Svanberg, "A class of globally convergent optimization methods based on conservative convex separable approximations".
/// Each function is a sum of hyperbolas, one pair to a variable, so a step costs the variables times the constraints. It works in the
/// unit box. Function 0 is the cost, and the others must be at most 0.
/// </summary>
internal sealed class MovingAsymptotes
{
    // The asymptotes' distance: at first, at least and at most, and its factors for a variable that keeps or reverses its direction.
    private const double FirstReach = 0.5, LeastReach = 1e-5, GreatestReach = 10;
    private const double Widening = 1.2, Narrowing = 0.7;

    /// <summary>A step goes at most this share of the way to an asymptote.</summary>
    private const double StepShare = 0.9;

    // A function's added curvature, as a share of its slopes, never falls below the first, and halves after each step that needed no more.
    private const double LeastCaution = 1e-6, Decay = 0.5;

    /// <summary>In units of the slopes. A constraint that would need a larger multiplier is only approached.</summary>
    private const double GreatestMultiplier = 1e6;

    private const int MostDualSteps = 50;
    private const double DualTolerance = 1e-13;

    private readonly int n, m;
    private readonly double[] reaches, lastStep, rising, falling, cautions, sizes, values, duals;
    private readonly double[][] slopes;
    private readonly QuadraticProgram program;
    private double[] point = [];

    public MovingAsymptotes(int variables, int constraints)
    {
        (n, m, program) = (variables, constraints, new QuadraticProgram(constraints, 0));
        (reaches, lastStep, rising, falling, Step) = (new double[n], new double[n], new double[n], new double[n], new double[n]);
        (cautions, sizes, values, Changes, duals) =
            (new double[m + 1], new double[m + 1], new double[m + 1], new double[m + 1], new double[m]);
        slopes = [.. values.Select(_ => new double[n])];
        Array.Fill(reaches, FirstReach);
        Array.Fill(cautions, LeastCaution);
        Array.Fill(sizes, 1);
    }

    public double[] Step { get; }

    /// <summary>The cost's change across the box, at its present slopes.</summary>
    public double CostSize => sizes[0];

    /// <summary>What the models expect of each function along the step, in units of its slopes.</summary>
    private double[] Changes { get; }

    public double ChangeOf(int function) => Changes[function] * sizes[function];

    public double MultiplierOf(int constraint) => duals[constraint] * sizes[0] / sizes[constraint + 1];

    /// <summary>Builds the models at a new point, which the last step has led to.</summary>
    public void MoveTo(double[] at, double[] functions, double[][] gradients)
    {
        point = at;
        for (var j = 0; j < n; j++)
        {
            var turn = Step[j] * lastStep[j];
            reaches[j] = Math.Clamp(reaches[j] * (turn > 0 ? Widening : turn < 0 ? Narrowing : 1), LeastReach, GreatestReach);
            lastStep[j] = Step[j];
        }

        for (var i = 0; i <= m; i++)
        {
            sizes[i] = gradients[i].Sum(Math.Abs) is > 0 and var size ? size : sizes[i];
            values[i] = functions[i] / sizes[i];
            Dense.Scale(slopes[i], 1 / sizes[i], gradients[i]);
        }
    }

    /// <summary>Bends each model that was too hopeful about the step, and straightens the others a little.</summary>
    /// <param name="changes">What each function really did. NaN if there was no value.</param>
    public void Learn(double[] changes)
    {
        // Equation 3.9: what one more unit of caution would have added.
        var distance = Step.Zip(reaches, (step, reach) => 2 * reach * step * step / ((reach * reach) - (step * step))).Sum() / n;
        for (var i = 0; i <= m && distance > 0; i++)
        {
            var needed = cautions[i] + (((changes[i] / sizes[i]) - Changes[i]) / distance);
            cautions[i] = double.IsNaN(needed) ? Math.Max(1, 10 * cautions[i])
                : needed > cautions[i] ? 1.1 * needed
                : Math.Max(LeastCaution, Decay * cautions[i]);
        }
    }

    /// <summary>
    /// Minimises the models, by Newton's method on their dual, which is concave and has one variable for each constraint.
    /// </summary>
    public void Solve()
    {
        var hessian = new double[m * m];
        Respond(duals, hessian);
        for (var steps = 0; steps < MostDualSteps && DualError() > DualTolerance && FindDualStep(hessian); steps++)
        {
            double[] from = [.. duals], direction = program.Solution;
            var rise = DualSlope(direction);
            for (var length = 1.0; length > double.Epsilon; length /= 4)
            {
                for (var i = 0; i < m; i++)
                {
                    duals[i] = Math.Max(0, from[i] + (length * direction[i]));
                }

                // Slopes stay accurate where the dual's own values are lost in rounding.
                Respond(duals, hessian);
                if (DualSlope(direction) >= -rise / 2)
                {
                    break;
                }
            }
        }
    }

    private double Excess(int constraint) => values[constraint + 1] + Changes[constraint + 1];

    private double DualSlope(double[] direction) => direction.Select((change, i) => change * Excess(i)).Sum();

    private double DualError() =>
        duals.Select((dual, i) => Math.Abs(Math.Clamp(Excess(i), -dual, GreatestMultiplier - dual))).DefaultIfEmpty().Max();

    private bool FindDualStep(double[] hessian)
    {
        // With every variable on a bound the dual is flat, so a step may at most multiply a multiplier by about this.
        const double GreatestGrowth = 10;
        var gradient = new double[m];
        for (var i = 0; i < m; i++)
        {
            gradient[i] = -Excess(i);
            hessian[(i * m) + i] += (1e-9 * hessian[(i * m) + i])
                + ((Math.Abs(gradient[i]) + DualTolerance) / (GreatestGrowth * (1 + duals[i])));
            (program.Lower[i], program.Upper[i]) = (-duals[i], GreatestMultiplier - duals[i]);
        }

        return program.SetHessian(hessian) && program.Solve(gradient, []);
    }

    /// <summary>
    /// Finds the step that is best at some multipliers, what the models expect of it, and how fast that changes with them.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    private void Respond(double[] multipliers, double[] hessian)
    {
        Array.Clear(rising);
        Array.Clear(falling);
        for (var i = 0; i <= m; i++)
        {
            var (weight, own, caution) = (i == 0 ? 1 : multipliers[i - 1], slopes[i], cautions[i] / n);
            for (var j = 0; j < n; j++)
            {
                rising[j] += weight * (Math.Max(own[j], 0) + caution);
                falling[j] += weight * (Math.Max(-own[j], 0) + caution);
            }
        }

        Array.Clear(Changes);
        Array.Clear(hessian);
        Span<double> atStep = stackalloc double[m + 1];
        for (var j = 0; j < n; j++)
        {
            var (up, down, reach) = (Math.Sqrt(rising[j]), Math.Sqrt(falling[j]), reaches[j]);
            var free = reach * (down - up) / (down + up);
            var step = Step[j] = Math.Clamp(free, Math.Max(-StepShare * reach, -point[j]), Math.Min(StepShare * reach, 1 - point[j]));
            var (ahead, behind) = (reach / (reach - step), reach / (reach + step));
            for (var i = 0; i <= m; i++)
            {
                var (p, q) = (Math.Max(slopes[i][j], 0) + (cautions[i] / n), Math.Max(-slopes[i][j], 0) + (cautions[i] / n));
                Changes[i] += step * ((p * ahead) - (q * behind));
                atStep[i] = (p * ahead * ahead) - (q * behind * behind);
            }

            var curvature = 2 * ((rising[j] * ahead * ahead * ahead) + (falling[j] * behind * behind * behind)) / reach;
            for (var i = 0; i < m && step == free; i++)
            {
                Dense.Add(hessian.AsSpan(i * m, m), atStep[i + 1] / curvature, atStep[1..]);
            }
        }
    }
}
