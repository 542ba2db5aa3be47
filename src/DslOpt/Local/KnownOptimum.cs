using DslOpt.Modelling;

namespace DslOpt.Local;

/// <summary>An earlier search's end. One that comes close to it in every variable would spend its last steps to repeat it.</summary>
internal sealed class KnownOptimum
{
    // Close, as a share of the largest value in a variable's array, or of its range if that is less. A search in many variables is seldom
    // that close by chance, while few variables may have a better optimum just beside.
    public const double AmongMany = 0.02, AmongFew = 3e-3;

    /// <summary>A point that is close must also have the cost to this share.</summary>
    private const double CloseCost = 1e-4;

    /// <summary>An array that is 0 throughout has no size of its own, and is taken to have this one.</summary>
    private const double LeastSize = 1e-6;

    private readonly double[] design, reaches;
    private readonly Model model;

    public KnownOptimum(Model model, Sample end, double closeness)
    {
        (this.model, End) = (model, end);
        design = new double[model.Axes.Length];
        reaches = new double[design.Length];
        model.Decode(end.Point, design);
        var first = 0;
        foreach (var variable in model.Variables)
        {
            var size = Math.Max(Dense.MaxAbs(design.AsSpan(first, variable.Length)), LeastSize);
            for (var slot = first; slot < first + variable.Length; slot++)
            {
                reaches[slot] = closeness * Math.Min(size, model.Axes[slot].Max - model.Axes[slot].Min);
            }

            first += variable.Length;
        }
    }

    public Sample End { get; }

    /// <param name="point">On the way of a descent.</param>
    /// <param name="spread">That of the cost. A cost that is larger holds a constant.</param>
    public bool IsRejoinedAt(Sample point, double spread)
    {
        var isBetter = point.IsFeasible && point.Cost < End.Cost;
        if (isBetter || Math.Abs(point.Cost - End.Cost) > CloseCost * Math.Min(Math.Abs(End.Cost), spread))
        {
            return false;
        }

        var other = new double[design.Length];
        model.Decode(point.Point, other);
        return IsNear(other);
    }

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
