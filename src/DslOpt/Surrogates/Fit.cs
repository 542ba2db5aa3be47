namespace DslOpt.Surrogates;

/// <summary>The model of one output.</summary>
/// <param name="Kernel">Its kernel.</param>
/// <param name="Warp">Its warp.</param>
/// <param name="Offset">The warped value at the nearest point, from which the others count.</param>
/// <param name="Weights">One for each of the kernel's points.</param>
/// <param name="Error">By how much it typically misses a near point that is left out.</param>
internal sealed record Fit(Kernel Kernel, Warp Warp, double Offset, double[] Weights, double Error)
{
    /// <summary>The warped output's standard deviation where the kernel's variance is 1.</summary>
    public double Scale { get; init; }

    /// <summary>What a typical error must be multiplied by before two of them hold the truth as two standard errors would.</summary>
    public double Widening { get; init; } = 1;

    /// <summary>The fits that the points allow, each with its weight; or none if only this one counts.</summary>
    public (Fit Fit, double Weight)[] Rivals { get; init; } = [];

    /// <summary>The standard error in the output's own units, with what the rivals would say instead.</summary>
    /// <param name="varianceOf">A kernel's variance at the point, which it has been moved to.</param>
    public double StandardError(Func<Kernel, double> varianceOf)
    {
        var (own, variance) = Predict(varianceOf);
        double SquaredMiss(Fit rival) => rival.Predict(varianceOf) is var other ? other.Variance + Math.Pow(other.Value - own, 2) : 0;

        return Math.Sqrt(Rivals.Length == 0
            ? variance
            : Rivals.Sum(rival => rival.Weight * SquaredMiss(rival.Fit)) / Rivals.Sum(rival => rival.Weight));
    }

    private (double Value, double Variance) Predict(Func<Kernel, double> varianceOf)
    {
        var variance = varianceOf(Kernel);
        var value = Warp.Back(Offset + Kernel.ValueOf(Weights));
        return (value, variance * Math.Pow(Scale / Warp.SlopeAt(value), 2));
    }
}
