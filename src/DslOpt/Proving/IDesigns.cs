namespace DslOpt.Proving;

/// <summary>What a proof needs of its run. A design is the value of every slot.</summary>
internal interface IDesigns
{
    /// <summary>The cost that a better design must beat; infinite while none is feasible. It never rises.</summary>
    double BestCost { get; }

    /// <summary>The best design so far, feasible or not.</summary>
    double[] BestDesign { get; }

    /// <summary>Time is up, or the run was cancelled or has failed.</summary>
    bool IsInterrupted { get; }

    /// <summary>Has the class's own members judge a design, which becomes the best if it is better.</summary>
    /// <returns>False if the budget did not allow it.</returns>
    bool Evaluate(double[] design);

    /// <summary>Runs a local solver over the real variables from a design.</summary>
    /// <returns>Its effort, in evaluations.</returns>
    long Descend(double[] design);
}
