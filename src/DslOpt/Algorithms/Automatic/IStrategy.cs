namespace DslOpt.Automatic;

/// <summary>One way for the default solver to spend a run. Each is a file, and <see cref="Algorithms.Auto"/> chooses among them.</summary>
internal interface IStrategy
{
    /// <summary>Searches until the run ends, or returns sooner to say that it has converged.</summary>
    void Run();
}
