using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Text;

namespace DslOpt.Recording;

/// <summary>A method of the framework that has no effects, and so may really be called when all that it is given is data.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Trimming.OnlyWhatRuns)]
internal sealed class NativeCall
{
    private static readonly string[] Clocks = ["get_Now", "get_UtcNow", "get_Today", "NewGuid", "CreateVersion7"];

    /// <summary>A number's operators are a few instructions, which are quicker to read than to call.</summary>
    private static readonly string[] Plain = ["op_", "get_", "Create", "TryConvert", "CompareTo", "Equals"];

    private static readonly string[] AboutTypes =
        ["get_", "Is", "op_", "Equals", "GetHashCode", "ToString", "GetE", "GetGeneric", "GetTypeCode"];

    private static readonly string[] FrozenByText = ["OrdinalString", "Length"];

    private static readonly string[] Opaque =
        ["String", "StringBuilder", "Enum", "Half", "BigInteger", "Guid", "Version", "BitConverter", "BitOperations"];

    private static readonly string[] Arithmetic =
        ["Math", "MathF", "Convert", "TimeSpan", "DateTime", "DateTimeOffset", "DateOnly", "TimeOnly", "Int128", "UInt128"];

    private readonly Callee callee;
    private readonly MethodBase method;
    private readonly ParameterInfo[] parameters;

    private NativeCall(Callee callee, MethodBase method, bool needsData) =>
        (this.callee, this.method, parameters, NeedsData) = (callee, method, method.GetParameters(), needsData);

    private enum Use
    {
        Never,

        /// <summary>With symbols its IL is read.</summary>
        OnData,
        Always,
    }

    /// <summary>Its IL is of no use with symbols.</summary>
    public bool NeedsData { get; }

    private bool IsOfBuilder => callee.Owner.Type == typeof(StringBuilder);

    public static NativeCall? For(Callee callee)
    {
        var (owner, method) = (callee.Owner, callee.Method);
        var mayWrite = callee.Result is null && !method.IsConstructor && !method.Name.StartsWith("Deconstruct", StringComparison.Ordinal);
        if (!owner.IsFramework || mayWrite || Array.IndexOf(Clocks, method.Name) >= 0 || callee.Result?.Type.IsByRefLike == true)
        {
            return null;
        }

        return UseOf(callee) is not Use.Never and var use && WithoutSpans(callee) is { } callable
            ? new(callee, callable, needsData: use == Use.Always)
            : null;
    }

    /// <summary>Whether its objects never change, so that the real one is as good as the reader's view of it.</summary>
    public static bool IsConstant(Type type) =>
        Shape.Of(type).IsFramework && type != typeof(StringBuilder) && (IsOpaque(type) || IsArithmetic(type) || IsFrozenByText(type));

    /// <summary>Really runs something. What it throws, the path throws.</summary>
    public static object? Invoke(Interpreter run, Func<object?> call)
    {
        try
        {
            return call();
        }
        catch (TargetInvocationException failure) when (failure.InnerException is not (null or OutOfMemoryException))
        {
            run.ThrowIf(run.Graph.True, failure.InnerException.GetType());
            throw;
        }
    }

    /// <returns>Null if an argument is no data.</returns>
    public Value? TryCall(Interpreter run, ReadOnlySpan<Value> arguments) =>
        arguments is [{ IsSymbol: true } first, ..] && run.Choices.Settle(first).IsSymbol ? null : CallOnData(run, arguments);

    private Value? CallOnData(Interpreter run, ReadOnlySpan<Value> arguments)
    {
        var (exporter, first) = (new Exporter(run), method.IsStatic ? 0 : 1);
        var (receiver, values) = ((object?)null, new object?[parameters.Length]);
        for (var k = 0; k < values.Length; k++)
        {
            if (!parameters[k].IsOut
                && !exporter.TryExport(arguments[first + k], callee.Parameters[k], parameters[k].ParameterType, out values[k]))
            {
                return null;
            }
        }

        if (first > 0 && !method.IsConstructor && !TryExportReceiver(exporter, arguments[0], out receiver))
        {
            return null;
        }

        var result =
            Invoke(run, () => method is ConstructorInfo constructor ? constructor.Invoke(values) : method.Invoke(receiver, values));
        var lineage = first > 0 && arguments[0].Target is Store { Backing: Origin origin } ? origin.Lineage with { Twin = null } : default;
        for (var k = 0; k < values.Length; k++)
        {
            if (parameters[k] is { ParameterType.IsByRef: true, IsIn: false })
            {
                var shape = Shape.Of(parameters[k].ParameterType.GetElementType()!);
                run.Memory.Save(arguments[first + k], run.Importer.Import(values[k], shape, lineage), shape);
            }
        }

        return IsOfBuilder
            ? KeepText(run, first > 0 ? arguments[0] : default, receiver, result)
            : ImportResult(run, arguments, result, lineage);
    }

    /// <summary>Text that cannot be known is seldom used for more than a message, so it is refused only if it is.</summary>
    public Value WithoutData(Interpreter run, ReadOnlySpan<Value> arguments)
    {
        if (callee.Result?.Type == typeof(string))
        {
            return Value.Poison(Refusal.Text);
        }

        if (IsOfBuilder && callee.Name.StartsWith("Append", StringComparison.Ordinal))
        {
            run.Memory.Save(run.Memory.StartOf(arguments[0]), Value.Poison(Refusal.Text));
            return arguments[0];
        }

        foreach (var argument in arguments)
        {
            if (argument.Kind == Kind.Poison)
            {
                throw argument.Unexpected("data");
            }
        }

        throw new UnreadException(Refusal.NeedsData("a value"));
    }

    private static Use UseOf(Callee callee)
    {
        var (owner, method, givesText) = (callee.Owner, callee.Method, callee.Result?.Type == typeof(string));
        static Use If(bool isSafe) => isSafe ? Use.Always : Use.Never;

        return owner switch
        {
            { Code: TypeCode.Decimal } => If(method.IsPublic && !method.IsGenericMethod),
            { Code: TypeCode.Char } => Use.Always,
            { Code: not TypeCode.Object } when !givesText => StartsWithAny(callee.Name, Plain) ? Use.Never : Use.OnData,
            { Code: not TypeCode.Object } => Use.Always,
            _ when typeof(MemberInfo).IsAssignableFrom(owner.Type) => If(StartsWithAny(method.Name, AboutTypes)),
            _ when IsFrozenByText(owner.Type) => If(method.IsPublic && callee.Parameters is [{ Name: nameof(String) }, ..]),
            _ when IsArithmetic(owner.Type) && !IsOpaque(owner.Type) => givesText ? Use.Always : Use.OnData,
            _ => If(IsOpaque(owner.Type)),
        };
    }

    private static bool StartsWithAny(string name, string[] prefixes) =>
        Array.Exists(prefixes, prefix => name.StartsWith(prefix, StringComparison.Ordinal));

    private static bool IsOpaque(Type type) => Array.IndexOf(Opaque, type.Name) >= 0 || typeof(StringComparer).IsAssignableFrom(type)
        || (type.Namespace is "System.Globalization" or "System.Text.RegularExpressions" && !type.IsNested);

    private static bool IsArithmetic(Type type) =>
        Array.IndexOf(Arithmetic, type.Name) >= 0 || type is { Namespace: "System.Numerics", IsValueType: true, IsGenericType: false };

    private static bool IsFrozenByText(Type type) => type.Namespace == "System.Collections.Frozen" && !type.IsNested
        && (!type.IsGenericType || StartsWithAny(type.Name, FrozenByText) || type.GetGenericArguments()[0] == typeof(string));

    /// <summary>Reflection cannot pass a span, so the overload for an array or a string is called in its place.</summary>
    private static MethodBase? WithoutSpans(Callee callee)
    {
        if (!Array.Exists(callee.Parameters, type => type.IsByRefLike || type.IsPointer || type.GetElementType()?.IsByRefLike == true))
        {
            return callee.Method;
        }

        MethodInfo? Overload(bool withText) => callee.Owner.Type.GetMethod(
            callee.Method.Name,
            BindingFlags.Public | BindingFlags.Static | BindingFlags.Instance | BindingFlags.ExactBinding,
            Array.ConvertAll(callee.Parameters, type => type.Name != "ReadOnlySpan`1" ? type
                : withText && type.GenericTypeArguments[0] == typeof(char) ? typeof(string)
                : Shape.Of(type.GenericTypeArguments[0]).AsArray.Type));

        var twin = callee.Name is "Split" or "Trim" or "TrimStart" or "TrimEnd" ? Overload(withText: false) : Overload(withText: true);
        return twin == callee.Method || callee.Method.IsGenericMethod || twin?.IsStatic != callee.Method.IsStatic ? null : twin;
    }

    /// <summary>A builder is held as its text, in its first cell.</summary>
    private static Value KeepText(Interpreter run, Value own, object? receiver, object? result)
    {
        if ((receiver ?? result) is not StringBuilder builder)
        {
            return run.Importer.Import(result, default);
        }

        own = receiver is null ? Value.Reference(run.Memory.New(Shape.Of(typeof(StringBuilder)))) : own;
        run.Memory.Save(run.Memory.StartOf(own), Value.Reference(builder.ToString()));
        return result == builder ? own : run.Importer.Import(result, Shape.Of(result!.GetType()), default);
    }

    private bool TryExportReceiver(Exporter exporter, Value value, out object? receiver)
    {
        if (IsOfBuilder)
        {
            receiver = value.Target is Store store && store[0].Target is string text ? new StringBuilder(text) : null;
            return receiver is not null;
        }

        var type = callee.Owner.IsValueType ? callee.Owner.Type.MakeByRefType() : callee.Owner.Type;
        return exporter.TryExport(value, type, type, out receiver);
    }

    private Value ImportResult(Interpreter run, ReadOnlySpan<Value> arguments, object? result, Lineage lineage)
    {
        var shape = callee.Result ?? callee.Owner;
        if (method.IsConstructor && shape.IsValueType)
        {
            run.Memory.Save(arguments[0], run.Importer.Import(result, shape, lineage), shape);
            return Value.Void;
        }

        if (shape.Type.IsByRef)
        {
            return Value.Address(run.Memory.Hold(null, run.Importer.Import(result, Shape.Of(shape.Type.GetElementType()!), lineage)), 0);
        }

        // A new array is the caller's to change.
        if (result is Array { Rank: 1 } made && !IsFrozenByText(callee.Owner.Type))
        {
            var own = Shape.Of(made.GetType());
            return Value.Reference(
                run.Memory.NewArray(own, [.. made.Cast<object?>().Select(item => run.Importer.Import(item, own.Element!, lineage))]));
        }

        return callee.Result is null && !method.IsConstructor ? Value.Void : run.Importer.Import(result, shape, lineage);
    }
}
