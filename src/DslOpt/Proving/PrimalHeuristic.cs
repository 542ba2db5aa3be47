namespace DslOpt.Proving;

/// <summary>Turns solutions of the relaxation into designs: rounded as they are, or through a local solver.</summary>
internal sealed class PrimalHeuristic(Reformulation model, NodeProcessor processor, CutoffRule cutoffRule, IDesigns designs)
{
    /// <summary>Descents get this share of the work at most, and less while they find nothing.</summary>
    private const double MostShare = 0.5;

    // Among choices they are the search. Otherwise restarts follow, which find the same optima.
    private readonly double leastShare = model.HasChoices ? 0.05 : 0.005;
    private readonly double discouragement = model.HasChoices ? 0.85 : 0.6;

    /// <summary>A relaxed value this near to one with so many decimals is taken to be that.</summary>
    private const double Blur = 1e-9;
    private const int Decimals = 5;

    /// <summary>A relaxed value this near to an allowed one, as a share of their spacing, is that value.</summary>
    private const double Whole = 1e-6;

    private const double StepsPerEvaluation = 1500, StepsPerNode = 8;

    private readonly double[] point = new double[model.Columns.Length];
    private readonly double[] design = new double[model.Slots];
    private double share = MostShare;
    private long visits;

    public long Steps { get; private set; }

    /// <param name="isIntegral">The relaxation gave every discrete slot an allowed value.</param>
    public void Visit(bool isIntegral)
    {
        Round();
        TryDesign();

        // Rounding all one way meets the limits of a packing or a covering, which a dive among thousands of choices takes long to do.
        if (!isIntegral && !model.HasLevels && long.IsPow2(++visits))
        {
            foreach (var upFrom in (ReadOnlySpan<double>)[1 - Whole, Whole])
            {
                Round(upFrom);
                TryDesign();
            }
        }

        // A rounded solution is seldom feasible, so it must not use up what the integral ones need.
        var allowed = (isIntegral ? (model.HasChoices ? 2 : 1) : 0.2) * share * processor.Steps;
        if (model.HasReals && Steps <= allowed)
        {
            Round();
            Descend(design);
        }
    }

    private void Descend(double[] from)
    {
        var before = cutoffRule.Cutoff;
        Steps += (long)(designs.Descend(from) * (StepsPerEvaluation + (StepsPerNode * model.Graph.Nodes.Length)));
        cutoffRule.Update();
        var hasPaid = cutoffRule.Cutoff < before - (cutoffRule.HasDesign ? cutoffRule.Gap : 0);
        share = hasPaid || !cutoffRule.HasDesign ? MostShare : Math.Max(leastShare, discouragement * share);
    }

    /// <summary>Where limits pin a value from both sides only the exact one is feasible, and that is usually a short decimal.</summary>
    private static double Tidied(double value) =>
        Math.Round(value, Decimals) is var tidy && Math.Abs(tidy - value) <= Blur * Math.Max(1, Math.Abs(value)) ? tidy + 0.0 : value;

    private void TryDesign()
    {
        Array.Copy(design, point, design.Length);
        model.Complete(point);
        processor.Ranges.Steps += 15 * point.Length;
        if (!(point[model.Cost.Result] <= cutoffRule.Cutoff) || !MeetsRequirements())
        {
            return;
        }

        var before = cutoffRule.Cutoff;
        designs.Evaluate(design);
        cutoffRule.Update();
        if (model.HasReals && (cutoffRule.Cutoff < before || Steps <= MostShare * processor.Steps))
        {
            Descend(design);
        }
    }

    private bool MeetsRequirements()
    {
        foreach (var (column, allowed, _, _) in model.Requirements)
        {
            var value = point[column];
            var rounding = Blur * (1 + Math.Abs(value));
            if (!(value + rounding >= allowed.Low && value - rounding <= allowed.High) && !allowed.Contains(value))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A blend of two rows of a table is nothing like the row between them. Null if the solution has no levels.</summary>
    private LevelTerm? LikeliestLevel(int slot)
    {
        var (likeliest, largest) = ((Term?)null, 0.0);
        foreach (var level in model.Columns[slot].Levels ?? [])
        {
            if (processor.Relaxation.Point[level] > largest)
            {
                likeliest = model.Columns[level].Definition;
                largest = processor.Relaxation.Point[level];
            }
        }

        return (LevelTerm?)likeliest;
    }

    private void Round(double upFrom = 0.5)
    {
        for (var slot = 0; slot < design.Length; slot++)
        {
            var range = processor.Ranges.Of[slot];
            var value = Math.Clamp(processor.Relaxation.Point[slot], range.Low, range.High);
            if (LikeliestLevel(slot) is { } level)
            {
                design[slot] = level.Value;
            }
            else if (model.Columns[slot].Grid is { } grid)
            {
                var (below, above) = (grid.Floor(value), grid.Ceiling(value));
                design[slot] = value - below < upFrom * (above - below) ? below : above;
            }
            else
            {
                design[slot] = Math.Clamp(Tidied(value), model.Initial[slot].Low, model.Initial[slot].High);
            }
        }
    }
}
