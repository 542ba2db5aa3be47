using System.ComponentModel;
using DslOpt.Copying;

namespace DslOpt.CompilerServices;

/// <summary>Receives, from generated code, everything besides the design that an evaluation depends on.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class IdentityBuilder
{
    internal IdentityBuilder()
    {
    }

    internal SortedDictionary<string, string> Sources { get; } = new(StringComparer.Ordinal);

    internal SortedDictionary<string, object?> Parameters { get; } = new(StringComparer.Ordinal);

    internal SortedDictionary<string, string> Details { get; } = new(StringComparer.Ordinal);

    /// <summary>The members that are left out of parameters' values, each as its class's plain name, a dot and its own name.</summary>
    internal HashSet<string> Tallies { get; } = [];

    internal HashSet<string> Libraries { get; } = [];

    /// <summary>Whether an evaluation makes an <see cref="ExternalJob"/>, whose files are then not known before it.</summary>
    public bool MakesJobs { get; set; }

    /// <summary>A member that an evaluation runs, with a hash of its code that ignores comments and layout.</summary>
    public void Source(string member, string hash) => Sources[member] = hash;

    /// <summary>More code that may run under a member's name: signatures, initialisers, and what is called without being named.</summary>
    public void Detail(string member, string hash) => Details[member] = hash;

    /// <summary>Another assembly that an evaluation may call. The project's own name stands for all that it refers to.</summary>
    public void Library(string name) => Libraries.Add(name);

    /// <summary>A field or property whose value an evaluation may read.</summary>
    public void Parameter(string name, object? value) => Parameters[name] = value;

    /// <summary>A parameter that generated code cannot name.</summary>
    /// <param name="name">Its name in messages.</param>
    /// <param name="problem">The class, in whose assembly it is.</param>
    /// <param name="instance">The instance, which may be of a subclass.</param>
    /// <param name="member">The full name of its class, a colon, and its own name.</param>
    public void HiddenParameter(string name, Type problem, object instance, string member)
    {
        ArgumentNullException.ThrowIfNull(problem);
        if (new NamedField(problem.Assembly, member).ValueIn(instance) is { } value)
        {
            Parameters[name] = value;
        }
    }

    /// <summary>A counter, log or cache that evaluations share and change, and whose value is thus no part of the model.</summary>
    public void Tally(string type, string member) => Tallies.Add($"{type}.{member}");
}
