namespace DslOpt.Local;

/// <summary>The setbacks of one descent. Each method counts one kind, and says whether the descent should put up with it.</summary>
internal struct Patience
{
    /// <summary>A repair that removes less than this share of the squared violation is nearing a minimum that is not feasible.</summary>
    private const double PoorGain = 0.02;

    private const int MostPoorRepairs = 3;
    private const int MostShortSteps = 4;
    private const int MostFailedModels = 2;

    private int poorRepairs, shortSteps, failedModels;
    private bool wasHopeless;

    /// <summary>The last step was a short one.</summary>
    public readonly bool IsCrawling => shortSteps > 0;

    public bool BearsRepair(double gain)
    {
        poorRepairs += gain < PoorGain ? 1 : 0;
        return poorRepairs <= MostPoorRepairs;
    }

    /// <summary>One model may be wrong, so it takes two in a row to give up.</summary>
    public bool BearsOutlook(bool isHopeless)
    {
        var isConfirmed = isHopeless && wasHopeless;
        wasHopeless = isHopeless;
        return !isConfirmed;
    }

    public bool BearsStep(bool isShort)
    {
        shortSteps = isShort ? shortSteps + 1 : 0;
        return shortSteps <= MostShortSteps;
    }

    public bool BearsFailedModel() => ++failedModels <= MostFailedModels;

    public void ForgetShortSteps() => shortSteps = 0;
}
