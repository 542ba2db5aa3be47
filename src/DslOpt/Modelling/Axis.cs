namespace DslOpt.Modelling;

/// <summary>One scalar of the design, and the map from a real search coordinate to its allowed values.</summary>
internal sealed partial class Axis
{
    // Lets a bound such as 0.3 count as three steps of 0.1, which it misses by rounding.
    private const double GridRounding = 1e-9;

    // A value this close to a bound, as a share of the range, rests on it.
    private const double BoundReach = 1e-10;

    // 2⁻²³, the distance between floats as a share of their size.
    private const double SingleRounding = 1.0 / (1 << 23);

    private readonly VariableSpec variable;
    private readonly int element;
    private TypeCode type;
    private double[]? catalogue;
    private string[]? names;
    private RowOrder? order;

    private Axis(VariableSpec variable, int element) => (this.variable, this.element) = (variable, element);

    public string Name => variable.Label.NameOf(Element);

    public VariableSpec Variable => variable;

    /// <summary>Its index in an array variable, or -1.</summary>
    public int Element => variable.IsArray ? element : -1;

    /// <summary>The least value; for a real variable with an open side, infinite.</summary>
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

    /// <summary>The values of a discrete variable that is no catalogue, but for the last, which does not pass <see cref="Max"/>.</summary>
    public EvenGrid Grid { get; private set; }

    /// <summary>The range as journals of format 1 know it.</summary>
    public (double Min, double Max) Stored { get; private set; }

    public bool IsLog { get; private set; }

    public bool IsInteger => type is TypeCode.Int32 or TypeCode.Int64;

    /// <summary>Its type is <see cref="float"/>.</summary>
    public bool IsSingle => type == TypeCode.Single;

    /// <summary>It is a real number that the class holds as a <see cref="decimal"/>, and so to 15 digits.</summary>
    public bool IsRealDecimal => type == TypeCode.Decimal && !IsDiscrete && !IsFixed;

    public bool IsDiscrete => Step > 0;

    public bool IsCatalogue => catalogue is not null;

    /// <summary>Its values have no order, so no value is nearer to one than to another.</summary>
    public bool IsChoice => names is not null;

    public bool IsFixed => Min == Max;

    /// <summary>The coordinate is the value.</summary>
    public bool IsPlain => !IsDiscrete && !IsLog && !IsOpen;

    /// <summary>The rows of a catalogue by their likeness, or null for any other variable.</summary>
    public RowOrder? Rows => order;

    public static Axis Between(VariableSpec variable, int element, double min, double max, TypeCode type, double step, Scale scale)
    {
        var axis = new Axis(variable, element) { type = type };
        var (first, last) = axis.Ends(min, max, step, scale);
        axis.Step = axis.IsInteger ? Math.Max(step, 1) : step;
        axis.Stored = (axis.Min, axis.Max) = (first, last);
        if (axis.IsDiscrete)
        {
            axis.LayGrid(first, last);
        }

        if (axis.IsOpen)
        {
            axis.ScaleTo(double.NaN);
            return axis;
        }

        axis.IsLog = scale == Scale.Log;
        var (lower, upper) = (axis.Min - (axis.Step / 2), axis.Max + (axis.Step / 2));
        (axis.Lower, axis.Upper) = axis.IsLog ? (Math.Log(Math.Max(lower, first / 2)), Math.Log(upper)) : (lower, upper);
        return axis;
    }

    /// <summary>The values come in ascending order, so that neighbouring coordinates give neighbouring values.</summary>
    public static Axis Among(VariableSpec variable, int element, double[] values, string[]? names, RowOrder? order = null) =>
        new(variable, element)
        {
            order = order,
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
    public double ValueAt(double coordinate)
    {
        if (IsDiscrete)
        {
            return ValueOfLevel(LevelAt(coordinate));
        }

        if (IsLog && (coordinate <= Lower || coordinate >= Upper))
        {
            return coordinate <= Lower ? Min : Max;
        }

        return IsPlain ? coordinate : Math.Clamp(Expand(coordinate), Min, Max);
    }

    /// <summary>A value as the member holds it.</summary>
    public double AsStored(double value) => IsSingle ? (float)value : value;

    /// <summary>The derivative of a real variable along its coordinate, at one of its values.</summary>
    public double StretchAt(double value) => IsOpen ? double.Hypot(unit, value - anchor) : IsLog ? value : 1;

    public double LevelAt(double coordinate)
    {
        var place = Math.Clamp(Math.Round(IsCatalogue ? coordinate : (Expand(coordinate) - Min) / Step), 0, LastLevel);
        return order?.RowAt((int)place) ?? place;
    }

    public double CoordinateOfLevel(double level) => IsCatalogue ? order?.PlaceOf((int)level) ?? level : CoordinateOf(ValueOfLevel(level));

    /// <summary>The coordinate of a value; for a catalogue, of the nearest entry.</summary>
    public double CoordinateOf(double value)
    {
        if (catalogue is not null)
        {
            return CoordinateOfLevel(NearestLevel(catalogue, value));
        }

        return IsOpen ? Math.Clamp(Math.Asinh((value - anchor) / unit), Lower, Upper) : IsLog ? Math.Log(value) : value;
    }

    public bool Allows(double value)
    {
        // A float that the user typed as a bound, or as a point of the grid, is the nearest one to it.
        var slack = IsSingle ? SingleRounding * Math.Abs(value) : 0;
        var isWithin = double.IsFinite(value) && value >= Min - slack && value <= Max + slack;
        return isWithin && (!IsDiscrete || Math.Abs(NearestTo(value) - value) <= slack + (IsCatalogue ? 0 : GridRounding * Step));
    }

    /// <summary>The nearest value of a discrete variable.</summary>
    public double NearestTo(double value) =>
        ValueOfLevel(catalogue is null ? Math.Clamp(Math.Round((value - Min) / Step), 0, LastLevel) : NearestLevel(catalogue, value));

    /// <summary>-1 on the lower bound, 1 on the upper one, else 0.</summary>
    public int SideOf(double value)
    {
        if (IsChoice || IsFixed || Variable.IsPermutation || !Allows(value))
        {
            return 0;
        }

        var reach = IsDiscrete ? 0 : BoundReach * (Upper - Lower);
        var coordinate = CoordinateOf(value);
        if (!isOpenBelow && coordinate - CoordinateOf(Min) <= reach)
        {
            return -1;
        }

        return !isOpenAbove && CoordinateOf(Max) - coordinate <= reach ? 1 : 0;
    }

    /// <summary>The name of an enum's or a bool's value or of a catalogue's row, else null.</summary>
    public string? NameOf(double value) => names is not null && Allows(value) ? names[NearestLevel(catalogue!, value)] : null;

    /// <summary>The names of a choice's values; else none.</summary>
    public IReadOnlyList<string> Names => names ?? [];

    public double? ValueNamed(string name) => Array.IndexOf(names ?? [], name) is >= 0 and var level ? catalogue![level] : null;

    private static int NearestLevel(double[] ascending, double value)
    {
        var found = Array.BinarySearch(ascending, value);
        var above = Math.Min(found < 0 ? ~found : found, ascending.Length - 1);
        return above > 0 && value - ascending[above - 1] <= ascending[above] - value ? above - 1 : above;
    }

    private double Expand(double coordinate) =>
        IsOpen ? anchor + (unit * Math.Sinh(coordinate)) : IsLog ? Math.Exp(coordinate) : coordinate;

    public double ValueOfLevel(double level) => catalogue is null ? Math.Min(Grid.At(level), Max) : catalogue[(int)level];
}
