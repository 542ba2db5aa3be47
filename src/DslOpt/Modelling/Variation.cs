using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Modelling;

/// <summary>
/// A tolerance or a scatter of one slot. Its coordinate runs from −1 to 1 across a tolerance, and is standard normal for a scatter.
/// </summary>
/// <param name="Slot">Its place in a design.</param>
/// <param name="Size">Half the width, or the standard deviation.</param>
/// <param name="IsRelative">The size is a share of the nominal value.</param>
/// <param name="Distribution">Null for a tolerance.</param>
internal sealed record Variation(int Slot, double Size, bool IsRelative, Distribution? Distribution)
{
    /// <summary>No coordinate of a scatter is larger. The chance of one is 1e-19.</summary>
    public const double FarthestScatter = 9;

    public static readonly double UniformReach = Math.Sqrt(3);

    public bool IsScatter => Distribution is not null;

    public double SizeAt(double nominal) => IsRelative ? Size * Math.Abs(nominal) : Size;

    /// <summary>What is added to the nominal value at a coordinate.</summary>
    public double Offset(double nominal, double coordinate)
    {
        if (Distribution != DslOpt.Distribution.LogNormal)
        {
            var isUniform = Distribution == DslOpt.Distribution.Uniform;
            return SizeAt(nominal) * (isUniform ? UniformReach * (1 - (2 * Gauss.Tail(coordinate))) : coordinate);
        }

        var share = SizeAt(nominal) / nominal;
        var variance = Math.Log(1 + (share * share));
        return nominal * (Math.Exp((Math.Sqrt(variance) * coordinate) - (variance / 2)) - 1);
    }

    /// <summary>The same as a node of a graph.</summary>
    public int Offset(GraphBuilder graph, int nominal, double coordinate, bool isPositive)
    {
        if (graph.IsConstant(nominal, out var value))
        {
            return graph.Constant(Offset(value, coordinate));
        }

        if (IsRelative)
        {
            return graph.Multiply(isPositive ? nominal : graph.Call(MathFunction.Abs, nominal), graph.Constant(Offset(1, coordinate)));
        }

        if (Distribution != DslOpt.Distribution.LogNormal)
        {
            return graph.Constant(Offset(1, coordinate));
        }

        var variance = graph.Call(MathFunction.Log, graph.Add(graph.True, graph.Square(graph.Divide(graph.Constant(Size), nominal))));
        var spread = graph.Multiply(graph.Call(MathFunction.Sqrt, variance), graph.Constant(coordinate));
        var factor = graph.Call(MathFunction.Exp, graph.Subtract(spread, graph.Divide(variance, graph.Constant(2))));
        return graph.Multiply(nominal, graph.Subtract(factor, graph.True));
    }

    /// <summary>The coordinate at which a scatter has an offset.</summary>
    public double CoordinateOf(double nominal, double offset)
    {
        if (Distribution == DslOpt.Distribution.LogNormal)
        {
            var variance = Math.Log(1 + Math.Pow(SizeAt(nominal) / nominal, 2));
            return (Math.Log(1 + (offset / nominal)) + (variance / 2)) / Math.Sqrt(variance);
        }

        var deviations = offset == 0 ? 0 : offset / SizeAt(nominal);
        return Distribution == DslOpt.Distribution.Uniform
            ? Math.CopySign(Gauss.Distance((1 - (Math.Abs(deviations) / UniformReach)) / 2), deviations)
            : deviations;
    }

    /// <summary>No offset is larger, for any nominal value up to this size.</summary>
    public double LargestOffset(double largestNominal) => Distribution switch
    {
        null => SizeAt(largestNominal),
        DslOpt.Distribution.LogNormal => largestNominal * Math.Exp(FarthestScatter * FarthestScatter / 2),
        _ => FarthestScatter * SizeAt(largestNominal),
    };
}
