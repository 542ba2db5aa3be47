using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using DslOpt.Copying;

namespace DslOpt.Evaluation;

/// <summary>
/// A value as short text that is the same in every process: a scalar as itself, anything else as a digest of what it holds. Journals
/// store the text, so it cannot change; what it leaves out goes into a second digest, the rest.
/// </summary>
[RequiresUnreferencedCode(Reflects)]
internal sealed class ValueText(HashSet<string> tallies, HashSet<MemberInfo> sources, List<ExternalJob> jobs)
{
    public const string Reflects = "Parameters that are objects are compared field by field, through reflection.";
    private const int LongestShown = 80;
    private const string TextDigest = "text #";
    private const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private readonly Dictionary<object, string> seen = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<FieldInfo, bool> counted = [];
    private readonly List<object> unread = [];

    public static string Of(object? value) => Of(value, [], [], out _);

    /// <param name="value">The value.</param>
    /// <param name="tallies">Members to leave out, as a class's name, a dot and the member's name.</param>
    /// <param name="sources">Gets the types and the functions that it holds, other than the framework's.</param>
    /// <param name="rest">A digest of what the text leaves out, or null if that is nothing.</param>
    /// <param name="jobs">Gets the jobs that it holds, whose files the text leaves out.</param>
    public static string Of(
        object? value, HashSet<string> tallies, HashSet<MemberInfo> sources, out string? rest, List<ExternalJob>? jobs = null)
    {
        var reader = new ValueText(tallies, sources, jobs ?? []);
        var text = reader.Describe(value);
        var parts = new List<string>();
        for (var i = 0; i < reader.unread.Count; i++)
        {
            parts.AddRange(HiddenContents.Of(reader.unread[i]).Select(reader.Describe));
        }

        rest = parts.Count == 0 ? null : Digest(parts);
        return text;
    }

    public static string Digest(IEnumerable<string> parts)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var part in parts)
        {
            hash.AppendData(Encoding.UTF8.GetBytes(part + "\0"));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 8);
    }

    /// <summary>The same, but with a digest for a text or a GUID, either of which may be a key or a password.</summary>
    public static string Concealed(string text) => text switch
    {
        ['"', .. var inner, '"'] => Conceal(inner),
        _ => Guid.TryParseExact(text, "D", out _) ? Conceal(text) : text,
    };

    public static bool IsConcealed(string? text) => text?.StartsWith(TextDigest, StringComparison.Ordinal) == true;

    public static string NameOf(Type type) =>
        type.IsGenericType ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GetGenericArguments().Select(NameOf))}>" : type.Name;

    private static string Digest(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 8);

    public static string Conceal(string text) => TextDigest + Digest([text]);

    private static bool IsFramework(Type type) => type.Namespace?.Split('.')[0] is "System" or "Microsoft";

    private static bool Implements(Type type, Type generic) =>
        type.GetInterfaces().Any(face => face.IsGenericType && face.GetGenericTypeDefinition() == generic);

    private string Describe(object? value) => value switch
    {
        // A callback that returns nothing, such as a log, is no part of the model.
        null => "null",
        Delegate callback when callback.Method.ReturnType == typeof(void) => DescribeCallback(callback),
        string text => text.Length <= LongestShown ? $"\"{text}\"" : Conceal(text),
        bool flag => flag ? "true" : "false",
        ExternalJob job => DescribeJob(job),
        IntPtr or UIntPtr or Pointer or CancellationToken => "a handle",
        DateTime or DateTimeOffset or TimeOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        Uri or FileSystemInfo or StringBuilder or Type or CultureInfo => Describe(value.ToString()),
        IFormattable scalar when value is Enum || (value is ValueType && IsFramework(value.GetType())) =>
            scalar.ToString(null, CultureInfo.InvariantCulture),
        _ => DescribeOnce(value),
    };

    private string DescribeJob(ExternalJob job)
    {
        jobs.Add(job);
        return Conceal(Digest(job.Texts));
    }

    private string DescribeCallback(Delegate callback)
    {
        if (!Delegates.OnlyReports(callback) && seen.TryAdd(callback, "null"))
        {
            unread.Add(callback);
            NoteSources(callback);
        }

        return "null";
    }

    private string DescribeOnce(object value)
    {
        if (!seen.TryAdd(value, "a cycle"))
        {
            return seen[value];
        }

        if (HiddenContents.MayHave(value))
        {
            unread.Add(value);
        }

        NoteSources(value);
        string Text() => $"{(value is Delegate ? "function" : NameOf(value.GetType()))} #{Digest(PartsOf(value))}";

        // A long chain of objects goes on in a new thread, which has a new stack.
        return seen[value] = RuntimeHelpers.TryEnsureSufficientExecutionStack()
            ? Text()
            : Task.Factory.StartNew(Text, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).GetAwaiter()
                .GetResult();
    }

    private void NoteSources(object value)
    {
        if (value is Delegate function)
        {
            sources.UnionWith(
                function.GetInvocationList().Select(single => single.Method).Where(method => method.DeclaringType is not null));
        }
        else if (value is not Array && !TypeLayout.IsOfFramework(value.GetType()))
        {
            sources.Add(value.GetType());
        }
    }

    private IEnumerable<string> PartsOf(object value) => value switch
    {
        double[] numbers => [Digest(MemoryMarshal.AsBytes(numbers.AsSpan()))],
        byte[] bytes => [Digest(bytes)],
        Array array =>
            Enumerable.Range(0, array.Rank).Select(rank => Describe(array.GetLength(rank))).Concat(array.Cast<object?>().Select(Describe)),
        Delegate function => [Digest(HiddenContents.CodeOf(function.Method)), Describe(function.Target)],
        _ => FieldsOf(value).Concat(ItemsOf(value)),
    };

    /// <summary>The private fields of the framework's classes hold handles, versions and spare capacity, so they are left out.</summary>
    private IEnumerable<string> FieldsOf(object value)
    {
        for (var type = value.GetType();
            type is not null && (type.IsValueType || value is ITuple || !IsFramework(type));
            type = type.BaseType)
        {
            foreach (var field in type.GetFields(Own).Where(field => Counts(field, value))
                .OrderBy(field => field.Name, StringComparer.Ordinal))
            {
                yield return Describe(field.GetValue(value));
            }
        }
    }

    /// <summary>What a part's variable holds before solving is no parameter.</summary>
    private bool Counts(FieldInfo field, object holder)
    {
        if (!counted.TryGetValue(field, out var counts))
        {
            var name = TypeLayout.PlainName(field);
            var members = field.DeclaringType!.GetMember(name, MemberTypes.Field | MemberTypes.Property, Own);
            var isVariable = holder is not IProblem && Array.Exists(members, member => member.IsDefined(typeof(VariableAttribute)));
            counted[field] = counts = !isVariable && !tallies.Contains($"{field.DeclaringType.Name}.{name}");
        }

        return counts;
    }

    private IEnumerable<string> ItemsOf(object value)
    {
        var type = value.GetType();
        if (value is ValueType || value is not IEnumerable collection
            || !(value is ICollection || Implements(type, typeof(IReadOnlyCollection<>))))
        {
            return [];
        }

        var items = collection.Cast<object?>().Select(Describe);
        return value is IDictionary || Implements(type, typeof(IReadOnlySet<>)) ? items.Order(StringComparer.Ordinal) : items;
    }
}
