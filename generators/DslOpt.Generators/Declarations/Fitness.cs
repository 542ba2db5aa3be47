using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DslOpt.Generators.Declarations;

/// <summary>Whether a member can play the role of its attribute, and if not, what to write instead.</summary>
internal static class Fitness
{
    private const string NumberTypes = "double, float, decimal, int, long or a UnitsNet quantity";

    /// <returns>Null if it can.</returns>
    public static string? Objection(ProblemClass problem, ISymbol member, AttributeData attribute)
    {
        var role = Attributes.NameOf(attribute);
        return member switch
        {
            { IsStatic: true } => "it is static, so every candidate would share it; remove static",
            IPropertySymbol { IsIndexer: true } => "it is an indexer; use an array",
            IMethodSymbol { IsGenericMethod: true } => "it has type parameters; mark a member that calls it",
            { CanBeReferencedByName: false } or IMethodSymbol { MethodKind: not MethodKind.Ordinary } =>
                "it cannot be called by its name; mark a member that calls it",
            _ when problem.Whole is not null && role is Attributes.Objective or Attributes.Residuals or Attributes.Simulation =>
                $"it is in a part; mark a member of '{problem.Whole.Type.Name}' that uses it",
            IMethodSymbol method when role == Attributes.Simulation => ToSimulation(method),
            _ when role == Attributes.Simulation => "it is not a method",
            IMethodSymbol { Parameters.IsEmpty: false } => "it has parameters; mark a member that calls it",
            IPropertySymbol when member.Getter() is null => "it has no getter",
            _ when role == Attributes.Part => ToPart(problem, member),
            _ when LacksUnit(member, attribute) =>
                $"{TypeOf(member)}, a quantity; give the Unit that its numbers are in, as in Unit = \"mm\"",
            _ when role == Attributes.Variable => ToVariable(problem, member, attribute),
            _ when role == Attributes.Objective => Quantities.IsAmount(member.ValueType()) ? null : $"{TypeOf(member)}; use {NumberTypes}",
            _ when role == Attributes.Residuals => ToResiduals(member),
            _ => ToConstraint(member),
        };
    }

    /// <summary>The class itself and its subclasses in the project, as far as they have members of the language.</summary>
    public static IEnumerable<INamedTypeSymbol> PartClassesOf(ITypeSymbol declared, Compilation compilation)
    {
        var type = (INamedTypeSymbol)declared.WithNullableAnnotation(NullableAnnotation.NotAnnotated);
        var subtypes = ProjectTypes.SubtypesOf(type, compilation).Where(subtype => !subtype.Is(type.OriginalDefinition));
        return subtypes.Prepend(type).Where(Attributes.HasRoles);
    }

    public static bool LacksUnit(ISymbol member, AttributeData attribute) => Nesting.Of(member.ValueType()!) is var nesting
        && Quantities.Is(nesting.NamedValue ?? nesting.Element) && (attribute.Text("Unit") ?? Units.DeclaredUnits.TextOf(member)) is null;

    private static string TypeOf(ISymbol member) =>
        $"its type is {member.ValueType()?.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat)}";

    private static string? ToVariable(ProblemClass problem, ISymbol member, AttributeData attribute)
    {
        var nesting = Nesting.Of(member.ValueType()!);
        var isWritable = member is IFieldSymbol { IsReadOnly: false } || member.Setter() is not null;
        if (!isWritable && !(nesting.Depth > 0 && attribute.Text("From") is null && member.IsStorage(problem.Compilation)))
        {
            return "it is read-only, so the solver cannot set it; add a setter";
        }

        var isValue = Quantities.IsAmount(nesting.Element)
            || nesting.Element is { SpecialType: SpecialType.System_Boolean } or { TypeKind: TypeKind.Enum };
        if (attribute.Text("From") is not null || (isValue && nesting.IsFillable))
        {
            return CanName(member.ValueType(), problem) ? null : $"{TypeOf(member)}, which the problem cannot name; make it internal";
        }

        return isValue
            ? $"{TypeOf(member)}; use an array, a List or a Dictionary"
            : $"{TypeOf(member)}; use bool, an enum, {NumberTypes}, or an array, a List or a Dictionary of them. "
                + "To choose one of several objects, name their list in From; for an object with variables of its own, use [Part]";
    }

    private static string? ToResiduals(ISymbol member)
    {
        var nesting = Nesting.Of(member.ValueType()!);
        return nesting.Depth > 0 && Quantities.IsAmount(nesting.NamedValue ?? nesting.Element)
            ? null
            : $"{TypeOf(member)}; return a sequence of numbers, with the model less the measurement for each point";
    }

    private static string? ToConstraint(ISymbol member)
    {
        var nesting = Nesting.Of(member.ValueType()!);
        var element = nesting.NamedValue ?? nesting.Element;
        var isFit = Quantities.IsAmount(element) || element.SpecialType == SpecialType.System_Boolean;
        return isFit ? null : $"{TypeOf(member)}; use bool, {NumberTypes}, or a sequence or a dictionary of them";
    }

    private static string? ToPart(ProblemClass problem, ISymbol member)
    {
        var type = Nesting.Of(member.ValueType()!).Element;
        if (type is not INamedTypeSymbol { IsReferenceType: true })
        {
            return $"{TypeOf(member)}; use a class, or a list or an array of a class";
        }

        if (member is IPropertySymbol && member.IsDeclaredIn(problem.Compilation) && !member.IsAbstract
            && !member.IsStorage(problem.Compilation) && MakesObjects(member, problem))
        {
            return "it makes a new object each time that it is read; store the object, as in { get; } = new()";
        }

        var classes = PartClassesOf(type, problem.Compilation).ToList();
        if (classes.Find(part => !CanName(part, problem)) is { } hidden)
        {
            return $"it may hold a {hidden.Name}, which the problem cannot name; make that class internal and not generic";
        }

        return classes.Count > 0
            ? null
            : $"{type.Name} has no [Variable], [Constraint], [Tolerance], [Scatter] or [Part]; mark its members, or remove the attribute";
    }

    private static bool MakesObjects(ISymbol member, ProblemClass problem) => member.Getter().BodySyntax(problem.Compilation)
        is ArrowExpressionClauseSyntax { Expression: BaseObjectCreationExpressionSyntax };

    private static bool CanName(ITypeSymbol? type, ProblemClass problem)
    {
        var whole = (problem.Whole ?? problem).Type;
        return type switch
        {
            IArrayTypeSymbol array => CanName(array.ElementType, problem),
            ITypeParameterSymbol parameter => whole.WithContainers().Any(parameter.ContainingSymbol.Is),
            INamedTypeSymbol named => named.TypeKind != TypeKind.Error && problem.Compilation.IsSymbolAccessibleWithin(named, whole)
                && named.WithContainers().All(part => !part.IsFileLocal && part.TypeArguments.All(argument => CanName(argument, problem))),
            _ => false,
        };
    }

    private static string? ToSimulation(IMethodSymbol method)
    {
        var takesTokenAtMost = method.Parameters is []
            || (method.Parameters is [{ RefKind: RefKind.None } only] && only.Type.FullName() == "System.Threading.CancellationToken");
        if (!takesTokenAtMost)
        {
            return "its only parameter may be a CancellationToken";
        }

        if (method.ReturnsVoid)
        {
            return method.IsAsync ? "it is async void, so nothing can wait for it; return Task" : null;
        }

        var isTask = method.ReturnType is INamedTypeSymbol { IsGenericType: false } task
            && task.FullName() is "System.Threading.Tasks.Task" or "System.Threading.Tasks.ValueTask";
        return isTask ? null : "it must return void or Task, and store its results in members";
    }
}
