using System.Runtime.CompilerServices;

namespace DslOpt;

/// <summary>
/// An order of elimination that keeps a symmetric factorisation sparse, after Amestoy, Davis and Duff, "An approximate minimum degree
/// ordering algorithm". An eliminated node becomes an element, which stands for the clique of its neighbours.
/// </summary>
internal sealed class MinimumDegree
{
    private const int None = -1;

    private readonly int n;

    /// <summary>A node's list holds its elements, then its neighbours. An element's holds its nodes.</summary>
    private readonly int[] starts, lengths, elementCounts;

    /// <summary>How many nodes each one stands for: 0 once it is gone, and negated while it is in the newest element.</summary>
    private readonly int[] weights;

    /// <summary>Of a node, a bound on its degree. Of an element, its size, or 0 once another has absorbed it.</summary>
    private readonly int[] degrees;

    /// <summary>Of an element, how much of it lies outside the newest one.</summary>
    private readonly int[] outside;
    private readonly int[] stamps, firstOfDegree, firstOfHash, hashes, next, previous, nextMerged, lastMerged, order;
    private int[] lists;
    private int top, stamp, leastDegree, ordered, remaining;

    private MinimumDegree(SparsePattern neighbours)
    {
        n = neighbours.Lines;
        top = neighbours.Indices.Length;
        lists = new int[top + (top / 2) + n];
        neighbours.Indices.CopyTo(lists, 0);
        (starts, lengths, elementCounts) = (neighbours.Starts[..n], new int[n], new int[n]);
        (weights, degrees, outside) = (new int[n], new int[n], new int[n]);
        (stamps, hashes, order) = (new int[n], new int[n], new int[n]);
        (firstOfDegree, firstOfHash) = (new int[n + 1], new int[n]);
        (next, previous) = (new int[n], new int[n]);
        (nextMerged, lastMerged) = (new int[n], new int[n]);
        Array.Fill(firstOfDegree, None);
        Array.Fill(firstOfHash, None);
        Array.Fill(nextMerged, None);

        // A node with this many neighbours would be visited at nearly every step, and belongs at the end anyway.
        var dense = Math.Max(16, 10 * Math.Sqrt(n));
        var last = n;
        for (var node = n - 1; node >= 0; node--)
        {
            degrees[node] = lengths[node] = neighbours.Starts[node + 1] - starts[node];
            lastMerged[node] = node;
            if (degrees[node] > dense)
            {
                order[--last] = node;
                continue;
            }

            weights[node] = 1;
            Enlist(node);
        }

        remaining = last;
    }

    /// <param name="neighbours">Both triangles of a symmetric pattern, without the diagonal and without repeats.</param>
    /// <returns>The nodes in order of elimination.</returns>
    public static int[] Order(SparsePattern neighbours)
    {
        var graph = new MinimumDegree(neighbours);
        for (var pivots = 0; graph.remaining > 0; pivots++)
        {
            Interruption.Poll(pivots);
            graph.EliminateNext();
        }

        return graph.order;
    }

    private Span<int> ListOf(int node) => lists.AsSpan(starts[node], lengths[node]);

    [MethodImpl(Jit.Kernel)]
    private void EliminateNext()
    {
        while (firstOfDegree[leastDegree] == None)
        {
            leastDegree++;
        }

        var pivot = firstOfDegree[leastDegree];
        Delist(pivot);
        Emit(pivot);
        FormElement(pivot);
        var members = ListOf(pivot);
        MeasureOverlaps(members);
        foreach (var node in members)
        {
            Prune(node, pivot);
        }

        var size = 0;
        foreach (var node in members)
        {
            size -= weights[node];
        }

        foreach (var node in members)
        {
            MergeTwinsOf(node);
        }

        var kept = 0;
        foreach (var node in members)
        {
            if (weights[node] != 0)
            {
                weights[node] = -weights[node];
                degrees[node] = Math.Min(degrees[node] + size, remaining) - weights[node];
                Enlist(node);
                members[kept++] = node;
            }
        }

        lengths[pivot] = kept;
        degrees[pivot] = size;
    }

    private void Emit(int node)
    {
        for (var merged = node; merged != None; merged = nextMerged[merged])
        {
            order[ordered++] = merged;
            remaining--;
        }

        weights[node] = 0;
    }

    /// <summary>Gives the pivot the list of all that it reaches, directly or through its elements, which it absorbs.</summary>
    [MethodImpl(Jit.Kernel)]
    private void FormElement(int pivot)
    {
        if (top + remaining > lists.Length)
        {
            Array.Resize(ref lists, 2 * lists.Length);
        }

        var start = top;
        var own = ListOf(pivot);
        foreach (var element in own[..elementCounts[pivot]])
        {
            Gather(degrees[element] > 0 ? ListOf(element) : []);
            degrees[element] = 0;
        }

        Gather(own[elementCounts[pivot]..]);
        starts[pivot] = start;
        lengths[pivot] = top - start;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Gather(Span<int> nodes)
    {
        foreach (var node in nodes)
        {
            if (weights[node] > 0)
            {
                weights[node] = -weights[node];
                Delist(node);
                lists[top++] = node;
            }
        }
    }

    [MethodImpl(Jit.Kernel)]
    private void MeasureOverlaps(Span<int> members)
    {
        stamp++;
        foreach (var node in members)
        {
            foreach (var element in lists.AsSpan(starts[node], elementCounts[node]))
            {
                outside[element] = (stamps[element] == stamp ? outside[element] : degrees[element]) + weights[node];
                stamps[element] = stamp;
            }
        }
    }

    /// <summary>Drops from a node's list what the new element covers, and bounds its degree outside that element.</summary>
    [MethodImpl(Jit.Kernel)]
    private void Prune(int node, int pivot)
    {
        var list = ListOf(node);
        var (kept, degree, hash) = (0, 0L, 0u);
        foreach (var element in list[..elementCounts[node]])
        {
            if (degrees[element] == 0 || outside[element] <= 0)
            {
                degrees[element] = 0;
                continue;
            }

            degree += outside[element];
            hash += (uint)element;
            list[kept++] = element;
        }

        var elements = kept;
        foreach (var neighbour in list[elementCounts[node]..])
        {
            if (weights[neighbour] > 0)
            {
                degree += weights[neighbour];
                hash += (uint)neighbour;
                list[kept++] = neighbour;
            }
        }

        if (kept == 0)
        {
            // It touches nothing but the new element, so eliminating it now adds no fill.
            Emit(node);
            return;
        }

        // There is room, since the list has lost the pivot or one of the pivot's elements.
        list[kept] = list[elements];
        list[elements] = pivot;
        elementCounts[node] = elements + 1;
        lengths[node] = kept + 1;
        degrees[node] = (int)Math.Min(degrees[node], degree);
        hashes[node] = (int)(hash % (uint)n);
        next[node] = firstOfHash[hashes[node]];
        firstOfHash[hashes[node]] = node;
    }

    /// <summary>Nodes with equal lists will be eliminated together, so one can stand for all.</summary>
    [MethodImpl(Jit.Kernel)]
    private void MergeTwinsOf(int member)
    {
        if (weights[member] == 0)
        {
            return;
        }

        for (var node = firstOfHash[hashes[member]]; node != None && next[node] != None; node = next[node])
        {
            if (weights[node] == 0)
            {
                continue;
            }

            stamp++;
            foreach (var entry in ListOf(node))
            {
                stamps[entry] = stamp;
            }

            for (var other = next[node]; other != None; other = next[other])
            {
                if (weights[other] != 0 && lengths[other] == lengths[node] && IsAllStamped(other))
                {
                    weights[node] += weights[other];
                    weights[other] = 0;
                    nextMerged[lastMerged[node]] = other;
                    lastMerged[node] = lastMerged[other];
                }
            }
        }

        firstOfHash[hashes[member]] = None;
    }

    private bool IsAllStamped(int node)
    {
        foreach (var entry in ListOf(node))
        {
            if (stamps[entry] != stamp)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enlist(int node)
    {
        var first = firstOfDegree[degrees[node]];
        (previous[node], next[node]) = (None, first);
        if (first != None)
        {
            previous[first] = node;
        }

        firstOfDegree[degrees[node]] = node;
        leastDegree = Math.Min(leastDegree, degrees[node]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Delist(int node)
    {
        if (next[node] != None)
        {
            previous[next[node]] = previous[node];
        }

        if (previous[node] != None)
        {
            next[previous[node]] = next[node];
        }
        else
        {
            firstOfDegree[degrees[node]] = next[node];
        }
    }
}
