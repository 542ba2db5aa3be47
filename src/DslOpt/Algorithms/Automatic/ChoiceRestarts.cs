using DslOpt.Evaluation;
using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>
/// Descents in the real variables from many random choices, and a whole local search from the best few. Where each choice has its own
/// real values, no single move leads from one to another, and a descent costs a small part of a search that tries such moves.
/// </summary>
internal static class ChoiceRestarts
{
    /// <summary>The descents get one part in so many of the usual budget.</summary>
    private const int Parts = 4;

    private const int Leaders = 5;

    public static void Run(Terrain terrain)
    {
        var search = terrain.Search;
        var usual = Math.Min(search.Budget - search.Evaluations, (long)RunSettings.EvaluationsPerVariable * search.Dimension);
        var (descent, ends) = (new LocalSearch(terrain) { KeepsDiscretes = true }, new List<Sample>());
        for (var last = terrain.Effort + (usual / Parts); terrain.Effort < last; ends.Add(descent.End))
        {
            if (!terrain.Lockstep.Run(descent.From(terrain.RandomSample(), Terrain.FineStep)))
            {
                return;
            }
        }

        string ChoicesOf(Sample end) => string.Join(' ', terrain.Discretes.Select(j => search.Model.AxisOf(j).LevelAt(end.Point[j])));
        var whole = new LocalSearch(terrain);
        foreach (var leader in ends.OrderBy(end => end.Outcome.Violation).ThenBy(end => end.Cost).DistinctBy(ChoicesOf).Take(Leaders))
        {
            terrain.Lockstep.Run(whole.From(leader, Terrain.FineStep));
        }
    }
}
