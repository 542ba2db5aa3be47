namespace DslOpt;

/// <summary>A problem whose design is a schedule. The page of its result draws a bar for each step.</summary>
public interface ISchedule
{
    /// <summary>The steps, for the present values of the variables.</summary>
    IEnumerable<ScheduledStep> Schedule { get; }
}

/// <summary>A stretch of time for which a job holds a resource.</summary>
/// <param name="Resource">The row of the chart, such as a machine.</param>
/// <param name="Job">Its colour and its name in the legend.</param>
/// <param name="Start">When it begins.</param>
/// <param name="End">When it ends, in the same unit.</param>
public sealed record ScheduledStep(string Resource, string Job, double Start, double End);
