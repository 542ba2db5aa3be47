namespace DslOpt.Algorithms;

/// <summary>Lets a study watch a search. It must change nothing.</summary>
internal interface ISearchObserver
{
    /// <summary>Called after each batch with its parents or, if it has none, with the batch.</summary>
    void OnBatch(Search search, Population members);

    /// <summary>Called after each generation of a multi-trial-vector algorithm, with the members that their trials beat.</summary>
    void OnTrials(Search search, TrialVectorScheme scheme, ReadOnlySpan<int> improved)
    {
    }
}
