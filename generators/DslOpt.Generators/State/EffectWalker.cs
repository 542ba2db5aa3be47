using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>
/// Follows all that an evaluation can run within the project, and finds the objects that its writes may land in. It is a
/// points-to analysis: it ignores the order of statements, and tells calls apart by the place that they are made from.
/// </summary>
internal sealed partial class EffectWalker(ProblemClass problem, Bodies bodies)
{
    /// <summary>Expressions visited, some seconds' worth. Past it, anything is taken to be written.</summary>
    private const int MostSteps = 3_000_000;

    /// <summary>The same for the things that are looked at, which can grow much faster than the expressions.</summary>
    private const int MostWork = 20_000_000;

    private const string PartAttribute = "PartAttribute";

    private readonly Effects effects = new(bodies);
    private readonly Heap heap = new(problem);
    private readonly ProjectCode project = ProjectCode.Of(problem.Compilation);
    private readonly List<Frame> frames = [];
    private readonly Dictionary<IOperation, List<IOperation>> operations = [];
    private Frame frame = new(null, [], default);
    private Setting setting;
    private int steps;

    private Compilation Compilation => problem.Compilation;

    private bool IsSpent => steps >= MostSteps || heap.Work >= MostWork;

    public Effects Walk()
    {
        var outside = frame;
        do
        {
            heap.HasGrown = false;
            frame = outside;
            StartFromMembers();
            for (var i = 0; i < frames.Count && !IsSpent; i++)
            {
                frame = frames[i];
                frame.Bodies.ForEach(Visit);
            }
        }
        while (heap.HasGrown && !IsSpent);

        if (IsSpent)
        {
            effects.Races.Add("its code is too large to follow");
            effects.MayRunAnything = true;
        }

        Conclude();
        return effects;
    }

    private static bool Has(ISymbol member, string attribute) => Attributes.Inherited(member, attribute) is not null;

    /// <summary>Operands before what uses them. Formulas can be thousands of terms deep, so there is no recursion.</summary>
    public static List<IOperation> InOrder(IOperation body)
    {
        var order = new List<IOperation>();
        var pending = new Stack<IOperation>([body]);
        while (pending.Count > 0)
        {
            var operation = pending.Pop();
            order.Add(operation);
            foreach (var child in operation.ChildOperations)
            {
                pending.Push(child);
            }
        }

        order.Reverse();
        return order;
    }

    private void Visit(IOperation body)
    {
        bodies.CancellationToken.ThrowIfCancellationRequested();
        var order = operations.TryGetValue(body, out var known) ? known : operations[body] = InOrder(body);
        var locks = order.OfType<ILockOperation>().ToList();
        steps += order.Count;
        foreach (var operation in order.TakeWhile(_ => !IsSpent))
        {
            var held = locks.Count == 0 ? null : locks.Find(statement => Guards(statement, operation));
            setting = frame.Setting with { Lock = frame.Setting.Lock ?? held };
            if (Evaluate(operation) is { Count: > 0 } value)
            {
                frame.Values[operation] = heap.Narrowed(value, operation.Type);
                steps += value.Count;
            }
        }
    }

    /// <summary>A lock on the instance, or on a new object, is another one in each copy.</summary>
    private bool Guards(ILockOperation statement, IOperation operation) =>
        statement.Body.Syntax.Span.Contains(operation.Syntax.Span) && frame[statement.LockedValue].Any(thing => thing.Root is not null);

    private void StartFromMembers()
    {
        Things self = [heap.Self];
        foreach (var variable in problem.Variables)
        {
            StartFromVariable(self, variable.Symbol);
        }

        setting = default;
        foreach (var member in problem.Simulations.Concat(problem.Outputs.Select(output => output.Symbol)))
        {
            Get(self, member);
            StartFromSources(self, member);
        }

        StartFromParts(self, problem.Type, []);
    }

    private void StartFromVariable(Things owners, ISymbol variable)
    {
        setting = default;
        var rows = Attributes.Inherited(variable, Attributes.Variable)?.Text("From") is null ? null : StartFromSources(owners, variable);
        var values = Get(owners, variable);
        var type = variable.ValueType();
        var isRow = rows is not null && rows.Any(source => source.Type.Arguments().FirstOrDefault().Is(type));
        var chosen = rows is null ? values : heap.Items(rows, isRow ? type : type.Arguments().FirstOrDefault());
        Set(owners, variable, isRow ? chosen : values);
        for (; !isRow && type.Arguments() is [.., var element] && type.IsTracked(); type = element)
        {
            NoteChange(values, type, null);
            heap.StoreItems(values, rows is null ? Things.None : chosen);
            values = rows is null ? heap.Items(values, element) : Things.None;
        }
    }

    /// <summary>Reads the members that an attribute names for limits or rows. Bounds are facts of the model already.</summary>
    private Things StartFromSources(Things owners, ISymbol member)
    {
        var names = member.WithOverridden().SelectMany(Attributes.RolesOf).SelectMany(attribute => attribute.NamedArguments)
            .Where(argument => argument.Key.EndsWith("From", StringComparison.Ordinal) && argument.Key is not ("MinFrom" or "MaxFrom"))
            .Select(argument => argument.Value.Kind == TypedConstantKind.Primitive ? argument.Value.Value as string : null)
            .OfType<string>();
        var holders = owners.Contains(heap.Self) ? problem.Type : member.ContainingType;
        var sources = names.SelectMany(name => holders.WithBases().SelectMany(type => type.GetMembers(name)).Take(1));
        return new(sources.ToList().SelectMany(source => Get(source.IsStatic ? Things.None : owners, source)));
    }

    private void StartFromParts(Things owners, INamedTypeSymbol type, Things seen)
    {
        foreach (var member in type.WithBases().SelectMany(ancestor => ancestor.GetMembers()).Where(member => Has(member, PartAttribute)))
        {
            setting = default;
            var (parts, partType) = (Get(owners, member), member.ValueType());
            while (ElementOf(partType) is { } element)
            {
                parts = Enumerate(parts, element, member);
                partType = element;
            }

            parts = new(parts.Where(seen.Add));
            if (parts.Count > 0 && partType is INamedTypeSymbol named)
            {
                foreach (var kind in project.Subtypes(named).Prepend(named).Distinct<INamedTypeSymbol>(SymbolEqualityComparer.Default))
                {
                    StartFromPart(parts, kind, seen);
                }
            }
        }
    }

    private static ITypeSymbol? ElementOf(ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => array.ElementType,
        INamedTypeSymbol { IsGenericType: true } collection when collection.IsFramework() => collection.TypeArguments.LastOrDefault(),
        _ => null,
    };

    private void StartFromPart(Things parts, INamedTypeSymbol type, Things seen)
    {
        foreach (var member in type.WithBases().SelectMany(ancestor => ancestor.GetMembers()))
        {
            if (Attributes.IsSetByRuntime(member))
            {
                StartFromVariable(parts, member);
            }
            else if (Attributes.RolesOf(member).Any())
            {
                setting = default;
                Get(parts, member);
                StartFromSources(parts, member);
            }
        }

        StartFromParts(parts, type, seen);
    }
}
