using DslOpt.Surrogates;

namespace DslOpt.Trials;

/// <summary>Another model's constraints, with the distance from a target as the cost.</summary>
/// <param name="model">The other model.</param>
/// <param name="target">A place in the unit box.</param>
/// <param name="radius">The subproblem's unit of length.</param>
internal sealed class Nearness(IOutputModel model, double[] target, double radius) : IOutputModel
{
    public int Count => model.Count;

    public bool IsRelaxed { get => model.IsRelaxed; set => model.IsRelaxed = value; }

    public Warp WarpOf(int output) => output == 0 ? Warp.None : model.WarpOf(output);

    public void Predict(double[] point, double[] values, double[]? slopes)
    {
        model.Predict(point, values, slopes);
        values[0] = 0;
        for (var j = 0; j < point.Length; j++)
        {
            var offset = (point[j] - target[j]) / radius;
            values[0] += offset * offset / 2;
            slopes?[j] = offset / radius;
        }
    }
}
