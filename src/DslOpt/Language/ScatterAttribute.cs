namespace DslOpt;

/// <summary>
/// On a variable or a parameter: it scatters around its value, which is the mean, and each constraint must hold with the run's
/// reliability. Each element of an array scatters by itself. Bounds and objectives apply to the mean.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field)]
public sealed class ScatterAttribute : Attribute
{
    /// <summary>A scatter that <see cref="Percent"/> gives.</summary>
    public ScatterAttribute()
    {
    }

    /// <summary>A standard deviation in the member's own unit.</summary>
    public ScatterAttribute(double deviation) => Deviation = deviation;

    /// <summary>The standard deviation in the member's own unit, or NaN.</summary>
    public double Deviation { get; } = double.NaN;

    /// <summary>The standard deviation in percent of the mean, or NaN.</summary>
    public double Percent { get; set; } = double.NaN;

    /// <summary>The shape of the scatter.</summary>
    public Distribution Distribution { get; set; }
}

/// <summary>The shape of a scatter. Each has the member's value as its mean, and the stated standard deviation.</summary>
public enum Distribution
{
    /// <summary>The bell curve.</summary>
    Normal,

    /// <summary>Its logarithm is normal, so it is never negative. The mean must be above 0.</summary>
    LogNormal,

    /// <summary>Even within √3 standard deviations of the mean.</summary>
    Uniform,
}
