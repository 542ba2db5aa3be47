namespace DslOpt.Simplex;

/// <summary>The rows that a solve left active and the columns that it left basic, from which another can start.</summary>
internal sealed record Basis(LinearRow[] Rows, int[] Columns);

/// <summary>
/// The bounded dual simplex method. It may be inexact, since nothing is believed but its <see cref="Certificate"/>.
/// Nothing is rescaled: each tolerance is relative to how far its column or row can move.
/// </summary>
internal sealed partial class DualSimplex : ILinearSolver
{
    /// <summary>An open side is closed at this many times the size of the other. The certificate uses the true bounds.</summary>
    private const double FarBound = 1e7;

    /// <summary>The share of a row's size by which it may be missed.</summary>
    private const double Feasibility = 5e-12;

    /// <summary>The share of a range below which a miss is rounding, even at 0.</summary>
    private const double Resolution = 1e-13;

    /// <summary>A column that is fixed, or nearly, is scaled as if it could move by this share of its value.</summary>
    private const double LeastScale = 1e-7;

    /// <summary>The inverse is built afresh after so many updates, before their errors add up.</summary>
    private const int UpdatesPerInverse = 400;

    /// <summary>The share of the pull on an open column by which it is leant on: far more than rounding, and far less than a gap.</summary>
    private const double Lean = 1e-10;

    private const int UpdatesPerLook = 32;

    /// <summary>The inverse then takes 128 MB. A solve that needs more active rows ends with a weaker bound.</summary>
    private const int LargestKernel = 4096;

    private readonly int count;
    private readonly Func<bool> mustStop;
    private readonly Kernel kernel;
    private readonly double[] low, high, scales, costs, reduced, duals;
    private readonly bool[] isAtUpper, isWaived;
    private LinearRow? cost;
    private int updates;
    private long steps;

    /// <param name="program">What it solves.</param>
    /// <param name="mustStop">Asked now and then during a solve, which then ends with the bound that it has.</param>
    public DualSimplex(LinearProgram program, Func<bool> mustStop)
    {
        var columns = program.Lower.Length;
        this.mustStop = mustStop;
        count = columns;
        kernel = new Kernel(columns);
        (Lower, Upper, Rows) = program;
        Point = new double[columns];
        Certificate = new Certificate(Lower, Upper);
        low = new double[columns];
        high = new double[columns];
        scales = new double[columns];
        costs = new double[columns];
        reduced = new double[columns];
        duals = new double[columns + 1];
        isAtUpper = new bool[columns];
        isWaived = new bool[columns];
        remainders = new double[columns];
        candidates = new Candidate[columns + 1];
    }

    public long Steps => steps + kernel.Steps;

    private double[] Lower { get; }

    private double[] Upper { get; }

    private List<LinearRow> Rows { get; }

    private double[] Point { get; }

    private Certificate Certificate { get; }

    public void Refresh(LinearRow? added = null)
    {
        if (added is not null)
        {
            Rescale(added);
            return;
        }

        for (var j = 0; j < count; j++)
        {
            var reach = FarBound * (1 + Math.Min(Math.Min(Math.Abs(Lower[j]), Math.Abs(Upper[j])), FarBound));
            low[j] = Math.Max(Lower[j], Math.Min(Upper[j], 0) - (reach * (double.IsFinite(Lower[j]) ? FarBound : 1)));
            high[j] = Math.Min(Upper[j], Math.Max(Lower[j], 0) + (reach * (double.IsFinite(Upper[j]) ? FarBound : 1)));
            scales[j] = Math.Max(high[j] - low[j], LeastScale * (LeastScale + Math.Abs(low[j])));
        }

        foreach (var row in Rows)
        {
            Rescale(row);
        }

        steps += 8 * count;
    }

    public void Aim(LinearRow? row, double precision)
    {
        cost = row;
        tieBreak = precision / count;
        Array.Clear(costs);
        row?.AddTo(costs, 1);
        for (var j = 0; j < count; j++)
        {
            // Unequal nudges keep a degenerate problem from cycling.
            var nudge = tieBreak * (0.5 + (0.5 * (j * 0.618034 % 1))) / scales[j];
            costs[j] += isAtUpper[j] ? -nudge : nudge;
        }

        PriceOut();
        TakeSides();
    }

    public LinearSolution Solve(double enough, long mostSteps)
    {
        var isFeasible = false;
        Array.Clear(isWaived);
        var lastStep = Steps + mostSteps;
        for (var pivots = 20 + (3 * (count + Rows.Count)); pivots > 0 && Steps < lastStep; pivots--)
        {
            if (kernel.Size == LargestKernel || (updates % UpdatesPerLook == UpdatesPerLook - 1 && mustStop()))
            {
                break;
            }

            if (updates > UpdatesPerInverse + kernel.Size)
            {
                Restore(Save());
                PriceOut();
                TakeSides();
            }

            MeetActiveRows();
            if (cost?.ValueAt(Point) > enough)
            {
                if (Certify() is var early && early > enough)
                {
                    return new(early, Point, IsFeasible: false, Certificate);
                }

                enough = double.PositiveInfinity;
            }

            if (!FindMiss(out var miss))
            {
                isFeasible = true;
                break;
            }

            if (!Pivot(miss) && IsRefuted(miss))
            {
                return new(double.PositiveInfinity, Point, IsFeasible: false, Certificate);
            }
        }

        PriceOut();
        var bound = Certify();
        return new(double.IsNegativeInfinity(bound) && LeanOnOpenColumns() ? Certify() : bound, Point, isFeasible, Certificate);
    }

    public Basis Save()
    {
        var rows = new LinearRow[kernel.Size];
        var columns = new int[kernel.Size];
        Array.Copy(kernel.Rows, rows, rows.Length);
        Array.Copy(kernel.Basic, columns, columns.Length);
        return new Basis(rows, columns);
    }

    /// <summary>Builds the inverse a row at a time, leaving out rows that depend on the others.</summary>
    public void Restore(Basis? basis)
    {
        kernel.Clear();
        updates = 0;
        foreach (var row in basis?.Rows ?? [])
        {
            Interruption.Poll(kernel.Size);
            kernel.Express(row);
            FindRemainders(row, -1);
            var best = -1;
            var largest = SmallestPivot * row.Scale;
            foreach (var j in basis!.Columns)
            {
                if (kernel.SlotOf[j] < 0 && Math.Abs(remainders[j]) * scales[j] > largest)
                {
                    best = j;
                    largest = Math.Abs(remainders[j]) * scales[j];
                }
            }

            if (best >= 0)
            {
                kernel.Grow(row, best, remainders[best]);
            }

            steps += 2 * basis.Columns.Length;
        }
    }

    private void Rescale(LinearRow row)
    {
        var (least, greatest, scale) = (0.0, 0.0, 0.0);
        for (var k = 0; k < row.Columns.Length; k++)
        {
            var j = row.Columns[k];
            var weight = row.Weights[k];
            least += weight * (weight > 0 ? low[j] : high[j]);
            greatest += weight * (weight > 0 ? high[j] : low[j]);
            scale += Math.Abs(weight) * scales[j];
        }

        row.Scale = Math.Max(scale, double.Epsilon);
        row.Low = row.Lower > least - scale ? row.Lower : Math.Min(least, row.Upper) - scale;
        row.High = row.Upper < greatest + scale ? row.Upper : Math.Max(greatest, row.Lower) + scale;
        row.IsWaived = false;
        steps += 10 + (4 * row.Columns.Length);
    }

    /// <summary>Computes the multipliers and the reduced costs afresh. The second pass corrects the first one's rounding.</summary>
    private void PriceOut()
    {
        Array.Copy(costs, reduced, count);
        Array.Clear(duals);
        for (var pass = 0; pass < 2; pass++)
        {
            kernel.Express(reduced);
            for (var slot = 0; slot < kernel.Size; slot++)
            {
                duals[slot] += kernel.Shares[slot];
                kernel.Rows[slot].AddTo(reduced, -kernel.Shares[slot]);
                steps += 4 + kernel.Rows[slot].Columns.Length;
            }
        }
    }

    /// <summary>Puts each nonbasic column and active row on the side that its price asks for.</summary>
    private void TakeSides()
    {
        for (var j = 0; j < count; j++)
        {
            isAtUpper[j] = kernel.SlotOf[j] < 0 && reduced[j] != 0 ? reduced[j] < 0 : isAtUpper[j];
            Point[j] = isAtUpper[j] ? high[j] : low[j];
        }

        for (var slot = 0; slot < kernel.Size; slot++)
        {
            var row = kernel.Rows[slot];
            row.IsAtUpper = duals[slot] == 0 ? row.IsAtUpper : duals[slot] < 0;
        }

        MeetActiveRows();
        steps += 6 * count;
    }

    /// <summary>Moves the basic columns until each active row is at its side. This also undoes earlier rounding.</summary>
    private void MeetActiveRows()
    {
        for (var slot = 0; slot < kernel.Size; slot++)
        {
            var row = kernel.Rows[slot];
            var side = row.IsAtUpper ? row.High : row.Low;
            var shortfall = side - row.ValueAt(Point);
            if (Math.Abs(shortfall) > Resolution * Math.Abs(side) && Math.Abs(shortfall) > Resolution * row.SizeAt(Point))
            {
                kernel.Shift(slot, shortfall, Point);
            }

            steps += 6 + (2 * row.Columns.Length);
        }
    }

    private double Certify()
    {
        Certificate.Begin(cost);
        for (var slot = 0; slot < kernel.Size; slot++)
        {
            Certificate.Add(kernel.Rows[slot], duals[slot]);
            steps += 6 + (3 * kernel.Rows[slot].Columns.Length);
        }

        steps += 6 * count;
        return Certificate.Conclude();
    }

    /// <summary>
    /// A basic column has a slope of 0 but for rounding, which times an open side is no bound. This reprices as if such
    /// columns were a little cheaper on that side, so that their true slopes are certainly away from it.
    /// </summary>
    private bool LeanOnOpenColumns()
    {
        var hasLeaned = false;
        for (var slot = 0; slot < kernel.Size; slot++)
        {
            var j = kernel.Basic[slot];
            if (double.IsFinite(Lower[j]) != double.IsFinite(Upper[j]))
            {
                var lean = (Lean * Certificate.PullOn(j)) + (2 * tieBreak / scales[j]);
                costs[j] += double.IsFinite(Lower[j]) ? -lean : lean;
                hasLeaned = true;
            }
        }

        PriceOut();
        return hasLeaned;
    }
}
