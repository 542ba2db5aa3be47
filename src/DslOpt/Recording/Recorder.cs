using System.Diagnostics.CodeAnalysis;
using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Recording;

/// <summary>
/// Reads one evaluation of a class with symbols for its variables, and gives the graph of what depends on them. If a member is refused,
/// it starts again without that member and without trusting anything that the member may write.
/// </summary>
internal sealed class Recorder
{
    private const string NoCode = "a NativeAOT program keeps no code to read; publish it as a single file with ReadyToRun instead";

    private readonly MemberList members;
    private readonly Model model;
    private readonly Lessons lessons;
    private readonly GraphBuilder graph;
    private readonly Interpreter run;
    private readonly Outputs outputs;

    private Recorder(MemberList members, Model model, Lessons lessons)
    {
        (this.members, this.model, this.lessons) = (members, model, lessons);
        graph = new GraphBuilder(model.Axes.Length);
        var ranges = new Ranges(graph, slot => Outputs.BoundsOf(model.Axes[slot]))
        {
            ListOfInput = slot => Outputs.ListOf(model.Axes[slot]),
        };
        run = new Interpreter(new Choices(graph, ranges), new Importer(lessons.Suspects), lessons.Tactics);
        outputs = new Outputs(model, graph);
    }

    private int FirstSimulation => members.Variables.Count;

    private int FirstOutput => FirstSimulation + members.Simulations.Count;

    /// <param name="members">The steps of an evaluation.</param>
    /// <param name="model">What the class declares.</param>
    /// <param name="instance">The copy that the steps belong to.</param>
    /// <param name="twin">Another copy, if evaluations write nothing that the two share.</param>
    public static Reading Record(MemberList members, Model model, object instance, object? twin)
    {
        if (!HasCode(members.Outputs[0].Values))
        {
            return Nothing(model, new(model.Name, NoCode));
        }

        var lessons = new Lessons(instance.GetType());
        while (true)
        {
            var recorder = new Recorder(members, model, lessons);
            recorder.run.Importer.Pair(instance, twin);
            if (recorder.Run())
            {
                return recorder.Build();
            }
        }
    }

    public static Reading Nothing(Model model, UnreadMember member)
    {
        var graph = new GraphBuilder(model.Axes.Length);
        return new Outputs(model, graph).Build(graph.False, 0, [member], []);
    }

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = Trimming.OnlyWhatRuns)]
    private static bool HasCode(Delegate step)
    {
        try
        {
            return step.Method.GetMethodBody() is not null;
        }
        catch (Exception failure) when (failure is NotSupportedException or InvalidOperationException)
        {
            return false;
        }
    }

    /// <returns>False if something was learnt with which it must start again.</returns>
    private bool Run()
    {
        var known = lessons.Reasons.Count;
        for (int member = 0, slot = 0; member < FirstOutput + members.Outputs.Count; member++)
        {
            run.Importer.IsBinding = member < FirstSimulation;
            if (member >= FirstSimulation && lessons.FirstUnread < FirstSimulation)
            {
                // Without its variable, a member would read the instance's old value as data.
                lessons.Reasons.TryAdd(member, $"it follows {NameOf(lessons.FirstUnread)}, whose setter is not read");
            }

            if (!lessons.Reasons.ContainsKey(member) && !Attempt(member, slot))
            {
                return false;
            }

            slot += member < FirstSimulation ? model.Variables[member].Length : 0;
        }

        return lessons.Reasons.Count == known;
    }

    /// <returns>False if the member is to be tried in another way.</returns>
    private bool Attempt(int member, int slot)
    {
        try
        {
            Read(member, slot);
        }
        catch (Exception failure) when (failure is not InterruptedException)
        {
            // Whatever goes wrong here, the class's own code still runs.
            var refusal = (failure as UnreadException)?.Refusal
                ?? Refusal.Unsupported($"could not be read ({failure.Message.TrimEnd('.')})");
            if (lessons.Tactics.Extend(refusal, run))
            {
                return false;
            }

            lessons.GiveUp(member, StepsOf(member), refusal, run.Active);
            run.Abandon();
        }

        return true;
    }

    private Delegate?[] StepsOf(int member) => member < FirstSimulation ? [members.Variables[member]]
        : member < FirstOutput ? [members.Simulations[member - FirstSimulation].Run]
        : [members.Outputs[member - FirstOutput].Values, members.Outputs[member - FirstOutput].Limits];

    private void Read(int member, int firstSlot)
    {
        if (member < FirstSimulation)
        {
            var slots = new Value[model.Variables[member].Length];
            for (var k = 0; k < slots.Length; k++)
            {
                slots[k] = run.Choices.ValueOf(outputs.NodeOfSlot(firstSlot + k), Kind.Double);
            }

            Follow(members.Variables[member], Value.Reference(run.Memory.NewArray(Shape.Of(typeof(double[])), slots)));
        }
        else if (member < FirstOutput)
        {
            Follow(members.Simulations[member - FirstSimulation].Run);
        }
        else
        {
            ReadOutput(member - FirstOutput);
        }
    }

    private void Follow(Delegate step, params ReadOnlySpan<Value> arguments)
    {
        run.Yielded.Clear();
        if (run.Start(step, arguments).Kind == Kind.Ended)
        {
            throw new UnreadException(new("throws for every design", "call Check to see the exception"));
        }
    }

    private void ReadOutput(int output)
    {
        var (values, limits) = members.Outputs[output];
        var items = NodesOf(values, outputs.IsRule(output));
        if (!outputs.Add(output, limits is null ? items : Excesses(items, NodesOf(limits, isRule: false))))
        {
            throw UnevenLimits();
        }
    }

    private static UnreadException UnevenLimits() =>
        new(new("may have more or fewer elements than limits", "give it one limit per element"));

    private List<(int Presence, int Node)> NodesOf(Action step, bool isRule)
    {
        Follow(step);
        return run.Yielded.ConvertAll(
            item => (item.Presence, isRule ? run.Arithmetic.TruthOf(item.Value) : run.Choices.NodeOf(item.Value)));
    }

    private List<(int Presence, int Node)> Excesses(List<(int Presence, int Node)> items, List<(int Presence, int Node)> limits)
    {
        if (!outputs.AreAllPresent(limits) || (limits.Count != 1 && (limits.Count != items.Count || !outputs.AreAllPresent(items))))
        {
            throw UnevenLimits();
        }

        return [.. items.Select((item, k) => (item.Presence, graph.Subtract(item.Node, limits[Math.Min(k, limits.Count - 1)].Node)))];
    }

    private string NameOf(int member) => member < FirstSimulation ? model.Variables[member].Label.Name
        : member < FirstOutput ? members.Simulations[member - FirstSimulation].Name
        : outputs.NameOf(member - FirstOutput);

    private Reading Build()
    {
        var unread = lessons.Reasons.Select(reason => new UnreadMember(NameOf(reason.Key), reason.Value));
        if (Array.Exists(model.Axes, axis => axis.IsRealDecimal))
        {
            run.Arithmetic.NoteOtherRounding(Kind.Decimal);
        }

        return outputs.Build(run.Fault, run.Arithmetic.Fidelity, [.. unread], run.Tests);
    }
}
