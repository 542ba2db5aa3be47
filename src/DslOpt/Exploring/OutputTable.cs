using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Exploring;

/// <summary>The value of each output at one design, and the margin of each. All are NaN if the evaluation failed.</summary>
internal sealed record Response(double[] Values, double[] Margins, double Objective, bool IsFeasible);

/// <summary>
/// What an exploration follows: each objective, and each constraint's value. A bool gives its margin, and a long array its least margin.
/// </summary>
internal sealed class OutputTable
{
    private readonly Model model;
    private readonly int objectives;
    private readonly List<Output> limits = [];

    /// <param name="layout">The class.</param>
    /// <param name="example">Has readings, which show the rows of its arrays.</param>
    public OutputTable(Snapshot layout, Measurement example)
    {
        model = layout.Model;
        objectives = model.HasObjective ? model.Objectives.Length : 0;
        foreach (var family in ReportText.Families(DesignFacts.Of(layout, example).Constraints))
        {
            var count = family.Count();
            if (count > ReportText.ElementsShown || family.DistinctBy(line => line.Name).Count() < count)
            {
                int[] constraints = [.. family.Select(line => line.Source.Constraint).Distinct()];
                limits.Add(new(family.First().Spec.Label.Family, constraints, Element: -1, IsMargin: true));
                continue;
            }

            limits.AddRange(family.Select(line => new Output(line.Name, [line.Source.Constraint], line.Source.Element, line.Spec.IsRule)));
        }

        Names = [.. model.Objectives.Take(objectives).Select(objective => objective.Label.Name), .. limits.Select(limit => limit.Name)];
    }

    public string[] Names { get; }

    public IEnumerable<string> Margins => limits.Where(limit => limit.IsMargin).Select(limit => limit.Name);

    /// <summary>For each of a response's margins, its name and whether it is that of an equality.</summary>
    public IEnumerable<(string Name, bool IsEquality)> Limits =>
        limits.Select(limit => (limit.Name, model.Constraints[limit.Constraints[0]].IsEquality));

    public Response Of(Measurement measurement)
    {
        var (values, margins) = (new double[Names.Length], new double[limits.Count]);
        if (!measurement.HasReadings)
        {
            Array.Fill(values, double.NaN);
            Array.Fill(margins, double.NaN);
            return new(values, margins, double.NaN, IsFeasible: false);
        }

        var readings = measurement.Readings.Values;
        readings[..objectives].CopyTo(values);
        var parts = new List<double[]>(model.Constraints.Length);
        for (var walk = new ConstraintWalk(model, readings); walk.MoveNext();)
        {
            parts.Add(walk.Readings.ToArray());
        }

        foreach (var (k, limit) in limits.Index())
        {
            margins[k] = MarginOf(limit, parts);
            values[objectives + k] = limit.IsMargin ? margins[k] : ValueOf(limit, parts);
        }

        var objective = model.HasWeights ? model.SwapSign(model.CostOf(readings)) : readings[0];
        return new(values, margins, objective, model.Judge(readings).IsFeasible);
    }

    private static double ValueOf(Output limit, List<double[]> parts) =>
        parts[limit.Constraints[0]] is var own && limit.Element < own.Length ? own[Math.Max(0, limit.Element)] : double.NaN;

    /// <summary>That of an equality is to its lower side, so that its sign changes where it holds.</summary>
    private double MarginOf(Output limit, List<double[]> parts)
    {
        var least = double.PositiveInfinity;
        foreach (var number in limit.Constraints)
        {
            var spec = model.Constraints[number];
            foreach (var reading in limit.Element < 0 ? parts[number] : [ValueOf(limit, parts)])
            {
                foreach (var side in spec.Limits.AsSpan(0, spec.IsEquality && !limit.IsMargin ? 1 : spec.Limits.Length))
                {
                    least = Math.Min(least, side.Margin(reading));
                }
            }
        }

        return least;
    }

    /// <param name="Name">For the reader.</param>
    /// <param name="Constraints">Their numbers.</param>
    /// <param name="Element">A place in an array, or -1 for all their readings.</param>
    /// <param name="IsMargin">Its value is its least margin.</param>
    private sealed record Output(string Name, int[] Constraints, int Element, bool IsMargin);
}
