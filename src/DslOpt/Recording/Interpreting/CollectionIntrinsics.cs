using DslOpt.Recording.StandIns;

namespace DslOpt.Recording;

/// <summary>Keeps the items that only some designs have out of the collections' own fields.</summary>
internal static class CollectionIntrinsics
{
    public static Intrinsic? For(Callee callee) => callee.Owner.Type.Name switch
    {
        "List`1" when callee.Method.IsPublic => OfList(callee),
        "Enumerator" when callee.Owner.Type.DeclaringType == typeof(List<>) && callee.Name == "MoveNext" => StepsOnData(callee.Owner),
        "Dictionary`2" or "HashSet`1" when !callee.Method.IsStatic => OfTable(callee),
        nameof(Enumerable) when callee.Method.IsPublic && Array.Exists(callee.Parameters, IsSequence) => (run, x) => Query(run, callee, x),
        _ => null,
    };

    private static bool IsSequence(Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IEnumerable<>);

    private static Intrinsic? OfList(Callee callee) => callee.Name switch
    {
        "Add" when AddsOnData(callee.Owner) is var tryAdd => (run, x) => x[0].Kind == Kind.Pick ? AddToChosen(run, callee, x[0], x[1])
            : run.Gaps.TryAdd(x[0].As<Store>(), x[1]) || tryAdd(run, x[0].As<Store>(), x[1]) ? Value.Void
            : null,
        "get_Item" when ItemsOnData(callee.Owner) is var itemAt => (_, x) => itemAt(x[0], x[1]),
        "get_Count" => (run, x) => x[0].Target is Store list ? run.Gaps.CountOf(list) : CountOfChosen(run, x[0]),
        "Clear" => (run, x) => run.ForEachOption(x[0], list => Clear(run, list.As<Store>())),
        "ToArray" =>
            (run, x) => run.Gaps.AreIn(x[0]) ? Value.Reference(run.Gaps.ToArray(callee.Result!, run.Gaps.ItemsOf(x[0].As<Store>()))) : null,
        _ => null,
    };

    /// <summary>An item of a list whose layout is the same for all designs, or null. Its own code would take ten times as long.</summary>
    private static Func<Value, Value, Value?> ItemsOnData(Shape shape)
    {
        var (items, size) = (shape.CellOf("_items"), shape.CellOf("_size"));
        var element = shape.Leaves[items].Shape.Element!;
        return (list, index) => list.Target is Store { Side: null, Shape.IsList: true } own && index.IsKnownWhole
            && own[size] is { IsKnownWhole: true } count && (ulong)index.Bits < (ulong)count.Bits && own[items].Target is Store array
                ? Memory.Load(array, (int)index.Bits * element.Width, element)
                : null;
    }

    /// <summary>The same for adding an item where there is room.</summary>
    private static Func<Interpreter, Store, Value, bool> AddsOnData(Shape shape)
    {
        var (items, size, version) = (shape.CellOf("_items"), shape.CellOf("_size"), shape.CellOf("_version"));
        var element = shape.Leaves[items].Shape.Element!;
        return (run, list, item) =>
        {
            if (list is not { Side: null, Backing: null } || list[size] is not { IsKnownWhole: true } count
                || list[items].Target is not Store { Extent: { Length.IsSymbol: false } room } array || count.Int >= room.Places)
            {
                return false;
            }

            run.Paths.Write(list, version, run.Arithmetic.Add(list[version], Value.Of(1)));
            run.Paths.Write(list, size, Value.Of(count.Int + 1));
            run.Memory.Save(array, count.Int * element.Width, item, element);
            return true;
        };
    }

    /// <summary>The same for a step of its enumerator that finds an item.</summary>
    private static Intrinsic StepsOnData(Shape shape)
    {
        var (list, index, version, current) =
            (shape.CellOf("_list"), shape.CellOf("_index"), shape.CellOf("_version"), shape.CellOf("_current"));
        var (itemAt, versionOfList) = (ItemsOnData(shape.Leaves[list].Shape), shape.Leaves[list].Shape.CellOf("_version"));
        var element = Shape.Of(shape.Type.GenericTypeArguments[0]);
        return (run, x) =>
        {
            var (own, first) = (x[0].Target as Store, x[0].Cell);
            if (own is null || itemAt(own[first + list], own[first + index]) is not { } item
                || !own[first + version].IsSame(own[first + list].As<Store>()[versionOfList]))
            {
                return null;
            }

            run.Memory.Save(own, first + current, item, element);
            run.Paths.Write(own, first + index, Value.Of(own[first + index].Int + 1));
            return Value.Of(true);
        };
    }

    private static Value CountOfChosen(Interpreter run, Value chosen) =>
        run.Choices.Map(chosen, list => run.Gaps.CountOf(list.As<Store>()));

    private static Value AddToChosen(Interpreter run, Callee add, Value list, Value item) =>
        run.ForEachOption(list, own => run.Call(add, [own, item]));

    private static Value Clear(Interpreter run, Store list)
    {
        run.Gaps.Clear(list);
        return Value.Void;
    }

    /// <summary>A dictionary or a set that the evaluation made or emptied is a stand-in, which has members of the same names.</summary>
    private static Intrinsic? OfTable(Callee callee)
    {
        if (Catalogue.OnTable(callee.Method) is not { } member)
        {
            return null;
        }

        var own = Callee.Of(member);
        return (run, x) => x[0].Target is Store { Side: { } table } ? run.Call(own, [Value.Reference(table), .. x[1..]]) : null;
    }

    /// <summary>LINQ would go to the positions of a list or an array, so it is given their items one by one.</summary>
    private static Value? Query(Interpreter run, Callee callee, ReadOnlySpan<Value> arguments)
    {
        Value[]? walked = null;
        for (var k = 0; k < arguments.Length; k++)
        {
            if (IsSequence(callee.Parameters[k]) && run.Choices.Settle(arguments[k]) is var source && run.Gaps.AreIn(source))
            {
                (walked ??= [.. arguments])[k] = run.Invoke(Catalogue.Walking(callee.Parameters[k]), source);
            }
        }

        return walked is null ? null : run.CallCode(callee, walked);
    }
}
