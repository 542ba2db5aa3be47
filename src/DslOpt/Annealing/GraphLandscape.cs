using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DslOpt.Algorithms;

namespace DslOpt.Annealing;

/// <summary>The cells of a model at a design. A trial computes only those that it changes, and a sum only by the difference.</summary>
internal sealed partial class GraphLandscape : Landscape
{
    // A row may miss by this share of its terms, for the drift of its sum. An equality is met by a repair, which rounds too.
    private const double Drift = 1e-13, EqualityDrift = 1e-10;

    private const int StepsPerUpdate = 60, StepsPerCell = 25, StepsPerOperand = 3;

    private readonly RandomSource random;
    private readonly Cell[] cells;
    private readonly CellRow[] rows;
    private readonly int[] operands;
    private readonly double[] factors, values, allowances;
    private readonly int slots, firstRow, cost;

    /// <summary>The readers of each cell begin at its place in <see cref="firstReaders"/>.</summary>
    private readonly Reader[] readers;
    private readonly int[] firstReaders;

    // Of each cell: what its operands have added since it was computed, whether it waits for that, and whether the trail has it.
    private readonly double[] gains;
    private readonly bool[] isWaiting, isChanged;
    private readonly PriorityQueue<int, int> waiting = new();
    private readonly List<int> waitingEnds = [];
    private readonly List<(int Cell, double Value)> trail = [];

    public GraphLandscape(Cells graph, RandomSource random)
    {
        (cells, rows, operands, factors) = ([.. graph.All], graph.Rows, [.. graph.Operands], [.. graph.Factors]);
        (this.random, slots, cost, firstRow) = (random, graph.Slots, graph.Cost, graph.Cost - rows.Length);
        (values, gains, allowances) = (new double[cells.Length], new double[cells.Length], new double[rows.Length]);
        (isWaiting, isChanged, Penalties) = (new bool[cells.Length], new bool[cells.Length], new(rows.Length));
        (firstReaders, readers) = ListReaders();
        (nonzero, placesInNonzero, nonzeroCounts) = (new int[operands.Length], new int[operands.Length], new int[cells.Length]);
        ListCrossings();
    }

    public override double[] Values => values;

    public override Penalties Penalties { get; }

    public override double Cost => double.IsFinite(values[cost]) ? values[cost] : Penalties.Hopeless;

    public override void Load(ReadOnlySpan<double> design)
    {
        // An interruption may have left a trial open.
        Undo();
        design.CopyTo(values);
        for (var i = 0; i < cells.Length; i++)
        {
            values[i] = IsMovable(i) ? values[i] : Compute(cells[i]);
            ListNonzero(i);
        }

        foreach (var (i, row) in rows.Index())
        {
            var size = Math.Abs(cells[row.Cell].Constant);
            for (var k = cells[row.Cell].First; k < cells[row.Cell].End && cells[row.Cell].Kind == CellKind.Sum; k++)
            {
                size += Math.Abs(factors[k] * values[operands[k]]);
            }

            allowances[i] = double.IsFinite(size) ? size * (row.Lower == row.Upper ? EqualityDrift : Drift) : 0;
            Judge(i);
        }

        Penalties.Commit();
        Steps += (StepsPerCell * cells.Length) + (StepsPerOperand * operands.Length);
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
            isChanged[cell] = false;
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
            (values[cell], isChanged[cell]) = (before, false);
        }

        trail.Clear();
        Changed.Clear();
        Penalties.Undo();
    }

    private (int[] First, Reader[] All) ListReaders()
    {
        var byOperand = cells.Index()
            .SelectMany(cell => Enumerable.Range(cell.Item.First, cell.Item.End - cell.Item.First)
                .Where(k => !IsConstant(operands[k])).Select(k => new Reader(cell.Index, k, factors[k])))
            .OrderBy(reader => operands[reader.Operand]).ToArray();
        var first = new int[cells.Length + 1];
        Array.ForEach(byOperand, reader => first[operands[reader.Operand] + 1]++);
        for (var i = 0; i < cells.Length; i++)
        {
            first[i + 1] += first[i];
        }

        return (first, byOperand);
    }

    private bool IsMovable(int cell) => cell < slots && cells[cell].Kind == CellKind.Given;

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
        (gains[number], isWaiting[number]) = (0, false);
        Steps += StepsPerCell;
        if (cell.Kind != CellKind.Sum || !double.IsFinite(value))
        {
            value = Compute(cell);
            Steps += cell.Kind == CellKind.Lookup ? 0 : StepsPerOperand * (cell.End - cell.First);
        }

        if (value != values[number])
        {
            Change(number, value);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void Change(int cell, double value)
    {
        if (!isChanged[cell])
        {
            isChanged[cell] = true;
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
            if (isWaiting[reader.Cell])
            {
                continue;
            }

            isWaiting[reader.Cell] = true;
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
                sum += factors[k] * values[operands[k]];
            }

            return sum;
        }

        var (first, last) = (values[operands[cell.First]], values[operands[cell.End - 1]]);
        switch (cell.Kind)
        {
            case CellKind.Least or CellKind.Greatest:
                for (var k = cell.First + 1; k < cell.End; k++)
                {
                    first = cell.Kind == CellKind.Least ? Math.Min(first, values[operands[k]]) : Math.Max(first, values[operands[k]]);
                }

                return first;
            case CellKind.Select:
                return first != 0 ? values[operands[cell.First + 1]] : last;
            case CellKind.Lookup:
                return first >= 0 && first < cell.End - cell.First - 1 ? values[operands[cell.First + 1 + (int)first]] : double.NaN;
            case CellKind.Breach:
                return first == cell.Constant ? 0 : last < 0 ? -last : 1;
            default:
                return cell.Operation.Apply(first, last);
        }
    }

    /// <summary>A cell, and the place among all operands at which it reads another.</summary>
    private readonly record struct Reader(int Cell, int Operand, double Factor);
}
