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
    /// <summary>A complete graph is compared with the class's own members at this many designs before it is trusted.</summary>
    private const int Probes = 2;

    /// <summary>Far above rounding, which a long computation may amplify, and far below any misreading.</summary>
    private const double LeastDisagreement = 1e-7;

    private readonly Model declared;

    /// <summary>Where each constraint's rows start, and after the last, where they end.</summary>
    private readonly int[] starts;
    private readonly bool changesReadings;

    public ClassRecording(Snapshot snapshot)
    {
        Model = declared = snapshot.Declared;
        Recorded = declared.Has(ModelTraits.Noisy) ? null : Record(snapshot);
        starts = new int[declared.Constraints.Length + 1];
        foreach (var row in Recorded?.Rows ?? [])
        {
            starts[row.Constraint + 1]++;
            changesReadings |= row.Holds >= 0 || row.Presence >= 0;
        }

        for (var number = 1; number < starts.Length; number++)
        {
            starts[number] += starts[number - 1];
        }

        if (Recorded is { IsComplete: true } && FirstDisagreement(snapshot, Recorded) is { } member)
        {
            Recorded = Nothing(member, "its recorded formulas differ from what it returns");
            changesReadings = false;
        }

        if (Recorded is not null && !declared.IsAllFormulas
            && (Recorded.Rows.Length > 0 || Array.Exists(Recorded.Objectives, node => node >= 0)))
        {
            Model = ViewOf(Recorded);
        }
    }

    /// <summary>For a model that the runtime made itself, whose readings are those of its graph already.</summary>
    public ClassRecording(Model model, RecordedModel? recorded)
    {
        Model = declared = model;
        Recorded = recorded;
        starts = [];
    }

    public RecordedModel? Recorded { get; }

    public Model Model { get; }

    public void Align(Measurement measurement)
    {
        if (!changesReadings)
        {
            return;
        }

        var values = ArrayPool<double>.Shared.Rent(Recorded!.Graph.Nodes.Length);
        Recorded.Graph.Evaluate(measurement.Design, values);
        var own = measurement.Readings.Values.ToArray();
        measurement.Readings.Load(own.AsSpan(0, declared.Objectives.Length));
        var number = 0;
        for (var walk = new ConstraintWalk(declared, own); walk.MoveNext(); number++)
        {
            Append(walk.Constraint, walk.Readings, RowsOf(number), values, measurement.Readings);
        }

        ArrayPool<double>.Shared.Return(values);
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

            aligned.AddRule(Holds(own), margins);
            return;
        }

        var isPlaced = !rows.IsEmpty && CountPresent(rows, values) == own.Length;
        if (constraint.IsArray)
        {
            aligned.Add(isPlaced ? rows.Length : own.Length);
        }

        for (int place = 0, next = 0; place < (isPlaced ? rows.Length : own.Length); place++)
        {
            if (isPlaced && !IsPresent(rows[place], values))
            {
                aligned.Add(values[rows[place].Value]);
                continue;
            }

            var reading = own[next++];
            aligned.Add(isPlaced && constraint.IsRule ? Verdict.Settle(reading >= 0, values[rows[place].Value]) : reading);
        }
    }

    private static bool Holds(ReadOnlySpan<double> margins)
    {
        var holds = true;
        foreach (var margin in margins)
        {
            holds &= margin >= 0;
        }

        return holds;
    }

    private static bool IsPresent(in RecordedRow row, double[] values) => row.Presence < 0 || values[row.Presence] != 0;

    private static int CountPresent(ReadOnlySpan<RecordedRow> rows, double[] values)
    {
        var count = 0;
        foreach (var row in rows)
        {
            count += IsPresent(row, values) ? 1 : 0;
        }

        return count;
    }

    private ReadOnlySpan<RecordedRow> RowsOf(int constraint) => Recorded!.Rows.AsSpan(starts[constraint]..starts[constraint + 1]);

    private RecordedModel? Record(Snapshot snapshot)
    {
        var code = new LoweredCode();
        try
        {
            // An array with a Count gets its length when a design is written.
            snapshot.Instantiate(DesignAt(new RandomSource(0))).Lower(code);
        }
        catch (Exception failure)
        {
            return Nothing(declared.Name, $"setting its variables threw {failure.GetType().Name}");
        }

        return code.Home is null ? null : Recorder.Record(code, declared);
    }

    private RecordedModel Nothing(string member, string reason) => new()
    {
        Graph = new GraphBuilder(declared.Axes.Length).Build([]),
        Objectives = Array.ConvertAll(declared.Objectives, _ => -1),
        Rows = [],
        Unread = [new(member, reason)],
    };

    private double[] DesignAt(RandomSource random)
    {
        var (point, design) = (new double[declared.FreeSlots.Length], new double[declared.Axes.Length]);
        new Box(declared).Draw(point, random);
        declared.Decode(point, design);
        return design;
    }

    /// <summary>A class that is recorded whole has no effects, so running it here costs nothing but time.</summary>
    private string? FirstDisagreement(Snapshot snapshot, RecordedModel recorded)
    {
        using var runner = new LocalRunner(snapshot, timeout: null);
        var (random, values) = (new RandomSource(1), new double[recorded.Graph.Nodes.Length]);
        for (var probe = 0; probe < Probes; probe++)
        {
            var measurement = new Measurement(DesignAt(random));
            runner.Run(measurement, CancellationToken.None);
            recorded.Graph.Evaluate(measurement.Design, values);
            if (measurement.HasReadings && Disagreement(measurement.Readings.Values, values) is { } member)
            {
                return member;
            }
        }

        return null;
    }

    private string? Disagreement(ReadOnlySpan<double> own, double[] values)
    {
        for (var k = 0; k < declared.Objectives.Length; k++)
        {
            if (Differs(own[k], Recorded!.Objectives[k], values))
            {
                return declared.Objectives[k].Label.Name;
            }
        }

        var number = 0;
        for (var walk = new ConstraintWalk(declared, own); walk.MoveNext(); number++)
        {
            if (Differs(walk.Constraint, walk.Readings, RowsOf(number), values))
            {
                return walk.Constraint.Label.Name;
            }
        }

        return null;
    }

    private bool Differs(ConstraintSpec constraint, ReadOnlySpan<double> own, ReadOnlySpan<RecordedRow> rows, double[] values)
    {
        var (next, allHold) = (0, true);
        foreach (var row in rows)
        {
            var holds = row.Holds < 0 || values[row.Holds] != 0;
            allHold &= holds;
            if ((constraint.IsRule && !constraint.IsArray) || !IsPresent(row, values))
            {
                continue;
            }

            if (next == own.Length || (constraint.IsRule ? holds != own[next++] >= 0 : Differs(own[next++], row.Value, values)))
            {
                return true;
            }
        }

        return constraint is { IsRule: true, IsArray: false } ? allHold != Holds(own) : next != own.Length;
    }

    private bool Differs(double own, int node, double[] values)
    {
        var share = Math.Max(LeastDisagreement, Math.Sqrt(Recorded!.RelativeError));
        return !own.Equals(values[node]) && !(Math.Abs(own - values[node]) <= share * Recorded.Graph.MagnitudeOf(node, values));
    }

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
        traits |= recorded.Graph.MayJump([.. recorded.Objectives, .. recorded.Rows.Select(row => row.Value)])
            ? ModelTraits.Piecewise
            : ModelTraits.None;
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
