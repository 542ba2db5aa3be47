using DslOpt.CompilerServices;

namespace DslOpt.Recording;

/// <summary>
/// LINQ's operators that give a sequence. They are lazy, as in C#. What they remember between items is kept in cells of the heap, so
/// that it is merged like any other state when a filter depends on the variables.
/// </summary>
internal sealed partial class Queries(Arithmetic math, Rows rows, Maps maps)
{
    /// <summary>The longest range whose length the variables may decide.</summary>
    private const int LongestOpenRange = 100_000;

    private readonly Heap heap = math.Heap;

    private delegate void Producer(Func<Value, bool> sink);

    /// <returns>Null if it does not know the operator or this overload of it.</returns>
    public Value? Call(string name, TypeCode type, Value[] arguments)
    {
        if ((Transform(name, arguments) ?? Combine(name, arguments) ?? Cut(name, arguments)) is { } producer)
        {
            return Value.Of(new Sequence(sink => producer(sink)));
        }

        return Reduce(name, type, arguments) ?? Find(name, arguments) ?? Arrange(name, arguments);
    }

    private Producer? Transform(string name, Value[] arguments) => (name, arguments) switch
    {
        ("AsEnumerable" or "Cast", [var source]) => sink => rows.Each(source, sink),
        ("Empty", []) => sink => rows.Each(Value.Of(rows.New(RowKind.Array)), sink),
        ("Range", [var start, var count]) => sink => Count(count, i => math.Add(start, Value.Of(i)), sink),
        ("Repeat", [var item, var count]) => sink => Count(count, _ => item, sink),
        ("Select", [var source, var map]) => sink => EachWith(source, map, (_, mapped) => sink(mapped)),
        ("Where", [var source, var test]) => sink => EachWith(source, test, (item, passes) => heap.Offer(passes, item, sink)),
        ("Index", [var source]) => sink => EachIndexed(source, (item, index) => sink(heap.Tuple(index, item))),
        ("SelectMany", [var source, var map]) => sink => EachWith(source, map, (_, inner) => rows.Each(inner, sink)),
        ("SelectMany", [var source, var map, var join]) =>
            sink => EachWith(source, map, (item, inner) => rows.Each(inner, other => sink(Invoke(join, item, other)))),
        ("Reverse", [var source]) => sink => Reversed(source, sink),
        ("Chunk", [var source, var size]) => sink => Emit(rows.Items(source).Chunk(size.Int).Select(ArrayOf), sink),
        _ => null,
    };

    private Producer? Combine(string name, Value[] arguments) => (name, arguments) switch
    {
        ("Concat", [var first, var second]) => sink => _ = rows.Each(first, sink) && rows.Each(second, sink),
        ("Append", [var source, var item]) => sink => _ = rows.Each(source, sink) && sink(item),
        ("Prepend", [var source, var item]) => sink => _ = sink(item) && rows.Each(source, sink),
        ("Zip", [var first, var second, { Target: Closure join }]) => sink => Zip([first, second], join.Invoke, sink),
        ("Zip", _) => sink => Zip(arguments, heap.Tuple, sink),
        ("DefaultIfEmpty", [var source, var fallback]) =>
            sink => _ = rows.Each(source, sink) && heap.Offer(math.Not(Any(source, null)), fallback, sink),
        _ => null,
    };

    private Producer? Cut(string name, Value[] arguments) => (name, arguments) switch
    {
        ("Skip", [var source, var count]) =>
            sink => EachIndexed(source, (item, index) => heap.Offer(math.LessOrEqual(count, index), item, sink)),
        ("Take", [var source, { IsNumber: true } count]) => sink => Take(source, count, sink),
        ("SkipLast", [var source, var count]) => sink => FromEnd(source, count, takes: false, sink),
        ("TakeLast", [var source, var count]) => sink => FromEnd(source, count, takes: true, sink),
        ("TakeWhile" or "SkipWhile", [var source, { Target: Closure { Parameters: 1 } test }]) =>
            sink => While(source, test, name == "TakeWhile", sink),
        _ => null,
    };

    private static Value Invoke(Value function, params Value[] arguments) => function.As<Closure>().Invoke(arguments);

    private static void Emit(IEnumerable<Value> items, Func<Value, bool> sink) => _ = items.All(sink);

    private Value ArrayOf(Value[] items) => Value.Of(rows.New(RowKind.Array, items));

    private void Count(Value count, Func<int, Value> itemAt, Func<Value, bool> sink)
    {
        heap.FaultIf(math.Less(count, Value.Of(0)));
        var most = math.Ranges.Of(count).Most;
        if (count.IsSymbol && most > LongestOpenRange)
        {
            throw new UnreadException($"a range's length depends on the variables and may pass {LongestOpenRange}");
        }

        var wantsMore = true;
        for (var i = 0; i < most && wantsMore; i++)
        {
            heap.Step();
            wantsMore = heap.Offer(math.Less(Value.Of(i), count), itemAt(i), sink);
        }
    }

    private void EachIndexed(Value source, Func<Value, Value, bool> sink)
    {
        var counter = heap.NewCell(Value.Of(0));
        rows.Each(source, item =>
        {
            var index = heap.Read(counter);
            heap.Write(counter, 0, math.Add(index, Value.Of(1)));
            return sink(item, index);
        });
    }

    /// <summary>Hands over each item with what a lambda, which may take the index too, gives for it.</summary>
    private void EachWith(Value source, Value lambda, Func<Value, Value, bool> sink)
    {
        var function = lambda.As<Closure>();
        if (function.Parameters == 2)
        {
            EachIndexed(source, (item, index) => sink(item, function.Invoke(item, index)));
        }
        else
        {
            rows.Each(source, item => sink(item, function.Invoke(item)));
        }
    }

    private void Reversed(Value source, Func<Value, bool> sink) => rows.Each(Value.Of(rows.Collect(RowKind.Stack, source)), sink);

    private void Take(Value source, Value count, Func<Value, bool> sink)
    {
        if (!math.Less(Value.Of(0), count).IsFalse)
        {
            EachIndexed(source, (item, index) =>
                heap.Offer(math.Less(index, count), item, sink) && !math.Less(math.Add(index, Value.Of(1)), count).IsFalse);
        }
    }

    private void FromEnd(Value source, Value count, bool takes, Func<Value, bool> sink)
    {
        var items = rows.Collect(RowKind.List, source);
        var length = rows.Count(items);
        EachIndexed(Value.Of(items), (item, index) =>
        {
            var isAtEnd = math.LessOrEqual(math.Subtract(length, index), count);
            return heap.Offer(takes ? isAtEnd : math.Not(isAtEnd), item, sink);
        });
    }

    private void While(Value source, Closure test, bool takes, Func<Value, bool> sink)
    {
        var hasHeld = heap.NewCell(Value.Of(true));
        rows.Each(source, item =>
        {
            var holds = heap.Branch(heap.Read(hasHeld), () => test.Invoke(item), () => Value.Of(false));
            heap.Write(hasHeld, 0, holds);
            return heap.Offer(takes ? holds : math.Not(holds), item, sink) && !(takes && holds.IsFalse);
        });
    }

    private void Zip(Value[] sources, Func<Value[], Value> join, Func<Value, bool> sink)
    {
        var others = Array.ConvertAll(sources[1..], source => source.Target is Row { Kind: <= RowKind.List, Lengths: null } row
            ? row
            : rows.Collect(RowKind.List, source));
        var length = others.Select(rows.Count).Aggregate((shortest, count) => math.Extreme(MathFunction.Min, shortest, count));
        EachIndexed(sources[0], (item, index) =>
        {
            var isWithin = math.Less(index, length);
            return !isWithin.IsFalse && heap.Offer(isWithin, item, _ =>
                sink(join([item, .. Array.ConvertAll(others, other => rows.Read(rows.Locate(Value.Of(other), [index])))])));
        });
    }
}
