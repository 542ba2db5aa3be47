using DslOpt.Graphs;

namespace DslOpt.Uncertainty;

/// <summary>A demand at one fixed point, which a solver can treat as any other constraint.</summary>
/// <param name="Demand">Its number.</param>
/// <param name="Point">The point.</param>
/// <param name="Drop">What the variations took of the margin when the point was found.</param>
internal sealed record Stress(int Demand, double[] Point, double Drop);

/// <summary>
/// The worst points found so far. With them fixed, the problem is an ordinary one: Du and Chen, "Sequential optimization and reliability
/// assessment method for efficient probabilistic design". Every point must hold, so that problem is a relaxation of the true one.
/// </summary>
internal sealed class Stresses(Assessor assessor)
{
    /// <summary>A new point replaces one within this distance, in tolerances or in shares of the reach.</summary>
    private const double NearBy = 0.6;

    private readonly UncertainModel model = assessor.Model;

    public List<Stress> All { get; } = [];

    /// <summary>What one candidate costs a black box.</summary>
    public int EvaluationsEach =>
        model.IsFormulas ? 1 : 1 + All.Select(stress => stress.Point).Distinct(Evaluation.DesignCache.DesignComparer.Instance).Count();

    /// <summary>Takes the worst points of the demands that fail or are near to it.</summary>
    /// <param name="standing">A design.</param>
    /// <param name="keepsOld">True where replacing could go round in circles.</param>
    public void Add(Standing standing, bool keepsOld)
    {
        var byDemand = All.Index().ToLookup(stress => stress.Item.Demand, stress => stress.Index);
        foreach (var (number, worst) in standing.Worst.Index())
        {
            var isNear = worst.Margin < worst.Drop && !model.Demands[number].Limit.IsExact;
            if (!isNear || (keepsOld && worst.Holds))
            {
                continue;
            }

            var stress = new Stress(number, worst.Point, worst.Drop);
            var nearest = keepsOld ? double.Epsilon : NearBy;
            var place = byDemand[number].FirstOrDefault(known => Distance(All[known], stress) < nearest, -1);
            if (place < 0)
            {
                All.Add(stress);
            }
            else
            {
                All[place] = stress;
            }
        }
    }

    /// <summary>Forgets the points of the scatter, whose reach has changed.</summary>
    public void ForgetScatter() => All.RemoveAll(stress => model.Demands[stress.Demand].HasScatter);

    /// <summary>The reading of a stress in a graph of the nominal values.</summary>
    public int Build(Stress stress, GraphBuilder graph, Func<int, int> nominalOf)
    {
        Interruption.Poll();
        var demand = (RecordedDemand)model.Demands[stress.Demand];
        var axes = model.Nominal.Declared.Axes;
        return demand.Build(
            graph,
            nominalOf,
            (k, nominal) => demand.Inputs[k].Offset(graph, nominal, stress.Point[k], isPositive: axes[demand.Inputs[k].Slot].Min >= 0));
    }

    private double Distance(Stress first, Stress second)
    {
        var demand = model.Demands[first.Demand];
        var reach = Math.Max(1, assessor.Reaches[demand.Line.Number]);
        return demand.Inputs.Select((input, k) => Math.Abs(first.Point[k] - second.Point[k]) / (input.IsScatter ? reach : 1)).Max();
    }
}
