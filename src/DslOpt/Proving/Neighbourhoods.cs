using DslOpt.Algorithms;
using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>
/// Searches around the best design between the dives of a proof, with some of its choices fixed. That proves nothing, so it gets only
/// a share of the work, which shrinks while it finds nothing.
/// </summary>
internal sealed class Neighbourhoods(
    NodeProcessor processor, IDesigns designs, Action<Tree, Part> examine, Func<long> steps, RandomSource random)
{
    /// <summary>An easy proof closes before this, and so pays for none of these searches.</summary>
    private const long StepsBeforeFirstTurn = 20_000_000;

    /// <summary>Even a turn that finds nothing to do costs this, so that turns come to an end.</summary>
    private const long LeastTurn = 10_000;

    private const int MostParts = 150;

    /// <summary>The free share grows by this after a search that was exhausted in vain, and shrinks after one that was too large.</summary>
    private const double Adjustment = 1.1;
    private const double LeastShare = 0.03, MostShare = 0.9;

    // The steps of the proof that are owed for each of its own, which rise by 1 for so many in vain.
    private const double LeastPrice = 0.5, GreatestPrice = 10, StepsPerRise = 200_000_000;

    private const double NarrowGap = 0.1, WideGap = 0.4, Dear = 4;

    private readonly Reformulation model = processor.Model;
    private readonly CutoffRule cutoffRule = processor.CutoffRule;
    private double freeShare = 0.3, price = LeastPrice, owed;
    private long spent;

    public bool IsDue => model.HasChoices && cutoffRule.HasDesign && steps() > StepsBeforeFirstTurn && steps() - spent >= owed;

    /// <param name="root">The whole box.</param>
    /// <param name="bound">That of the proof.</param>
    public void Search(Part root, double bound)
    {
        var (firstStep, before, tree) = (steps(), cutoffRule.Cutoff, new Tree(cutoffRule, int.MaxValue));
        if (Draw(root.Ranges))
        {
            tree.Add(root with { Ranges = processor.Ranges.Copy() });
        }

        for (var parts = 0; parts < MostParts && !processor.MustStop() && tree.Take() is { } part; parts++)
        {
            examine(tree, part);
        }

        var (taken, growth) = (steps() - firstStep + LeastTurn, tree.Count == 0 ? Adjustment : 1 / Adjustment);
        freeShare = cutoffRule.Cutoff < before ? freeShare : Math.Clamp(growth * freeShare, LeastShare, MostShare);
        price = cutoffRule.Cutoff < before - cutoffRule.Gap ? LeastPrice : Math.Min(GreatestPrice, price + (taken / StepsPerRise));
        (spent, owed) = (spent + taken, owed + (Dearness(bound) * price * taken));
    }

    /// <summary>A proof that is nearly closed finds the best design by itself, and one that is far from it never will.</summary>
    private double Dearness(double bound) =>
        ((cutoffRule.Cutoff - bound) / cutoffRule.ChangeableCost) switch { < NarrowGap => Dear, < WideGap => 1, _ => 1 / Dear };

    /// <summary>Leaves a part around the best design in the processor's ranges.</summary>
    /// <returns>False if it plainly holds nothing better.</returns>
    private bool Draw(Interval[] whole)
    {
        // Every other part keeps what the last relaxation agrees with: Danna, Rothberg and Le Pape's RINS.
        var followsRelaxation = random.Next(2) == 0;
        var (ranges, point) = (processor.Ranges, new double[model.Columns.Length]);
        ranges.Load(whole);
        designs.BestDesign.CopyTo(point, 0);
        model.Complete(point);
        ranges.Steps += 15 * point.Length;
        foreach (var j in model.Choices)
        {
            var differs = Math.Abs(processor.Relaxation.Point[j] - point[j]) > 0.1;
            var chance = !followsRelaxation ? freeShare : differs ? 3 * freeShare : freeShare / 2;
            var staysFree = random.NextDouble() < chance;
            if (!staysFree && ranges.Of[j].Contains(point[j]))
            {
                ranges.Limit(j, point[j], point[j]);
            }
        }

        return processor.Propagate();
    }
}
