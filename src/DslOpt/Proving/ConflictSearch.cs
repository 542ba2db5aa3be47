using DslOpt.Modelling;

namespace DslOpt.Proving;

/// <summary>
/// Shrinks the constraints of an infeasible model to a few that are infeasible by themselves. It drops ever smaller groups for as
/// long as the rest is still proved infeasible, so whatever it names is a true conflict, even if its effort ends early.
/// </summary>
/// <param name="model">The model.</param>
/// <param name="recorded">Its graph.</param>
/// <param name="run">Only asked whether to stop.</param>
/// <param name="proofSteps">What the proof for all the constraints took.</param>
internal sealed class ConflictSearch(Model model, RecordedModel recorded, IDesigns run, long proofSteps) : IDesigns
{
    private const long LeastTrialSteps = 2_000_000;
    private const int TrialsAfforded = 20;
    private const int SetUpStepsPerNode = 300;

    private readonly long trialSteps = LeastTrialSteps + (2 * proofSteps);
    private long spent;
    private bool hasMetDesign;

    public double BestCost => double.PositiveInfinity;

    public double[] BestDesign => [];

    public bool IsInterrupted => hasMetDesign || run.IsInterrupted;

    /// <summary>A design that seems to meet the remaining constraints ends the trial, unjudged.</summary>
    public bool Evaluate(double[] design)
    {
        hasMetDesign = true;
        return false;
    }

    public long Descend(double[] design) => 0;

    public List<(int Constraint, int Element)> Run()
    {
        var kept = recorded.Rows.GroupBy(row => (row.Constraint, row.Element)).Select(rows => rows.ToArray()).ToList();
        for (var size = (kept.Count + 1) / 2; size >= 1; size = size == 1 ? 0 : (size + 1) / 2)
        {
            for (var first = 0; first < kept.Count && spent < TrialsAfforded * trialSteps && !run.IsInterrupted;)
            {
                List<RecordedRow[]> rest = [.. kept.Take(first), .. kept.Skip(first + size)];
                if (IsInfeasible(rest))
                {
                    kept = rest;
                }
                else
                {
                    first += size;
                }
            }
        }

        return kept.ConvertAll(rows => (rows[0].Constraint, rows[0].Element));
    }

    private bool IsInfeasible(List<RecordedRow[]> constraints)
    {
        hasMetDesign = false;
        var goal = new ProofGoal(Algorithms.Finding.DefaultGap, 1, 0) { Rows = [.. constraints.SelectMany(rows => rows)], HasCost = false };
        var tree = new BranchAndBound(model, recorded, this, goal);
        tree.Advance(trialSteps, trialSteps);
        spent += tree.Steps + (SetUpStepsPerNode * recorded.Graph.Nodes.Length);
        return double.IsPositiveInfinity(tree.Bound);
    }
}
