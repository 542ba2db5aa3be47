using DslOpt.Algorithms;
using DslOpt.Discrete;
using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>
/// Searches for choices among curves. Dives do best where equalities tie many real variables, an engine where few rows are curved, and
/// annealing where the choices settle all else. So they take turns, and the one that last found a better design gets most of the work.
/// </summary>
internal sealed class ChoiceStage(LocalProblem problem)
{
    // In steps of about a nanosecond: dives alone, one of their turns, and the least and the most for all turns.
    private const long BriefSteps = 300_000_000, TurnSteps = 50_000_000;
    private const long LeastSteps = 5_000_000_000, MostSteps = 12_000_000_000;

    /// <summary>Turns end once they have taken this many times the work that led to the last better design.</summary>
    private const int Patience = 3;

    // Shares of the work beside that of dives: of annealing if it has no real variable to move, if it has, and of the engine.
    private const double SuitedShare = 2.5, UnsuitedShare = 0.25, EngineShare = 0.5;

    /// <summary>A share grows by this factor once a search has found a better design, and again while it has found the last.</summary>
    private const double Reward = 3;

    private readonly Search search = problem.Search;
    private readonly Lazy<ChoiceSearch?> dives = new(() => ChoiceSearch.For(problem), LazyThreadSafetyMode.PublicationOnly);
    private bool hasOpeningPaid;

    public bool Suits => dives.Value is not null;

    private Outcome Best => search.Ledger.Best.Standing;

    public void Open()
    {
        var before = Best;
        dives.Value!.Run(BriefSteps);
        hasOpeningPaid = HasGainedOn(before);
    }

    public void TakeTurns(AnnealingStage annealing, EngineStage engine)
    {
        Player[] players =
        [
            new(() => dives.Value!.Run(TurnSteps), 1) { HasPaid = hasOpeningPaid },
            new(annealing.TakeTurn, annealing.MovesOnlyChoices ? SuitedShare : UnsuitedShare),
            new(engine.TakeTurn, EngineShare),
        ];
        var leader = hasOpeningPaid ? players[0] : null;
        for (var (spent, lastGain) = (0L, 0L); spent < Math.Clamp(Patience * lastGain, LeastSteps, MostSteps);)
        {
            var (player, before) = (players.MinBy(each => each.Charge)!, Best);
            if (!search.IsRunning || search.Ledger.IsSatisfied)
            {
                return;
            }

            var steps = player.Turn() is > 0 and var taken ? taken : TurnSteps;
            spent += steps;
            (leader, lastGain, player.HasPaid) = HasGainedOn(before) ? (player, spent, true) : (leader, lastGain, player.HasPaid);
            player.Charge += steps / player.Share / (player == leader ? Reward * Reward : player.HasPaid ? Reward : 1);
        }
    }

    private bool HasGainedOn(Outcome before) =>
        Best.IsFeasible && (!before.IsFeasible || before.Cost - Best.Cost > DesignPool.Sameness * Math.Abs(Best.Cost));

    /// <param name="turn">Gives the steps that it took, or 0 if it can do nothing.</param>
    /// <param name="share">Its share of the work before any reward.</param>
    private sealed class Player(Func<long> turn, double share)
    {
        public double Share => share;

        public Func<long> Turn => turn;

        public bool HasPaid { get; set; }

        /// <summary>Its steps, each divided by its share at the time.</summary>
        public double Charge { get; set; }
    }
}
