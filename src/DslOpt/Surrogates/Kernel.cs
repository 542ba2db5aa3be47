using System.Runtime.CompilerServices;

namespace DslOpt.Surrogates;

/// <summary>
/// One way to interpolate the points near a centre, shared by all outputs: a plane, a quadratic of least size, and cubic radial
/// functions for what is left. One inverse gives every output's weights and its errors at points that are left out in turn.
/// </summary>
internal sealed class Kernel
{
    // How freely each part may be used, beside 1 for a product of two variables. The plane is all but free.
    private const double ConstantWeight = 1e5;
    private const double PlaneWeight = 1e4;
    private const double SquareWeight = 4;

    /// <summary>For both the constant and the plane of a global kernel. More would drown the differences of repeats in rounding.</summary>
    private const double GlobalWeight = 1e3;

    /// <summary>Keeps two points that nearly coincide from making the system singular.</summary>
    private const double LeastSmoothing = 1e-10;

    /// <summary>How fast trust in a point fades with its distance from the centre.</summary>
    private const double FarDoubt = 1e-2;

    /// <summary>The unit of length of a kernel for the whole box: from its middle to a side.</summary>
    private const double GlobalUnit = 0.5;

    private readonly UnitBox box;
    private readonly double[] centre;
    private readonly KernelSettings settings;
    private readonly int n, count;
    private readonly double unit, constantWeight, planeWeight;
    private readonly double[] places;
    private readonly double[] inverse;

    // The basis at the last point that it was moved to.
    private readonly double[] basis, slopes, here, stretches;

    /// <param name="box">The box.</param>
    /// <param name="points">The points, nearest to the centre first.</param>
    /// <param name="centre">The centre.</param>
    /// <param name="settings">Which of the ways it is.</param>
    public Kernel(UnitBox box, List<double[]> points, double[] centre, KernelSettings settings)
    {
        this.box = box;
        this.centre = centre;
        this.settings = settings;
        (constantWeight, planeWeight) = settings.IsGlobal ? (GlobalWeight, GlobalWeight) : (ConstantWeight, PlaneWeight);
        n = box.Dimension;
        count = points.Count;
        places = new double[count * n];
        for (var i = 0; i < places.Length; i++)
        {
            places[i] = box.View(i % n, points[i / n][i % n], centre[i % n], settings.ByRatio).Offset;
        }

        // Lengths are measured by the distance of the points that it takes to fix a plane. Repeats of the centre fix none.
        var repeats = Math.Max(0, points.Count(point => UnitBox.Distance(point, centre) == 0) - 1);
        unit = settings.IsGlobal ? GlobalUnit : Math.Max(Dense.Norm(PlaceOf(Math.Min(count - 1, n + 1 + repeats))), 1e-12);
        Dense.Scale(places, 1 / unit, places);
        basis = new double[count];
        slopes = new double[count * n];
        here = new double[n];
        stretches = new double[n];
        inverse = new double[count * count];
        IsSound = Invert();
    }

    public KernelSettings Settings => settings;

    public bool IsSound { get; }

    public double LogDeterminant { get; private set; }

    private double[] Matrix => field ??= Filled(new double[count * count]);

    public double[] WeightsFor(double[] values)
    {
        var weights = new double[count];
        for (var i = 0; i < count; i++)
        {
            weights[i] = Dense.Dot(inverse.AsSpan(i * count, count), values);
        }

        return weights;
    }

    /// <summary>By how much the fit to the other points misses this one (Rippa's formula).</summary>
    public double ErrorWithout(int point, double[] values) =>
        Dense.Dot(inverse.AsSpan(point * count, count), values) / inverse[(point * count) + point];

    /// <summary>The variance of that miss, if the kernel is taken for a covariance.</summary>
    public double VarianceWithout(int point) => 1 / Math.Abs(inverse[(point * count) + point]);

    /// <summary>
    /// The variance of a prediction's error, as in kriging. Without the residuals it would lose its digits to the inverse's rounding.
    /// </summary>
    public double VarianceAt(double[] point)
    {
        MoveTo(point, needsSlopes: false);
        var shares = WeightsFor(basis);
        Dense.Add(shares, 1, WeightsFor(Residuals(shares)));
        return Math.Max(0, Between(here, here, out _, out _) - Dense.Dot(shares, basis) - Dense.Dot(shares, Residuals(shares)));
    }

    public void MoveTo(double[] point, bool needsSlopes)
    {
        Interruption.Poll();
        for (var j = 0; j < n; j++)
        {
            var (offset, slope) = box.View(j, point[j], centre[j], settings.ByRatio);
            here[j] = offset / unit;
            stretches[j] = slope / unit;
        }

        for (var i = 0; i < count; i++)
        {
            var place = PlaceOf(i);
            basis[i] = Between(here, place, out var product, out var distance);
            for (var j = 0; j < n && needsSlopes; j++)
            {
                var alongPolynomial = place[j] * (planeWeight + (2 * product) + (2 * SquareWeight * here[j] * place[j]));
                slopes[(j * count) + i] = stretches[j] * (alongPolynomial + (3 * settings.Radial * distance * (here[j] - place[j])));
            }
        }
    }

    public double ValueOf(double[] weights) => Dense.Dot(weights, basis);

    public double SlopeOf(double[] weights, int coordinate) => Dense.Dot(weights, slopes.AsSpan(coordinate * count, count));

    private Span<double> PlaceOf(int point) => places.AsSpan(point * n, n);

    /// <summary>By how much a mixture of the points misses the basis.</summary>
    private double[] Residuals(double[] shares) =>
        [.. basis.Select((value, i) => value - Dense.Dot(Matrix.AsSpan(i * count, count), shares))];

    private double[] Filled(double[] matrix)
    {
        for (var i = 0; i < count; i++)
        {
            for (var k = 0; k <= i; k++)
            {
                matrix[(i * count) + k] = matrix[(k * count) + i] = Between(PlaceOf(i), PlaceOf(k), out _, out _);
            }

            matrix[(i * count) + i] += DoubtOf(i);
        }

        return matrix;
    }

    /// <summary>A far point says less about the centre, by the next term of a Taylor series.</summary>
    private double DoubtOf(int point) => LeastSmoothing + settings.Smoothing
        + (settings.IsGlobal ? 0 : settings.Radial * FarDoubt * Math.Pow(Dense.Dot(PlaceOf(point), PlaceOf(point)), 3));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Between(ReadOnlySpan<double> a, ReadOnlySpan<double> b, out double product, out double distance)
    {
        var (sum, squares, gap) = (0.0, 0.0, 0.0);
        for (var j = 0; j < a.Length; j++)
        {
            var term = a[j] * b[j];
            sum += term;
            squares += term * term;
            gap += (a[j] - b[j]) * (a[j] - b[j]);
        }

        product = sum;
        distance = Math.Sqrt(gap);
        return constantWeight + (planeWeight * sum) + (sum * sum) + (SquareWeight * squares) + (settings.Radial * gap * distance);
    }

    /// <summary>Gauss-Jordan with row pivoting, since the radial part is not positive definite by itself.</summary>
    [MethodImpl(Jit.Kernel)]
    private bool Invert()
    {
        Interruption.Poll();
        Span<double> Row(int i) => inverse.AsSpan(i * count, count);

        Filled(inverse);
        var pivots = new int[count];
        for (var k = 0; k < count; k++)
        {
            pivots[k] = k;
            for (var i = k + 1; i < count; i++)
            {
                pivots[k] = Math.Abs(inverse[(i * count) + k]) > Math.Abs(inverse[(pivots[k] * count) + k]) ? i : pivots[k];
            }

            for (var j = 0; j < count; j++)
            {
                (Row(k)[j], Row(pivots[k])[j]) = (Row(pivots[k])[j], Row(k)[j]);
            }

            var pivot = Row(k)[k];
            LogDeterminant += Math.Log(Math.Abs(pivot));
            Row(k)[k] = 1;
            Dense.Scale(Row(k), 1 / pivot, Row(k));
            for (var i = 0; i < count; i++)
            {
                if (i != k)
                {
                    var factor = Row(i)[k];
                    Row(i)[k] = 0;
                    Dense.Add(Row(i), -factor, Row(k));
                }
            }
        }

        for (var k = count - 1; k >= 0; k--)
        {
            for (var i = 0; i < count; i++)
            {
                (Row(i)[k], Row(i)[pivots[k]]) = (Row(i)[pivots[k]], Row(i)[k]);
            }
        }

        return double.IsFinite(Dense.MaxAbs(inverse));
    }
}

/// <param name="ByRatio">Positive variables count by their ratios.</param>
/// <param name="Radial">The weight of the radial functions.</param>
/// <param name="Smoothing">How far the fit may miss each point, for outputs that are rough.</param>
/// <param name="IsGlobal">It trusts all points alike, and its lengths do not shrink where they cluster.</param>
internal readonly record struct KernelSettings(bool ByRatio, double Radial, double Smoothing, bool IsGlobal = false);
