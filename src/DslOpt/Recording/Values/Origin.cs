using System.Reflection;

namespace DslOpt.Recording;

/// <summary>
/// The real object or static behind a store. It outlasts the evaluation, so a cell may be read as data or be written, but not both:
/// the next evaluation would read what this one wrote.
/// </summary>
internal sealed class Origin : Backing
{
    private readonly Importer importer;
    private readonly Field? field;
    private readonly Uses[] uses;

    public Origin(Importer importer, object target, Lineage lineage, int cells) =>
        (this.importer, Target, Lineage, uses) = (importer, target, lineage, new Uses[cells]);

    public Origin(Importer importer, Field field, int cells) =>
        (this.importer, this.field, Lineage, uses) = (importer, field, new(field.Info, IsStatic: true, null), new Uses[cells]);

    [Flags]
    private enum Uses : byte
    {
        Read = 1,
        Written = 2,

        /// <summary>Setting the variables touched it.</summary>
        Bound = 4,
    }

    public object? Target { get; }

    public Lineage Lineage { get; }

    public override Value Read(Store store, int cell)
    {
        if (importer.IsBinding)
        {
            uses[cell] |= Uses.Bound;
        }
        else if (!importer.Suspects.IsEmpty && IsSuspect(store, cell))
        {
            return Value.Poison(new($"reads {NameOf(store, cell)}, which a black box may write", "make that member a formula"));
        }

        if (store.Cells[cell].Kind != Kind.Unloaded)
        {
            return store.Cells[cell];
        }

        if (uses[cell].HasFlag(Uses.Written))
        {
            return WhereUnwritten(store, cell);
        }

        uses[cell] |= Uses.Read;
        return store.Cells[cell] = Load(store, cell);
    }

    public override bool BeforeWrite(Store store, int cell, in Value value)
    {
        if (uses[cell].HasFlag(Uses.Read) && store.Cells[cell].IsSame(value))
        {
            return false;
        }

        NoteWrite(store, cell);
        return true;
    }

    public void NoteWrite(Store store, int cell)
    {
        if (Lineage.IsStatic)
        {
            throw new UnreadException(Refusal.WritesStatic(NameOf(store, cell)));
        }

        // A sorted dictionary reads a whole entry to replace its value.
        var isSetAnew = importer.IsBinding && FieldAt(store, cell) is { } own && Shape.Of(own.DeclaringType!).IsFramework;
        if (uses[cell].HasFlag(Uses.Read) && !isSetAnew && !IsVersion(store, cell))
        {
            throw new UnreadException(Keeps(store, cell));
        }

        uses[cell] |= importer.IsBinding ? Uses.Written | Uses.Bound : Uses.Written;
    }

    public override Value WhereUnwritten(Store store, int cell) => Value.Poison(Keeps(store, cell));

    private static FieldInfo? FieldAt(Store store, int cell) =>
        store is { Shape: { } shape, Extent: null } ? shape.Leaves[cell].Path.FirstOrDefault() : null;

    /// <summary>A collection counts its changes only to see whether one came during an enumeration.</summary>
    private static bool IsVersion(Store store, int cell) =>
        FieldAt(store, cell) is { Name: "_version" or "version" } counter && Shape.Of(counter.DeclaringType!).IsFramework;

    private Refusal Keeps(Store store, int cell) => Refusal.Keeps(NameOf(store, cell));

    private string NameOf(Store store, int cell) =>
        Lineage.Through(FieldAt(store, cell), null).Holder is { } holder ? Field.NameOf(holder) : "an object";

    private bool IsSuspect(Store store, int cell)
    {
        var (suspects, own) = (importer.Suspects, field?.Info ?? FieldAt(store, cell));
        if (ReferenceEquals(Target, Lineage.Twin) && Target is not null)
        {
            return false;
        }

        if (own is not null && !Shape.Of(own.DeclaringType!).IsFramework)
        {
            // What the members that are read have put there may be changed by the others too.
            var holdsFresh = store.Cells[cell].Target is Store { Backing: not Origin } && !uses[cell].HasFlag(Uses.Bound);
            return suspects.Assigned.Contains(Suspects.KeyOf(own)) || (holdsFresh && suspects.Loaded.Contains(Suspects.KeyOf(own)));
        }

        var isPrivate = !Lineage.IsStatic && !uses[cell].HasFlag(Uses.Bound);
        return isPrivate && Lineage.Holder is { } holder && suspects.Loaded.Contains(Suspects.KeyOf(holder));
    }

    private Value Load(Store store, int cell)
    {
        if (Target is double[] reals)
        {
            return Value.Of(reals[cell]);
        }

        if (Target is not (Array or null))
        {
            return importer.Import(Target, store.Shape!, store.Shape!.Leaves[cell], Lineage);
        }

        var shape = field?.Shape ?? store.Shape!.Element!;
        var (place, part) = Math.DivRem(cell, shape.Width);
        var value = Target is Array array ? ElementOf(array, place) : field!.Info.GetValue(null);
        var twin = Lineage.Twin is Array other && other.Length == store.Extent?.Places ? ElementOf(other, place) : null;
        return shape.Kind == Kind.Struct
            ? importer.Import(value, shape, shape.Leaves[part], Lineage with { Twin = twin })
            : importer.Import(value, shape, Lineage with { Twin = twin });
    }

    private static object? ElementOf(Array array, int place)
    {
        if (array.Rank == 1)
        {
            return array.GetValue(place);
        }

        var indices = new int[array.Rank];
        for (var dimension = indices.Length - 1; dimension >= 0; dimension--)
        {
            (place, indices[dimension]) = Math.DivRem(place, array.GetLength(dimension));
        }

        return array.GetValue(indices);
    }
}
