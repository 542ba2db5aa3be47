using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Reformulating;

/// <summary>An algebraic model as a graph whose inputs are its columns.</summary>
/// <param name="Graph">The graph.</param>
/// <param name="Objectives">The node of each objective.</param>
/// <param name="Rows">The node of each row. One that a switch turns off is its product with that switch.</param>
internal sealed record AlgebraicGraph(Graph Graph, int[] Objectives, int[] Rows)
{
    public static AlgebraicGraph Of(AlgebraicModel model)
    {
        var builder = new GraphBuilder(model.Columns.Count);
        var curves = new List<int>();
        int NodeOf(Affine form) => builder.Add(
            form.Atoms.Zip(form.Factors, (atom, factor) => Times(builder, factor, atom >= 0 ? atom : curves[~atom]))
                .Aggregate(builder.False, builder.Add),
            builder.Constant(form.Constant + 0.0));

        foreach (var curve in model.Curves)
        {
            curves.Add(Apply(builder, curve.Operation, Array.ConvertAll(curve.Operands, NodeOf)));
        }

        int[] roots =
        [
            .. model.Objectives.Select(objective => NodeOf(objective.Body)),
            .. model.Rows.Select(row => row.When < 0 ? NodeOf(row.Body) : builder.Multiply(row.When, NodeOf(row.Body))),
        ];
        var graph = builder.Build(roots);
        return new(graph, roots[..model.Objectives.Count], roots[model.Objectives.Count..]);
    }

    private static int Times(GraphBuilder builder, double factor, int node) => builder.Multiply(builder.Constant(factor), node);

    private static int Apply(GraphBuilder builder, Node operation, int[] operands) => operation.Op switch
    {
        Op.Multiply => builder.Multiply(operands[0], operands[1]),
        Op.Divide => builder.Divide(operands[0], operands[1]),
        Op.Square => builder.Square(operands[0]),
        Op.Less => builder.Less(operands[0], operands[1]),
        Op.LessOrEqual => builder.LessOrEqual(operands[0], operands[1]),
        Op.Equal => builder.Equal(operands[0], operands[1]),
        Op.Select => builder.Select(operands[0], operands[1], operands[2]),
        _ => Call(builder, operation.Function, operands[0], operands.Length > 1 ? operands[1] : -1),
    };

    /// <summary>Functions that AMPL's format lacks, or that its readers do not all take, in terms of others.</summary>
    private static int Call(GraphBuilder builder, MathFunction function, int a, int b)
    {
        int Floor(int node) => builder.Call(MathFunction.Floor, node);
        int Size(int node) => builder.Call(MathFunction.Abs, node);
        int Signed(int size) => builder.Select(builder.Less(a, builder.False), builder.Negate(size), size);
        switch (function)
        {
            case MathFunction.Min or MathFunction.Max:
                var spread = Times(builder, function == MathFunction.Max ? 0.5 : -0.5, Size(builder.Subtract(a, b)));
                return builder.Add(Times(builder, 0.5, builder.Add(a, b)), spread);
            case MathFunction.Log2:
                return Times(builder, 1 / Math.Log(2), builder.Call(MathFunction.Log, a));
            case MathFunction.Tan:
                return builder.Divide(builder.Call(MathFunction.Sin, a), builder.Call(MathFunction.Cos, a));
            case MathFunction.Cbrt:
                return Signed(builder.Call(MathFunction.Pow, Size(a), builder.Constant(1.0 / 3)));
            case MathFunction.Truncate:
                return Signed(Floor(Size(a)));
            default:
                return builder.Call(function, a, b);
        }
    }
}
