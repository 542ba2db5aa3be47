using DslOpt.Generators.Declarations;
using DslOpt.Generators.State;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes Identify: the code and the parameters that an evaluation depends on.</summary>
internal sealed class IdentityWriter(CodeWriter code, ProblemClass problem, Effects effects, MemberAccess access)
{
    private readonly Fingerprint fingerprint = new(problem, effects.Bodies, effects);

    private Timeline Timeline => field ??= new(problem, effects.Bodies, effects);

    public void Write()
    {
        code.Open("void __IProblem.Identify(__Services.IdentityBuilder __identity)");
        foreach (var (name, hash) in fingerprint.Sources())
        {
            code.Line($"__identity.Source({Text(name)}, {Text(hash)});");
        }

        foreach (var (name, hash) in fingerprint.Details())
        {
            code.Line($"__identity.Detail({Text(name)}, {Text(hash)});");
        }

        IEnumerable<string> libraries = effects.MayRunAnything ? [problem.Compilation.Assembly.Name] : effects.Libraries;
        foreach (var library in libraries)
        {
            code.Line($"__identity.Library({Text(library)});");
        }

        if (effects.MakesJobs)
        {
            code.Line("__identity.MakesJobs = true;");
        }

        var tallies = effects.Tallies
            .Where(member => member is not (ILocalSymbol or { IsStatic: true }) && member.ContainingType is not null)
            .Select(member => $"__identity.Tally({Text(member.ContainingType.MetadataName)}, {Text(member.Name)});");
        foreach (var line in tallies.OrderBy(line => line, StringComparer.Ordinal))
        {
            code.Line(line);
        }

        foreach (var namesakes in effects.Used.Where(IsParameter).GroupBy(fingerprint.NameOf)
            .OrderBy(group => group.Key, StringComparer.Ordinal))
        {
            foreach (var member in namesakes.OrderBy(member => member.ToDisplayString(), StringComparer.Ordinal))
            {
                WriteParameter(namesakes.Count() == 1 ? namesakes.Key : $"{member.ContainingType.ToDisplayString()}.{member.Name}", member);
            }
        }

        foreach (var variable in problem.Variables.Where(variable => variable.Nesting.HasKeys))
        {
            var names = $"__Services.Elements.IndicesOf({access.Read(variable.Symbol)}, {Int(variable.Nesting.Depth)})";
            code.Line($"__identity.Parameter({Text($"keys of {variable.Name}")}, string.Concat({names}));");
        }

        code.Close();
    }

    private bool IsParameter(ISymbol member)
    {
        var store = Heap.StoreOf(member);
        var isVariable = problem.Variables.Exists(variable => variable.Symbol.Root().Is(store.Root()));
        var isValue = member is not (IFieldSymbol { IsConst: true } or IEventSymbol)
            && member.ValueType() is { IsRefLikeType: false, TypeKind: not (TypeKind.Pointer or TypeKind.FunctionPointer) };
        return isValue && !isVariable && !effects.Tallies.Contains(store)
            && !(effects.Written.Contains(member) && Timeline.IsOverwritten(member));
    }

    private void WriteParameter(string name, ISymbol member)
    {
        var canBeNamed = member.IsStatic
            ? member.CanBeReferencedByName && member.IsReachableFrom(problem)
            : problem.Type.Extends(member.ContainingType);
        if (canBeNamed)
        {
            code.Line($"__identity.Parameter({Text(name)}, {access.Read(member)});");
        }
        else if (CopyWriter.ReflectedName(member) is { } reflected)
        {
            code.Line($"__identity.HiddenParameter({Text(name)}, typeof({TypeName(problem.Type)}), this, {Text(reflected)});");
        }
    }
}
