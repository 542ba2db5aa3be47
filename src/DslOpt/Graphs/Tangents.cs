using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Graphs;

/// <summary>
/// Slopes of some nodes along several directions at once, in forward mode. A node's row is reused after its last use, so the work stays
/// in the cache. For one thread.
/// </summary>
internal sealed class Tangents
{
    /// <summary>The directions of one sweep. More would share the cost of decoding a node no better.</summary>
    public const int Width = 16;

    /// <summary>The row of every constant.</summary>
    private const int Zeros = 0;

    private readonly Graph graph;
    private readonly int[] roots, rowOf;
    private readonly int rowCount = 1;

    /// <summary>The changes of each block's inputs.</summary>
    private readonly double[][]?[] ofBlocks;
    private Vector256<double>[] rows = [];
    private int vectors;

    public Tangents(Graph graph, int[] roots)
    {
        (this.graph, this.roots, rowOf) = (graph, roots, new int[graph.Nodes.Length]);
        ofBlocks = new double[graph.Blocks.Length][][];
        var (lastUse, free) = (graph.LastUses(roots), new Stack<int>());
        for (var i = 0; i < rowOf.Length; i++)
        {
            var node = graph.Nodes[i];

            // A block writes all its outputs at once, so each needs a row that is free by then.
            rowOf[i] = node.Op == Op.Constant ? Zeros : node.Op != Op.Output && free.TryPop(out var spare) ? spare : rowCount++;
            for (var k = 0; k < node.Arity; k++)
            {
                var operand = node.Operand(k);
                if (lastUse[operand] == i && rowOf[operand] != Zeros)
                {
                    free.Push(rowOf[operand]);
                    lastUse[operand] = -1;
                }
            }
        }
    }

    /// <returns>For each change of the inputs, that of each root.</returns>
    public double[][] Along(Adjoints at, double[][] directions)
    {
        var changes = new double[directions.Length][];
        for (var first = 0; first < directions.Length; first += Width)
        {
            var count = Math.Min(Width, directions.Length - first);
            vectors = Simd.RoundUp(count) / Simd.Width;
            rows = rows.Length < rowCount * vectors ? new Vector256<double>[rowCount * vectors] : rows;
            RowAt(Zeros).Clear();
            for (var input = 0; input < graph.Inputs; input++)
            {
                Write(input, directions.AsSpan(first, count), input);
            }

            Sweep(at, count);
            for (var lane = 0; lane < count; lane++)
            {
                changes[first + lane] = Read(roots, lane);
            }
        }

        return changes;
    }

    private Span<double> RowAt(int row) =>
        System.Runtime.InteropServices.MemoryMarshal.Cast<Vector256<double>, double>(rows.AsSpan(row * vectors, vectors));

    private void Write(int node, ReadOnlySpan<double[]> directions, int place)
    {
        var row = RowAt(rowOf[node]);
        for (var lane = 0; lane < row.Length; lane++)
        {
            row[lane] = lane < directions.Length ? directions[lane][place] : 0;
        }
    }

    private double[] Read(ReadOnlySpan<int> nodes, int lane)
    {
        var changes = new double[nodes.Length];
        for (var k = 0; k < changes.Length; k++)
        {
            changes[k] = RowAt(rowOf[nodes[k]])[lane];
        }

        return changes;
    }

    [MethodImpl(Jit.Kernel)]
    private void Sweep(Adjoints at, int count)
    {
        var (nodes, values, all, width) = (graph.Nodes, at.Values, rows, vectors);
        for (var i = graph.Inputs; i < nodes.Length; i++)
        {
            ref readonly var node = ref nodes[i];
            if (node.Op is Op.Constant or Op.Output)
            {
                continue;
            }

            if (node.Op == Op.Block)
            {
                PassThrough(i, at.Memory.Slopes[node.A], count);
                continue;
            }

            if (node.Op is Op.Select or Op.Lookup)
            {
                RowAt(graph.Chosen(node, values) is >= 0 and var chosen ? rowOf[chosen] : Zeros).CopyTo(RowAt(rowOf[i]));
                continue;
            }

            var (alongA, alongB) = node.Slopes(values[node.A], node.B < 0 ? 0 : values[node.B], values[i]);
            var (a, b, target) = (rowOf[node.A] * width, (node.B < 0 ? Zeros : rowOf[node.B]) * width, rowOf[i] * width);
            var isFinite = double.IsFinite(alongA + alongB);
            for (var v = 0; v < width; v++)
            {
                all[target + v] = isFinite
                    ? (alongA * all[a + v]) + (alongB * all[b + v])
                    : WhereMoved(alongA, all[a + v]) + WhereMoved(alongB, all[b + v]);
            }
        }
    }

    /// <summary>An infinite slope does nothing in a direction that leaves its operand alone.</summary>
    private static Vector256<double> WhereMoved(double slope, Vector256<double> change) =>
        Vector256.AndNot(slope * change, Vector256.Equals(change, Vector256<double>.Zero));

    [MethodImpl(Jit.Kernel)]
    private void PassThrough(int number, Linearisation? slopes, int count)
    {
        var node = graph.Nodes[number];
        var inputs = graph.ListOf(node);
        if (ofBlocks[node.A]?.Length != count)
        {
            ofBlocks[node.A] = [.. Enumerable.Range(0, count).Select(_ => new double[node.C])];
        }

        // Most entries of a matrix are constants, whose changes stay 0.
        var directions = ofBlocks[node.A]!;
        for (var k = 0; k < inputs.Length; k++)
        {
            var row = rowOf[inputs[k]] == Zeros ? [] : RowAt(rowOf[inputs[k]])[..count];
            for (var lane = 0; lane < row.Length; lane++)
            {
                directions[lane][k] = row[lane];
            }
        }

        var changes = slopes?.Forward(directions);
        RowAt(rowOf[number]).Clear();
        for (var k = 0; k < graph.Blocks[node.A].Outputs; k++)
        {
            Write(number + 1 + k, changes, k);
        }
    }
}
