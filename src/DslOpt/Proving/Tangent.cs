using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Interior;
using DslOpt.Intervals;
using DslOpt.Modelling;
using DslOpt.Structure;

namespace DslOpt.Proving;

/// <summary>The value and the slopes of a weighted sum of nodes at one design, in intervals that hold the exact ones.</summary>
internal sealed class Tangent
{
    /// <summary>Plain rounding leaves a value narrower than this share of its size, or of 1.</summary>
    private const double WidestValue = 1e-10;

    private static readonly Interval One = Interval.Of(1);

    private readonly Graph graph;
    private readonly Convexity shapes;
    private readonly Interval[] values, weights;
    private readonly Dictionary<int, (int Node, Interval Factor)[]> sums = [];

    public Tangent(RecordedModel model, Convexity shapes, double[] design)
    {
        (graph, this.shapes) = (model.Graph, shapes);
        (values, weights) = (new Interval[graph.Nodes.Length], new Interval[graph.Nodes.Length]);
        Enclose(design);
        if (Array.Exists(values, value => value.High - value.Low > WidestValue * (1 + Math.Abs(value.Low))))
        {
            sums = MergedSums.In(model);
            Enclose(design);
        }
    }

    /// <summary>The plane's height at the design.</summary>
    public Interval Height { get; private set; }

    public Interval ValueOf(int node) => values[node];

    /// <summary>Adds weight · (node − origin).</summary>
    public void Add(Interval weight, int node, double origin)
    {
        Height += weight * (values[node] - Interval.Of(origin));
        weights[node] += weight;
    }

    /// <summary>Adds weight · log(node / origin).</summary>
    public void AddLog(double weight, int node, double origin)
    {
        Height += Interval.Of(weight) * Enclosures.Log(values[node] / Interval.Of(origin));
        weights[node] += Interval.Of(weight) / values[node];
    }

    /// <summary>The slope along each slot. It may be asked for once.</summary>
    /// <param name="point">Says which of the many planes at a kink balances the slopes.</param>
    public Interval[] Slopes(StationaryPoint point)
    {
        for (var i = graph.Nodes.Length - 1; i >= graph.Inputs; i--)
        {
            var (node, weight) = (graph.Nodes[i], weights[i]);
            if (weight is { Low: 0, High: 0 } || shapes.IsConstant(i, out _))
            {
                continue;
            }

            if (shapes.CurveAt(i) is { } curve)
            {
                // Its parts have no shape of their own, so none may be replaced by a plane.
                weights[curve.Argument] += weight * curve.SlopeAt(values[curve.Argument]);
            }
            else if (shapes.ShapeOf(i).Is(Shape.Affine | Shape.Quadratic) && sums.TryGetValue(i, out var terms))
            {
                foreach (var (term, factor) in terms)
                {
                    weights[term] += weight * factor;
                }
            }
            else if (node.Op is Op.Add or Op.Subtract)
            {
                weights[node.A] += weight;
                weights[node.B] += node.Op == Op.Add ? weight : -weight;
            }
            else if (node.Op is Op.Select or Op.Lookup)
            {
                // Any other choice that varies has no shape, so no plane rests on one.
                weights[shapes.ChosenBy(node)] += weight;
            }
            else if (node.Op == Op.Call && MathFunctions.IsKink(node.Function))
            {
                PassKink(i, point.KinkShares);
            }
            else if (point.Norms.TryGetValue(i, out var lifted) && weight.Low >= 0 && shapes.ShapeOf(i).Is(Shape.Convex))
            {
                PassNorm(i, lifted);
            }
            else
            {
                var (alongA, alongB) = SlopesOf(i);
                weights[node.A] += weight * alongA;
                weights[node.B < 0 ? i : node.B] += weight * alongB;
            }
        }

        return weights[..graph.Inputs];
    }

    private Interval SumOf((int Node, Interval Factor)[] terms) =>
        terms.Aggregate(default(Interval), (sum, term) => sum + (term.Factor * values[term.Node]));

    private void Enclose(double[] design)
    {
        for (var i = 0; i < values.Length; i++)
        {
            var node = graph.Nodes[i];
            values[i] = shapes.IsConstant(i, out var constant) ? Interval.Of(constant) : node.Op switch
            {
                Op.Input => Interval.Of(design[i]),
                _ when sums.TryGetValue(i, out var terms) => SumOf(terms),
                Op.Select => Enclosures.Chosen(values[node.A], [node.C, node.B], values),
                Op.Lookup => shapes.ChosenBy(node) is >= 0 and var chosen ? values[chosen] : Interval.Anything,
                _ => Enclosures.Of(node, values[node.A], values[node.B < 0 ? node.A : node.B]),
            };
        }
    }

    /// <summary>
    /// Every mix of its operands lies below a maximum, so the mix that balances the slopes costs only its distance from it.
    /// </summary>
    private void PassKink(int kink, Dictionary<int, double> kinkShares)
    {
        var (node, weight) = (graph.Nodes[kink], weights[kink]);
        var (isAbs, isMin) = (node.Function == MathFunction.Abs, node.Function == MathFunction.Min);
        var (first, second) = (values[node.A], isAbs ? -values[node.A] : values[node.B]);
        var lead = isMin ? second - first : first - second;
        var share = lead.Low > 0 ? One : lead.High < 0 ? default : new Interval(0, 1);
        var isPushed = isMin ? weight.High <= 0 : weight.Low >= 0;
        if (isPushed && (!isAbs || shapes.ShapeOf(node.A).Is(Shape.Affine)) && kinkShares.TryGetValue(kink, out var given))
        {
            share = Interval.Of(given);
            Height += weight * ((share * first) + ((One - share) * second) - values[kink]);
        }

        weights[node.A] += weight * share;
        weights[isAbs ? node.A : node.B] += weight * (isAbs ? share - One : One - share);
    }

    /// <summary>Any share of a norm lies below it. At its tip, the norm over its variable is the share that balances the slopes.</summary>
    private void PassNorm(int norm, double lifted)
    {
        var (value, weight) = (values[norm], weights[norm]);
        var share = Interval.Of(value.Low > 0 && lifted > 0 ? Math.Min(1, value.Low / lifted) : 0);
        Height += weight * (share - One) * value;
        if (share.Low > 0)
        {
            weights[graph.Nodes[norm].A] += weight * share * SlopesOf(norm).AlongA;
        }
    }

    /// <summary>For the operations to which <see cref="Shapes"/> gives a shape.</summary>
    private (Interval AlongA, Interval AlongB) SlopesOf(int number)
    {
        var node = graph.Nodes[number];
        var (a, b, value) = (values[node.A], node.B < 0 ? default : values[node.B], values[number]);
        var shape = shapes.ShapeOf(number);
        var isAtFoot = value.HasZero && shape.Is(Shape.Concave | Shape.NotNegative) && !shape.Is(Shape.Quadratic);
        return (node.Op, node.Function) switch
        {
            // Where a product of roots is 0, the factor that is 0 would hide the infinite slope of another.
            (Op.Multiply or Op.Square, _) or (Op.Call, MathFunction.Pow) when isAtFoot => (Interval.Anything, Interval.Anything),
            (Op.Multiply, _) => (b, a),
            (Op.Divide, _) => (One / b, -value / b),
            (Op.Negate, _) => (-One, default),
            (Op.Square, _) => (a + a, default),
            (Op.Call, MathFunction.Pow) when shapes.IsConstant(node.B, out _) => (b * Functions.Pow(a, b - One), default),
            (Op.Call, MathFunction.Pow) when shapes.IsConstant(node.A, out _) => (default, value * Enclosures.Log(a)),
            (Op.Call, var function) when node.B < 0 => (Enclosures.SlopeOf(function, a, value), default),
            _ => (Interval.Anything, Interval.Anything),
        };
    }
}
