namespace DslOpt.Algorithms;

/// <summary>
/// The default learning rates of Hansen, "The CMA Evolution Strategy: A Tutorial", for a dimension and a selection mass μ_eff.
/// </summary>
internal readonly struct CmaRates
{
    public CmaRates(double n, double mass)
    {
        Path = (4 + (mass / n)) / (n + 4 + (2 * mass / n));
        SigmaPath = (mass + 2) / (n + mass + 5);
        RankOne = 2 / (((n + 1.3) * (n + 1.3)) + mass);
        RankMu = Math.Min(1 - RankOne, 2 * (mass - 2 + (1 / mass)) / (((n + 2) * (n + 2)) + mass));
        Damping = 1 + (2 * Math.Max(0, Math.Sqrt((mass - 1) / (n + 1)) - 1)) + SigmaPath;
        ExpectedNorm = Math.Sqrt(n) * (1 - (1 / (4 * n)) + (1 / (21 * n * n)));
    }

    /// <summary>c_c.</summary>
    public double Path { get; }

    /// <summary>c_σ.</summary>
    public double SigmaPath { get; }

    /// <summary>c_1.</summary>
    public double RankOne { get; }

    /// <summary>c_μ.</summary>
    public double RankMu { get; }

    /// <summary>d_σ.</summary>
    public double Damping { get; }

    /// <summary>χ, the expected length of a standard normal vector.</summary>
    public double ExpectedNorm { get; }

    /// <summary>Fills the weights of the better half of a population, in proportion to ln((size + 1)/2) − ln k and with sum 1.</summary>
    /// <returns>μ_eff.</returns>
    public static double FillWeights(Span<double> weights, int size)
    {
        var sum = 0.0;
        for (var k = 0; k < weights.Length; k++)
        {
            sum += weights[k] = Math.Log((size + 1) / 2.0) - Math.Log(k + 1);
        }

        Dense.Scale(weights, 1 / sum, weights);
        return 1 / Dense.Dot(weights, weights);
    }
}
