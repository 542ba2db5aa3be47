using DslOpt.Modelling;
using DslOpt.Recording.StandIns;

namespace DslOpt.Recording;

/// <summary>What <see cref="Machine"/> promises to the stand-ins.</summary>
internal static class MachineIntrinsics
{
    /// <summary>The bucket of the places whose hash code depends on the variables. No int has this value.</summary>
    private const long AnyHash = long.MinValue;

    public static Intrinsic? For(Callee callee)
    {
        return (callee.Owner.Type == typeof(Machine) ? callee.Name : "") switch
        {
            nameof(Machine.Original) => (run, _) => Original(run),
            nameof(Machine.OriginalOnData) => (run, x) => OriginalOnData(run, new(x[0].As<string>(), x[1].As<string>())),
            nameof(Machine.Refuse) => (_, x) => throw new UnreadException(new(x[0].As<string>(), x[1].As<string>())),
            nameof(Machine.IsInTry) => (run, _) => Value.Of(run.IsInTry),
            nameof(Machine.IsKnown) => (run, x) => Value.Of(IsKnown(run, x[0])),
            nameof(Machine.AreSame) => (_, x) => Value.Of(x[0].IsSame(x[1])),
            nameof(Machine.MayBeNaN) => (run, x) => Value.Of(run.Choices.Ranges.Of(x[0]).Has(Traits.MayBeNaN)),
            nameof(Machine.MayBeMinusZero) => (run, x) => Value.Of(run.Choices.Ranges.Of(x[0]).Has(Traits.MayBeMinusZero)),
            nameof(Machine.Approximate) => (run, x) => Approximate(run, x[0], Fidelity.Double),
            nameof(Machine.RoundedOnce) => (run, x) => Approximate(run, x[0], Fidelity.Enclosed),
            nameof(Machine.Field) => FieldOf(Shape.Of(callee.Parameters[0].GetElementType()!)),
            nameof(Machine.HasGaps) => (run, x) => Value.Of(run.Gaps.AreIn(run.Choices.Settle(x[0]))),
            nameof(Machine.ItemsOf) => (run, x) => Places(run, callee.Result!, run.Gaps.ItemsOf(run.Choices.Settle(x[0]).As<Store>())),
            nameof(Machine.OptionsOf) => (run, x) => Places(run, callee.Result!, PossibleValues.OptionsOf(run, x[0])),
            nameof(Machine.HaveFewValues) => (run, x) => Value.Of(PossibleValues.HaveFewValues(run, x[0].As<Store>())),
            nameof(Machine.EndOf) => (run, x) => PossibleValues.EndOf(run, callee.Result!, x[0].As<Store>(), x[1].Int),
            nameof(Machine.ElementOf) => (run, x) => ElementOf(run, x[0], x[1]),
            nameof(Machine.Unassigned) => (run, x) => Unassigned(run, callee.Result!, x[0]),
            nameof(Machine.Lengthen) => (run, x) => run.Choices.Map(x[0], Lengthening((int)run.Choices.Ranges.Of(x[1]).Most)),
            nameof(Machine.NewPlace) => (_, x) => NewPlace(x[0].As<Store>()),
            nameof(Machine.File) => (run, x) => File(x[0].As<Store>().Extent!, x[1].Int, run.Choices.Settle(x[2]), x[3]),
            nameof(Machine.Candidates) => (run, x) => Candidates(run, x[0].As<Store>().Extent!, run.Choices.Settle(x[1]), x[2]),
            nameof(Machine.Attach) => (run, x) => Attach(run, x[0].As<Store>(), x[1].As<Store>()),
            nameof(Machine.Attached) => (run, x) => run.Choices.Map(x[0], owner => Value.Reference((owner.Target as Store)?.Side)),
            nameof(Machine.Analyse) => Analyse,
            nameof(Machine.HasBlocks) => (run, _) => Value.Of(run.Graph.HasBlocks),
            nameof(Machine.Remember) => (run, x) => Remember(run, x[0].As<Store>(), x[1]),
            nameof(Machine.MatrixOf) =>
                (run, x) => run.Choices.Map(x[0], own => Value.Reference(run.Sides.GetValueOrDefault(own.As<Store>()))),
            nameof(Machine.Spoil) => (run, x) => Spoil(run, x[0], new(x[1].As<string>(), x[2].As<string>())),
            _ => null,
        };
    }

    public static bool IsKnown(Interpreter run, Value value) => run.Choices.Settle(value) is var settled && settled.Kind == Kind.Struct
        ? Array.TrueForAll(settled.Parts, part => IsKnown(run, part))
        : !settled.IsSymbol && settled.Kind != Kind.Pick;

    private static Value? Analyse(Interpreter run, ReadOnlySpan<Value> x)
    {
        var (operation, first, second) = ((Blocks.MatrixOperation)x[0].Int, run.NodesIn(x[3]), run.NodesIn(x[4]));
        var block = new Blocks.MatrixBlock(operation, x[1].Int, x[2].Int, second.Length / x[2].Int);
        return run.ArrayOf(run.Solve(block, [.. first, .. second], block.Failure));
    }

    private static Value Remember(Interpreter run, Store factors, in Value matrix)
    {
        run.Sides[factors] = matrix.Target;
        return Value.Void;
    }

    private static Value Spoil(Interpreter run, Value array, Refusal reason)
    {
        run.Memory.Fill(run.Memory.StartOf(array), run.Memory.LengthOf(array), Shape.Of(typeof(double)), _ => Value.Poison(reason));
        return Value.Void;
    }

    /// <summary>With the arguments as the stand-in has left them.</summary>
    private static Value Original(Interpreter run)
    {
        var (call, shapes) = (run.Active!, run.Active!.Routine.Arguments);
        var arguments = new Value[shapes.Length];
        for (int k = 0, cell = 0; k < shapes.Length; cell += shapes[k++].Width)
        {
            arguments[k] = Memory.Load(call.Frame, cell, shapes[k]);
        }

        return run.Enter(call.Replaced!, arguments);
    }

    private static Value OriginalOnData(Interpreter run, Refusal reason)
    {
        var outer = run.NoForks;
        run.NoForks = reason;
        var result = Original(run);
        run.NoForks = outer;
        return result;
    }

    private static Value Approximate(Interpreter run, in Value number, Fidelity fidelity)
    {
        run.Arithmetic.NoteOtherRounding(number.Kind, fidelity);
        return number;
    }

    private static Intrinsic FieldOf(Shape owner) => (run, x) =>
        run.Memory.Offset(owner.IsValueType ? x[0] : run.Memory.StartOf(run.Memory.Load(x[0])), Value.Of(owner.CellOf(x[1].As<string>())));

    private static Value Places(Interpreter run, Shape array, List<Item> items)
    {
        var width = array.Element!.Width - 1;
        var places = items.ConvertAll(item => Value.Struct(
            [run.Choices.Truth(item.Presence), .. Enumerable.Range(0, width).Select(part => Memory.PartOf(item.Value, part))]));
        return Value.Reference(run.Memory.NewArray(array, [.. places]));
    }

    private static Value ElementOf(Interpreter run, Value array, Value index) => run.ForEachOption(array, own =>
    {
        var item = Memory.ShapeOf(own).Element!;
        return run.Box(run.Memory.Load(run.Memory.AddressOfElement(own, index, item), item), item);
    });

    private static Value Unassigned(Interpreter run, Shape shape, in Value length)
    {
        var array = run.Memory.NewArray(shape, length);
        Array.Clear(array.Cells);
        return Value.Reference(array);
    }

    private static Func<Value, Value> Lengthening(int places) => array =>
    {
        if (array.Target is Store { Backing: null, Extent: { Length.IsSymbol: false } extent } store && places > extent.Places)
        {
            (extent.Places, extent.Length) = (places, Value.Of(places));
            store.Reserve(places * store.Shape!.Element!.Width);
        }

        return Value.Void;
    };

    private static Value NewPlace(Store array)
    {
        var place = array.Extent!.Places;
        Lengthening(place + 1)(Value.Reference(array));
        array.Cells[place * array.Shape!.Element!.Width] = Value.Of(false);
        return Value.Of(place);
    }

    private static Value File(Extent extent, int place, in Value hash, in Value isHashed)
    {
        var bucket = isHashed.Int != 0 && hash.IsKnownWhole ? hash.Bits : AnyHash;
        if (!extent.Buckets.TryGetValue(bucket, out var places))
        {
            places = extent.Buckets[bucket] = [];
        }

        if (places.Count == 0 || places[^1] < place || !places.Contains(place))
        {
            places.Add(place);
        }

        return Value.Void;
    }

    private static Value Candidates(Interpreter run, Extent extent, in Value hash, in Value isHashed)
    {
        IEnumerable<int> places = isHashed.Int != 0 && hash.IsKnownWhole
            ? [.. extent.Buckets.GetValueOrDefault(hash.Bits) ?? [], .. extent.Buckets.GetValueOrDefault(AnyHash) ?? []]
            : Enumerable.Range(0, extent.Places);
        return Value.Reference(run.Memory.NewArray(Shape.Of(typeof(int[])), [.. places.Select(Value.Of)]));
    }

    /// <summary>A collection that outlasts the evaluation gets its table when it is emptied, which every design must do.</summary>
    private static Value Attach(Interpreter run, Store owner, Store table)
    {
        if (owner.Backing is Origin origin)
        {
            origin.NoteWrite(owner, owner.Shape!.CellOf("_count"));
            if (!run.Paths.IsAlone)
            {
                throw origin.WhereUnwritten(owner, owner.Shape.CellOf("_count")).Unexpected("a collection");
            }
        }

        owner.Side = table;
        return Value.Void;
    }
}
