using DslOpt.Generators.Diagnostics;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Declarations;

/// <summary>Reads and checks [Measured]. The adapter sets such a member as it does a variable without bounds.</summary>
internal static class MeasuredReader
{
    private static readonly string[] RivalRoles = [Attributes.Variable, Attributes.Tolerance, Attributes.Scatter];

    public static void Add(ProblemClass problem, ISymbol member, AttributeData attribute)
    {
        var measured = new VariableMember(member, attribute)
        {
            IsMeasured = true,
            Min = double.NegativeInfinity,
            Max = double.PositiveInfinity,
        };
        if (Objection(problem, measured) is { } reason)
        {
            problem.Report(Rules.UnfitMember, member.Locations[0], $"'{member.Name}' cannot be [Measured]: {reason}");
            return;
        }

        problem.Variables.Add(measured);
    }

    /// <summary>The objective or constraint on the same member, if there is one.</summary>
    public static AttributeData? OutputOf(ISymbol member) =>
        Attributes.Inherited(member, Attributes.Objective) ?? Attributes.Inherited(member, Attributes.Constraint);

    private static string? Objection(ProblemClass problem, VariableMember measured)
    {
        var member = measured.Symbol;
        if (member is { IsStatic: true } or IPropertySymbol { IsIndexer: true } or { CanBeReferencedByName: false }
            || member.ValueType() is null || (member is IPropertySymbol && member.Getter() is null))
        {
            return "it must be an instance field or property, as in { get; set; }";
        }

        if (Array.Find(RivalRoles, role => Attributes.Inherited(member, role) is not null) is { } rival)
        {
            return $"it is a [{rival.Replace("Attribute", "")}] too; what an experiment gives needs a member of its own";
        }

        if (!Quantities.IsAmount(measured.ElementType) || !measured.Nesting.IsFillable)
        {
            return "it must be a number or a quantity that is not nullable, or an array, a List or a Dictionary of them";
        }

        if (!measured.IsWritable && !(measured.IsArray && member.IsStorage(problem.Compilation)))
        {
            return "it is read-only, so its value cannot be told; add a setter, or mark the members that it is computed from";
        }

        return Quantities.Is(measured.ElementType) && measured.Unit is null
            ? "it is a quantity; give the Unit that its numbers are in, as in Unit = \"mm\""
            : null;
    }
}
