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
    private const string Services = "global::System.Runtime.CompilerServices";

    private readonly Dictionary<ISymbol, Accessor> accessors = new(SymbolEqualityComparer.Default);

    public string Read(ISymbol member)
    {
        var call = member is IMethodSymbol ? "()" : "";
        return member switch
        {
            IFieldSymbol { IsConst: true, ConstantValue: double or int } constant => Numbers.Literal(Convert.ToDouble(constant.ConstantValue, System.Globalization.CultureInfo.InvariantCulture)),
            { IsStatic: true } => $"{TypeName(member.ContainingType)}.{Name(member.Name)}{call}",
            IParameterSymbol when member.IsVisibleIn(problem) => Name(member.Name),
            _ when IsDirect(member, member.Getter()) => $"this.{Name(member.Name)}{call}",
            _ => $"{AccessorOf(member.Getter() ?? member)}(this)",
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
        _ when member.Setter() is { IsInitOnly: false } setter && IsDirect(member, setter) => $"this.{Name(member.Name)} = {value};",
        _ when member.Setter() is { } setter => $"{AccessorOf(setter)}(this, {value});",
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
            var parameters = accessor.Target.ContainingType.OriginalDefinition.WithContainers().Reverse().SelectMany(type => type.TypeParameters).ToList();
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
        code.Line($"[{Services}.UnsafeAccessor({Services}.UnsafeAccessorKind.{(method is null ? "Field" : "Method")}, Name = {Text(name)})]");
        code.Line($"{header.Replace("{0}", returns)}({TypeName(target.ContainingType)} instance{string.Concat(parameters)});");
    }

    private static string Constraints(ITypeParameterSymbol parameter)
    {
        string?[] constraints =
        [
            parameter.HasUnmanagedTypeConstraint ? "unmanaged" : parameter.HasValueTypeConstraint ? "struct" : parameter.HasReferenceTypeConstraint ? "class" : null,
            .. parameter.ConstraintTypes.Select(TypeName),
            parameter.HasConstructorConstraint ? "new()" : null,
        ];
        return constraints.Any(constraint => constraint is not null) ? $" where {TypeName(parameter)} : {string.Join(", ", constraints.OfType<string>())}" : "";
    }

    private bool IsDirect(ISymbol member, IMethodSymbol? accessor) =>
        member.CanBeReferencedByName && member.IsVisibleIn(problem) && problem.Compilation.IsSymbolAccessibleWithin(accessor ?? member, problem.Type);

    private string AccessorOf(ISymbol target)
    {
        var owner = problem.Type.WithBases().First(type => type.OriginalDefinition.Is(target.ContainingType.OriginalDefinition));
        if (!accessors.TryGetValue(target.OriginalDefinition, out var accessor))
        {
            accessors[target.OriginalDefinition] = accessor = new(target, accessors.Count, problem.Type.IsGenericType || owner.IsGenericType);
        }

        return accessor.IsOutside
            ? $"global::{accessor.Name}{TypeParameters([.. owner.WithContainers().Reverse().SelectMany(type => type.TypeArguments)])}.Reach"
            : accessor.Name;
    }

    private sealed record Accessor(ISymbol Target, int Number, bool IsOutside)
    {
        public string Name => $"__Access{Int(Number)}";
    }
}
