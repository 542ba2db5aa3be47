using DslOpt.Evaluation;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Local;

/// <summary>
/// The method of moving asymptotes, for many bounded variables under few limits, where an analysis leaves only first derivatives. A step
/// costs one analysis, and a reverse sweep for the cost and each limit.
/// </summary>
internal sealed class AsymptoteDescent : GraphDescent
{
    private const int UsualMostSteps = 1000;

    /// <summary>Converged: steps promise less than this share of the cost's change across the box, so many times in a row.</summary>
    private const double Tolerance = 1e-8;
    private const int QuietSteps = 3;

    /// <summary>The method nears its end slowly, so ends whose costs differ by this share of that change are one optimum.</summary>
    private const double SameOptimum = 1e-4;

    /// <summary>How far inside each limit a step aims, as a share of its change across the box.</summary>
    private const double Clearance = 1e-11;

    /// <summary>The merit's penalties stay this far above the multipliers.</summary>
    private const double PenaltyMargin = 2;

    /// <summary>Steps that fail so often in a row have met a kink, or the edge of what can be analysed.</summary>
    private const int MostFailedSteps = 12;

    private readonly Model model;
    private readonly Ledger ledger;
    private readonly RecordedModel recorded;
    private readonly Adjoints adjoints;
    private readonly (int Node, Limit Limit)[] margins;
    private readonly double[][] gradients;
    private readonly double[] alongSlots;

    public AsymptoteDescent(LocalProblem problem)
        : base(problem)
    {
        (model, ledger) = (problem.Search.Model, problem.Search.Ledger);
        recorded = problem.Search.Evaluator.Snapshot.Recorded!;
        (adjoints, alongSlots) = (new Adjoints(recorded.Graph), new double[model.Axes.Length]);
        margins = [.. recorded.Rows.SelectMany(row => row.Limits.Select(limit => (row.Value, limit)))];
        gradients = [.. Enumerable.Range(0, 1 + margins.Length).Select(_ => new double[model.FreeSlots.Length])];
    }

    protected override IEnumerable<Work> Run(Sample start, double firstStep, double costToBeat)
    {
        (End, HasConverged, Steps) = (start, false, 0);
        var method = new MovingAsymptotes(model.FreeSlots.Length, margins.Length);
        var design = new double[model.Axes.Length];
        model.Decode(start.Point, design);
        var here = Measure(design);
        var isDefined = Differentiate(method, design, here);

        // The last evaluation of a budget is kept for the end.
        for (int quiet = 0, failed = 0; isDefined && failed < MostFailedSteps && Steps < (MostSteps ?? UsualMostSteps)
            && ledger.Admit(2) == 2;)
        {
            Interruption.Poll();
            method.Solve();
            quiet = Math.Abs(MeritChange(method, here, method.ChangeOf)) <= Tolerance * method.CostSize ? quiet + 1 : 0;
            HasConverged = quiet >= QuietSteps && IsFeasible(here);
            if (HasConverged || quiet > MostFailedSteps || Known?.IsNear(design) == true)
            {
                break;
            }

            var trial = Moved(design, method.Step);
            var there = Measure(trial);
            double[] changes = [.. there.Zip(here, (after, before) => after - before)];
            method.Learn(changes);
            failed = MeritChange(method, here, function => changes[function]) <= Tolerance * method.CostSize ? 0 : failed + 1;
            if (failed == 0)
            {
                (design, here) = (trial, there);
                isDefined = Differentiate(method, design, here);
            }

            if (failed == 0 && IsWorthReporting(here))
            {
                yield return SampleAt(design);
            }
        }

        yield return new Routine(Finish(method, design));
    }

    private static bool IsFeasible(double[] functions) => functions.Skip(1).All(excess => excess <= 0);

    private IEnumerable<Work> Finish(MovingAsymptotes method, double[] design)
    {
        if (Known?.IsNear(design) == true)
        {
            (End, HasConverged) = (Known.End, true);
            yield break;
        }

        var end = SampleAt(design);
        yield return end;
        End = end;
        HasConverged &= end.IsFeasible;
        if (HasConverged && Problem.HasExactEqualities && end.Looseness <= 1)
        {
            end.IsSettled = true;
            yield return end;
        }

        EndSteepness = SameOptimum * method.CostSize / PlaceResolution;
        EndMultipliers = [.. Enumerable.Range(0, margins.Length).Select(method.MultiplierOf)];
        if (HasConverged && ledger.Best.Point.SequenceEqual(end.Point))
        {
            ledger.Best.Duals = new Duals(end.Point, EndMultipliers, SlopesHeldByBounds(design));
        }

        var mustLand = !end.IsFeasible || (Problem.HasExactEqualities && !end.IsSettled);
        if (MayFallBack && end.IsFinite && (mustLand || (!HasConverged && IsDense(design.Length, margins.Length))))
        {
            yield return new Routine(FallBack(end, LocalProblem.FineStep));
        }
    }

    private double[] SlopesHeldByBounds(double[] design)
    {
        var slopes = new double[design.Length];
        foreach (var (j, slot) in model.FreeSlots.Index().Where(free => model.Axes[free.Item].SideOf(design[free.Item]) != 0))
        {
            slopes[slot] = (gradients[0][j] + EndMultipliers.Select((price, i) => price * gradients[i + 1][j]).Sum()) / RangeOf(slot);
        }

        return slopes;
    }

    private bool IsWorthReporting(double[] functions) =>
        IsFeasible(functions) && (!ledger.Best.Outcome.IsFeasible || Steps % StepsBetweenReports == 0 || ledger.MeetsTarget(functions[0]));

    private Sample SampleAt(double[] design) => new(model.Encode(design)) { Design = design };

    private double RangeOf(int slot) => model.Axes[slot].Max - model.Axes[slot].Min;

    private double[] Moved(double[] design, double[] step)
    {
        double[] moved = [.. design];
        foreach (var (j, slot) in model.FreeSlots.Index())
        {
            var (axis, value) = (model.Axes[slot], design[slot] + (step[j] * RangeOf(slot)));
            var rounding = 4 * Epsilon * RangeOf(slot);
            moved[slot] = value < axis.Min + rounding ? axis.Min : value > axis.Max - rounding ? axis.Max : value;
        }

        return moved;
    }

    private double MeritChange(MovingAsymptotes method, double[] from, Func<int, double> changeOf) => changeOf(0)
        + Enumerable.Range(1, margins.Length).Sum(i =>
            PenaltyMargin * method.MultiplierOf(i - 1) * (Math.Max(0, from[i] + changeOf(i)) - Math.Max(0, from[i])));

    /// <returns>The cost, and by how much each limit is passed. All are NaN where the class would throw.</returns>
    private double[] Measure(double[] design)
    {
        adjoints.MoveTo(design);
        Steps++;
        WorkDone += recorded.Graph.Work;
        ledger.CountGradient();
        ledger.EndBatch();
        var values = adjoints.Values;
        double[] functions =
        [
            model.CostOf(Array.ConvertAll(recorded.Objectives, node => values[node])),
            .. margins.Select(margin => -margin.Limit.Margin(values[margin.Node])),
        ];
        var isDefined = (recorded.Fault < 0 || values[recorded.Fault] == 0) && Array.TrueForAll(functions, double.IsFinite);
        return isDefined ? functions : Array.ConvertAll(functions, _ => double.NaN);
    }

    /// <returns>False if a value or a slope is not finite.</returns>
    private bool Differentiate(MovingAsymptotes method, double[] design, double[] functions)
    {
        double[] aimed = [.. functions];
        for (var i = 0; i < gradients.Length; i++)
        {
            var terms = i == 0 ? recorded.Objectives.Zip(model.Weights) : [(margins[i - 1].Node, -margins[i - 1].Limit.Sign)];
            foreach (var (node, weight) in terms)
            {
                adjoints.Seed(node, weight);
            }

            adjoints.TakeGradient(alongSlots);
            for (var j = 0; j < model.FreeSlots.Length; j++)
            {
                gradients[i][j] = alongSlots[model.FreeSlots[j]] * RangeOf(model.FreeSlots[j]);
            }

            aimed[i] += i == 0 ? 0 : Problem.Clearance(i - 1, Clearance * gradients[i].Sum(Math.Abs));
        }

        DropSlackSidesOfEqualities(aimed);
        method.MoveTo([.. model.FreeSlots.Select(slot => (design[slot] - model.Axes[slot].Min) / RangeOf(slot))], aimed, gradients);
        return double.IsFinite(aimed.Sum() + gradients.Sum(gradient => Dense.MaxAbs(gradient)));
    }

    /// <summary>Convex models of both sides would leave no room to move, so only the side that the cost presses on stays.</summary>
    private void DropSlackSidesOfEqualities(double[] aimed)
    {
        for (var i = 1; i < margins.Length; i++)
        {
            if (Problem.Rows[i - 1] is { Constraint.IsEquality: true, Limit.Sign: > 0 })
            {
                var slack = Dense.Dot(gradients[0], gradients[i]) < 0 ? i + 1 : i;
                aimed[slack] = -1;
                Array.Clear(gradients[slack]);
            }
        }
    }
}
