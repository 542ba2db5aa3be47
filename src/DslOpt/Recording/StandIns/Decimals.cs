namespace DslOpt.Recording.StandIns;

/// <summary>The roundings of <see cref="decimal"/>, whose own code works on its digits, in terms of those to whole numbers.</summary>
internal static class Decimals
{
    public static decimal Round(decimal number, int decimals) => Round(number, decimals, MidpointRounding.ToEven);

    public static decimal Round(decimal number, MidpointRounding mode) => Round(number, 0, mode);

    public static decimal Round(decimal number, int decimals, MidpointRounding mode)
    {
        if (Machine.IsKnown(number) || !Machine.IsKnown(decimals) || decimals is < 0 or > 28)
        {
            return Machine.Original<decimal>();
        }

        var scale = (decimal)Math.Pow(10, decimals);
        var units = number * scale;
        var whole = mode switch
        {
            MidpointRounding.ToEven => decimal.Round(units),
            MidpointRounding.AwayFromZero => units < 0 ? decimal.Ceiling(units - 0.5m) : decimal.Floor(units + 0.5m),
            MidpointRounding.ToZero => decimal.Truncate(units),
            MidpointRounding.ToNegativeInfinity => decimal.Floor(units),
            MidpointRounding.ToPositiveInfinity => decimal.Ceiling(units),
            _ => throw new ArgumentException(null, nameof(mode)),
        };
        return whole / scale;
    }
}
