using System.Runtime.CompilerServices;

namespace DslOpt.Structure;

/// <summary>
/// What a program's linear rows settle before any search: rows of one variable become bounds, rows that leave no choice fix their
/// variables, and rows that always hold or repeat another are dropped. Each would leave a barrier no interior, or a singular matrix.
/// </summary>
internal sealed partial class Presolve
{
    private const int None = -1;

    /// <summary>What a long chain of rows has not settled after so many sweeps is left to the solver.</summary>
    private const int MostSweeps = 12;

    private const double Epsilon = 2.2e-16;

    // Shares of the size of a row's terms: limits closer than the first are equal, and a miss beyond the second is a contradiction.
    private const double Coincidence = 1e-13;
    private const double Contradiction = 1e-6;

    private readonly SparseProgram program;
    private readonly SparsePattern pattern;

    /// <summary>The Jacobian and the values at 0, which describe the affine rows.</summary>
    private readonly double[] slopes, offsets;

    /// <summary>The row that gave each variable its bound, or -1.</summary>
    private readonly int[] lowerGivers, upperGivers;

    /// <summary>The rows that became bounds, in order, each with its variable's entry, or -1 if it fixed several.</summary>
    private readonly List<(int Row, int Entry)> absorbed = [];

    public Presolve(SparseProgram program)
    {
        this.program = program;
        pattern = program.JacobianPattern;
        var (variables, rows) = (program.Variables.Count, program.Rows.Length);
        program.Evaluate(new double[variables]);
        program.Differentiate();
        (slopes, offsets) = ([.. program.Jacobian], [.. program.Values]);
        (Lower, Upper) = (new double[variables], new double[variables]);
        (lowerGivers, upperGivers) = (new int[variables], new int[variables]);
        for (var j = 0; j < variables; j++)
        {
            (Lower[j], Upper[j]) = (program.Variables.LowerOf(j), program.Variables.UpperOf(j));
            lowerGivers[j] = upperGivers[j] = None;
        }

        (RowLower, RowUpper) = (new double[rows], new double[rows]);
        IsKept = new bool[rows];
        for (var row = 0; row < rows; row++)
        {
            (RowLower[row], RowUpper[row]) = (program.Rows[row].Lower, program.Rows[row].Upper);
            IsKept[row] = double.IsFinite(RowLower[row]) || double.IsFinite(RowUpper[row]);
        }

        for (var sweep = 0; sweep < MostSweeps && Sweep(); sweep++)
        {
        }

        MergeRepeats();
        (ImpliedLower, ImpliedUpper) = ([.. Lower], [.. Upper]);
        Propagate();
    }

    /// <summary>Of each variable. A fixed one's are equal.</summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>Narrower bounds that the kept rows imply. They guide starts; as limits they would only repeat those rows.</summary>
    public double[] ImpliedLower { get; }

    public double[] ImpliedUpper { get; }

    public double[] RowLower { get; }

    public double[] RowUpper { get; }

    public bool[] IsKept { get; }

    /// <summary>The linear rows contradict each other or the bounds, by far more than rounding.</summary>
    public bool IsContradictory { get; private set; }

    public bool IsFixed(int variable) => Lower[variable] == Upper[variable];

    /// <returns>Whether a bound has changed.</returns>
    [MethodImpl(Jit.Kernel)]
    private bool Sweep()
    {
        var before = absorbed.Count;
        for (var row = 0; row < IsKept.Length; row++)
        {
            if (IsKept[row] && program.Rows[row].IsAffine)
            {
                Reduce(row);
            }
        }

        return absorbed.Count > before;
    }

    [MethodImpl(Jit.Kernel)]
    private void Reduce(int row)
    {
        var reach = ReachOf(row, Lower, Upper);
        var least = reach.OpenBelow > 0 ? double.NegativeInfinity : reach.Least;
        var most = reach.OpenAbove > 0 ? double.PositiveInfinity : reach.Most;
        var (above, below) = (least - RowUpper[row], RowLower[row] - most);
        if (above > Contradiction * (1 + reach.LeastSize) || below > Contradiction * (1 + reach.MostSize))
        {
            // It stays, so that a search for the least violation can weigh it.
            IsContradictory = true;
        }
        else if (reach.Free == 0 || (least >= RowLower[row] && most <= RowUpper[row]))
        {
            IsKept[row] = false;
        }
        else if (reach.Free == 1)
        {
            MakeBound(row, reach.LastEntry, reach.Constant);
        }
        else if (above >= -Coincidence * reach.LeastSize || below >= -Coincidence * reach.MostSize)
        {
            FixAll(row, atLeast: above >= -Coincidence * reach.LeastSize);
        }
    }

    private void MakeBound(int row, int entry, double constant)
    {
        var j = pattern.Indices[entry];
        var slope = slopes[entry];
        var (first, second) = ((RowLower[row] - constant) / slope, (RowUpper[row] - constant) / slope);
        var (lower, upper) = slope > 0 ? (first, second) : (second, first);
        var (newLower, newUpper) = (Math.Clamp(lower, Lower[j], Upper[j]), Math.Clamp(upper, Lower[j], Upper[j]));
        lowerGivers[j] = lower > Lower[j] || lower == upper ? row : lowerGivers[j];
        upperGivers[j] = upper < Upper[j] || lower == upper ? row : upperGivers[j];
        var isPinned = double.IsFinite(newUpper - newLower) && newUpper - newLower <= Coincidence * Math.Abs(newUpper);
        (Lower[j], Upper[j]) = (newLower, isPinned ? newLower : newUpper);
        IsKept[row] = false;
        absorbed.Add((row, entry));
    }

    private void FixAll(int row, bool atLeast)
    {
        for (var entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
        {
            var j = pattern.Indices[entry];
            if (slopes[entry] != 0)
            {
                Lower[j] = Upper[j] = (slopes[entry] > 0) == atLeast ? Lower[j] : Upper[j];
            }
        }

        IsKept[row] = false;
        absorbed.Add((row, None));
    }

    /// <summary>Each linear row bounds each of its variables by what the others can contribute.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Propagate()
    {
        const int Sweeps = 3;
        for (var turn = 0; turn < Sweeps * IsKept.Length && !IsContradictory; turn++)
        {
            var row = turn % IsKept.Length;
            if (!IsKept[row] || !program.Rows[row].IsAffine)
            {
                continue;
            }

            var reach = ReachOf(row, ImpliedLower, ImpliedUpper);
            for (var entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
            {
                var j = pattern.Indices[entry];
                var slope = slopes[entry];
                if (slope == 0 || ImpliedLower[j] == ImpliedUpper[j])
                {
                    continue;
                }

                var (low, high) = slope > 0 ? (ImpliedLower[j], ImpliedUpper[j]) : (ImpliedUpper[j], ImpliedLower[j]);
                var most = RowUpper[row] - Without(reach.Least, reach.OpenBelow, slope * low, double.NegativeInfinity);
                var least = RowLower[row] - Without(reach.Most, reach.OpenAbove, slope * high, double.PositiveInfinity);
                most += Coincidence * reach.LeastSize;
                least -= Coincidence * reach.MostSize;
                ImpliedLower[j] = Math.Clamp((slope > 0 ? least : most) / slope, ImpliedLower[j], ImpliedUpper[j]);
                ImpliedUpper[j] = Math.Clamp((slope > 0 ? most : least) / slope, ImpliedLower[j], ImpliedUpper[j]);
            }
        }

        static double Without(double sum, int open, double term, double endless) =>
            double.IsInfinity(term) ? (open == 1 ? sum : endless) : (open == 0 ? sum - term : endless);
    }

    [MethodImpl(Jit.Kernel)]
    private Reach ReachOf(int row, double[] lower, double[] upper)
    {
        var offset = offsets[row];
        var reach = new Reach { Constant = offset, Least = offset, Most = offset };
        reach.LeastSize = reach.MostSize = Math.Abs(offset);
        for (var entry = pattern.Starts[row]; entry < pattern.Starts[row + 1]; entry++)
        {
            var j = pattern.Indices[entry];
            var slope = slopes[entry];
            if (slope == 0)
            {
                continue;
            }

            if (lower[j] == upper[j])
            {
                reach.Constant += slope * lower[j];
            }
            else
            {
                reach.Free++;
                reach.LastEntry = entry;
            }

            var (least, most) = slope > 0 ? (slope * lower[j], slope * upper[j]) : (slope * upper[j], slope * lower[j]);
            Add(least, ref reach.Least, ref reach.LeastSize, ref reach.OpenBelow);
            Add(most, ref reach.Most, ref reach.MostSize, ref reach.OpenAbove);
        }

        return reach;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Add(double term, ref double sum, ref double size, ref int open)
        {
            if (double.IsInfinity(term))
            {
                open++;
                return;
            }

            sum += term;
            size += Math.Abs(term);
        }
    }

    /// <summary>The values that an affine row can take. Terms without a bound are counted, and left out of the sums.</summary>
    private struct Reach
    {
        /// <summary>The offset plus the fixed terms.</summary>
        public double Constant;
        public double Least, Most, LeastSize, MostSize;
        public int OpenBelow, OpenAbove, Free, LastEntry;
    }
}
