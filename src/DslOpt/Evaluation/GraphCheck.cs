using DslOpt.Algorithms;
using DslOpt.Graphs;
using DslOpt.Modelling;
using DslOpt.Recording;

namespace DslOpt.Evaluation;

/// <summary>Holds a graph to what the class's own members return. For all threads at once.</summary>
internal sealed class GraphCheck
{
    private readonly Model declared;
    private readonly RecordedModel recorded;

    /// <summary>Where each constraint's rows start, and after the last, where they end.</summary>
    private readonly int[] starts;

    public GraphCheck(Model declared, RecordedModel recorded)
    {
        (this.declared, this.recorded, starts) = (declared, recorded, new int[declared.Constraints.Length + 1]);
        foreach (var row in recorded.Rows)
        {
            starts[row.Constraint + 1]++;
        }

        for (var number = 1; number < starts.Length; number++)
        {
            starts[number] += starts[number - 1];
        }
    }

    /// <summary>
    /// Compares a complete graph with its class on both sides of each test. A class that is read whole has no effects, so running it here
    /// costs nothing but time.
    /// </summary>
    public static List<UnreadMember> Probe(Snapshot snapshot, RecordedModel recorded, TestGraph? tests)
    {
        using var runner = new LocalRunner(snapshot, timeout: null);
        var (check, values) = (new GraphCheck(snapshot.Declared, recorded), new double[recorded.Graph.Nodes.Length]);
        var misread = new List<UnreadMember>();
        new BranchSearch(snapshot.Declared, tests, recorded.Graph.Work).Run(design =>
        {
            var measurement = new Measurement(design);
            runner.Run(measurement, CancellationToken.None);
            recorded.Graph.Evaluate(design, values);
            misread.AddRange(measurement.HasReadings ? check.Differences(measurement, values) : []);
        });
        return misread;
    }

    public static double[] DesignAt(Model model, RandomSource random)
    {
        var (point, design) = (new double[model.FreeSlots.Length], new double[model.Axes.Length]);
        new Box(model).Draw(point, random);
        model.Decode(point, design);
        return design;
    }

    public static bool AllHold(ReadOnlySpan<double> margins)
    {
        var holds = true;
        foreach (var margin in margins)
        {
            holds &= margin >= 0;
        }

        return holds;
    }

    public ReadOnlySpan<RecordedRow> RowsOf(int constraint) => recorded.Rows.AsSpan(starts[constraint]..starts[constraint + 1]);

    /// <summary>The members whose readings are further from their nodes' <paramref name="values"/> than rounding explains.</summary>
    public UnreadMember[] Differences(Measurement measurement, double[] values)
    {
        if (Compare(measurement.Readings.Values, values, errors: null) is null || !IsWithinBounds(measurement.Design))
        {
            return [];
        }

        var names = Compare(measurement.Readings.Values, values, RoundingErrors.Of(recorded.Graph, values, recorded.RelativeError)) ?? [];
        var reason =
            $"it returns other values than the formulas that were read from it, at {NumberText.Design(declared, measurement.Design)}";
        double[] design = [.. measurement.Design];
        return [.. names.Distinct().Select(name => new UnreadMember(name, reason) { Witness = design })];
    }

    private static bool Differs(double own, int node, double[] values, double[]? errors) =>
        !own.Equals(values[node]) && (errors is null || !(Math.Abs(own - values[node]) <= errors[node] || double.IsInfinity(errors[node])));

    private static bool IsUnsure(int truth, double[]? errors) => truth >= 0 && errors?[truth] > 0;

    private static bool Differs(
        ConstraintSpec constraint, ReadOnlySpan<double> own, ReadOnlySpan<RecordedRow> rows, double[] values, double[]? errors)
    {
        var (next, allHold, isWhole) = (0, true, constraint is { IsRule: true, IsArray: false });
        foreach (var row in rows)
        {
            if (IsUnsure(row.Presence, errors) || (isWhole && IsUnsure(row.Holds, errors)))
            {
                return false;
            }

            var holds = row.Holds < 0 || values[row.Holds] != 0;
            allHold &= holds;
            if (isWhole || !row.IsPresentIn(values))
            {
                continue;
            }

            if (next == own.Length)
            {
                return true;
            }

            var reading = own[next++];
            if (constraint.IsRule ? holds != reading >= 0 && !IsUnsure(row.Holds, errors) : Differs(reading, row.Value, values, errors))
            {
                return true;
            }
        }

        return isWhole ? allHold != AllHold(own) : next != own.Length;
    }

    /// <summary>The graph relies on the bounds.</summary>
    private bool IsWithinBounds(double[] design) =>
        design.Index().All(slot => slot.Item >= declared.Axes[slot.Index].Min && slot.Item <= declared.Axes[slot.Index].Max);

    /// <returns>The names of the members that differ, or null if none does.</returns>
    private List<string>? Compare(ReadOnlySpan<double> own, double[] values, double[]? errors)
    {
        List<string>? names = null;
        for (var k = 0; k < declared.Objectives.Length; k++)
        {
            if (recorded.Objectives[k] >= 0 && Differs(own[k], recorded.Objectives[k], values, errors))
            {
                (names ??= []).Add(declared.Objectives[k].Label.Name);
            }
        }

        var number = 0;
        for (var walk = new ConstraintWalk(declared, own); walk.MoveNext(); number++)
        {
            var isRead = recorded.IsComplete || !RowsOf(number).IsEmpty;
            if (isRead && Differs(walk.Constraint, walk.Readings, RowsOf(number), values, errors))
            {
                (names ??= []).Add(walk.Constraint.Label.MemberName);
            }
        }

        return names;
    }
}
