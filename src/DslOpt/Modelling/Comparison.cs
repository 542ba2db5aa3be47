namespace DslOpt.Modelling;

/// <summary>A value against its limit, as a design check shows them.</summary>
/// <param name="Value">What the design gives.</param>
/// <param name="Limit">What it is held to.</param>
/// <param name="Sign">1 for a lower limit, −1 for an upper one, and 0 for an equality.</param>
internal readonly record struct Comparison(double Value, double Limit, int Sign)
{
    /// <summary>The demand as a share of the capacity, or NaN where that means nothing, as against a limit of 0.</summary>
    public double Used
    {
        get
        {
            var isAwayFromZero = Sign * Limit > 0;
            var share = isAwayFromZero ? Limit / Value : Value / Limit;
            return Sign != 0 && Limit != 0 && share >= 0 && double.IsFinite(share) ? share : double.NaN;
        }
    }
}
