using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using DslOpt.Generators.Intervals;
using DslOpt.Generators.State;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Diagnostics;

/// <summary>OPT104, OPT105, OPT106 and OPT113: what interval arithmetic over the bounds can prove.</summary>
internal sealed class RangeRules
{
    private const int MaxSteps = 3_000_000;
    private const int MaxFlatteningSteps = 40_000;
    private const int BoxesPerCondition = 200;
    private const int NamesShown = 6;

    private readonly ProblemClass problem;
    private readonly ClassFormulas formulas;
    private readonly Findings findings;
    private readonly Flattener flattener;
    private readonly Graph graph;

    public RangeRules(ProblemClass problem, ClassFormulas formulas, Bodies bodies, Findings findings, Effects? effects = null)
    {
        (this.problem, this.formulas, this.findings, graph) = (problem, formulas, findings, formulas.Graph);
        Effort = new Effort(MaxSteps, bodies.CancellationToken);
        flattener = new Flattener(problem, formulas, bodies, Effort.AtMost(MaxFlatteningSteps), effects);
    }

    public Effort Effort { get; }

    public void Check()
    {
        // No instance of an abstract class runs these formulas with these bounds.
        var members = problem.Type.IsAbstract ? [] : formulas.Members.FindAll(member => member.IsRead);
        flattener.Flatten([.. members.SelectMany(ReadNodes)]);
        var open = new List<(Condition, List<Domain>)>();
        foreach (var member in members.Where(member => member.Member is ConstraintMember && member.Values.Exists(value => value.IsVarying))
            .TakeWhile(_ => !Effort.IsExhausted))
        {
            open.AddRange(CheckAlone(Condition.Of(member, flattener.Flatten(member.Values), flattener.Flatten([member.Fault])[0], graph)));
        }

        CheckDomains(members);
        CheckInts(members);
        foreach (var conflict in new Conflicts(graph, flattener, Effort).Among(open))
        {
            ReportConflict(conflict);
        }
    }

    private static IEnumerable<Node> ReadNodes(MemberFormula member) => member.Values.Append(member.Fault);

    /// <returns>The conditions that may yet conflict with others.</returns>
    private List<(Condition, List<Domain>)> CheckAlone(List<Condition> conditions)
    {
        var open = new List<(Condition, List<Domain>)>();
        var proofs = new List<(Claim Claim, Interval[] Ranges)>();
        foreach (var condition in conditions.TakeWhile(_ => !Effort.IsExhausted))
        {
            var claim = ClaimOf(condition);
            var holding = new BoxSearch([graph.Or(condition.Fault, condition.Holds)], claim.Watched, flattener, Effort);
            if (holding.Tape.HasOpenBounds)
            {
                continue;
            }

            if (holding.Refute(BoxesPerCondition))
            {
                Report(
                    Rules.NeverHolds,
                    claim.Location,
                    $"'{condition.Name}' cannot hold anywhere within {BoundsOf(condition.Formula)}{claim.Explain(holding.Ranges)}",
                    [condition.Formula]);
                return [];
            }

            if (new BoxSearch([graph.Or(condition.Fault, graph.Not(condition.Holds))], claim.Watched, flattener, Effort) is var failing
                && failing.Refute(BoxesPerCondition))
            {
                proofs.Add((claim, failing.Ranges));
            }
            else if (!holding.Tape.HasUnknown)
            {
                open.Add((condition, holding.Tape.Domains));
            }
        }

        if (proofs.Count == conditions.Count)
        {
            var formula = conditions[0].Formula;
            var (location, reason) = proofs is [var (claim, ranges)]
                ? (claim.Location, claim.Explain(ranges))
                : (findings.ExpressionOf(formula.Member.Symbol), "");
            Report(Rules.AlwaysHolds, location, $"'{formula.Member.Name}' always holds within {BoundsOf(formula)}{reason}", [formula]);
        }

        return open;
    }

    private void ReportConflict(List<Condition> conflict)
    {
        var claims = conflict.ConvertAll(ClaimOf);
        var names = conflict.Select((condition, i) => $"'{condition.Name}'{claims[i].Aside}").Distinct().ToList();
        var shown = names.Count > NamesShown ? [.. names.Take(NamesShown), $"{Numbers.Show(names.Count - NamesShown)} more"] : names;
        var message = conflict.Count == 1 ? $"{names[0]} cannot hold"
            : names.Count == 1 ? $"The conditions of {names[0]} cannot all hold"
            : $"{Findings.List(shown)} cannot {(names.Count == 2 ? "both" : "all")} hold";
        Report(
            Rules.NeverHolds,
            claims[0].Location,
            $"{message} anywhere within {BoundsOf(conflict[0].Formula)}",
            conflict.Select(condition => condition.Formula),
            claims.Skip(1).Select(claim => claim.Location));
    }

    private void CheckDomains(List<MemberFormula> members)
    {
        var hazards = new Hazards(graph, flattener, Effort.AtMost(MaxSteps / 3));
        var reported = new HashSet<IOperation>();
        foreach (var member in members.TakeWhile(_ => !Effort.IsExhausted))
        {
            foreach (var hazard in hazards.In(flattener.Flatten(member.Values), node =>
                PlaceOf(node, member) is { } place && !reported.Contains(place)))
            {
                var place = PlaceOf(hazard.Operation, member)!;
                reported.Add(place);
                var operand = place switch
                {
                    IBinaryOperation division => division.RightOperand,
                    ICompoundAssignmentOperation division => division.Value,
                    IInvocationOperation { Arguments.IsEmpty: false, TargetMethod.ContainingType.Name: "Math" or "Double" } call =>
                        call.Arguments[0].Value,
                    _ => place,
                };
                var design = hazard.Design.Length == 0 ? "" : $" at {hazard.Design}";
                var message = hazard.IsDivisor
                    ? $"'{member.Member.Name}' can divide by zero within {BoundsOf(member)}: {Findings.Quote(operand.Syntax)} is 0{design}"
                    : $"'{member.Member.Name}' can leave the domain of {hazard.Operation.Function} within {BoundsOf(member)}: "
                        + $"{Findings.Quote(operand.Syntax)} is {Figures.Near(hazard.Value)}{design}";
                Report(Rules.OutOfDomain, operand.Syntax.GetLocation(), message, [member]);
            }
        }
    }

    /// <summary>Whether it is a sum or a product that wraps without a word, and not because the code says <c>unchecked</c>.</summary>
    private static bool WrapsUnasked(IOperation? place)
    {
        var kind = place switch
        {
            IBinaryOperation { IsChecked: false } binary => binary.OperatorKind,
            ICompoundAssignmentOperation { IsChecked: false } compound => compound.OperatorKind,
            _ => BinaryOperatorKind.None,
        };
        return kind is BinaryOperatorKind.Add or BinaryOperatorKind.Subtract or BinaryOperatorKind.Multiply
            && !place!.Syntax.Ancestors().Any(outer => outer.Kind() is SyntaxKind.UncheckedExpression or SyntaxKind.UncheckedStatement);
    }

    private void CheckInts(List<MemberFormula> members)
    {
        const string Cure = "Make one operand a double or a long";
        var hazards = new Hazards(graph, flattener, Effort.AtMost(MaxSteps / 3));
        var reported = new HashSet<IOperation>();
        foreach (var member in members.TakeWhile(_ => !Effort.IsExhausted))
        {
            var name = member.Member.Name;
            if (hazards.WrapIn(flattener.Flatten([member.Fault])[0], test => WrapsUnasked(PlaceOf(test, member))) is { } wrap)
            {
                var place = PlaceOf(wrap.Operation, member)!;
                var message = $"'{name}' can leave the range of int within {BoundsOf(member)}, and wrap round: "
                    + $"{Findings.Quote(place.Syntax)} is {Figures.Near(wrap.Value)} at {wrap.Design}. {Cure}";
                if (reported.Add(place))
                {
                    Report(Rules.IntWraps, place.Syntax.GetLocation(), message, [member]);
                }
            }
            else if (Node.Reach(member.Values).Select(node => WrappedValue(node, member))
                .FirstOrDefault(found => found is not null) is var (place, value))
            {
                var message =
                    $"{Findings.Quote(place.Syntax)} in '{name}' is {Figures.Near(value)}, past the range of int, and wraps round. {Cure}";
                if (reported.Add(place))
                {
                    Report(Rules.IntWraps, place.Syntax.GetLocation(), message, [member]);
                }
            }
        }
    }

    /// <summary>The true value of arithmetic on parameters, if their defaults make it wrap.</summary>
    private (IOperation Place, double Value)? WrappedValue(Node node, MemberFormula member)
    {
        if (node is not { Type: NodeType.Int, Op: Op.Add or Op.Subtract or Op.Multiply, Scope: null }
            || flattener.Flatten(node.Operands) is not [{ IsConstant: true, Number: var left }, { IsConstant: true, Number: var right }])
        {
            return null;
        }

        var value = node.Op == Op.Add ? left + right : node.Op == Op.Subtract ? left - right : left * right;
        var place = value is < int.MinValue or > int.MaxValue ? PlaceOf(node, member) : null;
        return WrapsUnasked(place) ? (place!, value) : null;
    }

    private IOperation? PlaceOf(Node node, MemberFormula member) => graph.Sources!.PlaceOf(flattener.OriginOf(node), member.Member.Symbol);

    private Claim ClaimOf(Condition condition) =>
        Claim.Of(
            condition,
            graph,
            PlaceOf(condition.Holds.Op == Op.Not ? condition.Holds[0] : condition.Holds, condition.Formula),
            findings.ExpressionOf(condition.Constraint.Symbol));

    /// <summary>An inherited member is reported in its base class, so the message says whose bounds are meant.</summary>
    private string BoundsOf(MemberFormula member) =>
        member.Member.Symbol.ContainingType.Is(problem.Type) ? "the bounds" : $"the bounds of '{problem.Type.Name}'";

    private void Report(
        DiagnosticDescriptor rule,
        Location location,
        string message,
        IEnumerable<MemberFormula> members,
        IEnumerable<Location>? others = null)
    {
        var defaults = flattener.DefaultsUnder(members.Distinct().SelectMany(ReadNodes)).ToList();
        findings.Add(rule, location, defaults.Count == 0
            ? message
            : $"{message}. This assumes the default{(defaults.Count > 1 ? "s" : "")} {Findings.List(defaults)}", others);
    }
}
