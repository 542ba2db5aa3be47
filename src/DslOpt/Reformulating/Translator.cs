using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Reformulating;

/// <summary>
/// Writes a recorded model in algebra. Tests, choices, tables, kinks and roundings become switches and linear rows. Where that would
/// not be exact, the operation stays as it is, which only some solvers read.
/// </summary>
internal sealed partial class Translator
{
    /// <summary>A longer sum that is used twice becomes a column, so that its copies do not take quadratic room.</summary>
    private const int LongestCopied = 200;

    /// <summary>A choice whose terms seem to span more than so many times its true range gets a column with that range.</summary>
    private const double MostOverstatement = 1.5;

    /// <summary>Nodes are written on demand, but every so many levels ahead of it, which keeps the stack short.</summary>
    private const int DeepestCall = 100;

    private readonly Model model;
    private readonly RecordedModel recorded;
    private readonly Graph graph;
    private readonly Grain grain;
    private readonly Linearity linearity;
    private readonly Tabulator tabulator;
    private readonly Demands demands;
    private readonly Pushes pushes;
    private readonly Algebra algebra = new();
    private readonly Levels levels;
    private readonly Affine?[] copies;
    private readonly double[] starts;

    private Translator(Model model, RecordedModel simplified, double[] start)
    {
        (this.model, recorded, graph) = (model, simplified, simplified.Graph);
        grain = new Grain(model, graph);
        (linearity, tabulator, demands) = (new(graph, grain), new(model, graph, grain), new(graph, grain));
        (pushes, levels) = (new(graph, grain, linearity), new(model, algebra, start));
        (copies, starts) = (new Affine[graph.Nodes.Length], new double[graph.Nodes.Length]);
        start.CopyTo(starts, 0);
        for (var i = graph.Inputs; i < starts.Length; i++)
        {
            starts[i] = Tabulator.ValueOf(graph, i, starts);
        }
    }

    /// <param name="model">Its variables and names.</param>
    /// <param name="recorded">Its formulas, which are algebraic.</param>
    /// <param name="start">A design, for which the added columns get their values.</param>
    /// <exception cref="NotSupportedException">It names a member that cannot be written, and why.</exception>
    public static AlgebraicModel Of(Model model, RecordedModel recorded, double[] start)
    {
        var algebra = new Translator(model, Simplifier.Of(model, recorded, out var hasSentinels), start).Translate();
        return NestedCurves.Flatten(algebra with { Ceiling = hasSentinels ? Sentinels.Ruin : double.PositiveInfinity });
    }

    private AlgebraicModel Translate()
    {
        var rows = Demands.Of(model, recorded, grain);
        var goals = Enumerable.Range(0, model.HasObjective ? recorded.Objectives.Length : 0)
            .Where(k => !model.HasWeights || model.Weights[k] != 0).ToList();
        rows.ForEach(pushes.Add);
        goals.ForEach(k => pushes.Add(recorded.Objectives[k], Push.Down.Times(model.Weights[k])));
        pushes.Spread(IsTabulated);

        // Linear rows bound the variables for the other rows, and those show what a switch in the objective pins.
        var isStraight = StraightNodes();
        foreach (var kind in rows.GroupBy(row => isStraight[row.Node] && (row.Less < 0 || isStraight[row.Less])).OrderBy(kind => !kind.Key))
        {
            WriteDeepNodes(kind.SelectMany(row => new[] { (row.Node, row.Member), (row.Less, row.Member) }));
            foreach (var (i, row) in kind.Index())
            {
                Interruption.Poll(i);
                Write(row);
            }

            if (Array.IndexOf(isStraight, false) >= 0)
            {
                algebra.Propagate();
            }
        }

        WriteDeepNodes(goals.Select(k => (recorded.Objectives[k], model.Objectives[k].Label.Name)));
        var objectives = ObjectivesOf(goals);
        levels.Tie();
        algebra.TieCapacities();
        return new()
        {
            Columns = algebra.Columns,
            Curves = algebra.Curves,
            Rows = algebra.Rows,
            Objectives = objectives,
            Start = [.. algebra.Start],
            HasLogic = algebra.HasLogic,
            AssumesNoOverflow = Array.Exists(graph.Nodes, node => node.Op == Op.Wrap && grain.IsEndless(node.A)),
        };
    }

    private bool[] StraightNodes()
    {
        var isStraight = new bool[graph.Nodes.Length];
        for (var i = 0; i < isStraight.Length; i++)
        {
            isStraight[i] = graph.Nodes[i].Op <= Op.Input || pushes[i] == Push.None
                || (linearity.TermsOf(i) is { } terms && isStraight[terms.First] && (terms.Second < 0 || isStraight[terms.Second]));
        }

        return isStraight;
    }

    private void WriteDeepNodes(IEnumerable<(int Node, string Member)> roots)
    {
        var (members, depths) = (new string?[copies.Length], new int[copies.Length]);
        int[] OperandsOf(int node) => members[node] is null || copies[node] is not null || IsTabulated(node) ? [] : graph.OperandsOf(node);
        foreach (var (root, member) in roots.Where(root => root.Node >= 0))
        {
            members[root] ??= member;
        }

        for (var i = copies.Length - 1; i >= graph.Inputs; i--)
        {
            Array.ForEach(OperandsOf(i), operand => members[operand] ??= members[i]);
        }

        for (var i = graph.Inputs; i < copies.Length; i++)
        {
            foreach (var operand in OperandsOf(i))
            {
                depths[i] = Math.Max(depths[i], depths[operand] + (IsWrittenWith(i, operand) ? 0 : 1));
            }

            if (depths[i] > DeepestCall)
            {
                (algebra.Member, depths[i]) = (members[i]!, 0);
                Copy(i);
            }
        }
    }

    /// <summary>Whether a loop, and not a call, takes a node's operand apart.</summary>
    private bool IsWrittenWith(int user, int operand)
    {
        var (outer, inner) = (graph.Nodes[user], graph.Nodes[operand]);
        var isNest = (outer.Op, outer.Function) == (inner.Op, inner.Function)
            && (outer.Op is Op.And or Op.Or || outer is { Op: Op.Call, Function: MathFunction.Min or MathFunction.Max });
        return MayOpen(operand) && (isNest || (linearity.TermsOf(user) is not null && linearity.TermsOf(operand) is not null));
    }

    private void Write(Demand demand)
    {
        algebra.Member = demand.Member;
        if (demand.IsLogic)
        {
            Require(demand.Node, demand.Lower == 1, []);
        }
        else if (!WritesByLogarithms(demand) && !WritesWithoutDivisor(demand))
        {
            algebra.AddRow(BodyOf(demand), demand.Lower, demand.Upper, demand.Margin);
        }
    }

    private Affine BodyOf(Demand demand) => demand.Less < 0 ? Copy(demand.Node) : Copy(demand.Node) - Copy(demand.Less);

    private List<AlgebraicObjective> ObjectivesOf(List<int> goals)
    {
        var objectives = goals.ConvertAll(k =>
        {
            algebra.Member = model.Objectives[k].Label.Name;
            return new AlgebraicObjective(algebra.Member, Copy(recorded.Objectives[k]), model.Objectives[k].Sign < 0);
        });
        var isWeighted = model.HasWeights && (goals.Count > 1 || goals.Exists(k => model.Weights[k] != model.Objectives[k].Sign));
        return isWeighted
            ? [new("WeightedSum", Affine.Sum(goals.Zip(objectives, (k, own) => model.Weights[k] * own.Body)), IsMaximised: false)]
            : objectives;
    }

    private bool MayOpen(int node) => !pushes.IsShared(node) && copies[node] is null && !IsTabulated(node);

    private Affine Copy(int number) => copies[number] ??= graph.Nodes[number] switch
    {
        { Op: Op.Input } => Affine.OfAtom(number),
        { Op: Op.Constant } constant => Affine.Of(graph.Constants[constant.A]),
        _ when IsTabulated(number) => FromTable(number),
        _ when linearity.TermsOf(number) is not null => Sum(number),
        { IsTruth: true } => Truth(number),
        { Op: Op.Select } choice => Choice(number, choice),
        { Op: Op.Lookup } lookup => Entry(number, lookup),
        { Op: Op.Multiply or Op.Divide } product => Product(number, product),
        { Op: Op.Square } square => grain.IsSwitch(square.A) ? Switch(square.A) : AsItIs(number),
        { Op: Op.Call } call => Call(number, call),
        _ => throw new NotSupportedException($"{algebra.Member} has int arithmetic that can overflow"),
    };

    private Affine Switch(int number) => copies[number] = algebra.AsSwitch(Copy(number));

    private Affine AsItIs(int number) => algebra.AddCurve(graph.Nodes[number], Array.ConvertAll(graph.OperandsOf(number), Copy));

    private Affine Sum(int number)
    {
        var terms = new AffineSum();
        var extendsSum = false;
        var constant = linearity.Flatten(number, MayOpen, (node, factor) =>
        {
            terms.Add(Copy(node), factor);
            extendsSum |= linearity.TermsOf(node) is not null;
        });
        var sum = terms.Take() + constant;

        // A column for each step of a stock makes balance rows, along which solvers find the cuts that close a plan of lot sizes.
        var isRunningTotal = extendsSum && sum is { Atoms.Length: > 1, IsLinear: true } && !grain.IsWhole(number);
        var isNamed = pushes.IsShared(number) && (isRunningTotal || sum.Atoms.Length > LongestCopied);
        return isNamed ? algebra.Named(sum, algebra.RangeOf(sum), pushes[number], grain.IsWhole(number)) : sum;
    }

    private Affine Choice(int number, Node choice)
    {
        if (!grain.IsAlwaysFinite(choice.B) || !grain.IsAlwaysFinite(choice.C))
        {
            return grain[choice.A].IsTrue ? Copy(choice.B) : grain[choice.A].IsFalse ? Copy(choice.C) : AsItIs(number);
        }

        var (truth, whenTrue, whenFalse) = (Switch(choice.A), Copy(choice.B), Copy(choice.C));
        var (push, isWhole) = (pushes[number], grain.IsWhole(number));
        var chosen = whenTrue.IsConstant
            ? whenTrue + algebra.Product(!truth, whenFalse - whenTrue, push, isWhole)
            : whenFalse + algebra.Product(truth, whenTrue - whenFalse, push, isWhole);

        // The ranges of its terms add up, so a state that a loop carries through tests would double its range in each pass.
        var (known, ofTerms) = (grain[number], algebra.RangeOf(chosen));
        var isOverstated = !grain.IsEndless(number) && ofTerms.High - ofTerms.Low > MostOverstatement * (known.High - known.Low);
        return isOverstated && pushes.IsShared(number) ? algebra.Named(chosen, known, push, isWhole) : chosen;
    }

    /// <summary>A product with a switch is linear, and so is one with a value from a table.</summary>
    private Affine Product(int number, Node node)
    {
        var (push, isWhole) = (pushes[number], grain.IsWhole(number));
        (int Picked, int Other)[] orders = node.Op == Op.Divide ? [(node.B, node.A)] : [(node.A, node.B), (node.B, node.A)];
        foreach (var (picked, other) in orders.Where(order => node.Op == Op.Multiply && grain.IsSwitch(order.Picked)))
        {
            return algebra.Product(Switch(picked), Copy(other), push, isWhole);
        }

        foreach (var (picked, other) in orders.Where(order => tabulator.HasLevels(order.Picked) && Copy(order.Other).IsLinear))
        {
            var factors = Array.ConvertAll(tabulator.Of(picked), value => node.Op == Op.Divide ? 1 / value : value);
            if (Array.TrueForAll(factors, double.IsFinite))
            {
                return algebra.Scaled(Copy(other), SwitchesOf(picked), factors, grain.IsWhole(other));
            }
        }

        return AsItIs(number);
    }

    private Affine Call(int number, Node call)
    {
        var (push, isWhole) = (pushes[number], grain.IsWhole(number));
        switch (call.Function)
        {
            case MathFunction.Abs when !grain[number].HasInfinity:
                return algebra.Greatest([Copy(call.A), -Copy(call.A)], push, isWhole);
            case MathFunction.Min or MathFunction.Max when !grain[number].HasInfinity:
                var sign = call.Function == MathFunction.Max ? 1 : -1;
                Affine[] values = [.. linearity.Nested(number, MayOpen).Select(operand => sign * Copy(operand))];
                return sign * algebra.Greatest(values, push.Times(sign), isWhole);
            case var function when MathFunctions.IsStep(function) && grain.IsWhole(call.A):
                return Copy(call.A);
            case var _ when linearity.RoundingOf(call) is not 0 and var way:
                return way * algebra.Floor(way * Copy(call.A), StepOf(call.A), push.Times(way));
            case MathFunction.Round:
                // ⌊x/2 + ¼⌋ + ⌈x/2 − ¼⌉ takes a tie to the even number.
                var (half, gap) = (0.5 * Copy(call.A), StepOf(call.A) / 4);
                return algebra.Floor(half + 0.25, gap, push) - algebra.Floor(-half + 0.25, gap, push.Times(-1));
            case MathFunction.Remainder when grain[call.A].Low >= 0 && StepOfQuotient(call) is { } step:
                var divisor = Math.Abs(Copy(call.B).Constant);
                return Copy(call.A) - (divisor * algebra.Floor(step * Copy(call.A), step, Push.Both));
            default:
                return AsItIs(number);
        }
    }

    private double? StepOf(int number) => graph.Nodes[number] is { Op: Op.Divide } quotient ? StepOfQuotient(quotient) : null;

    /// <summary>The distance between the values of a whole number over a whole constant, or null for any other quotient.</summary>
    private double? StepOfQuotient(Node quotient) =>
        grain.IsWhole(quotient.A) && graph.IsConstant(quotient.B, out var divisor) && double.IsInteger(divisor) && divisor != 0
            ? 1 / Math.Abs(divisor)
            : null;
}
