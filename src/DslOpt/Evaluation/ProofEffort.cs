namespace DslOpt;

/// <summary>How hard a run tries to prove that its design is the best, or that none is feasible.</summary>
public enum ProofEffort
{
    /// <summary>No proof and no bound.</summary>
    Off,

    /// <summary>A bounded effort, counted in steps so that a seed gives one result.</summary>
    Brief,

    /// <summary>Until the gap closes, the time limit passes or the run is cancelled.</summary>
    Full,
}
