using static DslOpt.Settings;

namespace DslOpt.Modelling;

/// <summary>One scalar of the design, and the map from a real search coordinate to its allowed values.</summary>
internal sealed class Axis
{
    // Lets a bound such as 0.3 count as three steps of 0.1, which it misses by rounding.
    private const double GridRounding = 1e-9;

    // A value this close to a bound, as a share of the range, rests on it.
    private const double BoundReach = 1e-10;

    private readonly VariableSpec variable;
    private readonly int element;
    private double[]? catalogue;
    private string[]? names;

    private Axis(VariableSpec variable, int element) => (this.variable, this.element) = (variable, element);

    public string Name => variable.IsArray ? $"{variable.Label.Name}[{element}]" : variable.Label.Name;

    public VariableSpec Variable => variable;

    /// <summary>Its index in an array variable, or -1.</summary>
    public int Element => variable.IsArray ? element : -1;

    /// <summary>The least value.</summary>
    public double Min { get; private set; }

    /// <summary>The greatest value.</summary>
    public double Max { get; private set; }

    /// <summary>The least coordinate. A grid's range reaches half a step past each end, so that every value is equally likely.</summary>
    public double Lower { get; private set; }

    public double Upper { get; private set; }

    /// <summary>The grid's step, or 0 for a real variable.</summary>
    public double Step { get; private set; }

    /// <summary>The number of the last allowed value, counting from 0.</summary>
    public double LastLevel { get; private set; }

    public bool IsLog { get; private set; }

    public bool IsInteger { get; private set; }

    public bool IsDiscrete => Step > 0;

    public bool IsCatalogue => catalogue is not null;

    /// <summary>Its values have no order, so no value is nearer to one than to another.</summary>
    public bool IsChoice => names is not null;

    public bool IsFixed => Min == Max;

    /// <summary>The coordinate is the value.</summary>
    public bool IsPlain => !IsDiscrete && !IsLog;

    public static Axis Between(VariableSpec variable, int element, double min, double max, bool isInteger, double step, Scale scale)
    {
        var axis = new Axis(variable, element) { IsLog = scale == Scale.Log, IsInteger = isInteger };
        var (first, last) = isInteger ? (Math.Ceiling(min), Math.Floor(max)) : (min, max);
        var allowed =
            !double.IsFinite(max - min) ? "finite"
            : first > last ? (min > max ? "in order, the lower one first" : "wide enough to hold a whole number")
            : isInteger && (first < int.MinValue || last > int.MaxValue) ? "within the range of int"
            : axis.IsLog && first <= 0 ? "above 0 on a log scale"
            : null;
        if (allowed is not null)
        {
            throw new ArgumentException($"The bounds of {axis.Name} are {Show(min)} and {Show(max)}; they must be {allowed}.");
        }

        axis.Step = isInteger ? Math.Max(step, 1) : step;
        axis.LastLevel = axis.IsDiscrete ? Math.Floor(((last - first) / axis.Step) + (isInteger ? 0 : GridRounding)) : 0;
        axis.Min = first;
        axis.Max = axis.IsDiscrete ? Math.Min(first + (axis.LastLevel * axis.Step), last) : last;
        var (lower, upper) = (axis.Min - (axis.Step / 2), axis.Max + (axis.Step / 2));
        (axis.Lower, axis.Upper) = axis.IsLog ? (Math.Log(Math.Max(lower, first / 2)), Math.Log(upper)) : (lower, upper);
        return axis;
    }

    /// <summary>The values come in ascending order, so that neighbouring coordinates give neighbouring values.</summary>
    public static Axis Among(VariableSpec variable, int element, double[] values, string[]? names) => new(variable, element)
    {
        catalogue = values,
        names = names,
        Min = values[0],
        Max = values[^1],
        Step = 1,
        LastLevel = values.Length - 1,
        Lower = -0.5,
        Upper = values.Length - 0.5,
    };

    /// <summary>The value at a coordinate between <see cref="Lower"/> and <see cref="Upper"/>.</summary>
    public double ValueAt(double coordinate) =>
        IsDiscrete ? ValueOfLevel(LevelAt(coordinate))
        : !IsLog ? coordinate
        : coordinate <= Lower ? Min
        : coordinate >= Upper ? Max
        : Math.Clamp(Math.Exp(coordinate), Min, Max);

    public double LevelAt(double coordinate) =>
        Math.Clamp(Math.Round(IsCatalogue ? coordinate : ((IsLog ? Math.Exp(coordinate) : coordinate) - Min) / Step), 0, LastLevel);

    public double CoordinateOfLevel(double level) => IsCatalogue ? level : CoordinateOf(ValueOfLevel(level));

    /// <summary>The coordinate of a value; for a catalogue, of the nearest entry.</summary>
    public double CoordinateOf(double value)
    {
        if (catalogue is null)
        {
            return IsLog ? Math.Log(value) : value;
        }

        var nearest = 0;
        for (var i = 1; i < catalogue.Length; i++)
        {
            nearest = Math.Abs(catalogue[i] - value) < Math.Abs(catalogue[nearest] - value) ? i : nearest;
        }

        return nearest;
    }

    public bool Allows(double value) =>
        value >= Min && value <= Max && (!IsDiscrete || Math.Abs(ValueAt(CoordinateOf(value)) - value) <= (IsCatalogue ? 0 : GridRounding * Step));

    /// <summary>-1 on the lower bound, 1 on the upper one, else 0.</summary>
    public int SideOf(double value)
    {
        if (IsChoice || IsFixed || !Allows(value))
        {
            return 0;
        }

        var reach = IsDiscrete ? 0 : BoundReach * (Upper - Lower);
        var coordinate = CoordinateOf(value);
        return coordinate - CoordinateOf(Min) <= reach ? -1 : CoordinateOf(Max) - coordinate <= reach ? 1 : 0;
    }

    /// <summary>The name of an enum's or a bool's value, else null.</summary>
    public string? NameOf(double value) => names is not null && Allows(value) ? names[(int)CoordinateOf(value)] : null;

    private double ValueOfLevel(double level) => catalogue is null ? Math.Min(Min + (level * Step), Max) : catalogue[(int)level];
}
