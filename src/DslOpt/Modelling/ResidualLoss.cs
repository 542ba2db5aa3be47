using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Modelling;

/// <summary>The function ρ that makes a residual's share of the objective.</summary>
internal readonly record struct ResidualLoss(Loss Kind, double Scale)
{
    public bool IsRobust => Kind != Loss.Squares;

    public double Of(double residual)
    {
        if (Kind == Loss.Huber)
        {
            var inner = Math.Min(Math.Abs(residual), Scale);
            return inner * ((2 * Math.Abs(residual)) - inner);
        }

        return Kind == Loss.Cauchy ? Scale * Scale * Math.Log(1 + Relative(residual)) : residual * residual;
    }

    /// <summary>The same steps on a node.</summary>
    public int Of(GraphBuilder graph, int residual)
    {
        if (Kind == Loss.Squares)
        {
            return graph.Square(residual);
        }

        if (Kind == Loss.Huber)
        {
            var size = graph.Call(MathFunction.Abs, residual);
            var inner = graph.Call(MathFunction.Min, size, graph.Constant(Scale));
            return graph.Multiply(inner, graph.Subtract(graph.Multiply(graph.Constant(2), size), inner));
        }

        var relative = graph.Square(graph.Divide(residual, graph.Constant(Scale)));
        return graph.Multiply(graph.Constant(Scale * Scale), graph.Call(MathFunction.Log, graph.Add(graph.True, relative)));
    }

    public double SumOver(ReadOnlySpan<double> residuals)
    {
        var sum = 0.0;
        foreach (var residual in residuals)
        {
            sum += Of(residual);
        }

        return sum;
    }

    /// <summary>ρ′/2r: how hard a residual pulls, as a share of what its square would.</summary>
    public double Pull(double residual) => Kind switch
    {
        Loss.Huber => Math.Min(1, Scale / Math.Abs(residual)),
        Loss.Cauchy => 1 / (1 + Relative(residual)),
        _ => 1,
    };

    /// <summary>ρ″/2.</summary>
    public double Curvature(double residual) => Kind switch
    {
        Loss.Huber => Math.Abs(residual) <= Scale ? 1 : 0,
        Loss.Cauchy => Pull(residual) * ((2 * Pull(residual)) - 1),
        _ => 1,
    };

    private double Relative(double residual) => residual / Scale * (residual / Scale);
}
