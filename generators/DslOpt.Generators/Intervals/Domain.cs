using DslOpt.Generators.Declarations;

namespace DslOpt.Generators.Intervals;

/// <summary>
/// A part of one variable's range, and how many halvings led to it. For a discrete variable its ends count allowed values, from 0.
/// </summary>
internal readonly record struct Side(double Low, double High, int Splits);

/// <summary>The values that a variable with constant bounds can take, exactly as the solver makes them.</summary>
internal sealed class Domain(VariableMember variable, int element)
{
    /// <summary>The solver's allowance, which lets 0.3 count as three steps of 0.1.</summary>
    private const double GridRounding = 1e-9;

    private readonly double step = variable.IsInteger ? Math.Max(variable.Step, 1) : variable.Step;

    public string Name => variable.IsArray ? $"{variable.Name}[{Numbers.Show(element)}]" : variable.Name;

    public bool IsDiscrete => variable.Values is not null || step > 0;

    public Side Whole =>
        variable.Values is { } values ? new(0, values.Count - 1, 0)
        : step > 0 ? new(0, Math.Floor(((variable.Max!.Value - variable.Min!.Value) / step) + (variable.IsInteger ? 0 : GridRounding)), 0)
        : new(variable.Min!.Value, variable.Max!.Value, 0);

    public double ValueAt(double place) =>
        variable.Values is { } values ? values[(int)place]
            : step > 0 ? Math.Min(EvenGrid.Of(variable.Min!.Value, step).At(place), variable.Max!.Value)
            : place;

    public double SizeOf(Side side) => side.High - side.Low + (IsDiscrete ? 1 : 0);

    public string Show(double place) => variable.Names is { } names ? names[(int)place] : Figures.Near(ValueAt(place));

    /// <summary>
    /// Cuts at 0, where signs change, and a range of several magnitudes by ratio, since most engineering formulas are products of powers.
    /// </summary>
    public double Middle(Side side) =>
        IsDiscrete ? Math.Floor((side.Low + side.High) / 2)
        : side.Low < 0 && side.High > 0 ? 0
        : side.Low > 0 && side.High > 2 * side.Low ? Math.Sqrt(side.Low) * Math.Sqrt(side.High)
        : side.Low + ((side.High - side.Low) / 2);

    public (Side Lower, Side Upper) Halve(Side side)
    {
        var middle = Middle(side);
        return (new(side.Low, middle, side.Splits + 1), new(IsDiscrete ? middle + 1 : middle, side.High, side.Splits + 1));
    }
}
