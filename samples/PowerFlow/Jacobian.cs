namespace PowerFlow;

/// <summary>The slopes of one bus's real and reactive power along another's angle and relative voltage.</summary>
internal readonly record struct Block(double A, double B, double C, double D)
{
    public static Block operator *(Block x, Block y) =>
        new((x.A * y.A) + (x.B * y.C), (x.A * y.B) + (x.B * y.D), (x.C * y.A) + (x.D * y.C), (x.C * y.B) + (x.D * y.D));

    public static Block operator -(Block x, Block y) => new(x.A - y.A, x.B - y.B, x.C - y.C, x.D - y.D);

    public static Pair operator *(Block x, Pair y) => new((x.A * y.First) + (x.B * y.Second), (x.C * y.First) + (x.D * y.Second));

    public Block Inverse()
    {
        var scale = 1 / ((A * D) - (B * C));
        return new(D * scale, -B * scale, -C * scale, A * scale);
    }
}

/// <summary>A bus's two mismatches, or its two steps.</summary>
internal readonly record struct Pair(double First, double Second)
{
    public static Pair operator -(Pair x, Pair y) => new(x.First - y.First, x.Second - y.Second);
}

/// <summary>
/// The sparse Jacobian, with buses counted from 0. The pivots are the buses' own 2 × 2 blocks, taken in the order of fewest
/// neighbours (Tinney and Walker), so that next to nothing fills in. A singular pivot gives a step that is not finite.
/// </summary>
internal readonly ref struct Jacobian(Span<Block> blocks)
{
    private static readonly (int Bus, int[] Later)[] Order = PlanElimination();
    private static readonly int[] Slots = AssignSlots();

    private readonly Span<Block> blocks = blocks;

    /// <summary>The blocks needed. The first takes the slack bus's entries and is never read.</summary>
    public static int Size { get; } = Slots.Max() + 1;

    public ref Block this[int row, int column] => ref blocks[Slots[(row * Ieee30.Buses) + column]];

    public void Clear() => blocks.Clear();

    /// <summary>Turns the mismatches into steps, and destroys the matrix.</summary>
    public void Solve(Span<Pair> values)
    {
        foreach (var (bus, later) in Order)
        {
            var inverse = this[bus, bus].Inverse();
            values[bus] = inverse * values[bus];
            foreach (var column in later)
            {
                var scaled = this[bus, column] = inverse * this[bus, column];
                values[column] -= this[column, bus] * values[bus];
                foreach (var row in later)
                {
                    this[row, column] -= this[row, bus] * scaled;
                }
            }
        }

        for (var k = Order.Length - 1; k >= 0; k--)
        {
            var (bus, later) = Order[k];
            foreach (var column in later)
            {
                values[bus] -= this[bus, column] * values[column];
            }
        }
    }

    private static (int, int[])[] PlanElimination()
    {
        var neighbours = Enumerable.Range(1, Ieee30.Buses - 1).ToDictionary(bus => bus, _ => new SortedSet<int>());
        foreach (var branch in Ieee30.Branches.Where(branch => branch.From > 1 && branch.To > 1))
        {
            neighbours[branch.From - 1].Add(branch.To - 1);
            neighbours[branch.To - 1].Add(branch.From - 1);
        }

        var order = new List<(int, int[])>();
        while (neighbours.Count > 0)
        {
            var (bus, later) = neighbours.MinBy(entry => (entry.Value.Count, entry.Key));
            foreach (var other in later)
            {
                neighbours[other].UnionWith(later);
                neighbours[other].ExceptWith([bus, other]);
            }

            neighbours.Remove(bus);
            order.Add((bus, [.. later]));
        }

        return [.. order];
    }

    private static int[] AssignSlots()
    {
        var (slots, used) = (new int[Ieee30.Buses * Ieee30.Buses], 0);
        foreach (var (bus, later) in Order)
        {
            slots[(bus * Ieee30.Buses) + bus] = ++used;
            foreach (var other in later)
            {
                slots[(bus * Ieee30.Buses) + other] = ++used;
                slots[(other * Ieee30.Buses) + bus] = ++used;
            }
        }

        return slots;
    }
}
