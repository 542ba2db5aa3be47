using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>
/// Spells a member's values as numbers and back. A quantity goes by its member's unit, which UnitsNet parses on first use.
/// </summary>
internal sealed class UnitWriter
{
    private readonly List<AnnotatedMember> members = [];

    /// <param name="member">Whose unit counts.</param>
    /// <param name="type">The type of the value: the member's own elements, or those of its bounds or limits.</param>
    /// <param name="value">The code of the value.</param>
    public string NumberOf(AnnotatedMember member, ITypeSymbol type, string value) =>
        Quantities.Is(type) ? $"(double){value}.As({UnitOf(member)})" : $"(double){value}";

    public string ValueOf(AnnotatedMember member, string number) => Quantities.Is(member.ElementType)
        ? $"{TypeName(member.ElementType)}.From({number}, {UnitOf(member)})"
        : $"({TypeName(member.ElementType)}){number}";

    /// <summary>A further argument for the runtime's walks over collections, which know only numbers; or nothing.</summary>
    public string ConverterOf(AnnotatedMember member, ITypeSymbol type) =>
        Quantities.Is(type) ? $", static __value => {NumberOf(member, type, $"(({TypeName(type)})__value)")}" : "";

    /// <summary>A statement that refuses a unit that does not fit, before anything is evaluated; or null.</summary>
    public string? Check(AnnotatedMember member) => Quantities.Is(member.ElementType) ? $"_ = {UnitOf(member)};" : null;

    public void Write(CodeWriter code)
    {
        for (var number = 0; number < members.Count; number++)
        {
            var member = members[number];
            var (quantity, unit) = (TypeName(member.ElementType), TypeName(Quantities.UnitTypeOf(member.ElementType)!));
            const string Culture = "global::System.Globalization.CultureInfo.InvariantCulture";
            var refusal = Text($"{member.Name} has the Unit \"{member.Unit}\", which is no unit of {member.ElementType.Name}. Use one of ");
            var choices =
                $"global::System.Linq.Enumerable.Select({quantity}.Units, __known => {quantity}.GetAbbreviation(__known, {Culture}))";
            code.Line();
            code.Line($"private static {unit}? __unit{Int(number)};");
            code.Line($"private static {unit} __Unit{Int(number)} => __unit{Int(number)} ??=");
            code.Line($"    {quantity}.TryParseUnit({Text(member.Unit)}, {Culture}, out var __unit)");
            code.Line($"    ? __unit : throw new global::System.ArgumentException({refusal} + string.Join(\", \", {choices}) + \".\");");
        }
    }

    private string UnitOf(AnnotatedMember member)
    {
        if (!members.Exists(known => known.Symbol.Is(member.Symbol)))
        {
            members.Add(member);
        }

        return $"__Unit{Int(members.FindIndex(known => known.Symbol.Is(member.Symbol)))}";
    }
}
