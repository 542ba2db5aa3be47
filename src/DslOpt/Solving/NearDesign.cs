using DslOpt.Algorithms;
using DslOpt.Explaining;
using DslOpt.Local;
using DslOpt.Modelling;

namespace DslOpt;

/// <summary>
/// Where it costs nothing to go far along an open side, as in buying and selling at one price, a search may end at a billion of each.
/// This looks for a design of ordinary size that is as good.
/// </summary>
internal sealed class NearDesign(Problem problem, Stages stages, CancellationToken cancellationToken)
{
    /// <summary>A variable is drawn back only if that brings it so many times nearer.</summary>
    private const double LeastShrink = 100;

    /// <summary>The share of the gap that an unproved design may give up, which covers what it owes to rounding.</summary>
    private const double GapShare = 0.1;

    private const int EvaluationsPerVariable = 20;

    /// <summary>In each variable's unit. The wider ones leave room for variables that need to be large.</summary>
    private static readonly double[] Reaches = [1e2, 1e5, 1e8];

    /// <returns>That design with the verdict of <paramref name="found"/>, or else that result itself.</returns>
    public Result Instead(Result found)
    {
        // A larger model is solved by the interior-point method, which does not drift so far.
        var isCheap = problem.Model.IsAllFormulas && problem.Model.FreeSlots.Length < MethodChoice.LeastSparseSize;
        foreach (var reach in isCheap && found.IsFeasible ? Reaches : [])
        {
            if (Within(reach, found.Facts.Design) is { IsFeasible: true } near && IsAsGood(near, found))
            {
                var caution = Cautions.AboutOpenEnd(found.Problem.Model, found.Facts.Design);
                var run = found.Run with { Notes = [.. found.Notes.Where(note => note != caution)] };
                return new(problem, near.Facts, run, found.History, near.Best);
            }
        }

        return found;
    }

    private static bool IsAsGood(Result near, Result found)
    {
        var (model, gap) = (found.Problem.Model, found.Run.Options.Gap);
        var (cost, least) = (model.SwapSign(near.Objective), model.SwapSign(found.Objective));
        return found.Run.Proof is { IsOptimal: true } proof
            ? proof.Finding.Proves(cost, gap)
            : cost - least <= GapShare * gap * Math.Abs(least);
    }

    /// <returns>Null if no variable is far beyond the reach, or the run may not go on.</returns>
    private Result? Within(double reach, double[] design)
    {
        var axes = problem.Snapshot.Declared.Axes;
        bool IsFar(int slot) => axes[slot] is { IsOpen: true, IsDiscrete: false } axis
            && Math.Abs(design[slot] - axis.Anchor) > LeastShrink * reach * axis.Unit;

        if (stages.Stop is not null || !Enumerable.Range(0, axes.Length).Any(IsFar))
        {
            return null;
        }

        Axis[] closed = [.. axes.Select((axis, slot) => IsFar(slot) ? axis.ClosedAt(reach * axis.Unit) : axis)];
        double[] start = [.. design.Select((value, slot) => IsFar(slot) ? axes[slot].Anchor : value)];
        var next = stages.Next(1, start);
        var local = next with
        {
            Algorithm = new Sqp(),
            Allowance = Math.Min(next.MaxEvaluations ?? next.Allowance, EvaluationsPerVariable * (axes.Length + 1L)),
            MaxEvaluations = null,
            Proof = ProofEffort.Off,
            Target = null,
            Progress = null,
            Journal = null,
            Workers = null,
        };
        var near = new Problem(problem.Snapshot.With(closed), problem.Name).SolveInBox(local, cancellationToken);
        stages.Count(near.Evaluations);
        return near;
    }
}
