using System.Runtime.CompilerServices;

namespace DslOpt.CompilerServices;

/// <summary>The steps of one traced evaluation. Step 0 stands for every constant, and the variables come next.</summary>
internal sealed class Tape
{
    /// <summary>Room for the formulas of a small design. It doubles for a larger one.</summary>
    private const int FirstSteps = 64;

    private Entry[] entries;
    private double[] adjoints = [];
    private readonly int variables;
    private int count;

    public Tape(int variables)
    {
        this.variables = variables;
        entries = new Entry[variables + FirstSteps];
    }

    /// <summary>Starts again from a design.</summary>
    public void Begin(ReadOnlySpan<double> design, Span<Traced> traced)
    {
        count = variables + 1;
        for (var slot = 0; slot < variables; slot++)
        {
            traced[slot] = new Traced(design[slot], this, slot + 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Record(int first, double alongFirst, int second, double alongSecond)
    {
        if (count == entries.Length)
        {
            Array.Resize(ref entries, 2 * count);
        }

        entries[count] = new Entry { First = first, AlongFirst = alongFirst, Second = second, AlongSecond = alongSecond };
        return count++;
    }

    /// <summary>The derivative of <paramref name="output"/> along each variable. Valid until the next call.</summary>
    public ReadOnlySpan<double> Gradient(Traced output)
    {
        if (this.adjoints.Length < count)
        {
            this.adjoints = new double[this.entries.Length];
        }

        var (adjoints, entries, variables) = (this.adjoints, this.entries, this.variables);
        adjoints.AsSpan(0, variables + 1).Clear();
        adjoints[output.Step] = 1;

        // Most outputs use only a short stretch of the tape, so the sweep ends at the earliest step that it has met.
        var earliest = Math.Max(output.Step, variables + 1);
        for (var step = output.Step; step >= earliest; step--)
        {
            // Skipping a zero also keeps an infinite slope in an unused branch from becoming NaN.
            var adjoint = adjoints[step];
            if (adjoint != 0)
            {
                ref var entry = ref entries[step];
                adjoints[entry.First] += entry.AlongFirst == 0 ? 0 : adjoint * entry.AlongFirst;
                adjoints[entry.Second] += entry.AlongSecond == 0 ? 0 : adjoint * entry.AlongSecond;
                adjoints[step] = 0;
                earliest = Math.Min(earliest, entry.First > variables ? entry.First : step);
                earliest = Math.Min(earliest, entry.Second > variables ? entry.Second : step);
            }
        }

        return adjoints.AsSpan(1, variables);
    }

    private struct Entry
    {
        public int First, Second;
        public double AlongFirst, AlongSecond;
    }
}
