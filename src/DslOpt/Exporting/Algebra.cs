using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Exporting;

internal sealed record Column(string Name, double Lower, double Upper, bool IsInteger, double? Start = null);

internal sealed record NamedRow(string Name, int Node, double Lower, double Upper);

/// <summary>
/// Real and whole variables between bounds, and rows, as they are being written. A grid gets a whole variable that counts its steps, and
/// a list a switch for each value, with rows that tie them to the variable itself.
/// </summary>
internal sealed class Algebra
{
    private readonly Model model;
    private readonly Dictionary<int, (int Switch, double Value)[]> switches = [];

    /// <param name="model">Its slots are the first variables.</param>
    /// <param name="start">The instance's values. Those that are allowed are written as the start.</param>
    /// <param name="room">The most variables that it will have. They are the first nodes of the graph.</param>
    public Algebra(Model model, double[] start, int room)
    {
        this.model = model;
        Builder = new GraphBuilder(room);
        foreach (var (axis, value) in model.Axes.Zip(start))
        {
            var (min, max) = axis.Declared;
            Columns.Add(new(axis.Name, min, max, axis.IsDiscrete && IsEveryWholeNumber(axis), axis.Allows(value) ? value : null));
        }
    }

    public GraphBuilder Builder { get; }

    public List<Column> Columns { get; } = [];

    public List<NamedRow> Rows { get; } = [];

    public int Times(double factor, int node) => Builder.Multiply(Builder.Constant(factor), node);

    public int Sum(IEnumerable<int> nodes) => nodes.Aggregate(Builder.False, Builder.Add);

    public int AddColumn(double lower, double upper, bool isInteger, double start)
    {
        var name = $"{(isInteger ? "test" : "choice")}[{Columns.Count}]";
        return Add(new(name, lower, upper, isInteger, start >= lower && start <= upper ? start : null));
    }

    public void AddRow(int node, double lower, double upper) => Rows.Add(new($"link[{Rows.Count}]", node, lower, upper));

    /// <summary>Holds each discrete variable that is not simply whole to its values.</summary>
    public void TieDiscretes()
    {
        foreach (var (slot, axis) in model.Axes.Index().Where(slot => slot.Item.IsDiscrete && !Columns[slot.Index].IsInteger))
        {
            if (axis.IsCatalogue || switches.ContainsKey(slot))
            {
                SwitchesOf(slot);
                continue;
            }

            var start = Columns[slot].Start is { } value ? Math.Round((value - axis.Min) / axis.Step) : (double?)null;
            var steps = Add(new($"{axis.Name}.steps", 0, axis.LastLevel, IsInteger: true, start));
            Rows.Add(new($"{axis.Name}.grid", Builder.Subtract(slot, Times(axis.Step, steps)), axis.Min, axis.Min));
        }
    }

    /// <summary>A switch for each value of a discrete variable, of which one is on.</summary>
    public (int Switch, double Value)[] SwitchesOf(int slot)
    {
        if (switches.TryGetValue(slot, out var known))
        {
            return known;
        }

        var (axis, start) = (model.Axes[slot], Columns[slot].Start);
        int SwitchFor(double value, int level) =>
            Add(new($"{axis.Name}.is[{level}]", 0, 1, IsInteger: true, start is null ? null : start == value ? 1 : 0));

        (int Switch, double Value)[] levels = [.. Grain.ValuesOf(axis).Select((value, level) => (SwitchFor(value, level), value))];
        Rows.Add(new($"{axis.Name}.one", Sum(levels.Select(level => level.Switch)), 1, 1));
        Rows.Add(new($"{axis.Name}.value", Builder.Subtract(slot, Sum(levels.Select(level => Times(level.Value, level.Switch)))), 0, 0));
        return switches[slot] = levels;
    }

    private static bool IsEveryWholeNumber(Axis axis) => axis.IsCatalogue
        ? axis.Max - axis.Min == axis.LastLevel && Array.TrueForAll(Grain.ValuesOf(axis), double.IsInteger)
        : axis.Step == 1 && (double.IsInteger(axis.Min) || axis.IsInteger);

    private int Add(Column column)
    {
        Columns.Add(column);
        return Columns.Count - 1;
    }
}
