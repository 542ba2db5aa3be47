namespace DslOpt;

/// <summary>Where a trial of an experiment stands.</summary>
public enum TrialState
{
    /// <summary>It was asked for, and nothing has been told of it.</summary>
    Out,

    /// <summary>It has all its measured values.</summary>
    Done,

    /// <summary>It gave no values. Later trials keep away from it.</summary>
    Failed,

    /// <summary>It stays in the journal, and counts for nothing.</summary>
    Withdrawn,
}
