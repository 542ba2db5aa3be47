using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

/// <summary>One descent of CMA-ES. It samples an unbounded space that folds smoothly onto the box, so no step needs repair.</summary>
internal sealed class CmaRun
{
    private const int FullLimit = 200;

    /// <summary>The share of the range, at each bound, over which the fold is a parabola.</summary>
    private const double Bend = 0.05;

    private readonly Search search;
    private readonly int n, size, parents;
    private readonly ICovariance covariance;
    private readonly CmaRates rates;
    private readonly double mass, rankOne, rankMu, weightSum;
    private readonly double[] weights, updateWeights, squaredNorms, normal;
    private readonly int[] order;

    /// <summary>One step per sample, then the evolution path p_c, so that one call updates the covariance from all.</summary>
    private readonly Population steps;
    private readonly Population points, vectors;
    private double sigma;
    private long generation;

    public CmaRun(Search search, ReadOnlySpan<double> start, double stepSize, int size)
    {
        (this.search, n, this.size, parents, sigma) = (search, search.Dimension, size, size / 2, stepSize);
        (points, steps, vectors) = (search.CreatePopulation(size), search.CreatePopulation(size + 1), search.CreatePopulation(4));
        (weights, updateWeights) = (new double[size], new double[size + 1]);
        squaredNorms = new double[size];
        normal = new double[n];
        order = new int[size];
        covariance = n <= FullLimit ? new Covariance(n) : new DiagonalCovariance(n);
        mass = CmaRates.FillWeights(weights.AsSpan(0, parents), size);
        rates = new CmaRates(n, mass);

        // A diagonal has fewer entries to learn, and so learns faster (Ros and Hansen).
        var earlyStop = n <= FullLimit ? 1 : (n + 2) / 3.0;
        (rankOne, rankMu) = (earlyStop * rates.RankOne, Math.Min(1 - (earlyStop * rates.RankOne), earlyStop * rates.RankMu));
        weightSum = 1 - FillNegativeWeights();
        for (var j = 0; j < n; j++)
        {
            Mean[j] = Unfold((start[j] - search.Lower[j]) / (search.Upper[j] - search.Lower[j]));
        }
    }

    private Span<double> Mean => vectors[0];

    private Span<double> SigmaPath => vectors[1];

    private Span<double> MeanStep => vectors[2];

    public static int UsualSize(int dimension) => 4 + (int)(3 * Math.Log(dimension));

    /// <summary>Runs until the distribution collapses or stagnates, or the run has spent <paramref name="evaluations"/> in all.</summary>
    public void Run(long evaluations)
    {
        var (record, sinceRecord) = (Outcome.Worst, 0);
        var gap = Math.Max(1, (long)(0.2 / (rankOne + rankMu)));
        while (search.IsRunning && search.Evaluations < evaluations && sinceRecord < 100 + (100 * n / size) && Reach() is > 1e-15 and < 1e3)
        {
            Sample();
            search.Evaluate(points);
            search.Rank(points, order);
            var leader = points.OutcomeOf(order[0]);
            var staleness = leader == points.OutcomeOf(order[parents]) ? 10 : 1;
            (record, sinceRecord) = search.IsBetter(leader, record) ? (leader, 0) : (record, sinceRecord + staleness);
            Adapt();
            if (generation % gap == 0 && !covariance.Decompose())
            {
                return;
            }
        }
    }

    private static double Unfold(double share) =>
        share < Bend ? Math.Sqrt(4 * Bend * Math.Max(0, share)) - Bend
        : share > 1 - Bend ? 1 + Bend - Math.Sqrt(4 * Bend * Math.Max(0, 1 - share))
        : share;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Fold(Vector256<double> y)
    {
        const double Span = 1 + (2 * Bend);
        var (bend, zero) = (Vector256.Create(2 * Bend), Vector256<double>.Zero);
        var shifted = y + Vector256.Create(Bend);
        var mirrored = Vector256.Abs(shifted - (2 * Span * Vector256.Round(shifted * (0.5 / Span))));
        var (low, high) = (Simd.AtLeast(bend - mirrored, zero), Simd.AtLeast(mirrored + bend - Vector256.Create(Span), zero));
        return mirrored - Vector256.Create(Bend) + (((low * low) - (high * high)) * (0.25 / Bend));
    }

    /// <summary>Eqs. 50 to 53 of the tutorial.</summary>
    /// <returns>The size of their sum.</returns>
    private double FillNegativeWeights()
    {
        var negative = weights.AsSpan(parents);
        var sum = 0.0;
        for (var k = 0; k < negative.Length; k++)
        {
            sum -= negative[k] = Math.Log((size + 1) / 2.0) - Math.Log(parents + k + 1);
        }

        var withoutDecay = 1 + (rankOne / rankMu);
        var byMass = 1 + (2 * sum * sum / Dense.Dot(negative, negative) / (mass + 2));
        var keepingDefinite = (1 - rankOne - rankMu) / (n * rankMu);
        var total = Math.Min(Math.Min(withoutDecay, byMass), keepingDefinite);
        Dense.Scale(negative, total / sum, negative);
        return total;
    }

    private double Reach() => sigma * Dense.MaxAbs(covariance.Scales);

    [MethodImpl(Jit.Kernel)]
    private void Sample()
    {
        Row lower = search.Box.LowerRow, upper = search.Box.UpperRow, mean = vectors.Row(0);
        for (var i = 0; i < size; i++)
        {
            foreach (ref var value in normal.AsSpan())
            {
                value = search.Random.NextNormal();
            }

            squaredNorms[i] = Dense.Dot(normal, normal);
            Row step = steps.Row(i), point = points.Row(i);
            covariance.Shape(normal, step);
            for (nint j = 0; j < points.Blocks; j++)
            {
                point[j] = lower[j] + ((upper[j] - lower[j]) * Fold(mean[j] + (sigma * step[j])));
            }
        }
    }

    /// <summary>Eqs. 41 to 47 of the tutorial.</summary>
    private void Adapt()
    {
        MeanStep.Clear();
        for (var k = 0; k < size; k++)
        {
            var i = order[k];
            updateWeights[i] = rankMu * weights[k] * (k < parents ? 1 : n / squaredNorms[i]);
            if (k < parents)
            {
                Dense.Add(MeanStep, weights[k], steps[i]);
            }
        }

        Dense.Add(Mean, sigma, MeanStep);
        covariance.Whiten(MeanStep, vectors.Row(3));
        Dense.Scale(SigmaPath, 1 - rates.SigmaPath, SigmaPath);
        Dense.Add(SigmaPath, Math.Sqrt(rates.SigmaPath * (2 - rates.SigmaPath) * mass), vectors[3]);
        var length = Dense.Norm(SigmaPath) / rates.ExpectedNorm;
        var isSteady = length < (1.4 + (2.0 / (n + 1))) * Math.Sqrt(1 - Math.Pow(1 - rates.SigmaPath, 2 * ++generation));
        var pathVariance = rates.Path * (2 - rates.Path);
        Dense.Scale(steps[size], 1 - rates.Path, steps[size]);
        Dense.Add(steps[size], isSteady ? Math.Sqrt(pathVariance * mass) : 0, MeanStep);
        updateWeights[size] = rankOne;
        covariance.Update(1 + (isSteady ? 0 : rankOne * pathVariance) - rankOne - (rankMu * weightSum), steps, updateWeights);
        sigma *= Math.Exp(Math.Min(1, rates.SigmaPath / rates.Damping * (length - 1)));
    }
}
