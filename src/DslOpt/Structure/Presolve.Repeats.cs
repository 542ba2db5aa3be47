using System.Runtime.CompilerServices;

namespace DslOpt.Structure;

// Rows that are multiples of each other, and the way from the kept rows' multipliers back to all.
internal sealed partial class Presolve
{
    /// <summary>Each dropped repeat is <c>Ratio</c> times its kept row plus a constant, and allows that row the given range.</summary>
    private readonly List<(int Row, int Kept, double Ratio, double Lower, double Upper)> repeats = [];

    /// <summary>
    /// Hands each multiplier to the row that set the limit, and finds those of the rows that became bounds. The program must be
    /// differentiated at the solution. NaN marks a multiplier that others could share.
    /// </summary>
    /// <param name="multipliers">Of each row in cost + Σ multiplier·row: 1 for the cost, and 0 for the dropped rows.</param>
    /// <param name="isLoose">Which variables are clear of their bounds.</param>
    /// <returns>That sum's slope along each variable, which its own bounds hold.</returns>
    public double[] Restore(double[] multipliers, bool[] isLoose)
    {
        foreach (var (row, kept, ratio, lower, upper) in repeats)
        {
            var multiplier = multipliers[kept];
            var (limit, offered, own) = multiplier > 0
                ? (RowUpper[kept], upper, program.Rows[kept].Upper)
                : (RowLower[kept], lower, program.Rows[kept].Lower);
            if (multiplier != 0 && AreEqual(offered, limit))
            {
                (multipliers[row], multipliers[kept]) = AreEqual(own, limit) ? (double.NaN, multiplier) : (multiplier / ratio, 0);
            }
        }

        var reduced = new double[Lower.Length];
        for (var row = 0; row < multipliers.Length; row++)
        {
            AddRow(reduced, row, double.IsNaN(multipliers[row]) ? 0 : multipliers[row]);
        }

        for (var j = 0; j < reduced.Length; j++)
        {
            reduced[j] = isLoose[j] ? 0 : reduced[j];
        }

        foreach (var (row, kept, _, _, _) in repeats)
        {
            multipliers[kept] = double.IsNaN(multipliers[row]) ? double.NaN : multipliers[kept];
        }

        for (var k = absorbed.Count - 1; k >= 0; k--)
        {
            var (row, entry) = absorbed[k];
            var j = entry == None ? None : pattern.Indices[entry];
            if (j == None || (reduced[j] > 0 ? lowerGivers[j] : upperGivers[j]) == row)
            {
                multipliers[row] = j == None ? double.NaN : -reduced[j] / slopes[entry];
                AddRow(reduced, row, multipliers[row]);
                if (j != None)
                {
                    reduced[j] = 0;
                }
            }
        }

        return reduced;
    }

    /// <summary>Whether a bound comes from a row, whose own arithmetic may round otherwise.</summary>
    public bool IsDerived(int variable, bool isUpper) => (isUpper ? upperGivers : lowerGivers)[variable] != None;

    private static bool AreEqual(double a, double b) => double.IsFinite(a - b) && Math.Abs(a - b) <= Coincidence * Math.Abs(a);

    private void AddRow(double[] sum, int row, double factor)
    {
        for (var entry = pattern.Starts[row]; entry < pattern.Starts[row + 1] && factor != 0; entry++)
        {
            sum[pattern.Indices[entry]] += factor * program.Jacobian[entry];
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void MergeRepeats()
    {
        var firstWithKey = new Dictionary<long, int>(IsKept.Length);
        var scattered = new double[Lower.Length];
        for (var row = 0; row < IsKept.Length; row++)
        {
            var (isAffine, root) = (program.Rows[row].IsAffine, program.Rows[row].Root);
            if (!IsKept[row] || (!isAffine && root == None))
            {
                continue;
            }

            var key = isAffine ? KeyOf(row) : root;
            if (firstWithKey.TryAdd(key, row))
            {
                continue;
            }

            var kept = firstWithKey[key];
            if (!isAffine && program.Rows[kept].Root == root && pattern[row].SequenceEqual(pattern[kept]))
            {
                Merge(row, kept, 1, 0);
            }
            else if (isAffine && program.Rows[kept].IsAffine && RatioOf(row, kept, scattered) is not 0 and var ratio)
            {
                Merge(row, kept, ratio, ReachOf(row, Lower, Upper).Constant - (ratio * ReachOf(kept, Lower, Upper).Constant));
            }
        }
    }

    private void Merge(int row, int kept, double ratio, double shift)
    {
        var (first, second) = ((RowLower[row] - shift) / ratio, (RowUpper[row] - shift) / ratio);
        var (lower, upper) = ratio > 0 ? (first, second) : (second, first);
        var (newLower, newUpper) = (Math.Max(lower, RowLower[kept]), Math.Min(upper, RowUpper[kept]));
        if (newLower - newUpper > Contradiction * (1 + Math.Abs(newUpper)))
        {
            IsContradictory = true;
            return;
        }

        (RowLower[kept], RowUpper[kept]) = (newLower, newUpper < newLower || AreEqual(newLower, newUpper) ? newLower : newUpper);
        IsKept[row] = false;
        repeats.Add((row, kept, ratio, lower, upper));
    }

    /// <summary>A number that multiples of a row share, whatever the order of their entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long KeyOf(int row)
    {
        var largest = 0.0;
        for (var entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
        {
            largest = Counts(entry) ? Math.Max(largest, Math.Abs(slopes[entry])) : largest;
        }

        var key = 0UL;
        for (var entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
        {
            // A float's bits forgive the rounding of a multiple.
            var size = (ulong)BitConverter.SingleToUInt32Bits((float)(Math.Abs(slopes[entry]) / largest));
            var mixed = ((size << 32) + (ulong)pattern.Indices[entry]) * 0x9E3779B97F4A7C15;
            key += Counts(entry) ? mixed ^ (mixed >> 29) : 0;
        }

        return (long)key;
    }

    private bool Counts(int entry) => slopes[entry] != 0 && !IsFixed(pattern.Indices[entry]);

    /// <returns>0 if the row is no multiple of the other.</returns>
    private double RatioOf(int row, int other, double[] scattered)
    {
        var unmatched = 0;
        for (var entry = pattern.Starts[other]; entry < pattern.Starts[other + 1]; entry++)
        {
            scattered[pattern.Indices[entry]] = slopes[entry];
            unmatched += Counts(entry) ? 1 : 0;
        }

        var ratio = 0.0;
        var isMultiple = true;
        for (var entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
        {
            if (Counts(entry))
            {
                var own = slopes[entry] / scattered[pattern.Indices[entry]];
                ratio = ratio == 0 ? own : ratio;
                isMultiple &= Math.Abs(own - ratio) <= 8 * Epsilon * Math.Abs(ratio) && double.IsFinite(own);
                unmatched--;
            }
        }

        foreach (var j in pattern[other])
        {
            scattered[j] = 0;
        }

        return isMultiple && unmatched == 0 ? ratio : 0;
    }
}
