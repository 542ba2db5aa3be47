using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Local;
using DslOpt.Surrogates;

namespace DslOpt.Automatic;

/// <summary>
/// Differences of noise are no slopes, and two noisy runs never agree. Models average the noise out; where the budget is large, a
/// population first finds the region.
/// </summary>
internal sealed class NoisyStage(LocalProblem problem, bool suitsModels)
{
    /// <summary>From this many evaluations per variable on, a population gets one part in so many of them.</summary>
    private const int LeastForPopulation = 1000;
    private const int PartsForPopulation = 3;

    private readonly Search search = problem.Search;

    public void Run()
    {
        if (!suitsModels || search.Model.Has(ModelTraits.ReportsBestDraw))
        {
            new Jso().Run(search);
            return;
        }

        List<double[]> starts = [];
        var horizon = Math.Min(search.Budget, (long)Evaluation.RunSettings.EvaluationsPerVariable * search.Dimension);
        if (horizon >= LeastForPopulation * search.Dimension && problem.Starts.Survey())
        {
            var round = new PopulationRound(problem, horizon / PartsForPopulation);
            round.Run();
            starts.Add(round.Leader.Point);
        }

        new SurrogatePlan(search).Run(starts);
    }
}
