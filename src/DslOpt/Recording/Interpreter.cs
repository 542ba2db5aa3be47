using System.Runtime.CompilerServices;
using DslOpt.CompilerServices;

namespace DslOpt.Recording;

/// <summary>Runs lowered code on data and symbols alike. This part holds the expressions and the calls.</summary>
internal sealed partial class Interpreter
{
    private readonly LoweredCode code;
    private readonly Arithmetic math;
    private readonly Importer importer;
    private readonly Heap heap;
    private readonly Rows rows;
    private readonly Libraries libraries;

    public Interpreter(LoweredCode code, Arithmetic math, Importer importer, Rows rows)
    {
        this.code = code;
        this.math = math;
        this.importer = importer;
        this.rows = rows;
        heap = math.Heap;
        libraries = new Libraries(code, math, importer, rows);
    }

    /// <summary>The receiver is the first argument.</summary>
    public Value Call(int routine, params Value[] arguments) => Call(code.RoutineAt(routine), null, arguments);

    private Value Call(Routine routine, Value[]? captured, Value[] arguments)
    {
        if (!routine.IsIterator)
        {
            return Run(routine, FrameOf(routine, captured, arguments, null));
        }

        var kept = Array.ConvertAll(arguments, heap.Copy);
        return Value.Of(new Sequence(sink => Run(routine, FrameOf(routine, captured, kept, sink))));
    }

    private Frame FrameOf(Routine routine, Value[]? captured, Value[] arguments, Func<Value, bool>? sink)
    {
        var slots = captured is null ? new Value[routine.FrameSize] : (Value[])captured.Clone();
        slots[FrameSlots.Result] = default;
        slots[FrameSlots.Returned] = slots[FrameSlots.Broken] = slots[FrameSlots.Continued] = Value.Of(false);
        for (var i = 0; i < routine.Parameters.Length; i++)
        {
            // A struct's method works on the struct itself.
            var slot = routine.Parameters[i];
            slots[slot] = slot == FrameSlots.This ? arguments[i] : heap.Copy(arguments[i]);
        }

        return new Frame(slots, heap.Epoch, sink);
    }

    private Value Run(Routine routine, Frame frame)
    {
        heap.Step();
        RequireStack();
        return Execute(routine.Body, frame) == Flow.Thrown ? throw new ThrownException() : heap.Read(frame, FrameSlots.Result);
    }

    private static void RequireStack()
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new UnreadException("its calls nest too deeply, as when a recursion ends on a test of the variables");
        }
    }

    private Value Evaluate(Term term, Frame frame) => term.Kind switch
    {
        TermKind.Number or TermKind.Text or TermKind.Null or TermKind.Unset => term.Constant,
        TermKind.Local => heap.Read(frame, term.Number),
        TermKind.Indirect => rows.Read(Evaluate(term.Parts[0], frame)),
        TermKind.Field => ReadField(Evaluate(term.Parts[0], frame), term.Number),
        TermKind.Element => ReadElement(term, frame),
        TermKind.Chain => Chain(term, frame),
        TermKind.Assign => Assign(term.Parts[0], term.Parts[1], frame),
        TermKind.Declare => frame.Slots[term.Number] = heap.Copy(Evaluate(term.Parts[0], frame)),
        TermKind.Convert => math.Convert(Evaluate(term.Parts[0], frame), term.Type, isChecked: term.Words.Length > 1),
        TermKind.Either => Either(term, frame),
        TermKind.Let => Let(term, frame),
        _ => Apply(term, frame),
    };

    /// <summary>The terms that evaluate all their parts first, and those that evaluate none.</summary>
    private Value Apply(Term term, Frame frame)
    {
        switch (term.Kind)
        {
            case TermKind.Address:
                return Locate(term.Parts[0], frame);
            case TermKind.Collection:
                return Collect(term, frame);
            case TermKind.Unread:
                throw new UnreadException(term.Constant.As<string>());
        }

        var values = new Value[term.Parts.Length];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = Evaluate(term.Parts[i], frame);
        }

        return term.Kind switch
        {
            TermKind.Call => CallOn(term.Number, values),
            TermKind.Library => libraries.Call(term, values),
            TermKind.Invoke => Invoke(values[0], values[1..]),
            TermKind.Lambda => CloseOver(term, frame),
            TermKind.Dispatch => Dispatch(term.Number, values),
            TermKind.Static => importer.ReadStatic(term.Words[0], term.Words[1]),
            TermKind.Box => Value.Of(new Place(heap.NewCell(heap.Copy(values[0])), 0)),
            TermKind.Negate => values[0].IsNull ? values[0] : math.Negate(values[0]),
            TermKind.Not => math.Not(values[0]),
            TermKind.IsNull => math.IsNull(values[0]),
            TermKind.Present => heap.ForEachOption(values[0], static option => option.IsNull ? default : option),
            TermKind.IsType => IsType(values[0], term.Number),
            TermKind.AreEqual => math.AreEqual(values[0], values[1]),
            TermKind.New => New(code.Shapes[term.Number], frame),
            TermKind.Clone => Clone(values[0]),
            TermKind.Array => NewArray(values[0], Array.ConvertAll(values[1..], length => length.Int)),
            TermKind.Bundle => heap.Bundle(Enum.Parse<BundleKind>(term.Words[0]), values),
            TermKind.Throw => throw new ThrownException(),
            _ => throw new UnreadException($"this version of DslOpt does not know the term {term.Kind}"),
        };
    }

    private Value Chain(Term term, Frame frame)
    {
        var value = Evaluate(term.Parts[0], frame);
        for (var i = 0; i < term.Operators.Length; i++)
        {
            value = math.Apply(term.Operators[i], value, Evaluate(term.Parts[i + 1], frame), isChecked: term.Words[i][^1] == '!');
        }

        return value;
    }

    private Value Let(Term term, Frame frame)
    {
        Value last = default;
        foreach (var part in term.Parts)
        {
            last = Evaluate(part, frame);
        }

        return last;
    }

    private Value Either(Term term, Frame frame)
    {
        var truth = Evaluate(term.Parts[0], frame);
        return truth.IsSymbol ? BothSides(truth, term, frame) : Evaluate(term.Parts[truth.Int != 0 ? 1 : 2], frame);
    }

    // A lambda's captures are allocated on entry to its method, so the paths for symbols have methods of their own.
    private Value BothSides(Value truth, Term term, Frame frame) =>
        heap.Branch(truth, () => Evaluate(term.Parts[1], frame), () => Evaluate(term.Parts[2], frame));

    private Value ReadField(Value owner, int cell) =>
        owner.Target is Pick ? ReadFieldOfEach(owner, cell) : heap.Read(owner.As<Store>(), cell);

    private Value ReadFieldOfEach(Value owners, int cell) => heap.ForEachOption(owners, owner => ReadField(owner, cell));

    private Value ReadElement(Term term, Frame frame)
    {
        if (term.Parts.Length > 2)
        {
            return rows.Read(Locate(term, frame));
        }

        var (collection, index) = (Evaluate(term.Parts[0], frame), Evaluate(term.Parts[1], frame));
        var isPlain = collection.Target is Row { HasGaps: false, Whole: null } row && index.Kind == ValueKind.Whole
            && (ulong)index.Bits < (ulong)rows.Places(row);
        return isPlain ? heap.Read((Row)collection.Target!, Row.FirstCell + index.Int) : rows.Read(rows.Locate(collection, [index]));
    }

    private Value Assign(Term target, Term source, Frame frame)
    {
        if (target.Kind != TermKind.Local)
        {
            return rows.Write(Locate(target, frame), Evaluate(source, frame));
        }

        var value = Evaluate(source, frame);
        heap.Write(frame, target.Number, value);
        return value;
    }

    /// <summary>A place, or a pick of places.</summary>
    private Value Locate(Term term, Frame frame)
    {
        switch (term.Kind)
        {
            case TermKind.Local:
                return Value.Of(new Place(frame, term.Number));
            case TermKind.Indirect:
                return Evaluate(term.Parts[0], frame);
            case TermKind.Field:
                return LocateField(term, frame);
            case TermKind.Element:
                var collection = Evaluate(term.Parts[0], frame);
                var indices = new Value[term.Parts.Length - 1];
                for (var i = 0; i < indices.Length; i++)
                {
                    indices[i] = Evaluate(term.Parts[i + 1], frame);
                }

                return rows.Locate(collection, indices);
            case TermKind.Static:
                throw new UnreadException($"it writes to the static {Importer.Plain(term.Words[1])}");
            default:
                return Value.Of(new Place(heap.NewCell(Evaluate(term, frame)), 0));
        }
    }

    private Value LocateField(Term term, Frame frame) =>
        heap.ForEachOption(Evaluate(term.Parts[0], frame), owner => Value.Of(new Place(owner.As<Store>(), term.Number)));

    /// <summary>
    /// A member of a chosen row that takes no argument becomes a table of its values, which bounds better than its formula.
    /// </summary>
    private Value CallOn(int routine, Value[] arguments) =>
        arguments is [{ Target: Pick } chosen] ? CallOnEach(routine, chosen) : Call(routine, arguments);

    private Value CallOnEach(int routine, Value chosen) => heap.ForEachOption(chosen, receiver => Call(routine, receiver));

    private Value Dispatch(int member, Value[] arguments) => heap.ForEachOption(arguments[0], receiver =>
    {
        var instance = receiver.As<Instance>();
        return !instance.IsForeign && instance.Shape.Overrides.TryGetValue(member, out var routine)
            ? Call(routine, [receiver, .. arguments[1..]])
            : throw new UnreadException($"a subclass of {instance.Shape.Name} in another project may override what it calls");
    });

    private Value Invoke(Value function, Value[] arguments) =>
        function.Target is Pick ? InvokeEach(function, arguments) : function.As<Closure>().Invoke(arguments);

    private Value InvokeEach(Value functions, Value[] arguments) => heap.ForEachOption(functions, function => Invoke(function, arguments));

    /// <summary>What a lambda captures lives in boxes, so a copy of the frame shares it.</summary>
    private Value CloseOver(Term lambda, Frame frame)
    {
        var (routine, captured) = (code.RoutineAt(lambda.Number), (Value[])frame.Slots.Clone());
        return Value.Of(new Closure(routine.Parameters.Length, arguments => Call(routine, captured, arguments)));
    }

    private Value IsType(Value value, int shape) => heap.ForEachOption(value, option => option.Target switch
    {
        Instance { IsForeign: false } instance => Value.Of(instance.Shape.Is(shape)),
        null or string => Value.Of(false),
        _ => throw option.Unexpected("an object of a known type"),
    });

    private Value New(Shape shape, Frame frame) =>
        Value.Of(new Instance(shape, Array.ConvertAll(shape.Cells, cell => Evaluate(cell.Parts[0], frame)), heap.Epoch));

    private Value Clone(Value original) => heap.ForEachOption(original, option => heap.Clone(option.As<Store>()));

    private Value NewArray(Value element, int[] lengths)
    {
        heap.FaultIf(Value.Of(Array.Exists(lengths, length => length < 0)));
        var count = lengths.Aggregate(1.0, (product, length) => product * length);
        if (count > Heap.MostNodes)
        {
            throw new UnreadException("it makes an array of more than 16,000,000 elements");
        }

        var slots = new Value[Row.FirstCell + (int)count];
        foreach (ref var slot in slots.AsSpan())
        {
            slot = heap.Copy(element);
        }

        slots[Row.CountCell] = Value.Of((int)count);
        return Value.Of(new Row(RowKind.Array, slots, heap.Epoch) { Lengths = lengths.Length > 1 ? lengths : null });
    }

    private Value Collect(Term term, Frame frame)
    {
        int[]? lengths = term.Words.Length > 1 ? [.. Enumerable.Range(1, term.Words.Length - 1).Select(term.NumberAt)] : null;
        var row = new Row(Enum.Parse<RowKind>(term.Words[0]), [Value.Of(0)], heap.Epoch) { Lengths = lengths };
        bool Add(Value item)
        {
            if (row.Kind < RowKind.Dictionary)
            {
                rows.Add(row, item);
            }
            else
            {
                libraries.Maps.Call("Add", row, row.Kind == RowKind.Set ? [item] : item.As<Bundle>().Slots);
            }

            return true;
        }

        foreach (var part in term.Parts)
        {
            _ = part.Kind == TermKind.Spread ? rows.Each(Evaluate(part.Parts[0], frame), Add) : Add(Evaluate(part, frame));
        }

        return Value.Of(row);
    }

    /// <summary>One call's locals, and where an iterator hands its items.</summary>
    private sealed class Frame(Value[] slots, int epoch, Func<Value, bool>? sink) : Store(slots, epoch)
    {
        public Func<Value, bool>? Sink => sink;
    }
}
