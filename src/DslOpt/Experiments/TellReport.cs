namespace DslOpt;

/// <summary>What a tell changed.</summary>
public sealed class TellReport
{
    internal TellReport(IReadOnlyList<int> stored, int known, int withdrawn, IReadOnlyList<string> notes) =>
        (Stored, Known, Withdrawn, Notes) = (stored, known, withdrawn, notes);

    /// <summary>The numbers of the trials that were answered or added.</summary>
    public IReadOnlyList<int> Stored { get; }

    /// <summary>How many rows the journal had already.</summary>
    public int Known { get; }

    /// <summary>How many trials were withdrawn.</summary>
    public int Withdrawn { get; }

    /// <summary>How rows were taken that differ from what was asked or told before.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <inheritdoc/>
    public override string ToString()
    {
        var known = Known > 0 ? $", and had {Known} already" : "";
        var withdrawn = Withdrawn > 0 ? $" Withdrew {Withdrawn}." : "";
        var stored = $"Stored {Stored.Count} trial{(Stored.Count == 1 ? "" : "s")}{known}.";
        var summary = Stored.Count + Known == 0 && Withdrawn > 0 ? withdrawn.TrimStart() : stored + withdrawn;
        return string.Join(Environment.NewLine, [summary, .. Notes]);
    }
}
