using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Lowering;

/// <summary>Lambdas that call a library for the recorder. A member gets one only where that is sure to compile.</summary>
internal sealed class Thunks(ProblemClass problem, bool areNeeded)
{
    private const int None = -1;

    private static readonly Dictionary<string, string> Operators = new()
    {
        ["op_Addition"] = "+",
        ["op_Subtraction"] = "-",
        ["op_Multiply"] = "*",
        ["op_Division"] = "/",
        ["op_Modulus"] = "%",
        ["op_UnaryNegation"] = "-",
        ["op_Equality"] = "==",
        ["op_Inequality"] = "!=",
        ["op_LessThan"] = "<",
        ["op_LessThanOrEqual"] = "<=",
        ["op_GreaterThan"] = ">",
        ["op_GreaterThanOrEqual"] = ">=",
    };

    public List<string> Lambdas { get; } = [];

    /// <param name="member">A method, an accessor or a field.</param>
    /// <param name="given">How many of its parameters the call passes; the rest are optional.</param>
    /// <returns>Its number, or -1.</returns>
    public int NumberOf(ISymbol member, int given) => areNeeded && IsCallable(member) ? Add(BodyOf(member, given)) : None;

    /// <summary>One that gives an enum's name or, without <paramref name="asText"/>, the enum with its type.</summary>
    public int Naming(ITypeSymbol type, bool asText) =>
        areNeeded && CanName(type) ? Add(Get(type, 0) + (asText ? ".ToString()" : "")) : None;

    private static string Get(ITypeSymbol type, int argument) => $"__call.Get<{TypeName(type)}>({Int(argument)})";

    private int Add(string? body)
    {
        if (body is null)
        {
            return None;
        }

        var lambda = $"static __call => {body}";
        if (!Lambdas.Contains(lambda))
        {
            Lambdas.Add(lambda);
        }

        return Lambdas.IndexOf(lambda);
    }

    private bool IsCallable(ISymbol member)
    {
        var method = member as IMethodSymbol;
        var isMarked = new[] { member, method?.AssociatedSymbol, member.ContainingType }.SelectMany(symbol => symbol?.GetAttributes() ?? [])
            .Any(attribute => attribute.AttributeClass?.Name is "ObsoleteAttribute" or "ExperimentalAttribute"
                or "RequiresDynamicCodeAttribute"
                or "RequiresUnreferencedCodeAttribute");
        var changesItsCopy =
            method is { ReturnsVoid: true, IsStatic: false, ContainingType.IsValueType: true, MethodKind: not MethodKind.Constructor };
        return !isMarked && !changesItsCopy && member.DeclaredAccessibility == Accessibility.Public
            && member is not { IsStatic: true, ContainingType.TypeKind: TypeKind.Interface } && method?.IsInitOnly != true
            && CanName(member.ContainingType) && CanName(member.ValueType()) && (method?.TypeArguments.All(CanName) ?? true);
    }

    private bool CanName(ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => CanName(array.ElementType),
        INamedTypeSymbol named =>
            named is { IsAnonymousType: false, IsRefLikeType: false, IsExtension: false, TypeKind: not TypeKind.Error }
            && named.WithContainers().All(part => !part.IsFileLocal && part.TypeArguments.All(CanName))
            && problem.Compilation.IsSymbolAccessibleWithin(named, problem.Type),
        _ => false,
    };

    private string? BodyOf(ISymbol member, int given)
    {
        var method = member as IMethodSymbol;
        var hasReceiver = !member.IsStatic && method?.MethodKind != MethodKind.Constructor;
        var owner = hasReceiver ? Get(member.ContainingType, 0) : TypeName(member.ContainingType);
        if (method is null)
        {
            return $"{owner}.{Name(member.Name)}";
        }

        var first = hasReceiver ? 1 : 0;
        var parameters = method.Parameters.Take(given).ToList();
        var arguments = parameters.ConvertAll(parameter => Argument(parameter, first + parameter.Ordinal, method.ReturnsVoid));
        if (arguments.Contains(null) || Use(method, owner, arguments!) is not { } use)
        {
            return null;
        }

        var outs = string.Concat(parameters.Where(parameter => parameter.RefKind == RefKind.Out)
            .Select(parameter => $" __call.Put({Int(first + parameter.Ordinal)}, __out{Int(first + parameter.Ordinal)});"));
        return method.ReturnsVoid && method.MethodKind != MethodKind.Constructor ? $"{{ {use};{outs} return null; }}"
            : outs.Length > 0 ? $"{{ var __result = {use};{outs} return __result; }}"
            : use;
    }

    private static string? Use(IMethodSymbol method, string owner, List<string> arguments)
    {
        var list = string.Join(", ", arguments);
        return (method.MethodKind, method.AssociatedSymbol) switch
        {
            (MethodKind.Constructor, _)
                when !method.ContainingType.GetMembers().Any(member => member is IPropertySymbol { IsRequired: true }) =>
                    $"new {owner}({list})",
            (MethodKind.Ordinary, _) => $"{owner}.{Name(method.Name)}{TypeParameters(method.TypeArguments)}({list})",
            (MethodKind.PropertyGet, IPropertySymbol { IsIndexer: true }) => $"{owner}[{list}]",
            (MethodKind.PropertySet, IPropertySymbol { IsIndexer: true }) =>
                $"{owner}[{string.Join(", ", arguments.Take(arguments.Count - 1))}] = {arguments[arguments.Count - 1]}",
            (MethodKind.PropertyGet, { } property) when arguments.Count == 0 => $"{owner}.{Name(property.Name)}",
            (MethodKind.PropertySet, { } property) when !method.IsStatic && arguments.Count == 1 =>
                $"{owner}.{Name(property.Name)} = {list}",
            (MethodKind.Conversion, _) => $"({TypeName(method.ReturnType)})({list})",
            (MethodKind.UserDefinedOperator, _) when Operators.TryGetValue(method.Name, out var sign) =>
                arguments.Count == 1 ? $"{sign}({list})" : $"({arguments[0]}) {sign} ({arguments[1]})",
            _ => null,
        };
    }

    /// <summary>A collection goes in as a copy, so a method that returns nothing, and might fill it, gets none.</summary>
    private string? Argument(IParameterSymbol parameter, int place, bool mayFill)
    {
        var type = parameter.Type;
        if (parameter.RefKind == RefKind.Out)
        {
            return CanName(type) ? $"out {TypeName(type)} __out{Int(place)}" : null;
        }

        var isSequence = KnownLibraries.IsArrayInterface(type) || type.FullName() == "System.ReadOnlySpan";
        var element = isSequence ? ((INamedTypeSymbol)type).TypeArguments[0] : null;
        var isConstructor = parameter.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.Constructor };
        if (parameter.RefKind is not (RefKind.None or RefKind.In) || !CanName(element ?? type)
            || (mayFill && !isConstructor && type is IArrayTypeSymbol))
        {
            return null;
        }

        if (element is not null)
        {
            return $"({TypeName(type)}){Get(problem.Compilation.CreateArrayTypeSymbol(element), place)}";
        }

        return type is INamedTypeSymbol { DelegateInvokeMethod: { } invoke } ? Callback(type, invoke, place) : Get(type, place);
    }

    private string? Callback(ITypeSymbol type, IMethodSymbol invoke, int place)
    {
        if (invoke.ReturnsVoid || invoke.RefKind != RefKind.None || !CanName(invoke.ReturnType)
            || invoke.Parameters.Any(parameter => parameter.RefKind != RefKind.None || !CanName(parameter.Type)))
        {
            return null;
        }

        var names = string.Join(", ", invoke.Parameters.Select(parameter => $"__a{Int(parameter.Ordinal)}"));
        return $"({TypeName(type)})(({names}) => __call.Invoke<{TypeName(invoke.ReturnType)}>({Int(place)}, new object[] {{ {names} }}))";
    }
}
