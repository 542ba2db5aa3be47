using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Modelling;
using DslOpt.Reformulating;

namespace DslOpt.Pareto;

/// <summary>
/// Finds designs of a front by solving for one objective with limits on the others, and then for those with the first one kept.
/// A design for which both are proved is on the true front.
/// </summary>
internal sealed class LimitedFront
{
    /// <summary>Of the time and the budget that are left, for one solve.</summary>
    private const double ShareOfSolve = 0.1;

    /// <summary>A solve that is not proved takes its whole effort, so after this many a population does better.</summary>
    private const int MostUnproved = 8;

    /// <summary>Values that are not whole count as one within this share of their range along the front.</summary>
    private const double Resolution = 1e-5;

    private readonly Problem problem;
    private readonly SolveOptions options;
    private readonly CancellationToken cancellation;
    private readonly Stages stages;
    private readonly int size, count;
    private readonly List<Point> points = [];
    private readonly SortedSet<string> solvers = [];
    private int unproved;
    private bool isComplete, hasWholeSteps;

    public LimitedFront(Problem problem, SolveOptions options, int size, CancellationToken cancellation)
    {
        (this.problem, this.size, this.cancellation, count) = (problem, size, cancellation, problem.Model.Objectives.Length);
        var proof = options.Proof == ProofEffort.Full ? ProofEffort.Full : ProofEffort.Brief;
        this.options = options with { Algorithm = new Auto(), Proof = proof, Progress = null, ConstraintHandling = null };
        stages = new(problem, this.options);
    }

    public IEnumerable<double[]> Designs => points.Select(point => point.Design);

    public long Evaluations => stages.Evaluations;

    /// <summary>Each design is on the true front, and there are as many as exist, as were asked for, or as the limits allowed.</summary>
    public bool IsProved { get; private set; }

    public string Note
    {
        get
        {
            var by = solvers.Count > 0 ? $" with {string.Join(" and ", solvers)}" : "";
            var apart = hasWholeSteps ? "" : $" that differ by over {NumberText.Number(Resolution)} of its range";
            return isComplete && points.Count == 1 ? $"Proved{by}: one design is best in every objective, so there is no trade-off."
                : $"Proved{by}: each design is on the true front" + (isComplete ? $", which has no other points{apart}."
                    : points.Count >= size ? $". It may have more than the {size} that PopulationSize allows."
                    : ". It may have more.");
        }
    }

    private bool GoesOn => stages.Stop is null && !cancellation.IsCancellationRequested && unproved < MostUnproved && points.Count < size;

    /// <summary>A population meets smooth limits by itself, but seldom whole ones, or the corner of many linear ones.</summary>
    public static bool Suits(Problem problem, SolveOptions options) =>
        problem.Model is { IsAllFormulas: true, FreeSlots.Length: > 0 } model
        && (Array.Exists(model.Axes, axis => axis.IsDiscrete && !axis.IsFixed)
            || (model.Constraints.Length > 0 && options.MaxEvaluations is null))
        && problem.Snapshot.Recorded is { IsAlgebraic: true };

    public void Find()
    {
        for (var k = 0; k < count && GoesOn; k++)
        {
            if (Solve(k, [], start: null) is not { } end)
            {
                return;
            }

            Add(end);
        }

        if (points.Count > 1 && IsExact())
        {
            (count == 2 ? FillCurve : (Action)FillSurface)();
            var isFull = count == 2 || 2 * points.Count >= size;
            IsProved = isFull && unproved < MostUnproved && points.TrueForAll(point => point.IsOnFront);
        }
        else if (points.Count == 1 && GoesOn)
        {
            IsProved = isComplete = unproved == 0;
        }
    }

    /// <summary>Along a smooth curve each proof would take longer than the population needs for all of it.</summary>
    private bool IsExact()
    {
        try
        {
            return Array.TrueForAll(problem.Model.Axes, axis => axis.IsDiscrete || axis.IsFixed)
                || Translator.Of(problem.Model, problem.Snapshot.Recorded!, points[0].Design).IsLinear;
        }
        catch (NotSupportedException)
        {
            return false;
        }
    }

    private double RangeOf(int objective) => points.Max(point => point.Costs[objective]) - points.Min(point => point.Costs[objective]);

    /// <summary>
    /// Halves the widest gap, so that the designs are spread whenever the run ends. Where a half holds nothing new, the limit goes
    /// just below the gap's upper end once, which finds its next point or closes it.
    /// </summary>
    private void FillCurve()
    {
        var (recorded, width, height) = (problem.Snapshot.Recorded!, RangeOf(0), RangeOf(1));
        hasWholeSteps = new Grain(problem.Model, recorded.Graph).IsWhole(recorded.Objectives[1]);
        var step = hasWholeSteps ? 1 : Resolution * height;
        var gaps = new PriorityQueue<Gap, double>();
        void Open(Gap gap)
        {
            if (gap.Searched < gap.Upper.Costs[1] - step)
            {
                gaps.Enqueue(gap, -gap.Extent(width, height));
            }
        }

        Open(new(points[0], points[1], points[1].Costs[1]));
        while (GoesOn && gaps.TryDequeue(out var gap, out _))
        {
            var top = gap.Upper.Costs[1] - step;
            var seeksNext = (gap.WasVain && !gap.IsOnLine) || top - gap.Searched <= step;
            var limit = seeksNext ? top : (gap.Searched + gap.Upper.Costs[1]) / 2;
            var found = Solve(0, [Limit(1, limit)], gap.Lower);
            if (gap.WasVain && !gap.IsOnLine && !hasWholeSteps && found?.Costs[1] > top - step && found != gap.Lower)
            {
                // Its next point is all but the same one, so it would not add to the spread.
                Open(gap with { IsOnLine = true });
            }
            else if (found is not null && Add(found))
            {
                Open(new(gap.Upper, found, limit));
                Open(new(found, gap.Lower, gap.Searched) { IsOnLine = gap.IsOnLine });
            }
            else
            {
                Open(gap with { Searched = limit, WasVain = true });
            }
        }

        isComplete = gaps.Count == 0 && unproved == 0;
    }

    /// <summary>The limits lie anywhere between those of one design and the worst of all, so that design meets them.</summary>
    private void FillSurface()
    {
        var random = new RandomSource((ulong)options.Seed);
        for (var left = 2 * size; left > 0 && GoesOn; left--)
        {
            var (known, first) = (points[random.Next(points.Count)], random.Next(count));
            KeptGoal[] limits =
            [
                .. Enumerable.Range(0, count).Where(k => k != first)
                    .Select(k => Limit(k, random.NextDouble(known.Costs[k], points.Max(point => point.Costs[k])))),
            ];
            _ = Solve(first, limits, known) is { } found && Add(found);
        }
    }

    private bool Add(Point point)
    {
        bool Covers(Point first, Point second) => first.Costs.Zip(second.Costs).All(costs => costs.First <= costs.Second);
        if (points.Exists(known => Covers(known, point)))
        {
            return false;
        }

        points.RemoveAll(known => Covers(point, known));
        points.Add(point);
        return true;
    }

    private double[] WeightsOf(Func<int, bool> counts) => [.. problem.Model.Objectives.Select((goal, k) => counts(k) ? goal.Sign : 0)];

    private KeptGoal Limit(int objective, double most) =>
        new(problem.Model.Objectives[objective].Label.Name, WeightsOf(k => k == objective), most);

    /// <returns>Null if it found no feasible design. The start, if that is as good in the first objective.</returns>
    private Point? Solve(int first, KeptGoal[] limits, Point? start)
    {
        if (SolveFor(k => k == first, limits, start?.Design) is not { } best)
        {
            return null;
        }

        var kept = PriorityRun.Keep(best, options.Gap);
        if (start?.Costs[first] <= kept.Most)
        {
            return start;
        }

        var final = best.IsProvedOptimal ? SolveFor(k => k != first, [.. limits, kept], best.Facts.Design) ?? best : best;
        var isOnFront = final != best && final.IsProvedOptimal;
        double[] costs = [.. final.Objectives.Zip(problem.Model.Objectives, (own, goal) => goal.Sign * own.Value)];
        return new(final.Facts.Design, costs, isOnFront);
    }

    private Result? SolveFor(Func<int, bool> counts, KeptGoal[] limits, double[]? start)
    {
        if (stages.Stop is not null)
        {
            unproved++;
            return null;
        }

        var goal = new GoalStage(0, limits) { Chosen = [.. Enumerable.Range(0, count).Select(counts)] };
        var stage = new Problem(problem.Snapshot.For(goal), problem.Name);
        var result = stage.SolveForCost(stages.Next(ShareOfSolve, start is null ? [] : [start]), cancellation);
        stages.Add(result, hasSameCost: false);
        unproved += result.IsProvedOptimal ? 0 : 1;
        solvers.UnionWith(result.Run.Proof?.Finding.Solver is { } solver ? [solver] : []);
        return result is { IsFeasible: true, IsUnbounded: false } ? result : null;
    }

    private sealed record Point(double[] Design, double[] Costs, bool IsOnFront);

    /// <summary>Between two neighbours on a front of two objectives.</summary>
    /// <param name="Upper">The one with the greater second cost.</param>
    /// <param name="Lower">The other.</param>
    /// <param name="Searched">No point between them has a second cost up to this.</param>
    private sealed record Gap(Point Upper, Point Lower, double Searched)
    {
        /// <summary>The last solve in it found nothing new.</summary>
        public bool WasVain { get; init; }

        /// <summary>The front runs on from its upper end without a break.</summary>
        public bool IsOnLine { get; init; }

        /// <summary>In shares of the front's ranges. Past the end of a line it is mostly a jump, so there it counts by its area.</summary>
        public double Extent(double width, double height)
        {
            var (across, down) = ((Lower.Costs[0] - Upper.Costs[0]) / width, (Upper.Costs[1] - Searched) / height);
            return IsOnLine ? 2 * Math.Sqrt(across * down) : across + down;
        }
    }
}
