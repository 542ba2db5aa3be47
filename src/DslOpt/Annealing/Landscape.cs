namespace DslOpt.Annealing;

/// <summary>A design that can be changed on trial, with its cost and its violations.</summary>
internal abstract class Landscape
{
    /// <summary>Begins with the value of each slot, as the trial has left it.</summary>
    public abstract double[] Values { get; }

    public abstract Penalties Penalties { get; }

    public abstract double Cost { get; }

    /// <summary>The slots that the trial has set, some perhaps twice.</summary>
    public List<int> Changed { get; } = [];

    /// <summary>The <see cref="Annealing.Thresholds"/> of each real slot, where they are known.</summary>
    public Dictionary<int, double[]> Thresholds { get; init; } = [];

    /// <summary>The work done, in steps of about a nanosecond.</summary>
    public long Steps { get; protected set; }

    /// <summary>Computes everything afresh.</summary>
    public abstract void Load(ReadOnlySpan<double> design);

    public abstract void Set(int slot, double value);

    /// <summary>Brings the cost and the penalties up to date with the trial.</summary>
    public abstract void Update();

    public abstract void Commit();

    public abstract void Undo();

    /// <summary>A change that should lessen a violation or else the cost, if the structure shows one.</summary>
    public virtual Suggestion? Lead() => null;

    /// <summary>A change that should mend a row which the trial has made worse.</summary>
    public virtual Suggestion? Repair() => null;
}

/// <summary>A slot should go at least as far as a value. NaN stands for any other value.</summary>
internal readonly record struct Suggestion(int Slot, double Value);
