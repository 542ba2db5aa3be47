using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>A search in two stages, so that another strategy can do its own work between them.</summary>
internal interface IStagedStrategy : IStrategy
{
    Terrain Terrain { get; }

    /// <summary>The cheap part: a survey, and a descent from each start design or else from one good point.</summary>
    /// <returns>False if the run ended during the survey.</returns>
    bool Open();

    /// <summary>Everything after <see cref="Open"/>, until the run ends or the searches agree.</summary>
    void Pursue();

    void IStrategy.Run()
    {
        if (Open())
        {
            Pursue();
        }
    }
}
