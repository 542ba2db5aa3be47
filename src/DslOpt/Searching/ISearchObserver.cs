namespace DslOpt.Algorithms;

/// <summary>Lets a study watch a search. It must change nothing.</summary>
internal interface ISearchObserver
{
    /// <summary>Called after each batch with its parents or, if it has none, with the batch.</summary>
    void OnBatch(Search search, Population members);

    /// <summary>Called after each generation of a multi-trial-vector algorithm, with the members that their trials beat.</summary>
    void OnTrials(Search search, ITrialProducers scheme, ReadOnlySpan<int> improved)
    {
    }
}

/// <summary>The ways of making trials that share a population in one generation.</summary>
internal interface ITrialProducers
{
    /// <summary>The producers, as the paper calls them.</summary>
    string[] Names { get; }

    /// <summary>The members that a producer makes trials for.</summary>
    ReadOnlySpan<int> Group(int producer);

    int ProducerOf(int member);
}
