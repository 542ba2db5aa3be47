using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>
/// For each column, the doubles that it can hold in the designs still in question. Narrowing one wakes the terms around it, and
/// <see cref="Propagate"/> lets them narrow the others, forwards and backwards.
/// </summary>
internal sealed class Ranges
{
    /// <summary>A range that loses less than this share wakes nothing, or two terms could creep towards each other for ever.</summary>
    private const double NotableShare = 0.03;

    private const double NotableFactor = 2;

    private const int VisitsPerTerm = 12;

    private readonly Column[] columns;
    private readonly Term[][] termsOf;
    private readonly Term[] queue;
    private int head;
    private int waiting;

    public Ranges(Column[] columns, Interval[] initial)
    {
        this.columns = columns;
        Of = (Interval[])initial.Clone();
        queue = new Term[columns.Length + 1];
        termsOf = new Term[columns.Length][];
        for (var j = 0; j < columns.Length; j++)
        {
            termsOf[j] = columns[j].Terms.ToArray();
        }
    }

    public Interval[] Of { get; }

    public Column[] Columns => columns;

    /// <summary>No design is left.</summary>
    public bool IsEmpty { get; private set; }

    /// <summary>The work done, in steps of about a nanosecond.</summary>
    public long Steps { get; set; }

    public double Width(int column) => Of[column].IsEmpty || Of[column].Low == Of[column].High ? 0 : Of[column].High - Of[column].Low;

    /// <summary>Whether the column holds a real number in every design, so that linear rows may speak of it.</summary>
    public bool IsReal(int column) => !Of[column].MayBeNaN && !(Of[column].HasInfinity && columns[column].MayBeInfinite);

    public Interval[] Copy()
    {
        Steps += 30 + (3 * Of.Length);
        return (Interval[])Of.Clone();
    }

    public void Load(Interval[] ranges)
    {
        while (waiting > 0)
        {
            Take();
        }

        Array.Copy(ranges, Of, ranges.Length);
        IsEmpty = false;
        Steps += 10 + Of.Length;
    }

    /// <summary>The column is a number between these, whatever the sign of a zero. An end that is NaN says nothing.</summary>
    public void Limit(int column, double low, double high) => Narrow(column, new(low == 0 ? -0.0 : low, high == 0 ? 0.0 : high));

    public void RuleOutNaN(int column)
    {
        if (Of[column].MayBeNaN)
        {
            Limit(column, double.NegativeInfinity, double.PositiveInfinity);
        }
    }

    public void Narrow(int column, Interval to)
    {
        var old = Of[column];
        var losesNaN = old.MayBeNaN && !to.MayBeNaN;
        if (!(to.Low > old.Low || to.High < old.High || losesNaN))
        {
            return;
        }

        var narrowed = Snapped(columns[column], to.Low > old.Low ? to.Low : old.Low, to.High < old.High ? to.High : old.High);
        var mayBeNaN = old.MayBeNaN && to.MayBeNaN;
        IsEmpty |= narrowed.IsEmpty && !mayBeNaN;
        Of[column] = (narrowed.IsEmpty ? Interval.Nothing : narrowed).OrNaN(mayBeNaN);
        Steps += 15;
        if (losesNaN || IsNotable(old, narrowed))
        {
            Wake(column);
        }
    }

    public void Wake(int column)
    {
        foreach (var term in termsOf[column])
        {
            if (!term.IsWaiting)
            {
                term.IsWaiting = true;
                var place = head + waiting++;
                queue[place < queue.Length ? place : place - queue.Length] = term;
            }
        }
    }

    /// <returns>False if no design is left.</returns>
    public bool Propagate()
    {
        for (var visits = VisitsPerTerm * queue.Length; waiting > 0 && visits > 0 && !IsEmpty; visits--)
        {
            // It counts as waiting while it works, so that it does not wake itself.
            var term = queue[head];
            term.Narrow(this);
            Take();
            Steps += 50 + (8 * term.Operands.Length);
        }

        return !IsEmpty;
    }

    private static Interval Snapped(Column column, double low, double high)
    {
        if (column.Grid is { } grid)
        {
            return new(grid.Ceiling(low), grid.Floor(high));
        }

        // Adding 0 turns −0 into 0.
        return column.IsWhole ? new(Math.Ceiling(low), Math.Floor(high))
            : column.HasNoMinusZero ? new(low + 0.0, high + 0.0)
            : new(low, high);
    }

    private static bool IsNotable(Interval old, Interval narrowed)
    {
        // A quotient or a logarithm depends on the end nearest to 0, however little of the range that is.
        if (narrowed.Low > NotableFactor * Math.Abs(old.Low) || narrowed.High < -NotableFactor * Math.Abs(old.High))
        {
            return true;
        }

        var width = old.High - old.Low;
        if (double.IsFinite(width))
        {
            return narrowed.High - narrowed.Low < (1 - NotableShare) * width;
        }

        return HasMoved(old.Low, narrowed.Low) || HasMoved(old.High, narrowed.High);
    }

    private static bool HasMoved(double from, double to) => from != to && !(Math.Abs(from - to) < NotableShare * Math.Abs(to));

    private void Take()
    {
        queue[head].IsWaiting = false;
        head = head + 1 == queue.Length ? 0 : head + 1;
        waiting--;
    }
}
