namespace DslOpt.Algorithms;

/// <summary>
/// The CMA half of <see cref="LShadeSpacma"/>. It learns from the population, not from its own samples, and so often breaks down.
/// </summary>
internal sealed class SpacmaDistribution
{
    private readonly Search search;
    private readonly CmaRates rates;
    private readonly Covariance covariance;
    private readonly Population steps;
    private readonly Population whitened;
    private readonly int[] order;
    private readonly double[] weights;
    private readonly double[] mean;
    private readonly double[] path;
    private readonly double[] sigmaPath;
    private readonly double[] work;
    private double sigma = 0.5;
    private long decomposedAt;

    public SpacmaDistribution(Search search, int firstSize)
    {
        var n = search.Dimension;
        (this.search, covariance, order, weights) = (search, new Covariance(n), new int[firstSize], new double[(firstSize / 2) + 1]);
        (steps, whitened) = (search.CreatePopulation(weights.Length), search.CreatePopulation(1));
        (mean, path, sigmaPath, work) = (new double[n], new double[n], new double[n], new double[n]);
        rates = new CmaRates(n, CmaRates.FillWeights(weights.AsSpan(0, firstSize / 2), firstSize));

        // The released program starts the mean in the unit cube, whatever the box.
        search.Random.Fill(mean);
    }

    /// <summary>False for good once the step size, the matrix or a sample has lost its meaning.</summary>
    public bool IsSound { get; private set; } = true;

    /// <summary>Draws into the first row of <paramref name="sample"/>. A coordinate that is not finite is the parent's.</summary>
    public void Sample(Population sample, ReadOnlySpan<double> parent)
    {
        foreach (ref var normal in work.AsSpan())
        {
            normal = search.Random.NextNormal();
        }

        covariance.Shape(work, sample.Row(0));
        var v = sample[0];
        for (var j = 0; j < v.Length; j++)
        {
            v[j] = mean[j] + (sigma * v[j]);
            if (!double.IsFinite(v[j]))
            {
                (v[j], IsSound) = (parent[j], false);
            }
        }
    }

    /// <summary>One CMA update from the better half of the population.</summary>
    public void Learn(Population members)
    {
        if (!IsSound)
        {
            return;
        }

        var (size, half, n) = (members.Count, members.Count / 2, search.Dimension);
        var mass = CmaRates.FillWeights(weights.AsSpan(0, half), size);
        var shift = MoveMean(members, half);
        covariance.Whiten(shift, whitened.Row(0));
        Accumulate(sigmaPath, rates.SigmaPath, mass, whitened[0]);
        var length = Dense.Norm(sigmaPath);
        var isSteady = length * length / (n * (1 - Math.Pow(1 - rates.SigmaPath, 2.0 * search.Evaluations / size))) < 2 + (4.0 / (n + 1));
        Accumulate(path, rates.Path, isSteady ? mass : 0, shift);

        // The rank-one term is one more step beside those of the rank-μ term.
        Dense.Scale(weights.AsSpan(0, half), rates.RankMu, weights);
        weights[half] = rates.RankOne;
        path.CopyTo(steps[half]);
        var keep = 1 - rates.RankOne - rates.RankMu + (isSteady ? 0 : rates.RankOne * rates.Path * (2 - rates.Path));
        covariance.Update(keep, steps, weights.AsSpan(0, half + 1));
        sigma *= Math.Exp(rates.SigmaPath / rates.Damping * ((length / rates.ExpectedNorm) - 1));
        IsSound = sigma > 0 && double.IsFinite(sigma);
        if (IsSound && search.Evaluations - decomposedAt > size / (10 * n * (rates.RankOne + rates.RankMu)))
        {
            (decomposedAt, IsSound) = (search.Evaluations, covariance.Decompose());
        }
    }

    private static void Accumulate(Span<double> evolution, double rate, double mass, ReadOnlySpan<double> step)
    {
        Dense.Scale(evolution, 1 - rate, evolution);
        Dense.Add(evolution, Math.Sqrt(rate * (2 - rate) * mass), step);
    }

    /// <returns>The mean's shift, in units of σ like the steps.</returns>
    private double[] MoveMean(Population members, int half)
    {
        search.Rank(members, order);
        Array.Clear(work);
        for (var k = 0; k < half; k++)
        {
            members[order[k]].CopyTo(steps[k]);
            Dense.Add(steps[k], -1, mean);
            Dense.Scale(steps[k], 1 / sigma, steps[k]);
            Dense.Add(work, weights[k], steps[k]);
        }

        Dense.Add(mean, sigma, work);
        return work;
    }
}
