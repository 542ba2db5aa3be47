using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace DslOpt.Recording;

/// <summary>A method's code, ready to run, and the layout of its arguments and locals.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2026", Justification = Trimming.OnlyWhatRuns)]
internal sealed class Routine
{
    private static int count;

    private readonly Type[]? typeArguments;
    private readonly Type[]? methodArguments;

    private Routine(MethodBase method, MethodBody body)
    {
        Method = method;
        typeArguments = method.DeclaringType!.IsGenericType ? method.DeclaringType.GetGenericArguments() : null;
        methodArguments = method.IsGenericMethod ? method.GetGenericArguments() : null;
        IsFramework = Shape.Of(method.DeclaringType).IsFramework;
        IsMoveNext = method.Name.EndsWith("MoveNext", StringComparison.Ordinal)
            || (IsFramework && method.Name is "GetNext" or "LoadFromEnumerator");
        MostOnStack = body.MaxStackSize;
        Arguments = ArgumentsOf(method);
        Code = [.. new Decoder(body.GetILAsByteArray()!, Arguments.Length).Decode()];
        var cells = PlaceLocals([.. Arguments, .. body.LocalVariables.Select(local => Shape.Of(local.LocalType))]);
        Clauses = [.. body.ExceptionHandlingClauses.Select((clause, number) => ClauseOf(clause, cells.Count + number))];
        Blank = [.. cells, .. new Value[Clauses.Length]];
        LinkJumps();
        Flow.Analyse(Code, Clauses);
    }

    public MethodBase Method { get; }

    /// <summary>Its place among all routines.</summary>
    public int Number { get; } = Interlocked.Increment(ref count);

    public Instruction[] Code { get; }

    /// <summary>The inner ones first.</summary>
    public Clause[] Clauses { get; }

    /// <summary>The receiver, if it has one, and the parameters. They take the first cells.</summary>
    public Shape[] Arguments { get; }

    /// <summary>The cells of a new frame.</summary>
    public Value[] Blank { get; }

    public int MostOnStack { get; }

    public bool IsFramework { get; }

    /// <summary>It steps an enumerator, and says whether there was another item.</summary>
    public bool IsMoveNext { get; }

    /// <returns>Null if it has no IL, as under NativeAOT.</returns>
    public static Routine? Of(MethodBase method) =>
        method.DeclaringType is not null && method.GetMethodBody() is { } body ? new Routine(method, body) : null;

    public Type TypeOf(int token) => Method.Module.ResolveType(token, typeArguments, methodArguments);

    public MethodBase MethodOf(int token) => Method.Module.ResolveMethod(token, typeArguments, methodArguments)!;

    public FieldInfo FieldOf(int token) => Method.Module.ResolveField(token, typeArguments, methodArguments)!;

    public MemberInfo MemberOf(int token) => Method.Module.ResolveMember(token, typeArguments, methodArguments)!;

    public string TextOf(int token) => string.Intern(Method.Module.ResolveString(token));

    private static Shape[] ArgumentsOf(MethodBase method)
    {
        var parameters = Array.ConvertAll(method.GetParameters(), parameter => Shape.Of(parameter.ParameterType));
        return method.IsStatic ? parameters : [Shape.Of(typeof(object)), .. parameters];
    }

    private List<Value> PlaceLocals(Shape[] locals)
    {
        var (cells, firstCells) = (new List<Value>(), new int[locals.Length]);
        for (var local = 0; local < locals.Length; local++)
        {
            firstCells[local] = cells.Count;
            cells.AddRange(locals[local].Kind == Kind.Struct ? locals[local].Blank : [locals[local].Default]);
        }

        foreach (var instruction in Code)
        {
            if (instruction.Step is Step.LoadLocal or Step.StoreLocal or Step.AddressOfLocal)
            {
                instruction.Link = locals[instruction.Number].Kind == Kind.Struct ? locals[instruction.Number] : null;
                instruction.Number = firstCells[instruction.Number];
            }
        }

        return cells;
    }

    private void LinkJumps()
    {
        foreach (var instruction in Code)
        {
            if (instruction.Step is Step.Jump or Step.JumpIfTrue or Step.JumpIfFalse or Step.Leave)
            {
                instruction.Number = IndexOf(instruction.Number);
            }

            foreach (ref var target in instruction.Targets.AsSpan())
            {
                target = IndexOf(target);
            }
        }
    }

    /// <summary>The first instruction at an offset or after it.</summary>
    private int IndexOf(int offset)
    {
        var (low, high) = (0, Code.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = Code[middle].Offset < offset ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private Clause ClauseOf(ExceptionHandlingClause clause, int cell) => new(
        clause.Flags,
        new(IndexOf(clause.TryOffset), IndexOf(clause.TryOffset + clause.TryLength)),
        new(IndexOf(clause.HandlerOffset), IndexOf(clause.HandlerOffset + clause.HandlerLength)),
        cell)
    {
        Catches = clause.Flags == ExceptionHandlingClauseOptions.Clause ? Shape.Of(clause.CatchType!) : null,
        Filter = clause.Flags == ExceptionHandlingClauseOptions.Filter ? IndexOf(clause.FilterOffset) : -1,
    };
}

/// <summary>The instructions from one up to another.</summary>
internal readonly record struct Region(int Start, int End)
{
    public bool Contains(int instruction) => instruction >= Start && instruction < End;
}

/// <summary>A try block and one handler.</summary>
/// <param name="Kind">Which kind of handler.</param>
/// <param name="Try">What it covers.</param>
/// <param name="Handler">What runs.</param>
/// <param name="Cell">Where the frame keeps the exception that was caught.</param>
internal sealed record Clause(ExceptionHandlingClauseOptions Kind, Region Try, Region Handler, int Cell)
{
    public Shape? Catches { get; init; }

    /// <summary>Where its filter starts, or -1.</summary>
    public int Filter { get; init; }

    public bool MayCatch => Catches is not null || Filter >= 0;
}
