using System.Runtime.Intrinsics;
using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Recording.Tests;

/// <summary>Compares a recorded graph with the class's own members at seeded designs.</summary>
internal static class Agreement
{
    public static string Reasons(Problem problem) =>
        string.Join("; ", problem.Snapshot.Recorded?.Unread.Select(member => $"{member.Name}: {member.Reason}") ?? ["no recording"]);

    public static void CheckWhole(IProblem instance)
    {
        var problem = instance.AsProblem();
        Assert.True(problem.Snapshot.Recorded?.IsComplete, Reasons(problem));
        Check(problem);
    }

    public static void Check(Problem problem, int designs = 40)
    {
        var (snapshot, model, recorded) = (problem.Snapshot, problem.Model, problem.Snapshot.Recorded);
        var (random, box) = (new RandomSource(7), new Box(model));
        var (point, values) = (new double[model.FreeSlots.Length], new double[recorded.Graph.Nodes.Length]);
        using var runner = new LocalRunner(snapshot, null);
        for (var i = 0; i < designs; i++)
        {
            var measurement = new Measurement(new double[model.Axes.Length]);
            box.Draw(point, random);
            model.Decode(point, measurement.Design);
            runner.Run(measurement, default);
            snapshot.Align(measurement);
            recorded.Graph.Evaluate(measurement.Design, values);
            if (measurement.Failure is not null)
            {
                Assert.True(
                    !recorded.IsComplete || (recorded.Fault >= 0 && values[recorded.Fault] == 1), $"No fault for {measurement.Failure}");
                continue;
            }

            CheckReadings(model, recorded, measurement, values);
            if (recorded.IsComplete)
            {
                CheckLanes(recorded, measurement.Design, values);
            }
        }
    }

    /// <summary>Holds the graph that the generator supplies to the one that is read from the compiled code.</summary>
    /// <returns>False if the generator supplies none.</returns>
    public static bool CheckBothReaders(IProblem instance)
    {
        var (snapshot, members, random) = (new Snapshot(instance), new CompilerServices.MemberList(), new RandomSource(7));
        var model = snapshot.Declared;
        if (!model.IsAllFormulas || CompilerServices.FormulaGraph.Read(model, snapshot.Template.Supply) is not { } supplied)
        {
            return false;
        }

        var copy = snapshot.Instantiate(GraphCheck.DesignAt(model, random));
        copy.List(members);
        var read = Recorder.Record(members, model, copy, null).Recorded;
        Assert.True(
            read.IsComplete || read.Unread.Any(member => member.Reason.Contains("throws for every")), string.Join("; ", read.Unread));
        for (var i = 0; i < 100 && read.IsComplete; i++)
        {
            var design = GraphCheck.DesignAt(model, random);
            var values = ValuesOf(supplied.Recorded, design);
            if (values.Length > 0 || !supplied.IsInDoubt)
            {
                Assert.Equal(ValuesOf(read, design), values);
            }
        }

        return true;
    }

    /// <summary>Each number, and for each bool whether it holds; nothing where the class throws.</summary>
    private static double[] ValuesOf(RecordedModel recorded, double[] design)
    {
        var values = new double[recorded.Graph.Nodes.Length];
        recorded.Graph.Evaluate(design, values);
        var rows = recorded.Rows.GroupBy(row => (row.Constraint, row.Element))
            .Select(parts => parts.Min(row => values[row.Holds < 0 ? row.Value : row.Holds]));
        return recorded.Fault >= 0 && values[recorded.Fault] != 0 ? [] : [.. recorded.Objectives.Select(node => values[node]), .. rows];
    }

    private static void CheckReadings(Model model, RecordedModel recorded, Measurement measurement, double[] values)
    {
        var own = measurement.Readings.Values.ToArray();
        void Same(string name, double expected, int node) => Assert.True(
            expected.Equals(values[node])
                || Math.Abs(expected - values[node]) <= (1e-15 + (100 * recorded.RelativeError)) * (1 + Math.Abs(expected)),
            $"{name} is {expected} and its graph {values[node]} at {NumberText.Design(model, measurement.Design)}");

        foreach (var (k, node) in recorded.Objectives.Index().Where(objective => objective.Item >= 0))
        {
            Same(model.Objectives[k].Label.Name, own[k], node);
        }

        var rowsOf = recorded.Rows.ToLookup(row => row.Constraint);
        var number = 0;
        for (var walk = new ConstraintWalk(model, own); walk.MoveNext(); number++)
        {
            var (name, readings, rows) = (walk.Constraint.Label.Name, walk.Readings.ToArray(), rowsOf[number].ToList());
            if (walk.Constraint is { IsRule: true, IsArray: false } && rows.Count > 0)
            {
                Assert.True(readings.All(margin => margin >= 0) == rows.All(row => values[row.Holds] == 1), name);
            }
            else if (rows.Count > 0)
            {
                Assert.Equal(readings.Length, rows.Count);
                Assert.All(rows.Zip(readings).Where(pair => pair.First.Holds >= 0), pair =>
                    Assert.Equal(pair.Second >= 0, values[pair.First.Holds] == 1));
                rows.Zip(readings).Where(pair => pair.First.Holds < 0).ToList().ForEach(pair => Same(name, pair.Second, pair.First.Value));
            }
        }
    }

    private static void CheckLanes(RecordedModel recorded, double[] design, double[] values)
    {
        double[] expected = [.. recorded.Objectives.Select(node => values[node]), .. recorded.Rows.Select(row => row.ReadingIn(values))];
        var readings = new Vector256<double>[expected.Length];

        new RecordedLanes(recorded).Measure([.. design.Select(Vector256.Create)], readings, new Vector256<double>[expected.Length]);

        Assert.Equal(expected, readings.Select(lanes => lanes[2]));
    }
}
