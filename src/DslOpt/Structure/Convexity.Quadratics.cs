using DslOpt.Graphs;

namespace DslOpt.Structure;

// Quadratics with cross terms, in a sum or under a root.
internal sealed partial class Convexity
{
    /// <summary>Each test of a quadratic form reads the whole graph, so only so many are made.</summary>
    private const int MostQuadraticTests = 20;

    private int quadraticTests;

    /// <summary>Whether a weighted sum has only convex terms, but for quadratic ones, which are convex together.</summary>
    private bool IsConvexSum(int[] roots, double[] factors)
    {
        if (quadraticTests++ >= MostQuadraticTests)
        {
            return false;
        }

        var (shares, quadratics) = (new double[nodes.Length], new List<int>());
        for (var k = 0; k < factors.Length; k++)
        {
            shares[roots[k]] += factors[k];
        }

        for (var i = nodes.Length - 1; i >= 0; i--)
        {
            if (shares[i] != 0 && shapes[i].Is(Shape.Quadratic))
            {
                quadratics.Add(i);
            }
            else if (shares[i] != 0 && !PassesShareOn(i, shares) && !Shapes.Scaled(shapes[i], shares[i]).Is(Shape.Convex))
            {
                return false;
            }
        }

        return ProgramOf([.. quadratics], [.. quadratics.Select(node => shares[node])]) is { } form && QuadraticForm.IsSemidefinite(form);
    }

    /// <returns>False if the node is no sum or multiple, or has its shape only as a whole.</returns>
    private bool PassesShareOn(int number, double[] shares)
    {
        var node = nodes[number];
        var (alongA, alongB) = node.Op switch
        {
            _ when curves.ContainsKey(number) => (0, 0),
            Op.Add or Op.Subtract or Op.Negate => node.Slopes(0, 0, 0),
            Op.Multiply when IsConstant(node.A, out var factor) => (0, factor),
            Op.Multiply when IsConstant(node.B, out var factor) => (factor, 0),
            Op.Divide when IsConstant(node.B, out var divisor) => (1 / divisor, 0),
            _ => (0.0, 0.0),
        };
        if ((alongA, alongB) == (0, 0))
        {
            return false;
        }

        shares[node.A] += alongA * shares[number];
        shares[node.B < 0 ? node.A : node.B] += alongB * shares[number];
        return true;
    }

    private SparseProgram? ProgramOf(int[] roots, double[] factors) =>
        SparseProgram.Of(new() { Graph = model.Graph, Objectives = roots, Rows = [] }, factors, lower, upper, mayAddVariables: false);

    /// <summary>A variance that is written with its covariances is a sum of squares too, so its root is a norm.</summary>
    private Shape OfRadicand(int node)
    {
        var isWorthTesting = (shapes[node] & (Shape.Quadratic | Shape.Squares | Shape.Concave | Shape.LogConcave)) == Shape.Quadratic;
        if (isWorthTesting && quadraticTests++ < MostQuadraticTests && ProgramOf([node], [1]) is { } form && QuadraticForm.IsSquares(form))
        {
            shapes[node] |= Shape.Squares | Shape.NotNegative | Shape.Convex;
        }

        return shapes[node];
    }
}
