using DslOpt.Annealing;
using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>The moves of annealing for a black box of discrete variables, whose optima need several to change at once.</summary>
internal sealed class BlackBoxAnnealing(LocalProblem problem)
{
    private const int MovesPerSlot = 250;

    /// <summary>In a small box most moves meet a known design, and cost no evaluation.</summary>
    private const int MostMovesPerEvaluation = 4;

    /// <summary>One round in so many stays near the best design, at this share of the heat.</summary>
    private const int RoundsPerReturn = 3;
    private const double Warmth = 0.1;

    private Annealer? annealer;
    private int rounds;

    /// <summary>A simulation's evaluations should come in batches, and a graph has a search of its own.</summary>
    public bool Suits => problem.Reals.Length == 0 && problem.Formulas is not { Recorded.IsAlgebraic: true }
        && !problem.Search.Model.Has(CompilerServices.ModelTraits.Simulated);

    public void Run(long evaluations)
    {
        var (search, model) = (problem.Search, problem.Search.Model);
        annealer ??= new(model, new BlackBoxLandscape(problem), search.Random);
        var (lastEvaluation, lastMove) = (search.Evaluations + evaluations, annealer.Count + (MostMovesPerEvaluation * evaluations));
        while (search.IsRunning && search.Evaluations < lastEvaluation && annealer.Count < lastMove)
        {
            var returns = ++rounds % RoundsPerReturn == 0;
            var start = new double[model.Axes.Length];
            model.Decode(returns ? search.Ledger.Best.Point : problem.Starts.Random().Point, start);
            var length = Math.Min(evaluations, (long)MovesPerSlot * search.Dimension);

            // The run has seen each design already.
            Interruption.Within(() => !search.IsRunning, () => _ = annealer.Round(start, length, returns ? Warmth : 1).Count());
            Interruption.Poll();
        }
    }
}
