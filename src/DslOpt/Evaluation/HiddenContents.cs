using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using DslOpt.Copying;

namespace DslOpt.Evaluation;

/// <summary>What the framework's objects hold that neither their fields nor their items show to <see cref="ValueText"/>.</summary>
[RequiresUnreferencedCode(ValueText.Reflects)]
internal static class HiddenContents
{
    /// <summary>Their text is their content.</summary>
    private static readonly string[] Documents =
        ["System.Xml.Linq", "System.Text.Json", "System.Text.Json.Nodes", "System.Text.RegularExpressions"];

    /// <summary>Where a query stands, as opposed to what it is.</summary>
    private static readonly string[] Positions = ["_threadId", "_state", "_current", "_enumerator"];

    public static bool MayHave(object value) => value is Delegate || (value is not Array && TypeLayout.IsOfFramework(value.GetType()));

    public static IEnumerable<object?> Of(object value)
    {
        var type = value.GetType();
        return value switch
        {
            Delegate function => function.GetInvocationList().SelectMany(single => Of(single, isOnly: function.HasSingleTarget)),
            IStrongBox box => [box.Value],
            Task { IsCompletedSuccessfully: true } => [Read(value, nameof(Task<>.Result))],
            _ when type.Name == "Lazy`1" => ValueOfLazy(value),
            _ when type.Name == "PriorityQueue`2" => [Read(value, nameof(PriorityQueue<,>.UnorderedItems))],
            _ when type.Name == "DataTable" => ((IEnumerable)Read(value, "Rows")!).Cast<object>().Select(row => Read(row, "ItemArray")),
            _ when type.Name == "XmlDocument" => [Read(value, "OuterXml")],
            _ when Documents.Contains(type.Namespace) => [value.ToString()],
            IEnumerable and not ICollection when type.Namespace == "System.Linq" => PartsOfQuery(value),
            _ => [],
        };
    }

    /// <summary>Null for a method that was emitted at run time, as a compiled expression is, which shows no code.</summary>
    public static byte[]? CodeOf(MethodInfo method) => method.DeclaringType is null ? null : method.GetMethodBody()?.GetILAsByteArray();

    private static object? Read(object value, string property) => value.GetType().GetProperty(property)?.GetValue(value);

    private static IEnumerable<object?> Of(Delegate single, bool isOnly)
    {
        // The name that the compiler gives a lambda changes with the lambdas around it.
        var method = single.Method;
        var name = method.Name.StartsWith('<') || method.DeclaringType is null ? null : $"{method.DeclaringType.Name}.{method.Name}";
        var isRead = isOnly && method.ReturnType != typeof(void);
        return isRead ? name is null ? [] : [name] : [name, CodeOf(method), single.Target];
    }

    /// <summary>
    /// A Lazy forgets its function once it has run, so only its value is the same before and after. It starts nothing that needs ending.
    /// </summary>
    private static object?[] ValueOfLazy(object lazy)
    {
        var type = lazy.GetType().GenericTypeArguments[0];
        try
        {
            return typeof(IDisposable).IsAssignableFrom(type) || typeof(Task).IsAssignableFrom(type)
                ? []
                : [Read(lazy, nameof(Lazy<>.Value))];
        }
        catch (TargetInvocationException failure)
        {
            // An evaluation that needs it will fail in the same way, and report it.
            return [failure.InnerException?.GetType()];
        }
    }

    private static IEnumerable<object?> PartsOfQuery(object query)
    {
        const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        for (var type = query.GetType(); type is not null; type = type.BaseType)
        {
            // An iterator that the compiler wrote keeps its arguments apart from its working state.
            var isWritten = type.Name.StartsWith('<');
            foreach (var field in type.GetFields(Own))
            {
                if (isWritten ? field.Name.StartsWith("<>3__", StringComparison.Ordinal) : !Positions.Contains(field.Name))
                {
                    yield return field.GetValue(query);
                }
            }
        }
    }
}
