using DslOpt.Interior;

namespace DslOpt.Local;

// Newton steps circle around a kink that is pushed the wrong way, such as a store's losses under both of its limits. So the smooth piece
// in which they end is solved, and then its neighbours across the edges on which that solution rests.
internal sealed partial class InteriorDescent
{
    /// <summary>Steps on the whole model that have not converged by then are circling.</summary>
    private const int StepsBeforePieces = 150;

    /// <summary>Each round takes about half of the edges that are worth crossing.</summary>
    private const int MostPieces = 60;

    /// <summary>Two rounds try each edge from both sides, and two more try them in other company.</summary>
    private const int MostVainPieces = 4;

    /// <summary>A move by this share of the ranges passes the edges that a barrier has all but reached.</summary>
    private const double Nudge = 1e-5;

    private IEnumerable<Work> SearchPieces(InteriorSolver whole, Sample start)
    {
        var (here, nudge) = (formulas.WithReals(start, whole.Design), new double[Problem.Reals.Length]);
        var (vain, hasSolved, spared) = (0, false, whole.Kinks.ToHashSet());
        for (var round = 0; round < MostPieces && vain < MostVainPieces; round++)
        {
            var design = formulas.DesignAt(Problem.Box.Move(formulas.OnCuts(here) ?? here, 1, nudge).Point);
            if (SolverOnPiece(design, spared) is not { } piece || !Begin(piece, design, isNear: true))
            {
                yield break;
            }

            var before = End;
            yield return new Routine(Iterate(piece, start, UsualMostSteps, double.PositiveInfinity));
            if (HasRejoined(piece))
            {
                (End, HasConverged) = (Known!.End, true);
                yield break;
            }

            yield return new Routine(Clear(piece, start));
            var hasGained = End.IsFeasible && (!before.IsFeasible || before.Cost - End.Cost > SameOptimum * piece.CostSize);
            hasSolved |= End.IsFeasible && piece.Progress == Progress.Converged;
            EndSteepness = SameOptimum * piece.CostSize / PlaceResolution;
            End = before.Standing.Beats(End.Standing) ? before : End;
            (here, vain) = (End.IsFinite ? End : here, hasGained ? 0 : vain + 1);
            for (var k = 0; k < nudge.Length; k++)
            {
                nudge[k] = round % 2 == 0 ? Problem.Search.Random.NextDouble(-Nudge, Nudge) : -nudge[k];
            }
        }

        HasConverged = hasSolved && vain == MostVainPieces;
    }

    /// <summary>A kink that one use pushes the right way may be bent by another. Then none is spared any more.</summary>
    private InteriorSolver? SolverOnPiece(double[] design, HashSet<int> spared)
    {
        var piece = formulas.SolverOnPiece(design, spared);
        if (piece is { IsSmooth: true } || spared.Count == 0)
        {
            return piece;
        }

        spared.Clear();
        return formulas.SolverOnPiece(design, spared);
    }
}
