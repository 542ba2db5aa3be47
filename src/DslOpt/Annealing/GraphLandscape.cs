using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DslOpt.Algorithms;

namespace DslOpt.Annealing;

/// <summary>The cells of a model at a design. A trial computes only those that it changes, and a sum only by the difference.</summary>
internal sealed partial class GraphLandscape : Landscape
{
    // A row may miss by this share of its terms, for the drift of its sum. An equality is met by a repair, which rounds too.
    private const double Drift = 1e-13, EqualityDrift = 1e-10;

    /// <summary>A sum that falls below this share of its last value may be all drift.</summary>
    private const double ResidueShare = 1e-6;

    private const int StepsPerUpdate = 60, StepsPerCell = 25, StepsPerOperand = 3;

    private readonly RandomSource random;
    private readonly Cell[] cells;
    private readonly CellRow[] rows;
    private readonly (int Cell, double Factor)[] terms;
    private readonly double[] values, allowances;
    private readonly int slots, firstRow, cost;

    /// <summary>The readers of each cell begin at its place in <see cref="firstReaders"/>.</summary>
    private readonly Reader[] readers;
    private readonly int[] firstReaders;

    /// <summary>What the operands of each cell have added since it was computed.</summary>
    private readonly double[] gains;
    private readonly Marks[] marks;
    private readonly PriorityQueue<int, int> waiting = new();
    private readonly List<int> waitingEnds = [];
    private readonly List<(int Cell, double Value)> trail = [];

    public GraphLandscape(Cells graph, RandomSource random)
    {
        (cells, rows, terms) = ([.. graph.All], graph.Rows, [.. graph.Terms]);
        (this.random, slots, cost, firstRow) = (random, graph.Slots, graph.Cost, graph.Cost - rows.Length);
        (values, gains, allowances) = (new double[cells.Length], new double[cells.Length], new double[rows.Length]);
        marks = [.. cells.Select((cell, i) => i < slots && cell.Kind == CellKind.Given ? Marks.Movable : 0)];
        Penalties = new(rows.Length);
        (firstReaders, readers) = ListReaders();
        (nonzero, placesInNonzero, nonzeroCounts) = (new int[terms.Length], new int[terms.Length], new int[cells.Length]);
        crossings = ListCrossings();
    }

    /// <summary>All that a repair asks of most cells, in one byte, so that it stays in the cache of even a large model.</summary>
    [Flags]
    private enum Marks : byte
    {
        /// <summary>It is a slot that no equality gives.</summary>
        Movable = 1,

        /// <summary>An operand has changed since it was computed.</summary>
        Waiting = 2,

        /// <summary>The trail has it.</summary>
        Changed = 4,

        // Where in its range it was at the last commit.
        AtTop = 8,
        AtBottom = 16,
    }

    public override double[] Values => values;

    public override Penalties Penalties { get; }

    public override double Cost => double.IsFinite(values[cost]) ? values[cost] : Penalties.Hopeless;

    public bool IsMovable(int cell) => Has(cell, Marks.Movable);

    public override void Load(ReadOnlySpan<double> design)
    {
        // An interruption may have left a trial open.
        Undo();
        design.CopyTo(values);
        for (var i = 0; i < cells.Length; i++)
        {
            values[i] = IsMovable(i) ? values[i] : Compute(cells[i]);
            MarkEnds(i);
        }

        for (var i = 0; i < cells.Length; i++)
        {
            ListNonzero(i);
        }

        foreach (var (i, row) in rows.Index())
        {
            var size = Math.Abs(cells[row.Cell].Constant);
            for (var k = cells[row.Cell].First; k < cells[row.Cell].End && cells[row.Cell].Kind == CellKind.Sum; k++)
            {
                size += Math.Abs(terms[k].Factor * (double.IsFinite(values[terms[k].Cell]) ? values[terms[k].Cell] : 1));
            }

            allowances[i] = double.IsFinite(size) ? size * (row.Lower == row.Upper ? EqualityDrift : Drift) : 0;
            Judge(i);
        }

        Penalties.Commit();
        Steps += (StepsPerCell * cells.Length) + (StepsPerOperand * terms.Length);
    }

    public override void Set(int slot, double value)
    {
        if (IsMovable(slot))
        {
            Change(slot, value);
        }
    }

    [MethodImpl(Jit.Kernel)]
    public override void Update()
    {
        Steps += StepsPerUpdate;
        while (waiting.TryDequeue(out var cell, out _))
        {
            Refresh(cell);
        }

        foreach (var cell in CollectionsMarshal.AsSpan(waitingEnds))
        {
            Refresh(cell);
            if (cell != cost)
            {
                Judge(cell - firstRow);
            }
        }

        waitingEnds.Clear();
    }

    public override void Commit()
    {
        foreach (var (cell, before) in CollectionsMarshal.AsSpan(trail))
        {
            MarkEnds(cell);
            if (before == 0 != (values[cell] == 0))
            {
                Relist(cell);
            }
        }

        trail.Clear();
        Changed.Clear();
        Penalties.Commit();
    }

    public override void Undo()
    {
        foreach (var (cell, before) in CollectionsMarshal.AsSpan(trail))
        {
            values[cell] = before;
            marks[cell] &= ~Marks.Changed;
        }

        trail.Clear();
        Changed.Clear();
        Penalties.Undo();
    }

    private (int[] First, Reader[] All) ListReaders()
    {
        var byOperand = cells.Index()
            .SelectMany(cell => Enumerable.Range(cell.Item.First, cell.Item.End - cell.Item.First)
                .Where(k => !IsConstant(terms[k].Cell)).Select(k => new Reader(cell.Index, k, terms[k].Factor)))
            .OrderBy(reader => terms[reader.Operand].Cell).ToArray();
        var first = new int[cells.Length + 1];
        Array.ForEach(byOperand, reader => first[terms[reader.Operand].Cell + 1]++);
        for (var i = 0; i < cells.Length; i++)
        {
            first[i + 1] += first[i];
        }

        return (first, byOperand);
    }

    private bool Has(int cell, Marks any) => (marks[cell] & any) != 0;

    private bool IsChanged(int cell) => Has(cell, Marks.Changed);

    private void MarkEnds(int cell) => marks[cell] = (marks[cell] & Marks.Movable)
        | (values[cell] >= cells[cell].Range.High ? Marks.AtTop : 0) | (values[cell] <= cells[cell].Range.Low ? Marks.AtBottom : 0);

    private bool IsConstant(int cell) => cell >= slots && cells[cell].Kind == CellKind.Given;

    private ReadOnlySpan<Reader> ReadersOf(int cell) => readers.AsSpan(firstReaders[cell], firstReaders[cell + 1] - firstReaders[cell]);

    private void Judge(int row) => Penalties.Set(row, Math.Abs(MissOf(row)) is var miss && miss <= allowances[row] ? 0 : miss);

    /// <summary>By how much a row must rise. NaN if it is NaN.</summary>
    private double MissOf(int row)
    {
        var value = values[firstRow + row];
        return value < rows[row].Lower ? rows[row].Lower - value : value <= rows[row].Upper ? 0 : rows[row].Upper - value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Refresh(int number)
    {
        ref readonly var cell = ref cells[number];
        var value = values[number] + gains[number];
        gains[number] = 0;
        marks[number] &= ~Marks.Waiting;
        Steps += StepsPerCell;
        if (cell.Kind != CellKind.Sum || !double.IsFinite(value) || IsResidue(number, value))
        {
            value = Compute(cell);
            Steps += cell.Kind == CellKind.Lookup ? 0 : StepsPerOperand * (cell.End - cell.First);
        }

        if (value != values[number])
        {
            Change(number, value);
        }
    }

    /// <summary>A bin that is emptied of decimal weights must hold 0, or it would count as in use. A row has its allowance.</summary>
    private bool IsResidue(int cell, double sum) =>
        Math.Abs(sum) < ResidueShare * Math.Abs(values[cell]) && sum != 0 && (cell < firstRow || cell == cost);

    [MethodImpl(Jit.Kernel)]
    private void Change(int cell, double value)
    {
        if (!IsChanged(cell))
        {
            marks[cell] |= Marks.Changed;
            trail.Add((cell, values[cell]));
        }

        if (cell < slots)
        {
            Changed.Add(cell);
        }

        var difference = value - values[cell];
        values[cell] = value;
        foreach (ref readonly var reader in ReadersOf(cell))
        {
            gains[reader.Cell] += reader.Factor * difference;
            if (Has(reader.Cell, Marks.Waiting))
            {
                continue;
            }

            marks[reader.Cell] |= Marks.Waiting;
            if (reader.Cell < firstRow)
            {
                waiting.Enqueue(reader.Cell, reader.Cell);
            }
            else
            {
                waitingEnds.Add(reader.Cell);
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private double Compute(in Cell cell)
    {
        if (cell.Kind is CellKind.Given or CellKind.Sum)
        {
            var sum = cell.Constant;
            for (var k = cell.First; k < cell.End; k++)
            {
                sum += terms[k].Factor * values[terms[k].Cell];
            }

            return sum;
        }

        var (first, last) = (values[terms[cell.First].Cell], values[terms[cell.End - 1].Cell]);
        switch (cell.Kind)
        {
            case CellKind.Least or CellKind.Greatest:
                for (var k = cell.First + 1; k < cell.End; k++)
                {
                    first = cell.Kind == CellKind.Least ? Math.Min(first, values[terms[k].Cell]) : Math.Max(first, values[terms[k].Cell]);
                }

                return first;
            case CellKind.Select:
                return first != 0 ? values[terms[cell.First + 1].Cell] : last;
            case CellKind.Lookup:
                return first >= 0 && first < cell.End - cell.First - 1 ? values[terms[cell.First + 1 + (int)first].Cell] : double.NaN;
            case CellKind.Breach:
                return first == cell.Constant ? 0 : last < 0 ? -last : 1;
            default:
                return cell.Operation.Apply(first, last);
        }
    }

    /// <summary>A cell, and the place among all operands at which it reads another.</summary>
    private readonly record struct Reader(int Cell, int Operand, double Factor);
}
