namespace DslOpt.Recording;

// Equality, and operators on what is not a plain number.
internal sealed partial class Arithmetic
{
    public Value IsNull(Value value) => value.Target is Pick ? heap.ForEachOption(value, IsNull) : Value.Of(value.IsNull);

    public Value IsNaN(Value number) => number.IsIntegral ? Value.Of(false) : Apply(Operator.NotEquals, number, number);

    /// <summary>As <c>EqualityComparer.Default</c> has it: records, structs and tuples by their parts, and NaN equal to NaN.</summary>
    public Value AreEqual(Value a, Value b)
    {
        if (a.IsNumber && b.IsNumber)
        {
            var equal = Apply(Operator.Equals, a, b);
            return ranges.MayBeNaN(a) && ranges.MayBeNaN(b) ? Or(equal, And(IsNaN(a), IsNaN(b))) : equal;
        }

        if (a.Target is Pick || b.Target is Pick)
        {
            return heap.ForEachOption(a, first => heap.ForEachOption(b, second => AreEqual(first, second)));
        }

        if (a.Target is Store x && b.Target is Store y && x.ComparesParts && x.IsLike(y))
        {
            return AllParts(x, y, AreEqual);
        }

        var isLibraryObject = a is { Kind: ValueKind.Reference, Target: not (null or Thing) };
        return Value.Of(isLibraryObject ? Trusted.Require(a.Target)!.Equals(b.Target) : a.IsSame(b));
    }

    private Value AllParts(Store x, Store y, Func<Value, Value, Value> test)
    {
        var all = Value.Of(true);
        for (var cell = 0; cell < x.Slots.Length && !all.IsFalse; cell++)
        {
            all = And(all, test(heap.Read(x, cell), heap.Read(y, cell)));
        }

        return all;
    }

    /// <summary>References are compared, tuples are compared part by part, and a missing nullable number spreads.</summary>
    private Value ApplyToObjects(Operator operation, Value a, Value b, bool isChecked)
    {
        if (a.Target is Pick || b.Target is Pick)
        {
            return heap.ForEachOption(a, first => heap.ForEachOption(b, second => Apply(operation, first, second, isChecked)));
        }

        if (a.Kind is not (ValueKind.Reference or <= ValueKind.Symbol and >= ValueKind.Whole) || b.Kind == ValueKind.Unset)
        {
            throw a.Unexpected("a number");
        }

        if (operation is Operator.Equals or Operator.NotEquals)
        {
            var equal = a.Target is Bundle x && b.Target is Bundle y
                ? AllParts(x, y, (first, second) => Apply(Operator.Equals, first, second))
                : Value.Of(a.IsSame(b));
            return operation == Operator.Equals ? equal : Not(equal);
        }

        if (!(a.IsNull || b.IsNull) || operation is Operator.And or Operator.Or)
        {
            throw (a.IsNumber ? b : a).Unexpected("a number");
        }

        return operation > Operator.Equals ? Value.Of(false) : Value.Null;
    }
}
