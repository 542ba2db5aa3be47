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
        var (order, finite) = (new int[batch.Count], batch.Count);
        new Ranking().Best(batch, level: 0, batch.Count, order);
        for (; finite > 0 && !batch.OutcomeOf(order[finite - 1]).IsFinite; finite--)
        {
        }

        return finite == 0 ? 0 : batch.Violations[order[(int)(FirstRank * finite)]];
    }
}
