using DslOpt.Graphs;

namespace DslOpt.Recording;

/// <summary>
/// Lists and arrays with items that only some designs have. Each such item keeps a place of its own, so a sum over them stays a sum and a
/// row of constraints a row. They close up, at a choice for each pair of places, only when the code asks for a position.
/// </summary>
/// <remarks>
/// A list keeps these items in its <see cref="Store.Side"/>: their number, the first place that may hold one, and then for each place
/// whether it does and the item.
/// </remarks>
internal sealed class Gaps(Paths paths, Choices choices, Arithmetic math, Memory memory)
{
    private const int CountCell = 0, FirstPlaceCell = 1, PlacesCell = 2;

    /// <summary>A list that runs out of room gets this many times what it needs.</summary>
    private const int Growth = 2;

    private readonly GraphBuilder graph = choices.Graph;

    public bool AreIn(in Value source) => source.Target switch
    {
        Store { Extent: { } extent } => choices.Settle(extent.Length).IsSymbol,
        Store { Shape.IsList: true } list => HasSideItems(list) || choices.Settle(list[SizeCell(list)]).IsSymbol,
        _ => false,
    };

    /// <returns>False if the list's own code will do.</returns>
    public bool TryAdd(Store list, in Value item)
    {
        if (paths.Owns(list) && !AreIn(Value.Reference(list)))
        {
            return false;
        }

        (list.Backing as Origin)?.NoteWrite(list, SizeCell(list));
        if (list[SizeCell(list)] is { Kind: Kind.Poison } unknown)
        {
            throw unknown.Unexpected("a size");
        }

        var (side, element) = (list.Side ??= NewSide(), ElementOf(list));
        var cell = CellOf(side.Extent!.Places++, element);
        side.Reserve(cell + 1 + element.Width);
        side.Cells[cell] = Value.Of(false);
        paths.Write(side, cell, Value.Of(true));
        memory.Save(side, cell + 1, item, element);
        paths.Write(side, CountCell, math.Add(side[CountCell], Value.Of(1)));
        var version = list.Shape!.CellOf("_version");
        paths.Write(list, version, math.Add(list[version], Value.Of(1)));
        return true;
    }

    public Value CountOf(Store list) => list.Side is { } side ? math.Add(list[SizeCell(list)], side[CountCell]) : list[SizeCell(list)];

    /// <summary>Empties a list without reading it, so that one which outlasts the evaluation can be its scratch space.</summary>
    public void Clear(Store list)
    {
        var version = list.Shape!.CellOf("_version");
        paths.Write(list, version, math.Add(list[version], Value.Of(1)));
        paths.Write(list, ItemsCell(list), Value.Reference(memory.NewArray(ArrayOf(list), [])));
        paths.Write(list, SizeCell(list), Value.Of(0));
        EmptySide(list);
    }

    /// <summary>Moves the items of a list's side into its own fields, before its own code looks at them.</summary>
    public void Close(Store list)
    {
        if (!HasSideItems(list))
        {
            return;
        }

        var (size, added, element) = (choices.Settle(list[SizeCell(list)]), SideItems(list), ElementOf(list));
        var array = choices.Settle(list[ItemsCell(list)]).Target as Store;
        if (size.IsSymbol || array is null || added.Exists(item => item.Presence != graph.True))
        {
            array = ToArray(ArrayOf(list), ItemsOf(list));
            size = array.Extent!.Length;
        }
        else
        {
            array = WithRoom(array, size.Int, added.Count);
            memory.Fill(Value.Address(array, size.Int * element.Width), Value.Of(added.Count), element, place => added[place].Value);
            size = Value.Of(size.Int + added.Count);
        }

        paths.Write(list, ItemsCell(list), Value.Reference(array));
        paths.Write(list, SizeCell(list), size);
        EmptySide(list);
    }

    /// <summary>The items of an array or a list that some design on this path has.</summary>
    public List<Item> ItemsOf(Store source)
    {
        if (source.Extent is { } extent)
        {
            return ItemsOf(Value.Reference(source), extent.Length, source.Shape!.Element!);
        }

        return [.. ItemsOf(source[ItemsCell(source)], source[SizeCell(source)], ElementOf(source)), .. SideItems(source)];
    }

    public Store ToArray(Shape shape, List<Item> items)
    {
        if (items.TrueForAll(item => item.Presence == graph.True))
        {
            return memory.NewArray(shape, [.. items.Select(item => item.Value)]);
        }

        var (counts, count) = (new Value[items.Count], Value.Of(0));
        for (var place = 0; place < counts.Length; place++)
        {
            // As nodes, for what this path knows of them must not go into an array that other paths will read.
            var added = choices.NodeOf(choices.Truth(items[place].Presence));
            count = counts[place] = choices.ValueOf(graph.Add(choices.NodeOf(count), added), Kind.Int);
        }

        var cells = new Value[items.Count * shape.Element!.Width];
        Array.Fill(cells, Value.Unloaded);
        return new Store(shape, cells, paths.Now) { Extent = new(count, items.Count), Backing = new Spread(choices, items, counts) };
    }

    private static int SizeCell(Store list) => list.Shape!.CellOf("_size");

    private static int ItemsCell(Store list) => list.Shape!.CellOf("_items");

    private static Shape ArrayOf(Store list) => list.Shape!.Leaves[ItemsCell(list)].Shape;

    private static Shape ElementOf(Store list) => ArrayOf(list).Element!;

    private static int CellOf(int place, Shape element) => PlacesCell + (place * (1 + element.Width));

    private static Store NewSide() => new(null, [Value.Of(0), Value.Of(0)], Store.Always) { Extent = new(default, 0) };

    private bool HasSideItems(Store list) => list.Side is { } side && choices.Settle(side[CountCell]) is not { IsSymbol: false, Bits: 0 };

    private Store WithRoom(Store array, int size, int more)
    {
        if (!array.Extent!.Length.IsSymbol && size + more <= array.Extent.Places)
        {
            return array;
        }

        var larger = memory.NewArray(array.Shape!, Value.Of(Growth * (size + more)));
        memory.Copy(Value.Address(array, 0), Value.Address(larger, 0), Value.Of(size), array.Shape!.Element!);
        return larger;
    }

    private List<Item> ItemsOf(Value array, Value count, Shape element)
    {
        array = choices.Settle(array);
        if (array.Target is Store { Backing: Spread { IsIntact: true } spread } whole && whole.Extent!.Length.IsSame(count))
        {
            return spread.Items.FindAll(item => choices.Ranges.Decide(item.Presence) != false);
        }

        var (items, start) = (new List<Item>(), memory.StartOf(array));
        for (int place = 0, most = (int)choices.Ranges.Of(count).Most; place < most; place++)
        {
            var item = memory.Load(memory.Offset(start, Value.Of(place), element.Width), element);
            items.Add(new(math.Test(Operator.Less, Value.Of(place), count), item));
        }

        return items;
    }

    private List<Item> SideItems(Store list)
    {
        var (items, element) = (new List<Item>(), ElementOf(list));
        for (var place = FirstPlace(list); place < list.Side?.Extent!.Places; place++)
        {
            var cell = CellOf(place, element);
            if (math.TruthOf(list.Side[cell]) is var presence && presence != graph.False)
            {
                items.Add(new(presence, Memory.Load(list.Side, cell + 1, element)));
            }
        }

        return items;
    }

    private int FirstPlace(Store list) => list.Side is { } side ? (int)choices.Ranges.Of(side[FirstPlaceCell]).Least : 0;

    private void EmptySide(Store list)
    {
        list.Side = paths.IsAlone ? null : list.Side;
        if (list.Side is not { } side)
        {
            return;
        }

        for (var place = FirstPlace(list); place < side.Extent!.Places; place++)
        {
            paths.Write(side, CellOf(place, ElementOf(list)), Value.Of(false));
        }

        paths.Write(side, CountCell, Value.Of(0));
        paths.Write(side, FirstPlaceCell, Value.Of(side.Extent.Places));
    }

    /// <summary>The items of an array before they close up.</summary>
    /// <param name="choices">Holds the graph.</param>
    /// <param name="items">The items.</param>
    /// <param name="counts">How many there are up to and with each.</param>
    private sealed class Spread(Choices choices, List<Item> items, Value[] counts) : Backing
    {
        public List<Item> Items => items;

        public bool IsIntact { get; private set; } = true;

        public override Value Read(Store store, int cell)
        {
            if (store.Cells[cell].Kind == Kind.Unloaded)
            {
                var width = store.Shape!.Element!.Width;
                var item = ItemAt(cell / width);
                for (var part = 0; part < width; part++)
                {
                    store.Cells[cell - (cell % width) + part] = Memory.PartOf(item, part);
                }
            }

            return store.Cells[cell];
        }

        public override bool BeforeWrite(Store store, int cell, in Value value)
        {
            Read(store, cell);
            IsIntact = false;
            return true;
        }

        /// <summary>The first item with which the count passes a position.</summary>
        private Value ItemAt(int position)
        {
            var last = position;
            while (last < items.Count - 1 && LeastOf(counts[last]) <= position)
            {
                last++;
            }

            var (graph, item) = (choices.Graph, items[last].Value);
            for (var place = last - 1; place >= position; place--)
            {
                var passes = position == 0 ? items[place].Presence : graph.Less(graph.Constant(position), choices.NodeOf(counts[place]));
                item = choices.Choose(passes, items[place].Value, item);
            }

            return item;
        }

        private double LeastOf(in Value count) => choices.Ranges.Everywhere(choices.NodeOf(count)).Least;
    }
}
