using DslOpt.Local;

namespace DslOpt.Annealing;

/// <summary>A design that the class's own members judge after each change, unless they have done so before.</summary>
internal sealed class BlackBoxLandscape(LocalProblem problem) : Landscape
{
    /// <summary>The margins of earlier designs are forgotten once they are this many numbers.</summary>
    private const int MostRemembered = 4_000_000;

    private readonly double[] kept = new double[problem.Search.Model.Axes.Length];
    private readonly Dictionary<UInt128, (double Cost, double[] Margins)> known = [];
    private double cost, keptCost;

    public override double[] Values { get; } = new double[problem.Search.Model.Axes.Length];

    public override Penalties Penalties { get; } = new(problem.Rows.Length);

    public override double Cost => cost;

    public override void Load(ReadOnlySpan<double> design)
    {
        design.CopyTo(Values);
        Update();
        Commit();
    }

    public override void Set(int slot, double value)
    {
        Changed.Add(slot);
        Values[slot] = value;
    }

    public override void Update()
    {
        var key = KeyOfDesign();
        if (!known.TryGetValue(key, out var reading))
        {
            var sample = new Sample(problem.Search.Model.Encode(Values));
            problem.Lockstep.Run(sample);
            if ((long)known.Count * (problem.Rows.Length + 8) > MostRemembered)
            {
                known.Clear();
            }

            known[key] = reading = sample.IsFinite ? (sample.Cost, sample.Margins) : (Penalties.Hopeless, []);
        }

        cost = reading.Cost;
        for (var i = 0; i < problem.Rows.Length; i++)
        {
            Penalties.Set(i, i < reading.Margins.Length ? -reading.Margins[i] : Penalties.Hopeless);
        }
    }

    public override void Commit()
    {
        Values.CopyTo(kept, 0);
        keptCost = cost;
        Changed.Clear();
        Penalties.Commit();
    }

    public override void Undo()
    {
        kept.CopyTo(Values, 0);
        cost = keptCost;
        Changed.Clear();
        Penalties.Undo();
    }

    /// <summary>FNV-1a on whole values. A clash would only misjudge one move, since the run keeps its own best design.</summary>
    private UInt128 KeyOfDesign()
    {
        var (key, prime) = (UInt128.One, new UInt128(1 << 24, 0x13B));
        foreach (var value in Values)
        {
            key = (key ^ System.Buffers.Binary.BinaryPrimitives.ReverseEndianness(BitConverter.DoubleToUInt64Bits(value))) * prime;
        }

        return key;
    }
}
