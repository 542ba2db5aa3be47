using DslOpt.Analysis;
using DslOpt.Blocks;

namespace DslOpt.Recording;

/// <summary>A <see cref="SymmetricSystem"/> as the reader holds it: a cell for each entry, and a block for each solution.</summary>
internal sealed class SystemIntrinsics
{
    private readonly Interpreter run;
    private readonly int size;

    /// <summary>The diagonal, and then each other entry before its mirror. A path that has not added to one sees 0.</summary>
    private readonly Store entries;
    private readonly SymmetricPlaces places;

    private SystemIntrinsics(Interpreter run, int size, int birth)
    {
        (this.run, this.size, places) = (run, size, new(size));
        entries = new Store(null, [.. Enumerable.Repeat(Value.Of(0.0), size)], birth);
    }

    public static Intrinsic? For(Callee callee) => callee.Name switch
    {
        ".ctor" => (run, x) => Construct(run, x[0].As<Store>(), run.Choices.Settle(x[1]).Int),
        nameof(SymmetricSystem.Add) => (run, x) => Of(run, x[0], isChanged: true).Add(x[1], x[2], x[3]),
        nameof(SymmetricSystem.Solve) => (run, x) => Of(run, x[0], isChanged: false).Solve(run.NodesIn(x[1])),
        _ => null,
    };

    private static Value Construct(Interpreter run, Store owner, int size)
    {
        run.ThrowIf(size < 0 ? run.Graph.True : run.Graph.False, typeof(ArgumentOutOfRangeException));
        run.Sides[owner] = new SystemIntrinsics(run, size, owner.Birth);
        return Value.Void;
    }

    private static SystemIntrinsics Of(Interpreter run, in Value reference, bool isChanged)
    {
        var owner = run.Choices.Settle(reference).As<Store>();
        if (owner.Backing is not Origin { Target: SymmetricSystem real })
        {
            return (SystemIntrinsics)run.Sides[owner]!;
        }

        if (isChanged)
        {
            throw new UnreadException(Refusal.Keeps("a SymmetricSystem"));
        }

        var system = new SystemIntrinsics(run, real.Size, Store.Always);
        foreach (var (row, column, value) in real.Entries())
        {
            var cell = system.CellOf(row, column);
            system.entries.Cells[cell] = Value.Of(value);
        }

        return system;
    }

    private int CellOf(int row, int column)
    {
        if (row == column)
        {
            return row;
        }

        var known = places.Rows.Count;
        var cell = size + (2 * places.NumberOf(row, column));
        if (places.Rows.Count > known)
        {
            entries.Reserve(cell + 2);
            entries.Cells[cell] = entries.Cells[cell + 1] = Value.Of(0.0);
        }

        return row > column ? cell : cell + 1;
    }

    private Value Add(in Value row, in Value column, in Value value)
    {
        var (i, j) = (run.Choices.Settle(row).Int, run.Choices.Settle(column).Int);
        if ((uint)i >= size || (uint)j >= size)
        {
            run.ThrowIf(run.Graph.True, typeof(ArgumentOutOfRangeException));
        }

        // The sign of a zero plays no part in a matrix.
        var cell = CellOf(i, j);
        var sum = run.Graph.Add(run.Choices.NodeOf(entries[cell]), run.Choices.NodeOf(value));
        run.Paths.Write(entries, cell, run.Choices.ValueOf(sum, Kind.Double));
        return Value.Void;
    }

    private Value Solve(int[] right)
    {
        run.ThrowIf(right.Length != size ? run.Graph.True : run.Graph.False, typeof(ArgumentException));
        int[] Triangle(int side) => [.. Enumerable.Range(0, size + places.Rows.Count)
            .Select(k => run.Choices.NodeOf(entries[k < size ? k : size + (2 * (k - size)) + side]))];

        var (below, above) = (Triangle(0), Triangle(1));
        var isMirrored = below.AsSpan().SequenceEqual(above);
        var block = new SparseBlock(places.Pattern(), isMirrored);
        return run.ArrayOf(size == 0 ? [] : run.Solve(block, [.. right, .. below, .. isMirrored ? [] : above], typeof(AnalysisException)));
    }
}
