using System.Reflection;

namespace DslOpt.Recording;

/// <summary>
/// Looks through the code of a member that is not read for the fields that it touches. It cannot follow every call; what it misses shows
/// when the graph is compared with the class.
/// </summary>
internal sealed class SuspectScan(Suspects suspects)
{
    /// <summary>Past this many methods the code is a large library's, which does not know the user's fields.</summary>
    private const int MostMethods = 2000;

    private readonly HashSet<MethodBase> seen = [];

    /// <param name="entry">The member.</param>
    /// <param name="owner">The type of the object that has it, whose overrides its virtual calls reach.</param>
    public void Add(MethodBase entry, Type owner)
    {
        var pending = new Queue<MethodBase>([entry]);
        for (var scanned = 0; scanned < MostMethods && pending.TryDequeue(out var method); scanned++)
        {
            foreach (var callee in Routine.Of(method) is { } routine ? Scan(routine, owner) : [])
            {
                if (callee.DeclaringType is { } home && !Shape.Of(home).IsFramework && seen.Add(callee))
                {
                    pending.Enqueue(callee);
                }
            }
        }
    }

    private static MethodBase Resolved(MethodBase callee, Type owner) =>
        callee is MethodInfo { IsVirtual: true, IsStatic: false } declared && declared.DeclaringType!.IsAssignableFrom(owner)
            ? Dispatch.Resolve(declared, owner)
            : callee;

    private List<MethodBase> Scan(Routine routine, Type owner)
    {
        // The body of an iterator or an async method lies in a class of its own.
        var machine = routine.Method.GetCustomAttribute<System.Runtime.CompilerServices.StateMachineAttribute>()?.StateMachineType;
        List<MethodBase> callees = machine is null ? [] : [.. Dispatch.MethodsOf(machine).Where(method => method.Name == "MoveNext")];
        foreach (var instruction in routine.Code)
        {
            switch (instruction.Step)
            {
                case Step.Call or Step.New or Step.LoadMethod:
                    callees.Add(routine.MethodOf(instruction.Number));
                    break;
                case Step.CallVirtual or Step.LoadVirtualMethod:
                    callees.Add(Resolved(routine.MethodOf(instruction.Number), owner));
                    break;
                case >= Step.LoadField and <= Step.AddressOfStatic:
                    Note(routine.FieldOf(instruction.Number), instruction.Step, routine.Method);
                    break;
            }
        }

        return callees;
    }

    private void Note(FieldInfo field, Step step, MethodBase method)
    {
        var isLoad = step is Step.LoadField or Step.LoadStatic;
        var isNewObject = method.IsConstructor && method.DeclaringType == field.DeclaringType;

        // Nothing is written through the address of a read-only field.
        var isHarmlessAddress = step is Step.AddressOfField or Step.AddressOfStatic && field.IsInitOnly;
        (isLoad || isNewObject || isHarmlessAddress ? suspects.Loaded : suspects.Assigned).Add(Suspects.KeyOf(field));
    }
}
