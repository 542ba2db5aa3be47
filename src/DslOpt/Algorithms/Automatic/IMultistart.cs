namespace DslOpt.Automatic;

/// <summary>A search in two parts, so that a proof can be tried between them.</summary>
internal interface IMultistart
{
    /// <summary>The cheap part: a survey, and a descent from each start design or else from one good point.</summary>
    void Open();

    /// <summary>Further searches, until the run ends or they agree.</summary>
    void Pursue();
}
