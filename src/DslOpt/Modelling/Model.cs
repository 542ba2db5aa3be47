using DslOpt.Algorithms;
using DslOpt.CompilerServices;

namespace DslOpt.Modelling;

/// <summary>A class's variables, objectives and constraints, with the bounds that its instance had when solving started.</summary>
internal sealed class Model
{
    public Model(ModelTraits traits, VariableSpec[] variables, Axis[] axes, ObjectiveSpec[] objectives, ConstraintSpec[] constraints)
    {
        Traits = traits;
        Variables = variables;
        Axes = axes;
        Objectives = objectives;
        Constraints = constraints;
        Weights = new double[objectives.Length];
        HasWeights = true;
        IsAllFormulas = !Has(ModelTraits.Simulated | ModelTraits.Noisy | ModelTraits.RunsSetters);
        for (var k = 0; k < objectives.Length; k++)
        {
            var isAlone = objectives.Count(other => other.Priority == objectives[k].Priority) == 1;
            var isWeighted = !isAlone && !double.IsNaN(objectives[k].Weight);
            var isFirst = !Array.Exists(objectives, other => other.Priority < objectives[k].Priority);
            Weights[k] = isFirst ? objectives[k].Sign * (isWeighted ? objectives[k].Weight : 1) : 0;
            SoleGoal = isFirst && isAlone ? objectives[k] : SoleGoal;
            HasPriorities |= !isFirst;
            HasWeights &= isWeighted || isAlone;
            IsAllFormulas &= objectives[k].IsFormula;
            HasFormulas |= objectives[k].IsFormula;
        }

        FormulaReadings = objectives.Length;
        foreach (var constraint in constraints)
        {
            IsAllFormulas &= constraint.IsFormula;
            HasFormulas |= constraint.IsFormula;
            FormulaReadings += constraint.IsFormula ? constraint.Parts : 0;
        }

        var (free, open) = (new List<int>(axes.Length), new List<int>());
        IsPlain = true;
        for (var slot = 0; slot < axes.Length; slot++)
        {
            IsPlain &= axes[slot].IsPlain && !axes[slot].IsFixed;
            if (axes[slot].IsOpen)
            {
                open.Add(free.Count);
            }

            if (axes[slot] is { Variable.IsPermutation: true, Element: 0, IsFixed: false })
            {
                Permutations.Add((slot, free.Count, axes[slot].Variable.Length));
            }

            if (!axes[slot].IsFixed)
            {
                free.Add(slot);
            }
        }

        FreeSlots = [.. free];
        OpenCoordinates = [.. open];
    }

    public required string Name { get; init; }

    public string? Description { get; init; }

    public ModelTraits Traits { get; }

    public string? SharedState { get; init; }

    public VariableSpec[] Variables { get; }

    /// <summary>One per scalar of the design.</summary>
    public Axis[] Axes { get; }

    /// <summary>For each search coordinate, its place in <see cref="Axes"/>. Fixed variables have no coordinate.</summary>
    public int[] FreeSlots { get; }

    /// <summary>The coordinates of the variables that lack a bound.</summary>
    public int[] OpenCoordinates { get; }

    /// <summary>Where each permutation starts in a design and in a point, and its length.</summary>
    public List<(int Slot, int Coordinate, int Length)> Permutations { get; } = [];

    /// <summary>The tolerances and scatters, in the order of their slots.</summary>
    public Variation[] Variations { get; init; } = [];

    public ObjectiveSpec[] Objectives { get; }

    /// <summary>False if any feasible design will do. A constant then stands in for the objective.</summary>
    public bool HasObjective => !Objectives[0].IsStandIn;

    public bool HasResiduals => Array.Exists(Objectives, objective => objective.Loss is not null);

    /// <summary>Its formulas are those of the recorded graph, and not compiled ones.</summary>
    public bool IsRecorded { get; init; }

    public ConstraintSpec[] Constraints { get; }

    /// <summary>The cost, which algorithms minimise, is the sum of these times the objectives. Later goals have 0.</summary>
    public double[] Weights { get; }

    /// <summary>False if several objectives lack the weights to make one cost of them.</summary>
    public bool HasWeights { get; }

    /// <summary>Some objectives are later goals, which the cost leaves out.</summary>
    public bool HasPriorities { get; }

    /// <summary>The objective that is the cost by itself, or null if that is a weighted sum.</summary>
    public ObjectiveSpec? SoleGoal { get; }

    /// <summary>A point is its own design.</summary>
    public bool IsPlain { get; }

    public bool IsAllFormulas { get; }

    public bool HasFormulas { get; }

    /// <summary>How many readings the formula path writes: one per objective, then the parts of each formula constraint.</summary>
    public int FormulaReadings { get; }

    /// <summary>Why only ask and tell can optimise it, or null if it has no measured member.</summary>
    public string? NeedOfExperiments => Array.Find(Variables, variable => variable.IsMeasured) is { } measured
        ? $"{measured.Label.Name} of {Name} is [Measured], so only an experiment can give its value. Use ask and tell: "
            + "Experiment(journal) with Ask and Tell in a program, or 'dslopt ask' and 'dslopt tell'."
        : null;

    public bool Has(ModelTraits trait) => (Traits & trait) != 0;

    /// <summary>The same class with other values allowed.</summary>
    public Model With(Axis[] axes) => With(Traits, axes, Objectives, Constraints, IsRecorded);

    /// <summary>The same variables in another problem.</summary>
    public Model With(ModelTraits traits, Axis[] axes, ObjectiveSpec[] objectives, ConstraintSpec[] constraints, bool isRecorded) =>
        new(traits, Variables, axes, objectives, constraints)
        {
            Name = Name,
            Description = Description,
            SharedState = SharedState,
            Variations = Variations,
            IsRecorded = isRecorded,
        };

    public Axis AxisOf(int coordinate) => Axes[FreeSlots[coordinate]];

    /// <summary>A cost in the user's own sign, and back again.</summary>
    public double SwapSign(double value) => (SoleGoal?.Sign ?? 1) * value;

    public void Decode(ReadOnlySpan<double> point, Span<double> design)
    {
        if (IsPlain)
        {
            point.CopyTo(design);
            return;
        }

        for (int slot = 0, coordinate = 0; slot < Axes.Length; slot++)
        {
            var axis = Axes[slot];
            design[slot] = axis.IsFixed ? axis.Min : axis.ValueAt(point[coordinate++]);
        }

        foreach (var (slot, coordinate, length) in Permutations)
        {
            WriteRanks(point.Slice(coordinate, length), design.Slice(slot, length));
        }
    }

    /// <summary>The same, but real variables take their values from <paramref name="exact"/>, if there is one and it is allowed.</summary>
    public void Decode(ReadOnlySpan<double> point, double[]? exact, Span<double> design)
    {
        Decode(point, design);
        for (var slot = 0; !IsPlain && slot < exact?.Length; slot++)
        {
            design[slot] = !Axes[slot].IsDiscrete && exact[slot] >= Axes[slot].Min && exact[slot] <= Axes[slot].Max
                && double.IsFinite(exact[slot]) ? exact[slot] : design[slot];
        }
    }

    /// <summary>Whether some variable has run to where its coordinate ends along an open side.</summary>
    public bool IsAtOpenEnd(ReadOnlySpan<double> design)
    {
        foreach (var coordinate in OpenCoordinates)
        {
            if (AxisOf(coordinate).IsAtOpenEnd(design[FreeSlots[coordinate]]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether every value is allowed. One with a tolerance or scatter may leave its bounds and its grid.</summary>
    public bool MayEvaluate(double[] design)
    {
        var varying = Variations.Select(variation => variation.Slot).ToHashSet();
        return design.Length == Axes.Length
            && design.Index().All(slot => varying.Contains(slot.Index) ? double.IsFinite(slot.Item) : Axes[slot.Index].Allows(slot.Item));
    }

    /// <summary>The point of a design whose values are allowed.</summary>
    public double[] Encode(double[] design) => Array.ConvertAll(FreeSlots, slot => Axes[slot].CoordinateOf(design[slot]));

    /// <summary>Equal keys rank in their order.</summary>
    private static void WriteRanks(ReadOnlySpan<double> keys, Span<double> ranks)
    {
        var sorted = new (double Key, int Place)[keys.Length];
        for (var place = 0; place < sorted.Length; place++)
        {
            sorted[place] = (keys[place], place);
        }

        Array.Sort(sorted);
        for (var rank = 0; rank < sorted.Length; rank++)
        {
            ranks[sorted[rank].Place] = rank;
        }
    }

    public double CostOf(ReadOnlySpan<double> readings)
    {
        var cost = Weights[0] * readings[0];
        for (var k = 1; k < Weights.Length; k++)
        {
            cost += Weights[k] * readings[k];
        }

        return cost;
    }

    /// <summary>
    /// The cost, and the sum of the amounts by which limits are passed. Anything not finite is <see cref="Outcome.Worst"/>.
    /// </summary>
    public Outcome Judge(ReadOnlySpan<double> readings)
    {
        var violation = 0.0;
        for (var walk = new ConstraintWalk(this, readings); walk.MoveNext();)
        {
            foreach (var reading in walk.Readings)
            {
                foreach (ref readonly var limit in walk.Constraint.Limits.AsSpan())
                {
                    var margin = limit.Margin(reading);
                    violation -= margin < 0 ? margin : 0;
                }
            }
        }

        var cost = CostOf(readings);
        return double.IsFinite(cost) && double.IsFinite(violation) ? new(cost, violation) : Outcome.Worst;
    }

    /// <summary>The number of margins in <paramref name="readings"/>: one per limit of each reading.</summary>
    public int CountMargins(ReadOnlySpan<double> readings)
    {
        var count = 0;
        for (var walk = new ConstraintWalk(this, readings); walk.MoveNext();)
        {
            count += walk.Readings.Length * walk.Constraint.Limits.Length;
        }

        return count;
    }

    public void WriteMargins(ReadOnlySpan<double> readings, Span<double> margins)
    {
        var row = 0;
        for (var walk = new ConstraintWalk(this, readings); walk.MoveNext();)
        {
            foreach (var reading in walk.Readings)
            {
                foreach (ref readonly var limit in walk.Constraint.Limits.AsSpan())
                {
                    margins[row++] = limit.Margin(reading);
                }
            }
        }
    }
}
