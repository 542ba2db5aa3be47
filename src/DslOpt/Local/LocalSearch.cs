namespace DslOpt.Local;

/// <summary>Finds a local optimum of a mixed problem: a descent over the real variables after each move of the discrete ones.</summary>
internal sealed partial class LocalSearch(Terrain terrain)
{
    /// <summary>Costs that lie this many resolutions apart belong to different optima, beyond doubt.</summary>
    public const double ClearGap = 1e3;

    /// <summary>A descent places its end within about this share of the box.</summary>
    private const double PlaceResolution = 1e-9;

    /// <summary>Where the slope vanishes, it finds the cost within about this share of the cost's spread.</summary>
    private const double CostResolution = 1e-12;

    private readonly Descent? descent = terrain.Reals.Length > 0 ? Descent.For(terrain) : null;
    private double[] multipliers = [];
    private double steepness;

    public Sample End { get; private set; } = new([]);

    /// <summary>Ends whose costs differ by less are one optimum, as far as a descent can tell. The cost's offset plays no part.</summary>
    public double Resolution { get; private set; }

    /// <summary>The cost differed somewhere on the way, so the end is not just a spot on a plateau.</summary>
    public bool SawSlope { get; private set; }

    /// <param name="start">A point, evaluated or not.</param>
    /// <param name="firstStep">The length of the first step, as a share of the ranges.</param>
    public Work From(Sample start, double firstStep) => new Routine(Run(start, firstStep));

    private static double ResolutionOf(Terrain scale, Descent ended) =>
        (PlaceResolution * Dense.Norm(ended.Slopes?.Gradient)) + (CostResolution * scale.CostSpread);

    private IEnumerable<Work> Run(Sample start, double firstStep)
    {
        Begin(start);
        if (!start.IsFinite)
        {
            // It may only lack its evaluation.
            yield return start;
        }

        if (!start.IsFinite)
        {
            yield break;
        }

        if (descent is not null)
        {
            yield return descent.From(start, firstStep);
            Accept(descent.End);
        }

        for (Sample? before = null; terrain.Discretes.Length > 0 && before != End;)
        {
            before = End;
            yield return new Routine(MoveDiscretes());
        }

        SawSlope |= End.Cost != start.Cost || steepness > 0;

        // A descent may trade feasibility for cost and fail to win it back.
        End = start.Outcome.Beats(End.Outcome) ? start : End;
        Resolution = descent is null ? 0 : ResolutionOf(terrain, descent);
        if (terrain.MayRivalBest(End, ClearGap * Resolution) && terrain.ZoomedAt(End) is { } zoomed)
        {
            yield return new Routine(Refine(zoomed));
        }
    }

    private void Begin(Sample start)
    {
        End = start;
        steepness = 0;
        Resolution = 0;
        SawSlope = false;
    }

    private IEnumerable<Work> Refine(Terrain zoomed)
    {
        yield return new Routine(zoomed.SurveyAround(End));
        var fine = Descent.For(zoomed);
        yield return fine.From(End, Terrain.FineStep);
        terrain.Charged += zoomed.Charged;
        End = fine.End.Outcome.Beats(End.Outcome) ? fine.End : End;
        Resolution = Math.Min(Resolution, ResolutionOf(zoomed, fine));
    }

    private void Accept(Sample end)
    {
        End = end;
        if (descent is null)
        {
            return;
        }

        multipliers = [.. descent.Multipliers];
        if (descent.Slopes is { } slopes)
        {
            steepness = Dense.Norm(slopes.Gradient);
            terrain.Derivatives.Offer(slopes, end.Outcome);
        }
    }
}
