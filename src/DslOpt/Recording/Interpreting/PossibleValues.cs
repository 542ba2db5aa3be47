using DslOpt.Graphs;

namespace DslOpt.Recording;

/// <summary>What the items of a sequence can be, so that a stand-in may go by their values and not by their order.</summary>
internal static class PossibleValues
{
    // Limits on the values of all items together. The most takes a tenth of a second to read, and a loop may ask in each round.
    private const int FewValues = 500;
    private const int ValuesPerPair = 2;
    private const int MostValues = 100_000;

    /// <summary>Each value with the truth that it is taken, or else the value itself.</summary>
    public static List<Item> OptionsOf(Interpreter run, Value value)
    {
        value = run.Choices.Settle(value);
        if (ListedValuesOf(run, value) is { } listed)
        {
            return [.. listed.Select(own => new Item(run.Graph.Equal(value.Node, run.Graph.Constant(own)), Value.Number(own, value.Kind)))];
        }

        return PickOf(run, value) is { Options: var options } pick
            ? [.. options.Select((option, k) => new Item(run.Choices.IsOption(pick.Selector, options.Length, k), option))]
            : [new(run.Graph.True, value)];
    }

    /// <inheritdoc cref="StandIns.Machine.HaveFewValues"/>
    public static bool HaveFewValues(Interpreter run, Store places)
    {
        if (ItemsIn(places) is not { } items)
        {
            return false;
        }

        var values = items.Select(run.Choices.Settle).Sum(item => (long?)ListedValuesOf(run, item)?.Length
            ?? PickOf(run, item)?.Options.Length
            ?? (MachineIntrinsics.IsKnown(run, item) ? 1 : MostValues));
        return values < Math.Min(MostValues, Math.Max(FewValues, (long)items.Count * items.Count * ValuesPerPair));
    }

    /// <inheritdoc cref="StandIns.Machine.EndOf"/>
    public static Value EndOf(Interpreter run, Shape array, Store places, int side)
    {
        var (element, items) = (array.Element!, ItemsIn(places));
        var isPlain = element.Code is TypeCode.Int32 or TypeCode.Double && items is [_, ..] && items.TrueForAll(item => item.IsNumber);
        var ranges = isPlain ? items!.ConvertAll(item => run.Choices.Ranges.Of(item)) : [Bounds.Unknown];
        var end = side > 0 ? ranges.Max(range => range.Most) + 0.0 : ranges.Min(range => range.Least);
        var isUsable = Math.Abs(end) <= (element.Code == TypeCode.Int32 ? int.MaxValue : Ranges.LargestWhole)
            && !ranges.Exists(range => range.Has(Traits.MayBeNaN));

        // Max takes −0 as less than 0.
        return Value.Reference(run.Memory.NewArray(array, isUsable ? [Value.Number(side < 0 && end == 0 ? -0.0 : end, element.Kind)] : []));
    }

    /// <summary>Null if they are structs of several cells, whose parts vary apart.</summary>
    private static List<Value>? ItemsIn(Store places) =>
        places.Shape!.Element!.Width > 2 ? null : [.. Enumerable.Range(0, places.Extent!.Places).Select(place => places[(2 * place) + 1])];

    /// <summary>The values of a variable from a list.</summary>
    private static double[]? ListedValuesOf(Interpreter run, in Value value) =>
        value.IsSymbol && value.Node < run.Graph.Inputs && !value.IsWhole ? run.Choices.Ranges.ListOfInput(value.Node) : null;

    /// <summary>A number from a table is one of its entries, however far apart those are.</summary>
    private static Pick? PickOf(Interpreter run, Value value)
    {
        if (!value.IsSymbol || run.Graph[value.Node] is not { Op: Op.Lookup, C: > 2 } lookup)
        {
            return run.Choices.CasesOf(value);
        }

        Value[] entries = [.. Enumerable.Range(0, lookup.C).Select(k => run.Choices.ValueOf(run.Graph.EntryOf(value.Node, k), value.Kind))];
        return Array.Exists(entries, entry => entry.IsSymbol) ? run.Choices.CasesOf(value) : new(lookup.A, entries);
    }
}
