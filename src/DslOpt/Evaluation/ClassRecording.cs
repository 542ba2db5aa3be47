using System.Buffers;
using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;
using DslOpt.Recording;

namespace DslOpt.Evaluation;

/// <summary>
/// A class's recorded graph, and the model as solvers see it with that graph: a bool has a margin for each of its comparisons, and an
/// array keeps a place for each element that any design has.
/// </summary>
internal sealed class ClassRecording
{
    private readonly Model declared;
    private readonly GraphCheck? check;
    private readonly bool changesReadings;

    /// <summary>A run may be using the class's compiled formulas already, and must be told if they are wrong.</summary>
    private readonly bool isCompiled;

    public ClassRecording(Snapshot snapshot)
    {
        Model = declared = snapshot.Declared;
        if (declared.Has(ModelTraits.Noisy) || Read(snapshot) is not var (recorded, tests))
        {
            return;
        }

        var misread = Misread = snapshot.Misread.Count > 0 || !recorded.IsComplete
            ? [.. snapshot.Misread]
            : GraphCheck.Probe(snapshot, recorded, tests);
        Recorded = misread.Count > 0 ? recorded.Without(declared, misread) : recorded;
        isCompiled = snapshot.IsCompiled;
        changesReadings = Array.Exists(Recorded.Rows, row => row.Holds >= 0 || row.Presence >= 0);
        var hasFormulas = Recorded.Rows.Length > 0 || Array.Exists(Recorded.Objectives, node => node >= 0);
        check = hasFormulas ? new GraphCheck(declared, Recorded) : null;
        if (!snapshot.IsCompiled && (hasFormulas || misread.Count > 0))
        {
            Model = ViewOf(Recorded);
        }
    }

    /// <summary>For a model that the runtime made itself, whose readings are those of its graph already.</summary>
    public ClassRecording(Model model, RecordedModel? recorded)
    {
        Model = declared = model;
        Recorded = recorded;
    }

    public RecordedModel? Recorded { get; }

    public Model Model { get; }

    /// <summary>The members that are black boxes because they differed from their formulas.</summary>
    public List<UnreadMember> Misread { get; } = [];

    /// <exception cref="MisreadException">It verifies, and the graph differs from the class.</exception>
    public void Align(Measurement measurement, bool verifies, bool addsMargins)
    {
        if (verifies && isCompiled && Misread.Count > 0)
        {
            throw new MisreadException(Misread);
        }

        addsMargins &= changesReadings;
        if (check is null || !(verifies || addsMargins))
        {
            return;
        }

        var values = ArrayPool<double>.Shared.Rent(Recorded!.Graph.Nodes.Length);
        Recorded.Graph.Evaluate(measurement.Design, values);
        if (verifies && check.Differences(measurement, values) is [_, ..] differences)
        {
            throw new MisreadException(differences);
        }

        if (addsMargins)
        {
            AddMargins(measurement, values);
        }

        ArrayPool<double>.Shared.Return(values);
    }

    private void AddMargins(Measurement measurement, double[] values)
    {
        var own = measurement.Readings.Values.ToArray();
        measurement.Readings.Load(own.AsSpan(0, declared.Objectives.Length));
        var number = 0;
        for (var walk = new ConstraintWalk(declared, own); walk.MoveNext(); number++)
        {
            Append(walk.Constraint, walk.Readings, RowsOf(number), values, measurement.Readings);
        }
    }

    /// <summary>The class's own values stand; the graph only adds margins, and the places of the elements that this design lacks.</summary>
    private static void Append(
        ConstraintSpec constraint, ReadOnlySpan<double> own, ReadOnlySpan<RecordedRow> rows, double[] values, Readings aligned)
    {
        if (constraint is { IsRule: true, IsArray: false } && !rows.IsEmpty)
        {
            var margins = new double[rows.Length];
            for (var part = 0; part < margins.Length; part++)
            {
                margins[part] = rows[part].ReadingIn(values);
            }

            aligned.AddRule(GraphCheck.AllHold(own), margins);
            return;
        }

        var isPlaced = !rows.IsEmpty && CountPresent(rows, values) == own.Length;
        if (constraint.IsArray)
        {
            aligned.Add(isPlaced ? rows.Length : own.Length);
        }

        for (int place = 0, next = 0; place < (isPlaced ? rows.Length : own.Length); place++)
        {
            if (isPlaced && !rows[place].IsPresentIn(values))
            {
                aligned.Add(values[rows[place].Value]);
                continue;
            }

            var reading = own[next++];
            aligned.Add(isPlaced && constraint.IsRule ? Verdict.Settle(reading >= 0, values[rows[place].Value]) : reading);
        }
    }

    private static int CountPresent(ReadOnlySpan<RecordedRow> rows, double[] values)
    {
        var count = 0;
        foreach (var row in rows)
        {
            count += row.IsPresentIn(values) ? 1 : 0;
        }

        return count;
    }

    private static Reading? Read(Snapshot snapshot)
    {
        var model = snapshot.Declared;
        if (model.IsAllFormulas && FormulaGraph.Read(model, snapshot.Template.Supply) is { IsInDoubt: false } supplied)
        {
            return supplied;
        }

        if (snapshot.IsUnread)
        {
            return Recorder.Nothing(model, new(model.Name, "the run was stopped, or short of time, before its code was read"));
        }

        var (members, design) = (new MemberList(), GraphCheck.DesignAt(model, new RandomSource(0)));
        IProblem instance;
        try
        {
            // An array with a Count gets its length when a design is written.
            instance = snapshot.Instantiate(design);
            instance.List(members);
        }
        catch (Exception failure)
        {
            return Recorder.Nothing(model, new(model.Name, $"setting its variables threw {failure.GetType().Name}"));
        }

        var twin = model.Has(ModelTraits.SharesState) ? null : snapshot.Template;
        return members.Outputs.Count == 0 ? null : Recorder.Record(members, model, instance, twin);
    }

    private ReadOnlySpan<RecordedRow> RowsOf(int constraint) => check is null ? [] : check.RowsOf(constraint);

    private Model ViewOf(RecordedModel recorded)
    {
        var objectives = declared.Objectives.Select((objective, k) => objective with { IsFormula = recorded.Objectives[k] >= 0 });
        var constraints = declared.Constraints.Select((constraint, number) => RowsOf(number).Length is > 0 and var parts
            ? constraint with { IsFormula = true, Parts = parts }
            : constraint with { IsFormula = recorded.IsComplete, Parts = constraint.IsArray ? 0 : constraint.Parts });

        // A simulation or a setter that was recorded is a formula like any other. Any unread member keeps the class off the batch path.
        var traits = recorded.IsComplete
            ? declared.Traits & ~(ModelTraits.Simulated | ModelTraits.RunsSetters)
            : declared.Traits | ModelTraits.RunsSetters;
        traits |= recorded.TraitsOf(declared);

        // The code that was read may be a subclass's, which the generator has not seen.
        traits &= ~(ModelTraits.LacksSquares | ModelTraits.LacksEqualities);
        return new Model(traits, declared.Variables, declared.Axes, [.. objectives], [.. constraints])
        {
            Name = declared.Name,
            Description = declared.Description,
            SharedState = declared.SharedState,
            Variations = declared.Variations,
            IsRecorded = true,
        };
    }
}
