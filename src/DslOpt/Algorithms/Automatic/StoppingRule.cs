using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Local;
using DslOpt.Modelling;

namespace DslOpt.Automatic;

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

/// <summary>So many searches, and this share of all that found an optimum, have ended at the best.</summary>
internal readonly record struct Quorum(int Votes, double Share)
{
    /// <summary>Searches that end at different optima agree by no rule before so many have been tried.</summary>
    public int LeastTried { get; init; }

    public bool IsMetBy(int votes, int ends) => votes >= Math.Max(Votes, Share * ends);
}

/// <summary>
/// Counts where independent searches end. The best end stands once they have covered the box or, where the optima are too many for
/// that, once a quorum has reached it.
/// </summary>
/// <param name="problem">The run.</param>
/// <param name="ofRestarts">A quorum for local searches, or null if only populations can have one.</param>
internal sealed class StoppingRule(LocalProblem problem, Quorum? ofRestarts = null)
{
    /// <summary>Costs this close, as a share of their size, differ by rounding alone.</summary>
    private const double Rounding = 1e-15;

    /// <summary>Restarts have covered the box once the basins that none has met are expected to fill less of it than this.</summary>
    private const double MostUnseenShare = 0.04;

    /// <summary>The best end may be a stall or a stroke of luck until so many restarts have reached it.</summary>
    private const int LeastVotes = 3;

    // A descent stalls short of an optimum that lies on a kink or among jumps. As shares of the cost: within the first it was on its
    // way there, and within the others it has arrived.
    private const double StallingGap = 0.01;
    private const double ArrivalAtKink = 1e-6, ArrivalAmongJumps = 1e-4;

    private const int MostNamed = 3;

    private static readonly Quorum OfPopulations = new(4, 0.6);

    /// <summary>Stalls never agree to the last digits, so nearly all must have been on their way.</summary>
    private static readonly Quorum OfStalls = new(3, 0.75);

    /// <summary>The feasible ends.</summary>
    private readonly List<(Source Source, double Cost, double StallingReach)> ends = [];

    /// <summary>The least cost in each basin that restarts have met, how far another may be from it, and how many ended there.</summary>
    private readonly List<(double Cost, double Reach, int Ends)> basins = [];

    private double resolution;
    private int restarts, populationsSinceBest;

    /// <summary>The best end so far; null until one is finite.</summary>
    public Sample? Best { get; private set; }

    /// <summary>A descent has converged there, or two have ended there.</summary>
    public bool IsBestConfirmed { get; private set; }

    /// <summary>Restarts that ended feasible, and not on a plateau.</summary>
    public int Ends { get; private set; }

    /// <summary>Those of them that reached the best.</summary>
    public int Votes { get; private set; }

    /// <summary>Rounds of a population that reached the best.</summary>
    public int PopulationVotes { get; private set; }

    /// <summary>Some restart has found another optimum.</summary>
    public bool IsContested => Votes < Ends;

    /// <summary>Nearly every restart finds another optimum.</summary>
    public bool IsRugged => Ends > LeastVotes && basins.MinBy(basin => basin.Cost).Ends == 1;

    /// <summary>More restarts would add nothing.</summary>
    public bool RestartsAgree => (!IsContested || restarts >= (ofRestarts?.LeastTried ?? 0))
        && ((Votes >= LeastVotes && UnseenShare <= MostUnseenShare)
            || (IsContested && ofRestarts?.IsMetBy(Votes, Ends) == true)
            || StallsAgree(Source.Restart));

    /// <summary>Restarts that agree are checked by one population.</summary>
    public bool IsMet => Best is { IsFeasible: true }
        && ((RestartsAgree && populationsSinceBest > 0) || PopulationsAgree);

    private bool PopulationsAgree => OfPopulations.IsMetBy(PopulationVotes, populationsSinceBest) || StallsAgree(Source.Population);

    /// <summary>
    /// The expected share of the box whose basins no restart has met, after Boender and Rinnooy Kan, "Bayesian stopping rules for
    /// multistart global optimization methods".
    /// </summary>
    private double UnseenShare => Ends < basins.Count + 2 ? 1 : basins.Count * (basins.Count + 1.0) / (Ends * (Ends - 1.0));

    /// <summary>Whether a design is clearly better than the best end, beyond what a descent can resolve.</summary>
    public bool IsOutdoneBy(Outcome outcome)
    {
        if (!outcome.IsFeasible || Best is not { IsFeasible: true })
        {
            return outcome.IsFeasible;
        }

        return Best.Standing.Cost - outcome.Cost > LocalSearch.ClearGap * ((Rounding * Math.Abs(outcome.Cost)) + resolution);
    }

    public void Add(LocalSearch search, Source source)
    {
        var end = search.End;
        var size = HasStalled(search) ? Math.Min(Math.Abs(end.Cost), problem.Spreads.CostScale) : 0;
        var arrival = size * (problem.Search.Model.Has(ModelTraits.Piecewise) ? ArrivalAmongJumps : ArrivalAtKink);
        var agrees = Best is { IsFeasible: true } && end.IsFeasible
            && AreSame(end.Cost, Best.Cost, Math.Max(arrival, Math.Min(resolution, search.Resolution)));
        IsBestConfirmed |= agrees;
        if (end.IsFinite && (Best is null || end.Standing.Beats(Best.Standing)))
        {
            (Best, resolution) = (end, search.Resolution);
            if (!agrees)
            {
                (Votes, PopulationVotes, populationsSinceBest, IsBestConfirmed) = (0, 0, 0, search.HasConverged && end.IsFeasible);
            }

            agrees = true;
        }

        restarts += source == Source.Restart ? 1 : 0;
        var mayVote = end.IsFeasible && search.SawSlope && !search.IsInconclusive;
        if (mayVote)
        {
            ends.Add((source, end.Cost, StallingGap * size));
        }

        if (source == Source.Restart && mayVote)
        {
            Ends++;
            Votes += agrees ? 1 : 0;
            Count(agrees ? Best!.Cost : end.Cost, Math.Max(search.Resolution, StallingGap * size));
        }
        else if (source == Source.Population)
        {
            populationsSinceBest++;
            PopulationVotes += mayVote && agrees ? 1 : 0;
        }
    }

    /// <summary>How many searches ended where.</summary>
    public string Describe()
    {
        var agreement = Votes + PopulationVotes < LeastVotes
            ? "Stopped because two searches agree on this objective, and most others stalled within 1 % of it."
            : $"Stopped because {NumberText.Number(Votes + PopulationVotes)} independent restarts agree on this objective, "
                + "and none found a better one.";
        var others = basins.Where(basin => !AreSame(basin.Cost, Best!.Cost, basin.Reach)).OrderBy(basin => basin.Cost).ToList();
        var stalled = Ends - Votes - others.Sum(basin => basin.Ends);
        var rest = others.Skip(MostNamed).Sum(basin => basin.Ends);
        List<string> places = [Votes > 0 ? $"{Votes} ended at this objective" : "none reached what the populations found"];
        places.AddRange(stalled > 0 ? [$"{stalled} stalled near it"] : []);
        places.AddRange(others.Take(MostNamed).Select(basin => $"{basin.Ends} at {Shown(basin.Cost)}"));
        places.AddRange(rest > 0 ? [$"{rest} at worse ones"] : []);
        var census = places.Count > 1 ? $" Of {Ends} local searches that ended feasible, {string.Join(", ", places)}." : "";
        var advice = StallsAgree(Source.Restart) && problem.Rows.Length > 0
            ? " Searches stall at a kink: a constraint that returns all its values as an array, not their worst, is solved faster."
            : "";
        return agreement + census + advice;
    }

    private static bool AreSame(double cost, double other, double reach) => Math.Abs(cost - other) <= (Rounding * Math.Abs(cost)) + reach;

    private string Shown(double cost) => NumberText.Number(problem.Search.Model.SwapSign(cost), "G7");

    private bool HasStalled(LocalSearch search) =>
        !search.HasConverged && search.End.IsFeasible && problem.Discretes.Length == 0 && !problem.Methods.IsSmooth;

    private bool StallsAgree(Source source) => IsBestConfirmed && OfStalls.IsMetBy(
        ends.Count(end => end.Source == source && end.Cost - Best!.Cost < end.StallingReach && end.StallingReach > 0),
        ends.Count(end => end.Source == source));

    private void Count(double cost, double reach)
    {
        var place = basins.FindIndex(basin => AreSame(cost, basin.Cost, Math.Max(basin.Reach, reach)));
        if (place < 0)
        {
            basins.Add((cost, reach, 1));
            return;
        }

        basins[place] = basins[place] with { Cost = Math.Min(cost, basins[place].Cost), Ends = basins[place].Ends + 1 };
    }
}
