using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Solvers.Tests.Proofs;

/// <summary>A small model of random operations, with kinks, jumps, poles, NaN regions and whole-number arithmetic.</summary>
internal sealed class RandomModel
{
    /// <summary>From this seed on, a model has two values in order, differences of their powers, and their mixture's entropy.</summary>
    public const int FirstWithPairs = 1_000_000;

    /// <summary>From this seed on, a model is a plan: logic, tables and roundings, on whole ranges that need not start at 0.</summary>
    public const int FirstOfPlans = 2_000_000;

    private static readonly double[] Constants = [0.1, 0.3, 0.5, 1, 2, 3, -1, -2, -0.7, 7, 10, 1.5, 1e-3, 250];
    private static readonly double[] Exponents = [3, 4, -1, -2, -3, 0.5, 1.5, -0.5, 0.3, 5];
    private static readonly MathFunction[] Roundings =
        [MathFunction.Floor, MathFunction.Ceiling, MathFunction.Round, MathFunction.Truncate];

    private readonly Random random;
    private readonly GraphBuilder builder;
    private readonly List<int> numbers = [];
    private readonly List<int> truths = [];
    private readonly double[] values;
    private readonly bool isSmooth, isPlan;

    /// <param name="seed">One below 0 also gives the model scaled squares, and nests of products and powers.</param>
    public RandomModel(int seed)
    {
        random = new Random(seed);
        (isSmooth, isPlan) = (random.Next(3) == 0, seed >= FirstOfPlans);
        var discreteShare = isPlan ? 0.8 : random.Next(3) / 2.0;
        Axes = [.. Enumerable.Range(0, random.Next(1, 5)).Select(slot => NewAxis(slot, random.NextDouble() < discreteShare))];
        builder = new GraphBuilder(Axes.Length);
        numbers.AddRange(Enumerable.Range(0, Axes.Length));
        for (var count = random.Next(2, 16); count > 0; count--)
        {
            numbers.Add(isPlan ? NewOfPlan() : NewNumber());
        }

        if (random.Next(4) == 0 && !isPlan)
        {
            numbers.Add(NewQuadratic());
        }

        for (var count = random.Next(2) * random.Next(5); count > 0 && !isSmooth && !isPlan; count--)
        {
            numbers.Add(builder.Add(Number(), NewPick()));
        }

        for (var count = seed < 0 ? 3 : 0; count > 0; count--)
        {
            var squared = Number();
            numbers.Add(builder.Multiply(builder.Multiply(Constant(), squared), squared));
            numbers.Add(NewNest(depth: 3));
        }

        int[] orders = isPlan ? NewLinks() : seed >= FirstWithPairs ? [NewPair()] : [];
        var cost = builder.Add(numbers[^1], builder.Multiply(Constant(), Number()));
        int[] roots = [cost, .. orders, .. Enumerable.Range(0, random.Next(4)).Select(_ => random.Next(3) == 0 ? NewTruth() : Number())];
        var graph = builder.Build(roots);
        values = new double[graph.Nodes.Length];
        Witness = Draw();
        graph.Evaluate(Witness, values);
        var rows = roots[1..].Select((root, place) => NewRow(graph, root, place)).ToArray();
        Recorded = new RecordedModel { Graph = graph, Objectives = [roots[0]], Rows = rows };
        var goal = random.Next(2) == 0 ? Goal.Minimize : Goal.Maximize;
        var constraints = rows.Select(row =>
            new ConstraintSpec(new Label($"C{row.Constraint}", null, null), true) { Limits = row.Limits, Parts = 1 });
        Model = new Model(
            ModelTraits.None, [], Axes, [new(new Label("Cost", null, null), goal, 1, true)], [.. constraints])
        { Name = $"Model{seed}" };
    }

    public Axis[] Axes { get; }

    public Model Model { get; }

    public RecordedModel Recorded { get; }

    /// <summary>A design at which many of the limits are met exactly, so that rounding decides whether it is feasible.</summary>
    public double[] Witness { get; }

    public List<double> CostsMet { get; } = [double.PositiveInfinity];

    /// <summary>Infinite for a design that is not feasible.</summary>
    public double CostOf(double[] design)
    {
        Recorded.Graph.Evaluate(design, values);
        var isFeasible = Recorded.Rows.All(row =>
            row.Holds >= 0 ? values[row.Holds] != 0 : row.Limits.All(limit => limit.Margin(values[row.Value]) >= 0));
        var cost = Model.Weights[0] * values[Recorded.Objectives[0]];
        CostsMet.Add(isFeasible && double.IsFinite(cost) ? cost : double.PositiveInfinity);
        return CostsMet[^1];
    }

    /// <summary>Every design if they are discrete, else a dense sample that then closes in on its best.</summary>
    public double[] BestByBruteForce()
    {
        IEnumerable<double[]> designs = [[]];
        foreach (var axis in Axes)
        {
            designs = designs.SelectMany(start =>
                Enumerable.Range(0, (int)axis.LastLevel + 1).Select(level => (double[])[.. start, ValueOf(axis, level)]));
        }

        if (Axes.All(axis => axis.IsDiscrete))
        {
            return designs.MinBy(CostOf);
        }

        var best = Enumerable.Range(0, 500).Select(_ => Draw()).Append(Witness).MinBy(CostOf);
        for (var reach = 0.2; reach > 1e-10; reach *= 0.96)
        {
            var near = best
                .Zip(Axes, (value, axis) => axis.IsDiscrete ? value : Math.Clamp(value + (reach * Between(-4, 4)), axis.Min, axis.Max))
                .ToArray();
            best = CostOf(near) < CostOf(best) ? near : best;
        }

        return best;
    }

    public override string ToString() => string.Join('\n', [
        .. Axes.Select(axis => $"{axis.Min} to {axis.Max} by {axis.Step}"),
        .. Recorded.Graph.Nodes.Select((node, i) =>
            $"{i}: " + (Recorded.Graph.IsConstant(i, out var value)
                ? $"{value}"
                : $"{(node.Op == Op.Call ? node.Function : node.Op)} {node.A} {node.B} {node.C}")),
        .. Recorded.Rows.Select(row => $"row {row.Value} {row.Holds} "
            + string.Join(' ', row.Limits.Select(limit => $"{limit.Sign}:{limit.Value}±{limit.Tolerance}"))),
        $"cost {Model.Weights[0]} × node {Recorded.Objectives[0]}"]);

    private static double ValueOf(Axis axis, int level) => axis.ValueAt(axis.CoordinateOfLevel(level));

    private double Between(double min, double max) => min + (random.NextDouble() * (max - min));

    private double[] Draw() => [.. Axes.Select(axis => axis.IsDiscrete ? ValueOf(axis, random.Next((int)axis.LastLevel + 1))
        : random.Next(4) == 0 ? Math.Clamp(Math.Round(Between(axis.Min - 1, axis.Max + 1)) + 0.0, axis.Min, axis.Max)
        : Between(axis.Min, axis.Max))];

    private Axis NewAxis(int slot, bool isDiscrete)
    {
        var variable = new VariableSpec(new Label($"X{slot}", null, null), false, 1);
        var min = random.Next(-4, 3);
        return (isDiscrete ? random.Next(isPlan ? 7 : 4) : -1) switch
        {
            4 or 5 => Axis.Between(variable, 0, min, min + 1, TypeCode.Int32, 0, Scale.Linear),
            6 => Axis.Among(variable, 0, [min, min + 2], null),
            0 => Axis.Between(variable, 0, 0, 1, TypeCode.Int32, 0, Scale.Linear),
            1 => Axis.Between(variable, 0, min, min + random.Next(1, 8), TypeCode.Int32, 0, Scale.Linear),
            2 => Axis.Between(variable, 0, min, min + 0.7, TypeCode.Double, 0.1, Scale.Linear),
            3 => Axis.Among(variable, 0, [-2.5, 0, 0.3, 1, 4], null),
            _ => Axis.Between(variable, 0, min, min + random.Next(1, 8), TypeCode.Double, 0, Scale.Linear),
        };
    }

    private RecordedRow NewRow(Graph graph, int node, int place)
    {
        if (graph.Nodes[node].IsTruth)
        {
            return new RecordedRow(place, -1, node, [new(1, 1, 0)]) { Holds = node };
        }

        var limit = double.IsFinite(values[node]) && random.Next(5) > 0 ? values[node] : random.Next(-2, 3);
        var tolerance = random.Next(2) * 0.05;
        return new RecordedRow(
            place,
            -1,
            node,
            random.Next(4) == 0 ? [new(1, limit, tolerance), new(-1, limit, tolerance)] : [new((2 * random.Next(2)) - 1, limit, 0)]);
    }

    private int Constant() => builder.Constant(Constants[random.Next(Constants.Length)]);

    private int Number() => numbers[Math.Max(random.Next(numbers.Count), random.Next(2) * random.Next(numbers.Count))];

    private int Operand() => random.Next(3) == 0 ? Constant() : Number();

    private int NewNumber() => random.Next(isSmooth ? 11 : 19) switch
    {
        0 or 1 => builder.Add(Number(), Operand()),
        2 => builder.Subtract(Operand(), Number()),
        3 or 4 or 5 => builder.Multiply(Number(), Operand()),
        6 => builder.Divide(Operand(), Operand()),
        7 => builder.Square(Number()),
        8 => builder.Call(MathFunction.Pow, Number(), builder.Constant(Exponents[random.Next(Exponents.Length)])),
        9 => builder.Call((MathFunction)random.Next((int)MathFunction.Exp, (int)MathFunction.Min), Number()),
        10 => TimesLogarithm(Number()),
        11 or 12 => builder.Call((MathFunction)random.Next((int)MathFunction.Exp), Number()),
        13 or 14 => builder.Call((MathFunction)random.Next((int)MathFunction.Min, (int)MathFunction.Remainder + 1), Operand(), Operand()),
        15 or 16 => builder.Select(NewTruth(), Operand(), Operand()),
        17 => builder.Lookup(builder.Call(MathFunction.Truncate, Number()), [Operand(), Constant(), Operand(), Constant()]),
        _ => random.Next(2) == 0 ? builder.Single(Number()) : Overflowing(builder.Call(MathFunction.Floor, random.Next(Axes.Length))),
    };

    private int NewOfPlan() => random.Next(14) switch
    {
        0 => builder.Add(Number(), Number()),
        1 => builder.Subtract(Operand(), Number()),
        2 => builder.Multiply(Number(), Whole(-3, 4)),
        3 or 4 => builder.Multiply(NewSwitch(), builder.Add(Number(), Operand())),
        5 => builder.Call(random.Next(2) == 0 ? MathFunction.Min : MathFunction.Max, Number(), Operand()),
        6 => builder.Call(MathFunction.Abs, builder.Subtract(Number(), Operand())),
        7 or 8 => builder.Select(NewTruth(), Operand(), Operand()),
        9 => builder.Call(Roundings[random.Next(Roundings.Length)], builder.Divide(Number(), Whole(1, 5))),
        10 => builder.Call(MathFunction.Remainder, builder.Call(MathFunction.Floor, Number()), Whole(2, 4)),
        11 => builder.Lookup(builder.Add(NewSwitch(), NewSwitch()), [Operand(), Operand(), Constant()]),
        12 => builder.Call(MathFunction.Max, builder.Multiply(NewSwitch(), Constant()), builder.Multiply(NewSwitch(), Constant())),
        _ => NewSwitch(),
    };

    private int Whole(int least, int beyond) => builder.Constant(random.Next(least, beyond));

    /// <summary>A value that is 0 or 1.</summary>
    private int NewSwitch()
    {
        var slot = random.Next(Axes.Length);
        var (least, most) = (builder.Constant(Axes[slot].Min), builder.Constant(Axes[slot].Max));
        var way = Axes[slot] is { IsDiscrete: true, LastLevel: 1 } ? random.Next(4) : -1;
        return way switch
        {
            0 or 1 => builder.Divide(builder.Subtract(slot, least), builder.Subtract(most, least)),
            2 => builder.Divide(builder.Subtract(most, slot), builder.Subtract(most, least)),
            _ => builder.Select(NewTruth(), builder.Constant(1), builder.Constant(0)),
        };
    }

    /// <returns>Truths that a variable rests on its least value while a switch is off.</returns>
    private int[] NewLinks() =>
    [
        .. Enumerable.Range(0, random.Next(3)).Select(_ => random.Next(Axes.Length)).Select(slot => builder.LessOrEqual(
            builder.Subtract(slot, builder.Constant(Axes[slot].Min)), builder.Multiply(Whole(1, 9), NewSwitch()))),
    ];

    private int NewNest(int depth) => (depth == 0 ? -1 : random.Next(4)) switch
    {
        0 or 1 => builder.Multiply(NewNest(depth - 1), NewNest(random.Next(depth))),
        2 => builder.Divide(NewNest(random.Next(depth)), NewNest(depth - 1)),
        3 => builder.Call(MathFunction.Pow, NewNest(depth - 1), builder.Constant(Exponents[random.Next(Exponents.Length)])),
        _ => builder.Add(random.Next(Axes.Length), builder.Constant(4 + (0.5 * random.Next(2)))),
    };

    /// <summary>Convex, concave or neither; as products, or as more squares than it has variables.</summary>
    private int NewQuadratic()
    {
        var (x, y) = (Number(), random.Next(Axes.Length));
        int Line() => builder.Add(builder.Add(builder.Multiply(Constant(), x), builder.Multiply(Constant(), y)), Constant());
        int[] parts = random.Next(2) == 0
            ? [.. Enumerable.Range(0, 7).Select(_ => builder.Square(Line()))]
            : [builder.Square(x), builder.Multiply(
                Constant(), builder.Multiply(x, y)), builder.Multiply(Constant(), builder.Square(y)), Line()];
        return parts.Aggregate(builder.Add);
    }

    /// <summary>A variable picks a number or a formula from a table, or is tested for one value, its least included.</summary>
    private int NewPick()
    {
        var slot = random.Next(Axes.Length);
        var least = builder.Constant(Axes[slot].Min);
        var index = builder.Call(MathFunction.Truncate, builder.Subtract(slot, least));
        return random.Next(4) switch
        {
            0 => builder.Lookup(index, [.. Enumerable.Range(0, 8).Select(_ => Constant())]),
            1 => builder.Lookup(index, [.. Enumerable.Range(0, 8).Select(_ => Operand())]),
            2 => builder.Select(builder.Equal(slot, builder.Constant(random.Next(-2, 3))), Operand(), Constant()),
            _ => builder.Select(builder.Equal(least, slot), Constant(), Operand()),
        };
    }

    /// <returns>The truth that they are in order.</returns>
    private int NewPair()
    {
        int Side() => random.Next(3) == 0 ? Number() : builder.Add(random.Next(Axes.Length), builder.Constant(4 * random.Next(2)));
        var (outer, inner, exponent, scale) = (Side(), Side(), builder.Constant(Exponents[random.Next(Exponents.Length)]), Constant());
        Func<int, int>[] curves =
        [
            builder.Square, x => builder.Multiply(builder.Multiply(scale, x), x), x => builder.Call(MathFunction.Sqrt, x),
            x => builder.Call(MathFunction.Pow, x, exponent),
        ];
        var curve = curves[random.Next(curves.Length)];
        var (ring, total) = (builder.Subtract(curve(outer), curve(inner)), builder.Add(outer, inner));
        int Share(int x) => builder.Divide(random.Next(2) == 0 ? x : builder.Multiply(scale, x), total);
        int Mixing(int x) => builder.Multiply(x, builder.Add(Constant(), builder.Call(MathFunction.Log, Share(x))));
        numbers.Add(ring);
        numbers.Add(builder.Divide(Operand(), builder.Multiply(Constant(), ring)));
        numbers.Add(builder.Call(MathFunction.Log, builder.Divide(curve(outer), curve(inner))));
        numbers.Add(random.Next(2) == 0 ? builder.Add(Mixing(outer), Mixing(inner)) : numbers[^random.Next(1, 4)]);
        return builder.LessOrEqual(inner, outer);
    }

    private int TimesLogarithm(int x) => builder.Multiply(x, builder.Add(builder.Call(MathFunction.Log, x), Operand()));

    private int Overflowing(int whole) =>
        builder.Divide(builder.Wrap(builder.Multiply(whole, builder.Constant(1e9))), builder.Constant(1e9));

    private int NewTruth()
    {
        truths.Add(random.Next(truths.Count == 0 ? 3 : 7) switch
        {
            0 => builder.Less(Number(), Operand()),
            1 => builder.LessOrEqual(Operand(), Number()),
            2 => random.Next(2) == 0 ? builder.Equal(Number(), Operand()) : builder.Not(builder.Less(Operand(), Number())),
            3 => builder.Not(truths[^1]),
            4 => builder.And(truths[^1], builder.LessOrEqual(Number(), Operand())),
            _ => builder.Or(truths[random.Next(truths.Count)], builder.Less(Operand(), Number())),
        });
        return truths[^1];
    }
}
