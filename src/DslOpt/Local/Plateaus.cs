using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>
/// Tells an optimum from a plateau: a place where some variable has no effect on the cost, though it has one elsewhere. Every descent
/// that reaches a plateau ends at the same cost, so their agreement means nothing.
/// </summary>
internal sealed class Plateaus(LocalProblem whole)
{
    /// <summary>The share of its unit by which a variable is moved to see whether it has an effect.</summary>
    private const double Probe = 0.02;

    /// <summary>An effect of this share of the cost counts, however steep the other variables are.</summary>
    private const double NoticedShare = 1e-6;

    /// <summary>A limit holds a variable if moving it by this share of its unit would reach the limit.</summary>
    private const double HoldingReach = 1e-6;

    // A flat variable is tried at even steps across its range, and at sizes that fall by a factor from the greatest.
    private const int EvenSteps = 8;
    private const int FallingSteps = 24;
    private const double Fall = 3;

    /// <summary>Scanning more variables than this would cost more than the descent did.</summary>
    private const int MostScanned = 4;

    /// <summary>A value below this share of its range, or of 1, is a 0 that a descent has not quite reached.</summary>
    private const double ZeroShare = 1e-6;

    private double examinedCost = double.NaN;

    /// <summary>The verdict on the last end that was examined.</summary>
    public bool IsPlateau { get; private set; }

    /// <summary>A clearly better point that the last examination found, or null.</summary>
    public Sample? WayOff { get; private set; }

    /// <param name="end">The feasible end of a descent.</param>
    /// <param name="slopes">The slopes there.</param>
    /// <param name="scale">The problem in whose units they are.</param>
    /// <param name="noEffect">A change of the cost that is as good as none.</param>
    public IEnumerable<Work> Examine(Sample end, Slopes slopes, LocalProblem scale, double noEffect)
    {
        if (Math.Abs(end.Cost - examinedCost) <= noEffect)
        {
            WayOff = null;
            yield break;
        }

        var unnoticed = Math.Min(noEffect, NoticedShare * Math.Abs(end.Cost));
        var probes = ProbesAround(end, slopes, scale, unnoticed);
        yield return new Samples(probes.ConvertAll(probe => probe.Sample));
        var flat = new List<int>();
        foreach (var (real, sample) in probes)
        {
            if (flat.Count < MostScanned && !flat.Contains(real) && sample.IsFeasible && Math.Abs(sample.Cost - end.Cost) <= unnoticed)
            {
                flat.Add(real);
            }
        }

        var isPlateau = false;
        var best = end;
        foreach (var real in flat)
        {
            var scan = ScanOf(end, real);
            var elsewhere = PairElsewhere(end, real);
            yield return new Samples([.. scan, .. elsewhere]);
            scan.ForEach(sample => best = sample.Standing.Beats(best.Standing) ? sample : best);
            if (IsZoomedToZero(end, scale, real))
            {
                continue;
            }

            var actsHere = scan.Exists(sample => Math.Abs(sample.Cost - end.Cost) > noEffect && sample.IsFinite);
            if (actsHere)
            {
                whole.Magnitudes.MarkWide(real);
            }

            var actsElsewhere = Math.Abs(elsewhere[0].Cost - elsewhere[1].Cost) > noEffect;
            isPlateau |= actsHere || actsElsewhere;
        }

        // Searches that run side by side share this object, so nothing is stored until no wait is left.
        WayOff = end.Cost - best.Cost > noEffect ? best : null;
        IsPlateau = isPlateau;
        examinedCost = end.Cost;
    }

    private static bool IsHeld(Sample end, Slopes slopes, LocalProblem scale, int real)
    {
        for (var i = 0; i < end.Margins.Length; i++)
        {
            var slope = Math.Abs(slopes.Row(i)[real]);
            if (slope > 0 && (scale.Rows[i].Constraint.IsEquality || end.Margins[i] <= HoldingReach * slope))
            {
                return true;
            }
        }

        return false;
    }

    private static List<(int Real, Sample Sample)> ProbesAround(Sample end, Slopes slopes, LocalProblem scale, double noEffect)
    {
        var probes = new List<(int, Sample)>();
        var step = new double[scale.Reals.Length];
        for (var k = 0; k < step.Length; k++)
        {
            if (Probe * Math.Abs(slopes.Gradient[k]) > noEffect || IsHeld(end, slopes, scale, k))
            {
                continue;
            }

            step[k] = scale.Box.Above(end.Point, k) >= Probe ? Probe : -Probe;
            probes.Add((k, scale.Box.Move(end, 1, step)));
            if (step[k] > 0 && scale.Box.Below(end.Point, k) >= Probe)
            {
                probes.Add((k, scale.Box.Move(end, -1, step)));
            }

            step[k] = 0;
        }

        return probes;
    }

    /// <summary>In the unit of such a value, any smooth optimum looks flat.</summary>
    private bool IsZoomedToZero(Sample end, LocalProblem scale, int real)
    {
        var zero = ZeroShare * Math.Min(1, whole.Derivatives.Widths[real]);
        return scale.Derivatives.Widths[real] <= zero && Math.Abs(end.Point[whole.Reals[real]]) <= zero;
    }

    private List<Sample> ScanOf(Sample end, int real)
    {
        var j = whole.Reals[real];
        var axis = whole.Search.Model.AxisOf(j);
        var scan = new List<Sample>();
        void Add(double coordinate)
        {
            scan.Add(end.Copy());
            scan[^1].Point[j] = coordinate;
        }

        for (var i = 0; i <= EvenSteps; i++)
        {
            Add(axis.Lower + ((axis.Upper - axis.Lower) * i / EvenSteps));
        }

        var origin = Magnitudes.NearestToZero(axis);
        foreach (var bound in (double[])[axis.Lower, axis.Upper])
        {
            for (var i = 1; i <= FallingSteps && bound != origin && axis.IsPlain; i++)
            {
                Add(origin + ((bound - origin) / Math.Pow(Fall, i)));
            }
        }

        return scan;
    }

    /// <summary>Two random points with the end's discrete values, which differ in one variable only.</summary>
    private Sample[] PairElsewhere(Sample end, int real)
    {
        var first = whole.Starts.Random();
        foreach (var j in whole.Discretes)
        {
            first.Point[j] = end.Point[j];
        }

        var second = first.Copy();
        second.Point[whole.Reals[real]] = end.Point[whole.Reals[real]];
        return [first, second];
    }
}
