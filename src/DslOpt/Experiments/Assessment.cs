using DslOpt.Trials;

namespace DslOpt;

/// <summary>A design of an experiment with its values, as they were measured or as they are predicted.</summary>
public sealed class Assessment<T>
    where T : class, IProblem
{
    private readonly Problem problem;

    internal Assessment(Problem problem, Evidence evidence, double[] values, double[] outputs, double[] errors, double[] measuredErrors)
    {
        var (axes, limits) = (evidence.Space.Axes, evidence.Outputs.Constraints.Index());
        (this.problem, Values) = (problem, values);
        Objective = problem.Model.SwapSign(outputs[0]);
        StandardError = errors[0];
        StandardErrors = evidence.Space.MeasuredSlots.Zip(measuredErrors).ToDictionary(pair => axes[pair.First].Name, pair => pair.Second);
        Unmet = [.. limits.Where(limit => limit.Item.ViolationOf(outputs[limit.Index + 1]) != 0)
            .Select(limit => limit.Item.Constraint.Label.Name).Distinct()];
        Limits = [.. limits.Where(limit => limit.Item.Constraint is { IsRule: false, IsArray: false })
            .Select(limit => (limit.Item.Constraint.Label, outputs[limit.Index + 1], errors[limit.Index + 1]))];
    }

    /// <summary>An instance of its own with the variables and the measured members set.</summary>
    public T Design => field ??= (T)problem.Snapshot.Instantiate([.. Values.Select(Settable)]);

    /// <summary>The objective in its own sign. For several, the weighted sum that is minimised.</summary>
    public double Objective { get; }

    /// <summary>That of a predicted objective's mean, without a single trial's own scatter. It is 0 for a formula or a trial.</summary>
    public double StandardError { get; }

    /// <summary>The same for each measured member that is predicted, by name.</summary>
    public IReadOnlyDictionary<string, double> StandardErrors { get; }

    /// <summary>The constraints that these values do not meet.</summary>
    public IReadOnlyList<string> Unmet { get; }

    /// <summary>Whether they meet all.</summary>
    public bool IsFeasible => Unmet.Count == 0;

    internal double[] Values { get; }

    /// <summary>The constraints that are single numbers.</summary>
    internal List<(CompilerServices.Label Label, double Value, double Error)> Limits { get; }

    private double Settable(double value, int slot) => problem.Model.Axes[slot].IsInteger ? Math.Round(value) : value;
}
