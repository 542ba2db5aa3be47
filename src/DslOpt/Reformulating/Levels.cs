using DslOpt.Modelling;

namespace DslOpt.Reformulating;

/// <summary>
/// The slots as columns. A grid gets a whole variable that counts its steps, and a list a switch for each value, with rows that tie
/// them to the slot.
/// </summary>
internal sealed class Levels
{
    private readonly Model model;
    private readonly Algebra algebra;
    private readonly Dictionary<int, Affine[]> switches = [];
    private readonly Dictionary<(int, int), Affine[]> pairs = [];

    public Levels(Model model, Algebra algebra, double[] start)
    {
        (this.model, this.algebra) = (model, algebra);
        foreach (var (axis, value) in model.Axes.Zip(start))
        {
            var isWhole = axis.IsCatalogue && Array.TrueForAll(Grain.ValuesOf(axis), double.IsInteger);
            var isInteger = axis.IsDiscrete && IsEveryWholeNumber(axis);
            var column = new AlgebraicColumn(axis.Name, axis.Declared.Min, axis.Declared.Max, isInteger) { Slot = algebra.Columns.Count };
            algebra.Add(column with { IsWhole = isWhole || isInteger || axis.IsInteger }, value);
        }
    }

    /// <summary>A switch for each value of a discrete slot, of which one is on.</summary>
    public Affine[] Of(int slot)
    {
        if (switches.TryGetValue(slot, out var known))
        {
            return known;
        }

        var (axis, column, values) = (model.Axes[slot], Affine.OfAtom(slot), Grain.ValuesOf(model.Axes[slot]));
        if (values is [0, 1])
        {
            return switches[slot] = [!column, column];
        }

        Affine[] levels =
        [
            .. values.Select((value, level) => algebra.Add(
                new($"{axis.Name}.is[{level}]", 0, 1, IsInteger: true) { Slot = slot }, value == algebra.Start[slot] ? 1 : 0)),
        ];
        algebra.Rows.Add(new($"{axis.Name}.one", Affine.Sum(levels), 1, 1));
        algebra.Rows.Add(new($"{axis.Name}.value", column - Affine.Sum(values.Zip(levels, (value, level) => value * level)), 0, 0));
        return switches[slot] = levels;
    }

    /// <summary>
    /// A share for each pair of values of two slots, the first slot's changing fastest. They add up to the switches of both, which
    /// makes them whole.
    /// </summary>
    public Affine[] Of(int first, int second)
    {
        if (pairs.TryGetValue((first, second), out var known))
        {
            return known;
        }

        var (across, down) = (Of(first), Of(second));
        Affine[] shares =
        [
            .. down.SelectMany(_ => across, (row, column) => algebra.Add(
                new($"pair[{algebra.Columns.Count}]", 0, 1, IsInteger: false) { IsWhole = true },
                algebra.StartOf(row) * algebra.StartOf(column))),
        ];
        foreach (var (j, row) in down.Index())
        {
            algebra.AddRow(Affine.Sum(shares.Skip(j * across.Length).Take(across.Length)) - row, 0, 0);
        }

        foreach (var (i, column) in across.Index())
        {
            algebra.AddRow(Affine.Sum(down.Select((_, j) => shares[(j * across.Length) + i])) - column, 0, 0);
        }

        return pairs[(first, second)] = shares;
    }

    /// <summary>
    /// Holds each discrete slot that is not simply whole to its values, and gives each value of a permutation to one slot.
    /// </summary>
    public void Tie()
    {
        foreach (var (slot, axis) in model.Axes.Index().Where(slot => slot.Item.IsDiscrete && !algebra.Columns[slot.Index].IsInteger))
        {
            if (axis.IsCatalogue || switches.ContainsKey(slot))
            {
                Of(slot);
                continue;
            }

            var last = axis.IsOpen ? double.PositiveInfinity : axis.LastLevel;
            var steps = algebra.Add(
                new($"{axis.Name}.steps", 0, last, IsInteger: true) { Slot = slot },
                Math.Round((algebra.Start[slot] - axis.Min) / axis.Step));
            algebra.Rows.Add(new($"{axis.Name}.grid", Affine.OfAtom(slot) - (axis.Step * steps), axis.Min, axis.Min));
        }

        foreach (var (first, _, length) in model.Permutations)
        {
            algebra.Member = model.Axes[first].Variable.Label.Name;
            for (var value = 0; value < length; value++)
            {
                algebra.AddRow(Affine.Sum(Enumerable.Range(first, length).Select(slot => Of(slot)[value])), 1, 1);
            }
        }
    }

    private static bool IsEveryWholeNumber(Axis axis) => axis.IsCatalogue
        ? axis.Max - axis.Min == axis.LastLevel && Array.TrueForAll(Grain.ValuesOf(axis), double.IsInteger)
        : axis.Step == 1 && (double.IsInteger(axis.Min) || axis.IsInteger);
}
