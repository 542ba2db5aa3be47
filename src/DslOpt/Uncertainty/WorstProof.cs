using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;
using DslOpt.Proving;

namespace DslOpt.Uncertainty;

/// <summary>
/// Proves that a demand holds across its tolerances, by showing with branch and bound that the problem "find a point where it fails"
/// is infeasible. NaN counts as failing. If the search meets such a point, that is the answer instead.
/// </summary>
internal sealed class WorstProof(RecordedDemand demand, double[] design) : IDesigns
{
    /// <summary>What setting up a search costs for each node, in steps.</summary>
    private const int SetUpStepsPerNode = 300;

    /// <summary>A point at which the demand fails, or null.</summary>
    public double[]? Failure { get; private set; }

    public long Steps { get; private set; }

    public double BestCost => double.PositiveInfinity;

    public double[] BestDesign => [];

    public bool IsInterrupted => Failure is not null || Interruption.IsDue;

    public bool Evaluate(double[] point)
    {
        Failure ??= demand.Margin(design, point) < 0 ? [.. point] : null;
        return false;
    }

    public long Descend(double[] point)
    {
        Evaluate(point);
        return 1;
    }

    /// <returns>Whether it is proved to hold.</returns>
    public bool Run(long steps)
    {
        var (model, recorded) = FailingPoints();
        var tree = new BranchAndBound(model, recorded, this, new ProofGoal(Finding.DefaultGap, 1, 0) { HasCost = false });
        tree.Advance(steps, steps);
        Steps = tree.Steps + (SetUpStepsPerNode * recorded.Graph.Nodes.Length);
        return Failure is null && double.IsPositiveInfinity(tree.Bound);
    }

    private (Model Model, RecordedModel Recorded) FailingPoints()
    {
        var (inputs, limit) = (demand.Inputs, demand.Limit);
        var graph = new GraphBuilder(inputs.Length);
        var reading = demand.Build(
            graph,
            slot => graph.Constant(design[slot]),
            (k, _) => graph.Multiply(k, graph.Constant(inputs[k].SizeAt(design[inputs[k].Slot]))));
        var excess = graph.Subtract(reading, graph.Constant(limit.Value));
        var margin = graph.Add(limit.Sign > 0 ? excess : graph.Negate(excess), graph.Constant(limit.Tolerance));

        // A margin of 0 holds, except that a bool's may stand for a strict comparison.
        var holds = demand.Line.Spec.IsRule ? graph.Less(graph.False, margin) : graph.LessOrEqual(graph.False, margin);
        int[] roots = [graph.False, graph.Negate(margin), graph.Not(holds)];
        var built = graph.Build(roots);
        Limit[] fails = [new(1, 0, 0)];
        var variable = new VariableSpec(demand.Line.Spec.Label, IsArray: true, inputs.Length);
        Axis[] axes = [.. inputs.Select((_, k) => Axis.Between(variable, k, -1, 1, TypeCode.Double, 0, Scale.Linear))];
        var objective = new ObjectiveSpec(variable.Label, Goal.Minimize, double.NaN, IsFormula: true) { IsStandIn = true };
        var constraint = new ConstraintSpec(variable.Label, IsFormula: true) { Parts = 1, Limits = fails };
        var model = new Model(ModelTraits.None, [variable], axes, [objective], [constraint]) { Name = demand.Line.Name, IsRecorded = true };
        var row = new RecordedRow(0, -1, roots[1], fails) { Holds = roots[2] };
        return (model, new RecordedModel { Graph = built, Objectives = [roots[0]], Rows = [row] });
    }
}
