using DslOpt.Blocks;
using DslOpt.Graphs;

namespace DslOpt.Recording;

// Blocks, and the functions that they call. Such a function is rehearsed once, with unknowns for its arguments, on a path that is then
// forgotten.
internal sealed partial class Interpreter
{
    /// <summary>Each rehearsal may find further cells that the code writes. Real code needs two or three.</summary>
    private const int MostRehearsals = 8;

    /// <summary>What a library may spend on each output of a block, such as to turn it into a whole number.</summary>
    private const int NodesPerOutput = 4;

    private static readonly Shape Reals = Shape.Of(typeof(double[]));

    private static readonly Refusal KeepsState = new(
        "keeps a value between the calls of a function that is solved, or past the last of them",
        "let that function only return its result, and call it once more with the solution");

    /// <summary>The call from which the innermost rehearsal started, or null. Nothing that is thrown gets past it.</summary>
    private Activation? rehearsing;
    private int? faultBeforeRehearsal;

    /// <summary>What the reader knows of an object beyond its cells: a system's entries, or the matrix behind some factors.</summary>
    public Dictionary<Store, object?> Sides { get; } = [];

    /// <summary>The nodes of the elements of an array of doubles.</summary>
    public int[] NodesIn(Value array)
    {
        var store = Memory.NotNull(Choices.Settle(array)).As<Store>();
        var nodes = new int[Choices.Settle(store.Extent!.Length).Int];
        for (var place = 0; place < nodes.Length; place++)
        {
            nodes[place] = Choices.NodeOf(store[place]);
        }

        return nodes;
    }

    public Value ArrayOf(ReadOnlySpan<int> nodes)
    {
        var array = Memory.NewArray(Reals, Value.Of(nodes.Length));
        for (var place = 0; place < nodes.Length; place++)
        {
            array.Cells[place] = Choices.ValueOf(nodes[place], Kind.Double);
        }

        return Value.Reference(array);
    }

    /// <summary>Adds a block, or runs it now if its inputs are data.</summary>
    /// <returns>The truth that it has an answer, and its outputs.</returns>
    public (int HasAnswer, int[] Outputs) Add(Block block, int[] inputs)
    {
        if (Array.TrueForAll(inputs, input => Graph.IsConstant(input, out _)))
        {
            return RunOnData(block, inputs);
        }

        var before = Graph.Size;
        var node = Graph.Block(block, inputs);
        Ceiling = Ceiling == int.MaxValue ? Ceiling : Ceiling + Graph.Size - before + (NodesPerOutput * block.Outputs);
        return (Graph.Equal(node, Graph.True), [.. Enumerable.Range(node + 1, block.Outputs)]);
    }

    /// <summary>The outputs of a block. Where it has none the code throws, if an exception is named.</summary>
    public int[] Solve(Block block, int[] inputs, Type? exception)
    {
        var (hasAnswer, outputs) = Add(block, inputs);
        if (exception is not null)
        {
            ThrowIf(Graph.Not(hasAnswer), exception);
        }

        return outputs;
    }

    /// <summary>
    /// Records a function that is called any number of times. What it writes is of no use afterwards, nor to its next call.
    /// </summary>
    /// <param name="arguments">How many numbers it takes.</param>
    /// <param name="call">Calls it with their nodes, and gives those of its results.</param>
    public (Body Body, int[] Captured) RecordFunction(int arguments, Func<int[], int[]> call)
    {
        var spoilt = new HashSet<(Store Store, int Cell)>();
        for (var round = 0; round < MostRehearsals; round++)
        {
            int[] unknowns = [.. Enumerable.Range(0, arguments).Select(_ => Graph.Unknown())];
            var (results, written) = ((int[]?)null, new List<(Store Store, int Cell)>());
            var fault = Rehearse(back =>
            {
                results = call(unknowns);
                written.AddRange(Paths.WrittenSince(back).Where(spoilt.Add));
            });
            if (results is null || (fault != Graph.False && IsInTry))
            {
                throw new UnreadException(new("has a function to solve that throws", "test for the case before solving"));
            }

            if (written.Count == 0)
            {
                return BodyOf(unknowns, results, fault);
            }

            written.ForEach(place => Paths.Write(place.Store, place.Cell, Value.Poison(KeepsState)));
        }

        throw new UnreadException(KeepsState);
    }

    private (int HasAnswer, int[] Outputs) RunOnData(Block block, int[] inputs)
    {
        var alone = new GraphBuilder(0);
        int[] roots = [alone.Block(block, Array.ConvertAll(inputs, input => alone.Constant(Choices.ValueOf(input, Kind.Double).Double)))];
        var graph = alone.Build(roots);
        var values = new double[graph.Nodes.Length];
        graph.Evaluate([], values);
        Ceiling = Ceiling == int.MaxValue ? Ceiling : Ceiling + block.Outputs;
        return (Graph.Constant(values[roots[0]]), Array.ConvertAll(values[(roots[0] + 1)..], Graph.Constant));
    }

    private (Body Body, int[] Captured) BodyOf(int[] unknowns, int[] results, int fault)
    {
        int[] roots = [.. results, fault];
        var (graph, captured) = Graph.Extract(unknowns, roots);
        return (new(graph, unknowns.Length, roots[..^1], roots[^1]), captured);
    }

    /// <returns>The truth that the code has thrown meanwhile.</returns>
    private int Rehearse(Action<Segment> act)
    {
        var (fault, outer, outerFault, below) = (Fault, rehearsing, faultBeforeRehearsal, top);
        (Fault, rehearsing, faultBeforeRehearsal) = (Graph.False, Active, outerFault ?? fault);
        var back = Paths.Detour();
        try
        {
            act(back);
        }
        catch (PathEndedException)
        {
            // It throws whatever its arguments are.
        }

        Paths.Forget(back);
        (var own, Fault, rehearsing, faultBeforeRehearsal, top) = (Fault, fault, outer, outerFault, below);
        return own;
    }

    /// <summary>
    /// Called as a path comes round to the head of a loop that is to be a block. The block makes all passes but the last, and the path
    /// then makes that one, so any way out of the loop is read as usual.
    /// </summary>
    /// <returns>False if the path has made the last pass already, so that no design takes it.</returns>
    private bool RunAsBlock(Activation call, int head)
    {
        if (call.LastPasses?.Remove(head) == true)
        {
            Paths.End();
            return false;
        }

        var state = new LoopState(this);
        for (var round = 0; round < MostRehearsals && top == call.Base; round++)
        {
            var (unknowns, results, isSteady) = (state.NewUnknowns(), (int[]?)null, true);
            var fault = Rehearse(back =>
            {
                state.Assign(unknowns);
                if (GoesRound(call, head))
                {
                    isSteady = !state.Widen(Paths.WrittenSince(back));
                    results = isSteady ? [.. state.Nodes(), Paths.Guard] : null;
                }
            });
            if (!isSteady)
            {
                state.Settle();
                continue;
            }

            if (results is not null)
            {
                var (body, captured) = BodyOf(unknowns, results, fault);
                var (hasAnswer, outputs) = Add(new LoopBlock(body), [.. state.Nodes(), .. captured]);
                state.Assign(state.Declared(outputs));
                Fault = Graph.Or(Fault, Graph.And(Paths.Guard, Graph.Not(hasAnswer)));
                (call.LastPasses ??= []).Add(head);
            }

            return true;
        }

        throw new UnreadException(LoopState.Unsteady);
    }

    /// <summary>Makes one pass, and goes on along the paths that come round again, if there are any.</summary>
    private bool GoesRound(Activation call, int head)
    {
        var pass = new Activation(call.Routine, call.Frame) { EndRank = call.RankOfJump(call.Routine.Code[head].LastJumpBack, head) };
        pass.Wait(pass.EndRank, head, default);
        RunPaths(pass, head);
        var again = pass.TakeNext()!.Paths[1..];
        if (again.Count > 0)
        {
            Paths.Join(again);
        }

        return again.Count > 0;
    }
}
