namespace DslOpt.Modelling;

/// <summary>
/// A real variable as a fit moves it: by its logarithm on a log scale, and else by its value. The coordinate of an open side would bend a
/// model that is linear in it.
/// </summary>
internal readonly struct FitAxis(Axis axis)
{
    /// <summary>A value below this share of the typical one may be a 0, whose size says nothing.</summary>
    private const double LeastShare = 1e-3;

    public double Min => At(axis.Lower);

    public double Max => At(axis.Upper);

    /// <summary>A size for it when its own value gives none.</summary>
    public double Typical => axis.IsOpen ? axis.Unit : Math.Min(1, axis.Upper - axis.Lower);

    public double At(double coordinate) => axis.IsOpen ? axis.ValueAt(coordinate) : coordinate;

    public double CoordinateOf(double place) => axis.IsOpen ? axis.CoordinateOf(place) : Math.Clamp(place, axis.Lower, axis.Upper);

    /// <summary>The change of the variable's value for each unit that it is moved.</summary>
    public double ValuePerUnit(double value) => axis.IsLog ? value : 1;

    /// <summary>How far it moves for each whole range of its coordinate.</summary>
    public double UnitsPerRange(double place) => (axis.Upper - axis.Lower) * (axis.IsOpen ? axis.StretchAt(place) : 1);

    /// <summary>What steps are in proportion to.</summary>
    public double SizeAt(double place) => axis.IsLog ? Typical : Math.Min(Math.Max(Math.Abs(place), LeastShare * Typical), Max - Min);
}
