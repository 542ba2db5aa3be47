namespace DslOpt.Surrogates;

/// <summary>
/// A descent on models: fit them around the centre, evaluate their best design within a radius, and move or resize by how well they
/// foretold it. Every evaluation stays in the models, so a step that fails still improves the next.
/// </summary>
internal sealed class TrustRegion(Sampler sampler)
{
    private const double LargestRadius = 0.5;

    /// <summary>Older observations are dropped past this many, which keeps each step's time and the memory bounded.</summary>
    private const int MostKept = 2000;

    // A step is good if it gains this share of what the model promised, and poor below the second.
    private const double GoodShare = 0.6;
    private const double PoorShare = 0.1;

    // Below these radii, roughness or rounding is all that the model could learn.
    private const double LeastRoughRadius = 2e-3;
    private const double LeastExactRadius = 1e-5;

    /// <summary>A model's miss falls with this power of the step: between a plane's 2 and the 1 of wrong slopes.</summary>
    private const double OrderOfMiss = 1.5;

    // The share of the expected miss by which a step aims inside a limit. The last few steps have no later one to repair them.
    private const double UsualCaution = 0.5;
    private const double FinalCaution = 2;
    private const int FinalSteps = 4;

    /// <summary>A price above the multiplier makes the merit's minimum feasible.</summary>
    private const double PriceMarkup = 1.5;

    /// <summary>One poor step may be chance, so only every second one in a row questions the model's points.</summary>
    private const int Patience = 2;

    /// <summary>After a first poor step, the next is at most this share of it.</summary>
    private const double FirstRetreat = 0.8;

    /// <summary>A centre that just misses a limit is landed if its cost beats the best feasible one by this share.</summary>
    private const double LeastLandingGain = 1e-3;

    /// <summary>A projection aims inside a limit by this share of the miss, which covers the error of the model's slopes.</summary>
    private const double LandingOvershoot = 0.2;

    /// <summary>A hasty descent begins among the clusters of earlier ones, and fits points that are this many radii apart.</summary>
    private const double HastySpacing = 0.03;

    /// <summary>The further designs of a batch are the model's best within these multiples of the radius.</summary>
    private static readonly double[] OtherRadii = [0.4, 2.5, 0.15];

    private readonly UnitBox box = sampler.Box;
    private ExactOutputs? exact;
    private double[] prices = [];

    /// <summary>By how much the model missed each output at the last step, and how long that step was.</summary>
    private double[] misses = [];
    private double lastStep;
    private double radius;
    private int poorSteps;
    private EarlyStop? earlyStop;

    /// <summary>By how much the model missed the merit at the last step.</summary>
    private double surprise;

    // Each discrete move that fails keeps the discrete variables as they are for one step longer than the last did.
    private int failedMoves, heldSteps;

    /// <summary>All that is known, failures included.</summary>
    public List<Observation> Seen { get; } = [];

    public Observation Centre { get; private set; } = null!;

    /// <summary>The noise keys with which every design is evaluated, or null.</summary>
    public ulong[]? Keys { get; init; }

    public bool IsRough { get; set; }

    public int BatchSize { get; init; } = 1;

    /// <summary>The count of evaluations at which it stops.</summary>
    public long Limit { get; set; } = long.MaxValue;

    public bool IsRunning => sampler.Search.IsRunning && DesignsLeft > 0;

    public long DesignsLeft => (Math.Min(Limit, sampler.Search.Ledger.Usable) - sampler.Search.Evaluations) / (Keys?.Length ?? 1);

    private double LeastRadius => IsRough || earlyStop is not null ? LeastRoughRadius : LeastExactRadius;

    public List<Observation> Observe(IEnumerable<double[]> designs)
    {
        var observed = sampler.Observe([.. designs.Take((int)Math.Min(DesignsLeft, int.MaxValue))], Keys);
        Seen.AddRange(observed);
        Seen.RemoveRange(0, Math.Max(0, Seen.Count - MostKept));
        return observed;
    }

    /// <summary>Descends from an observation until the radius has collapsed or the evaluations end.</summary>
    /// <param name="start">The observation.</param>
    /// <param name="firstRadius">As a share of the ranges.</param>
    /// <param name="earlyStop">Ends it sooner, or null.</param>
    public void Descend(Observation start, double firstRadius, EarlyStop? earlyStop = null)
    {
        this.earlyStop = earlyStop;
        Centre = start;
        radius = lastStep = firstRadius;
        poorSteps = failedMoves = heldSteps = 0;
        surprise = double.PositiveInfinity;
        prices = new double[start.Values.Length];
        misses = new double[start.Values.Length];
        while (IsRunning && radius > LeastRadius)
        {
            Step();
            if (earlyStop?.GivesUpAt(Centre) == true)
            {
                return;
            }

            if (radius <= LeastRadius || DesignsLeft == FeasibilitySteps.MostSteps)
            {
                Land();
            }
        }
    }

    /// <summary>
    /// A model to place the last design with. A descent ends in a cluster, and a fit that is judged there may be far off beside it, so
    /// only observations that are further apart than roughness count.
    /// </summary>
    public LocalModel WideModelAt(Observation centre) => ThinnedModelAt(centre, LeastRoughRadius);

    /// <summary>A model of observations that are further apart than a spacing, as a share of the ranges.</summary>
    public LocalModel ThinnedModelAt(Observation centre, double spacing)
    {
        List<Observation> apart = [centre];
        foreach (var other in Seen.Where(other => !other.HasFailed).OrderBy(other => UnitBox.Distance(other.Unit, centre.Unit)))
        {
            if (apart.TrueForAll(kept => UnitBox.Distance(kept.Unit, other.Unit) > spacing))
            {
                apart.Add(other);
            }
        }

        return ModelOf(apart, centre);
    }

    /// <summary>The range of each constraint, narrowed by a buffer as far as it has room.</summary>
    public (double Lower, double Upper)[] Aims(Func<int, double> bufferOf) =>
        [.. sampler.Outputs.Select((output, k) => output.Aim(bufferOf(k + 1)))];

    /// <summary>The cost with each violation at its price.</summary>
    public double Merit(double[] values) =>
        values[0] + sampler.Outputs
            .Select((output, k) => output.ViolationOf(values[k + 1]) is > 0 and var excess ? prices[k + 1] * excess : 0).Sum();

    private LocalModel ModelOf(IEnumerable<Observation> observations, Observation centre)
    {
        var search = sampler.Search;
        exact ??= search.Model.IsRecorded
            ? new ExactOutputs(search.Model, search.Evaluator.Snapshot.Recorded!, box, sampler.Outputs)
            : null;
        return new LocalModel(box, observations, centre.Unit, IsRough ? ValueKind.Rough : ValueKind.Exact, exact);
    }

    /// <summary>Worth its evaluations only if the centre would then be the run's best. Under noise, estimates place the design.</summary>
    private void Land()
    {
        var best = sampler.Search.Ledger.Best.Outcome;
        var isRival = !best.IsFeasible || Centre.Values[0] < best.Cost - (LeastLandingGain * Math.Abs(best.Cost));
        if (Keys is not null || !isRival || sampler.IsFeasible(Centre) || ModelAtCentre() is not { IsSound: true } model)
        {
            return;
        }

        double Buffer(int output) =>
            (LandingOvershoot * sampler.Outputs[output - 1].ViolationOf(Centre.Values[output])) + Rounding(model, output);
        var landed = new FeasibilitySteps(sampler, model, Aims(Buffer)).From(Centre, DesignsLeft);
        Centre = earlyStop is not null && sampler.IsFeasible(landed) ? landed : Centre;
    }

    private LocalModel ModelAtCentre() => earlyStop is not null && radius > 0
        ? ThinnedModelAt(Centre, HastySpacing * radius)
        : ModelOf(Seen.Where(other => !other.HasFailed).Append(Centre).Distinct(), Centre);

    private void Step()
    {
        var model = ModelAtCentre();
        if (!model.IsSound)
        {
            radius = 0;
            return;
        }

        var proposer = new Proposer(box, model, Centre.Unit, Seen) { KeepsDiscretes = heldSteps > 0 };
        var proposal = ProposeInside(proposer, model, radius);
        UpdatePrices(proposal.Prices);
        var expected = model.Predict(proposal.Point);
        var promise = Merit(model.Predict(Centre.Unit)) - Merit(expected);
        var isInside = UnitBox.Distance(proposal.Point, Centre.Unit) < radius / 2;
        if (isInside && earlyStop?.IsDone(expected[0], promise, surprise, proposal.Violation == 0) == true)
        {
            radius = 0;
        }
        else if (!proposer.IsNew(proposal.Point, radius))
        {
            CoverOrShrink(proposer, factor: 0.1);
        }
        else if (Observe(FillBatch(proposal.Point, proposer, model)) is [_, ..] batch)
        {
            Judge(batch, expected, promise, proposer);
        }
    }

    /// <summary>Moves and resizes by how the first design of a batch turned out.</summary>
    private void Judge(List<Observation> batch, double[] expected, double promise, Proposer proposer)
    {
        var first = batch[0];
        var step = UnitBox.Distance(first.Unit, Centre.Unit);
        var gain = first.HasFailed ? double.NegativeInfinity : Merit(Centre.Values) - Merit(first.Values);
        if (!first.HasFailed)
        {
            misses = [.. expected.Zip(first.Values, (foretold, found) => Math.Abs(foretold - found))];
            lastStep = step;
            surprise = misses[0] + Dense.Dot(prices, misses);
        }

        var isMixedMove = box.Discretes.Length < box.Dimension && !box.HaveSameDiscretes(first.Unit, Centre.Unit);
        MoveToBestOf(batch);
        heldSteps--;
        if (earlyStop is not null && isMixedMove && gain <= 0)
        {
            // A discrete step is as long at any radius, so its failure says nothing of the radius.
            heldSteps = ++failedMoves;
            return;
        }

        Resize(step, promise > 0 ? gain / promise : gain > 0 ? 1 : 0, proposer);
    }

    /// <summary>
    /// Aims inside each limit by what the model is expected to miss it by, so that designs are feasible well before the end.
    /// </summary>
    private Proposal ProposeInside(Proposer proposer, LocalModel model, double reach)
    {
        var bare = proposer.Propose(reach, Aims(_ => 0));
        if (sampler.Outputs.Length == 0 || bare.Violation > 0)
        {
            return bare;
        }

        var shrinkage = Math.Pow(Math.Min(1, UnitBox.Distance(bare.Point, Centre.Unit) / lastStep), OrderOfMiss);
        var caution = DesignsLeft <= FinalSteps * BatchSize ? FinalCaution : UsualCaution;
        double Buffer(int output) => (model.IsExact(output) ? 0 : caution * shrinkage * misses[output]) + Rounding(model, output);

        var inside = proposer.Propose(reach, Aims(Buffer), bare.Point);
        return inside.Violation > 0 ? bare : inside with { Prices = bare.Prices };
    }

    /// <summary>What the subproblem's own tolerance may cost an output.</summary>
    private static double Rounding(LocalModel model, int output) =>
        1e-7 * model.Near.Take(model.Near[0].Unit.Length + 2).Max(other => Math.Abs(other.Values[output] - model.Near[0].Values[output]));

    /// <summary>Above the multipliers, and falling slowly, after Powell.</summary>
    private void UpdatePrices(double[] multipliers)
    {
        for (var k = 1; k < prices.Length; k++)
        {
            var needed = double.IsFinite(multipliers[k]) ? PriceMarkup * multipliers[k] : prices[k];
            prices[k] = Math.Max(needed, Math.Sqrt(needed * prices[k]));
        }
    }

    private List<double[]> FillBatch(double[] first, Proposer proposer, LocalModel model)
    {
        List<double[]> batch = [first];
        if (BatchSize == 1)
        {
            return batch;
        }

        var step = Math.Max(UnitBox.Distance(first, Centre.Unit), LeastRadius);
        var others = OtherRadii.Take(BatchSize / 2)
            .Select(share => ProposeInside(proposer, model, Math.Min(LargestRadius, share * step)).Point);

        // The next centre is likely the first design, so the rest of the batch prepares the slopes there.
        var gaps = Coverage.Gaps(box, first, step / 4, Seen.Select(other => other.Unit));
        var around = Coverage.Spread(box, first, step / 2, BatchSize, sampler.Search.Random);
        foreach (var point in others.Concat(gaps).Concat(around).TakeWhile(_ => batch.Count < BatchSize))
        {
            if (proposer.IsNew(point, radius) && batch.TrueForAll(other => UnitBox.Distance(other, point) > step / 20))
            {
                batch.Add(point);
            }
        }

        return batch;
    }

    private void MoveToBestOf(List<Observation> batch) =>
        Centre = batch.Where(other => !other.HasFailed).Prepend(Centre).MinBy(other => Merit(other.Values))!;

    private void Resize(double step, double share, Proposer proposer)
    {
        step = Math.Min(step, radius);
        poorSteps = share < PoorShare ? poorSteps + 1 : 0;
        if (share >= PoorShare)
        {
            radius = Math.Min(LargestRadius, Math.Max(radius / 2, (share > GoodShare ? 2 : 1) * step));
        }
        else if (poorSteps % Patience == 0)
        {
            radius = Math.Max(step, radius / 4);
            CoverOrShrink(proposer, factor: 0.5);
        }
        else
        {
            radius = Math.Max(FirstRetreat * step, radius / 2);
        }
    }

    /// <summary>A model that lacks a direction is wrong at any radius, so the radius shrinks only once all are covered.</summary>
    private void CoverOrShrink(Proposer proposer, double factor)
    {
        var gaps = Coverage.Gaps(box, Centre.Unit, radius, Seen.Select(other => other.Unit)).Where(point => proposer.IsNew(point, radius))
            .Take(BatchSize).ToList();
        MoveToBestOf(Observe(gaps));
        radius *= gaps.Count == 0 ? factor : 1;
    }
}
