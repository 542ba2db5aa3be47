using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace DslOpt.Evaluation;

/// <summary>A value as short text that is the same in every process: a scalar as itself, anything else as a digest of what it holds.</summary>
[RequiresUnreferencedCode(Reflects)]
internal sealed class ValueText
{
    public const string Reflects = "Parameters that are objects are compared field by field, through reflection.";
    private const int LongestShown = 80;

    private readonly Dictionary<object, string> seen = new(ReferenceEqualityComparer.Instance);

    public static string Of(object? value) => new ValueText().Describe(value);

    public static string Digest(IEnumerable<string> parts)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var part in parts)
        {
            hash.AppendData(Encoding.UTF8.GetBytes(part + "\0"));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 8);
    }

    public static string NameOf(Type type) =>
        type.IsGenericType ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GetGenericArguments().Select(NameOf))}>" : type.Name;

    private static string Digest(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 8);

    private static bool IsFramework(Type type) => type.Namespace?.Split('.')[0] is "System" or "Microsoft";

    private static bool Implements(Type type, Type generic) => type.GetInterfaces().Any(face => face.IsGenericType && face.GetGenericTypeDefinition() == generic);

    private string Describe(object? value) => value switch
    {
        // A callback that returns nothing, such as a log, is no part of the model.
        null => "null",
        Delegate callback when callback.Method.ReturnType == typeof(void) => "null",
        string text => text.Length <= LongestShown ? $"\"{text}\"" : $"text #{Digest([text])}",
        bool flag => flag ? "true" : "false",
        IntPtr or UIntPtr or Pointer or CancellationToken => "a handle",
        DateTime or DateTimeOffset or TimeOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        Uri or FileSystemInfo or StringBuilder or Type or CultureInfo => Describe(value.ToString()),
        IFormattable scalar when value is Enum || (value is ValueType && IsFramework(value.GetType())) => scalar.ToString(null, CultureInfo.InvariantCulture),
        _ => DescribeOnce(value),
    };

    private string DescribeOnce(object value)
    {
        if (!seen.TryAdd(value, "a cycle"))
        {
            return seen[value];
        }

        string Text() => $"{(value is Delegate ? "function" : NameOf(value.GetType()))} #{Digest(PartsOf(value))}";

        // A long chain of objects goes on in a new thread, which has a new stack.
        return seen[value] = RuntimeHelpers.TryEnsureSufficientExecutionStack()
            ? Text()
            : Task.Factory.StartNew(Text, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).GetAwaiter().GetResult();
    }

    private IEnumerable<string> PartsOf(object value) => value switch
    {
        double[] numbers => [Digest(MemoryMarshal.AsBytes(numbers.AsSpan()))],
        byte[] bytes => [Digest(bytes)],
        Array array => Enumerable.Range(0, array.Rank).Select(rank => Describe(array.GetLength(rank))).Concat(array.Cast<object?>().Select(Describe)),
        Delegate function => [Digest(function.Method.GetMethodBody()?.GetILAsByteArray()), Describe(function.Target)],
        _ => FieldsOf(value).Concat(ItemsOf(value)),
    };

    /// <summary>The private fields of the framework's classes hold handles, versions and spare capacity, so they are left out.</summary>
    private IEnumerable<string> FieldsOf(object value)
    {
        const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        for (var type = value.GetType(); type is not null && (type.IsValueType || value is ITuple || !IsFramework(type)); type = type.BaseType)
        {
            foreach (var field in type.GetFields(Own).OrderBy(field => field.Name, StringComparer.Ordinal))
            {
                yield return Describe(field.GetValue(value));
            }
        }
    }

    private IEnumerable<string> ItemsOf(object value)
    {
        var type = value.GetType();
        if (value is ValueType || value is not IEnumerable collection || !(value is ICollection || Implements(type, typeof(IReadOnlyCollection<>))))
        {
            return [];
        }

        var items = collection.Cast<object?>().Select(Describe);
        return value is IDictionary || Implements(type, typeof(IReadOnlySet<>)) ? items.Order(StringComparer.Ordinal) : items;
    }
}
