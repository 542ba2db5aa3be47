using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DslOpt.CompilerServices;

namespace DslOpt.Graphs;

/// <summary>
/// Evaluates a graph without blocks for four designs at once, to the same bits as <see cref="Graph.Evaluate"/>. A register is reused once
/// its node has had its last use, so the work stays in the cache. It never changes; each thread brings its own registers.
/// </summary>
internal sealed class LaneProgram
{
    private readonly Graph graph;
    private readonly int[] registerOf;
    private readonly Step[] steps;
    private readonly int[] entries;
    private readonly int registers;

    /// <param name="graph">The graph.</param>
    /// <param name="kept">The nodes that are read afterwards; -1 is ignored.</param>
    public LaneProgram(Graph graph, IEnumerable<int> kept)
    {
        this.graph = graph;
        var nodes = graph.Nodes;
        var lastUse = graph.LastUses(kept);
        var free = new Stack<int>();
        var program = new List<Step>(nodes.Length);
        registerOf = new int[nodes.Length];
        for (var i = 0; i < nodes.Length; i++)
        {
            var node = nodes[i];
            if (node.Op == Op.Input || (node.Op == Op.Constant && lastUse[i] == int.MaxValue))
            {
                registerOf[i] = registers++;
                continue;
            }

            for (var k = 0; k < node.Arity; k++)
            {
                var operand = node.Operand(k);
                if (lastUse[operand] == i)
                {
                    free.Push(registerOf[operand]);
                    lastUse[operand] = -1;
                }
            }

            registerOf[i] = free.TryPop(out var spare) ? spare : registers++;
            program.Add(new(node.Op == Op.Constant ? node : Renumbered(node), registerOf[i]));
        }

        steps = [.. program];
        entries = Array.ConvertAll(graph.Entries, entry => registerOf[entry]);
        Residents = [.. Enumerable.Range(0, nodes.Length).Where(i => nodes[i].Op == Op.Constant && lastUse[i] == int.MaxValue)];
    }

    /// <summary>The constants that keep a register of their own.</summary>
    private int[] Residents { get; }

    public int RegisterOf(int node) => registerOf[node];

    public Vector256<double>[] NewRegisters()
    {
        var values = new Vector256<double>[registers];
        foreach (var constant in Residents)
        {
            values[registerOf[constant]] = Vector256.Create(graph.Constants[graph.Nodes[constant].A]);
        }

        return values;
    }

    [MethodImpl(Jit.Kernel)]
    public void Run(ReadOnlySpan<Vector256<double>> designs, Vector256<double>[] values)
    {
        var (one, zero, constants) = (Vector256<double>.One, Vector256<double>.Zero, graph.Constants);
        designs[..graph.Inputs].CopyTo(values);
        foreach (ref readonly var step in steps.AsSpan())
        {
            ref readonly var node = ref step.Node;
            values[step.Target] = node.Op switch
            {
                Op.Constant => Vector256.Create(constants[node.A]),
                Op.Add => values[node.A] + values[node.B],
                Op.Subtract => values[node.A] - values[node.B],
                Op.Multiply or Op.And => values[node.A] * values[node.B],
                Op.Divide => values[node.A] / values[node.B],
                Op.Negate => -values[node.A],
                Op.Square => values[node.A] * values[node.A],
                Op.Less => Vector256.LessThan(values[node.A], values[node.B]) & one,
                Op.LessOrEqual => Vector256.LessThanOrEqual(values[node.A], values[node.B]) & one,
                Op.Equal => Vector256.Equals(values[node.A], values[node.B]) & one,
                Op.Not => one - values[node.A],
                Op.Or => Simd.AtLeast(values[node.A], values[node.B]),
                Op.Select => Vector256.ConditionalSelect(Vector256.Equals(values[node.A], zero), values[node.C], values[node.B]),
                Op.Lookup => Gather(node, values),
                _ => Call(node, values[node.A], node.B < 0 ? zero : values[node.B]),
            };
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<double> Call(in Node node, Vector256<double> a, Vector256<double> b) => (node.Op, node.Function) switch
    {
        (Op.Call, MathFunction.Abs) => Vector256.Abs(a),
        (Op.Call, MathFunction.Sqrt) => Vector256.Sqrt(a),
        (Op.Call, MathFunction.Min) => Simd.Min(a, b),
        (Op.Call, MathFunction.Max) => Simd.Max(a, b),
        _ => Vector256.Create(node.Apply(a[0], b[0]), node.Apply(a[1], b[1]), node.Apply(a[2], b[2]), node.Apply(a[3], b[3])),
    };

    private Node Renumbered(Node node) => node with
    {
        A = registerOf[node.A],
        B = node.Arity > 1 ? registerOf[node.B] : node.B,
        C = node.Arity > 2 ? registerOf[node.C] : node.C,
    };

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Vector256<double> Gather(Node lookup, Vector256<double>[] values)
    {
        double At(int lane) =>
            values[lookup.A][lane] is >= 0 and var index && index < lookup.C ? values[entries[lookup.B + (int)index]][lane] : double.NaN;

        return Vector256.Create(At(0), At(1), At(2), At(3));
    }

    private readonly struct Step(Node node, int target)
    {
        public readonly Node Node = node;
        public readonly int Target = target;
    }
}
