using DslOpt.Modelling;
using DslOpt.Surrogates;

namespace DslOpt.Trials;

/// <summary>The slots of a class with measured members, and the way between its designs and the unit box of its variables.</summary>
internal sealed class TrialSpace
{
    /// <summary>A design keeps so many digits, which drops what the way through the box or a unit's conversion adds.</summary>
    private const int KeptDigits = 13;

    public TrialSpace(Model model)
    {
        Axes = model.Axes;
        MeasuredSlots = [.. Enumerable.Range(0, Axes.Length).Where(slot => Axes[slot].Variable.IsMeasured)];
        VariableSlots = [.. Enumerable.Range(0, Axes.Length).Except(MeasuredSlots)];
        Chosen = model.With(Array.ConvertAll(Axes, axis =>
            axis.Variable.IsMeasured ? Axis.Between(axis.Variable, axis.Element, 0, 0, TypeCode.Double, 0, Scale.Linear) : axis));
        Box = new(Chosen);
    }

    public Axis[] Axes { get; }

    public int[] VariableSlots { get; }

    public int[] MeasuredSlots { get; }

    public UnitBox Box { get; }

    /// <summary>The model with its measured members fixed.</summary>
    public Model Chosen { get; }

    /// <summary>The nearest multiple of a power of ten, as it would be read from its text.</summary>
    public static double RoundedTo(double value, int power) => 0.0 + (power >= 0
        ? Math.Round(value / Math.Pow(10, power)) * Math.Pow(10, power)
        : Math.Round(value * Math.Pow(10, -power)) / Math.Pow(10, -power));

    /// <summary>Writes a design's variables, and 0 for its measured members.</summary>
    public void Decode(double[] unit, double[] design)
    {
        Span<double> point = stackalloc double[unit.Length];
        Box.ToPoint(unit, point);
        Chosen.Decode(point, design);
    }

    /// <summary>The design at a place, with the digits that a person would write and nothing measured.</summary>
    public double[] DesignAt(double[] unit)
    {
        var design = new double[Axes.Length];
        Decode(unit, design);
        foreach (var slot in Chosen.FreeSlots.Where(slot => !Axes[slot].IsDiscrete))
        {
            var axis = Axes[slot];
            var size = axis.IsLog ? design[slot] : Math.Max(Math.Abs(axis.Min), Math.Abs(axis.Max));
            design[slot] = Math.Clamp(RoundedTo(design[slot], (int)Math.Log10(size) - KeptDigits + 1), axis.Min, axis.Max);
        }

        Array.ForEach(MeasuredSlots, slot => design[slot] = double.NaN);
        return Tidied(design);
    }

    /// <summary>The same numbers whether they come from a table or from an instance.</summary>
    public double[] Tidied(double[] design) => [.. design.Select((value, slot) => Tidied(Axes[slot], value))];

    /// <summary>Null for a design that has no place: it differs in a fixed variable, or is not above 0 on a log scale.</summary>
    public double[]? PlaceOf(double[] design)
    {
        double[] unit = [.. Chosen.FreeSlots.Select((slot, j) => Box.PlaceOf(j, design[slot]))];
        var keepsFixed = Array.TrueForAll(VariableSlots, slot => !Axes[slot].IsFixed || Axes[slot].Allows(design[slot]));
        return !keepsFixed || !Array.TrueForAll(unit, double.IsFinite) ? null : Allows(design) ? Box.Snapped(unit) : unit;
    }

    public bool Allows(double[] design) => Array.TrueForAll(VariableSlots, slot => Axes[slot].Allows(design[slot]));

    public double[] MeasuredIn(double[] design) => Array.ConvertAll(MeasuredSlots, slot => design[slot]);

    public bool AreSameDesign(double[] first, double[] second) => Array.TrueForAll(VariableSlots, slot => first[slot] == second[slot]);

    private static double Tidied(Axis axis, double value)
    {
        const int SingleDigits = 7;
        var rounded = double.IsFinite(value) ? NumberText.Rounded(value, axis.IsSingle ? SingleDigits : KeptDigits + 1) + 0 : value;
        return axis.IsInteger || (axis.Allows(value) && !axis.Allows(rounded)) ? value : rounded;
    }
}
