using System.Buffers;
using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;

namespace DslOpt.Evaluation;

/// <summary>
/// A digest of compiled code. Tokens count by what they name, so comments, versions, paths and the order of members make no difference.
/// Journals store it, so a change to what goes into it would make them look changed.
/// </summary>
[RequiresUnreferencedCode(ValueText.Reflects)]
internal sealed class CodeDigest
{
    private const BindingFlags Declared =
        BindingFlags.Static | BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private const int TokenSize = sizeof(int);

    private static readonly SearchValues<char> NameEnds = SearchValues.Create(" ([,+:");
    private static readonly ConditionalWeakTable<Assembly, string> OfAssemblies = [];

    private static readonly Dictionary<short, OpCode> Instructions =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    private readonly Predicate<Type> isFollowed;
    private readonly Queue<MemberInfo> pending = [];
    private readonly HashSet<(Module, int)> met = [];
    private readonly Dictionary<(Module, int), string> names = [];

    private CodeDigest(Predicate<Type> isFollowed) => this.isFollowed = isFollowed;

    /// <summary>All its code, constants and embedded files.</summary>
    public static string Of(Assembly assembly) => OfAssemblies.GetValue(assembly, static whole =>
    {
        var reader = new CodeDigest(_ => false);
        var types = TypesOf(whole).Select(type => ValueText.Digest([
            .. Describe(type), .. Sorted(MethodsOf(type)).Select(method => ValueText.Digest(reader.Describe(method)))]));
        var files = whole.GetManifestResourceNames().Select(name => $"{name} {HashOf(whole.GetManifestResourceStream(name))}");
        return ValueText.Digest(types.Concat(files).Order(StringComparer.Ordinal));
    });

    /// <summary>What some methods, and objects of some types, may run within the types that are followed.</summary>
    public static string Of(IEnumerable<MemberInfo> starts, Predicate<Type> isFollowed)
    {
        var reader = new CodeDigest(isFollowed);
        foreach (var start in Sorted(starts))
        {
            reader.Follow(start);
            foreach (var constructor in (start as Type)?.GetConstructors(Declared) ?? [])
            {
                reader.Follow(constructor);
            }
        }

        var parts = new List<string>();
        while (reader.pending.TryDequeue(out var member))
        {
            parts.AddRange(member is Type type ? Describe(type) : reader.Describe((MethodBase)member));
        }

        return ValueText.Digest(parts);
    }

    private static IEnumerable<Type> TypesOf(Assembly assembly)
    {
        try
        {
            return assembly.GetTypes();
        }
        catch (ReflectionTypeLoadException partly)
        {
            return partly.Types.OfType<Type>();
        }
    }

    private static IEnumerable<MethodBase> MethodsOf(Type type) => [.. type.GetConstructors(Declared), .. type.GetMethods(Declared)];

    private static IEnumerable<T> Sorted<T>(IEnumerable<T> members)
        where T : MemberInfo => members.OrderBy(NameOf, StringComparer.Ordinal).ThenBy(member => member.MetadataToken);

    private static string HashOf(Stream? file)
    {
        using (file)
        {
            return file is null ? "" : Convert.ToHexString(SHA256.HashData(file));
        }
    }

    /// <summary>Code that needs an assembly which is not there cannot run either.</summary>
    private static T? IfLoadable<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (Exception absent) when (absent is IOException or TypeLoadException or MissingMemberException or BadImageFormatException
            or ArgumentException)
        {
            return null;
        }
    }

    /// <summary>The compiler numbers its lambdas and state machines by the members before them, so the number is left out.</summary>
    private static string NameOf(MemberInfo member)
    {
        var name = IfLoadable(() => $"{member.DeclaringType} {member}") ?? member.Name;
        var words = name.Contains('<', StringComparison.Ordinal) ? name.Split('>') : [name];
        return string.Join('>', words.Select((word, i) => i == 0 ? word : WithoutNumber(word)));
    }

    private static string WithoutNumber(string word)
    {
        var end = word.AsSpan().IndexOfAny(NameEnds) is >= 0 and var length ? length : word.Length;
        return string.Concat(word[..end].Where(letter => !char.IsAsciiDigit(letter))) + word[end..];
    }

    private static IEnumerable<string> Describe(Type type) =>
    [
        NameOf(type),
        type.BaseType is { } ancestor ? NameOf(ancestor) : "",
        .. Sorted(type.GetFields(Declared).Where(field => field.IsLiteral))
            .Select(constant => string.Create(CultureInfo.InvariantCulture, $"{constant.Name} {constant.GetRawConstantValue()}")),
    ];

    /// <summary>The elements of an array's initialiser.</summary>
    private static string DataOf(FieldInfo field)
    {
        var data = new byte[RuntimeHelpers.SizeOf(field.FieldType.TypeHandle)];
        RuntimeHelpers.InitializeArray(data, field.FieldHandle);
        return HashOf(new MemoryStream(data));
    }

    private static int SizeOf(OperandType operand, ReadOnlySpan<byte> rest) => operand switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => sizeof(byte),
        OperandType.InlineVar => sizeof(short),
        OperandType.InlineI8 or OperandType.InlineR => sizeof(long),
        OperandType.InlineSwitch => sizeof(int) * (1 + BinaryPrimitives.ReadInt32LittleEndian(rest)),
        _ => sizeof(int),
    };

    private List<string> Describe(MethodBase method)
    {
        List<string> parts = [NameOf(method)];
        if (IfLoadable(method.GetMethodBody) is not { } body)
        {
            return parts;
        }

        byte[] code = [.. body.GetILAsByteArray() ?? []];
        for (var at = 0; at < code.Length;)
        {
            var instruction = Instructions[code[at] == OpCodes.Prefix1.Value ? (short)((code[at] << 8) | code[at + 1]) : code[at]];
            at += instruction.Size;
            if (instruction.OperandType is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineString
                or OperandType.InlineTok or OperandType.InlineType or OperandType.InlineSig)
            {
                parts.Add(Meaning(method, BinaryPrimitives.ReadInt32LittleEndian(code.AsSpan(at)), instruction.OperandType));
                code.AsSpan(at, TokenSize).Clear();
            }

            at += SizeOf(instruction.OperandType, code.AsSpan(at));
        }

        parts.Add(Convert.ToBase64String(code));
        parts.AddRange(body.ExceptionHandlingClauses.Select(clause => $"{clause.TryOffset} {clause.TryLength} {clause.HandlerOffset} "
            + (clause.Flags == ExceptionHandlingClauseOptions.Clause ? IfLoadable(() => clause.CatchType) : clause.Flags)));
        return parts;
    }

    private string Meaning(MethodBase user, int token, OperandType kind)
    {
        if (!names.TryGetValue((user.Module, token), out var name))
        {
            names[(user.Module, token)] = name = kind switch
            {
                OperandType.InlineString => user.Module.ResolveString(token),
                OperandType.InlineSig => "",
                _ => IfLoadable(() => Resolve(user, token)) ?? "",
            };
        }

        return name;
    }

    private string Resolve(MethodBase user, int token)
    {
        var member = user.Module.ResolveMember(
            token, user.DeclaringType?.GetGenericArguments(), user.IsGenericMethod ? user.GetGenericArguments() : null)!;
        Follow(member);
        return member is FieldInfo field && field.Attributes.HasFlag(FieldAttributes.HasFieldRVA) ? DataOf(field) : NameOf(member);
    }

    private void Follow(MemberInfo member)
    {
        Follow(member as Type ?? member.DeclaringType);
        if (member is not MethodBase method)
        {
            return;
        }

        Array.ForEach(method.IsGenericMethod ? method.GetGenericArguments() : [], Follow);
        if (method.DeclaringType is { IsArray: false } owner && isFollowed(owner) && met.Add((method.Module, method.MetadataToken)))
        {
            pending.Enqueue(method.Module.ResolveMethod(method.MetadataToken)!);
        }
    }

    /// <summary>A type that is used may have its initialiser and any of its overrides run.</summary>
    private void Follow(Type? type)
    {
        if (type is null or { IsGenericParameter: true } or { IsFunctionPointer: true })
        {
            return;
        }

        Array.ForEach(type.HasElementType ? [type.GetElementType()!] : type.GenericTypeArguments, Follow);
        if (type.HasElementType || !isFollowed(type) || !met.Add((type.Module, type.MetadataToken)))
        {
            return;
        }

        var definition = type.IsGenericType ? type.GetGenericTypeDefinition() : type;
        pending.Enqueue(definition);
        Follow(definition.BaseType);
        foreach (var method in Sorted(MethodsOf(definition).Where(method => method.IsVirtual || method == definition.TypeInitializer)))
        {
            Follow(method);
        }
    }
}
