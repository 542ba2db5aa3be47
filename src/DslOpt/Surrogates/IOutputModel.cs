namespace DslOpt.Surrogates;

/// <summary>Predicts the cost, which is output 0, and the constraints' readings at places in the unit box.</summary>
internal interface IOutputModel
{
    int Count { get; }

    /// <summary>Whether discrete variables may lie between their values, where no formula holds.</summary>
    bool IsRelaxed { get; set; }

    Warp WarpOf(int output);

    /// <summary>Writes the warped outputs and, unless <paramref name="slopes"/> is null, their slopes row by row.</summary>
    void Predict(double[] point, double[] values, double[]? slopes);
}
