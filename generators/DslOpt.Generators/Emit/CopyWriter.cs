using DslOpt.Generators.Declarations;
using DslOpt.Generators.State;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>
/// Writes ShallowCopy and Detach. A class of numbers and flat arrays is copied by the code written here. For any other, the runtime
/// is told what may be written, and finds the objects when it has them before it.
/// </summary>
internal sealed class CopyWriter(CodeWriter code, ProblemClass problem, Effects effects, MemberAccess access)
{
    private const string CodeAnalysis = "global::System.Diagnostics.CodeAnalysis";

    private readonly ProjectCode project = ProjectCode.Of(problem.Compilation);

    /// <summary>
    /// The class's full name as reflection spells it, a colon, and the member's name. Null where type arguments would be needed.
    /// </summary>
    public static string? ReflectedName(ISymbol member) =>
        member.ContainingType.IsGenericType ? null : $"{MetadataName(member.ContainingType, "+")}:{Heap.StoreOf(member).Name}";

    public void Write()
    {
        var stores = Stores().ToList();
        var isFlat = IsFlat(stores);
        code.Line("__IProblem __IProblem.ShallowCopy() => (__IProblem)this.MemberwiseClone();");
        code.Line();
        if (!isFlat)
        {
            WriteDependencies(stores);
        }

        code.Open("void __IProblem.Detach(__Services.StateCopier __copier)");
        if (!isFlat)
        {
            WriteRules();
        }

        // Written arrays come first, so that a large one that is also read under another name has its copy by then.
        var arrays = stores.Where(store => store.ValueType() is IArrayTypeSymbol
            && (store.CanBeReferencedByName || store is IFieldSymbol { AssociatedSymbol: IPropertySymbol })).ToList();
        foreach (var array in arrays.Where(array => isFlat && IsChanged(array)))
        {
            code.Line(access.Write(array, $"__copier.Copy({access.Read(array)})"));
        }

        foreach (var array in arrays.Where(array => !IsChanged(array) && !effects.Tallies.Any(tally => IsSame(tally, array))))
        {
            code.Line(access.Write(array, $"__copier.Keep({access.Read(array)})"));
        }

        foreach (var inherited in problem.Variables.Select(variable => variable.Symbol).Where(IsForeignArray))
        {
            code.Line(access.Write(inherited, $"__copier.Copy({access.Read(inherited)})"));
        }

        code.Close();
    }

    private static string MetadataName(INamedTypeSymbol type, string nesting)
    {
        var space = type.ContainingNamespace is { IsGlobalNamespace: false } named ? named.ToDisplayString().Replace("@", "") + "." : "";
        return space + string.Join(nesting, type.WithContainers().Reverse().Select(part => part.MetadataName));
    }

    private static bool IsSame(ISymbol first, ISymbol second) => Heap.StoreOf(first).Is(Heap.StoreOf(second));

    private bool IsForeignArray(ISymbol member) =>
        member is IPropertySymbol { Type: IArrayTypeSymbol } && !member.IsDeclaredIn(problem.Compilation);

    private bool IsChanged(ISymbol store) =>
        effects.MayRunAnything || effects.Changes.Any(change => change.Target.Root is { } root && IsSame(root, store));

    /// <summary>What holds the instance's state, under the names by which generated code reaches it best.</summary>
    private IEnumerable<ISymbol> Stores()
    {
        var fields = problem.Type.WithBases().SelectMany(type => type.GetMembers()).OfType<IFieldSymbol>()
            .Where(field => !field.IsStatic && (field.CanBeReferencedByName || field.AssociatedSymbol is IPropertySymbol));
        var parameters = effects.Used.OfType<IParameterSymbol>().Where(parameter => problem.Type.Extends(parameter.ContainingType));
        return fields
            .Select(field => field.AssociatedSymbol is { } property && property.IsStorage(problem.Compilation) && !property.IsOverridable()
                ? property
                : field)
            .Concat(parameters.OrderBy(parameter => parameter.Name, StringComparer.Ordinal));
    }

    private bool IsFlat(List<ISymbol> stores)
    {
        static bool IsNumbers(ITypeSymbol? type) => !type.IsTracked() || (type is IArrayTypeSymbol array && !array.ElementType.IsTracked());
        var hasUnseenFields = problem.Type.WithBases()
            .Any(type => !type.IsDeclaredIn(problem.Compilation) || type.GetMembers().OfType<IEventSymbol>().Any())
            || project.Subtypes(problem.Type).Exists(type => Attributes.Find(type, Attributes.Problem) is null);
        return !hasUnseenFields && stores.TrueForAll(store => IsNumbers(store.ValueType()));
    }

    private IEnumerable<ISymbol> Statics() =>
        effects.Used.Where(member => member.IsStatic && member.ValueType().IsTracked() && ReflectedName(member) is not null);

    private void WriteRules()
    {
        code.Open($"__copier.Own(this, new(typeof({TypeName(problem.Type)}))");
        code.Line("Writes =");
        code.Line("[");
        foreach (var place in effects.Changes.Select(Place).Distinct().OrderBy(place => place, StringComparer.Ordinal))
        {
            code.Line($"    {place},");
        }

        code.Line("],");
        code.Line($"Captured = [{string.Join(", ", effects.Captured.Select(Text))}],");
        var statics = Statics().Select(ReflectedName).OrderBy(name => name, StringComparer.Ordinal);
        code.Line($"Statics = [{string.Join(", ", statics.Select(Text))}],");
        code.Line($"IsThreadSafe = {Bool(problem.IsThreadSafe)},");
        code.Close();
        code.Line(");");
    }

    private string Place(Change change)
    {
        var target = change.Target;
        var isRenewed = target.Root is { } root && effects.Renewed.Contains(root);
        var flag = target.IsReportedTo ? " { IsReport = true }" : isRenewed ? " { IsRenewed = true }" : "";
        return $"new({Text(string.Join("/", target.Path!))}, {Text(change.TypeName)}){flag}";
    }

    /// <summary>NativeAOT keeps the fields of these types for the runtime to read.</summary>
    private void WriteDependencies(List<ISymbol> stores)
    {
        var withLambdas = effects.StoredCode
            .Select(stored => stored.SemanticModel?.GetEnclosingSymbol(stored.Syntax.SpanStart)?.ContainingType)
            .OfType<INamedTypeSymbol>().Select(type => type.OriginalDefinition).ToList();
        var changed = effects.Changes.SelectMany(change => Lineage(change.Target)).Select(thing => thing.Type);
        var starts = stores.Select(store => store.ValueType()).Concat(changed).Concat(withLambdas)
            .Concat(Statics().Select(member => member.ContainingType));
        var lines = TypesFrom(starts.Append(problem.Type)).Where(type => !type.WithContainers().Any(part => part.IsFileLocal))
            .Select(type =>
        {
            string[] kinds =
            [
                "PublicFields",
                "NonPublicFields",
                .. withLambdas.Contains(type, SymbolEqualityComparer.Default) ? ["NonPublicNestedTypes"] : Array.Empty<string>(),
            ];
            var members = string.Join(" | ", kinds.Select(kind => $"{CodeAnalysis}.DynamicallyAccessedMemberTypes.{kind}"));
            return $"[{CodeAnalysis}.DynamicDependency({members}, {Text(MetadataName(type, "."))}, "
                + $"{Text(problem.Compilation.AssemblyName)})]";
        });
        foreach (var line in lines.OrderBy(line => line, StringComparer.Ordinal))
        {
            code.Line(line);
        }
    }

    private static IEnumerable<Thing> Lineage(Thing? thing)
    {
        for (; thing is not null; thing = thing.Parent)
        {
            yield return thing;
        }
    }

    /// <summary>The project's types whose objects values of these types can be or lead to.</summary>
    private IEnumerable<INamedTypeSymbol> TypesFrom(IEnumerable<ITypeSymbol?> starts)
    {
        var seen = new HashSet<ITypeSymbol>(SymbolEqualityComparer.Default);
        var pending = new Stack<ITypeSymbol?>(starts);
        while (pending.Count > 0)
        {
            var type = pending.Pop();
            type.Arguments().ForEach(pending.Push);
            if (type is not INamedTypeSymbol { IsAnonymousType: false, OriginalDefinition: var named } || !named.IsTracked()
                || named.IsUnknown() || !seen.Add(named))
            {
                continue;
            }

            project.Subtypes(named).ForEach(pending.Push);
            if (named.IsDeclaredIn(problem.Compilation) && named.TypeKind is TypeKind.Class or TypeKind.Struct)
            {
                var held = named.GetMembers().OfType<IFieldSymbol>().Select(field => field.Type)
                    .Concat(
                        named.InstanceConstructors.SelectMany(constructor => constructor.Parameters).Select(parameter => parameter.Type));
                held.Append(named.BaseType).ToList().ForEach(pending.Push);
                yield return named;
            }
        }
    }
}
