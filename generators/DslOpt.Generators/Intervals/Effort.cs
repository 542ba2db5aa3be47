namespace DslOpt.Generators.Intervals;

/// <summary>A limit on work. It counts operations, not time, so that every build gives the same diagnostics.</summary>
internal sealed class Effort(long limit, CancellationToken cancellationToken, Effort? whole = null)
{
    public long Spent { get; private set; }

    public bool IsExhausted => Spent > limit || whole?.IsExhausted == true;

    /// <summary>A part of this effort with a lower limit of its own.</summary>
    public Effort AtMost(long steps) => new(steps, cancellationToken, this);

    public void Spend(int steps)
    {
        cancellationToken.ThrowIfCancellationRequested();
        Spent += steps;
        whole?.Spend(steps);
    }
}
