using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>
/// Finishes a descent that stalled on a kink: plain BFGS with a weak Wolfe line search on an exact penalty, after Lewis and
/// Overton, "Nonsmooth optimization via quasi-Newton methods". The bounds are kinks of the same kind.
/// </summary>
internal sealed class KinkDescent
{
    public const int MostVariables = 100;

    private const int LineSearchTrials = 40;

    /// <summary>Difference steps shrink by this factor, so that few cross the kink, and a slope still keeps about four digits.</summary>
    private const double Fineness = 0.0003;

    /// <summary>A share of the box. The stalled descent ended close to the kink.</summary>
    private const double FirstStep = 1e-4;

    // Wolfe's conditions: the share of the promised gain that a step must give, and of the slope that may remain after it.
    private const double SufficientGain = 1e-4;
    private const double RemainingSlope = 0.5;

    // On a kink BFGS converges only linearly, so it gets several times the steps of a smooth descent.
    private const int BaseIterations = 100;
    private const int IterationsPerVariable = 60;

    private readonly LocalProblem problem;
    private readonly int n;
    private readonly Differentiator differentiator;
    private readonly Slopes slopes;
    private readonly double[] penalties, weights, inverse, product;
    private readonly Sample origin;
    private readonly double wall;
    private Place here = null!;
    private Place? next;

    /// <param name="problem">The problem.</param>
    /// <param name="start">Where the stalled descent ended.</param>
    /// <param name="penalties">One per margin, above its multiplier.</param>
    /// <param name="wall">The slope of the penalty on leaving the box.</param>
    public KinkDescent(LocalProblem problem, Sample start, double[] penalties, double wall)
    {
        this.problem = problem;
        this.penalties = penalties;
        this.wall = wall;
        n = problem.Reals.Length;
        origin = End = start;
        weights = new double[penalties.Length];
        inverse = new double[n * n];
        product = new double[n];
        differentiator = new Differentiator(problem, Fineness);
        slopes = new Slopes(n, 0) { Weights = weights };
    }

    /// <summary>The best point seen, feasibility first.</summary>
    public Sample End { get; private set; }

    public IEnumerable<Work> Run()
    {
        here = new Place(new double[n], origin, Merit(origin, new double[n]), new double[n]);
        yield return new Routine(Differentiate(here));
        for (var k = 0; k < n; k++)
        {
            inverse[(k * n) + k] = FirstStep / wall;
        }

        var direction = new double[n];
        for (var iteration = 0; iteration < BaseIterations + (IterationsPerVariable * n); iteration++)
        {
            problem.Charged += 1 + (n * n / 400);
            Multiply(here.Gradient, direction);
            Dense.Scale(direction, -1, direction);
            yield return new Routine(LineSearch(direction));
            if (next is null)
            {
                yield break;
            }

            Update(next);
            here = next;
        }
    }

    private void Multiply(double[] vector, double[] result)
    {
        for (var k = 0; k < n; k++)
        {
            result[k] = Dense.Dot(inverse.AsSpan(k * n, n), vector);
        }
    }

    /// <summary>How far an offset from the origin reaches past a bound, with its sign.</summary>
    private double Beyond(double[] offset, int real) =>
        offset[real] - Math.Clamp(offset[real], -problem.Box.Below(origin.Point, real), problem.Box.Above(origin.Point, real));

    private double Merit(Sample sample, double[] offset)
    {
        var merit = sample.Cost - origin.Cost;
        for (var i = 0; i < penalties.Length && sample.IsFinite; i++)
        {
            merit += penalties[i] * Math.Max(0, problem.Clearance(i, 0) - sample.Margins[i]);
        }

        for (var k = 0; k < n; k++)
        {
            merit += wall * Math.Abs(Beyond(offset, k));
        }

        return merit;
    }

    private IEnumerable<Work> Differentiate(Place place)
    {
        for (var i = 0; i < weights.Length; i++)
        {
            weights[i] = place.Sample.Margins[i] < problem.Clearance(i, 0) ? -penalties[i] : 0;
        }

        yield return differentiator.At(place.Sample, slopes);
        for (var k = 0; k < n; k++)
        {
            place.Gradient[k] = Beyond(place.Offset, k) is not 0 and var beyond ? Math.CopySign(wall, beyond) : slopes.Gradient[k];
        }
    }

    /// <summary>
    /// Doubles and bisects until the merit has fallen and the slope has eased, which means that any kink on the way was crossed.
    /// </summary>
    private IEnumerable<Work> LineSearch(double[] direction)
    {
        next = null;
        var slope = Dense.Dot(here.Gradient, direction);
        var reach = Dense.MaxAbs(direction);
        var (low, high) = (0.0, double.PositiveInfinity);
        var length = 1.0;
        for (var trials = 0; trials < LineSearchTrials && slope < 0 && (high - low) * reach > 1e-14; trials++)
        {
            double[] offset = [.. here.Offset];
            Dense.Add(offset, length, direction);
            var sample = problem.Box.Move(origin, 1, offset);
            yield return sample;
            End = sample.Outcome.Beats(End.Outcome) ? sample : End;
            var place = new Place(offset, sample, Merit(sample, offset), new double[n]);
            if (place.Merit < here.Merit + (SufficientGain * length * slope))
            {
                yield return new Routine(Differentiate(place));
                if (Dense.Dot(place.Gradient, direction) >= RemainingSlope * slope)
                {
                    next = place;
                    yield break;
                }

                low = length;
            }
            else
            {
                high = length;
            }

            length = double.IsFinite(high) ? (low + high) / 2 : 2 * length;
        }
    }

    private void Update(Place to)
    {
        double[] step = [.. to.Offset], change = [.. to.Gradient];
        Dense.Add(step, -1, here.Offset);
        Dense.Add(change, -1, here.Gradient);
        Multiply(change, product);
        var curvature = Dense.Dot(step, change);
        var along = (1 + (Dense.Dot(change, product) / curvature)) / curvature;
        for (var k = 0; k < n && curvature > 0; k++)
        {
            Dense.Add(inverse.AsSpan(k * n, n), (along * step[k]) - (product[k] / curvature), step);
            Dense.Add(inverse.AsSpan(k * n, n), -step[k] / curvature, product);
        }
    }

    private sealed record Place(double[] Offset, Sample Sample, double Merit, double[] Gradient);
}
