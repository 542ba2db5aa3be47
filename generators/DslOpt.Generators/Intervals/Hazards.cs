using DslOpt.Generators.Formulas;

namespace DslOpt.Generators.Intervals;

/// <summary>An operation that a design within the bounds takes out of its domain.</summary>
/// <param name="Operation">The division, power or call.</param>
/// <param name="Operand">The divisor or argument.</param>
/// <param name="IsDivisor">Whether the trouble is that the operand is 0.</param>
/// <param name="Value">The operand's value at the design.</param>
/// <param name="Design">The variables that matter, as in "Width = 0, Depth = 2".</param>
internal sealed record Hazard(Node Operation, Node Operand, bool IsDivisor, double Value, string Design);

/// <summary>
/// Finds divisions by zero and arguments out of a function's domain. Each comes with a design that shows it, so none is a guess.
/// </summary>
internal sealed class Hazards(Graph graph, Flattener source, Effort effort)
{
    private const int MaxBoxes = 100;
    private const int MaxFactors = 16;
    private const int Bisections = 60;
    private const int VariablesShown = 6;

    /// <summary>At a sign change a divisor must have shrunk by this much; otherwise it jumps over 0.</summary>
    private const double Vanishing = 1e-9;

    /// <param name="isWanted">Spares the search for an operation whose place in the source is reported already.</param>
    public IEnumerable<Hazard> In(List<Node> roots, Predicate<Node> isWanted)
    {
        var nodes = Node.Reach(roots);
        var whole = new Tape(roots, source, effort);
        whole.RunOver(whole.WholeBox());
        var suspects = nodes.FindAll(node => DivisorOf(node) is { } divisor ? whole.RangeOf(divisor).HasZero : MayLeaveDomain(node, whole));
        var guards = suspects.Count == 0 ? [] : Guards(roots, nodes);
        return suspects.TakeWhile(_ => !effort.IsExhausted).Where(node => isWanted(node)).Select(node => Demonstrate(node, guards[node]))
            .OfType<Hazard>();
    }

    /// <summary>
    /// The first int that a design within the bounds takes out of its range. The hazard's operation is the test of that range.
    /// </summary>
    public Hazard? WrapIn(Node fault, Predicate<Node> isWanted)
    {
        var nodes = Node.Reach([fault]);
        var tests = nodes.FindAll(node =>
            node is { Op: Op.LessOrEqual, Operands: [{ Function: "Abs" }, { IsConstant: true, Number: int.MaxValue }] });
        if (tests.Count == 0)
        {
            return null;
        }

        var whole = new Tape([fault], source, effort);
        whole.RunOver(whole.WholeBox());
        var suspects = tests.FindAll(test => !whole.RangeOf(test).IsTrue && isWanted(test));
        var guards = suspects.Count == 0 ? [] : Guards([fault], nodes);
        foreach (var test in suspects.TakeWhile(_ => !effort.IsExhausted))
        {
            var value = test[0][0];
            var isOutside = graph.Or(graph.Compare(Op.Less, test[1], value), graph.Compare(Op.Less, value, graph.Constant(int.MinValue)));
            if (Find(guards[test], isOutside, value) is { Witness: { } design } search)
            {
                return new(test, value, IsDivisor: false, search.Tape.ValueOf(value), Describe(search.Tape, design));
            }
        }

        return null;
    }

    private static Node? DivisorOf(Node node) =>
        node.Op == Op.Divide || node.Function == "Remainder" ? node[1] : node is { Op: Op.Power, Number: < 0 } ? node[0] : null;

    /// <summary>The arguments that a function takes. A logarithm's 0 is left out by the least positive number.</summary>
    private static (double From, double To)? DomainOf(Node node) => node.Function switch
    {
        "Sqrt" => (0, double.PositiveInfinity),
        "Pow" when node[1] is { IsConstant: true, Number: var power } && power != Math.Floor(power) =>
            (power > 0 ? 0 : double.Epsilon, double.PositiveInfinity),
        "Log" or "Log2" or "Log10" => (double.Epsilon, double.PositiveInfinity),
        "Asin" or "Acos" or "Atanh" => (-1, 1),
        "Acosh" => (1, double.PositiveInfinity),
        _ => null,
    };

    private static bool MayLeaveDomain(Node node, Tape whole) =>
        DomainOf(node) is var (from, to) && whole.RangeOf(node[0]) is var range && (range.Low < from || range.High > to);

    /// <summary>The value and the factors whose zeros are its zeros. A square touches 0 without changing sign, but its base does.</summary>
    private static List<Node> Factors(Node value)
    {
        var factors = new List<Node> { value };
        for (var i = 0; i < factors.Count && factors.Count < MaxFactors; i++)
        {
            if (factors[i] is { Op: Op.Multiply or Op.Negate } or { Op: Op.Power, Number: > 0 } or { Function: "Abs" or "Sqrt" })
            {
                factors.AddRange(factors[i].Operands.Where(factor => factor.IsVarying).Except(factors).ToList());
            }
        }

        return factors;
    }

    /// <summary>For each node, the condition under which its value is used. What a test guards against is no hazard.</summary>
    private Dictionary<Node, Node> Guards(List<Node> roots, List<Node> nodes)
    {
        var guards = roots.Distinct().ToDictionary(root => root, _ => graph.True);
        foreach (var node in Enumerable.Reverse(nodes))
        {
            for (var i = 0; i < node.Operands.Length; i++)
            {
                var test = (node.Op, i) switch
                {
                    (Op.Select or Op.And, 1) => node[0],
                    (Op.Select, 2) or (Op.Or, 1) => graph.Not(node[0]),
                    _ => graph.True,
                };
                guards[node[i]] = graph.Or(guards.TryGetValue(node[i], out var other) ? other : graph.False, graph.And(guards[node], test));
            }
        }

        return guards;
    }

    private Hazard? Demonstrate(Node operation, Node guard)
    {
        if (DivisorOf(operation) is { } divisor)
        {
            var zero = Find(guard, graph.Compare(Op.Equal, divisor, graph.Constant(0)), divisor);
            var design = zero.Witness is { } point
                ? Describe(zero.Tape, point)
                : Factors(divisor).Select(factor => FindCrossing(guard, factor)).FirstOrDefault(found => found is not null);
            return design is null ? null : new(operation, divisor, IsDivisor: true, 0, design);
        }

        var (argument, (from, to)) = (operation[0], DomainOf(operation)!.Value);
        var outside = Find(
            guard,
            graph.Or(graph.Compare(Op.Less, argument, graph.Constant(from)), graph.Compare(Op.Less, graph.Constant(to), argument)),
            argument);
        return outside.Witness is { } witness
            ? new(operation, argument, IsDivisor: false, outside.Tape.ValueOf(argument), Describe(outside.Tape, witness))
            : null;
    }

    private BoxSearch Find(Node guard, Node goal, Node operand)
    {
        var search = new BoxSearch([graph.And(guard, goal)], [guard, operand], source, effort);
        search.Refute(MaxBoxes);
        return search;
    }

    /// <summary>Bisects the line between a design where the value is negative and one where it is positive.</summary>
    private string? FindCrossing(Node guard, Node value)
    {
        // Both tapes read the variables of the guard and the value, in the same order.
        var below = Find(guard, graph.Compare(Op.Less, value, graph.Constant(0)), value);
        if (below.Witness is not { } negative
            || Find(guard, graph.Compare(Op.Less, graph.Constant(0), value), value) is not { Witness: { } positive } above)
        {
            return null;
        }

        var (tape, scale) = (below.Tape, Math.Min(-below.Tape.ValueOf(value), above.Tape.ValueOf(value)));
        var (from, to, point) = (0.0, 1.0, negative);
        for (var pass = 0; pass < Bisections; pass++)
        {
            var share = (from + to) / 2;
            point = [.. negative.Select((start, i) => start + (share * (positive[i] - start)))
                .Select((place, i) => tape.Domains[i].IsDiscrete ? Math.Round(place) : place)];
            tape.RunAt(point);
            if (tape.ValueOf(value) == 0)
            {
                break;
            }

            (from, to) = tape.ValueOf(value) < 0 ? (share, to) : (from, share);
        }

        var isZero = Numbers.IsFinite(scale) && Math.Abs(tape.ValueOf(value)) <= Vanishing * scale;
        return isZero && HoldsAround(guard, tape, point) ? Describe(tape, point) : null;
    }

    /// <summary>The exact zero may lie between two doubles, and a guard such as <c>x != y</c> fails only there.</summary>
    private static bool HoldsAround(Node guard, Tape tape, double[] point)
    {
        tape.RunOver([.. tape.Domains
            .Select((domain, i) => (Place: point[i], Reach: domain.IsDiscrete ? 0 : Vanishing * (domain.Whole.High - domain.Whole.Low)))
            .Select(side => new Side(side.Place - side.Reach, side.Place + side.Reach, 0))]);
        return tape.RangeOf(guard).IsTrue;
    }

    private static string Describe(Tape tape, double[] point) =>
        string.Join(", ", tape.Domains.Take(VariablesShown).Select((domain, i) => $"{domain.Name} = {domain.Show(point[i])}"))
        + (point.Length > VariablesShown ? $" and {Numbers.Show(point.Length - VariablesShown)} more" : "");
}
