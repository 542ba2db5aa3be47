using System.Collections.Immutable;
using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Formulas;

/// <summary>
/// Reads members by running them on symbols: helpers are inlined, both sides of a condition are taken and merged, and loops
/// become folds. This part holds the state and the calls.
/// </summary>
internal sealed partial class Reader
{
    // Effort is counted in steps, not time, so that builds repeat.
    private const int MaxSteps = 400_000;
    private const int MaxNesting = 150;
    private const int FaultCell = 0, DoubtCell = 1;

    private readonly ProblemClass problem;
    private readonly Bodies bodies;
    private readonly Graph graph;
    private readonly Dictionary<ISymbol, int> variables = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, (Node Value, Node Fault, Node Doubt)> helpers = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> running = new(SymbolEqualityComparer.Default);
    private ImmutableSortedDictionary<int, Node> cells = ImmutableSortedDictionary<int, Node>.Empty;
    private Frame frame = new(new Self(), null);
    private Loop? loop;
    private int nextCell = DoubtCell + 1;
    private int steps;
    private int nesting;

    public Reader(ProblemClass problem, Bodies bodies, Graph graph)
    {
        (this.problem, this.bodies, this.graph) = (problem, bodies, graph);
        for (var ordinal = 0; ordinal < problem.Variables.Count; ordinal++)
        {
            if (problem.Variables[ordinal].Symbol.IsStorage(problem.Compilation))
            {
                variables[problem.Variables[ordinal].Symbol.Root()] = ordinal;
            }
        }
    }

    /// <summary>Whether a subclass could change what was read.</summary>
    public bool ReadsOverridable { get; private set; }

    /// <summary>Where the fault of what was read last is no exception, but something like an overflow.</summary>
    public Node Doubt => cells[DoubtCell];

    private ImmutableSortedDictionary<int, Node> NoFaults => cells.Clear().Add(FaultCell, graph.False).Add(DoubtCell, graph.False);

    /// <summary>A member's value, or each element of its array, and the condition under which C# would throw or overflow.</summary>
    /// <exception cref="UnreadableException">The member is not a formula.</exception>
    public (List<Node> Values, Node Fault) Read(ISymbol member)
    {
        var values = ReadAfresh(member.ValueType(), () => ReadMember(member, new Self(), isVirtual: true, []));
        return ([.. values.Select(graph.ToReal)], cells[FaultCell]);
    }

    /// <summary>The same for an initialiser, whose ints stay ints.</summary>
    /// <exception cref="UnreadableException">It is not a formula.</exception>
    public (List<Node> Values, Node Fault) Read(IOperation initializer) =>
        (ReadAfresh(initializer.Type, () => Evaluate(initializer)), cells[FaultCell]);

    private static NodeType TypeOf(ITypeSymbol? type) => type switch
    {
        { SpecialType: SpecialType.System_Double } => NodeType.Real,
        { SpecialType: SpecialType.System_Boolean } => NodeType.Bool,
        { SpecialType: SpecialType.System_Int32 } or INamedTypeSymbol { EnumUnderlyingType.SpecialType: SpecialType.System_Int32 } =>
            NodeType.Int,
        _ => NodeType.Object,
    };

    private static Node AsNode(Value? value) =>
        value is Scalar { Node: { Type: not NodeType.Object } node }
            ? node
            : throw new UnreadableException("a value that is not a double, an int, a bool or an enum");

    private List<Node> ReadAfresh(ITypeSymbol? type, Func<Value?> read)
    {
        (cells, frame, loop, nesting) = (NoFaults, new Frame(new Self(), null), null, 0);
        running.Clear();
        var value = read();
        return type is IArrayTypeSymbol ? Elements(AsSequence(value)) : [AsNode(value)];
    }

    private void Step(int count = 1)
    {
        bodies.CancellationToken.ThrowIfCancellationRequested();
        if ((steps += count) > MaxSteps || graph.Count > Graph.MaxNodes)
        {
            throw new UnreadableException($"a class with more than {Graph.MaxNodes} operations") { IsLimit = true };
        }
    }

    /// <summary>Reads one operation, bounding the depth of recursion and noting where a failure arose.</summary>
    private T Nested<T>(IOperation operation, Func<IOperation, T> read)
    {
        var outer = graph.Sources?.Current;
        try
        {
            Step();
            graph.Sources?.Current = operation;
            var result = ++nesting <= MaxNesting
                ? read(operation)
                : throw new UnreadableException("code nested too deeply") { IsLimit = true };
            nesting--;
            return result;
        }
        catch (UnreadableException failure) when (Locate(failure, operation))
        {
            throw;
        }
        finally
        {
            graph.Sources?.Current = outer;
        }
    }

    /// <summary>Runs as a filter and never catches, because rethrowing at every level is slow.</summary>
    private static bool Locate(UnreadableException failure, IOperation operation)
    {
        failure.At ??= operation;
        return false;
    }

    private int NewCell(Node value)
    {
        cells = cells.SetItem(nextCell, value);
        return nextCell++;
    }

    private void Set(int cell, Node value) => cells = cells.SetItem(cell, value);

    private void FaultIf(Node condition) => Set(FaultCell, graph.Or(cells[FaultCell], condition));

    /// <summary>A fault at which C# goes on, with a value that the formulas do not give.</summary>
    private void DoubtIf(Node condition)
    {
        Set(DoubtCell, graph.Or(Doubt, condition));
        FaultIf(condition);
    }

    private Node Zero(ITypeSymbol? type) => TypeOf(type) is not NodeType.Object and var kind
        ? graph.Constant(0, kind)
        : throw new UnreadableException($"a value of type {type?.Name}");

    /// <summary>Runs both sides from the same state, then merges every cell by the condition.</summary>
    private Node Branch(Node condition, Func<Node> whenTrue, Func<Node> whenFalse)
    {
        if (condition.IsConstant)
        {
            return condition.IsTrue ? whenTrue() : whenFalse();
        }

        var before = cells;
        frame.Conditions++;
        var first = whenTrue();
        (var afterTrue, cells) = (cells, before);
        var second = whenFalse();
        (var afterFalse, cells) = (cells, before);
        frame.Conditions--;
        if (afterTrue != before || afterFalse != before)
        {
            Step(before.Count / 8);
            foreach (var cell in before.Keys)
            {
                Set(cell, graph.Select(condition, afterTrue[cell], afterFalse[cell]));
            }
        }

        return graph.Select(condition, first, second);
    }

    private void Declare(ISymbol local, Value value) =>
        frame.Locals[local.OriginalDefinition] = value is Scalar { Node.Type: not NodeType.Object } scalar
            ? new Cell(NewCell(scalar.Node))
            : value;

    private Value? FindLocal(ISymbol local)
    {
        for (var scope = frame; scope is not null; scope = scope.Enclosing)
        {
            if (scope.Locals.TryGetValue(local.OriginalDefinition, out var value))
            {
                return value;
            }
        }

        return null;
    }

    /// <summary>A helper without arguments has one value, so it is read once.</summary>
    private Value? Inline(IMethodSymbol method, Value? receiver, IReadOnlyList<Value> arguments)
    {
        var isLocal = method.MethodKind == MethodKind.LocalFunction;
        if (isLocal || arguments.Count > 0 || receiver is Scalar || TypeOf(method.ReturnType) == NodeType.Object)
        {
            return Call(method, null, new Frame(isLocal ? frame.Receiver : receiver, isLocal ? frame : null), arguments);
        }

        if (!helpers.TryGetValue(method, out var helper))
        {
            var outer = cells;
            cells = NoFaults;
            var value = AsNode(Call(method, null, new Frame(receiver, null), arguments));
            helpers[method] = helper = (value, cells[FaultCell], Doubt);
            cells = outer;
        }

        FaultIf(helper.Fault);
        Set(DoubtCell, graph.Or(Doubt, helper.Doubt));
        return new Scalar(helper.Value);
    }

    private Value? Call(IMethodSymbol method, IOperation? lambdaBody, Frame callee, IReadOnlyList<Value> arguments)
    {
        var name = (method.AssociatedSymbol ?? method).Name;
        if (method.IsAsync || method.IsGenericMethod || method.RefKind != RefKind.None
            || method.Parameters.Any(parameter => parameter.RefKind is RefKind.Ref or RefKind.Out or RefKind.In))
        {
            throw new UnreadableException($"'{name}', which is async, generic or passes by reference");
        }

        var body = lambdaBody ?? bodies.Of(method)
            ?? throw new UnreadableException($"'{method.ContainingType?.Name}.{name}', whose code is not in this project");
        if (!running.Add(method.OriginalDefinition))
        {
            throw new UnreadableException($"the recursive use of '{name}'");
        }

        var (caller, firstCell) = (frame, nextCell);
        frame = callee;
        (frame.Returned, frame.Broken, frame.Continued) = (NewCell(graph.False), NewCell(graph.False), NewCell(graph.False));
        frame.Result = TypeOf(method.ReturnType) == NodeType.Object ? -1 : NewCell(Zero(method.ReturnType));
        for (var i = 0; i < arguments.Count; i++)
        {
            Declare((method.PartialImplementationPart ?? method).Parameters[i], arguments[i]);
        }

        Execute(body);
        var result = frame.Result >= 0 ? new Scalar(cells[frame.Result]) : frame.OtherResult;
        if (result is null or Scalar)
        {
            cells = cells.RemoveRange(cells.Keys.Where(cell => cell >= firstCell).ToList());
        }

        frame = caller;
        running.Remove(method.OriginalDefinition);
        return result;
    }

    private Value? ReadInvocation(IInvocationOperation call)
    {
        var method = call.TargetMethod;
        if (!method.IsDeclaredIn(problem.Compilation))
        {
            return ReadLibraryCall(call);
        }

        var receiver = call.Instance is null ? null : Evaluate(call.Instance);
        var arguments = new Value[method.Parameters.Length];
        foreach (var argument in call.Arguments)
        {
            arguments[
                argument.Parameter?.Ordinal ?? throw new UnreadableException("code that does not compile")] = Evaluate(argument.Value);
        }

        return ReadMember(method, receiver, !call.Instance.IsBase(), arguments);
    }

    private Value? ReadMember(ISymbol member, Value? receiver, bool isVirtual, IReadOnlyList<Value> arguments)
    {
        if (isVirtual && member.IsOverridable())
        {
            member = receiver is Self
                ? member.OverrideIn(problem.Type)
                : throw new UnreadableException($"'{member.Name}', which a subclass may override");
            ReadsOverridable |= member.IsOverridable() && !problem.Type.IsSealed;
        }

        if (receiver is Scalar { Node: var owner } && member.ContainingType.IsReferenceType)
        {
            FaultIf(graph.IsNull(owner));
        }

        if (!member.IsStorage(problem.Compilation))
        {
            return Inline(member.Getter() ?? throw new UnreadableException("code that does not compile"), receiver, arguments);
        }

        if (!isVirtual && member.IsOverridable())
        {
            throw new UnreadableException($"'base.{member.Name}'");
        }

        if (receiver is Scalar && Attributes.IsSetByRuntime(member))
        {
            throw new UnreadableException($"the variable '{member.Name}' of an object that may be the instance or one of its parts");
        }

        return receiver is Self && variables.TryGetValue(member.Root(), out var ordinal)
            ? ReadVariable(ordinal)
            : ReadStorage(member, receiver);
    }

    private Value ReadVariable(int ordinal)
    {
        var variable = problem.Variables[ordinal];
        var type = TypeOf(variable.ElementType);
        if (type == NodeType.Object)
        {
            throw new UnreadableException("an enum that is not based on int");
        }

        return !variable.IsArray ? new Scalar(At(graph.Int(0)))
            : new Sequence(variable.Count is { } count
                ? graph.Int(count)
                : graph.Length(graph.Parameter(variable.Symbol, NodeType.Object, isMutable: false), 0), At);

        Node At(Node index)
        {
            var value = !index.IsVarying
                ? graph.Variable(ordinal, graph.ToInt(index))
                : throw new UnreadableException($"an index into '{variable.Name}' that depends on a variable");
            return type == NodeType.Bool ? graph.Compare(Op.Less, graph.Constant(0), value) : value;
        }
    }

    private Scalar ReadStorage(ISymbol member, Value? receiver)
    {
        var isAccessible = receiver switch
        {
            null => member.IsReachableFrom(problem),
            Self => member.IsVisibleIn(problem) && problem.Compilation.IsSymbolAccessibleWithin(member.Getter() ?? member, problem.Type),
            _ =>
                receiver is Scalar
                    && problem.Compilation.IsSymbolAccessibleWithin(member.Getter() ?? member, problem.Type, member.ContainingType),
        };
        var type = member.ValueType()!;
        if (!isAccessible || type.IsRefLikeType || type is ITypeParameterSymbol or IPointerTypeSymbol
            || type.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T)
        {
            throw new UnreadableException(
                isAccessible ? $"'{member.Name}', of type {type.Name}" : $"'{member.Name}', which '{problem.Type.Name}' cannot access");
        }

        var isMutable = member is IParameterSymbol or IFieldSymbol { IsReadOnly: false } || member.Setter() is { IsInitOnly: false };
        return new(receiver is Scalar owner
            ? graph.Member(owner.Node, member, TypeOf(type), isMutable)
            : graph.Parameter(member, TypeOf(type), isMutable));
    }
}
