namespace DslOpt.Recording;

/// <summary>One of several objects or addresses. With two options the selector is a truth, else an index from 0.</summary>
internal sealed class Pick(int selector, Value[] options)
{
    public int Selector => selector;

    public Value[] Options => options;

    /// <summary>The same choice among options that are no picks themselves, once that was needed.</summary>
    public Value? Flat { get; set; }
}
