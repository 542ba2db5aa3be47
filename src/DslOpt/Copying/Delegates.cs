using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace DslOpt.Copying;

internal static class Delegates
{
    public static IEnumerable<object> TargetsOf(Delegate function) =>
        function.GetInvocationList().Select(single => single.Target).OfType<object>();

    /// <summary>
    /// Whether it can only be told things: it returns nothing and is given nothing to fill. The generator draws the same line.
    /// </summary>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A delegate's Invoke is never trimmed.")]
    public static bool OnlyReports(Delegate function)
    {
        var shape = function.GetType().GetMethod(nameof(Action.Invoke))!;
        var returnsNothing = shape.ReturnType == typeof(void) || shape.ReturnType == typeof(Task) || shape.ReturnType == typeof(ValueTask);
        return returnsNothing && !Array.Exists(shape.GetParameters(), CanBeFilled);
    }

    /// <summary>The same functions on other targets.</summary>
    public static Delegate Rebind(Delegate function, Func<object, object> map) => Delegate.Combine(Array.ConvertAll(
        function.GetInvocationList(),
        single => single.Target is { } target && map(target) is var copy && copy != target
            ? Delegate.CreateDelegate(single.GetType(), copy, single.Method)
            : single))!;

    private static bool CanBeFilled(ParameterInfo parameter) => parameter.ParameterType switch
    {
        { IsByRef: true } => !parameter.IsIn,
        { IsValueType: true } type => type.Name == "Span`1",
        var type =>
            type != typeof(string) && type != typeof(object) && !type.Name.Split('`')[0].EndsWith("EventArgs", StringComparison.Ordinal),
    };
}
