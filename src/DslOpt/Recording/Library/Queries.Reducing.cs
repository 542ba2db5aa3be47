using DslOpt.CompilerServices;

namespace DslOpt.Recording;

// The operators that give one value.
internal sealed partial class Queries
{
    private Value? Reduce(string name, TypeCode type, Value[] arguments) => (name, arguments) switch
    {
        ("Sum" or "Average" or "Min" or "Max", [var source, { Target: Closure } map]) =>
            Reduce(name, type, [Call("Select", type, [source, map])!.Value]),
        ("Count" or "LongCount", [var source, var test]) => Reduce(name, type, [Call("Where", type, [source, test])!.Value]),
        ("Count" or "LongCount", [var source]) => math.Convert(Fold(source, Value.Of(0), (count, _) => math.Add(count, Value.Of(1))), type),
        ("Sum", [var source]) when type != TypeCode.Object => math.Convert(Sum(source, type), type),
        ("Average", [var source]) when type != TypeCode.Object => Average(source, type),
        ("Min" or "Max", [var source]) when type != TypeCode.Object => Fold(source, (a, b) => Extreme(a, b, name == "Max")),
        ("MinBy" or "MaxBy", [var source, var key]) => ExtremeBy(source, key, name == "MaxBy"),
        ("Aggregate", [var source, var step]) => Fold(source, (state, item) => Invoke(step, state, item)),
        ("Aggregate", [var source, var seed, var step]) => Fold(source, seed, (state, item) => Invoke(step, state, item)),
        ("Aggregate", [var source, var seed, var step, var end]) =>
            Invoke(end, Fold(source, seed, (state, item) => Invoke(step, state, item))),
        ("Any", [var source]) => Any(source, null),
        ("Any", [var source, var test]) => Any(source, item => Invoke(test, item)),
        ("All", [var source, var test]) => math.Not(Any(source, item => math.Not(Invoke(test, item)))),
        ("Contains", [var source, var wanted]) when source.Target is Thing and not Row { HasElsewhere: not null } =>
            Any(source, item => math.AreEqual(item, wanted)),
        ("ToArray" or "ToImmutableArray", [var source]) => Value.Of(rows.Collect(RowKind.Array, source)),
        ("ToList" or "ToImmutableList", [var source]) => Value.Of(rows.Collect(RowKind.List, source)),
        _ => null,
    };

    /// <summary>The lowering gives each "OrDefault" its default as a last argument.</summary>
    private Value? Find(string name, Value[] arguments) => (name, arguments) switch
    {
        ("First" or "Last" or "Single", [var source, var test]) => Find(name, [Call("Where", TypeCode.Object, [source, test])!.Value]),
        ("FirstOrDefault" or "LastOrDefault", [var source, var test, var fallback]) =>
            Find(name, [Call("Where", TypeCode.Object, [source, test])!.Value, fallback]),
        ("First", [var source]) => Required(First(source)),
        ("FirstOrDefault", [var source, var fallback]) => OrElse(First(source), fallback),
        ("Last", [{ Target: Row { Kind: <= RowKind.List, HasGaps: false, Lengths: null } row } source]) =>
            rows.Read(rows.Locate(source, [Value.Of(rows.Places(row) - 1)])),
        ("Last", [var source]) => Fold(source, (_, item) => item),
        ("LastOrDefault", [var source, var fallback]) => Fold(source, fallback, (_, item) => item),
        ("Single", [var source]) => Fold(source, (_, _) => throw new ThrownException()),
        ("ElementAt", [{ Target: Row { Kind: <= RowKind.List, Lengths: null } } source, { IsNumber: true } index]) =>
            rows.Read(rows.Locate(source, [index])),
        ("ElementAt", [var source, { IsNumber: true } index]) =>
            rows.Read(rows.Locate(Value.Of(rows.Collect(RowKind.List, source)), [index])),
        _ => null,
    };

    private Value Fold(Value source, Value seed, Func<Value, Value, Value> step, Predicate<Value>? isDone = null)
    {
        var state = heap.NewCell(heap.Copy(seed));
        rows.Each(source, item =>
        {
            var next = step(heap.Read(state), item);
            heap.Write(state, 0, next);
            return isDone?.Invoke(next) != true;
        });
        return heap.Read(state);
    }

    /// <summary>Starts from the first item, and throws if there is none.</summary>
    private Value Fold(Value source, Func<Value, Value, Value> step) => Required(FoldFromFirst(source, step, stopsAtFirst: false));

    private (Value HasAny, Value Result) FoldFromFirst(Value source, Func<Value, Value, Value> step, bool stopsAtFirst)
    {
        var (hasAny, state) = (heap.NewCell(Value.Of(false)), heap.NewCell(default));
        rows.Each(source, item =>
        {
            heap.Write(state, 0, heap.Branch(heap.Read(hasAny), () => step(heap.Read(state), item), () => item));
            heap.Write(hasAny, 0, Value.Of(true));
            return !stopsAtFirst;
        });
        return (heap.Read(hasAny), heap.Read(state));
    }

    private (Value HasAny, Value Result) First(Value source) => FoldFromFirst(source, (first, _) => first, stopsAtFirst: true);

    private Value OrElse((Value HasAny, Value Result) found, Value fallback) => heap.Choose(found.HasAny, found.Result, fallback);

    private Value Required((Value HasAny, Value Result) found)
    {
        heap.FaultIf(math.Not(found.HasAny));
        return found.Result;
    }

    private Value Any(Value source, Func<Value, Value>? test) => Fold(
        source,
        Value.Of(false),
        (isFound, item) => heap.Branch(isFound, () => Value.Of(true), () => test?.Invoke(item) ?? Value.Of(true)),
        isFound => isFound.IsTrue);

    /// <summary>LINQ sums floats as doubles, and checks whole numbers for overflow.</summary>
    private Value Sum(Value source, TypeCode type) => Fold(
        source,
        Value.Number(0, type == TypeCode.Single ? TypeCode.Double : type),
        (sum, item) => math.Apply(Operator.Add, sum, item, isChecked: true));

    private Value Average(Value source, TypeCode type)
    {
        var items = rows.Collect(RowKind.List, source);
        var count = rows.Count(items);
        heap.FaultIf(math.AreEqual(count, Value.Of(0)));
        return math.Convert(math.Divide(Sum(Value.Of(items), type), count), type);
    }

    /// <summary>LINQ ranks NaN below every number, so its Max passes over NaN and its Min does not.</summary>
    private Value Extreme(Value a, Value b, bool isMax) =>
        isMax ? math.IgnoringNaN(MathFunction.Max, a, b) : math.Extreme(MathFunction.Min, a, b);

    private Value ExtremeBy(Value source, Value key, bool isMax)
    {
        var keyed = Value.Of(new Sequence(sink => rows.Each(source, item => sink(heap.Tuple(Invoke(key, item), item)))));
        var (hasAny, best) = FoldFromFirst(keyed, Better, stopsAtFirst: false);

        // With no item, C# throws for a struct and gives null for a class.
        return hasAny.IsTrue
            ? best.As<Bundle>().Slots[1]
            : throw new UnreadException("it asks for the best of a sequence that may be empty");

        Value Better(Value leader, Value rival)
        {
            var (held, offered) = (leader.As<Bundle>().Slots[0], rival.As<Bundle>().Slots[0]);
            return heap.Choose(isMax ? Precedes(held, offered, null) : Precedes(offered, held, null), rival, leader);
        }
    }
}
