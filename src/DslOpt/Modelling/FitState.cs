namespace DslOpt;

/// <summary>What a fit can say of a variable. Only an estimated one has a standard error.</summary>
public enum FitState
{
    /// <summary>The data fix it.</summary>
    Estimated,

    /// <summary>It rests on a bound.</summary>
    AtBound,

    /// <summary>Active constraints leave it no room.</summary>
    HeldByLimit,

    /// <summary>Other values fit the data as well, alone or together with other variables.</summary>
    Undetermined,

    /// <summary>No errors could be computed. The fit's notes say why.</summary>
    Unknown,
}
