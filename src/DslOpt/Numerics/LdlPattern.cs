using System.Runtime.CompilerServices;

namespace DslOpt;

/// <summary>
/// The pattern of a sparse factor L, in an order that keeps it small. Neighbouring columns with the same rows form a panel, which is
/// stored as a dense block by columns. After Liu, "The role of elimination trees in sparse factorization".
/// </summary>
internal sealed class LdlPattern
{
    /// <summary>A wider panel would leave the first-level cache while it updates another.</summary>
    public const int WidestPanel = 32;

    /// <summary>A larger factor would take more than a gigabyte.</summary>
    private const long MostEntries = 120_000_000;

    private const int None = -1;

    private LdlPattern(int[] order) => Order = order;

    /// <summary>The matrix's lines in order of elimination. Everything else here is numbered by that order.</summary>
    public int[] Order { get; }

    /// <summary>The first column of each panel, and then the size.</summary>
    public int[] FirstColumns { get; private set; } = [];

    public int[] PanelOf { get; private set; } = [];

    /// <summary>The rows of each panel in ascending order, which begin with its own columns.</summary>
    public SparsePattern Rows { get; private set; } = new([0], []);

    /// <summary>Where each panel's block begins, and then their total size.</summary>
    public int[] Offsets { get; private set; } = [];

    /// <summary>The place in the blocks of each entry of the matrix.</summary>
    public int[] Places { get; private set; } = [];

    /// <summary>The multiplications in one factorisation.</summary>
    public double Work { get; private set; }

    /// <summary>Analyses the entries of one triangle of a symmetric matrix, of which none may repeat.</summary>
    /// <returns>Null if the factor would be too large.</returns>
    public static LdlPattern? Of(int size, int[] rows, int[] columns)
    {
        var neighbours = SparsePattern.Neighbours(size, rows, columns);
        var order = MinimumDegree.Order(neighbours);
        var parents = EliminationTree(neighbours, order, Inverse(order));
        (order, parents) = InPostorder(order, parents);
        var ranks = Inverse(order);
        if (ColumnCounts(neighbours, order, ranks, parents) is not { } counts)
        {
            return null;
        }

        var pattern = new LdlPattern(order);
        pattern.FormPanels(parents, counts);
        pattern.ListRows(neighbours, ranks, parents, counts);
        pattern.Locate(rows, columns, ranks);
        return pattern;
    }

    private static int[] Inverse(int[] order)
    {
        var ranks = new int[order.Length];
        for (var k = 0; k < order.Length; k++)
        {
            ranks[order[k]] = k;
        }

        return ranks;
    }

    /// <summary>A column's parent is the first row below its diagonal in L.</summary>
    [MethodImpl(Jit.Kernel)]
    private static int[] EliminationTree(SparsePattern neighbours, int[] order, int[] ranks)
    {
        var parents = new int[order.Length];
        var ancestors = new int[order.Length];
        for (var row = 0; row < order.Length; row++)
        {
            parents[row] = ancestors[row] = None;
            foreach (var neighbour in neighbours[order[row]])
            {
                for (var column = ranks[neighbour]; column != None && column < row;)
                {
                    var above = ancestors[column];
                    ancestors[column] = row;
                    parents[column] = above == None ? row : parents[column];
                    column = above;
                }
            }
        }

        return parents;
    }

    /// <summary>An order with the same fill in which each subtree is contiguous, so that panels can form.</summary>
    [MethodImpl(Jit.Kernel)]
    private static (int[] Order, int[] Parents) InPostorder(int[] order, int[] parents)
    {
        var size = order.Length;
        var sizes = new int[size];
        for (var column = 0; column < size; column++)
        {
            sizes[column]++;
            if (parents[column] != None)
            {
                sizes[parents[column]] += sizes[column];
            }
        }

        // From the roots down, each subtree takes the end of what its parent has left.
        var (places, ends) = (new int[size], new int[size]);
        var (newOrder, newParents) = (new int[size], new int[size]);
        var endOfRoots = size;
        for (var column = size - 1; column >= 0; column--)
        {
            var parent = parents[column];
            ref var end = ref parent == None ? ref endOfRoots : ref ends[parent];
            var place = places[column] = ends[column] = end - 1;
            end -= sizes[column];
            newOrder[place] = order[column];
            newParents[place] = parent == None ? None : places[parent];
        }

        return (newOrder, newParents);
    }

    /// <summary>A row of L has an entry in each column on the tree's paths from the matrix's entries up to the diagonal.</summary>
    [MethodImpl(Jit.Kernel)]
    private static int[]? ColumnCounts(SparsePattern neighbours, int[] order, int[] ranks, int[] parents)
    {
        var counts = new int[order.Length];
        var lastRows = new int[order.Length];
        var total = 0L;
        for (var row = 0; row < order.Length && total <= MostEntries; row++)
        {
            Interruption.Poll(row);
            counts[row] = 1;
            lastRows[row] = row;
            foreach (var neighbour in neighbours[order[row]])
            {
                for (var column = ranks[neighbour]; column < row && lastRows[column] != row; column = parents[column])
                {
                    lastRows[column] = row;
                    counts[column]++;
                    total++;
                }
            }
        }

        return total <= MostEntries ? counts : null;
    }

    [MethodImpl(Jit.Kernel)]
    private void FormPanels(int[] parents, int[] counts)
    {
        var firsts = new List<int>();
        PanelOf = new int[Order.Length];
        for (var column = 0; column < Order.Length; column++)
        {
            var continues = column > 0 && parents[column - 1] == column && counts[column - 1] == counts[column] + 1;
            if (!continues || column - firsts[^1] == WidestPanel)
            {
                firsts.Add(column);
            }

            PanelOf[column] = firsts.Count - 1;
            Work += 0.5 * counts[column] * counts[column];
        }

        FirstColumns = [.. firsts, Order.Length];
    }

    [MethodImpl(Jit.Kernel)]
    private void ListRows(SparsePattern neighbours, int[] ranks, int[] parents, int[] counts)
    {
        var panels = FirstColumns.Length - 1;
        var starts = new int[panels + 1];
        Offsets = new int[panels + 1];
        for (var panel = 0; panel < panels; panel++)
        {
            var height = counts[FirstColumns[panel]];
            starts[panel + 1] = starts[panel] + height;
            Offsets[panel + 1] = Offsets[panel] + (height * (FirstColumns[panel + 1] - FirstColumns[panel]));
        }

        var rows = new int[starts[panels]];
        var ends = starts[..panels];
        for (var row = 0; row < Order.Length; row++)
        {
            rows[ends[PanelOf[row]]++] = row;
            foreach (var neighbour in neighbours[Order[row]])
            {
                for (var column = ranks[neighbour]; column < row && rows[ends[PanelOf[column]] - 1] != row;)
                {
                    var panel = PanelOf[column];
                    rows[ends[panel]++] = row;
                    column = parents[FirstColumns[panel + 1] - 1];
                }
            }
        }

        Rows = new SparsePattern(starts, rows);
    }

    [MethodImpl(Jit.Kernel)]
    private void Locate(int[] rows, int[] columns, int[] ranks)
    {
        Places = new int[rows.Length];
        for (var entry = 0; entry < rows.Length; entry++)
        {
            var (a, b) = (ranks[rows[entry]], ranks[columns[entry]]);
            var (row, column) = (Math.Max(a, b), Math.Min(a, b));
            var panel = PanelOf[column];
            var own = Rows[panel];
            var across = column - FirstColumns[panel];
            Places[entry] = Offsets[panel] + (across * own.Length) + (row == column ? across : own.BinarySearch(row));
        }
    }
}
