namespace DslOpt.Algorithms;

/// <summary>The level of the epsilon rule (Takahama and Sakai): ε₀·(1 − τ/T)⁵ until the share T of the run, then 0.</summary>
internal sealed class EpsilonSchedule
{
    private const double FirstRank = 0.2;
    private const double ControlShare = 0.2;
    private const double Power = 5;

    private double? first;

    /// <summary>The first batch sets ε₀: the violation at its 20 % rank, among those that are finite.</summary>
    public double LevelAt(double progress, Population batch)
    {
        first ??= FirstLevel(batch);
        return progress < ControlShare ? first.Value * Math.Pow(1 - (progress / ControlShare), Power) : 0;
    }

    private static double FirstLevel(Population batch)
    {
        var finite = Array.FindAll(batch.Violations[..batch.Count], double.IsFinite);
        Array.Sort(finite);
        return finite.Length == 0 ? 0 : finite[(int)(FirstRank * finite.Length)];
    }
}
