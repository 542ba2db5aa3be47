using DslOpt.Evaluation;
using DslOpt.Trials;

namespace DslOpt;

/// <summary>A store of evaluations, of a study's runs and of trials. The DslOpt.Storage package has one for SQLite.</summary>
public abstract class Journal
{
    private protected Journal()
    {
    }

    /// <summary>Called before the first evaluation; throws if the store belongs to another model.</summary>
    internal abstract IJournalSession Open(Problem problem);

    /// <summary>Called before a study's first run; throws if a problem is not the one whose runs are stored under its name.</summary>
    internal abstract IRunLog OpenRuns(IReadOnlyList<Problem> problems);

    /// <summary>Called for each step of an experiment; throws if the stored trials have other members or units.</summary>
    internal abstract ITrialLog OpenTrials(Problem problem);
}

/// <summary>A journal that is open for one step of an experiment.</summary>
internal interface ITrialLog : IDisposable
{
    /// <summary>In the order of their numbers.</summary>
    IReadOnlyList<TrialRecord> Trials { get; }

    /// <summary>Stores all of the trials or none. Each replaces the one of its number.</summary>
    void Save(IReadOnlyList<TrialRecord> changed);
}

/// <summary>A journal that is open for a study. It is used from all threads at once.</summary>
internal interface IRunLog : IDisposable
{
    /// <summary>The <see cref="StoredRun.Data"/> of a run, or null if it is not there.</summary>
    string? Read(Problem problem, RunKey key);

    void Write(Problem problem, StoredRun run);
}

/// <param name="Settings">The names, the settings, the seed and the budget.</param>
/// <param name="Code">A digest of the algorithm's code.</param>
internal sealed record RunKey(string Settings, string Code);

/// <summary>
/// A finished run. <paramref name="Key"/> is all that decides it, <paramref name="Data"/> is all of it, and the rest is for users' queries.
/// </summary>
internal sealed record StoredRun(
    RunKey Key, string Data, string Algorithm, int Repeat, int Seed, double Objective, bool IsFeasible, long Evaluations);
