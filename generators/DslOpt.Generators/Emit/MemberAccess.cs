using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>
/// The code that reads or writes a member of the instance. What C# cannot name from the class, such as a base class's
/// private member or an init accessor, is reached through <c>UnsafeAccessor</c>, which needs no reflection.
/// </summary>
internal sealed class MemberAccess(ProblemClass problem)
{
    /// <summary>The local that holds a part in generated code.</summary>
    public const string Part = "__part";

    private const string Services = "global::System.Runtime.CompilerServices";

    private Dictionary<ISymbol, Accessor> accessors = new(SymbolEqualityComparer.Default);
    private ProblemClass? part;

    private ProblemClass Owner => part ?? problem;

    public UnitWriter Units { get; private init; } = new();

    /// <summary>The object whose members it reaches.</summary>
    public string Target => part is null ? "this" : Part;

    /// <summary>The same for the members of a part, which is in <see cref="Part"/>.</summary>
    public MemberAccess For(ProblemClass part) => new(problem) { part = part, accessors = accessors, Units = Units };

    public string Read(ISymbol member)
    {
        var call = member is IMethodSymbol ? "()" : "";
        return member switch
        {
            IFieldSymbol { IsConst: true } constant when Nesting.IsNumber(constant.Type) =>
                Numbers.Literal(Convert.ToDouble(constant.ConstantValue, System.Globalization.CultureInfo.InvariantCulture)),
            { IsStatic: true } when part is not null && !member.IsReachableFrom(problem) =>
                $"{AccessorOf(member.Getter() ?? member)}(null)",
            { IsStatic: true } => $"{TypeName(member.ContainingType)}.{Name(member.Name)}{call}",
            IParameterSymbol when part is null && member.IsVisibleIn(problem) => Name(member.Name),
            _ when IsDirect(member, member.Getter()) => $"{Target}.{Name(member.Name)}{call}",
            _ => $"{AccessorOf(member.Getter() ?? member)}({Target})",
        };
    }

    public string Invoke(IMethodSymbol method, string argument) => IsDirect(method, method)
        ? $"this.{Name(method.Name)}({argument})"
        : $"{AccessorOf(method)}(this{(argument.Length > 0 ? ", " : "")}{argument})";

    /// <summary>A statement. A read-only field, or a property without a setter, is written all the same.</summary>
    public string Write(ISymbol member, string value) => member switch
    {
        IFieldSymbol { IsReadOnly: true } when IsDirect(member, null) => $"{Services}.Unsafe.AsRef(in {Read(member)}) = {value};",
        IFieldSymbol or IParameterSymbol => $"{Read(member)} = {value};",
        _ when member.Setter() is { IsInitOnly: false } setter && IsDirect(member, setter) => $"{Target}.{Name(member.Name)} = {value};",
        _ when member.Setter() is { } setter => $"{AccessorOf(setter)}({Target}, {value});",
        _ => Write(member.ContainingType.GetMembers().OfType<IFieldSymbol>().First(field => field.AssociatedSymbol.Is(member)), value),
    };

    public void WriteNestedAccessors(CodeWriter code)
    {
        foreach (var accessor in accessors.Values.Where(accessor => !accessor.IsOutside).OrderBy(accessor => accessor.Number))
        {
            code.Line();
            WriteAccessor(code, accessor, $"private static extern {{0}} {accessor.Name}");
        }
    }

    /// <summary>An accessor's class must have exactly the type parameters of the member's own class.</summary>
    public void WriteOutsideAccessors(CodeWriter code)
    {
        foreach (var accessor in accessors.Values.Where(accessor => accessor.IsOutside).OrderBy(accessor => accessor.Number))
        {
            var parameters = accessor.Target.ContainingType.OriginalDefinition.WithContainers().Reverse()
                .SelectMany(type => type.TypeParameters).ToList();
            code.Line();
            code.Open($"file static class {accessor.Name}{TypeParameters(parameters)}{string.Concat(parameters.Select(Constraints))}");
            WriteAccessor(code, accessor, "public static extern {0} Reach");
            code.Close();
        }
    }

    private static void WriteAccessor(CodeWriter code, Accessor accessor, string header)
    {
        var target = accessor.Target.OriginalDefinition;
        var method = target as IMethodSymbol;
        var name = target is IParameterSymbol ? $"<{target.Name}>P" : target.MetadataName;
        var returns = method is { ReturnsVoid: true } ? "void" : (method is null ? "ref " : "") + TypeName(target.ValueType()!);
        var parameters = method?.Parameters.Select(parameter => $", {TypeName(parameter.Type)} value") ?? [];
        var kind = (target.IsStatic ? "Static" : "") + (method is null ? "Field" : "Method");
        code.Line($"[{Services}.UnsafeAccessor({Services}.UnsafeAccessorKind.{kind}, Name = {Text(name)})]");
        code.Line($"{header.Replace("{0}", returns)}({TypeName(target.ContainingType)} instance{string.Concat(parameters)});");
    }

    private static string Constraints(ITypeParameterSymbol parameter)
    {
        string?[] constraints =
        [
            parameter.HasUnmanagedTypeConstraint ? "unmanaged"
                : parameter.HasValueTypeConstraint ? "struct"
                : parameter.HasReferenceTypeConstraint ? "class"
                : null,
            .. parameter.ConstraintTypes.Select(TypeName),
            parameter.HasConstructorConstraint ? "new()" : null,
        ];
        return constraints.Any(constraint => constraint is not null)
            ? $" where {TypeName(parameter)} : {string.Join(", ", constraints.OfType<string>())}"
            : "";
    }

    private bool IsDirect(ISymbol member, IMethodSymbol? accessor) =>
        member is not IParameterSymbol && member.CanBeReferencedByName && member.IsVisibleIn(Owner)
        && problem.Compilation.IsSymbolAccessibleWithin(accessor ?? member, problem.Type, Owner.Type);

    private string AccessorOf(ISymbol target)
    {
        var declarer = Owner.Type.WithBases().First(type => type.OriginalDefinition.Is(target.ContainingType.OriginalDefinition));
        if (!accessors.TryGetValue(target.OriginalDefinition, out var accessor))
        {
            accessors[target.OriginalDefinition] = accessor = new(
                target, accessors.Count, problem.Type.IsGenericType || declarer.IsGenericType);
        }

        return accessor.IsOutside
            ? $"global::{accessor.Name}{TypeParameters([.. declarer.WithContainers().Reverse().SelectMany(type => type.TypeArguments)])}.Reach"
            : accessor.Name;
    }

    private sealed record Accessor(ISymbol Target, int Number, bool IsOutside)
    {
        public string Name => $"__Access{Int(Number)}";
    }
}
