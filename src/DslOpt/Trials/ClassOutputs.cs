using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Modelling;
using DslOpt.Surrogates;

namespace DslOpt.Trials;

/// <summary>
/// The class's own members, as a function of a design and of its measured values. Output 0 is the cost, and the others are the
/// constraints' readings.
/// </summary>
internal sealed class ClassOutputs : IDisposable
{
    /// <summary>At so many designs it tries which outputs follow the measured values.</summary>
    private const int ProbedDesigns = 12;

    /// <summary>A search on the formulas may miss a limit by this share of its output's usual size.</summary>
    private const double SearchError = 1e-9;

    /// <summary>Measured values of several sizes, to stand in before any is known.</summary>
    private static readonly double[] Guesses = [0.61, 1, 37, 1300, -2];

    private readonly Snapshot snapshot;
    private readonly Model model;
    private readonly TrialSpace space;
    private readonly LocalRunner runner;
    private readonly Measurement measurement;
    private readonly bool[] isMeasured;
    private readonly double[] sizes;
    private readonly int readingCount;

    /// <param name="snapshot">The class.</param>
    /// <param name="space">Its slots.</param>
    /// <param name="done">The values of the trials that are done.</param>
    /// <exception cref="InvalidOperationException">The class throws wherever it is tried.</exception>
    public ClassOutputs(Snapshot snapshot, TrialSpace space, List<double[]> done)
    {
        (this.snapshot, model, this.space) = (snapshot, snapshot.Model, space);
        runner = new(snapshot, timeout: null);
        measurement = new(new double[space.Axes.Length]);
        var places = Coverage.Spread(space.Box, new double[space.Box.Dimension], 1, ProbedDesigns, new RandomSource(0));
        List<double[]> designs = [.. done.TakeLast(ProbedDesigns), .. places.Select(space.DesignAt)];
        var guesses = Guesses.Select(size => space.MeasuredSlots.Select((_, k) => size * Math.Sqrt(k + 1)).ToArray());
        List<double[]> probes = [.. done.Take(2).Select(space.MeasuredIn), .. guesses];
        Typical = probes.Find(measured => designs.Exists(design => Run(design, measured))) ?? throw new InvalidOperationException(
            $"{model.Name} threw {measurement.Failure!.GetType().Name} at every design that was tried: {measurement.Failure.Message}",
            measurement.Failure);
        readingCount = measurement.Readings.Values.Length;
        Constraints = Output.AllOf(model, measurement.Readings.Values, []);
        isMeasured = new bool[Count];
        var typical = designs.ConvertAll(design => Of(design, Typical));
        sizes = [.. Enumerable.Range(0, Count)
            .Select(k => typical.Select(result => Math.Abs(result[k])).Order().ElementAt(typical.Count / 2))];
        foreach (var design in designs)
        {
            var results = probes.Select(measured => Run(design, measured) ? Outputs() : null).OfType<double[]>().ToList();
            for (var k = 0; k < Count; k++)
            {
                isMeasured[k] |= results.Exists(result => !result[k].Equals(results[0][k]));
            }
        }
    }

    public Output[] Constraints { get; }

    public int Count => Constraints.Length + 1;

    /// <summary>Measured values with which the class can compute.</summary>
    public double[] Typical { get; }

    /// <summary>Whether an output follows the measured values. Any other is a formula of the variables.</summary>
    public bool IsMeasured(int output) => isMeasured[output];

    /// <summary>The outputs of a design, or NaN where the class throws.</summary>
    public double[] Of(double[] design, double[] measured)
    {
        var whole = measured.Select((value, k) => space.Axes[space.MeasuredSlots[k]].IsInteger ? Math.Floor(value) : value).ToArray();
        Run(design, whole);
        var below = Outputs();
        double[] outputs = [.. below];

        // The expected value of a count lies between two whole numbers.
        for (var k = 0; k < whole.Length; k++)
        {
            if (measured[k] - whole[k] is > 0 and var fraction)
            {
                Run(design, [.. whole[..k], whole[k] + 1, .. whole[(k + 1)..]]);
                Dense.Add(outputs, fraction, Outputs());
                Dense.Add(outputs, -fraction, below);
            }
        }

        return outputs;
    }

    /// <summary>Whether the constraints that are formulas hold, and a cost that is one can be computed.</summary>
    public bool AreFormulasMet(double[] design) => Unmet(design).Count == 0;

    public bool AreFormulasNearlyMet(double[] design) => Unmet(design, SearchError).Count == 0;

    /// <summary>The names of those that do not, by more than a share of their usual size.</summary>
    public List<string> Unmet(double[] design, double share = 0)
    {
        var outputs = Of(design, Typical);
        bool Holds(Output limit, int output) =>
            limit.ViolationOf(outputs[output]) is var excess && (excess == 0 || excess <= share * sizes[output]);

        var unmet = Constraints.Where((limit, k) => !isMeasured[k + 1] && !Holds(limit, k + 1))
            .Select(limit => limit.Constraint.Label.Name);
        var hasCost = measurement.HasReadings && (isMeasured[0] || double.IsFinite(outputs[0]));
        return [.. hasCost ? unmet : unmet.Append(model.Objectives[0].Label.Name)];
    }

    public void Dispose() => runner.Dispose();

    private bool Run(double[] design, double[] measured)
    {
        design.CopyTo(measurement.Design, 0);
        for (var k = 0; k < measured.Length; k++)
        {
            measurement.Design[space.MeasuredSlots[k]] = measured[k];
        }

        measurement.Reset();
        runner.Run(measurement, CancellationToken.None);
        snapshot.Align(measurement);
        return measurement.HasReadings;
    }

    private double[] Outputs()
    {
        var (outputs, readings) = (new double[Count], measurement.ReadingsOrNone.ToArray());
        if (readings.Length != readingCount)
        {
            Array.Fill(outputs, double.NaN);
            return outputs;
        }

        outputs[0] = model.CostOf(readings);
        for (var k = 0; k < Constraints.Length; k++)
        {
            var reading = readings[Constraints[k].Place];
            var isFlag = Constraints[k].Constraint.IsRule && double.IsInfinity(reading);
            outputs[k + 1] = isFlag ? Math.CopySign(Sampler.FlagHolds, reading) : reading;
        }

        return outputs;
    }
}
