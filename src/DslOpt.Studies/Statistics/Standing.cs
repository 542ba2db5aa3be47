namespace DslOpt.Studies;

/// <summary>How an algorithm did over all the problems that every algorithm ran.</summary>
/// <param name="Algorithm">Its name.</param>
/// <param name="MeanRank">Its mean rank, by the share of feasible runs and then the mean value. 1 is best.</param>
/// <param name="Wins">The problems on which it alone is best.</param>
/// <param name="Ties">Those on which it shares the first place.</param>
/// <param name="Losses">Those on which another is better.</param>
/// <param name="HolmP">The p-value of the gap between its mean rank and the leader's, adjusted by Holm's method.</param>
/// <param name="AgainstLeader">The signed-rank test of its means against the leader's. Direction 1 means that it is worse.</param>
public sealed record Standing(string Algorithm, double MeanRank, int Wins, int Ties, int Losses, double HolmP, WilcoxonResult AgainstLeader)
{
    /// <summary>The share of problems that it did not lose, from 0 to 1.</summary>
    public double OverallEffectiveness => (double)(Wins + Ties) / (Wins + Ties + Losses);

    /// <summary>Ranks the columns of a table of summaries, best first.</summary>
    internal static (FriedmanResult Test, Standing[] Standings) Rank(IReadOnlyList<Summary[]> rows)
    {
        var ranks = rows.Select(row => Ranks.Of(Array.ConvertAll(row, cell => cell.Standing)).Ranks).ToList();
        var firsts = ranks.ConvertAll(row => row.Min());
        var test = RankTests.Friedman(ranks);
        var order = test.MeanRanks.Index().OrderBy(column => column.Item).Select(column => column.Index).ToList();
        return (test, [.. order.Select(column =>
        {
            var (wins, losses) = (ranks.Count(row => row[column] == 1), ranks.Where((row, i) => row[column] > firsts[i]).Count());
            var againstLeader = RankTests.SignedRank([.. rows.Select(row => Gap(row[column], row[order[0]]))], new double[rows.Count]);
            return new Standing(
                rows[0][column].Algorithm,
                test.MeanRanks[column],
                wins,
                rows.Count - wins - losses,
                losses,
                test.HolmP[column],
                againstLeader);
        })]);
    }

    /// <summary>A gap in feasibility outweighs any gap in value.</summary>
    private static double Gap(Summary cell, Summary leader) => cell.Standing.CompareTo(leader.Standing) switch
    {
        0 => 0,
        _ when cell.FeasibleRate == leader.FeasibleRate && cell.FeasibleRate > 0 => cell.Standing.Amount - leader.Standing.Amount,
        var side => side * double.PositiveInfinity,
    };
}
