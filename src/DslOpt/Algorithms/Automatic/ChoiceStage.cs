using DslOpt.Algorithms;
using DslOpt.Discrete;
using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>
/// Searches for choices among curves. Dives do best where equalities tie many real variables, an engine where few rows are curved, and
/// annealing where the choices settle all else. So they take turns, and the one that last found a better design gets most of the work.
/// </summary>
internal sealed class ChoiceStage(Terrain terrain)
{
    // In steps of about a nanosecond: dives alone, one of their turns, and the least and the most for all turns.
    private const long BriefSteps = 300_000_000, TurnSteps = 50_000_000;
    private const long LeastSteps = 5_000_000_000, MostSteps = 12_000_000_000;

    /// <summary>Turns end once they have taken this many times the work that led to the last better design.</summary>
    private const int Patience = 3;

    /// <summary>A search's share of the work is 1, this if it has ever found a better design, and its square if it found the last.</summary>
    private const double Reward = 3;

    private readonly Search search = terrain.Search;
    private readonly Lazy<ChoiceSearch?> dives = new(() => ChoiceSearch.For(terrain), LazyThreadSafetyMode.PublicationOnly);
    private bool hasOpeningPaid;

    public bool Suits => dives.Value is not null;

    private Outcome Best => search.Ledger.Best.Standing;

    public void Open()
    {
        var before = Best;
        dives.Value!.Run(BriefSteps);
        hasOpeningPaid = HasGainedOn(before);
    }

    /// <param name="others">Each takes one turn of a search, and gives its steps, or 0 if it can do nothing.</param>
    public void TakeTurns(params Func<long>[] others)
    {
        Player[] players = [new(() => dives.Value!.Run(TurnSteps)) { HasPaid = hasOpeningPaid }, .. others.Select(turn => new Player(turn))];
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
            player.Charge += steps / (player == leader ? Reward * Reward : player.HasPaid ? Reward : 1);
        }
    }

    private bool HasGainedOn(Outcome before) =>
        Best.IsFeasible && (!before.IsFeasible || before.Cost - Best.Cost > DesignPool.Sameness * Math.Abs(Best.Cost));

    private sealed class Player(Func<long> turn)
    {
        public Func<long> Turn => turn;

        public bool HasPaid { get; set; }

        /// <summary>Its steps, each divided by its share at the time.</summary>
        public double Charge { get; set; }
    }
}
