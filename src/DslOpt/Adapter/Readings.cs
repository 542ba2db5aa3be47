using System.Collections;
using System.ComponentModel;
using System.Globalization;
using DslOpt.Modelling;

namespace DslOpt.CompilerServices;

/// <summary>A flat list of the numbers that members return. An array is stored after its length.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Readings
{
    private double[] values = new double[16];
    private int count;

    internal Readings()
    {
    }

    /// <summary>Whether a report will be made of these readings.</summary>
    public bool NotesComparisons => Comparisons is not null;

    /// <summary>Null unless a report asks for them.</summary>
    internal Remarks? Comparisons { get; set; }

    internal ReadOnlySpan<double> Values => values.AsSpan(0, count);

    /// <summary>Those of each member with [Residuals], in order. The arrays never change, so they are shared.</summary>
    internal double[][] Residuals { get; set; } = [];

    /// <summary>Appends a number.</summary>
    public void Add(double value) => Extend(1)[0] = value;

    /// <summary>Keeps the sides of the comparison that decided <paramref name="member"/>, and passes its verdict on.</summary>
    public Verdict Note(string member, Verdict verdict)
    {
        if (Comparisons is not null && verdict.Comparison is { } comparison)
        {
            Comparisons[member] = comparison;
        }

        return verdict;
    }

    /// <summary>Keeps the names of the rows that <paramref name="member"/> returned.</summary>
    public void NoteNames(string member, object? rows, int depth) => Comparisons?.RowNames[member] = [.. Elements.IndicesOf(rows, depth)];

    /// <summary>Appends the array that <paramref name="member"/> returned.</summary>
    /// <exception cref="InvalidOperationException">The array is null.</exception>
    public void AddArray(string member, double[]? array)
    {
        if (array is null)
        {
            throw new InvalidOperationException($"{member} is null; it must be an array.");
        }

        Add(array.Length);
        array.CopyTo(Extend(array.Length));
    }

    /// <summary>Appends the numbers of any sequence or grid that <paramref name="member"/> returned.</summary>
    /// <param name="member">The member's name.</param>
    /// <param name="sequence">What it returned.</param>
    /// <param name="depth">How many collections deep the numbers or bools lie.</param>
    /// <param name="limits">The number of its limits if it has one per element, else -1.</param>
    /// <param name="numberOf">Makes a number of a quantity.</param>
    /// <exception cref="InvalidOperationException">It is null, or has another length than its limits.</exception>
    public void AddSequence(string member, IEnumerable? sequence, int depth, int limits, Func<object?, double>? numberOf = null)
    {
        var numbers = NumbersIn(member, sequence, depth, numberOf);

        if (Comparisons is not null && sequence is Array { Rank: 2 } grid)
        {
            Comparisons.Widths[member] = grid.GetLength(1);
        }

        // The length is known only afterwards. Without any limit, it stands in the model as an empty array.
        Extend(limits <= 0 ? 1 : 0);
        var start = count;
        foreach (var number in numbers)
        {
            Add(number);
        }

        if (limits >= 0 && count - start != limits)
        {
            throw LengthsDiffer(member, count - start, limits);
        }

        if (limits <= 0)
        {
            values[start - 1] = count - start;
        }
    }

    /// <summary>Appends the sum of the losses of what <paramref name="member"/> returned, and keeps those residuals.</summary>
    /// <exception cref="InvalidOperationException">It is null.</exception>
    public void AddResiduals(
        string member, IEnumerable? sequence, int depth, Loss loss, double scale, Func<object?, double>? numberOf = null)
    {
        var numbers = NumbersIn(member, sequence, depth, numberOf);
        double[] residuals = [.. numbers is double[] { Length: <= Limits.Residuals } ? numbers : numbers.Take(Limits.Residuals + 1)];
        if (residuals.Length > Limits.Residuals)
        {
            throw new InvalidOperationException($"{member} has over {Settings.Show(Limits.Residuals)} residuals, which is the limit.");
        }

        Residuals = [.. Residuals, residuals];
        Add(new ResidualLoss(loss, scale).SumOver(residuals));
    }

    /// <summary>Appends a sequence less its <paramref name="limits"/>: one for all, or one for each element.</summary>
    /// <exception cref="InvalidOperationException">It is null, or has another length than its limits.</exception>
    public void AddExcesses(string member, IEnumerable? sequence, int depth, double[] limits, Func<object?, double>? numberOf = null)
    {
        var start = count + 1;
        AddSequence(member, sequence, depth, limits: -1, numberOf);
        if (limits.Length != 1 && limits.Length != count - start)
        {
            throw LengthsDiffer(member, count - start, limits.Length);
        }

        for (var place = start; place < count; place++)
        {
            values[place] -= limits[Math.Min(place - start, limits.Length - 1)];
        }
    }

    /// <summary>Appends a <see cref="bool"/> constraint's margins, moved so that they agree with what the member returned.</summary>
    public void AddRule(bool holds, ReadOnlySpan<double> margins)
    {
        var added = Extend(margins.Length);
        var least = 0;
        for (var i = 0; i < margins.Length; i++)
        {
            added[i] = holds ? Verdict.Settle(true, margins[i]) : margins[i];
            least = margins[i] < margins[least] ? i : least;
        }

        added[least] = Verdict.Settle(holds, margins[least]);
    }

    /// <summary>Appends a <see cref="bool"/> constraint whose <paramref name="parts"/> margins are not known.</summary>
    public void AddFlag(bool holds, int parts) => Extend(parts).Fill(Verdict.Of(holds).Margin);

    internal void Clear() => (count, Residuals) = (0, []);

    /// <summary>For a journal or another process: the values, then each member's residuals followed by their number.</summary>
    internal double[] Packed() => [.. Values, .. Residuals.SelectMany(residuals => residuals.Append(residuals.Length))];

    /// <summary>Takes the residuals off the end of values that were <see cref="Packed"/>.</summary>
    internal void Unpack(Model declared)
    {
        Residuals = new double[declared.Objectives.Count(objective => objective.Loss is not null)][];
        for (var k = Residuals.Length - 1; k >= 0; k--)
        {
            var length = (int)values[--count];
            count -= length;
            Residuals[k] = values[count..(count + length)];
        }
    }

    internal void CopyFrom(Readings source)
    {
        Load(source.Values);
        Residuals = source.Residuals;
    }

    /// <summary>Replaces the values, and keeps the residuals.</summary>
    internal void Load(ReadOnlySpan<double> source)
    {
        values = values.Length < source.Length ? new double[source.Length] : values;
        source.CopyTo(values);
        count = source.Length;
    }

    private static IEnumerable<double> NumbersIn(string member, IEnumerable? sequence, int depth, Func<object?, double>? numberOf)
    {
        if (sequence is null)
        {
            throw new InvalidOperationException($"{member} is null; it must be a sequence.");
        }

        return sequence as IEnumerable<double> ?? Elements.Of(sequence, depth).Select(ReadingOf);

        double ReadingOf(object? item) => item switch
        {
            bool holds => Verdict.Of(holds).Margin,
            System.Runtime.CompilerServices.ITuple named => ReadingOf(named[1]),
            _ => numberOf?.Invoke(item) ?? Convert.ToDouble(item, CultureInfo.InvariantCulture),
        };
    }

    private static InvalidOperationException LengthsDiffer(string member, int elements, int limits) =>
        new($"{member} has {elements} elements and {limits} limits; give one limit per element.");

    private Span<double> Extend(int length)
    {
        if (length > values.Length - count)
        {
            // Each array adds its length, so the list may be up to twice the limit.
            if ((long)count + length > 2L * Limits.Constraints)
            {
                throw Limits.TooManyConstraints((long)count + length);
            }

            Array.Resize(ref values, Math.Max(count + length, 2 * values.Length));
        }

        count += length;
        return values.AsSpan(count - length, length);
    }
}
