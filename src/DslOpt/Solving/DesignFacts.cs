using DslOpt.Evaluation;
using DslOpt.Explaining;
using DslOpt.Uncertainty;

namespace DslOpt;

/// <summary>All that a report says of one design.</summary>
/// <param name="Design">The value of every slot.</param>
/// <param name="Objectives">Empty for a design that has no values, because it failed or the run ended first.</param>
/// <param name="Limits">Worked out when first read.</param>
/// <param name="Holds">Every constraint holds and every objective is finite.</param>
internal sealed record DesignFacts(double[] Design, double[] Objectives, Lazy<LimitReports> Limits, bool Holds)
{
    public List<ConstraintReport> Constraints => Limits.Value.Constraints;

    /// <inheritdoc cref="LimitReports.BoundPrices"/>
    public double[]? BoundPrices => Limits.Value.BoundPrices;

    /// <summary>How it stands to its tolerances and scatter, or null if it has none or they were ignored.</summary>
    public Standing? Standing { get; init; }

    /// <summary>Those of each member with [Residuals].</summary>
    public double[][] Residuals { get; init; } = [];

    /// <summary>Null unless it is the result of a fit.</summary>
    public FitReport? Fit { get; init; }

    /// <param name="snapshot">The class.</param>
    /// <param name="measurement">The design and its readings.</param>
    /// <param name="sensitivity">Gives the active limits and their prices, or null if no solver found any.</param>
    public static DesignFacts Of(Snapshot snapshot, Measurement measurement, Func<Sensitivity>? sensitivity = null)
    {
        double[] design = [.. measurement.Design];
        if (!measurement.HasReadings)
        {
            return new(design, [], new(new LimitReports([], null)), Holds: false);
        }

        var model = snapshot.Model;
        var readings = measurement.Readings.Values.ToArray();
        var noted = measurement.Readings.Comparisons;
        var limits = new Lazy<LimitReports>(() => LimitReports.Of(model, readings, new Sides(snapshot, () => design, noted), sensitivity));
        return new(design, readings[..model.Objectives.Length], limits, model.Judge(readings).IsFeasible)
        {
            Residuals = measurement.Readings.Residuals,
        };
    }

    public static DesignFacts Of(Standing standing)
    {
        var objectives = standing.Nominal.Readings.Values[..standing.Model.Nominal.Declared.Objectives.Length].ToArray();
        return new(standing.Design, objectives, new(LimitReports.Of(standing)), standing.Holds)
        {
            Standing = standing,
            Residuals = standing.Nominal.Readings.Residuals,
        };
    }

    /// <summary>A proved conflict may take in constraints that this design happens to meet with room to spare.</summary>
    public DesignFacts WithConflict(string[] names)
    {
        var named = names.ToHashSet();
        ConstraintReport Marked(ConstraintReport line) => named.Contains(line.Name) ? line.InConflict() : line;
        return this with { Limits = new(() => Limits.Value with { Constraints = Constraints.ConvertAll(Marked) }) };
    }

    /// <summary>For a design that is no optimum of the user's own problem, so that its prices would mislead.</summary>
    /// <param name="isShown">Which lines stay.</param>
    public DesignFacts Unpriced(Predicate<ConstraintReport> isShown) =>
        this with { Limits = new(new LimitReports(Constraints.FindAll(isShown).ConvertAll(line => line.WithoutPrice()), null)) };
}
