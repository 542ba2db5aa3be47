namespace DslOpt.Studies;

/// <summary>The settings of a study that decide what each run does.</summary>
internal sealed record RunRules(int Seed, long? MaxEvaluations, bool StopAtTarget, bool TrackSearch, bool CountFailuresAsInfeasible);

/// <summary>The settings of a study that decide only where its runs are done and who hears of them.</summary>
internal sealed record Resources(int Threads, Journal? Journal, Workers? Workers, IProgress<StudyProgress>? Progress);
