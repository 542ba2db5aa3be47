using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Exploring;

/// <summary>What has an index of its own: one slot, or all of a permutation or of a long array.</summary>
internal sealed record Input(string Name, int[] Slots);

/// <summary>
/// What an exploration varies: each variable evenly over its range, and each parameter or fixed variable by its tolerance and scatter.
/// </summary>
internal sealed class InputSpace
{
    /// <summary>Each input costs an evaluation for each sample, so beyond this many the longest arrays count as one input each.</summary>
    private const int MostInputs = 100;

    /// <summary>An open variable goes this share of its size to each side.</summary>
    private const double OpenShare = 0.5;

    private const int MostNamed = 4;

    private readonly Model model;
    private readonly Variation[] variations;

    /// <param name="model">The class.</param>
    /// <param name="centre">Gives the values of fixed slots, and those around which open variables vary.</param>
    /// <param name="isNominal">Tolerances and scatter are ignored.</param>
    public InputSpace(Model model, double[] centre, bool isNominal)
    {
        (this.model, Centre) = (model, centre);
        variations = isNominal ? [] : Array.FindAll(model.Variations, variation => model.Axes[variation.Slot].IsFixed);
        Slots = [.. model.FreeSlots.Union(variations.Select(variation => variation.Slot)).Order()];
        var families = Slots.GroupBy(slot => model.Axes[slot].Variable.Label.Family).OrderByDescending(family => family.Count());
        var count = Slots.Length;
        foreach (var family in families)
        {
            var isWhole = family.Count() > 1 && (count > MostInputs || model.Axes[family.First()].Variable.IsPermutation);
            count -= isWhole ? family.Count() - 1 : 0;
            Inputs.AddRange(isWhole ? [new(family.Key, [.. family])] : family.Select(slot => new Input(model.Axes[slot].Name, [slot])));
        }

        Inputs.Sort((first, second) => first.Slots[0].CompareTo(second.Slots[0]));
    }

    public double[] Centre { get; }

    public int[] Slots { get; }

    public List<Input> Inputs { get; } = [];

    /// <summary>How many numbers from 0 to 1 make a design.</summary>
    public int Dimension => model.FreeSlots.Length + variations.Length;

    public bool LeavesBounds => variations.Length > 0;

    /// <summary>The variables that are inputs by themselves, and so can span a map.</summary>
    public List<Input> Scalars => Inputs.FindAll(input => input.Slots is [var slot] && !model.Axes[slot].IsFixed);

    public IEnumerable<string> Notes
    {
        get
        {
            var open = model.FreeSlots.Where(slot => model.Axes[slot].IsOpen).ToList();
            if (open.Count > 0)
            {
                var ranges = open.Take(MostNamed).Select(slot =>
                    $"{model.Axes[slot].Name} from {Number(ValueAt(slot, 0), "G4")} to {Number(ValueAt(slot, 1), "G4")}");
                yield return $"An open variable has no range, so it varies by half its size: {string.Join(", ", ranges)}"
                    + $"{(open.Count > MostNamed ? " and so on" : "")}. Give bounds to choose the range.";
            }

            foreach (var whole in Inputs.Where(input => input.Slots.Length > 1))
            {
                yield return $"The {Number(whole.Slots.Length, "N0")} elements of {whole.Name} count as one input.";
            }
        }
    }

    /// <summary>A variable's value at a share of its range.</summary>
    public double ValueAt(int slot, double share) => model.Axes[slot].ValueAt(CoordinateAt(slot, share));

    public double[] DesignAt(double[] shares)
    {
        double[] point = [.. model.FreeSlots.Select((slot, j) => CoordinateAt(slot, shares[j]))];
        var design = new double[model.Axes.Length];
        model.Decode(point, design);
        foreach (var (k, variation) in variations.Index())
        {
            var share = shares[point.Length + k];
            var coordinate = variation.IsScatter ? Gauss.Distance(1 - share) : (2 * share) - 1;
            design[variation.Slot] += variation.Offset(model.Axes[variation.Slot].Min, coordinate);
        }

        return design;
    }

    private double CoordinateAt(int slot, double share)
    {
        var axis = model.Axes[slot];
        if (!axis.IsOpen)
        {
            return Math.Clamp(double.Lerp(axis.Lower, axis.Upper, share), axis.Lower, axis.Upper);
        }

        var distance = Math.Abs(Centre[slot] - axis.Anchor);
        var reach = Math.Max(axis.Step, OpenShare * (distance > 0 ? distance : axis.Unit));
        return axis.CoordinateOf(double.Lerp(Math.Max(axis.Min, Centre[slot] - reach), Math.Min(axis.Max, Centre[slot] + reach), share));
    }
}
