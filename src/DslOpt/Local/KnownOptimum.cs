using DslOpt.Modelling;

namespace DslOpt.Local;

/// <summary>An earlier search's end. One that comes close to it in every variable would spend its last steps to repeat it.</summary>
internal sealed class KnownOptimum
{
    /// <summary>Close, as a share of the largest value in a variable's array, or of its range if that is less.</summary>
    private const double Closeness = 0.02;

    /// <summary>An array that is 0 throughout has no size of its own, and is taken to have this one.</summary>
    private const double LeastSize = 1e-6;

    private readonly double[] design, reaches;

    public KnownOptimum(Model model, Sample end)
    {
        End = end;
        design = new double[model.Axes.Length];
        reaches = new double[design.Length];
        model.Decode(end.Point, design);
        var first = 0;
        foreach (var variable in model.Variables)
        {
            var size = Math.Max(Dense.MaxAbs(design.AsSpan(first, variable.Length)), LeastSize);
            for (var slot = first; slot < first + variable.Length; slot++)
            {
                reaches[slot] = Closeness * Math.Min(size, model.Axes[slot].Max - model.Axes[slot].Min);
            }

            first += variable.Length;
        }
    }

    public Sample End { get; }

    public bool IsNear(double[] other)
    {
        for (var slot = 0; slot < design.Length; slot++)
        {
            if (!(Math.Abs(other[slot] - design[slot]) <= reaches[slot]))
            {
                return false;
            }
        }

        return true;
    }
}
