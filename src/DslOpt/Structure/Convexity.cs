using System.Runtime.CompilerServices;
using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Structure;

/// <summary>
/// What a recorded model's formulas show of its shape within given bounds, with every free slot taken as real. A yes can be relied on,
/// up to the rounding of the model's constants; a no means only that the rules could not tell.
/// </summary>
internal sealed partial class Convexity
{
    /// <summary>A model with so many shapeless curves is not convex. A curve with a shape may have a few shapeless parts.</summary>
    private const int MostShapelessCurves = 20, PartsPerCurve = 4;

    private readonly RecordedModel model;
    private readonly Node[] nodes;
    private readonly double[] weights, lower, upper;
    private readonly Shape[] shapes;

    /// <summary>The range of each affine node, and the value of each constant one. Other nodes have none.</summary>
    private readonly (double Least, double Most)[] ranges;
    private readonly UnivariateParts parts;
    private readonly Dictionary<int, UnivariateCurve> curves = [];
    private int shapelessCurves;
    private bool? isConvex;

    /// <summary>Some node so far may be NaN within the bounds.</summary>
    private readonly bool mayBeNaN;

    /// <inheritdoc cref="SparseProgram.Of"/>
    [MethodImpl(Jit.Kernel)]
    public Convexity(RecordedModel model, double[] weights, double[] lower, double[] upper)
    {
        this.model = model;
        this.weights = weights;
        (this.lower, this.upper) = (lower, upper);
        nodes = model.Graph.Nodes;
        shapes = new Shape[nodes.Length];
        ranges = new (double, double)[nodes.Length];
        (concaveDegrees, convexDegrees) = (new double[nodes.Length], new double[nodes.Length]);
        parts = new(model.Graph, node => IsConstant(node, out var value) ? value : null);
        for (var i = 0; i < nodes.Length; i++)
        {
            var (least, most) = ranges[i] = RangeOf(nodes[i]);
            var signs = Shape.NotNegative.If(least >= 0) | Shape.NotPositive.If(most <= 0);
            shapes[i] = least == most ? Shapes.OfConstant(least) : Derive(nodes[i]) | signs;
            concaveDegrees[i] = ConcaveDegreeOf(i);
            convexDegrees[i] = ConvexDegreeOf(i);
            shapes[i] |= Shape.Concave.If(concaveDegrees[i] <= 1 + ExponentRounding);
            shapes[i] |= Shape.Convex.If(convexDegrees[i] >= 1 - ExponentRounding);
            shapes[i] = Shapes.Completed(shapes[i] | ShapeAsCurve(i));
            mayBeNaN |= least != most && !IsAlwaysDefined(nodes[i]);
        }
    }

    public IReadOnlyList<double> Lower => lower;

    public IReadOnlyList<double> Upper => upper;

    /// <summary>The cost and every row are affine.</summary>
    public bool IsLinear => CostShape.Is(Shape.Affine) && Array.TrueForAll(model.Rows, row => shapes[row.Value].Is(Shape.Affine));

    /// <summary>The cost is convex, and so is the set that each row allows.</summary>
    public bool IsConvex => isConvex ??= IsCostConvex() && Array.TrueForAll(model.Rows, IsRowConvex);

    /// <summary>
    /// It is convex in the logarithms of its slots (Boyd, Kim, Vandenberghe and Hassibi, "A tutorial on geometric programming").
    /// </summary>
    public bool IsGeometric => IsCostGeometric() && Array.TrueForAll(model.Rows, IsRowGeometric);

    /// <summary>Every local optimum is the best.</summary>
    public bool HasOneOptimum => IsGeometric || IsConvex;

    private Shape CostShape
    {
        get
        {
            var shape = Shapes.OfConstant(0);
            for (var k = 0; k < weights.Length; k++)
            {
                shape = Shapes.Sum(shape, Shapes.Scaled(shapes[model.Objectives[k]], weights[k]));
            }

            return shape;
        }
    }

    /// <summary>What the rules of composition give for any node.</summary>
    public Shape ShapeOf(int node) => shapes[node];

    /// <summary>Null unless the node owes its shape to being a curve of one argument.</summary>
    public UnivariateCurve? CurveAt(int node) => curves.GetValueOrDefault(node);

    public bool IsCostConvex() => CostShape.Is(Shape.Convex) || IsConvexSum(model.Objectives, weights);

    public bool IsRowConvex(RecordedRow row)
    {
        var shape = shapes[row.Value];
        foreach (var limit in row.Limits)
        {
            var isLower = limit.Sign > 0;
            var isKnown = isLower ? (shape & (Shape.Concave | Shape.LogConcave)) != 0 : shape.Is(Shape.Convex);
            if (!isKnown && RatioUnder(row.Value, limit.Edge, -limit.Sign) is null && !IsConvexSum([row.Value], [-limit.Sign]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The node as a ratio, if the rules give it no shape but a limit on it is convex once multiplied through.</summary>
    /// <param name="node">The node.</param>
    /// <param name="limit">The limit.</param>
    /// <param name="side">Above 0 for an upper limit.</param>
    public Ratio? RatioUnder(int node, double limit, double side)
    {
        if (Shapes.Scaled(shapes[node], side).Is(Shape.Convex) || Ratio.Of(model.Graph, node) is not { } ratio)
        {
            return null;
        }

        var (dividend, divisor) = (shapes[ratio.Dividend], shapes[ratio.Divisor]);
        var excess = Shapes.Sum(Shapes.Scaled(dividend, side * ratio.Factor), Shapes.Scaled(divisor, side * (ratio.Constant - limit)));
        return excess.Is(Shape.Convex) && divisor.Is(Shape.NotNegative) ? ratio : null;
    }

    public bool IsConstant(int node, out double value)
    {
        value = ranges[node].Least;
        return value == ranges[node].Most;
    }

    /// <summary>The node that a selection or a lookup takes for every design, or -1.</summary>
    public int ChosenBy(in Node node)
    {
        if (!IsConstant(node.A, out var selector))
        {
            return -1;
        }

        if (node.Op == Op.Select)
        {
            return selector != 0 ? node.B : node.C;
        }

        return selector >= 0 && selector < node.C ? model.Graph.Entries[node.B + (int)selector] : -1;
    }

    private bool IsCostGeometric() =>
        weights.Length == 1 && shapes[model.Objectives[0]].Is(weights[0] > 0 ? Shape.GeometricConvex : Shape.GeometricConcave);

    private bool IsRowGeometric(RecordedRow row)
    {
        var node = nodes[row.Value];
        foreach (var limit in row.Limits)
        {
            var (wanted, opposite) = limit.Sign > 0
                ? (Shape.GeometricConcave, Shape.GeometricConvex)
                : (Shape.GeometricConvex, Shape.GeometricConcave);
            var isComparison = node.Op == Op.Subtract && limit.Value == 0 && (limit.Tolerance == 0 || limit.IsExact);
            if (!shapes[row.Value].Is(wanted) && !(isComparison && shapes[node.A].Is(wanted) && shapes[node.B].Is(opposite)))
            {
                return false;
            }
        }

        return true;
    }

    private Shape ShapeAsCurve(int node)
    {
        var isOpen = (shapes[node] & (Shape.Affine | Shape.Quadratic)) == 0 && !nodes[node].IsTruth;
        if (!isOpen || shapelessCurves > MostShapelessCurves + (PartsPerCurve * curves.Count))
        {
            return Shape.Unknown;
        }

        var argument = parts.ArgumentOf(node);
        var isOfLine = argument >= 0 && shapes[argument].Is(Shape.Affine) && ranges[argument].Least < ranges[argument].Most;
        var curve = isOfLine ? parts.CurveOf(node, new(ranges[argument].Least, ranges[argument].Most)) : null;
        if (curve?.FindShape() is not ({ } shape and not Shape.Unknown))
        {
            shapelessCurves++;
            return Shape.Unknown;
        }

        curves[node] = curve;
        return shape;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double, double) RangeOf(in Node node)
    {
        var unknown = (double.NegativeInfinity, double.PositiveInfinity);
        switch (node.Op)
        {
            case Op.Input:
                return (lower[node.A], upper[node.A]);
            case Op.Constant:
                return (model.Graph.Constants[node.A], model.Graph.Constants[node.A]);
            case Op.Equal when node.A == node.B && !mayBeNaN:
                return (1, 1);
            case Op.Select or Op.Lookup:
                return ChosenBy(node) is >= 0 and var chosen ? ranges[chosen] : unknown;
        }

        var (a, b) = (ranges[node.A], node.B < 0 ? (Least: 0.0, Most: 0.0) : ranges[node.B]);
        if (a.Least == a.Most && b.Least == b.Most)
        {
            var value = node.Apply(a.Least, b.Least);
            return (value, value);
        }

        return node.Op switch
        {
            Op.Add => (a.Least + b.Least, a.Most + b.Most),
            Op.Subtract => (a.Least - b.Most, a.Most - b.Least),
            Op.Negate => (-a.Most, -a.Least),
            Op.Multiply when a.Least == a.Most => Times(b, a.Least),
            Op.Multiply when b.Least == b.Most => Times(a, b.Least),
            Op.Divide when b.Least == b.Most => Times(a, 1 / b.Least),
            _ => unknown,
        };

        static (double, double) Times((double Least, double Most) range, double factor) =>
            factor == 0 ? (0, 0) : factor > 0 ? (factor * range.Least, factor * range.Most) : (factor * range.Most, factor * range.Least);
    }

    private bool IsAlwaysDefined(in Node node) => node.Op switch
    {
        Op.Divide => ranges[node.B].Least > 0 || ranges[node.B].Most < 0 || ranges[node.A].Least > 0,
        Op.Call when node.Function is MathFunction.Sqrt or MathFunction.Pow => shapes[node.A].Is(Shape.NotNegative),
        Op.Call => MathFunctions.IsKink(node.Function) || node.Function == MathFunction.Exp,
        _ => node.Op != Op.Lookup,
    };

    private Shape Derive(in Node node)
    {
        if (node.Op is Op.Input or Op.Constant)
        {
            return node.Op == Op.Input ? Shape.Affine | Shape.Quadratic | Shape.Monomial.If(lower[node.A] > 0) : Shape.Unknown;
        }

        if (node.Op is Op.Select or Op.Lookup)
        {
            return ChosenBy(node) is >= 0 and var chosen ? shapes[chosen] : Shape.Unknown;
        }

        var (a, b) = (shapes[node.A], node.B < 0 ? Shape.Unknown : shapes[node.B]);
        return node.Op switch
        {
            Op.Add => Shapes.Sum(a, b),
            Op.Subtract => Shapes.Sum(a, Shapes.Negated(b)),
            Op.Negate => Shapes.Negated(a),
            Op.Square => Shapes.Power(a, 2),
            Op.Multiply => OfProduct(node),
            Op.Divide => OfQuotient(node),
            Op.Call when ExponentOf(node) == 0.5 => Shapes.Power(OfRadicand(node.A), 0.5),
            Op.Call when node.Function == MathFunction.Pow => OfPower(node),
            Op.Call => Shapes.Of(node.Function, a, b),
            _ => Shape.Unknown,
        };
    }
}
