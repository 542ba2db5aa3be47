namespace DslOpt.Studies;

/// <summary>Where a study stands.</summary>
/// <param name="Finished">The runs that have ended.</param>
/// <param name="Total">The runs planned.</param>
/// <param name="Elapsed">The time since the start.</param>
/// <param name="Last">The run that has just ended.</param>
public readonly record struct StudyProgress(int Finished, int Total, TimeSpan Elapsed, StudyRun Last);
