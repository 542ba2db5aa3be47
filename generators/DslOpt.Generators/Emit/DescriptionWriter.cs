using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using DslOpt.Generators.State;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes the member of the adapter that says what the class is: Describe.</summary>
internal sealed class DescriptionWriter(
    CodeWriter code,
    ProblemClass problem,
    ClassFormulas formulas,
    Effects effects,
    PartsWriter parts,
    ICollection<OutputMember> withVerdicts)
{
    public void WriteDescribe()
    {
        code.Open("void __IProblem.Describe(__Services.ModelBuilder __model)");
        var isExact = formulas.ReadsOverridable || effects.RunsOverridable ? "__isExact" : "true";
        if (isExact != "true")
        {
            code.Line($"var __isExact = {AdapterWriter.IsExactType(problem)};");
        }

        code.Line($"__model.Name = {Text(problem.Type.Name)};");
        code.Line($"__model.Description = {Text(Summaries.Of(problem.Type))};");
        code.Line(
            $"__model.Traits = {string.Join(" | ", Traits().DefaultIfEmpty("None").Select(trait => $"__Services.ModelTraits.{trait}"))};");
        if (!problem.IsThreadSafe && (effects.SharedState is not null || effects.RunsOverridable))
        {
            var subclass = Text(
                $"the instance is of a subclass that may override members of {problem.Type.Name} and has no [Problem] of its own");
            code.Line($"__model.SharedState = {(effects.SharedState is { } reason ? Text(reason) : $"__isExact ? null : {subclass}")};");
        }

        if (problem.Objectives.Count == 0)
        {
            code.Line("__model.NoObjective();");
        }

        parts.ForEachOwner((owner, access) => WriteMembers(owner, access, isExact));
        if (!formulas.IsPure && formulas.Members.TrueForAll(formulas.IsFormula) && problem.Simulations.Count == 0)
        {
            code.Line("__model.Traits |= __Services.ModelTraits.RunsSetters;");
        }

        code.Close();
    }

    private static string Label(AnnotatedMember member) =>
        $"new({Text(member.Name)}, {Text(member.Unit)}, {Text(Summaries.Of(member.Symbol))})";

    private IEnumerable<string> Traits() => new[]
    {
        problem.IsNoisy ? "Noisy" : null,
        problem.Simulations.Count > 0 ? "Simulated" : null,
        problem.Simulations.Exists(simulation => !simulation.ReturnsVoid) ? "Asynchronous" : null,
        problem.Simulations.Exists(simulation => !simulation.Parameters.IsEmpty) ? "Cancellable" : null,
        effects.SharedState is not null ? "SharesState" : null,
        formulas.IsPiecewise ? "Piecewise" : null,
        formulas.LacksSquares ? "LacksSquares" : null,
        formulas.LacksEqualities ? "LacksEqualities" : null,
    }.OfType<string>();

    private void WriteMembers(ProblemClass owner, MemberAccess access, string isExact)
    {
        if (owner != problem)
        {
            code.Line($"__model.Owner = {PartsWriter.CurrentName};");
        }

        foreach (var variable in owner.Variables)
        {
            WriteVariable(variable, access);
            owner.Uncertainties.FindAll(uncertainty => uncertainty.Member.Is(variable.Symbol)).ForEach(WriteUncertainty);
        }

        foreach (var output in owner.Outputs)
        {
            var formula = owner == problem ? formulas.Members.Find(known => known.Member == output) : null;
            var isFormula = formula is not null && formulas.IsFormula(formula) ? isExact : "false";
            WriteUnitCheck(output, access);
            code.Line(Statement(output, formula?.Readings.Count ?? 0, $"isFormula: {isFormula}", access));
            if (output.ElementType.SpecialType == SpecialType.System_Boolean && formula?.IsRead != true && !withVerdicts.Contains(output))
            {
                code.Line("__model.WithoutMargin();");
            }

            if (output is ObjectiveMember { Loss: { } loss } residuals)
            {
                code.Line($"__model.AsResiduals(global::DslOpt.Loss.{loss}, {Numbers.Literal(residuals.Scale)});");
            }

            if (output is ObjectiveMember { Priority: { } priority })
            {
                code.Line($"__model.WithPriority({Int(priority)});");
            }

            if (output.HasRowNames)
            {
                code.Line("__model.WithRowNames();");
            }

            if (output is ConstraintMember { MovingLimit: not null })
            {
                code.Line("__model.AsExcess();");
            }
        }
    }

    private void WriteUnitCheck(AnnotatedMember member, MemberAccess access)
    {
        if (access.Units.Check(member) is { } check)
        {
            code.Line(check);
        }
    }

    private static string Statement(OutputMember output, int readings, string isFormula, MemberAccess access)
    {
        var label = Label(output);
        if (output is ObjectiveMember objective)
        {
            var goal = $"global::DslOpt.Goal.{(objective.IsMaximized ? "Maximize" : "Minimize")}";
            return $"__model.Objective({label}, {goal}, {Numbers.Literal(objective.Weight)}, {isFormula});";
        }

        if (output.ElementType.SpecialType == SpecialType.System_Boolean)
        {
            return output.IsArray ? $"__model.Rules({label});" : $"__model.Rule({label}, {Int(Math.Max(1, readings))}, {isFormula});";
        }

        var limit = (ConstraintMember)output;
        var tolerance = Numbers.Literal(limit.IsExact ? null : limit.Tolerance);
        if (!limit.LimitSources.Any())
        {
            var limits = $"{Numbers.Literal(limit.AtLeast)}, {Numbers.Literal(limit.AtMost)}";
            return $"__model.Limit({label}, {Int(limit.IsArray ? readings : -1)}, {limits}, {tolerance}, {isFormula});";
        }

        var sides =
            $"{NumbersOf(limit, limit.AtLeastFrom, limit.AtLeast, access)}, {NumbersOf(limit, limit.AtMostFrom, limit.AtMost, access)}";
        return $"__model.LimitFrom({label}, {Bool(limit.IsArray)}, {Bool(limit.ElementLimits is not null)}, {sides}, {tolerance});";
    }

    private void WriteVariable(VariableMember variable, MemberAccess access)
    {
        var (own, nesting) = (access.Read(variable.Symbol), variable.Nesting);
        var count = !variable.IsArray ? "-1" : variable.Count is { } given ? Int(given)
            : $"{own} is null ? __Services.ModelBuilder.NullCount : {DesignWriter.CountOf(own, nesting)}";
        WriteUnitCheck(variable, access);
        code.Line(Statement(variable, $"{Label(variable)}, {count}", access));
        if (nesting.Levels is [IArrayTypeSymbol { IsSZArray: false }] or [_, _, ..] || nesting.HasKeys)
        {
            code.Line($"__model.Shape({own}, {Int(nesting.Depth)});");
        }

        if (variable.IsParameter)
        {
            code.Line("__model.AsParameter();");
        }

        if (variable.IsMeasured)
        {
            var holdsNaN = variable.ElementType.SpecialType is SpecialType.System_Double or SpecialType.System_Single;
            code.Line($"__model.AsMeasured(holdsNaN: {Bool(holdsNaN)});");
        }
    }

    private void WriteUncertainty(Uncertainty uncertainty)
    {
        var distribution = uncertainty.Distribution is { } name ? $"global::DslOpt.Distribution.{name}" : "null";
        code.Line($"__model.Vary({Numbers.Literal(uncertainty.Size)}, isPercent: {Bool(uncertainty.IsPercent)}, {distribution});");
    }

    private string Statement(VariableMember variable, string start, MemberAccess access)
    {
        if (variable.IsPermutation)
        {
            return $"__model.Permutation({start});";
        }

        if (variable.From is { } catalogue)
        {
            return variable.IsRow
                ? $"__model.Rows<{TypeName(variable.ElementType)}>({start}, {access.Read(catalogue)}, {Columns(variable.ElementType)});"
                : $"__model.ChoiceFrom({start}, {NumbersOf(variable, catalogue, null, access)});";
        }

        if (variable.Values is { } values)
        {
            var names = variable.Names is null ? "null" : $"[{string.Join(", ", variable.Names.Select(Text))}]";
            return $"__model.Choice({start}, [{string.Join(", ", values.Select(value => Numbers.Literal(value)))}], {names});";
        }

        var min = NumbersOf(variable, variable.MinFrom, variable.Min ?? double.NegativeInfinity, access);
        var max = NumbersOf(variable, variable.MaxFrom, variable.Max ?? double.PositiveInfinity, access);
        var type =
            $"global::System.TypeCode.{(Nesting.IsNumber(variable.ElementType) ? variable.ElementType.Name : nameof(TypeCode.Double))}";
        return $"__model.Range({start}, {min}, {max}, {type}, step: {Numbers.Literal(variable.Step)}, "
            + $"global::DslOpt.Scale.{(variable.IsLog ? "Log" : "Linear")});";
    }

    /// <summary>Two lambdas: for a row's name, and for the numbers that it stores.</summary>
    private string Columns(ITypeSymbol row)
    {
        var members = row is INamedTypeSymbol { IsTupleType: true } tuple
            ? tuple.TupleElements
            : (row as INamedTypeSymbol)?.WithBases().Reverse().SelectMany(type => type.GetMembers()) ?? [];
        var readable = members.Where(member => member is (IFieldSymbol or IPropertySymbol { IsIndexer: false, GetMethod: not null })
                and { IsStatic: false, CanBeReferencedByName: true })
            .Where(member => problem.Compilation.IsSymbolAccessibleWithin(member.Getter() ?? member, problem.Type, row))
            .GroupBy(member => member.Name).Select(versions => versions.Last()).ToList();
        var name = readable.Find(member => member.Name == "Name" && !member.ValueType()!.IsRefLikeType);
        var isStored = (ISymbol member) => member.IsStorage(problem.Compilation) || member.Setter() is not null;
        var numbers = readable.Where(member => Nesting.IsNumber(member.ValueType()) && isStored(member))
            .Select(member => $"(double)__row.{Name(member.Name)}");
        return $"static __row => {(name is null ? "null" : "__row.Name")}, static __row => [{string.Join(", ", numbers)}]";
    }

    /// <summary>An array of the numbers in a member, else of the constant, else null.</summary>
    public static string NumbersOf(AnnotatedMember member, ISymbol? source, double? constant, MemberAccess access)
    {
        if (source is null)
        {
            return constant is null ? "null" : $"[{Numbers.Literal(constant)}]";
        }

        var (nesting, value) = (Nesting.Of(source.ValueType()!), access.Read(source));
        if (nesting.Depth == 0)
        {
            return $"[{access.Units.NumberOf(member, nesting.Element, value)}]";
        }

        if (nesting.HasKeys)
        {
            var keys = access.Read((member as ConstraintMember)?.KeyedLimits ?? member.Symbol);
            value = $"__Services.Elements.InOrderOf({keys}, {value}, {Text(source.Name)})";
        }

        return $"__Services.Elements.Numbers({value}, {Int(nesting.Depth)}{access.Units.ConverterOf(member, nesting.Element)})";
    }
}
