using System.Runtime.InteropServices;

namespace DslOpt.Evaluation;

/// <summary>Recent simulations by design, so that a repeat is not run again. Its memory is bounded, whatever the budget.</summary>
internal sealed class DesignCache
{
    private const long GenerationBytes = 32 << 20;
    private const int EntryOverheadBytes = 128;

    private Dictionary<double[], Entry> current = new(DesignComparer.Instance);
    private Dictionary<double[], Entry> previous = new(DesignComparer.Instance);
    private long bytes;

    /// <summary>The entry of a design. If it is new, the caller evaluates the design and calls <see cref="Fill"/>.</summary>
    public Entry Find(double[] design, out bool isNew)
    {
        isNew = false;
        if (current.TryGetValue(design, out var entry) || previous.TryGetValue(design, out entry))
        {
            return entry;
        }

        if (bytes > GenerationBytes)
        {
            (previous, current, bytes) = (current, previous, 0);
            current.Clear();
        }

        isNew = true;
        bytes += EntryOverheadBytes + (sizeof(double) * design.Length);
        return current[[.. design]] = new Entry();
    }

    public void Fill(Entry entry, Measurement measurement)
    {
        (entry.Failure, entry.Readings) = (measurement.Failure, measurement.HasReadings ? measurement.Readings.Values.ToArray() : null);
        entry.Residuals = measurement.Readings.Residuals;
        bytes += sizeof(double) * ((entry.Readings?.Length ?? 0) + entry.Residuals.Sum(residuals => (long)residuals.Length));
    }

    internal sealed class Entry
    {
        public double[]? Readings { get; set; }

        public double[][] Residuals { get; set; } = [];

        public Exception? Failure { get; set; }

        public void CopyTo(Measurement measurement)
        {
            if (Failure is not null)
            {
                measurement.Fail(Failure);
            }
            else if (Readings is not null)
            {
                measurement.Succeed(Readings);
                measurement.Readings.Residuals = Residuals;
            }
        }
    }

    internal sealed class DesignComparer : IEqualityComparer<double[]>
    {
        public static readonly DesignComparer Instance = new();

        public bool Equals(double[]? x, double[]? y) => MemoryMarshal.AsBytes(x.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(y.AsSpan()));

        public int GetHashCode(double[] design)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(design.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
