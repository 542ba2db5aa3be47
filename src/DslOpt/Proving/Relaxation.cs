using DslOpt.Intervals;
using DslOpt.Simplex;

namespace DslOpt.Proving;

/// <summary>The cuts and the basis with which a part's relaxation ended. They hold in every part of it.</summary>
internal sealed record WarmStart(LinearRow[] Cuts, Basis Basis);

/// <summary>A linear program that every design within the ranges satisfies: the sums as they are, and cuts for the other terms.</summary>
internal sealed class Relaxation
{
    /// <summary>A cut that was inactive after so many solves in a row is dropped. Its term can offer it again.</summary>
    private const int LongestIdle = 4;

    /// <summary>Another round of cuts must close this share of what remains to the cutoff.</summary>
    private const double UsefulRound = 0.02;

    /// <summary>The share of the gap that the simplex method may give up.</summary>
    private const double PrecisionShare = 0.003;

    private const long StepsPerSolve = 5_000_000_000;

    private readonly Reformulation model;
    private readonly Ranges ranges;
    private readonly CutoffRule cutoffRule;
    private readonly Func<bool> mustStop;
    private readonly LinearProgram program;
    private readonly ILinearSolver simplex;
    private readonly Cuts cuts;
    private readonly List<SumTerm> sums = [];
    private readonly List<LinearRow> sumRows = [];
    private readonly List<Term> curved = [];
    private readonly bool[] isInProgram;
    private readonly double[] truth;
    private LinearSolution solution;
    private WarmStart? current;
    private bool isCostReal;

    public Relaxation(
        Reformulation model, Ranges ranges, CutoffRule cutoffRule, Func<LinearProgram, ILinearSolver> solverOf, Func<bool> mustStop)
    {
        this.mustStop = mustStop;
        this.model = model;
        this.ranges = ranges;
        this.cutoffRule = cutoffRule;
        program = new(new double[model.Columns.Length], new double[model.Columns.Length], []);
        simplex = solverOf(program);
        Point = new double[model.Columns.Length];
        Pulls = new double[model.Columns.Length];
        Matters = new bool[model.Columns.Length];
        truth = new double[model.Columns.Length];
        cuts = new Cuts(ranges, Point);
        isInProgram = new bool[model.Columns.Length];
        for (var j = 0; j < isInProgram.Length; j++)
        {
            isInProgram[j] = (j < model.Slots || model.Columns[j].Terms.Count > 0)
                && model.Columns[j].Definition is not SumTerm { IsWrittenOut: true };
        }

        foreach (var term in model.Terms)
        {
            if (term is not SumTerm sum)
            {
                curved.AddRange(term is LevelTerm ? [] : [term]);
            }
            else if (!sum.IsWrittenOut || sum.Operands.Length > 1)
            {
                sums.Add(sum);
                sumRows.Add(
                    sum.IsWrittenOut ? sum.Row : new([.. sum.Operands, sum.Result], [.. sum.Row.Weights, -1], [.. sum.Row.Errors, 0]));
            }
        }

        program.Rows.AddRange(sumRows);
    }

    /// <summary>The last solution, within the ranges that it had.</summary>
    public double[] Point { get; }

    /// <summary>How much the bound depends on each column there.</summary>
    public double[] Pulls { get; }

    /// <summary>Whether a column feeds the cost, or a constraint that the solution misses.</summary>
    public bool[] Matters { get; }

    /// <summary>The columns that a switch pins.</summary>
    public List<int> Switched { get; } = [];

    public long Steps => simplex.Steps;

    private double Precision => PrecisionShare * (cutoffRule.HasDesign ? cutoffRule.Gap : 1e-6) + 1e-300;

    public void Start(WarmStart? start)
    {
        if (start is null || !ReferenceEquals(start, current))
        {
            program.Rows.RemoveRange(sums.Count, program.Rows.Count - sums.Count);
            program.Rows.AddRange(start?.Cuts ?? []);
            TakeRanges(withCutoff: false);
            simplex.Restore(start?.Basis);
        }

        current = null;
    }

    public WarmStart Save()
    {
        DropIdleCuts();
        var saved = new LinearRow[program.Rows.Count - sums.Count];
        program.Rows.CopyTo(sums.Count, saved, 0, saved.Length);
        return current = new WarmStart(saved, simplex.Save());
    }

    /// <summary>Adds the cuts that touch a design. At the optimum of a convex model they alone close the gap.</summary>
    public void Touch(double[] design)
    {
        Array.Copy(design, Point, design.Length);
        model.Complete(Point);
        cuts.KeepsTouching = true;
        AddCuts();
        cuts.KeepsTouching = false;
    }

    /// <summary>A bound on the cost within the ranges, after up to so many rounds of cuts. Above the cutoff nothing else is left.</summary>
    public double Solve(int rounds)
    {
        TakeRanges(withCutoff: false);
        simplex.Aim(isCostReal ? model.Cost.Row : null, Precision);
        var best = double.NegativeInfinity;
        for (var (round, stalls) = (0, 0); ; round++)
        {
            var bound = SolveOnce();
            if (IsBeyondCutoff(bound))
            {
                return double.PositiveInfinity;
            }

            var rest = cutoffRule.HasDesign ? cutoffRule.Cutoff - bound : Math.Abs(bound);
            stalls = bound - best > UsefulRound * rest ? 0 : stalls + 1;
            best = Math.Max(best, bound);
            ReadSolution();
            if (round == rounds || stalls > rounds / 8 + 1 || mustStop() || !AddCuts())
            {
                NarrowByReducedCosts(bound);
                return best;
            }
        }
    }

    /// <summary>The bound with one column confined to a range, without new cuts. The solution is not kept.</summary>
    public double Try(int column, Interval side, long mostSteps)
    {
        var whole = ranges.Of[column];
        ranges.Of[column] = side;
        TakeRanges(withCutoff: false);
        ranges.Of[column] = whole;
        simplex.Aim(isCostReal ? model.Cost.Row : null, Precision);
        var bound = SolveOnce(mostSteps);
        return IsBeyondCutoff(bound) ? double.PositiveInfinity : bound;
    }

    /// <summary>Narrows columns to the least and the greatest values that the program allows them below the cutoff.</summary>
    /// <returns>False if it allows nothing.</returns>
    public bool Squeeze(int[] columns, long mostSteps)
    {
        TakeRanges(withCutoff: true);
        var lastStep = Steps + mostSteps;
        var isReached = new bool[2 * columns.Length];
        var aim = new LinearRow([0], [0], [0]);
        for (var i = 0; i < isReached.Length && Steps < lastStep && !ranges.IsEmpty && !mustStop(); i++)
        {
            var (j, sign) = (columns[i % columns.Length], i < columns.Length ? 1 : -1);
            if (isReached[i] || ranges.Width(j) == 0)
            {
                continue;
            }

            aim.Columns[0] = j;
            aim.Weights[0] = sign;
            simplex.Aim(aim, 1e-7 * Math.Min(ranges.Width(j), 1));
            solution = simplex.Solve(double.PositiveInfinity, lastStep - Steps);
            var bound = solution.Bound;
            if (double.IsPositiveInfinity(bound))
            {
                return false;
            }

            ranges.Limit(j, sign > 0 ? bound : double.NegativeInfinity, sign > 0 ? double.PositiveInfinity : -bound);
            NarrowByReducedCosts((sign > 0 ? ranges.Of[j].High : -ranges.Of[j].Low), bound);
            for (var k = 0; k < columns.Length && solution.IsFeasible; k++)
            {
                isReached[k] |= solution.Point[columns[k]] <= program.Lower[columns[k]];
                isReached[k + columns.Length] |= solution.Point[columns[k]] >= program.Upper[columns[k]];
            }
        }

        return !ranges.IsEmpty;
    }

    private bool IsBeyondCutoff(double bound) => bound > cutoffRule.Cutoff || double.IsPositiveInfinity(bound);

    private double SolveOnce(long mostSteps = StepsPerSolve)
    {
        var cost = model.Cost;
        solution = simplex.Solve(isCostReal ? cutoffRule.Cutoff - cost.Constant : double.PositiveInfinity, mostSteps);
        var bound = solution.Bound;
        if (!double.IsFinite(bound))
        {
            return bound;
        }

        var rounding = cost.ConstantError + (Weight.Rounding * (Math.Abs(bound) + Math.Abs(cost.Constant)));
        return isCostReal ? bound + cost.Constant - rounding : double.NegativeInfinity;
    }

    private void NarrowByReducedCosts(double bound)
    {
        if (isCostReal)
        {
            NarrowByReducedCosts(cutoffRule.Cutoff, bound);
        }
    }

    /// <summary>
    /// A column can leave the end that the certificate chose only as far as its slope fits between the bound and the most.
    /// </summary>
    private void NarrowByReducedCosts(double most, double bound)
    {
        var room = most - bound + (Weight.Rounding * (Math.Abs(most) + Math.Abs(bound)));
        for (var j = 0; j < isInProgram.Length && double.IsFinite(room) && room >= 0; j++)
        {
            var (low, high) = (program.Lower[j], program.Upper[j]);
            if (low == high)
            {
                continue;
            }

            if (solution.Certificate.LeastSlope(j) is > 0 and var rise && rise * (high - low) > room)
            {
                ranges.Limit(j, double.NegativeInfinity, low + (room / rise) + (Term.Doubt * (Math.Abs(low) + (room / rise))));
            }
            else if (-solution.Certificate.GreatestSlope(j) is > 0 and var fall && fall * (high - low) > room)
            {
                ranges.Limit(j, high - (room / fall) - (Term.Doubt * (Math.Abs(high) + (room / fall))), double.PositiveInfinity);
            }
        }

        ranges.Steps += 5 * isInProgram.Length;
    }

    private void TakeRanges(bool withCutoff)
    {
        for (var j = 0; j < isInProgram.Length; j++)
        {
            var isUsed = isInProgram[j] && ranges.IsReal(j);
            program.Lower[j] = isUsed ? ranges.Of[j].Low : 0;
            program.Upper[j] = isUsed ? ranges.Of[j].High : 0;
        }

        for (var s = 0; s < sums.Count; s++)
        {
            var sum = sums[s];
            var sides = sum.IsWrittenOut ? ranges.Of[sum.Result] : Interval.Of(0);
            var isFree = !cuts.IsReal(sum.Result) || (!sum.IsWrittenOut && !cuts.AreReal(sum.Operands))
                || (sum == model.Cost && !withCutoff);
            sumRows[s].Lower = isFree ? double.NegativeInfinity : sides.Low - sum.Constant - sum.ConstantError;
            sumRows[s].Upper = isFree ? double.PositiveInfinity : sides.High - sum.Constant + sum.ConstantError;
        }

        isCostReal = cuts.AreReal(model.Cost.Operands);
        ranges.Steps += 6 * isInProgram.Length;
        simplex.Refresh();
    }

    private void ReadSolution()
    {
        for (var j = 0; j < Point.Length; j++)
        {
            var range = ranges.Of[j];
            var value = model.Columns[j].Definition is SumTerm { IsWrittenOut: true } sum ? sum.ValueAt(Point) : solution.Point[j];
            Point[j] = range.IsEmpty ? double.NaN : value > range.High ? range.High : value >= range.Low ? value : range.Low;
            Pulls[j] = solution.Certificate.PullOn(j);
        }

        ranges.Steps += 12 * Point.Length;
        FindWhatMatters();
    }

    private void DropIdleCuts()
    {
        var rows = program.Rows;
        var kept = sums.Count;
        for (var i = kept; i < rows.Count; i++)
        {
            rows[i].Idle = rows[i].Slot >= 0 ? 0 : rows[i].Idle + 1;
            if (rows[i].Idle <= LongestIdle)
            {
                rows[kept++] = rows[i];
            }
        }

        rows.RemoveRange(kept, rows.Count - kept);
    }

    /// <summary>No cut on the terms of a constraint can move a solution whose slots truly meet that constraint.</summary>
    private void FindWhatMatters()
    {
        var slotsTellAll = !model.HasJumps && !model.HasLevels;
        Array.Fill(Matters, !slotsTellAll);
        if (!slotsTellAll)
        {
            return;
        }

        Array.Copy(Point, truth, model.Slots);
        model.Complete(truth);
        Matters[model.Cost.Result] = true;
        foreach (var requirement in model.Requirements)
        {
            var j = requirement.Column;
            Matters[j] |= requirement.Exact is not null || !requirement.Allowed.Contains(truth[j]);
        }

        for (var t = model.Terms.Count - 1; t >= 0; t--)
        {
            var term = model.Terms[t];
            for (var k = 0; k < term.Operands.Length && Matters[term.Result]; k++)
            {
                Matters[term.Operands[k]] = true;
            }
        }

        ranges.Steps += 15 * truth.Length;
    }

    private bool AddCuts()
    {
        foreach (var term in curved)
        {
            if ((Matters[term.Result] || cuts.KeepsTouching) && cuts.IsReal(term.Result))
            {
                term.Relax(cuts);
            }
        }

        foreach (var j in Switched)
        {
            cuts.OfferRange(j);
        }

        DropIdleCuts();
        foreach (var cut in cuts.Found)
        {
            program.Rows.Add(cut);
            simplex.Refresh(cut);
        }

        var hasAny = cuts.Found.Count > 0;
        cuts.Found.Clear();
        return hasAny;
    }
}
