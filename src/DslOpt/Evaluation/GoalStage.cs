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
        var staged = model.With(model.Traits, model.Axes, InFront(model.Objectives), constraints, isRead || model.IsRecorded);
        return (staged, isRead ? WithRows(recorded!, constraints) : recorded);
    }

    public void Append(Readings readings)
    {
        foreach (var goal in Kept)
        {
            var sum = 0.0;
            for (var k = 0; k < goal.Weights.Length; k++)
            {
                sum += goal.Weights[k] == 0 ? 0 : goal.Weights[k] * readings.Values[k];
            }

            readings.Add(sum);
        }
    }

    private ObjectiveSpec[] InFront(ObjectiveSpec[] objectives) =>
        Array.ConvertAll(objectives, spec => spec with { Priority = spec.Priority == Priority ? int.MinValue : spec.Priority });

    private RecordedModel WithRows(RecordedModel recorded, ConstraintSpec[] constraints)
    {
        var (builder, splicer) = (new GraphBuilder(recorded.Graph.Inputs), new Splicer(recorded.Graph));
        int[] own =
            [recorded.Fault, .. recorded.Objectives, .. recorded.Rows.SelectMany(row => new[] { row.Value, row.Holds, row.Presence })];
        splicer.Copy(splicer.Cone(own), builder, slot => slot);
        int SumOf(KeptGoal goal) => recorded.Objectives.Zip(goal.Weights).Where(term => term.Second != 0)
            .Select(term => builder.Multiply(builder.Constant(term.Second), splicer.CopyOf(term.First)))
            .Aggregate(builder.False, builder.Add);

        int[] roots = [.. own.Select(splicer.CopyOf), .. Kept.Select(SumOf)];
        var graph = builder.Build(roots);
        var (firstRow, firstKept) = (1 + recorded.Objectives.Length, constraints.Length - Kept.Length);
        RecordedRow Renumbered(RecordedRow row, int place) =>
            row with { Value = roots[place], Holds = roots[place + 1], Presence = roots[place + 2] };

        return new RecordedModel
        {
            Graph = graph,
            Fault = roots[0],
            Objectives = roots[1..firstRow],
            RelativeError = recorded.RelativeError,
            Rows =
            [
                .. recorded.Rows.Select((row, number) => Renumbered(row, firstRow + (3 * number))),
                .. Kept.Select((_, k) => new RecordedRow(firstKept + k, -1, roots[own.Length + k], constraints[firstKept + k].Limits)),
            ],
        };
    }
}
