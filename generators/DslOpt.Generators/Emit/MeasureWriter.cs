using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes the ways of getting a design's readings: the general path, the lanes, the trace and the graph.</summary>
internal sealed class MeasureWriter(CodeWriter code, ProblemClass problem, ClassFormulas formulas, MemberAccess access, PartsWriter parts)
{
    private int namedRows;

    private Node Fault => field ??= formulas.Members.Where(formulas.IsFormula)
        .Aggregate(formulas.Graph.False, (any, formula) => formulas.Graph.Or(any, formula.Fault));

    /// <param name="verdicts">For each bool that is no formula but was copied to give a margin, the name of the copy.</param>
    public void WriteMeasure(IReadOnlyDictionary<OutputMember, string> verdicts)
    {
        code.Open("void __IProblem.Measure(global::System.ReadOnlySpan<double> __design, __Services.Readings __readings)");
        code.Open("unchecked");
        var rules = formulas.Members.Where(formula => formula is { IsRead: true, Member: ConstraintMember { IsRule: true } });
        var margins = new FormulaWriter(
            code, new Dialect(problem, access), [.. rules.SelectMany(rule => rule.Readings.Append(rule.Fault))]);
        if (problem.Objectives.Count == 0)
        {
            code.Line("__readings.Add(0);");
        }

        parts.ForEachOwner((owner, members) =>
        {
            foreach (var output in owner.Outputs)
            {
                var own = output.HasRowNames ? NoteNames((ConstraintMember)output, owner, members) : members.Read(output.Symbol);
                var formula = owner == problem ? formulas.Members.Find(known => known.Member == output) : null;
                var verdict = verdicts.TryGetValue(output, out var copy) ? VerdictOf(output, copy, own) : null;
                code.Line(output switch
                {
                    ObjectiveMember { Loss: not null } residuals => AddResiduals(residuals, own, members),
                    ConstraintMember { MovingLimit: { } limit } excess => AddExcess(excess, own, limit, members),
                    ConstraintMember { IsArray: true } sequence => AddSequence(sequence, own, members),
                    ConstraintMember { IsRule: true } when formula is null => $"__readings.AddFlag({own}, 1);",
                    _ when verdict is not null && !formula!.IsRead => $"__readings.Add(__readings.Note({verdict}).Margin);",
                    ConstraintMember { IsRule: true } => AddRule(formula!, own, margins),
                    { Type.SpecialType: SpecialType.System_Double } => $"__readings.Add({own});",
                    _ => $"__readings.Add({members.Units.NumberOf(output, output.Type, own)});",
                });
                if (verdict is not null && formula!.IsRead)
                {
                    // Its margins are known, but only the copy tells a report the two sides of its comparison.
                    code.Line($"if (__readings.NotesComparisons) __readings.Note({verdict});");
                }
            }
        });
        code.Close();
        code.Close();
    }

    public void WriteLanes()
    {
        code.Line(
            "[global::System.Runtime.CompilerServices.MethodImpl(global::System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization)]");
        code.Open("__Lane __IProblem.MeasureLanes(global::System.ReadOnlySpan<__Lane> __design, global::System.Span<__Lane> __readings, "
            + "global::System.Span<__Lane> __slack)");
        var slack = Readings().Select(reading => (reading.Slot, Node: formulas.Margins.SlackOf(reading.Node)))
            .Where(reading => reading.Node is not null).ToList();
        WriteFormulas(new LaneDialect(problem, access), slack!, "");
    }

    public void WriteTrace()
    {
        code.Open("bool __IProblem.Trace(global::System.ReadOnlySpan<__Traced> __design, global::System.Span<__Traced> __readings)");
        WriteFormulas(new TracedDialect(problem, access), [], "!");
    }

    public void WriteSupply()
    {
        code.Open("void __IProblem.Supply(global::System.ReadOnlySpan<int> __design, __Services.FormulaGraph __graph)");
        code.Open("unchecked");
        var values = formulas.Members.SelectMany(member => member.Values);
        var writer = new FormulaWriter(code, new GraphDialect(problem, access), [.. values, Fault, formulas.Doubt]);
        formulas.Members.ForEach(member => code.Line($"__graph.Member([{string.Join(", ", member.Values.Select(writer.WideCodeOf))}]);"));
        code.Line($"__graph.Fault({writer.WideCodeOf(Fault)}, doubt: {writer.WideCodeOf(formulas.Doubt)});");
        code.Close();
        code.Close();
    }

    private static string AddResiduals(ObjectiveMember residuals, string own, MemberAccess members) =>
        $"__readings.AddResiduals({Text(residuals.Name)}, {own}, {Int(residuals.Nesting.Depth)}, global::DslOpt.Loss.{residuals.Loss}, "
        + $"{Numbers.Literal(residuals.Scale)}{members.Units.ConverterOf(residuals, residuals.ElementType)});";

    private static string AddExcess(ConstraintMember constraint, string own, ISymbol limit, MemberAccess members)
    {
        if (!constraint.IsArray)
        {
            return $"__readings.Add({members.Units.NumberOf(constraint, constraint.Type, own)} - "
                + $"{members.Units.NumberOf(constraint, limit.ValueType()!, members.Read(limit))});";
        }

        var limits = DescriptionWriter.NumbersOf(constraint, limit, null, members);
        return $"__readings.AddExcesses({Text(constraint.Name)}, {own}, {Int(constraint.Nesting.Depth)}, {limits}"
            + $"{members.Units.ConverterOf(constraint, constraint.ElementType)});";
    }

    private static string AddSequence(ConstraintMember constraint, string own, MemberAccess members)
    {
        if (constraint.IsPlain)
        {
            return $"__readings.AddArray({Text(constraint.Name)}, {own});";
        }

        var counts = constraint.LimitSources.Select(source => (Source: source, Nesting: Nesting.Of(source.ValueType()!)))
            .Where(limits => limits.Nesting.Depth > 0).Select(limits => DesignWriter.CountOf(members.Read(limits.Source), limits.Nesting))
            .Distinct();
        var count = counts.DefaultIfEmpty("-1").Aggregate((first, second) => $"__Math.Max({first}, {second})");
        return $"__readings.AddSequence({Text(constraint.Name)}, {own}, {Int(constraint.Nesting.Depth)}, {count}"
            + $"{members.Units.ConverterOf(constraint, constraint.ElementType)});";
    }

    /// <returns>The code of the rows, in the order of their limits if those have keys.</returns>
    private string NoteNames(ConstraintMember constraint, ProblemClass owner, MemberAccess members)
    {
        var (rows, keys) = ($"__rows{Int(namedRows++)}", constraint.KeyedLimits is { } limits ? members.Read(limits) : null);
        var name = owner == problem ? Text(constraint.Name) : $"{PartsWriter.CurrentName} + {Text("." + constraint.Name)}";
        code.Line($"var {rows} = {members.Read(constraint.Symbol)};");
        code.Line($"if (__readings.NotesComparisons) __readings.NoteNames({name}, {keys ?? rows}, {Int(constraint.Nesting.Depth)});");
        return keys is null ? rows : $"__Services.Elements.AllInOrderOf({keys}, {rows}, {Text(constraint.Name)})";
    }

    private string VerdictOf(OutputMember rule, string copy, string own) => rule.Symbol.IsOverridable()
        ? $"{Text(rule.Name)}, {AdapterWriter.IsExactType(problem)} ? {copy}() : __Verdict.Of({own})"
        : $"{Text(rule.Name)}, {copy}()";

    private string AddRule(MemberFormula formula, string holds, FormulaWriter margins)
    {
        var flag = $"__readings.AddFlag({holds}, {Int(Math.Max(1, formula.Readings.Count))});";
        if (!formula.IsRead)
        {
            return flag;
        }

        var rule = $"__readings.AddRule({holds}, [{string.Join(", ", formula.Readings.Select(margins.CodeOf))}]);";
        var doubts = new[] { formula.Fault.IsFalse ? null : margins.CodeOf(formula.Fault), formulas.ReadsOverridable
            ? $"!({AdapterWriter.IsExactType(problem)})"
            : null }.OfType<string>().ToList();
        return doubts.Count == 0 ? rule : $"if ({string.Join(" || ", doubts)}) {flag} else {rule}";
    }

    private void WriteFormulas(Dialect dialect, List<(int Slot, Node Node)> slack, string faultPrefix)
    {
        code.Open("unchecked");
        var readings = Readings().ToList();
        var writer = new FormulaWriter(code, dialect, [.. readings.Concat(slack).Select(reading => reading.Node), Fault]);
        readings.ForEach(reading => code.Line($"__readings[{Int(reading.Slot)}] = {writer.WideCodeOf(reading.Node)};"));
        slack.ForEach(reading => code.Line($"__slack[{Int(reading.Slot)}] = {writer.WideCodeOf(reading.Node)};"));
        code.Line($"return {faultPrefix}{writer.WideCodeOf(Fault)};");
        code.Close();
        code.Close();
    }

    /// <summary>Every objective has a slot, but only the constraints that are formulas do.</summary>
    private IEnumerable<(int Slot, Node Node)> Readings()
    {
        var slot = 0;
        foreach (var formula in formulas.Members)
        {
            var isFormula = formulas.IsFormula(formula);
            foreach (var reading in isFormula ? formula.Readings : [])
            {
                yield return (slot++, reading);
            }

            slot += !isFormula && formula.Member is ObjectiveMember ? 1 : 0;
        }
    }
}
