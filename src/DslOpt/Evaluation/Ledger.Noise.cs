using DslOpt.Algorithms;

namespace DslOpt.Evaluation;

/// <summary>What repeats have shown of a noisy run's design.</summary>
/// <param name="StandardError">That of the objective, or null if the values are a single draw.</param>
/// <param name="IsConfident">Every constraint's mean holds with the stated confidence.</param>
internal sealed record Estimate(double? StandardError, bool IsConfident);

// What a noisy run keeps for its end: a part of the budget and of the time, and a few designs to choose among.
internal sealed partial class Ledger
{
    /// <summary>The share of a time limit that the search may use while evaluations are held back.</summary>
    private const double SearchShareOfTime = 0.85;

    private const int ShortlistLength = 4;

    private readonly List<(double[] Point, Outcome Outcome)> bestDraws = [];
    private readonly Queue<double[]> latest = [];
    private long heldBack;

    /// <summary>Why the search ended, if the run went on for the estimates.</summary>
    private StopReason? searchStop;

    public Estimate? Estimate { get; set; }

    /// <summary>The count of evaluations that the run may reach as of now.</summary>
    public long Usable => Budget - heldBack;

    /// <summary>The designs with the best draws, and the latest feasible ones, which a search has had longest to improve.</summary>
    public IEnumerable<double[]> Shortlist => bestDraws.Select(draw => draw.Point).Concat(latest.Reverse());

    /// <summary>Ends the search this many evaluations early. It still plans for the whole budget, so its course is the same.</summary>
    public void HoldBack(long evaluations) => heldBack = evaluations;

    /// <summary>Lets a run go on that ended for any reason but the user's own.</summary>
    public void Release()
    {
        heldBack = 0;
        targetCost = double.NegativeInfinity;
        if (stop is StopReason.MaxEvaluations or StopReason.TimeLimit or StopReason.TargetReached)
        {
            searchStop = stop;
            stop = null;
            DecideStop();
        }
    }

    private void NoteDraw(ReadOnlySpan<double> point, Outcome outcome)
    {
        var place = bestDraws.FindIndex(draw => outcome.Beats(draw.Outcome));
        if (place >= 0 || bestDraws.Count < ShortlistLength)
        {
            bestDraws.Insert(place < 0 ? bestDraws.Count : place, (point.ToArray(), outcome));
        }

        if (bestDraws.Count > ShortlistLength)
        {
            bestDraws.RemoveAt(ShortlistLength);
        }

        if (outcome.IsFeasible)
        {
            latest.Enqueue(point.ToArray());
        }

        if (latest.Count > ShortlistLength)
        {
            latest.Dequeue();
        }
    }
}
