using DslOpt.Discrete;
using DslOpt.Reformulating;
using Google.OrTools.Sat;

namespace DslOpt.Engines;

/// <summary>A linear model in whole numbers, as CP-SAT takes it. Its objective is the cost, less its constant, times a scale.</summary>
internal sealed record WholeModel(CpModel Model, double CostScale)
{
    private const int MostDecimals = 6;

    /// <summary>A factor this close to a whole number, as a share of it, is that number but for rounding.</summary>
    private const double Rounding = 1e-13;

    /// <summary>The same for a limit, which may be a long sum.</summary>
    private const double LimitRounding = 1e-6;

    /// <summary>Up to here a double holds every whole number, and no sum overflows a long.</summary>
    private const double LargestSum = 1e15;

    /// <returns>Null unless all columns are whole and bounded, and all factors have few decimals.</returns>
    public static WholeModel? Of(EngineTask task)
    {
        var algebra = task.Model;
        var isWhole = algebra.IsLinear && algebra.Columns.TrueForAll(column => column.IsWhole && column.Upper - column.Lower < LargestSum);
        if (!isWhole || algebra.Rows.Exists(row => row.When >= 0) || ScaleOf(algebra, algebra.Cost) is not { } costScale)
        {
            return null;
        }

        var model = new CpModel();
        model.Model.Variables.Add(
            algebra.Columns.Select(column => new IntegerVariableProto { Domain = { (long)column.Lower, (long)column.Upper } }));
        foreach (var row in algebra.Rows)
        {
            if (ScaleOf(algebra, row.Body) is not { } scale)
            {
                return null;
            }

            var lower = (long)Math.Max(-2 * LargestSum, Math.Ceiling((scale * (row.Lower - row.Body.Constant)) - LimitRounding));
            var upper = (long)Math.Min(2 * LargestSum, Math.Floor((scale * (row.Upper - row.Body.Constant)) + LimitRounding));
            var linear = new LinearConstraintProto { Vars = { row.Body.Atoms }, Coeffs = { Scaled(row.Body, scale) } };
            linear.Domain.Add(lower <= upper ? [lower, upper] : []);
            model.Model.Constraints.Add(new ConstraintProto { Linear = linear });
        }

        model.Model.Objective = new() { Vars = { algebra.Cost.Atoms }, Coeffs = { Scaled(algebra.Cost, costScale) } };
        if (task.HasStart)
        {
            model.Model.SolutionHint = new()
            {
                Vars = { Enumerable.Range(0, algebra.Columns.Count) },
                Values = { algebra.Start.Select(value => (long)Math.Round(value)) },
            };
        }

        return new(model, costScale);
    }

    private static bool IsWhole(double factor) => Math.Abs(factor - Math.Round(factor)) <= Rounding * Math.Abs(factor);

    private static IEnumerable<long> Scaled(Affine form, double scale) => form.Factors.Select(factor => (long)Math.Round(scale * factor));

    /// <summary>The least power of ten that makes all factors whole, or null.</summary>
    private static double? ScaleOf(AlgebraicModel algebra, Affine form)
    {
        var size = form.Atoms.Zip(form.Factors, (j, factor) =>
            Math.Abs(factor) * Math.Max(1, Math.Max(-algebra.Columns[j].Lower, algebra.Columns[j].Upper))).Sum();
        for (var (decimals, scale) = (0, 1.0); decimals <= MostDecimals && scale * size < LargestSum; decimals++, scale *= 10)
        {
            if (Array.TrueForAll(form.Factors, factor => IsWhole(scale * factor)))
            {
                return scale;
            }
        }

        return null;
    }
}
