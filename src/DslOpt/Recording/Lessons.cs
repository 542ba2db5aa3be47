using System.Reflection;

namespace DslOpt.Recording;

/// <summary>What one attempt to read a class passes on to the next.</summary>
/// <param name="home">The class.</param>
internal sealed class Lessons(Type home)
{
    private SuspectScan? scan;
    private SourceLines? lines;

    public Tactics Tactics { get; } = new();

    public Suspects Suspects { get; } = new();

    /// <summary>Why a member is not read, by its place among the variables, simulations, objectives and constraints.</summary>
    public SortedList<int, string> Reasons { get; } = [];

    public int FirstUnread => Reasons.Count > 0 ? Reasons.GetKeyAtIndex(0) : int.MaxValue;

    /// <param name="member">Its place.</param>
    /// <param name="steps">Its code.</param>
    /// <param name="refusal">Why.</param>
    /// <param name="innermost">The call in which the reader stopped.</param>
    public void GiveUp(int member, Delegate?[] steps, Refusal refusal, Activation? innermost)
    {
        Reasons[member] = Explain(refusal, innermost);
        foreach (var step in steps.OfType<Delegate>())
        {
            (scan ??= new(Suspects)).Add(step.Method, home);
        }
    }

    private static string TitleOf(MethodBase method)
    {
        var owner = method.DeclaringType!;
        var type = owner.Name.Split('`')[0];
        var isAccessor = method.Name.StartsWith("get_", StringComparison.Ordinal)
            || method.Name.StartsWith("set_", StringComparison.Ordinal);
        return method.IsConstructor ? $"new {type}" : $"{type}.{method.Name[(isAccessor ? "get_".Length : 0)..]}";
    }

    /// <summary>Names the innermost place that the user can change, and the call that it makes there.</summary>
    private string Explain(Refusal refusal, Activation? innermost)
    {
        var calls = new List<Activation>();
        for (var call = innermost; call?.Caller is not null; call = call.Caller)
        {
            calls.Add(call);
        }

        lines ??= new();
        calls.RemoveAll(call => call.Routine.IsFramework);
        var own = calls.Find(call => LineOf(call) is not null) ?? calls.Find(call => call.Routine.Method.Module == home.Module)
            ?? calls.FirstOrDefault();
        if (own is null)
        {
            return $"it {refusal.Cause}; {refusal.Cure}";
        }

        var (instruction, place) = (own.Routine.Code[own.At], LineOf(own) ?? $"in {TitleOf(own.Routine.Method)}");
        return instruction.Step is Step.Call or Step.CallVirtual or Step.New
            ? $"it calls {TitleOf(own.Routine.MethodOf(instruction.Number))} {place}, which {refusal.Cause}; {refusal.Cure}"
            : $"it {refusal.Cause} {place}; {refusal.Cure}";
    }

    private string? LineOf(Activation call) =>
        lines!.Find(call.Routine.Method, call.Routine.Code[call.At].Offset) is var (file, line) ? $"at {file}:{line}" : null;
}
