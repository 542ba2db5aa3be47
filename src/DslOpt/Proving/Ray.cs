using DslOpt.Graphs;
using DslOpt.Modelling;
using DslOpt.Simplex;
using DslOpt.Structure;

namespace DslOpt.Proving;

/// <summary>
/// A direction along open sides in which the cost falls and no row comes nearer to failing. It changes no argument of any curve or test,
/// so it leads from every feasible design to ever better ones.
/// </summary>
internal sealed class Ray
{
    /// <summary>The effort of the search, in steps of about a nanosecond: for any model, and for each of its operations.</summary>
    private const long LeastSteps = 20_000_000, StepsPerNode = 300;

    /// <summary>What taking one sum apart costs.</summary>
    private const int StepsPerSum = 30;

    // Shares of a row's terms: a rate below the first is rounding, and the cost must fall by more than the second.
    private const double Rounding = 1e-13;
    private const double LeastGain = 1e-9;

    /// <summary>Dropping the variables that need not move takes a pass over the rows for each.</summary>
    private const int MostPruned = 200;

    /// <summary>A vertex of small whole coefficients is whole when it is multiplied by a number up to this.</summary>
    private const int LargestDenominator = 1000;

    private readonly List<LinearRow> rows;
    private readonly LinearRow cost;

    private Ray(List<LinearRow> rows, LinearRow cost, double[] steps) => (this.rows, this.cost, Steps) = (rows, cost, steps);

    /// <summary>One for each slot.</summary>
    public double[] Steps { get; private set; }

    /// <summary>No row depends on rounding to hold along it.</summary>
    public bool IsExact => rows.TrueForAll(row => Allows(row, RateOf(row, out var size, out var isExact), isExact ? 0 : -Rounding * size));

    /// <summary>A ray that holds for every design.</summary>
    /// <returns>Null if there is none, or none was found with a modest effort.</returns>
    public static Ray? Find(Model model, RecordedModel recorded) => Find(model, recorded, gradient: null);

    /// <summary>
    /// A ray from one design, whose bounded variables keep their values, so that tests on them and products with them go.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="recorded">Its graph.</param>
    /// <param name="design">The design.</param>
    /// <param name="followsSlope">The cost need not be linear, and is known to fall only at first.</param>
    public static Ray? From(Model model, RecordedModel recorded, double[] design, bool followsSlope)
    {
        var builder = new GraphBuilder(design.Length);
        var fixedAt = RecordedCopy.Of(recorded, builder, slot => model.Axes[slot].IsOpen ? slot : builder.Constant(design[slot]));
        double[]? gradient = null;
        if (followsSlope)
        {
            var adjoints = new Adjoints(fixedAt.Graph);
            adjoints.MoveTo(design);
            foreach (var (node, weight) in fixedAt.Objectives.Zip(model.Weights))
            {
                adjoints.Seed(node, weight);
            }

            adjoints.TakeGradient(gradient = new double[design.Length]);
        }

        return Find(model, fixedAt, gradient);
    }

    private static Ray? Find(Model model, RecordedModel recorded, double[]? gradient)
    {
        var (graph, sums) = (recorded.Graph, new AdditiveTerms(recorded.Graph));
        var low = Array.ConvertAll(model.Axes, axis => axis.IsOpenTowards(-1) ? -1.0 : 0);
        var high = Array.ConvertAll(model.Axes, axis => axis.IsOpenTowards(1) ? 1.0 : 0);
        List<int> curved = [recorded.Fault];
        var terms = gradient?.Select((slope, slot) => new AdditiveTerm(slot, slope))
            ?? recorded.Objectives.Zip(model.Weights).Where(goal => goal.Second != 0)
                .SelectMany(goal => sums.Of(goal.First, goal.Second).Terms);
        var cost = RowOf(terms, low, curved);
        if (!MayFall(cost, low, high))
        {
            return null;
        }

        var (rows, steps) = (new List<LinearRow>(), LeastSteps + (StepsPerNode * graph.Nodes.Length));
        foreach (var recordedRow in recorded.Rows.TakeWhile(_ => StepsPerSum * sums.Steps < steps))
        {
            Interruption.Poll(rows.Count);
            var (node, lower, upper) = ProgramBuilder.RowOf(graph, recordedRow);
            var row = RowOf(sums.Of(node).Terms, low, curved);
            (row.Lower, row.Upper) = (double.IsFinite(lower) ? 0 : lower, double.IsFinite(upper) ? 0 : upper);
            rows.Add(row);
        }

        if (rows.Count < recorded.Rows.Length)
        {
            return null;
        }

        var seen = new HashSet<int>();
        while (curved.Count > 0 && StepsPerSum * (sums.Steps + seen.Count) < steps)
        {
            Interruption.Poll(seen.Count);
            var node = curved[^1];
            curved.RemoveAt(curved.Count - 1);
            var arguments = node < 0 ? [] : node < graph.Inputs ? [node] : graph.OperandsOf(node);
            foreach (var argument in arguments.Where(argument => argument >= 0 && seen.Add(argument)))
            {
                Hold(RowOf(sums.Of(argument).Terms, low, curved), rows, low, high);
            }
        }

        // What the effort did not reach keeps all of its variables.
        foreach (var slot in new Splicer(graph).Cone([.. curved]).TakeWhile(node => node < graph.Inputs))
        {
            low[slot] = high[slot] = 0;
        }

        rows.ForEach(row => FixBlocked(row, low, high));
        return MayFall(cost, low, high) ? Solve(rows, cost, low, high, steps) : null;
    }

    /// <summary>Keeps a sum of slots at its value.</summary>
    private static void Hold(LinearRow sum, List<LinearRow> rows, double[] low, double[] high)
    {
        (sum.Lower, sum.Upper) = (0, 0);
        if (sum.Columns is [var slot])
        {
            low[slot] = high[slot] = 0;
        }
        else if (sum.Columns.Length > 0)
        {
            rows.Add(sum);
        }
    }

    /// <summary>The multiples of slots. The other terms are added to <paramref name="curved"/>.</summary>
    private static LinearRow RowOf(IEnumerable<AdditiveTerm> terms, double[] slots, List<int> curved)
    {
        var weights = new Dictionary<int, double>();
        foreach (var (node, weight) in terms)
        {
            if (node < slots.Length && double.IsFinite(weight))
            {
                weights[node] = weights.GetValueOrDefault(node) + weight;
            }
            else
            {
                curved.Add(node);
            }
        }

        return new([.. weights.Keys], [.. weights.Values], new double[weights.Count]);
    }

    private static bool MayFall(LinearRow row, double[] low, double[] high, int sign = 1) =>
        row.Columns.Zip(row.Weights).Any(term => sign * term.Second * (sign * term.Second > 0 ? low : high)[term.First] < 0);

    /// <summary>A row that no variable can move away from its limit lets none of them move at all.</summary>
    private static void FixBlocked(LinearRow row, double[] low, double[] high)
    {
        var isBlocked = (row.Upper == 0 && !MayFall(row, low, high)) || (row.Lower == 0 && !MayFall(row, low, high, sign: -1));
        foreach (var (slot, _) in row.Columns.Zip(row.Weights).Where(term => isBlocked && term.Second != 0))
        {
            low[slot] = high[slot] = 0;
        }
    }

    private static Ray? Solve(List<LinearRow> rows, LinearRow cost, double[] low, double[] high, long steps)
    {
        rows.RemoveAll(row => Array.TrueForAll(row.Columns, slot => low[slot] == high[slot]));
        var simplex = new DualSimplex(new(low, high, rows), () => Interruption.IsDue);
        simplex.Refresh();
        simplex.Restore(null);
        simplex.Aim(cost, Rounding * Dense.MaxAbs(cost.Weights));
        var point = simplex.Solve(double.PositiveInfinity, steps).Point;
        var ray = new Ray(rows, cost, [.. point.Select((step, slot) => Math.Clamp(step, low[slot], high[slot]))]);
        _ = ray.TryInstead(Array.ConvertAll(ray.Steps, step => Math.Abs(step) < Rounding ? 0 : step));
        if (!ray.Holds())
        {
            return null;
        }

        ray.Prune();
        ray.MakeWhole();
        return ray;
    }

    private static bool Allows(LinearRow row, double rate, double slack) => rate >= row.Lower - slack && rate <= row.Upper + slack;

    private bool Holds() => RateOf(cost, out var gross, out _) < -LeastGain * gross
        && rows.TrueForAll(row => Allows(row, RateOf(row, out var size, out _), Rounding * size));

    private bool TryInstead(double[] steps)
    {
        (var before, Steps) = (Steps, steps);
        Steps = Holds() ? steps : before;
        return Steps == steps;
    }

    private void Prune()
    {
        var priced = cost.Columns.Where((_, k) => cost.Weights[k] != 0).ToHashSet();
        foreach (var slot in Enumerable.Range(0, Steps.Length).Where(slot => Steps[slot] != 0 && !priced.Contains(slot)).Take(MostPruned))
        {
            Interruption.Poll();
            TryInstead([.. Steps[..slot], 0, .. Steps[(slot + 1)..]]);
        }
    }

    private void MakeWhole()
    {
        var factor = Enumerable.Range(1, LargestDenominator).FirstOrDefault(
            times => Array.TrueForAll(Steps, step => Math.Abs((times * step) - Math.Round(times * step)) < LeastGain), 0);
        TryInstead(Array.ConvertAll(Steps, step => Math.Round(factor * step)));
    }

    /// <summary>Also the size of its terms, and whether no operation was rounded.</summary>
    private double RateOf(LinearRow row, out double size, out bool isExact)
    {
        var rate = 0.0;
        (size, isExact) = (0, true);
        foreach (var (slot, weight) in row.Columns.Zip(row.Weights))
        {
            var term = weight * Steps[slot];
            var sum = rate + term;
            isExact &= Math.FusedMultiplyAdd(weight, Steps[slot], -term) == 0 && sum - rate == term && sum - term == rate;
            (rate, size) = (sum, size + Math.Abs(term));
        }

        return rate;
    }
}
