using DslOpt.Graphs;

namespace DslOpt.Reformulating;

// Look-ups, and all else that follows from one row of a catalogue.
internal sealed partial class Translator
{
    // Shares of a limit. A solver's tolerance hides one below the first, and any above 1 breaks the limit, so the row stays well scaled.
    private const double LeastShare = 3e-8, MostShare = 2;

    /// <summary>Nearer to 1, the rounding of a product would count beside its limit.</summary>
    private const double MostChance = 1 - 1e-7;

    /// <summary>A sum of probabilities may pass 1 by its rounding.</summary>
    private static bool IsChance(double value) => value is >= 0 and <= 1 + 1e-15;

    /// <summary>A choice between constants is linear in its test, which may be tabulated in turn.</summary>
    private bool IsTabulated(int node) =>
        graph.Nodes[node].Op > Op.Input && linearity.TermsOf(node) is null && (tabulator.HasLevels(node) || tabulator.HasPairs(node));

    private Affine[] SwitchesOf(int node) =>
        tabulator.SlotsOf(node) is [var first, var second] ? levels.Of(first, second) : levels.Of(tabulator.SlotsOf(node)![0]);

    /// <summary>The switches add up to 1, so the commonest value is a constant, and a test for one value is one switch.</summary>
    private Affine FromTable(int node)
    {
        var table = tabulator.Of(node);
        var (usual, count) = table.CountBy(value => value).MaxBy(value => value.Value);
        usual = 2 * count > table.Length ? usual : 0;
        return Affine.Sum(table.Zip(SwitchesOf(node), (value, isOn) => Affine.Plus(value, -usual) * isOn)) + usual;
    }

    /// <summary>
    /// A least product of chances from tables, such as a chain's reliability, is linear: each uses up a share of the limit's logarithm.
    /// </summary>
    /// <returns>False if the demand is no such limit.</returns>
    private bool WritesByLogarithms(Demand demand)
    {
        var isLeastChance = demand is { Less: < 0, Lower: > 0 and < MostChance, Upper: double.PositiveInfinity };
        bool IsOfOneSlot(int node) => tabulator.SlotsOf(node) is [_];
        if (!isLeastChance || graph.Nodes[demand.Node].Op != Op.Multiply || IsOfOneSlot(demand.Node))
        {
            return false;
        }

        var factors = linearity.Nested(demand.Node, node => MayOpen(node) && !IsOfOneSlot(node));
        if (!factors.TrueForAll(factor => IsOfOneSlot(factor) && Array.TrueForAll(tabulator.Of(factor), IsChance)))
        {
            return false;
        }

        double ShareOf(double chance) => Math.Log(chance, demand.Lower) is > LeastShare and var share ? Math.Min(share, MostShare) : 0;
        var shares = factors.SelectMany(factor => tabulator.Of(factor).Zip(SwitchesOf(factor), (chance, isOn) => ShareOf(chance) * isOn));
        algebra.AddRow(Affine.Sum(shares), double.NegativeInfinity, 1);
        return true;
    }

    /// <summary>For each value of a node that has levels, a form that is 1 where it has that value and else 0.</summary>
    private Dictionary<double, Affine> IndicatorsOf(int node) => tabulator.Of(node).Zip(SwitchesOf(node))
        .GroupBy(level => level.First + 0.0, level => level.Second).ToDictionary(same => same.Key, Affine.Sum);

    private Affine Entry(int number, Node lookup)
    {
        var places = tabulator.HasLevels(lookup.A) ? IndicatorsOf(lookup.A) : PlacesOf(lookup);
        var entries = places.Select(place => (Condition: place.Value, Node: Tabulator.EntryOf(graph, lookup, place.Key))).ToList();
        if (entries.Exists(entry => !grain.IsAlwaysFinite(entry.Node)))
        {
            throw new NotSupportedException($"{algebra.Member} picks from a table of values that may be NaN or infinite");
        }

        return algebra.Chosen(entries.ConvertAll(entry => (entry.Condition, Copy(entry.Node))), pushes[number], grain.IsWhole(number));
    }

    /// <summary>A switch for each place that a computed index can name, and one for each side on which it can leave the table.</summary>
    private Dictionary<double, Affine> PlacesOf(Node lookup)
    {
        var (index, range) = (Copy(lookup.A), grain[lookup.A]);
        var (first, last) = ((int)Math.Clamp(range.Low, -1, lookup.C), (int)Math.Clamp(range.High, -1, lookup.C));
        var switches = algebra.AddAlternatives(last - first + 1, (int)Math.Clamp(starts[lookup.A], first, last) - first);
        var excess = index - Affine.Sum(switches.Select((isOn, k) => (first + k) * isOn));
        algebra.KeepBelowZero(excess, range.High > last ? [!switches[^1]] : []);
        algebra.KeepBelowZero(-excess, range.Low < first ? [!switches[0]] : []);
        return switches.Index().ToDictionary(place => (double)(first + place.Index), place => place.Item);
    }
}
