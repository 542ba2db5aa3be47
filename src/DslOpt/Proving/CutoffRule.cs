using DslOpt.Algorithms;

namespace DslOpt.Proving;

/// <summary>What a design must achieve to matter: every requirement, and a cost below the best by more than the gap.</summary>
internal sealed class CutoffRule
{
    /// <summary>The cutoff uses this share of the gap, so that rounding cannot leave a closed gap just too wide.</summary>
    private const double UsedShare = 0.98;

    /// <summary>Once a design is feasible, an exact equality is held to this share of its tolerance.</summary>
    private const double ExactShare = 1e-4;

    /// <summary>The share of a step of the cost that its rounding may amount to.</summary>
    private const double StepDoubt = 1e-6;

    private const int MostDecimals = 4;

    private readonly Reformulation model;
    private readonly IDesigns designs;
    private readonly double gap;
    private readonly double costScale;
    private readonly double[] point;
    private GapRule? rule;
    private double costDoubt;
    private bool isCostExact;
    private double known = double.PositiveInfinity;

    /// <param name="model">The model.</param>
    /// <param name="designs">The run.</param>
    /// <param name="gap">The relative gap that counts as proved.</param>
    /// <param name="costScale">How much costs usually differ.</param>
    public CutoffRule(Reformulation model, IDesigns designs, double gap, double costScale)
    {
        this.model = model;
        this.designs = designs;
        this.gap = gap;
        this.costScale = costScale;
        point = new double[model.Columns.Length];
        CostStep = FindCostStep();
    }

    /// <summary>Only a cost up to this is of interest. It never rises.</summary>
    public double Cutoff { get; private set; } = double.PositiveInfinity;

    /// <summary>The share of its tolerance that an exact equality may use. It never rises.</summary>
    public double ToleranceShare { get; private set; } = 1;

    /// <summary>All costs differ by multiples of this, or it is 0.</summary>
    public double CostStep { get; }

    /// <summary>What the gap was measured on when the cutoff last fell.</summary>
    public GapScale Scale { get; private set; }

    public bool HasDesign => double.IsFinite(Cutoff);

    /// <summary>How far a bound may be below the best cost and still prove it.</summary>
    public double Gap => Scale.Times(gap);

    /// <summary>The size of the best cost without its constant, by which to judge how far a bound is from it.</summary>
    public double ChangeableCost => Math.Min(Math.Abs(known), Math.Abs(known - (rule?.Constant ?? 0)));

    /// <summary>Takes note of a better design.</summary>
    public void Update()
    {
        var best = designs.BestCost;
        if (best < known)
        {
            known = best;
            rule ??= new GapRule(model.Model, model.Recorded, model.Initial, gap, costScale) { ConstantError = model.Cost.ConstantError };
            var scale = rule.At(designs.BestDesign, best);
            var stride = costDoubt <= scale.Times(gap) || isCostExact ? (1 - (4 * StepDoubt)) * CostStep : 0;
            var cutoff = best - Math.Max(UsedShare * scale.Times(gap), stride);
            if (cutoff < Cutoff)
            {
                (Cutoff, Scale) = (cutoff, scale);
            }

            ToleranceShare = Math.Min(ToleranceShare, Math.Max(ExactShare, 2 * ShareUsedBy(designs.BestDesign)));
        }
    }

    /// <summary>Less than a step below the best there is no other cost, but for rounding.</summary>
    public double Raised(double bound) =>
        CostStep > 0 && bound > known - ((1 - (3 * StepDoubt)) * CostStep)
            ? Math.Max(bound, isCostExact ? known : known - costDoubt)
            : bound;

    public void Apply(Ranges ranges)
    {
        ranges.Limit(model.Cost.Result, double.NegativeInfinity, Cutoff);
        foreach (var (column, allowed, exact, _) in model.Requirements)
        {
            ranges.Limit(column, allowed.Low, allowed.High);
            if (exact is { } limit && ToleranceShare < 1)
            {
                var band = (ToleranceShare * limit.Tolerance) + (Weight.Rounding * Math.Abs(limit.Value));
                ranges.Limit(column, limit.Value - band, limit.Value + band);
            }
        }

        ranges.Steps += 6 * model.Requirements.Count;
    }

    private double ShareUsedBy(double[] design)
    {
        var share = 0.0;
        Array.Copy(design, point, design.Length);
        model.Complete(point);
        foreach (var requirement in model.Requirements)
        {
            if (requirement.Exact is { } limit)
            {
                var used = Math.Abs(point[requirement.Column] - limit.Value) / limit.Tolerance;
                share = used <= 1 ? Math.Max(share, used) : 1;
            }
        }

        return share;
    }

    /// <summary>If the cost adds whole columns with weights of a few decimals, their greatest common divisor.</summary>
    private double FindCostStep()
    {
        var row = model.Cost.Row;
        for (var (decimals, unit) = (0, 1.0); decimals <= MostDecimals && row.Columns.Length > 0; decimals++, unit /= 10)
        {
            var divisor = 0.0;
            var doubt = model.Cost.ConstantError;
            for (var k = 0; k < row.Columns.Length; k++)
            {
                var units = Math.Round(row.Weights[k] / unit);
                var size = model.Columns[row.Columns[k]].IsWhole ? model.Initial[row.Columns[k]].Abs().High : double.PositiveInfinity;
                doubt += (row.Errors[k] + Math.Abs(row.Weights[k] - (units * unit)) + double.Epsilon) * size;
                for (var rest = Math.Abs(units); rest > 0;)
                {
                    (divisor, rest) = (rest, divisor % rest);
                }
            }

            if (doubt < StepDoubt * divisor * unit)
            {
                costDoubt = 2 * doubt;
                isCostExact = model.Columns[model.Cost.Result].IsWhole && decimals == 0;
                return divisor * unit;
            }
        }

        return 0;
    }
}
