using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>
/// Descents in the real variables from random points, and then with many other choices from the best basins that they met. Where each
/// choice has real values of its own, no single move leads from one to another, and a descent costs far less than a search with moves.
/// </summary>
internal sealed class ChoiceRestarts(LocalProblem problem)
{
    /// <summary>It gets one part in so many of the usual budget.</summary>
    private const int Parts = 2;

    // Each descent analyses the formulas anew, and these make a second or so.
    private const int RandomStarts = 100, Basins = 8, ChoicesPerBasin = 40;

    /// <summary>So many draws for each choice that is tried meet nearly all that a small model has.</summary>
    private const int DrawsPerChoice = 8;

    /// <summary>Ends lie in different basins if a real variable differs by this share of its range.</summary>
    private const double Apart = 0.15;

    /// <summary>Newton steps that have not converged by then have found no basin.</summary>
    private const int MostSteps = 60;

    /// <summary>So many of the best ends get a whole local search.</summary>
    private const int Leaders = 3;

    private readonly Search search = problem.Search;
    private readonly InteriorDescent descent = new(problem, problem.Formulas!) { MayFallBack = false, MostSteps = MostSteps };
    private readonly List<Sample> ends = [];

    private IEnumerable<Sample> Ranked => ends.OrderBy(end => end.Outcome.Violation).ThenBy(end => end.Cost);

    public void Run()
    {
        var usual = Math.Min(search.Budget - search.Evaluations, (long)RunSettings.EvaluationsPerVariable * search.Dimension);
        var last = search.Evaluations + (usual / Parts);
        DescendFrom(problem.Starts.Random(RandomStarts), last - (usual / Parts / 2));
        var basins = new List<Sample>();
        while (basins.Count < Basins && Ranked.FirstOrDefault(end => basins.TrueForAll(basin => AreApart(basin, end))) is { } next)
        {
            basins.Add(next);
            var choices = problem.Starts.Random(DrawsPerChoice * ChoicesPerBasin).DistinctBy(ChoicesOf).Take(ChoicesPerBasin).ToList();
            choices.ForEach(start => Array.ForEach(problem.Reals, j => start.Point[j] = next.Point[j]));
            DescendFrom(choices, last);
        }

        var whole = new LocalSearch(problem);
        foreach (var leader in Ranked.DistinctBy(ChoicesOf).Take(Leaders))
        {
            problem.Lockstep.Run(whole.From(leader, LocalProblem.FineStep));
        }
    }

    private void DescendFrom(List<Sample> starts, long lastEvaluation)
    {
        foreach (var start in starts.TakeWhile(_ => search.Evaluations < lastEvaluation))
        {
            if (problem.Lockstep.Run(start) && problem.Lockstep.Run(descent.From(start, LocalProblem.FineStep)))
            {
                ends.Add(descent.End);
            }
        }
    }

    private bool AreApart(Sample one, Sample other) =>
        Array.Exists(problem.Reals, j => Math.Abs(one.Point[j] - other.Point[j]) > Apart * (search.Upper[j] - search.Lower[j]));

    private string ChoicesOf(Sample sample) =>
        string.Join(' ', problem.Discretes.Select(j => search.Model.AxisOf(j).LevelAt(sample.Point[j])));
}
