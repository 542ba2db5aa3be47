namespace DslOpt.Evaluation;

/// <summary>
/// The budget of a run that was given none. Both the usual budget and the work of an evaluation grow with the model, so a large one
/// gets fewer evaluations. Work is estimated, in nanoseconds, and never measured, so that runs repeat.
/// </summary>
internal static class DefaultBudget
{
    /// <summary>For the default solver, which wastes little.</summary>
    private const double AutoWork = 8e9;

    /// <summary>For the others. It leaves the protocol of the CEC competitions as it is, up to 1,000 real variables.</summary>
    private const double OtherWork = 1e11;

    /// <summary>From so many variables on, the default solver records the graph in any case.</summary>
    private const int ManyVariables = 100;

    // Moving and copying a coordinate; decoding one that is not its own value; an operation of the class.
    private const double PerVariable = 5, PerDecoded = 25, PerOperation = 4;

    /// <summary>Enough for a few interior-point searches.</summary>
    private const long LeastEvaluations = 1000;

    // Every other evaluation of a fit is a whole Jacobian, and a few descents take far fewer.
    private const double WorkOfFit = 3;
    private const long LeastOfFit = 400;

    public static long Usual(Modelling.Model model) => (long)RunSettings.EvaluationsPerVariable * model.Axes.Length;

    public static long Of(Snapshot snapshot, bool isAuto)
    {
        var model = snapshot.Model;
        var asksGraph = model.IsRecorded || (isAuto && model.IsAllFormulas && model.Axes.Length >= ManyVariables);
        var each = PerOperation * ((asksGraph ? snapshot.Recorded?.Graph.Work : null) ?? model.FormulaReadings);
        foreach (var axis in model.Axes)
        {
            each += axis.IsPlain ? PerVariable : PerDecoded;
        }

        var (work, least) = !isAuto ? (OtherWork, LeastEvaluations)
            : model.HasResiduals ? (AutoWork / WorkOfFit, LeastOfFit)
            : (AutoWork, LeastEvaluations);
        return Math.Min(Usual(model), Math.Max(least, (long)(work / each)));
    }
}
