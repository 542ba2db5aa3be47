using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>An earlier goal, as the sum of these weights times the objectives, and the most that it may cost.</summary>
internal sealed record KeptGoal(string Name, double[] Weights, double Most);

/// <summary>
/// A class as the problem of one goal: only the objectives of one priority count, and a constraint keeps each earlier goal. Those
/// constraints are computed from the objectives, so the class, the journal and workers know nothing of them.
/// </summary>
/// <param name="Priority">That of the goal.</param>
/// <param name="Kept">The earlier goals.</param>
internal sealed record GoalStage(int Priority, KeptGoal[] Kept)
{
    /// <summary>If set, it is the only goal.</summary>
    public StageAim? Aim { get; init; }

    /// <summary>Which objectives add up to the goal, whatever their priorities and weights. Null to go by those.</summary>
    public bool[]? Chosen { get; init; }

    public Model DeclaredOf(Model declared) =>
        declared.With(declared.Traits, declared.Axes, InFront(declared.Objectives), declared.Constraints, declared.IsRecorded);

    /// <summary>Compiled formulas know nothing of the added constraints, so a graph takes their place.</summary>
    public (Model Model, RecordedModel? Recorded) Over(Model model, RecordedModel? recorded)
    {
        var isRead = recorded is { IsComplete: true };
        var parts = (recorded?.Rows ?? []).CountBy(row => row.Constraint).ToDictionary();
        ConstraintSpec[] constraints =
        [
            // The first stage has checked that the limits stay as they were read.
            .. model.Constraints.Select((constraint, number) => constraint with
            {
                Parts = isRead ? parts.GetValueOrDefault(number, constraint.Parts) : constraint.Parts,
                HasLimitsFromMembers = false,
            }),
            .. Kept.Select(goal => new ConstraintSpec(new Label(goal.Name, null, null), isRead)
            {
                Parts = 1,
                Limits = [new(-1, goal.Most, 0)],
                KeepsGoal = true,
            }),
        ];
        var objectives = InFront(model.Objectives);
        if (Aim is not null)
        {
            objectives[Aim.Objective] = objectives[Aim.Objective] with { IsFormula = isRead, Loss = null };
        }

        var staged = model.With(model.Traits, model.Axes, objectives, constraints, isRead || model.IsRecorded);
        return (staged, isRead ? WithRows(recorded!, constraints) : recorded);
    }

    public void Append(Measurement measurement)
    {
        var readings = measurement.Readings;
        foreach (var goal in Kept)
        {
            readings.Add(CostOf(goal, readings.Values));
        }

        if (Aim is not null)
        {
            readings.Load(WithAim(measurement.Design, readings.Values));
        }
    }

    /// <summary>Readings that start with the class's own objectives, as this stage sees them.</summary>
    public double[] WithAim(double[] design, ReadOnlySpan<double> readings)
    {
        double[] seen = [.. readings];
        if (Aim is not null)
        {
            seen[Aim.Objective] = Aim.ValueAt(design, CostOf(Kept[0], readings));
        }

        return seen;
    }

    private static double CostOf(KeptGoal goal, ReadOnlySpan<double> objectives)
    {
        var sum = 0.0;
        for (var k = 0; k < goal.Weights.Length; k++)
        {
            sum += goal.Weights[k] == 0 ? 0 : goal.Weights[k] * objectives[k];
        }

        return sum;
    }

    private ObjectiveSpec[] InFront(ObjectiveSpec[] objectives) => [.. objectives.Select(InFront)];

    private ObjectiveSpec InFront(ObjectiveSpec spec, int k) => (Chosen, Aim) switch
    {
        ({ } chosen, _) => spec with { Priority = chosen[k] ? 0 : 1, Weight = 1 },
        (_, null) => spec with { Priority = spec.Priority == Priority ? int.MinValue : spec.Priority },
        _ when k == Aim.Objective => spec with { Priority = 0, Goal = Goal.Minimize, IsStandIn = false },
        _ => spec with { Priority = 1 },
    };

    private RecordedModel WithRows(RecordedModel recorded, ConstraintSpec[] constraints)
    {
        var (builder, first) = (new GraphBuilder(recorded.Graph.Inputs), constraints.Length - Kept.Length);
        int SumOf(KeptGoal goal, int[] objectives) => objectives.Zip(goal.Weights).Where(term => term.Second != 0)
            .Select(term => builder.Multiply(builder.Constant(term.Second), term.First)).Aggregate(builder.False, builder.Add);

        int ObjectiveOf(int k, int[] objectives) => k == Aim?.Objective ? Aim.NodeIn(builder, SumOf(Kept[0], objectives)) : objectives[k];

        IEnumerable<RecordedRow> RowsOf(int[] objectives) =>
            Kept.Select((goal, k) => new RecordedRow(first + k, -1, SumOf(goal, objectives), constraints[first + k].Limits));

        return RecordedCopy.Of(recorded, builder, slot => slot, RowsOf, ObjectiveOf);
    }
}
