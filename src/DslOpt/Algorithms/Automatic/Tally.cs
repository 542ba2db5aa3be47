using DslOpt.Algorithms;
using DslOpt.Local;
using DslOpt.Modelling;

namespace DslOpt.Automatic;

/// <summary>Where the searches of a run ended, and how many that began independently agree on the best end.</summary>
/// <param name="isFit">The cost is a sum of squares.</param>
internal sealed class Tally(bool isFit = false)
{
    /// <summary>Costs this close, as a share of their size, differ by rounding alone.</summary>
    private const double Rounding = 1e-15;

    /// <summary>Restarts have covered the box once the basins that none has met are expected to fill less of it than this.</summary>
    private const double MostUnseenShare = 0.04;

    /// <summary>The best end may be a stall or a stroke of luck until so many restarts have reached it.</summary>
    private const int LeastVotes = 3;

    // With many optima, only populations can agree: so many of them, and this share of those that ran since the best was found.
    private const int EnoughPopulationVotes = 4;
    private const double PopulationMajority = 0.6;

    // A fit has many poor optima, each with some term of its model misplaced, so their number says little. Its best one stands once so
    // many restarts have been tried, and so many of them, and this share of those that found an optimum, have ended there.
    private const int LeastFitRestarts = 16;
    private const int LeastFitVotes = 5;
    private const double LeastFitShare = 0.3;

    private const int MostNamed = 3;

    /// <summary>The cost at which each independent local search ended, with how many ended there.</summary>
    private readonly List<(double Cost, double Resolution, int Ends)> optima = [];

    private double resolution;
    private int restarts;

    public Stalls Stalls { get; } = new();

    /// <summary>The best end so far; null until one is finite.</summary>
    public Sample? Best { get; private set; }

    /// <summary>Independent local searches that ended feasible, and not on a plateau.</summary>
    public int LocalEnds { get; private set; }

    /// <summary>Those of them that agree with the best.</summary>
    public int LocalVotes { get; private set; }

    /// <summary>Population searches that agree with the best.</summary>
    public int PopulationVotes { get; private set; }

    /// <summary>Population searches that have ended since the best was found, that one included.</summary>
    public int PopulationsSinceBest { get; private set; }

    /// <summary>
    /// The expected share of the box whose basins no restart has met, after Boender and Rinnooy Kan, "Bayesian stopping rules for
    /// multistart global optimization methods".
    /// </summary>
    public double UnseenShare =>
        LocalEnds < optima.Count + 2 ? 1 : optima.Count * (optima.Count + 1.0) / (LocalEnds * (LocalEnds - 1.0));

    public bool IsCovered => (LocalVotes >= LeastVotes && UnseenShare <= MostUnseenShare)
        || (isFit && restarts >= LeastFitRestarts && LocalVotes >= Math.Max(LeastFitVotes, LeastFitShare * LocalEnds));

    /// <summary>Whether a design is clearly better than the best end, beyond what a descent can resolve.</summary>
    public bool IsOutdoneBy(Outcome outcome)
    {
        if (!outcome.IsFeasible || Best is not { IsFeasible: true })
        {
            return outcome.IsFeasible;
        }

        return Best.Standing.Cost - outcome.Cost > LocalSearch.ClearGap * ((Rounding * Math.Abs(outcome.Cost)) + resolution);
    }

    /// <summary>Whether enough searches agree to stop. Restarts that have covered the box are checked by one population.</summary>
    public bool HasAgreement()
    {
        var populationsAgree = PopulationVotes >= EnoughPopulationVotes && PopulationVotes >= PopulationMajority * PopulationsSinceBest;
        return Best is { IsFeasible: true } && ((IsCovered && PopulationsSinceBest >= 1) || populationsAgree);
    }

    /// <summary>A sentence on how many searches ended where, or nothing if all ended at the best.</summary>
    public string Census(Model model)
    {
        var others = optima.Where(optimum => !AreSame(optimum.Cost, Best!.Cost, Math.Min(optimum.Resolution, resolution)))
            .OrderBy(optimum => optimum.Cost).ToList();
        var named = others.Take(MostNamed).Select(optimum => $"{optimum.Ends} at {NumberText.Number(model.SwapSign(optimum.Cost), "G7")}");
        var rest = others.Skip(MostNamed).Sum(optimum => optimum.Ends);
        string[] places = [$"{LocalVotes} ended at this objective", .. named, .. rest > 0 ? [$"{rest} at worse ones"] : (string[])[]];
        return others.Count == 0 ? "" : $" Of {LocalEnds} local searches that ended feasible, {string.Join(", ", places)}.";
    }

    public void Add(LocalSearch search, Source source)
    {
        Stalls.Add(search, source);
        var end = search.End;
        var agrees = AgreesWithBest(end, search.Resolution);
        if (end.IsFinite && (Best is null || end.Standing.Beats(Best.Standing)))
        {
            Best = end;
            resolution = search.Resolution;
            if (!agrees)
            {
                ForgetVotes();
            }

            agrees = true;
        }

        restarts += source == Source.Restart ? 1 : 0;
        var mayVote = end.IsFeasible && search.SawSlope && !search.IsInconclusive;
        if (source == Source.Restart && mayVote)
        {
            LocalEnds++;
            LocalVotes += agrees ? 1 : 0;
            Count(agrees ? Best!.Cost : end.Cost, search.Resolution);
        }
        else if (source == Source.Population)
        {
            PopulationsSinceBest++;
            PopulationVotes += mayVote && agrees ? 1 : 0;
        }
    }

    private static bool AreSame(double cost, double other, double resolution) =>
        Math.Abs(cost - other) <= (Rounding * Math.Abs(cost)) + resolution;

    private bool AgreesWithBest(Sample end, double endResolution) =>
        Best is { IsFeasible: true } && end.IsFeasible && AreSame(end.Cost, Best.Cost, Math.Min(resolution, endResolution));

    private void Count(double cost, double endResolution)
    {
        var place = optima.FindIndex(optimum => AreSame(cost, optimum.Cost, Math.Max(optimum.Resolution, endResolution)));
        if (place < 0)
        {
            optima.Add((cost, endResolution, 1));
            return;
        }

        optima[place] = optima[place] with { Cost = Math.Min(cost, optima[place].Cost), Ends = optima[place].Ends + 1 };
    }

    private void ForgetVotes()
    {
        LocalVotes = 0;
        PopulationVotes = 0;
        PopulationsSinceBest = 0;
    }
}

/// <summary>Where a local search began.</summary>
internal enum Source
{
    /// <summary>At a point that owes nothing to the other searches.</summary>
    Restart,

    /// <summary>At the best member of a finished population search.</summary>
    Population,

    /// <summary>Anywhere else, such as near the best end.</summary>
    Dependent,
}
