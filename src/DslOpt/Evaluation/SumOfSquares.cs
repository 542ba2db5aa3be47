using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>Residuals of one objective: where they start among all, how many they are, and what they add to the sum.</summary>
internal readonly record struct ResidualGroup(int Start, int Count, double Weight, ResidualLoss Loss);

/// <summary>All the residuals of a design, one objective after another.</summary>
internal sealed record ResidualVector(double[] Values, ResidualGroup[] Groups)
{
    public double Sum => Groups.Sum(group => group.Weight * group.Loss.SumOver(Values.AsSpan(group.Start, group.Count)));

    /// <summary>For each residual, its group's weight times a function of it.</summary>
    public double[] Weighted(Func<ResidualLoss, double, double> function)
    {
        var result = new double[Values.Length];
        foreach (var (start, count, weight, loss) in Groups)
        {
            for (var i = start; i < start + count; i++)
            {
                result[i] = weight * function(loss, Values[i]);
            }
        }

        return result;
    }
}

/// <summary>Objectives that are sums over residuals, whether [Residuals] says so or their graph shows it. For one thread.</summary>
internal sealed class SumOfSquares
{
    private readonly Model model;
    private readonly int[] objectives;
    private readonly RecordedModel? recorded;
    private readonly ResidualGroup[] groups = [];
    private readonly int[] nodes = [];
    private readonly double[]? scales;

    /// <summary>The node of a cost that is the root of the sum, or -1.</summary>
    private readonly int root = -1;
    private Adjoints? adjoints;
    private Tangents? tangents;
    private double[] movedTo = [];

    private SumOfSquares(Model model, int[] objectives) => (this.model, this.objectives) = (model, objectives);

    private SumOfSquares(Model model, int[] objectives, RecordedModel recorded, SquareTerms?[] written)
        : this(model, objectives)
    {
        this.recorded = recorded;
        int[][] parts = [.. objectives.Select((k, place) => written[place]?.Nodes ?? recorded.Residuals[k])];
        nodes = [.. parts.SelectMany(part => part)];
        groups = GroupsOf(Array.ConvertAll(parts, part => part.Length), isWritten: place => written[place] is not null);
        scales = Array.TrueForAll(written, terms => terms is null)
            ? null
            : [.. parts.SelectMany((part, place) => written[place]?.Scales ?? Enumerable.Repeat(1.0, part.Length))];
        root = written is [{ IsRoot: true }] ? recorded.Objectives[objectives[0]] : -1;
    }

    /// <summary>A graph gives the residuals and their slopes.</summary>
    public bool IsExact => recorded is not null;

    /// <summary>Every term is from a member with [Residuals].</summary>
    public bool IsDeclared => Array.TrueForAll(objectives, k => model.Objectives[k].Loss is not null);

    /// <summary>The number of residuals in the graph. Of a black box only an evaluation tells.</summary>
    public int Count => nodes.Length;

    /// <summary>The whole cost, or null if it has another form.</summary>
    public static SumOfSquares? OfCost(Snapshot snapshot) => Of(snapshot, _ => true);

    /// <summary>The members with [Residuals] that are part of the cost, or null if none is.</summary>
    public static SumOfSquares? OfDeclared(Snapshot snapshot) => Of(snapshot, objective => objective.Loss is not null);

    /// <summary>From the graph.</summary>
    public ResidualVector At(double[] design)
    {
        var values = MoveTo(design).Values;
        var residuals = new double[nodes.Length];
        for (var i = 0; i < residuals.Length; i++)
        {
            residuals[i] = values[nodes[i]] * (scales?[i] ?? 1);
        }

        return new(residuals, groups);
    }

    /// <summary>From what each member with [Residuals] returned.</summary>
    public ResidualVector Of(double[][] measured)
    {
        var parts = Array.ConvertAll(objectives, k => measured[model.Objectives[..k].Count(objective => objective.Loss is not null)]);
        var values = parts is [var only] ? only : [.. parts.SelectMany(part => part)];
        return new(values, GroupsOf(Array.ConvertAll(parts, part => part.Length), isWritten: _ => false));
    }

    /// <summary>The slopes of the residuals along each of some slots, from the graph.</summary>
    public double[][] ColumnsAt(double[] design, int[] slots)
    {
        var columns = (tangents ??= new(recorded!.Graph, nodes)).Along(MoveTo(design), Array.ConvertAll(slots, Direction));
        for (var i = 0; i < scales?.Length; i++)
        {
            foreach (var column in columns)
            {
                column[i] *= scales[i];
            }
        }

        return columns;
    }

    /// <summary>The cost's change for each unit of the sum.</summary>
    public double CostPerSum(double cost) => root < 0 || cost == 0 ? 1 : 0.5 * model.Weights[objectives[0]] / cost;

    private static SumOfSquares? Of(Snapshot snapshot, Func<ObjectiveSpec, bool> isWanted)
    {
        var model = snapshot.Model;
        if (model.Has(ModelTraits.LacksSquares) && Array.TrueForAll(model.Objectives, objective => objective.Loss is null))
        {
            return null;
        }

        int[] objectives =
            [.. Enumerable.Range(0, model.Weights.Length).Where(k => model.Weights[k] != 0 && isWanted(model.Objectives[k]))];
        if (objectives.Length == 0)
        {
            return null;
        }

        // Compiled formulas only propose steps here, so their graph needs no check against the class.
        var recorded = !model.IsAllFormulas ? null
            : model.IsRecorded ? snapshot.Recorded
            : FormulaGraph.Read(model, snapshot.Template.Supply)?.Recorded;
        var measured = new SumOfSquares(model, objectives);
        if (recorded is null)
        {
            return measured.IsDeclared && !model.IsAllFormulas ? measured : null;
        }

        var written = new SquareTerms?[objectives.Length];
        foreach (var (place, k) in objectives.Index().Where(each => !recorded.Residuals.ContainsKey(each.Item)))
        {
            written[place] = SquareTerms.Of(recorded.Graph, recorded.Objectives[k], Math.Sign(model.Weights[k]));
            if (written[place] is not { } terms || (terms.IsRoot && objectives.Length > 1))
            {
                return null;
            }
        }

        return new(model, objectives, recorded, written);
    }

    private ResidualGroup[] GroupsOf(int[] counts, Func<int, bool> isWritten) =>
    [
        .. objectives.Select((k, place) => new ResidualGroup(
            counts[..place].Sum(), counts[place], Math.Abs(model.Weights[k]), isWritten(place) ? default : LossOf(k))),
    ];

    private ResidualLoss LossOf(int objective) => model.Objectives[objective].Loss!.Value;

    private double[] Direction(int slot)
    {
        var direction = new double[model.Axes.Length];
        direction[slot] = 1;
        return direction;
    }

    private Adjoints MoveTo(double[] design)
    {
        adjoints ??= new(recorded!.Graph);
        if (!movedTo.AsSpan().SequenceEqual(design))
        {
            // An interruption may leave the values half written.
            movedTo = [];
            adjoints.MoveTo(design);
            movedTo = [.. design];
        }

        return adjoints;
    }
}
