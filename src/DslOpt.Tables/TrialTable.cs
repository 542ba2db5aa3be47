namespace DslOpt.Tables;

/// <summary>Tells an experiment what a CSV file or an Excel workbook holds, as the tool's <c>tell</c> does.</summary>
public static class TrialTable
{
    /// <summary>Stores the rows that are new: all of them, or none. Columns are named as the members.</summary>
    /// <param name="experiment">The experiment.</param>
    /// <param name="path">The file, and perhaps a worksheet behind a #.</param>
    /// <param name="options">Settle what the file leaves open.</param>
    /// <exception cref="TableException">The file has a mistake, or can be read in two ways.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    /// <exception cref="ArgumentException">A value does not fit its member.</exception>
    public static TellReport Tell<T>(this Experiment<T> experiment, string path, TableOptions? options = null)
        where T : class, IProblem
    {
        ArgumentNullException.ThrowIfNull(experiment);
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        return experiment.Tell(new TrialReader(experiment.Space, TableFile.Parse(path), options ?? new()).Rows, []);
    }
}
