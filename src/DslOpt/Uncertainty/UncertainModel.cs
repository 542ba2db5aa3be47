using System.Runtime.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Uncertainty;

/// <summary>A line of a report: a constraint, or an element of one. It is what must hold with the reliability.</summary>
internal sealed record Line(int Number, int Constraint, int Element, ConstraintSpec Spec, Sides Names)
{
    public string Name => Spec.Label.NameOf(Element, Names.RowName(Constraint, Element));
}

/// <summary>One number of a line. A bool has one for each comparison that must hold.</summary>
/// <param name="Line">Its line.</param>
/// <param name="Place">Its place among the readings of the line's constraint.</param>
internal sealed record Reading(Line Line, int Place);

/// <summary>A class as a function of the actual values, which lie around the nominal ones and may leave the bounds.</summary>
internal sealed class UncertainModel
{
    private readonly ConditionalWeakTable<Measurement, double[]> valuesOf = [];
    private readonly int[] lengths;
    private readonly List<int> firstLines = [];

    /// <param name="nominal">The class.</param>
    /// <param name="probe">Runs it.</param>
    /// <param name="design">A design that it can evaluate, which shows the lengths of its arrays.</param>
    public UncertainModel(Snapshot nominal, Probe probe, double[] design)
    {
        Nominal = nominal;
        Probe = probe;
        Wide = nominal.With(Widened(nominal.Declared));
        Recorded = Wide.Recorded is { IsComplete: true } whole ? whole : null;
        var measurement = Measure(design);
        measurement.ThrowIfFailed();
        var own = Split(measurement);
        lengths = Array.ConvertAll(own, readings => readings.Length);
        ListLines(new Sides(Wide, measurement));
        Demands = Recorded is null ? ProbedDemand.Of(this) : RecordedDemand.Of(this);
    }

    public Snapshot Nominal { get; }

    /// <summary>The class with room for every actual value.</summary>
    public Snapshot Wide { get; }

    /// <summary>The graph of the actual values, or null for a black box.</summary>
    public RecordedModel? Recorded { get; }

    public Probe Probe { get; }

    public List<Line> Lines { get; } = [];

    /// <summary>In the layout of the wide model, which is also that of its batch path.</summary>
    public List<Reading> Readings { get; } = [];

    public List<Demand> Demands { get; }

    public Variation[] Variations => Nominal.Declared.Variations;

    public bool HasScatter => Array.Exists(Variations, variation => variation.IsScatter);

    public bool IsFormulas => Recorded is not null;

    public Splicer Splicer => field ??= new Splicer(Recorded!.Graph);

    public string NameOf(Variation variation) => Nominal.Declared.Axes[variation.Slot].Name;

    public Measurement Measure(double[] actual) => IsFormulas ? Probe.MeasureFreely(actual) : Probe.Measure(actual);

    /// <summary>What a black box gives for each of <see cref="Readings"/>.</summary>
    public double[] ValuesAt(double[] actual) => valuesOf.GetValue(Probe.Measure(actual), ValuesOf);

    /// <summary>The value of each of <see cref="Readings"/>. Where the class threw, all are NaN and so fail.</summary>
    public double[] ValuesOf(Measurement measurement)
    {
        var own = measurement.HasReadings ? Split(measurement) : null;
        for (var constraint = 0; constraint < own?.Length; constraint++)
        {
            if (own[constraint].Length != lengths[constraint])
            {
                throw new InvalidOperationException(
                    $"{Wide.Model.Constraints[constraint].Label.Name} changes its length, so its elements cannot be followed across "
                    + "tolerances and scatter. Return the same elements for every design, or only the worst of them.");
            }
        }

        return [.. Readings.Select(reading => own?[reading.Line.Constraint][reading.Place] ?? double.NaN)];
    }

    /// <summary>The line of a recorded row.</summary>
    public Line LineOf(in RecordedRow row) => Lines[firstLines[row.Constraint] + Math.Max(0, row.Element)];

    /// <summary>Its axes with room for every actual value.</summary>
    public static Axis[] Widened(Model model)
    {
        Axis[] axes = [.. model.Axes];
        foreach (var variation in model.Variations)
        {
            var axis = axes[variation.Slot];
            var reach = variation.LargestOffset(Math.Max(Math.Abs(axis.Min), Math.Abs(axis.Max)));

            // A tolerance of 1e-20 must still leave the value free.
            var least = Math.BitDecrement(axis.Min - reach);
            var isPositive = variation.Distribution == Distribution.LogNormal && axis.Min > 0;
            var most = Math.BitIncrement(axis.Max + reach);
            axes[variation.Slot] = Axis.Between(
                axis.Variable, axis.Element, isPositive ? 0 : least, most, TypeCode.Double, 0, Scale.Linear);
        }

        return axes;
    }

    private double[][] Split(Measurement measurement)
    {
        var aligned = new Measurement(measurement.Design);
        aligned.Succeed(measurement.Readings.Values);
        Wide.Verify(aligned);
        var parts = new List<double[]>();
        for (var walk = new ConstraintWalk(Wide.Model, aligned.Readings.Values); walk.MoveNext();)
        {
            parts.Add(walk.Readings.ToArray());
        }

        return [.. parts];
    }

    private void ListLines(Sides names)
    {
        foreach (var (number, spec) in Wide.Model.Constraints.Index())
        {
            firstLines.Add(Lines.Count);
            for (var place = 0; place < lengths[number]; place++)
            {
                if (spec.IsArray || place == 0)
                {
                    Lines.Add(new(Lines.Count, number, spec.IsArray ? place : -1, spec, names));
                }

                Readings.Add(new(Lines[^1], place));
            }
        }
    }
}
