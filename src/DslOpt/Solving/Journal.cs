using DslOpt.Evaluation;

namespace DslOpt;

/// <summary>A store of evaluations. The DslOpt.Storage package has one for SQLite.</summary>
public abstract class Journal
{
    private protected Journal()
    {
    }

    /// <summary>Called before the first evaluation; throws if the store belongs to another model.</summary>
    internal abstract IJournalSession Open(Problem problem);
}
