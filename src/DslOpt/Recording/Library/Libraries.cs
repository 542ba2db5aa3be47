using System.Globalization;
using DslOpt.CompilerServices;

namespace DslOpt.Recording;

/// <summary>
/// A call into a library. The recorder's own versions take symbols; anything else is called for real, if its arguments are data and the
/// generator knew it to have no effects.
/// </summary>
internal sealed class Libraries
{
    private readonly LoweredCode code;
    private readonly Arithmetic math;
    private readonly Importer importer;
    private readonly Heap heap;
    private readonly Rows rows;
    private readonly Functions functions;
    private readonly List<Row> lent = [];

    public Libraries(LoweredCode code, Arithmetic math, Importer importer, Rows rows)
    {
        this.code = code;
        this.math = math;
        this.importer = importer;
        this.rows = rows;
        heap = math.Heap;
        functions = new Functions(math);
    }

    public Maps Maps => field ??= new Maps(math, rows);

    private Queries Queries => field ??= new Queries(math, rows, Maps);

    private Lists Lists => field ??= new Lists(math, rows, Queries);

    private Geometry Geometry => field ??= new Geometry(math);

    public Value Call(Term call, Value[] arguments)
    {
        var (family, name) = (call.Words[0], call.Words[1]);
        var hasThunk = call.Words[3] != "-1";
        var prefersReal = hasThunk && family is "Math" or "Complex" or "Vector" && Array.TrueForAll(arguments, IsData);
        if (!prefersReal && CallOwn(family, name, call, arguments) is { } result)
        {
            return result;
        }

        var title = $"{call.Words[5]}.{name.Replace("get_", "", StringComparison.Ordinal)}";
        return hasThunk
            ? math.Tabulate(arguments, $"calls {title} on", data => CallReal(call, data, title))
            : throw new UnreadException($"it calls {title}");
    }

    private static bool IsData(Value value) => value.Target is Bundle bundle ? Array.TrueForAll(bundle.Slots, IsData) : !value.IsSymbol;

    private Value? CallOwn(string family, string name, Term call, Value[] arguments) => (family, arguments) switch
    {
        ("Math", _) => functions.Call(name, call.Type, arguments),
        ("Query", _) => Queries.Call(name, call.Type, arguments),
        ("Complex", _) => Geometry.CallComplex(name, arguments),
        ("Vector", _) => Geometry.CallVector(name, arguments),
        ("Text", _) => math.Tabulate(arguments, "makes text of", data => Value.Of(Format(data))),
        ("Collection", [{ Target: Pick } source, .. var rest]) => heap.ForEachOption(source, option => Call(call, [option, .. rest])),
        ("Collection", [{ Target: Row { Kind: RowKind.Dictionary or RowKind.Set } map }, .. var rest]) => Maps.Call(name, map, rest),
        ("Collection", [{ Target: Row row }, .. var rest]) => Lists.Call(name, call.Type, row, rest),
        ("Collection", [{ Target: Sequence }, ..]) => Queries.Call(name == "get_Count" ? "Count" : name, call.Type, arguments),
        ("Collection", [{ IsNull: true }, ..]) => throw new ThrownException(),
        _ => null,
    };

    /// <summary>A format string and its values.</summary>
    private static string Format(Value[] data) =>
        string.Format(CultureInfo.CurrentCulture, data[0].As<string>(), Array.ConvertAll(data[1..], value => Trusted.Require(value.Box())));

    private Value CallReal(Term call, Value[] arguments, string title)
    {
        var effect = call.Words[4];
        RequireSafe(effect, arguments, title);
        object? result;
        try
        {
            result = code.Thunks[call.NumberAt(3)](
                new LibraryCall(arguments, heap, importer, rows.Items) { OnlyFetches = effect == "fetches" });
        }
        catch (Exception failure) when (failure is not (UnreadException or OutOfMemoryException or InvalidCastException))
        {
            throw new ThrownException();
        }

        if (effect == "makes" && result is Array { Rank: 1 } made)
        {
            return Value.Of(rows.New(RowKind.Array, [.. made.Cast<object?>().Select(item => importer.Import(item))]));
        }

        var value = importer.Import(result);
        if (value.Target is Row shared)
        {
            shared.Frozen ??= $"it writes to a collection that {title} gave";
        }
        else if (effect == "makes" && value.Target is not (null or Thing or string or ValueType or Type))
        {
            rows.Made[value.Target] = heap.Epoch;
            Lend(arguments, value.Target, title);
        }

        return value;
    }

    private void RequireSafe(string effect, Value[] arguments, string title)
    {
        foreach (var argument in arguments)
        {
            if (argument is { Kind: ValueKind.Reference, Target: not (null or Thing) } && !rows.Made.ContainsKey(argument.Target))
            {
                importer.RequireSteady(argument.Target);
            }
        }

        if (effect != "changes")
        {
            return;
        }

        // A library's object cannot be put back, so only one that was made on this side of every test may change.
        if (arguments is not [{ Target: { } receiver }, ..] || !rows.Made.TryGetValue(receiver, out var epoch) || epoch != heap.Epoch)
        {
            throw new UnreadException($"it calls {title}, which changes an object out of sight");
        }

        lent.ForEach(row => Array.Fill(row.Slots, Value.Poison($"it reads an array that {title} may have changed")));
        lent.Clear();
    }

    /// <summary>A matrix or a spline may keep the array that it was made from, and the recorder gave it a copy.</summary>
    private void Lend(Value[] arguments, object keeper, string title)
    {
        foreach (var argument in Trusted.IsFramework(keeper.GetType()) ? [] : arguments)
        {
            if (argument.Target is Row { Kind: RowKind.Array } row)
            {
                row.Frozen ??= $"it writes to an array that {title} may have kept";
                lent.Add(row);
            }
        }
    }
}
