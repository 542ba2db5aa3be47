using System.Numerics;
using System.Runtime.CompilerServices;

namespace DslOpt.Simplex;

/// <summary>
/// A basis as the dense inverse of the square matrix that the active rows make with the basic columns. Inactive rows cost
/// nothing here, so cuts come and go freely. An exchange is a rank-one update, which may grow or shrink the matrix.
/// </summary>
internal sealed class Kernel
{
    /// <summary>A difference this small beside its operands is rounding. Making it 0 keeps the inverse sparse.</summary>
    private const double Cancelled = 1e-13;

    /// <summary>One line for each basic column, with an entry for each active row.</summary>
    private readonly double[][] inverse;
    private readonly double[] response;
    private int capacity = 32;

    public Kernel(int columns)
    {
        inverse = new double[columns + 1][];
        response = new double[columns + 1];
        Rows = new LinearRow[columns + 1];
        Basic = new int[columns + 1];
        SlotOf = new int[columns];
        Array.Fill(SlotOf, -1);
        Shares = new double[columns + capacity];
    }

    public int Size { get; private set; }

    public LinearRow[] Rows { get; }

    public int[] Basic { get; }

    /// <summary>Each column's place among the basic ones, or -1.</summary>
    public int[] SlotOf { get; }

    /// <summary>The multiples of the active rows that match, on the basic columns, what was last expressed.</summary>
    public double[] Shares { get; }

    public long Steps { get; private set; }

    public void Clear()
    {
        for (var slot = 0; slot < Size; slot++)
        {
            Rows[slot].Slot = -1;
            SlotOf[Basic[slot]] = -1;
        }

        Size = 0;
    }

    public void Express(LinearRow row)
    {
        Array.Clear(Shares, 0, Size);
        for (var k = 0; k < row.Columns.Length; k++)
        {
            if (SlotOf[row.Columns[k]] is >= 0 and var slot)
            {
                AddMultiple(Shares, inverse[slot], row.Weights[k]);
            }
        }
    }

    public void Express(int basicColumn) => Array.Copy(inverse[SlotOf[basicColumn]], Shares, Size);

    public void Express(double[] weights)
    {
        Array.Clear(Shares, 0, Size);
        for (var slot = 0; slot < Size; slot++)
        {
            if (weights[Basic[slot]] != 0)
            {
                AddMultiple(Shares, inverse[slot], weights[Basic[slot]]);
            }
        }
    }

    /// <summary>Moves the basic columns so that one active row changes by <paramref name="change"/> and the others stay.</summary>
    public void Shift(int rowSlot, double change, double[] point)
    {
        var basic = Basic;
        for (var slot = 0; slot < Size; slot++)
        {
            point[basic[slot]] += change * inverse[slot][rowSlot];
        }

        Steps += 2 * Size;
    }

    /// <summary>The row last expressed becomes active, and a column basic.</summary>
    /// <param name="row">The row.</param>
    /// <param name="column">The column.</param>
    /// <param name="pivot">What remains of the row's weight on the column once the shares are taken off.</param>
    public void Grow(LinearRow row, int column, double pivot)
    {
        Reserve();
        RespondTo(column);
        var added = inverse[Size];
        for (var slot = 0; slot < Size; slot++)
        {
            if (response[slot] != 0)
            {
                AddMultiple(inverse[slot], Shares, response[slot] / pivot);
            }

            inverse[slot][Size] = -response[slot] / pivot;
            added[slot] = -Shares[slot] / pivot;
        }

        added[Size] = 1 / pivot;
        Seat(row, Size);
        Seat(column, Size);
        Size++;
    }

    /// <summary>The column last expressed leaves the basis, and a row stops being active.</summary>
    public void Shrink(int column, int rowSlot)
    {
        Eliminate(rowSlot);
        var last = --Size;
        var freed = SlotOf[column];
        var released = Rows[rowSlot];
        (inverse[freed], inverse[last]) = (inverse[last], inverse[freed]);
        for (var slot = 0; slot < last; slot++)
        {
            inverse[slot][rowSlot] = inverse[slot][last];
        }

        Seat(Basic[last], freed);
        Seat(Rows[last], rowSlot);
        SlotOf[column] = -1;
        released.Slot = -1;
    }

    /// <summary>The row last expressed takes the place of an active one.</summary>
    public void SwapRows(LinearRow row, int rowSlot)
    {
        Eliminate(rowSlot);
        Rows[rowSlot].Slot = -1;
        Seat(row, rowSlot);
    }

    public void SwapColumns(int leaving, int entering)
    {
        RespondTo(entering);
        var place = SlotOf[leaving];
        var line = inverse[place];
        var factor = 1 / response[place];
        for (var slot = 0; slot < Size; slot++)
        {
            line[slot] *= factor;
        }

        for (var slot = 0; slot < Size; slot++)
        {
            if (slot != place && response[slot] != 0)
            {
                AddMultiple(inverse[slot], line, -response[slot]);
            }
        }

        SlotOf[leaving] = -1;
        Seat(entering, place);
    }

    private void Eliminate(int rowSlot)
    {
        for (var slot = 0; slot < Size; slot++)
        {
            var line = inverse[slot];
            if (line[rowSlot] != 0)
            {
                var factor = line[rowSlot] / Shares[rowSlot];
                AddMultiple(line, Shares, -factor);
                line[rowSlot] = factor;
            }
        }
    }

    /// <summary>The inverse times a column of the active rows.</summary>
    private void RespondTo(int column)
    {
        Array.Clear(response, 0, Size);
        for (var rowSlot = 0; rowSlot < Size; rowSlot++)
        {
            var columns = Rows[rowSlot].Columns;
            Steps += columns.Length;
            for (var k = 0; k < columns.Length; k++)
            {
                if (columns[k] == column)
                {
                    AddToResponse(rowSlot, Rows[rowSlot].Weights[k]);
                }
            }
        }
    }

    private void AddToResponse(int rowSlot, double weight)
    {
        for (var slot = 0; slot < Size; slot++)
        {
            var sum = response[slot] + (weight * inverse[slot][rowSlot]);
            response[slot] = Math.Abs(sum) > Cancelled * Math.Abs(response[slot]) ? sum : 0;
        }

        Steps += 2 * Size;
    }

    /// <summary>Works in whole vectors, so entries past the size hold nothing of meaning.</summary>
    [MethodImpl(Jit.Kernel)]
    private void AddMultiple(double[] target, double[] source, double factor)
    {
        ref var to = ref target[0];
        ref var from = ref source[0];
        for (nuint i = 0, size = (nuint)Size; i < size; i += (nuint)Vector<double>.Count)
        {
            var old = Vector.LoadUnsafe(ref to, i);
            var sum = old + (Vector.LoadUnsafe(ref from, i) * factor);
            var isKept = Vector.GreaterThan(Vector.Abs(sum), Vector.Abs(old) * Cancelled);
            (sum & Vector.AsVectorDouble(isKept)).StoreUnsafe(ref to, i);
        }

        Steps += 4 + (Size / 3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Seat(LinearRow row, int slot)
    {
        Rows[slot] = row;
        row.Slot = slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Seat(int column, int slot)
    {
        Basic[slot] = column;
        SlotOf[column] = slot;
    }

    private void Reserve()
    {
        if (Size == capacity)
        {
            capacity *= 2;
            for (var slot = 0; inverse[slot] is not null; slot++)
            {
                Array.Resize(ref inverse[slot], capacity);
            }
        }

        inverse[Size] ??= new double[capacity];
    }
}
